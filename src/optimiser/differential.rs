//! Differential evolution, in Storn and Price's form DE/rand/1/bin.

use super::member::{Child, Member, any_of};
use crate::game::{Extent, Settings};
use crate::numeric::Stream;

/// One trial for each member, its target.
pub(super) fn breed(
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
        let forced = any_of(free.len().max(1), stream);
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
            let other = any_of(count, stream);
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

/// Whether each member stays, and whether each trial does: a trial replaces its own target unless it is worse.
pub(super) fn survivors(members: &[Member], trials: &[Member]) -> [Vec<bool>; 2] {
    let stays: Vec<bool> = members
        .iter()
        .zip(trials)
        .map(|(target, trial)| target.score.beats(trial.score))
        .collect();
    let replaces = stays.iter().map(|stays| !stays).collect();
    [stays, replaces]
}
