//! The immune particle swarm. `swarm.rs` is the algorithm; the rest serves it.

mod clones;
mod kernels;
mod memory;
mod particles;
mod recorder;
mod selection;
mod swarm;
#[cfg(test)]
mod tests;

use super::{Profile, Setting};
pub(crate) use clones::Cloned;
pub(crate) use selection::selection_fitness;
pub(crate) use swarm::Swarm;

pub(super) const AS_PUBLISHED: Profile = Profile {
    start: |space, key| Box::new(Swarm::new(space, key)),
    batch_size: |settings| settings.swarm_size + settings.newcomers,
    settings: &[
        Setting::WMax,
        Setting::WMin,
        Setting::C1,
        Setting::C2,
        Setting::Newcomers,
    ],
    foremost: [Setting::WMax, Setting::C1, Setting::Newcomers],
    generation: None,
};

pub(super) const WITH_CLONES: Profile = Profile {
    settings: &[
        Setting::WMax,
        Setting::WMin,
        Setting::C1,
        Setting::C2,
        Setting::Newcomers,
        Setting::Cloning,
    ],
    ..AS_PUBLISHED
};
