//! Relaxations: lower bounds on a cost that need no search, and other forms of a problem in which they are tighter.

pub(super) mod affine;
pub(super) mod convexity;
pub(super) mod curvature;
pub(super) mod lagrangian;
pub(super) mod lifting;
pub(super) mod linear_programme;
pub(super) mod polynomials;
pub(super) mod squares;
pub(super) mod unwrapping;
