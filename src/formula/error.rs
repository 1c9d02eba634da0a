//! What can be wrong with a formula.

use std::ops::Range;

/// What is wrong or doubtful in a formula, and which of its bytes are at fault.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FormulaError {
    pub message: String,
    pub span: Range<usize>,
    pub missing: Option<Missing>,
}

/// A constant whose declaration would mend a formula.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Missing {
    Number(String),
    /// One that ends a range, as the n of `1..n`.
    Count(String),
    /// A list, and how long it must be.
    List(String, usize),
}

impl FormulaError {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self {
            message: message.into(),
            span,
            missing: None,
        }
    }
}

/// " Did you mean `x`?" for the candidate nearest to `word`, or nothing when none is near.
pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let allowed = 1 + word.chars().count() / 3;
    let rank = |candidate: &str| {
        let lower = candidate.to_lowercase();
        let distance = strsim::damerau_levenshtein(&word, &lower);
        // Any two single letters are one step apart, and nothing alike.
        let is_alike =
            distance <= allowed && distance < word.chars().count().max(lower.chars().count());
        is_alike.then_some((distance, !lower.starts_with(&word)))
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((rank(candidate)?, candidate)))
        .min_by_key(|(rank, _)| *rank)
        .map_or_else(String::new, |(_, nearest)| {
            format!(" Did you mean `{nearest}`?")
        })
}
