//! Every count that limits a search, with its reason. All count steps and never time, so results repeat.

/// Particles × unknowns in one iteration, which is what a run's memory grows with.
pub(super) const LARGEST_ITERATION: usize = 4_000_000;
/// A replay keeps its iterations until they fill this many bytes.
pub(super) const REPLAY_BYTES: usize = 16_000_000;
/// Up to this many unknowns, a search over (x, y, λ) is cheap enough to run for every particle.
pub(super) const SMALL_GAME: usize = 24;
/// Up to the first size that search is the best polish. Up to the second it is kept for games that need it: with a
/// continuum of equilibria, constraints on the leader, or more of its variables than Nelder–Mead handles well.
pub(super) const DENSE_GAME: usize = 100;
pub(super) const LARGEST_DENSE_GAME: usize = 600;
pub(super) const DIRECT_SEARCH_VARIABLES: usize = 3;
/// Up to this many variables that only inequalities tie to the followers, particles find room for them by chance.
pub(super) const SWARMED_RECOURSE: usize = 10;
/// A recourse that needs more steps of SQP than this is left to the polish.
pub(super) const RECOURSE_ITERATIONS: usize = 12;
/// The simplex method solves a sparse branch in about the time of a factorisation with this many rows.
pub(super) const ROWS_A_PIVOT: usize = 10;
/// A projection onto linear constraints takes one step, and onto curved ones a few.
pub(super) const PROJECTION_ITERATIONS: usize = 30;
/// A move that differs from the best in up to this many variables is a mutation of it, as clones are.
pub(super) const FEW_CHANGES: usize = 2;
/// With fewer variables than this a swarm covers its constraints' surface, and a plain projection follows a ridge best.
pub(super) const MANY_VARIABLES: usize = 5;
/// Niches are picked among this many of the best points each, since a poor sample is isolated by chance.
pub(super) const CANDIDATES_PER_NICHE: usize = 10;

/// A formula's weight is from the middle one of this many random moves, which stay near the anchor of a vast range.
pub(super) const WEIGHING_MOVES: usize = 15;
pub(super) const WEIGHING_ZOOM: f64 = 0.8;

/// How many dense factorisations of `size` unknowns `work` pays for.
fn affordable(work: usize, size: usize) -> usize {
    work / size.max(1).saturating_pow(3)
}

/// Finding long sums over followers.
pub(super) mod aggregates {
    /// A sum over fewer costs less spelled out than shared.
    pub const LONG_SUM: usize = 12;
    /// Formulas are searched this deep, and sums up to this length, which bounds the stack and the time.
    pub const DEEPEST: usize = 100;
    pub const SUMMANDS_PER_VARIABLE: usize = 16;
}

/// What the paper leaves open.
pub(super) mod paper {
    /// The range of λ: wide enough for the multipliers of the paper's examples.
    pub const LARGEST_MULTIPLIER: f64 = 50.0;
    /// Read literally, step 20 stops at the first iteration without a gain, long before the swarm has gathered.
    pub const STALL_WINDOW: usize = 20;
}

/// The method `Swarms`.
pub(super) mod swarms {
    /// The iterations without a gain that end a swarm, at either level.
    pub const PATIENCE: usize = 20;
    /// Asked again, a follower runs so many more swarms. One in a few gathers on a lesser peak of Example 3.
    pub const FURTHER_SWARMS: usize = 5;
    /// Would-be bests that are asked again in one iteration. The others can wait for the next.
    pub const ASKED_AGAIN: usize = 3;
    /// Steps of false position onto a curved constraint. A particle that is near it needs two or three.
    pub const PULLS: usize = 6;
    /// The most work that a run may be expected to take, in operations of a tape: under a minute on two cores.
    pub const LONGEST_RUN: f64 = 4e11;

    /// Rounds of best replies among so many `followers`: three times what they usually need.
    pub fn most_rounds(followers: usize) -> usize {
        3 * estimate::rounds(followers) as usize + 20
    }

    /// What a run usually takes, for that expectation.
    pub mod estimate {
        /// Selection costs a particle about as much as 50 operations, and each coordinate's move 10.
        pub fn particle(variables: usize, operations: usize) -> f64 {
            (50 + 10 * variables + operations) as f64
        }

