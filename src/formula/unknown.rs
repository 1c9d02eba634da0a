//! What to say of a name that the game does not declare.

use super::error::{FormulaError, Missing, did_you_mean};
use super::scope::{Scope, Symbol};
use super::text::names::{callees, is_digits, is_name};
use std::ops::Range;

/// Longer than any name that can be declared.
const LONGEST_SHOWN: usize = 80;

/// Whether two names differ only in their numbers, as `w_1_2` and `w_3_1`.
fn are_siblings(a: &str, b: &str) -> bool {
    let shape = |part| (!is_digits(part)).then_some(part);
    a.split('_').map(shape).eq(b.split('_').map(shape))
}

fn missing_member(scope: &Scope, name: &str) -> Option<String> {
    let mut siblings = scope.names().filter(|other| are_siblings(name, other));
    let count = siblings.clone().count();
    let first = siblings.next()?;
    let last = siblings.next_back().unwrap_or(first);
    let (stem, _) = name.rsplit_once('_')?;
    Some(match scope.get(first)? {
        Symbol::Constant(_) if scope.is_family(stem) && !stem.split('_').any(is_digits) => {
            let values = if count == 1 {
                "1 value".into()
            } else {
                format!("{count} values")
            };
            let advice = if name.ends_with("_0") {
                "It counts from 1."
            } else {
                "Lengthen it, or shorten the range."
            };
            format!("There is no `{name}`: the list `{stem}` has only {values}. {advice}")
        }
        _ if count == 1 => {
            format!("There is no `{name}`: the only member of its family is `{first}`.")
        }
        _ => format!(
            "There is no `{name}`: its family has {count} members, from `{first}` to `{last}`."
        ),
    })
}

fn as_product(scope: &Scope, name: &str) -> Option<String> {
    let is_known = |part: &str| part == "π" || scope.has(part);
    let mut splits = name.char_indices().map(|(at, _)| name.split_at(at));
    let (left, right) = splits.find(|(left, right)| is_known(left) && is_known(right))?;
    Some(format!(
        "`{name}` is ambiguous: it is not a name here. For a product, write {left}*{right}."
    ))
}

/// The error for `name`, which the bytes `span` spell out to.
pub(super) fn unknown(scope: &Scope, name: &str, span: Range<usize>) -> FormulaError {
    let name: String = name.chars().take(LONGEST_SHOWN).collect();
    let about_family = match name.rsplit_once('_') {
        _ if scope.is_family(&name) => Some(format!(
            "`{name}` needs a subscript, as in {name}_1 or {name}_i."
        )),
        Some((stem, word))
            if scope.is_family(stem) && word.chars().count() == 1 && is_name(word) =>
        {
            Some(format!(
                "Unknown name `{name}`: `{word}` is no index here. Give it a range, as in sum({word} in 1..n, {name})."
            ))
        }
        _ => missing_member(scope, &name),
    };
    if let Some(message) = about_family {
        return FormulaError::new(message, span);
    }
    let message = as_product(scope, &name).unwrap_or_else(|| {
        // A single letter is a constant that is still to be declared, and no slip for `ln`.
        let functions = callees()
            .map(|(function, _)| function)
            .filter(|_| name.chars().count() > 1);
        let advice = match did_you_mean(&name, scope.names().chain(functions)) {
            _ if name == "e" => " Write exp(1) for Euler's number.".into(),
            nearest if nearest.is_empty() => {
                " Declare it as a variable, a constant or a definition.".into()
            }
            nearest => nearest,
        };
        format!("Unknown name `{name}`.{advice}")
    });
    FormulaError {
        message,
        span,
        missing: Some(Missing::Number(name)),
    }
}
