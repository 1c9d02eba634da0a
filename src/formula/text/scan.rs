//! What can be told from a formula's tokens alone, even where it has a fault.

use super::latex::normal_function;
use super::lex::{Bracket, Kind, Token, spelling, tokens};
use super::names::{FORMAT_3_CALLS, canonical_name};
use crate::formula::syntax::Comparison;

/// Whether `text` runs over a range, as a sum or a family does.
pub(crate) fn has_range(text: &str) -> bool {
    let may_have = ["..", "…", "∑", "∏", "\\"]
        .iter()
        .any(|sign| text.contains(sign));
    let is_of_range = |token: &Token| matches!(token.kind, Kind::Dots | Kind::Big(_));
    may_have && tokens(text).is_ok_and(|all| all.iter().any(is_of_range))
}

/// `text` with each name replaced as `rename` says of its canonical spelling.
pub(crate) fn renamed(text: &str, rename: impl Fn(&str) -> Option<String>) -> String {
    let mut result = text.to_owned();
    for token in tokens(text).unwrap_or_default().into_iter().rev() {
        if let Some(name) = name_of(text, &token).and_then(|name| rename(&name)) {
            result.replace_range(token.span, &name);
        }
    }
    result
}

fn name_of(text: &str, token: &Token) -> Option<String> {
    (token.kind == Kind::Name).then(|| canonical_name(&spelling(&text[token.span.clone()])))
}

/// Every word in `text`, in its canonical spelling.
pub(crate) fn words(text: &str) -> Vec<String> {
    let all = tokens(text).unwrap_or_default();
    all.iter()
        .filter_map(|token| name_of(text, token))
        .collect()
}

/// The name and the indices that `x_j for j in 1..m` or `i in 1..n` declares, in their canonical spellings.
pub(crate) fn declared_words(text: &str) -> Vec<String> {
    let all = tokens(text).unwrap_or_default();
    let name = all.first().and_then(|token| name_of(text, token));
    name.into_iter().chain(indices_in(text, &all)).collect()
}

fn indices_in(text: &str, all: &[Token]) -> impl Iterator<Item = String> {
    let is_in = |token: &Token| token.kind == Kind::In || &text[token.span.clone()] == "in";
    let heads = all.windows(2).filter(move |pair| is_in(&pair[1]));
    heads.filter_map(|pair| name_of(text, &pair[0]))
}

/// The first thing in `text` that came with format 3, as it was typed.
pub(crate) fn format_3_form<'a>(
    text: &'a str,
    is_declared: &dyn Fn(&str) -> bool,
) -> Option<&'a str> {
    let all = tokens(text).ok()?;
    let typed = |token: &Token| &text[token.span.clone()];
    let indices = indices_in(text, &all).collect::<Vec<_>>();
    let is_new = |at: usize| match all[at].kind {
        Kind::Cases | Kind::Open(Bracket::Floor | Bracket::Ceiling) => true,
        Kind::Name if matches!(all[at + 1].kind, Kind::Open(_)) => {
            let word = name_of(text, &all[at]).unwrap_or_default();
            // The `if` of a range follows its end, with no sign between.
            let follows_operand = at > 0
                && matches!(
                    all[at - 1].kind,
                    Kind::Name | Kind::Number(_) | Kind::Close(_)
                );
            let is_call = FORMAT_3_CALLS.contains(&&*word.to_lowercase())
                && !(word == "if" && follows_operand);
            let is_taken = || {
                is_declared(&word)
                    || is_declared(typed(&all[at]).trim_start_matches('\\'))
                    || indices.contains(&word)
            };
            (is_call || normal_function(&word, text).is_some()) && !is_taken()
        }
        _ => false,
    };
    (0..all.len())
        .find(|&at| is_new(at))
        .map(|at| typed(&all[at]))
}

/// `p_t = a - q_t for t in 1..n`, as it was typed.
pub(crate) struct Equation<'a> {
    pub sides: [&'a str; 2],
    /// What follows `for`; empty if there is none.
    pub ranges: &'a str,
}

/// `None` unless `text` has one `=` outside all brackets, and no other comparison there.
pub(crate) fn split_equation(text: &str) -> Option<Equation<'_>> {
    let mut depth = 0;
    let mut signs = Vec::new();
    let mut keyword = text.len()..text.len();
    for token in tokens(text).ok()? {
        match token.kind {
            Kind::Open(_) | Kind::Cases => depth += 1,
            Kind::Close(_) | Kind::EndCases => depth -= 1,
            Kind::Compare(_) if depth == 0 => signs.push(token),
            Kind::Name if depth == 0 && &text[token.span.clone()] == "for" => {
                keyword = token.span;
                break;
            }
            _ => {}
        }
    }
    let [
        Token {
            kind: Kind::Compare(Comparison::Equal),
            span,
        },
    ] = &signs[..]
    else {
        return None;
    };
    let sides = [&text[..span.start], &text[span.end..keyword.start]];
    Some(Equation {
        sides: sides.map(|side| side.trim().trim_matches(['$', ',']).trim()),
        ranges: text[keyword.end..].trim(),
    })
}
