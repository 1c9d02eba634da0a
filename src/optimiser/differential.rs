//! Differential evolution, in Storn and Price's form DE/rand/1/bin.
//!
//! A trial takes each coordinate from the mutant a + F (b − c) with the chance CR, and otherwise from its target.

use super::population::{Child, Member, Population, Survivors};
use super::{
    Batch, Extent, Generation, Optimiser, Profile, Scored, Setting, Settings, Signs, Trace, Turn,
};
use crate::numeric::{Score, Stream};

pub(super) const PROFILE: Profile = Profile {
    start: |space, key| Box::new(Differential(Population::new(space, key))),
    help: "Differential evolution: each member tries a step along the difference of two others, and keeps it unless it is worse.",
    usual: &[],
    replies: super::Replies::Exact,
    is_polished: true,
    restarting: super::Restarting::AmongBasins,
    most_variables: usize::MAX,
    batch_size: |settings| settings.swarm_size,
    settings: &[Setting::DifferentialWeight, Setting::CrossoverRate],
    foremost: [
        Setting::DifferentialWeight,
        Setting::CrossoverRate,
        Setting::SwarmSize,
    ],
    generation: Some(Generation {
        breeding: "Each member's child is a mix of it and a mutant: one other member plus F times the difference of two more.",
        selection: "A child takes its own parent's place, unless it is worse.",
    }),
};

#[derive(Clone, Debug)]
struct Differential(Population);

impl Optimiser for Differential {
    fn ask(&mut self, turn: Turn) -> Batch<'_> {
        self.0.brood(turn.settings, breed)
    }

    fn tell(&mut self, _: Turn, scored: Scored) -> Option<Trace> {
        let evenly = |_, ranked: &[Score]| 1.0 / ranked.len() as f64;
        Some(self.0.select(scored, survivors, evenly))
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

/// One trial for each member, its target.
fn breed(
    members: &[Member],
    space: &[Extent],
    settings: &Settings,
    stream: &mut Stream,
) -> Vec<Child> {
    let free: Vec<usize> = (0..space.len())
        .filter(|&d| space[d].width() > 0.0)
        .collect();
    let trial = |target: usize| {
        let [base, from, to] =
            three_others(target, members.len(), stream).map(|other| &members[other].position);
        let mut position = members[target].position.clone();
        // One coordinate always comes from the mutant, so that the trial is not its target.
        let forced = stream.below(free.len().max(1));
        for (order, &d) in free.iter().enumerate() {
            if stream.uniform() < settings.crossover_rate || order == forced {
                let mutant = base[d] + settings.differential_weight * (to[d] - from[d]);
                position[d] = bounced(mutant, base[d], &space[d], stream);
            }
        }
        Child {
            parent: target,
            position,
        }
    };
    (0..members.len()).map(trial).collect()
}

/// Three members, unlike each other and `target` as far as there are enough.
fn three_others(target: usize, count: usize, stream: &mut Stream) -> [usize; 3] {
    let mut taken = [target; 4];
    for next in 1..4 {
        taken[next] = loop {
            let other = stream.below(count);
            if next >= count || !taken[..next].contains(&other) {
                break other;
            }
        };
    }
    [taken[1], taken[2], taken[3]]
}

/// Bounce-back: a coordinate that passes a bound lands between that bound and where it set out from.
fn bounced(mutant: f64, base: f64, extent: &Extent, stream: &mut Stream) -> f64 {
    let bound = extent.clamp(mutant);
    if bound == mutant {
        mutant
    } else {
        extent.clamp(base + stream.uniform() * (bound - base))
    }
}

/// A trial replaces its own target unless it is worse.
fn survivors(members: &[Member], trials: &[Member]) -> Survivors {
    let stays: Vec<bool> = members
        .iter()
        .zip(trials)
        .map(|(target, trial)| target.score.beats(trial.score))
        .collect();
    let replaces = stays.iter().map(|stays| !stays).collect();
    Survivors {
        members: stays,
        children: replaces,
    }
}
