//! Splits a formula into tokens, reading pasted typography and LaTeX as what they stand for.

use super::latex::{Command, command, leading_word};
use super::names::{SUPERSCRIPTS, continues_name, digit_in, is_name, starts_name};
use crate::formula::error::FormulaError;
use crate::formula::graph::Binary;
use crate::formula::refusals;
use crate::formula::syntax::Comparison;
use std::ops::Range;

/// The longest formula, in bytes.
const LONGEST_FORMULA: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bracket {
    Round,
    Square,
    Curly,
    /// `\left|` and `\right|`.
    Bars,
    Floor,
    Ceiling,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name,
    /// A raised exponent such as ² or ⁻¹.
    Raised(f64),
    Plus,
    Minus,
    Times,
    Divide,
    Caret,
    Open(Bracket),
    Close(Bracket),
    /// A `|`, which may open or close.
    Bar,
    Comma,
    Compare(Comparison),
    Dots,
    In,
    Fraction,
    Root,
    /// ∑ or ∏.
    Big(Binary),
    /// `\begin{cases}`, its `&` and `\\`, and `\end{cases}`.
    Cases,
    Column,
    Row,
    EndCases,
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

/// A token's kind (none for what is only spacing) and its length; or a message and the length at fault.
type Lexed = Result<(Option<Kind>, usize), (String, usize)>;

fn prefix_length(text: &str, keep: impl Fn(char) -> bool) -> usize {
    text.find(|c| !keep(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let is_part = |(at, byte): (usize, u8)| {
        byte.is_ascii_digit() || (byte == b'.' && !text[at..].starts_with(".."))
    };
    let mantissa = text
        .bytes()
        .enumerate()
        .take_while(|&place| is_part(place))
        .count();
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else {
        return mantissa;
    };
    let digits = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    match prefix_length(digits, |c| c.is_ascii_digit()) {
        0 => mantissa,
        length => text.len() - digits.len() + length,
    }
}

fn symbol(rest: &str) -> Option<(Kind, usize)> {
    const SYMBOLS: &[(Kind, &[&str])] = &[
        (Kind::Plus, &["+"]),
        (Kind::Minus, &["-", "−", "–", "—", "‐", "‑"]),
        (Kind::Caret, &["**", "^"]),
        (Kind::Times, &["*", "×", "·", "⋅", "∙", "∗"]),
        (Kind::Divide, &["/", "÷", "∕"]),
        (Kind::Open(Bracket::Round), &["("]),
        (Kind::Close(Bracket::Round), &[")"]),
        (Kind::Open(Bracket::Square), &["["]),
        (Kind::Close(Bracket::Square), &["]"]),
        (Kind::Open(Bracket::Curly), &["{"]),
        (Kind::Close(Bracket::Curly), &["}"]),
        (Kind::Open(Bracket::Floor), &["⌊"]),
        (Kind::Close(Bracket::Floor), &["⌋"]),
        (Kind::Open(Bracket::Ceiling), &["⌈"]),
        (Kind::Close(Bracket::Ceiling), &["⌉"]),
        (Kind::Column, &["&"]),
        (Kind::Comma, &[","]),
        (
            Kind::Compare(Comparison::AtMost),
            &["<=", "=<", "≤", "≦", "⩽"],
        ),
        (
            Kind::Compare(Comparison::AtLeast),
            &[">=", "=>", "≥", "≧", "⩾"],
        ),
        (Kind::Compare(Comparison::Less), &["<"]),
        (Kind::Compare(Comparison::Greater), &[">"]),
        (Kind::Compare(Comparison::Equal), &["==", "="]),
        (Kind::Compare(Comparison::Unequal), &["!=", "≠"]),
        (Kind::Bar, &["|", "∣"]),
        (Kind::Dots, &["...", "..", "…"]),
        (Kind::In, &["∈"]),
        (Kind::Root, &["√"]),
        (Kind::Big(Binary::Add), &["∑"]),
        (Kind::Big(Binary::Mul), &["∏"]),
    ];
    SYMBOLS.iter().find_map(|(kind, spellings)| {
        spellings
            .iter()
            .find(|spelling| rest.starts_with(**spelling))
            .map(|spelling| (*kind, spelling.len()))
    })
}

/// The word in the braces that `text` begins with.
fn braced_word(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('{')?;
    let word = &inside[..prefix_length(inside, |c| continues_name(c) || " .,".contains(c))];
    let is_last_case = word.trim().trim_end_matches(['.', ',']) == "otherwise";
    (inside[word.len()..].starts_with('}') && (is_name(word.trim()) || is_last_case))
        .then_some(word)
}

/// `after` follows a backslash.
fn latex_token(after: &str) -> Lexed {
    let word = leading_word(after);
    let length = 1 + word.len();
    let rest = &after[word.len()..];
    let subscript = |rest: &str| {
        if rest.starts_with('_') {
            prefix_length(rest, continues_name)
        } else {
            0
        }
    };
    let opening = Some(Kind::Open(Bracket::Bars));
    let closing = Some(Kind::Close(Bracket::Bars));
    let environment = ["{cases}", "{dcases}"]
        .into_iter()
        .find(|name| rest.starts_with(name));
    Ok(match (word, command(word)) {
        ("begin" | "end", _) if let Some(name) = environment => {
            let kind = if word == "begin" {
                Kind::Cases
            } else {
                Kind::EndCases
            };
            (Some(kind), length + name.len())
        }
        ("", _) if rest.starts_with('\\') => (Some(Kind::Row), 2),
        ("", _) if rest.starts_with([',', ';', ':', '!', ' ', '(', ')', '[', ']']) => (None, 2),
        ("", _) if rest.starts_with(['{', '}']) => (symbol(rest).map(|(kind, _)| kind), 2),
        ("left", _) if rest.starts_with('|') => (opening, length + 1),
        ("right", _) if rest.starts_with('|') => (closing, length + 1),
        ("lvert", _) => (opening, length),
        ("rvert", _) => (closing, length),
        (_, Some(Command::Spacing)) => (None, length),
        (_, Some(Command::Sign(sign))) => (symbol(sign).map(|(kind, _)| kind), length),
        (_, Some(Command::Fraction)) => (Some(Kind::Fraction), length),
        (_, Some(Command::Function)) => (Some(Kind::Name), length),
        (_, Some(Command::Letter(_))) => (Some(Kind::Name), length + subscript(rest)),
        (_, Some(Command::Typeface)) => {
            let name = braced_word(rest)
                .ok_or_else(|| (format!("`\\{word}` takes one name in braces."), length))?;
            (
                Some(Kind::Name),
                length + name.len() + 2 + subscript(&rest[name.len() + 2..]),
            )
        }
        ("", None) => {
            return Err((
                "A backslash must begin a LaTeX command, such as \\frac.".into(),
                1,
            ));
        }
        (_, None) => {
            let advice =
                refusals::of_command(word).map_or_else(String::new, |advice| format!(" {advice}"));
            return Err((
                format!("The LaTeX command `\\{word:.40}` has no meaning in a formula.{advice}"),
                length,
            ));
        }
    })
}

/// Whether a full stop before `text` ends the sentence in which the cases stand.
fn ends_cases(text: &str) -> bool {
    text.trim_start().starts_with(r"\end")
}

fn first_token(rest: &str, first: char) -> Lexed {
    let is_raised = |c| SUPERSCRIPTS.contains(c) || c == '⁻';
    if first.is_whitespace() || matches!(first, '\u{200b}' | '\u{2060}' | '\u{feff}' | '$') {
        Ok((None, first.len_utf8()))
    } else if first == '.' && ends_cases(&rest[1..]) {
        Ok((None, 1))
    } else if first.is_ascii_digit() || (first == '.' && !rest.starts_with("..")) {
        let text = &rest[..number_length(rest)];
        match text.replace('−', "-").parse::<f64>() {
            Ok(value) if value.is_finite() => Ok((Some(Kind::Number(value)), text.len())),
            Ok(_) => Err((
                "This number is too large; the largest is about 1e308.".into(),
                text.len(),
            )),
            Err(_) => Err((
                "This is not a number. Write one decimal point and no separators.".into(),
                text.len(),
            )),
        }
    } else if starts_name(first) {
        Ok((Some(Kind::Name), prefix_length(rest, continues_name)))
    } else if first == '\\' {
        latex_token(&rest[1..])
    } else if let Some((kind, length)) = symbol(rest) {
        Ok((Some(kind), length))
    } else if is_raised(first) {
        let text = &rest[..prefix_length(rest, is_raised)];
        let plain: String = text
            .chars()
            .map(|c| digit_in(SUPERSCRIPTS, c).unwrap_or('-'))
            .collect();
        let value = plain
            .parse()
            .map_err(|_| ("This exponent is not a number.".to_owned(), text.len()))?;
        Ok((Some(Kind::Raised(value)), text.len()))
    } else {
        let advice =
            refusals::of_sign(first).map_or_else(String::new, |advice| format!(" {advice}"));
        Err((
            format!(
                "`{}` has no meaning in a formula.{advice}",
                first.escape_debug()
            ),
            first.len_utf8(),
        ))
    }
}

/// The tokens of `text`, ending with `Kind::End`.
pub(crate) fn tokens(text: &str) -> Result<Vec<Token>, FormulaError> {
    if text.len() > LONGEST_FORMULA {
        return Err(FormulaError::new(
            format!("This formula is longer than {LONGEST_FORMULA} bytes."),
            0..0,
        ));
    }
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let (kind, length) = first_token(&text[at..], first)
            .map_err(|(message, length)| FormulaError::new(message, at..at + length))?;
        tokens.extend(kind.map(|kind| Token {
            kind,
            span: at..at + length,
        }));
        at += length;
    }
    tokens.push(Token {
        kind: Kind::End,
        span: at..at,
    });
    Ok(tokens)
}

/// The name that a `Kind::Name` token spells: `\alpha_i` is α_i, and `\mathrm{tax}` is tax.
pub(crate) fn spelling(token: &str) -> String {
    let Some(after) = token.strip_prefix('\\') else {
        return token.to_owned();
    };
    let (word, rest) = after.split_at(leading_word(after).len());
    match command(word) {
        Some(Command::Letter(letter)) => format!("{letter}{rest}"),
        Some(Command::Typeface) => rest.replace(['{', '}', ' ', '.', ','], ""),
        _ => word.to_owned(),
    }
}
