//! Tokens → syntax tree. Forgiving where the meaning is plain, and never guessing where it is not.

mod arithmetic;
mod calls;
mod cases;
mod commas;
mod parser;
mod ranges;
mod statements;
mod subscripts;

pub(crate) use commas::stray_comma;
pub(super) use parser::Context;
pub(crate) use statements::{parse_constraint, parse_declaration, parse_family, parse_formula};
