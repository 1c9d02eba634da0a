//! Is this point an equilibrium? Uses the game and the point, and no state of the solver.
//!
//! Each follower is proved or refuted where the bounds allow, and otherwise searched globally.

use crate::certify::{Answer, Certifier, Observer};
use crate::formula::{Scratch, Tape};
use crate::game::{Game, Player};
use crate::number;
use crate::numeric::Key;
use crate::solver::compiled::{Aggregates, Follower, Jumps};
use crate::solver::criteria::{Measure, SmallMoves, compile, follower_tolerances, measure};
use crate::solver::lower::{LocalSearch, ReplyBuffers, search_globally};

/// The check's own random numbers, whatever the run's seed.
pub(super) const KEY: Key = Key::new(0x636865636b);

pub(crate) struct Checker {
    pub game: Game,
    pub certifier: Certifier,
    pub(super) aggregates: Aggregates,
    pub(super) followers: Vec<Follower>,
    /// Each player's cost and conditions in turn, as the game has them.
    pub(super) formulas: Tape,
    pub(super) jumps: Option<Jumps>,
}

/// What the formulas give at a point, and what each follower could gain there.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    /// In each player's own sense, the leader's first.
    pub payoffs: Vec<f64>,
    pub regrets: Vec<f64>,
    /// How much each follower may gain.
    pub tolerances: Vec<f64>,
    /// How near a bound must come to prove the leader's payoff.
    pub leader_tolerance: f64,
    /// The most that each follower can gain, for all that the bounds show.
    pub gaps: Vec<f64>,
    /// The followers that the proof refuted, each with its better move.
    pub refutations: Vec<(usize, Vec<f64>)>,
    /// The most by which any bound or constraint is broken. Infinite if a formula has no value.
    pub violation: f64,
    /// The first player who breaks one beyond its tolerance, and by how much.
    pub broken: Option<(usize, f64)>,
    /// A player whose payoff is another at the feasible point beside this one, with that payoff.
    pub unearned: Option<(String, f64)>,
    /// The first variable that should be a whole number and is not, with its value.
    pub fraction: Option<(usize, f64)>,
    /// The follower who gains most beyond its tolerance, and its better move.
    pub deviation: Option<(usize, Vec<f64>)>,
}

impl Report {
    pub fn is_feasible(&self) -> bool {
        self.broken.is_none() && self.fraction.is_none() && self.unearned.is_none()
    }

    pub fn is_equilibrium(&self) -> bool {
        self.is_feasible() && self.deviation.is_none()
    }

    pub fn is_proved(&self) -> bool {
        self.gaps
            .iter()
            .zip(&self.tolerances)
            .all(|(gap, tolerance)| gap <= tolerance)
    }

    /// Why the point is no equilibrium, in a sentence or two.
    pub fn objection(&self, game: &Game) -> String {
        if let Some((variable, value)) = self.fraction {
            let name = &game.variables()[variable].name;
            return format!("{name} takes only whole values, and {value} is none.");
        }
        if let Some((ref name, payoff)) = self.unearned {
            let there = if payoff.is_finite() {
                number::full(payoff)
            } else {
                "undefined".into()
            };
            return format!(
                "The point is a hair outside a constraint. On it, the value for {name} is {there}."
            );
        }
        let broken = self.broken.map(|(player, amount)| {
            format!(
                "A constraint of {} is broken by {}.",
                game.players()[player].name,
                number::significant(amount, 3)
            )
        });
        let gain = self.deviation.as_ref().map(|(follower, better)| {
            let name = &game.followers()[*follower].name;
            let gain = number::significant(self.regrets[*follower], 3);
            format!(
                "{name} gains {gain} by moving to {}.",
                number::tuple(better, 5)
            )
        });
        broken.into_iter().chain(gain).collect::<Vec<_>>().join(" ")
    }
}

