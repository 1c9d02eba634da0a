//! A real-coded genetic algorithm with Deb's operators: binary tournaments, simulated binary crossover (SBX),
//! polynomial mutation, and survival of the best among parents and children.

use super::population::{Child, Member, Population, Survivors};
use super::{
    Batch, Extent, Generation, Optimiser, Profile, Scored, Setting, Settings, Signs, Trace, Turn,
};
use crate::numeric::{Score, Stream};

pub(super) const PROFILE: Profile = Profile {
    start: |space, key| Box::new(Genetic(Population::new(space, key))),
    help: "A genetic algorithm: good members are crossed and mutated, and the best of parents and children survive.",
    usual: &[],
    replies: super::Replies::Exact,
    is_polished: true,
    restarting: super::Restarting::AmongBasins,
    most_variables: usize::MAX,
    batch_size: |settings| settings.swarm_size,
    settings: &[
        Setting::CrossoverChance,
        Setting::CrossoverIndex,
        Setting::MutationIndex,
        Setting::Mutations,
    ],
    foremost: [
        Setting::CrossoverIndex,
        Setting::MutationIndex,
        Setting::Mutations,
    ],
    generation: Some(Generation {
        breeding: "Each parent is the better of two members. Pairs are crossed, and then a few coordinates mutate.",
        selection: "Parents and children are ranked together, and the better half survives.",
    }),
};

/// The chance that a crossover touches a coordinate, and that it then swaps the two children's.
const EVEN_CHANCE: f64 = 0.5;
/// With one variable, the usual rate of one in n would mutate every child and undo every crossover.
const HIGHEST_MUTATION_RATE: f64 = 0.5;
/// A copy of a parent wastes an evaluation and is bred again, but a population of copies may give nothing else.
const MATINGS_A_CHILD: usize = 20;

#[derive(Clone, Debug)]
struct Genetic(Population);

impl Optimiser for Genetic {
    fn ask(&mut self, turn: Turn) -> Batch<'_> {
        self.0.brood(turn.settings, breed)
    }

    fn tell(&mut self, _: Turn, scored: Scored) -> Option<Trace> {
        Some(self.0.select(scored, survivors, chance_to_breed))
    }

    fn best(&self) -> (&[f64], Score) {
        self.0.best()
    }

    fn restart(&mut self) {
        self.0.restart();
    }

    fn signs(&self, _: f64) -> Signs {
        self.0.signs()
    }
}

/// As many children as there are members.
fn breed(
    members: &[Member],
    space: &[Extent],
    settings: &Settings,
    stream: &mut Stream,
) -> Vec<Child> {
    let free = space.iter().filter(|extent| extent.width() > 0.0).count();
    let rate = settings.mutations * (1.0 / free as f64).min(HIGHEST_MUTATION_RATE);
    let mut children = Vec::new();
    let mut matings = 0;
    while children.len() < members.len() {
        let parents = [(); 2].map(|()| tournament(members, stream));
        let mut pair = parents.map(|parent| Child {
            parent,
            position: members[parent].position.clone(),
        });
        let is_crossed = stream.uniform() < settings.crossover_chance;
        for (d, extent) in space
            .iter()
            .enumerate()
            .filter(|(_, extent)| extent.width() > 0.0)
        {
            let mut genes = pair.each_ref().map(|child| child.position[d]);
            if is_crossed && stream.uniform() < EVEN_CHANCE {
                genes = crossed(genes, extent, settings.crossover_index, stream.uniform());
                if stream.uniform() < EVEN_CHANCE {
                    genes.reverse();
                }
            }
            for (child, gene) in pair.iter_mut().zip(genes) {
                let is_mutated = stream.uniform() < rate;
                child.position[d] = if is_mutated {
                    mutated(gene, extent, settings.mutation_index, stream.uniform())
                } else {
                    gene
                };
            }
        }
        matings += 1;
        let is_new = |child: &Child| {
            parents
                .iter()
                .all(|&parent| members[parent].position != child.position)
        };
        children.extend(
            pair.into_iter()
                .filter(|child| is_new(child) || matings > MATINGS_A_CHILD * members.len()),
        );
    }
    children.truncate(members.len());
    children
}

/// The better of two members drawn at random.
fn tournament(members: &[Member], stream: &mut Stream) -> usize {
    let [first, second] = [(); 2].map(|()| stream.below(members.len()));
    if members[second].score.beats(members[first].score) {
        second
    } else {
        first
    }
}

/// The chance that the member with `score` wins a tournament. `ranked` has every member's, best first.
fn chance_to_breed(score: Score, ranked: &[Score]) -> f64 {
    let better = ranked.partition_point(|other| other.beats(score));
    let worse = ranked.len() - ranked.partition_point(|other| !score.beats(*other));
    (ranked.len() + worse - better) as f64 / (ranked.len() as f64).powi(2)
}

/// SBX for the uniform draw `u`: two values about the parents' mean, the lower first. Each tail of the spread's
/// distribution is cut off at the bound.
pub(super) fn crossed([a, b]: [f64; 2], extent: &Extent, index: f64, u: f64) -> [f64; 2] {
    let mean = a.midpoint(b);
    let half = (a - b).abs() / 2.0;
    if half == 0.0 {
        return [a, b];
    }
    let spread = |room: f64| {
        let share = u * (2.0 - (room / half).max(1.0).powf(-(index + 1.0)));
        if share <= 1.0 {
            share
        } else {
            1.0 / (2.0 - share)
        }
        .powf(1.0 / (index + 1.0))
    };
    [
        mean - spread(mean - extent.low) * half,
        mean + spread(extent.high - mean) * half,
    ]
    .map(|gene| extent.clamp(gene))
}

/// Polynomial mutation for the uniform draw `u`. A step is at most the window's width, and ends within the bounds.
pub(super) fn mutated(gene: f64, extent: &Extent, index: f64, u: f64) -> f64 {
    let goes_down = u < 0.5;
    let side = if goes_down { -1.0 } else { 1.0 };
    let room = if goes_down {
        gene - extent.low
    } else {
        extent.high - gene
    };
    let tail = if goes_down { 2.0 * u } else { 2.0 - 2.0 * u };
    let cut_off = (1.0 - room / extent.width()).max(0.0).powf(index + 1.0);
    extent.clamp(
        gene + side
            * extent.width()
            * (1.0 - (tail + (1.0 - tail) * cut_off).powf(1.0 / (index + 1.0))),
    )
}

/// The better half of them all, and children on a tie.
fn survivors(members: &[Member], children: &[Member]) -> Survivors {
    let all: Vec<&Member> = children.iter().chain(members).collect();
    let mut ranked: Vec<usize> = (0..all.len()).collect();
    ranked.sort_by(|&a, &b| all[a].score.order(all[b].score));
    let mut survives = vec![false; all.len()];
    ranked[..members.len()]
        .iter()
        .for_each(|&index| survives[index] = true);
    Survivors {
        members: survives.split_off(children.len()),
        children: survives,
    }
}
