//! LaTeX pasted into a file's strings, where RON would take each backslash for an escape.

use super::source::{Token, tokens};
use crate::formula::starts_with_command;

/// Takes a backslash's place while RON reads the text: one character for one, so that columns hold.
/// Unicode keeps it for a program's own use.
pub(super) const STAND_IN: char = '\u{fdd0}';

/// How to read a backslash that could be either, as in `\times`, which RON takes for a tab and "imes".
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Backslash {
    Escape,
    Latex,
}

/// Whether the backslash before `rest` begins an escape of RON's.
fn is_escape(rest: &str) -> bool {
    let is_byte = rest
        .strip_prefix('x')
        .is_some_and(|digits| digits.starts_with(|c: char| c.is_ascii_hexdigit()));
    rest.starts_with(['\\', '"', '\'', 'n', 'r', 't', '0']) || rest.starts_with("u{") || is_byte
}

/// `text` with a stand-in for each backslash in a string that is no escape.
pub(super) fn masked(text: &str, reading: Backslash) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for (_, span) in tokens(text).filter(|(token, _)| *token == Token::Text) {
        let is_raw = text[..span.start - 1].ends_with(['r', '#']);
        // Where `\begin` has one backslash, so has every command, and `\\` ends a row.
        let string = &text[span.clone()];
        let has_bare_cases = string.contains(r"\begin{") && !string.contains(r"\\begin{");
        let mut at = span.start;
        while let Some(found) = text
            .get(at..span.end)
            .and_then(|rest| rest.find('\\'))
            .filter(|_| !is_raw)
        {
            at += found + 1;
            let rest = &text[at..];
            let is_in_row_end =
                has_bare_cases && (rest.starts_with('\\') || text[..at - 1].ends_with('\\'));
            if !is_escape(rest)
                || is_in_row_end
                || (reading == Backslash::Latex && starts_with_command(rest))
            {
                result += &text[done..at - 1];
                result.push(STAND_IN);
                done = at;
            } else {
                at += 1;
            }
        }
    }
    result + &text[done..]
}

pub(super) fn unmasked(text: &str) -> String {
    text.replace(STAND_IN, "\\")
}
