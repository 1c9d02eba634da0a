//! How names are spelled, and the ones that formulas know by themselves.

use crate::formula::function::Function;
use crate::formula::graph::{Binary, Unary};

pub(crate) const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
pub(crate) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// What a word before brackets stands for.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    OfOne(Unary),
    OfMany(Binary),
    Power,
    If,
    Remainder,
    Logarithm { base: f64 },
}

/// The words for what is not an entry in the table of functions.
const OPERATIONS: [(&str, Callee); 9] = [
    ("sqrt", Callee::OfOne(Unary::Sqrt)),
    ("abs", Callee::OfOne(Unary::Abs)),
    ("min", Callee::OfMany(Binary::Min)),
    ("max", Callee::OfMany(Binary::Max)),
    ("if", Callee::If),
    ("mod", Callee::Remainder),
    ("pow", Callee::Power),
    ("log10", Callee::Logarithm { base: 10.0 }),
    ("log2", Callee::Logarithm { base: 2.0 }),
];

/// A game that calls one of these needs format 3.
pub(super) const FORMAT_3_CALLS: [&str; 8] = [
    "if", "floor", "ceil", "round", "sign", "erf", "normcdf", "normpdf",
];

/// Every word that can be called.
pub(crate) fn callees() -> impl Iterator<Item = (&'static str, Callee)> + Clone {
    let functions = Function::all()
        .filter(|function| is_name(function.names()[0]))
        .flat_map(|function| {
            let callee = Callee::OfOne(Unary::Call(function));
            function.names().iter().map(move |name| (*name, callee))
        });
    functions.chain(OPERATIONS)
}

/// Whether no game may declare `name`. The list never grows, as stored games may use any other name:
/// every other function and word yields to a declared name.
pub(crate) fn is_reserved(name: &str) -> bool {
    [
        "pi", "sin", "cos", "tan", "exp", "log", "sqrt", "abs", "min", "max",
    ]
    .contains(&name)
}

pub(crate) fn digit_in(digits: &str, c: char) -> Option<char> {
    digits
        .chars()
        .position(|digit| digit == c)
        .and_then(|value| char::from_digit(value as u32, 10))
}

pub(crate) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(crate) fn continues_name(c: char) -> bool {
    let is_accent = ('\u{300}'..='\u{36f}').contains(&c);
    starts_name(c) || c.is_ascii_digit() || SUBSCRIPTS.contains(c) || is_accent
}

/// Whether a formula can spell `text` as one name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// The spelling under which a name is looked up: x₁ is x1, and the micro sign is μ.
pub(crate) fn canonical_name(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    name.chars()
        .map(|c| {
            if c == '\u{b5}' {
                'μ'
            } else {
                digit_in(SUBSCRIPTS, c).unwrap_or(c)
            }
        })
        .collect()
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// x12 as x and 12.
pub(crate) fn split_digits(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}
