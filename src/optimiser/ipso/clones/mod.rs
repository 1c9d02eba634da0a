//! Newcomers as an immune system makes them: mutated clones of its best cells. This is not in the paper.

mod cloner;
mod hill_valley;
mod learned;
mod magnitudes;
mod mutation;
mod parameters;
mod shares;

pub(super) use cloner::{Cloner, Parents};
pub(crate) use mutation::Cloned;
#[cfg(test)]
pub(super) use mutation::Mutation;
