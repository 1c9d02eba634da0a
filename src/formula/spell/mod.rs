//! Syntax tree → graph, with every subscript, sum and family spelled out.

mod series;
mod speller;

pub(crate) use speller::{Index, Speller};
