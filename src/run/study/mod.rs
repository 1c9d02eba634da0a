//! Many runs, and what they say: games by contenders, each over the same seeds.

mod batch;
mod error;
mod knob;
mod plan;
mod statistics;
mod summary;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use batch::{Batch, Trial};
pub(crate) use knob::Knob;
pub(crate) use plan::{Label, Study};
pub(crate) use statistics::quantile;
pub(crate) use summary::{Summary, Target};
pub(crate) use table::{Entry, Judgement, Section, Table};
