//! The immune particle swarm. `swarm.rs` is the algorithm; the rest serves it.

mod clones;
mod kernels;
mod memory;
mod particles;
mod recorder;
mod ring;
mod selection;
mod swarm;
#[cfg(test)]
mod tests;

use super::{Profile, Replies, Restarting, Setting};
pub(crate) use clones::Cloned;
pub(crate) use selection::selection_fitness;
pub(crate) use swarm::Swarm;

pub(super) const AS_PUBLISHED: Profile = Profile {
    start: |space, key| Box::new(Swarm::new(space, key)),
    help: "As printed, faults included: its answers fail the check.",
    usual: &[],
    replies: Replies::Published,
    is_polished: false,
    restarting: Restarting::Never,
    most_variables: usize::MAX,
    batch_size: |settings| settings.swarm_size + settings.newcomers,
    settings: &[
        Setting::WMax,
        Setting::WMin,
        Setting::C1,
        Setting::C2,
        Setting::Newcomers,
        Setting::Neighbours,
        Setting::SpeedLimit,
    ],
    foremost: [Setting::WMax, Setting::C1, Setting::Newcomers],
    generation: None,
};

pub(super) const SUFFICIENT: Profile = Profile {
    help: "Swarms that work: three changes, and no other search.",
    replies: Replies::Swarmed,
    ..AS_PUBLISHED
};

pub(super) const WITH_CLONES: Profile = Profile {
    help: "Exact: clones, restarts and local searches join the swarms.",
    replies: Replies::Exact,
    is_polished: true,
    restarting: Restarting::AmongBasins,
    settings: &[
        Setting::WMax,
        Setting::WMin,
        Setting::C1,
        Setting::C2,
        Setting::Newcomers,
        Setting::Neighbours,
        Setting::SpeedLimit,
        Setting::Cloning,
    ],
    ..AS_PUBLISHED
};

/// Clerc and Kennedy's constriction (2002), written as an inertia and two pulls.
const TEXTBOOK_INERTIA: f64 = 0.729;
const TEXTBOOK_PULL: f64 = 1.494;

pub(super) const TEXTBOOK: Profile = Profile {
    start: |space, key| Box::new(Swarm::without_newcomers(space, key)),
    help: "A particle swarm as the textbooks give it, with no newcomers, restarts or polish to hide a failure.",
    usual: &[
        (Setting::WMax, TEXTBOOK_INERTIA),
        (Setting::WMin, TEXTBOOK_INERTIA),
        (Setting::C1, TEXTBOOK_PULL),
        (Setting::C2, TEXTBOOK_PULL),
    ],
    replies: Replies::Exact,
    batch_size: |settings| settings.swarm_size,
    settings: &[
        Setting::WMax,
        Setting::WMin,
        Setting::C1,
        Setting::C2,
        Setting::Neighbours,
        Setting::SpeedLimit,
    ],
    foremost: [Setting::WMax, Setting::C1, Setting::Neighbours],
    ..AS_PUBLISHED
};