impl Checker {
    pub fn new(game: &Game) -> Self {
        let mut graph = game.graph().clone();
        let aggregates = Aggregates::new(game, &mut graph);
        let followers = Follower::all(game, &mut graph, &aggregates);
        let roots: Vec<_> = game.players().iter().flat_map(Player::formulas).collect();
        let formulas = compile(game, &graph, &roots, []);
        // Of several leaders, only the first one's cost is among the solver's formulas.
        let written = game.cast().players.iter().map(|player| player.cost);
        let all: Vec<_> = roots.into_iter().chain(written).collect();
        let steps = graph.jumps(&all, |_| true).into_iter().zip(0..).collect();
        let jumps = Jumps::new(game, &graph, steps, 0..game.variables().len());
        Self {
            game: game.clone(),
            certifier: Certifier::new(game),
            aggregates,
            followers,
            formulas,
            jumps,
        }
    }

    /// What the formulas give at `point`, which holds every variable of the game, with no follower judged yet.
    pub fn measure(&self, point: &[f64]) -> Report {
        let mut report = Report {
            tolerances: follower_tolerances(&self.game, &self.aggregates, &self.followers, point),
            ..Report::default()
        };
        let measured = measure(&self.game, &self.formulas, &mut Scratch::default(), point);
        let mut all = measured.iter().copied();
        for (index, player) in self.game.players().iter().enumerate() {
            let measures: Vec<Measure> = all.by_ref().take(1 + player.conditions.len()).collect();
            if index == 0 {
                report.leader_tolerance = measures[0].gap();
            }
            report.payoffs.push(player.payoff(measures[0].value));
            for (excess, tolerance) in self.excesses(player, &measures, point) {
                report.violation = report.violation.max(excess);
                report.broken = report
                    .broken
                    .or((excess > tolerance).then_some((index, excess)));
            }
        }
        let variables = self.game.variables().iter().zip(point).enumerate();
        for (index, (_, &at)) in variables.filter(|(_, (it, at))| it.is_whole && at.fract() != 0.0)
        {
            report.violation = report.violation.max((at - at.round()).abs());
            report.fraction.get_or_insert((index, at));
        }
        if report.is_feasible() {
            report.unearned = self.unearned(point, &measured);
        }
        report
    }

    /// Checks `point`, with up to `boxes` for the proof.
    pub fn check(&self, point: &[f64], boxes: usize, observer: &mut dyn Observer) -> Report {
        let mut report = self.measure(point);
        let asked: Vec<(usize, f64)> = report.tolerances.iter().copied().enumerate().collect();
        let answers = self.certifier.judge(point, &asked, boxes, observer);
        let mut worst = 1.0;
        let mut buffers = Default::default();
        let point = self.aggregates.completed(&mut buffers, point);
        for (index, (follower, answer)) in self.followers.iter().zip(answers).enumerate() {
            let (mut regret, mut better) = best_move(follower, point, &answer, KEY.child(index));
            report.gaps.push(match answer {
                Answer::Proved => {
                    // A descent may gain a little more, by the slack that it allows in the constraints.
                    regret = regret.min(report.tolerances[index]);
                    report.tolerances[index]
                }
                Answer::Refuted {
                    better: proved,
                    gain,
                } => {
                    if gain > regret {
                        regret = gain.min(f64::MAX);
                        better = proved;
                    }
                    report.refutations.push((index, better.clone()));
                    f64::INFINITY
                }
                Answer::Unknown { gap } => gap,
            });
            if regret > worst * report.tolerances[index] {
                worst = regret / report.tolerances[index];
                report.deviation = Some((index, better));
            }
            report.regrets.push(regret);
        }
        report
    }