        pub fn follower_iterations(variables: usize) -> f64 {
            (20 + 10 * variables).min(300) as f64
        }

        pub fn leader_iterations(variables: usize) -> f64 {
            match variables {
                0 => 1.0,
                _ => (25 + 7 * variables).min(200) as f64,
            }
        }

        /// As in a market, where each further firm slows the others' settling.
        pub fn rounds(players: usize) -> f64 {
            match players {
                1 => 1.0,
                _ => (4 * players + players * players / 3) as f64,
            }
        }
    }
}

/// How hard a follower's best response is looked for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Effort {
    /// No multistart, for a particle that has a swarm and a warm start.
    Local,
    /// For each step of a direct search, which has a warm start next door.
    Minimal,
    /// For points that will be confirmed if they matter.
    Quick,
    /// For a point that is to become the best.
    Confirm,
    /// For the verdict, which is given once.
    Check,
}

/// What a multistart may spend.
#[derive(Clone, Copy)]
pub(crate) struct Multistart {
    pub samples: usize,
    pub descents: usize,
}

impl Multistart {
    pub fn of(effort: Effort) -> Self {
        let (samples, descents) = match effort {
            Effort::Local => (0, 0),
            Effort::Minimal => (40, 1),
            Effort::Quick => (80, 2),
            Effort::Confirm => (320, 5),
            Effort::Check => (4000, 18),
        };
        Self { samples, descents }
    }

    /// On a convex problem one descent would do, and the second guards against its failing.
    pub fn for_one_basin(self) -> Self {
        Self {
            samples: self.samples / 10,
            descents: 2,
        }
    }

    /// Further starts that ignore the samples' ranking, which says less the more variables there are.
    pub fn unranked_descents(self, variables: usize) -> usize {
        self.descents * variables.min(6) / 8
    }
}

/// One follower's local descent.
pub(super) mod reply {
    /// Enough for the slow, linear convergence on a flat optimum.
    pub const SQP_ITERATIONS: usize = 120;
    /// Each kink is a row for SQP and a case for the polish. Past this many in one variable, bisection is quicker.
    pub const MOST_KINKS_OF_ONE: usize = 16;
    /// Doublings that cross any range, and then halvings down to adjacent floats.
    pub const BISECTIONS: usize = 200;
    /// Its first stride is short, so that the search stays in its basin.
    pub const FIRST_STRIDE: f64 = 0.01;

    /// Each kink may be crossed there and back.
    pub fn kink_crossings(kinks: usize) -> usize {
        4 + 2 * kinks
    }
}

/// The searches from piece to piece of formulas that jump.
pub(super) mod jumps {
    /// Each adds rows to dense algebra. Any more are taken as flat, and left to the searches without derivatives.
    pub const MOST_JUMPS: usize = 200;
    /// Enough to reach the next tread of a curved argument.
    pub const NEWTON_STEPS: usize = 8;

    /// A round tries every jump, and few replies are more than a round or two from the best.
    pub fn reply_rounds(jumps: usize) -> usize {
        (64 / jumps.max(1)).clamp(2, 16)
    }

    /// The pieces that one local search of the leader's may solve.
    pub fn leader_crossings(size: usize, is_exhaustive: bool) -> usize {
        super::affordable(40_000_000, size).clamp(4, if is_exhaustive { 400 } else { 24 })
    }
}

/// The boxes that a proof may examine.
pub(super) mod proof {
    /// For the first solution: under a second when it fails.
    pub const VERDICT: usize = 20_000;
    /// For the bound on the leader: a few hundredths of a second, which proves most games of a few variables.
    pub const LEADER: usize = 3000;

    /// What it costs, in boxes, to answer one x of a game with so many variables by so many `evaluations`.
    pub fn of_visit(variables: usize, evaluations: u64) -> f64 {
        1.0 + 0.5 * variables as f64 + evaluations as f64 / 100.0
    }

    /// The same for a descent along the followers' equilibria, whose algebra is dense in its `unknowns`.
    pub fn of_descent(unknowns: usize) -> f64 {
        (unknowns as f64).powi(3) / 300.0
    }

