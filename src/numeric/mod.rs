//! Local optimisers and small dense algebra. Nothing here knows of games.

mod bounds;
mod dense;
mod niches;
mod pole;
mod primal_dual;
mod qp;
mod random;
mod score;
mod simplex;
mod sqp;
mod structured;
#[cfg(test)]
mod tests;
mod tolerances;

pub(crate) use bounds::Bounds;
pub(crate) use dense::{cholesky, cholesky_solve, dot, is_singular, largest, least_of, median};
pub(crate) use niches::niches;
pub(crate) use pole::is_pole;
pub(crate) use random::{Key, Stream};
pub(crate) use score::Score;
pub(crate) use simplex::simplex_search;
pub(crate) use sqp::{Linearisation, Problem, Sqp, Status};
pub(crate) use structured::Structured;
