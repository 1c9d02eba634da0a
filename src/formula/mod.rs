//! Text → expression graph → derivatives → a flat tape run over one point, a batch or a box.

mod batch;
mod derive;
mod graph;
mod interval;
mod lex;
mod parse;
mod pretty;
mod schedule;
mod sensitivity;
mod tape;
#[cfg(test)]
mod tests;

pub(crate) use graph::{Binary, Expr, Graph, Node, Unary};
pub(crate) use interval::Interval;
pub(crate) use lex::{canonical_name, is_name, renamed};
pub(crate) use parse::{Condition, Scope, is_reserved, parse_constraint, parse_formula};
pub(crate) use pretty::{pretty, pretty_name};
pub(crate) use tape::{Scratch, Tape};

use std::ops::Range;

/// What is wrong with a formula, and which of its bytes are at fault.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FormulaError {
    pub message: String,
    pub span: Range<usize>,
}

impl FormulaError {
    fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { message: message.into(), span }
    }
}

/// " Did you mean `x`?" for the candidate nearest to `word`, or nothing when none is near.
pub(crate) fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let allowed = 1 + word.chars().count() / 3;
    let rank = |candidate: &str| {
        let lower = candidate.to_lowercase();
        let distance = strsim::damerau_levenshtein(&word, &lower);
        // Any two single letters are one step apart, and nothing alike.
        let is_alike = distance <= allowed && distance < word.chars().count().max(lower.chars().count());
        is_alike.then_some((distance, !lower.starts_with(&word)))
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((rank(candidate)?, candidate)))
        .min_by_key(|(rank, _)| *rank)
        .map_or_else(String::new, |(_, nearest)| format!(" Did you mean `{nearest}`?"))
}