    /// For the other solutions, where it only has to find what a search would miss.
    pub const OTHER_SOLUTIONS: usize = 1500;
    /// For the swarm's best when it has come to rest. A turned needle in eight variables takes under a thousand.
    pub const AUDIT: usize = 4000;
    /// For a follower that has been refuted: when a best is confirmed, and for an ordinary particle.
    pub const CONFIRMATION: usize = 1500;
    pub const PARTICLE: usize = 200;
    /// How many of the moves that refuted it are kept as starts.
    pub const KEPT_MOVES: usize = 4;
    /// A polish is redone after each refutation, up to this many times in all.
    pub const POLISHES: usize = 6;
    /// At its first audit a run also tries this many of its first places, since a missed reply may hide a better x.
    pub const PROBES: usize = 5;
    /// Before landscapes are drawn, the followers are audited at these shares of the leader's window.
    pub const LANDSCAPE_AUDITS: [f64; 3] = [0.5, 0.15, 0.85];
}

/// A follower's swarm under `Refined`, which only has to find a basin.
pub(super) mod follower_swarm {
    /// Iterations without a gain, for an ordinary particle and for one that is to become the best.
    pub const QUICK_PATIENCE: usize = 2;
    pub const CONFIRMING_PATIENCE: usize = 8;
    /// What counts as a gain for each, as a multiple of ε times all that the swarm has gained.
    pub const QUICK_GAIN: f64 = 300.0;
    pub const CONFIRMING_GAIN: f64 = 1.0;
    /// With one basin, any start will do.
    pub const ONE_BASIN_ITERATIONS: usize = 2;
    /// While nothing is feasible, halving the violation counts as a gain.
    pub const VIOLATION_GAIN: f64 = 0.5;
}

pub(super) mod newton {
    /// Enough for the linear convergence at a degenerate solution.
    pub const ITERATIONS: usize = 80;
    /// After this many slow steps it is in a local minimum of the merit.
    pub const MOST_SLOW_STEPS: usize = 4;
    /// Each damping costs a factorisation, and each length only an evaluation.
    pub const DAMPINGS_TRIED: usize = 3;
    pub const STEP_LENGTHS: [f64; 2] = [1.0, 0.3];
}

/// Equilibria among followers who name each other.
pub(super) mod nash {
    /// Sweeps that contract at all get near enough for Newton within this many.
    pub const SWEEPS: usize = 40;
    pub const SWEEPS_PER_REVIEW: usize = 4;
    /// Newton is tried again after these sweeps, ever less often.
    pub const NEWTON_AFTER: [usize; 3] = [1, 4, 12];
    /// Each start of a group with more unknowns costs too much to try many.
    const SMALL_GROUP: usize = 14;
    const MOST_COMBINATIONS: usize = 256;
    /// Jumps between members that are searched along. Those of like members repeat one another.
    pub const MOST_TIES: usize = 12;
    /// Paths of Lemke's method. They end at few different equilibria.
    pub const COVERINGS: usize = 12;
    /// Up to this many probabilities, Newton's method also finds the equilibria that no such path ends at.
    pub const SMALL_TABLE: usize = 12;

    /// With no leader there is one x, and its equilibria are the answer. So starts go on while they bring new ones.
    pub fn starts_without_leader(unknowns: usize, found: usize) -> usize {
        (30 * found.saturating_sub(1)).min(super::affordable(500_000, unknowns).min(240))
    }

    pub struct Tries {
        /// Cold starts, and further ones for when all else has failed.
        pub starts: usize,
        pub spare_starts: usize,
        /// How many KKT points are put to the followers, and through how many deviations each is followed.
        pub proposals: usize,
        pub deviations: usize,
    }

    impl Tries {
        /// A thorough search looks for every equilibrium, and any other for one.
        pub fn new(unknowns: usize, is_thorough: bool) -> Self {
            let (starts, spare_starts) = match (unknowns <= SMALL_GROUP, is_thorough) {
                (true, true) => (14, 0),
                (true, false) => (2, 1),
                (false, true) => (3, 2),
                (false, false) => (0, 2),
            };
            let (proposals, deviations) = if is_thorough { (10, 6) } else { (3, 3) };
            Self {
                starts,
                spare_starts,
                proposals,
                deviations,
            }
        }
    }

