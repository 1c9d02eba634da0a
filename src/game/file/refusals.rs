//! Games that people write and ipso does not solve: each is named, with the nearest thing that works.

use super::source::{Token, tokens};
use crate::formula::WHOLE_NUMBERS;
use ron::error::Error;

const THIRD_LEVEL: &str = "A game has two levels, and this would be a third. Write the lowest level's reply as a \
    definition, or make its players followers beside the others.";

const TWO_OBJECTIVES: &str = "A player has one objective. Of two, maximise a weighted sum such as \"w*f + (1 - w)*g\", \
and plot the answer against w.";
const MENU: &str = "A variable takes a range, not a menu of values. List the values as a constant, \"v\": [1, 2, 5], and choose \
a whole number k from 1 to 3: the value is v_k.";

/// Why the RON parser's `error` is no slip, if it is none. `before` and `rest` are the file up to and from
/// where it stopped.
pub(super) fn refusal(error: &Error, before: &str, rest: &str) -> Option<&'static str> {
    match error {
        Error::NoSuchStructField { found, outer, .. } => match found.as_str() {
            "objectives" | "objective2" | "second_objective" => Some(TWO_OBJECTIVES),
            "values" | "choices" | "options" | "menu" => Some(MENU),
            "integer" | "binary" | "binaries" => Some(WHOLE_NUMBERS),
            "followers" if outer.as_deref() == Some("Player") => Some(THIRD_LEVEL),
            "subfollowers" | "sub_followers" | "middle" | "levels" => Some(THIRD_LEVEL),
            _ => None,
        },
        Error::DuplicateStructField { field, .. } => {
            (*field == "objective").then_some(TWO_OBJECTIVES)
        }
        Error::MissingStructField { .. } => None,
        _ if names_whole_numbers(rest) => Some(WHOLE_NUMBERS),
        _ => lists_several(&format!("{before}{rest}"), before.len()),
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

/// The refusal, if the entry of `text` that holds `at` is a list where one objective or two bounds belong.
fn lists_several(text: &str, at: usize) -> Option<&'static str> {
    let all: Vec<_> = tokens(text)
        .filter(|(token, _)| *token != Token::Comment)
        .collect();
    let colon = all
        .iter()
        .rposition(|(token, span)| *token == Token::Sign(':') && span.start < at)?;
    let (key, key_span) = &all[colon.checked_sub(1)?];
    let value = &all[colon + 1..];
    let opening = value
        .iter()
        .position(|(token, _)| matches!(token, Token::Sign(_)))?;
    let inside = value[opening + 1..]
        .iter()
        .take_while(|(token, _)| !matches!(token, Token::Sign(')' | ']' | '}')));
    let items = inside
        .filter(|(token, _)| matches!(token, Token::Word | Token::Text))
        .count();
    if &text[key_span.clone()] == "objective" {
        return (items > 1).then_some(TWO_OBJECTIVES);
    }
    let field = all[..colon]
        .windows(2)
        .rfind(|pair| pair[0].0 == Token::Word && pair[1].0 == Token::Sign(':'))?;
    let is_variable = *key == Token::Text && &text[field[0].1.clone()] == "variables";
    let is_menu =
        value[opening].0 == Token::Sign('{') || (value[opening].0 == Token::Sign('[') && items > 2);
    (is_variable && is_menu).then_some(MENU)
}
