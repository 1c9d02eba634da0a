//! Commas that may have been meant as part of a number.

use crate::formula::error::FormulaError;
use crate::formula::text::names::{continues_name, is_digits};

/// The first of the `commas` between a list's items that stands inside what looks like one number, while another has
/// a space beside it: `min(y, 1,500)`. With even spacing there is no such sign.
pub(crate) fn stray_comma(text: &str, commas: &[usize]) -> Option<FormulaError> {
    let is_spaced = |&at: &usize| {
        text[..at].ends_with(char::is_whitespace) || text[at + 1..].starts_with(char::is_whitespace)
    };
    if !commas.iter().any(is_spaced) {
        return None;
    }
    commas.iter().find_map(|&at| comma_in_number(text, at))
}

/// The warning for the comma at `at`, if digits alone stand on either side of it.
fn comma_in_number(text: &str, at: usize) -> Option<FormulaError> {
    let start = text[..at]
        .trim_end_matches(|c| continues_name(c) || c == '.')
        .len();
    let end = text.len()
        - text[at + 1..]
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .len();
    let before = &text[start..at];
    let after = &text[at + 1..end];
    if !is_digits(before) || after.is_empty() {
        return None;
    }
    let is_thousands = after.len() == 3 && before.len() <= 3 && before != "0";
    let look = if is_thousands {
        "a thousands separator"
    } else {
        "a decimal comma"
    };
    let joint = if is_thousands { "" } else { "." };
    let message = format!(
        "The comma in `{before},{after}` looks like {look}, but is read as parting two numbers. \
         Write {before}{joint}{after} for one number, or put a space after the comma."
    );
    Some(FormulaError::new(message, start..end))
}