    /// How many combinations are kept before a group with `tied` equilibria multiplies them, of `groups` that have ties.
    pub fn beam_width(tied: usize, groups: usize) -> usize {
        (MOST_COMBINATIONS / tied / groups.div_ceil(8)).max(1)
    }
}

/// The search over (x, y, λ). Each of its steps costs the cube of the unknowns.
pub(super) mod active_set {
    /// More basins than this seldom compete at one point.
    pub const CUTS: usize = 8;
    pub const CUTTING_ROUNDS: usize = 4;
    /// More level steps in a row are a plateau, and no degenerate corner.
    pub const LEVEL_STEPS: usize = 3;

    /// `work` is what one step on a branch costs.
    pub fn pivots(work: usize, is_exhaustive: bool) -> usize {
        (4_000_000 / work).clamp(4, if is_exhaustive { 80 } else { 24 })
    }

    /// The patches that one search over them may solve. A pass over every step tries about one for each unknown,
    /// and a search takes a few passes.
    pub fn patches(size: usize, work: usize) -> usize {
        (1_000_000_000 / work).min(10 * size)
    }

    pub fn sqp_iterations(size: usize) -> usize {
        super::affordable(30_000_000, size).clamp(20, 100)
    }
}

/// The leader's swarm under `Refined`.
pub(super) mod upper {
    /// Would-be bests that are confirmed in one iteration. The others can wait for the next.
    pub const CONFIRMATIONS: usize = 3;
    /// The feasible set is thin if at most one in this many of the first particles lands on it.
    pub const THIN: usize = 20;
    /// Restoration is dear, and is given up if this many iterations find nothing feasible.
    pub const RESTORING_ITERATIONS: usize = 4;
    /// The archive's size: enough for a warm start nearby, and few enough to search for every particle.
    pub const ARCHIVED: usize = 384;
    /// A new entry is compared with this many of its own batch, which keeps a large swarm's cost linear.
    pub const RECENT_ENTRIES: usize = 32;
    /// Restarts end once this many starts have each found the best payoff.
    pub const FINDS: usize = 3;

    /// The iterations without a gain that end a start in a single basin, once its best is refined.
    pub fn short_wait(variables: usize) -> usize {
        8 + 2 * variables
    }

    /// The same where only a rare leap can gain: the chance of one falls steeply with the variables.
    pub fn long_wait(variables: usize) -> usize {
        9 + variables.saturating_pow(3) / 3
    }

    /// A search without clones creeps, and gets at least this long.
    pub fn least_wait_without_clones(variables: usize) -> usize {
        (20 + 5 * variables).min(60)
    }
}

/// The polish.
pub(super) mod refine {
    /// A fixed number, so that results do not depend on the threads.
    pub const CONFIRMATIONS_AT_ONCE: usize = 4;
    /// A direct search starts only if one of these steps along an axis gains: a long one for jumps, a short one for cusps.
    pub const POLL_STEPS: [f64; 4] = [1e-2, -1e-2, 1e-5, -1e-5];
    pub const POLLED_AXES: usize = 40;
    pub const NELDER_MEAD_SPREAD: f64 = 0.03;

    /// Nelder–Mead's steps for each variable: a few to see whether a niche competes, and more to finish the best.
    pub const NELDER_MEAD_STEPS_FROM_NICHE: usize = 40;
    pub const NELDER_MEAD_STEPS_FROM_BEST: usize = 200;
    /// Each round follows a gain. Only a limit that is never reached gains for longer.
    pub const INTENSIFYING_ROUNDS: usize = 7;

    /// The uniform draws that the trend is fitted to: enough for each of its `terms`, as far as the game's size allows.
    pub fn trend_samples(terms: usize, size: usize) -> usize {
        (40 * terms).min(30_000 / size.max(1))
    }

    /// Searches that cost several local ones get a part of the starts.
    pub fn dear_starts(breadth: usize) -> usize {
        breadth.div_ceil(4)
    }

