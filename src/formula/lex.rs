//! Splits a formula into tokens, reading pasted typography as what it stands for.

use super::FormulaError;
use std::ops::Range;

/// The longest formula, in bytes.
pub(super) const LONGEST_FORMULA: usize = 1_000_000;
pub(super) const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Name,
    /// A raised exponent such as ² or ⁻¹.
    Raised(f64),
    Plus,
    Minus,
    Times,
    Divide,
    Caret,
    Open,
    Close,
    Comma,
    AtMost,
    AtLeast,
    Equal,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

fn digit_in(digits: &str, c: char) -> Option<char> {
    digits.chars().position(|digit| digit == c).and_then(|value| char::from_digit(value as u32, 10))
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    let is_accent = ('\u{300}'..='\u{36f}').contains(&c);
    starts_name(c) || c.is_ascii_digit() || SUBSCRIPTS.contains(c) || is_accent
}

/// Whether a formula can spell `text` as one name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// The spelling under which a name is looked up: x₁ is x1, and the micro sign is μ.
pub(crate) fn canonical_name(name: &str) -> String {
    name.chars().map(|c| if c == '\u{b5}' { 'μ' } else { digit_in(SUBSCRIPTS, c).unwrap_or(c) }).collect()
}

fn prefix_length(text: &str, keep: impl Fn(char) -> bool) -> usize {
    text.find(|c| !keep(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let mantissa = prefix_length(text, |c| c.is_ascii_digit() || c == '.');
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let digits = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    match prefix_length(digits, |c| c.is_ascii_digit()) {
        0 => mantissa,
        length => text.len() - digits.len() + length,
    }
}

fn symbol(rest: &str) -> Option<(Kind, usize)> {
    const SYMBOLS: &[(Kind, &[&str])] = &[
        (Kind::Caret, &["**", "^"]),
        (Kind::AtMost, &["<=", "=<", "<", "≤", "≦", "⩽"]),
        (Kind::AtLeast, &[">=", "=>", ">", "≥", "≧", "⩾"]),
        (Kind::Equal, &["==", "="]),
        (Kind::Plus, &["+"]),
        (Kind::Minus, &["-", "−", "–", "—", "‐", "‑"]),
        (Kind::Times, &["*", "×", "·", "⋅", "∙", "∗"]),
        (Kind::Divide, &["/", "÷", "∕"]),
        (Kind::Open, &["(", "["]),
        (Kind::Close, &[")", "]"]),
        (Kind::Comma, &[","]),
    ];
    SYMBOLS.iter().find_map(|(kind, spellings)| {
        spellings.iter().find(|spelling| rest.starts_with(**spelling)).map(|spelling| (*kind, spelling.len()))
    })
}

fn first_token(rest: &str, first: char) -> Result<(Kind, usize), (String, usize)> {
    let is_raised = |c| SUPERSCRIPTS.contains(c) || c == '⁻';
    if first.is_ascii_digit() || first == '.' {
        let text = &rest[..number_length(rest)];
        match text.replace('−', "-").parse::<f64>() {
            Ok(value) if value.is_finite() => Ok((Kind::Number(value), text.len())),
            Ok(_) => Err(("This number is too large; the largest is about 1e308.".into(), text.len())),
            Err(_) => Err(("This is not a number. Write one decimal point and no separators.".into(), text.len())),
        }
    } else if starts_name(first) {
        Ok((Kind::Name, prefix_length(rest, continues_name)))
    } else if is_raised(first) {
        let text = &rest[..prefix_length(rest, is_raised)];
        let plain: String = text.chars().map(|c| digit_in(SUPERSCRIPTS, c).unwrap_or('-')).collect();
        let value = plain.parse().map_err(|_| ("This exponent is not a number.".to_owned(), text.len()))?;
        Ok((Kind::Raised(value), text.len()))
    } else {
        let advice = match first {
            '|' => " Write abs(x) for |x|.",
            '√' => " Write sqrt(x).",
            '≠' | '!' => " A constraint can use <=, >= or =.",
            '%' => " Write 0.05 for 5%.",
            ';' | '&' => " Give each constraint by itself.",
            _ => "",
        };
        let shown = first.escape_debug();
        symbol(rest).ok_or_else(|| (format!("`{shown}` has no meaning in a formula.{advice}"), first.len_utf8()))
    }
}

/// The tokens of `text`, ending with `Kind::End`.
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, FormulaError> {
    if text.len() > LONGEST_FORMULA {
        return Err(FormulaError::new(format!("This formula is longer than {LONGEST_FORMULA} bytes."), 0..0));
    }
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        if first.is_whitespace() || matches!(first, '\u{200b}' | '\u{2060}' | '\u{feff}') {
            at += first.len_utf8();
            continue;
        }
        let (kind, length) =
            first_token(&text[at..], first).map_err(|(message, length)| FormulaError::new(message, at..at + length))?;
        tokens.push(Token { kind, span: at..at + length });
        at += length;
    }
    tokens.push(Token { kind: Kind::End, span: at..at });
    Ok(tokens)
}

/// `text` with each name replaced as `rename` says of its canonical spelling.
pub(crate) fn renamed(text: &str, rename: impl Fn(&str) -> Option<String>) -> String {
    let mut result = text.to_owned();
    for token in tokens(text).unwrap_or_default().into_iter().rev().filter(|token| token.kind == Kind::Name) {
        if let Some(name) = rename(&canonical_name(&text[token.span.clone()])) {
            result.replace_range(token.span, &name);
        }
    }
    result
}
