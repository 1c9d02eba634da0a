//! Many runs, and what they say: games by contenders, each over the same seeds.

mod batch;
mod error;
mod knob;
mod plan;
#[cfg(feature = "gui")]
mod race;
#[cfg(feature = "gui")]
mod score;
mod statistics;
mod summary;
mod table;
#[cfg(test)]
mod tests;
#[cfg(feature = "gui")]
mod tuner;

#[cfg(target_family = "wasm")]
pub(crate) use batch::Trying;
pub(crate) use batch::{Batch, Trial};
pub(crate) use error::StudyError;
pub(crate) use knob::Knob;
pub(crate) use plan::{Label, Study};
#[cfg(feature = "gui")]
pub(crate) use race::Standing;
#[cfg(feature = "gui")]
pub(crate) use score::{Difference, Scorecard, off_line_band};
pub(crate) use statistics::quantile;
pub(crate) use summary::{Runs, Summary, Target};
pub(crate) use table::{Entry, Finding, Judgement, Section, Table};
#[cfg(feature = "gui")]
pub(crate) use tuner::{Advice, Tuner};
