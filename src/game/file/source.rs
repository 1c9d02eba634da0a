//! Where things stand in a game file's text, which the RON parser does not keep.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Piece {
    /// A string, without its quotes.
    Text,
    Comment,
    Word,
    Sign(char),
}

/// The strings, comments, words and signs of `text`, in order.
pub(super) fn pieces(text: &str) -> impl Iterator<Item = (Piece, Range<usize>)> {
    let is_word = |c: char| c.is_alphanumeric() || "_.-+".contains(c);
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start();
        let (start, first) = (text.len() - rest.len(), rest.chars().next()?);
        let until = |end: &str, from: usize| {
            rest[from..]
                .find(end)
                .map_or(rest.len(), |found| from + found)
        };
        let hashes = rest
            .strip_prefix('r')
            .map(|after| after.len() - after.trim_start_matches('#').len());
        let (piece, inner, closing) = if rest.starts_with("//") {
            (Piece::Comment, 0..until("\n", 0), 0)
        } else if rest.starts_with("/*") {
            (Piece::Comment, 0..block_comment_length(rest), 0)
        } else if first == '"' {
            let mut escaped = false;
            let closes = |c: char| {
                !std::mem::replace(&mut escaped, false)
                    && (c == '"' || {
                        escaped = c == '\\';
                        false
                    })
            };
            (
                Piece::Text,
                1..rest[1..].find(closes).map_or(rest.len(), |found| found + 1),
                1,
            )
        } else if let Some(hashes) = hashes.filter(|hashes| rest[1 + hashes..].starts_with('"')) {
            (
                Piece::Text,
                hashes + 2..until(&format!("\"{}", "#".repeat(hashes)), hashes + 2),
                hashes + 1,
            )
        } else if is_word(first) {
            (
                Piece::Word,
                0..rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
                0,
            )
        } else {
            (Piece::Sign(first), 0..first.len_utf8(), 0)
        };
        at = (start + inner.end + closing).min(text.len());
        Some((piece, start + inner.start..start + inner.end))
    })
}

/// Block comments nest.
fn block_comment_length(text: &str) -> usize {
    let (bytes, mut depth, mut at) = (text.as_bytes(), 0, 0);
    while at + 1 < bytes.len() {
        match &bytes[at..at + 2] {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return at + 2,
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    text.len()
}

/// The word that follows the field `name`, such as the 1 of `format: 1`.
pub(super) fn field_value(text: &str, name: &str) -> Option<Range<usize>> {
    let mut code = pieces(text).filter(|(piece, _)| *piece != Piece::Comment);
    code.find(|(piece, span)| *piece == Piece::Word && &text[span.clone()] == name)?;
    code.next()
        .filter(|(piece, _)| *piece == Piece::Sign(':'))?;
    code.next()
        .filter(|(piece, _)| *piece == Piece::Word)
        .map(|(_, span)| span)
}

/// The bracket that is left open, if the brackets do not pair up.
pub(super) fn unclosed_bracket(text: &str) -> Option<(char, Range<usize>)> {
    let mut open = Vec::new();
    for (piece, span) in pieces(text) {
        match piece {
            Piece::Sign('(') => open.push((')', span)),
            Piece::Sign('[') => open.push((']', span)),
            Piece::Sign('{') => open.push(('}', span)),
            Piece::Sign(closing @ (')' | ']' | '}')) => {
                let bracket = open.pop()?;
                if bracket.0 != closing {
                    return Some(bracket);
                }
            }
            _ => {}
        }
    }
    open.pop()
}
