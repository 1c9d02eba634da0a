//! Where things stand in a game file's text, which the RON parser does not keep.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    /// A string, without its quotes.
    Text,
    Comment,
    Word,
    Sign(char),
}

/// A token at the start of some text.
struct Leading {
    token: Token,
    /// Its bytes, without a string's quotes.
    inner: Range<usize>,
    /// The length of a string's closing quote.
    closing: usize,
}

/// The strings, comments, words and signs of `text`, in order.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start();
        let start = text.len() - rest.len();
        let Leading {
            token,
            inner,
            closing,
        } = leading(rest)?;
        at = (start + inner.end + closing).min(text.len());
        Some((token, start + inner.start..start + inner.end))
    })
}

fn leading(text: &str) -> Option<Leading> {
    let first = text.chars().next()?;
    let is_word = |c: char| c.is_alphanumeric() || "_.-+".contains(c);
    let until = |end: &str, from: usize| {
        text[from..]
            .find(end)
            .map_or(text.len(), |found| from + found)
    };
    let bare = |token, length| Leading {
        token,
        inner: 0..length,
        closing: 0,
    };
    let string = |inner, closing| Leading {
        token: Token::Text,
        inner,
        closing,
    };
    let raw_hashes = text
        .strip_prefix('r')
        .map(|after| after.len() - after.trim_start_matches('#').len())
        .filter(|hashes| text[1 + hashes..].starts_with('"'));
    Some(if text.starts_with("//") {
        bare(Token::Comment, until("\n", 0))
    } else if text.starts_with("/*") {
        bare(Token::Comment, block_comment_length(text))
    } else if first == '"' {
        string(1..closing_quote(text), 1)
    } else if let Some(hashes) = raw_hashes {
        let closing = format!("\"{}", "#".repeat(hashes));
        string(hashes + 2..until(&closing, hashes + 2), closing.len())
    } else if is_word(first) {
        bare(
            Token::Word,
            text.find(|c| !is_word(c)).unwrap_or(text.len()),
        )
    } else {
        bare(Token::Sign(first), first.len_utf8())
    })
}

/// Where the string that `text` begins with ends.
fn closing_quote(text: &str) -> usize {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return at,
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    text.len()
}

/// Block comments nest.
fn block_comment_length(text: &str) -> usize {
    let mut depth = 0;
    let mut at = 0;
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        let change = i32::from(pair == b"/*") - i32::from(pair == b"*/");
        depth += change;
        at += if change == 0 { 1 } else { 2 };
        if depth == 0 {
            return at;
        }
    }
    text.len()
}

/// The word that follows the field `name`, such as the 1 of `format: 1`.
pub(super) fn field_value(text: &str, name: &str) -> Option<Range<usize>> {
    let mut code = tokens(text).filter(|(token, _)| *token != Token::Comment);
    code.find(|(token, span)| *token == Token::Word && &text[span.clone()] == name)?;
    code.next()
        .filter(|(token, _)| *token == Token::Sign(':'))?;
    code.next()
        .filter(|(token, _)| *token == Token::Word)
        .map(|(_, span)| span)
}

/// The bracket that is left open, if the brackets do not pair up.
pub(super) fn unclosed_bracket(text: &str) -> Option<(char, Range<usize>)> {
    let mut open = Vec::new();
    for (token, span) in tokens(text) {
        match token {
            Token::Sign('(') => open.push((')', span)),
            Token::Sign('[') => open.push((']', span)),
            Token::Sign('{') => open.push(('}', span)),
            Token::Sign(closing @ (')' | ']' | '}')) => {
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
