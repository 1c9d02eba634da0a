//! Formulas as characters: names, tokens and LaTeX on the way in, and printed maths on the way out.

pub(super) mod label;
pub(super) mod latex;
pub(super) mod lex;
pub(super) mod names;
pub(super) mod pretty;
pub(super) mod scan;
