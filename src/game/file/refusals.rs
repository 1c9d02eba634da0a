//! Games that people write and ipso does not solve: each is named, with the nearest thing that works.

use super::source::{Token, tokens};
use crate::formula::WHOLE_NUMBERS;
use ron::error::Error;

const THIRD_LEVEL: &str = "A game has two levels, and this would be a third. Write the lowest level's reply as a \
    definition, or make its players followers beside the others.";

/// Why the RON parser's `error` is no slip, if it is none. `rest` is the file from where it stopped.
pub(super) fn refusal(error: &Error, rest: &str) -> Option<&'static str> {
    match error {
        Error::NoSuchStructField { found, outer, .. } => match found.as_str() {
            "integer" | "binary" | "binaries" => Some(WHOLE_NUMBERS),
            "followers" if outer.as_deref() == Some("Player") => Some(THIRD_LEVEL),
            "subfollowers" | "sub_followers" | "middle" | "levels" => Some(THIRD_LEVEL),
            _ => None,
        },
        Error::MissingStructField { .. } | Error::DuplicateStructField { .. } => None,
        _ => names_whole_numbers(rest).then_some(WHOLE_NUMBERS),
    }
}

/// Whether the bounds in which `rest` begins go on as `(0, 20, Integer)` does.
fn names_whole_numbers(rest: &str) -> bool {
    const WORDS: [&str; 7] = [
        "integer", "int", "binary", "bin", "bool", "boolean", "discrete",
    ];
    let mut inside = tokens(rest)
        .take(4)
        .take_while(|(token, _)| *token != Token::Sign(')'));
    inside.any(|(_, span)| {
        WORDS
            .iter()
            .any(|word| rest[span.clone()].eq_ignore_ascii_case(word))
    })
}
