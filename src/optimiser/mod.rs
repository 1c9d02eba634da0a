//! The optimisers. They see a box and a fitness, and no players.

mod differential;
mod fitness;
mod genetic;
mod ipso;
mod member;
mod population;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use fitness::{Fitness, Vetting, elect};
pub(crate) use ipso::{Cloned, Swarm, selection_fitness};
pub(crate) use population::Population;
pub(crate) use trace::{Fate, Recall, Trace, diversity, off_line};
