//! Local optimisers and small dense algebra. Nothing here knows of games.

mod anderson;
mod bounds;
mod cholesky;
mod dense;
mod lemke;
mod nelder_mead;
mod niches;
mod pole;
mod primal_dual;
mod qp;
mod random;
mod roots;
mod score;
mod simplex;
mod sqp;
mod structured;
#[cfg(test)]
mod tests;
mod tolerances;
mod union_find;

pub(crate) use anderson::Anderson;
pub(crate) use bounds::Bounds;
pub(crate) use cholesky::{cholesky, cholesky_solve};
pub(crate) use dense::{dot, is_singular, largest, least_of, median};
pub(crate) use lemke::lemke;
pub(crate) use nelder_mead::nelder_mead;
pub(crate) use niches::niches;
pub(crate) use pole::is_pole;
pub(crate) use random::{Key, Stream};
pub(crate) use roots::sign_changes;
pub(crate) use score::Score;
pub(crate) use sqp::{Linearisation, Problem, Sqp, Status};
pub(crate) use structured::Structured;
pub(crate) use union_find::UnionFind;
