//! Syntax tree → graph, with every subscript, sum and family spelled out.

mod cases;
mod definitions;
mod expander;
mod lookup;
mod series;

pub(crate) use expander::{Compared, Expander, Index};
pub(crate) use series::Limit;
