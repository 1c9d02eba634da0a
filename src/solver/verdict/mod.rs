//! What is known of a point: are the followers content, and could the leader do better?

mod account;
mod beside;
mod bound;
pub(super) mod check;
mod efficiency;
mod firmness;
mod history;
mod judgement;
pub(super) mod outcome;
mod proof;
mod scout;
#[cfg(test)]
mod tests;

pub(crate) use account::{Account, Certainty};
pub(crate) use bound::Bounding;
pub(super) use efficiency::efficiency_proof;
pub(super) use firmness::proof_of;
pub(crate) use history::BoundStep;
pub(crate) use judgement::Judgement;
pub use proof::Proof;
pub(super) use scout::{KEY as SCOUTS_KEY, Scouting};