    /// How many niches are polished: more for a leader with more variables, as far as the game's size allows.
    pub fn breadth(size: usize, leader_variables: usize) -> usize {
        super::affordable(400_000, size).clamp(2, (8 + 4 * leader_variables).clamp(12, 32))
    }

    /// Each step solves the followers, which costs more in a larger game.
    pub fn nelder_mead_steps(wanted: usize, size: usize) -> usize {
        wanted.min(40_000 / size.max(1)).max(60)
    }

    /// Searches over patches end at different local optima, so there are as many as the game's size affords.
    pub fn patch_starts(size: usize) -> usize {
        super::affordable(16_000_000, size).clamp(2, 6)
    }
}

/// Basin hopping. Each hop is a descent over (x, y, λ).
pub(super) mod hopping {
    /// A fixed number, so that results do not depend on the threads.
    pub const AT_ONCE: usize = 4;

    /// Followers must confirm each descent, which costs about as much again for each.
    pub fn most_hops(size: usize, followers: usize) -> usize {
        super::affordable(400_000_000, size).min(6000) / (1 + followers)
    }

    /// The hops without a gain that end it: several for each pair of variables.
    pub fn patience(variables: usize) -> usize {
        8 * variables * variables
    }
}

/// The test of a payoff that may be unbounded: up to this many steps beyond the best, each this many times as far out.
pub(super) mod unbounded {
    pub const RUNGS: i32 = 3;
    pub const RUNG: f64 = 1e3;
}

pub(super) mod efficient {
    /// The most points that are reported as efficient, and as set aside. A continuum has no end of either.
    pub const MOST_EFFICIENT: usize = 64;
    pub const MOST_SET_ASIDE: usize = 8;
    /// Efficient points are mostly images of one another, so moving along the ties from a couple is enough.
    pub const EFFICIENT_STARTS: usize = 2;
    /// Exchanges are tested among this many of the leader's variables, as the pairs grow with the square.
    pub const SYMMETRIC_VARIABLES: usize = 12;
    /// Two random points at which the formulas agree are no coincidence.
    pub const SYMMETRY_TRIALS: usize = 2;
}

/// The polish of a game that falls into independent parts.
pub(super) mod parts {
    /// Each step of the path holds the whole point, so many parts share one.
    pub const MOST_STEPS: usize = 24;
    /// Each tie that is reported costs a check of the whole game.
    pub const MOST_TIES: usize = 7;
}

/// Whole numbers.
pub(super) mod lattice {
    /// Up to so many moves are scored in one batch, which takes less than a few relaxations would.
    pub const ENUMERATED: f64 = 4096.0;
    /// Where each needs a descent of the other variables, up to so many are tried without a relaxation.
    pub const DESCENDED: f64 = 8.0;
    /// Nodes of one branch and bound. What it leaves open is for the proof.
    pub const NODES: usize = 2000;
    /// Tied replies that are kept for the leader to choose from.
    pub const TIES: usize = 256;
    /// Coupled followers' joint choices are all tried if they are no more than this: quickly, and thoroughly.
    pub const JOINT: [f64; 2] = [1024.0, 20_000.0];
    /// The same where each needs Newton's method for the other variables.
    pub const JOINT_MIXED: [f64; 2] = [32.0, 256.0];
    /// Equilibria among those that a thorough search lists, the leader's favourites first.
    pub const EQUILIBRIA: usize = 32;
    /// Sweeps of exact best replies from one start. They settle in a few, or cycle.
    pub const SWEEPS: usize = 30;
    /// Steps that bring a move within the leader's constraints, for each variable.
    pub const REPAIR_STEPS: usize = 4;
    /// Mutations that a clone tries in search of a point that has not been solved.
    pub const MUTATIONS: usize = 12;
    /// Solved points that a run remembers.
    pub const REMEMBERED: usize = 20_000;
    /// Neighbours that the polish tries in one round, and its rounds.
    pub const NEIGHBOURS: usize = 800;
    pub const ROUNDS: usize = 40;
    /// Niches that it starts from, beside the best.
    pub const STARTS: usize = 4;
}