    /// By how much each of a player's constraints and bounds is broken, with its tolerance.
    fn excesses(&self, player: &Player, measures: &[Measure], point: &[f64]) -> Vec<(f64, f64)> {
        if !measures.iter().all(|measure| measure.value.is_finite()) {
            return vec![(f64::INFINITY, 0.0)];
        }
        let conditions = measures[1..]
            .iter()
            .zip(&player.conditions)
            .map(|(&row, condition)| Measure {
                value: condition.excess(row.value),
                ..row
            });
        let bounds = player.variables.clone().map(|v| {
            let variable = &self.game.variables()[v];
            let at = point[v];
            let value = (variable.low - at).max(at - variable.high);
            Measure {
                value,
                noise: f64::EPSILON * at.abs(),
                scale: SmallMoves(&self.game).of(v, at),
            }
        });
        conditions
            .chain(bounds)
            .map(|row| (row.value, row.slack()))
            .collect()
    }
}

/// What a follower gains by its best move, and the move. Only what the proof left open is searched globally.
pub(super) fn best_move(
    follower: &Follower,
    point: &[f64],
    answer: &Answer,
    key: Key,
) -> (f64, Vec<f64>) {
    let mut buffers = ReplyBuffers::default();
    let mut local = LocalSearch::at(follower, &mut buffers, point);
    let now = local.assess(point[follower.variables.clone()].to_vec());
    let mut replies = vec![local.descend(&now.at)];
    match answer {
        Answer::Proved => {}
        Answer::Refuted { better, .. } => {
            let found = local.descend(better);
            local.collect(&mut replies, found);
        }
        Answer::Unknown { .. } => search_globally(&mut local, &mut key.stream(), &mut replies),
    }
    let best = replies.swap_remove(0);
    let gain = if best.score.is_feasible() && now.score.is_defined() {
        now.score.cost - best.score.cost
    } else {
        0.0
    };
    ((gain / follower.weight).clamp(0.0, f64::MAX) + 0.0, best.at)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::budgets::proof::VERDICT;
    use crate::testing::seeded;
    use proptest::prelude::*;

    const OWN_COSTS: [&str; 4] = [
        "(y - 5)^2",
        "x*y",
        "0.01*(y - 2)^2 - exp(-((y - 7.654321)/1e-5)^2)",
        "abs(y - 5)*z",
    ];
    const OTHERS_TERMS: [&str; 5] = [
        "BIG*x + OWN",
        "OWN - BIG*sin(x*z)",
        "(2*(OWN) + BIG*z^2)/2",
        "-(BIG*log(x) - (OWN))",
        "BIG + OWN",
    ];

    fn check(preset: &str, point: &[f64]) -> Report {
        Checker::new(&Game::preset(preset).unwrap()).check(point, VERDICT, &mut ())
    }

    fn lone_follower(cost: &str, y: f64) -> Report {
        let text = format!(
            r#"(format: 1, name: "", leader: (objective: Minimize("y")),
                followers: [(variables: {{"y": (0, 10)}}, objective: Minimize("{cost}"))])"#
        );
        Checker::new(&Game::parse(&text).unwrap()).check(&[y], VERDICT, &mut ())
    }

    #[test]
    fn the_efficient_point_of_example_2_passes() {
        let report = check("example2", &[7.0, 3.0, 12.0, 18.0, 0.0, 10.0, 30.0, 0.0]);
        assert!(report.is_equilibrium() && report.is_proved());
        assert_eq!(report.payoffs, [6600.0, 25.0, 29.0]);
    }

    #[test]
    fn a_failure_names_the_follower_its_move_and_its_gain() {
        let report = check("example1", &[5.0, 4.0, 7.0]);
        assert_eq!(
            report.objection(&Game::preset("example1").unwrap()),
            "Follower 2 gains 4 by moving to 5."
        );
    }

    #[test]
    fn a_broken_constraint_fails() {
        let report = check("example1", &[7.5001, 4.0, 5.0]);
        assert!(!report.is_equilibrium());
        assert!(
            (report.violation - 2e-4).abs() < 1e-12 && report.broken == Some((2, report.violation))
        );
    }

    #[test]
    fn a_well_a_millionth_of_the_range_wide_is_found() {
        let report = lone_follower("0.01*(y - 2)^2 - exp(-((y - 7.654321)/1e-5)^2)", 2.0);
        assert!((report.deviation.unwrap().1[0] - 7.654321).abs() < 1e-6);
    }

    #[test]
    fn a_stationary_point_that_is_a_maximum_fails() {
        assert_eq!(lone_follower("-(y - 5)^2", 5.0).regrets, [25.0]);
    }

    #[test]
    fn neither_an_added_constant_nor_a_steep_far_side_excuses_a_gain() {
        for cost in ["1e9 + (y - 5)^2", "(y - 5)^2 + exp(20*(y - 7))"] {
            assert!(
                !lone_follower(cost, 5.1).is_equilibrium()
                    && lone_follower(cost, 5.0).is_equilibrium()
            );
        }
    }

    #[test]
    fn a_steep_term_that_is_switched_off_excuses_no_gain() {
        let report = |cost: &str, point: [f64; 3]| {
            let text = format!(
                r#"(format: 1, name: "", leader: (variables: {{"s": (0, 100)}}, objective: Maximize("s*x")),
                    followers: [(variables: {{"x": (0, 500), "y": (0, 1)}}, objective: Minimize("{cost}"))])"#
            );
            Checker::new(&Game::parse(&text).unwrap()).check(&point, VERDICT, &mut ())
        };
        for (cost, y) in [
            ("(s - 43)*x + 1e15*y", 0.0),
            ("(s - 43)*x + 1e30*y", 0.0),
            ("1e-12*((s - 43)*x + 1e15*y)", 0.0),
            ("(s - 43)*x + 1e12*(1 - y)", 1.0),
        ] {
            assert!(!report(cost, [44.0, 500.0, y]).is_equilibrium(), "{cost}");
            assert!(report(cost, [43.0, 500.0, y]).is_equilibrium(), "{cost}");
        }
        // A local solver may leave a hair of y.
        assert!(!report("(s - 43)*x + 1e15*y", [44.0, 500.0, 1e-14]).is_equilibrium());
    }

    proptest! {
        #![proptest_config(seeded(48))]

        #[test]
        fn a_term_in_the_others_variables_alone_changes_no_verdict(
            own in 0..OWN_COSTS.len(),
            term in 0..OTHERS_TERMS.len(),
            size in 0..18,
            y in prop::sample::select(vec![0.0, 2.0, 5.0, 5.0001, 5.01, 7.654321, 10.0]),
        ) {
            let judged = |cost: &str| {
                let text = format!(
                    r#"(format: 1, name: "", leader: (variables: {{"x": (1, 2)}}, objective: Minimize("x")), followers: [
                        (variables: {{"y": (0, 10)}}, objective: Minimize("{cost}")),
                        (variables: {{"z": (0, 4)}}, objective: Minimize("(z - 3)^2"))])"#
                );
                let report = Checker::new(&Game::parse(&text).unwrap()).check(&[1.5, y, 3.0], VERDICT, &mut ());
                (report.is_equilibrium(), report.is_proved(), report.tolerances[0])
            };
            let plain = judged(OWN_COSTS[own]);
            let rich = judged(&OTHERS_TERMS[term].replace("OWN", OWN_COSTS[own]).replace("BIG", &format!("1e{size}")));
            prop_assert_eq!((plain.0, plain.1), (rich.0, rich.1));
            prop_assert!(rich.2 <= 1.01 * plain.2, "{} against {}", rich.2, plain.2);
        }
    }

    #[test]
    fn regret_is_judged_against_a_tiny_payoffs_own_scale() {
        assert!(!lone_follower("1e-9*(y - 5)^2", 5.1).is_equilibrium());
        assert!(lone_follower("1e-9*(y - 5)^2", 5.0).is_equilibrium());
    }
}
