//! Formulas as they would be printed: x₁, y², ≤.

use super::lex::{Kind, SUBSCRIPTS, SUPERSCRIPTS, tokens};

fn restyle(digits: &str, style: &str) -> String {
    digits.chars().filter_map(|digit| style.chars().nth(digit.to_digit(10)? as usize)).collect()
}

/// A name with its trailing digits lowered.
pub(crate) fn pretty_name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    format!("{stem}{}", restyle(&name[stem.len()..], SUBSCRIPTS))
}

/// `text` as readable maths, or as it is when it is no formula.
pub(crate) fn pretty(text: &str) -> String {
    let Ok(tokens) = tokens(text) else { return text.to_owned() };
    let mut printed = String::new();
    let mut previous = Kind::Open;
    for (index, token) in tokens.iter().enumerate() {
        let spelled = &text[token.span.clone()];
        let is_small_exponent = |at: usize| {
            text[tokens[at].span.clone()].bytes().all(|b| b.is_ascii_digit())
                && tokens.get(at + 1).is_some_and(|next| next.kind != Kind::Caret)
        };
        let follows_operand = matches!(previous, Kind::Number(_) | Kind::Name | Kind::Close | Kind::Raised(_));
        match token.kind {
            Kind::Caret if is_small_exponent(index + 1) => {}
            Kind::Number(_) if previous == Kind::Caret && is_small_exponent(index) => {
                printed += &restyle(spelled, SUPERSCRIPTS);
            }
            Kind::Name if spelled == "pi" => printed += "π",
            Kind::Name if previous == Kind::Name => printed += &format!("·{}", pretty_name(spelled)),
            Kind::Name => printed += &pretty_name(spelled),
            Kind::Plus => printed += if follows_operand { " + " } else { "+" },
            Kind::Minus => printed += if follows_operand { " − " } else { "−" },
            Kind::Times => printed += "·",
            Kind::Caret => printed += "^",
            Kind::Comma => printed += ", ",
            Kind::AtMost => printed += " ≤ ",
            Kind::AtLeast => printed += " ≥ ",
            Kind::Equal => printed += " = ",
            _ => printed += spelled,
        }
        previous = token.kind;
    }
    printed
}
