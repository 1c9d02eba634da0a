//! Text → syntax tree → expression graph → derivatives → a flat tape run over one point, a batch or a box.

mod error;
mod expand;
mod function;
mod graph;
mod parse;
mod refusals;
mod scope;
mod syntax;
mod tape;
#[cfg(test)]
mod tests;
mod text;
mod unknown;

pub(crate) use error::{FormulaError, Missing, did_you_mean};
pub(crate) use expand::{Compared, Expander, Index, Limit};
pub(crate) use function::{Domain, Function, Staircase};
pub(crate) use graph::{Binary, Condition, Expr, Graph, Node, Unary};
pub(crate) use parse::{
    parse_constraint, parse_declaration, parse_family, parse_formula, stray_comma,
};
pub(crate) use refusals::WHOLE_NUMBERS;
pub(crate) use scope::Symbol;
pub(crate) use syntax::{Comparison, Formula, Loop};
pub(crate) use tape::{Accuracy, Scratch, Tape};
pub(crate) use text::label::{subscripted, typeset_label};
pub(crate) use text::latex::starts_with_command;
pub(crate) use text::names::{canonical_name, is_name, is_reserved};
pub(crate) use text::pretty::{Level, Run, pretty, pretty_name, pretty_range};
pub(crate) use text::scan::{
    declared_words, format_3_form, has_range, renamed, split_equation, words,
};
