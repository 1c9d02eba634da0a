//! Syntax tree → graph, with every subscript, sum and family spelled out.

mod expander;
mod series;

pub(crate) use expander::{Expander, Index};
pub(crate) use series::Limit;
