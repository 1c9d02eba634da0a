//! How names are spelled, and the ones that formulas know by themselves.

use crate::formula::graph::{Binary, Unary};

pub(crate) const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
pub(crate) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Copy)]
pub(crate) enum Function {
    OfOne(Unary),
    OfMany(Binary),
    Power,
    Logarithm { base: f64 },
}

pub(crate) const FUNCTIONS: [(&str, Function); 16] = [
    ("sin", Function::OfOne(Unary::Sin)),
    ("cos", Function::OfOne(Unary::Cos)),
    ("tan", Function::OfOne(Unary::Tan)),
    ("exp", Function::OfOne(Unary::Exp)),
    ("log", Function::OfOne(Unary::Log)),
    ("sqrt", Function::OfOne(Unary::Sqrt)),
    ("abs", Function::OfOne(Unary::Abs)),
    ("min", Function::OfMany(Binary::Min)),
    ("max", Function::OfMany(Binary::Max)),
    ("ln", Function::OfOne(Unary::Log)),
    ("tanh", Function::OfOne(Unary::Tanh)),
    ("atan", Function::OfOne(Unary::Atan)),
    ("arctan", Function::OfOne(Unary::Atan)),
    ("pow", Function::Power),
    ("log10", Function::Logarithm { base: 10.0 }),
    ("log2", Function::Logarithm { base: 2.0 }),
];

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
