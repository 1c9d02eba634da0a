//! Numbers as people read them.

/// `value` to `digits` significant digits, with a true minus sign and no trailing zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let text = if value == 0.0 {
        "0".to_owned()
    } else if value.is_nan() {
        "NaN".to_owned()
    } else if value.is_infinite() {
        if value > 0.0 { "∞" } else { "-∞" }.to_owned()
    } else if (1e-4..1e9).contains(&value.abs()) {
        let decimals = (digits as i32 - 1 - value.abs().log10().floor() as i32).max(0) as usize;
        trimmed(&format!("{value:.decimals$}")).to_owned()
    } else {
        let text = format!("{value:.*e}", digits.saturating_sub(1));
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        format!("{}e{exponent}", trimmed(mantissa))
    };
    text.replace('-', "−")
}

fn trimmed(text: &str) -> &str {
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        text
    }
}

/// Four significant digits, for labels.
pub(crate) fn short(value: f64) -> String {
    significant(value, 4)
}

/// Seven significant digits, for results.
pub(crate) fn full(value: f64) -> String {
    significant(value, 7)
}

/// The fewest significant digits, from `least`, to which `values` can be rounded so that the result `will_do`.
pub(crate) fn fewest_digits(
    values: &[f64],
    least: usize,
    will_do: impl Fn(&[f64]) -> bool,
) -> usize {
    /// These tell any two floats apart.
    const ALL_DIGITS: usize = 17;
    let is_enough = |&digits: &usize| {
        let typed = |&value: &f64| parse(&significant(value, digits)).unwrap_or(value);
        let typed: Vec<f64> = values.iter().map(typed).collect();
        typed == values || will_do(&typed)
    };
    (least..ALL_DIGITS).find(is_enough).unwrap_or(ALL_DIGITS)
}

/// The decimal with the fewest digits that is within `reach` of `value`.
pub(crate) fn shortest_decimal(value: f64, reach: f64) -> f64 {
    if value.abs() <= reach {
        return 0.0;
    }
    let digits = fewest_digits(&[value], 1, |short| (short[0] - value).abs() <= reach);
    parse(&significant(value, digits)).unwrap_or(value)
}

/// One number alone, or several in brackets.
pub(crate) fn tuple(values: &[f64], digits: usize) -> String {
    // Rounding specks beside ordinary numbers, or alone, read better as zero.
    let speck = 1e-14
        * values
            .iter()
            .fold(0.1, |most: f64, value| most.max(value.abs()))
            .min(1.0);
    let joined = values
        .iter()
        .map(|&value| significant(if value.abs() < speck { 0.0 } else { value }, digits))
        .collect::<Vec<_>>()
        .join(", ");
    if values.len() == 1 {
        joined
    } else {
        format!("({joined})")
    }
}

/// The digits of a decimal from its first to its last that is not 0.
fn significant_digits(decimal: &str) -> String {
    let mantissa = decimal.split(['e', 'E']).next().unwrap_or_default();
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    digits.trim_matches('0').to_owned()
}

/// Whether `decimal` is the very number `value` that it was read as, which is itself a short decimal.
pub(crate) fn is_exactly(decimal: &str, value: f64) -> bool {
    // Any decimal of up to 15 digits can be told from every other by its float.
    let digits = significant_digits(decimal);
    (digits.len() <= 15 && value.is_normal())
        || digits == significant_digits(&format!("{value:.40e}"))
}

/// Whether `text` is a number so small that it is read as 0, though it is not.
pub(crate) fn underflows(text: &str) -> bool {
    text.replace('−', "-").parse() == Ok(0.0) && !significant_digits(text).is_empty()
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("`{text}` is not a number.{advice}")]
pub(crate) struct NotANumber {
    text: String,
    advice: &'static str,
}

/// Reads a number as it is typed or pasted. NaN is none.
pub(crate) fn parse(text: &str) -> Result<f64, NotANumber> {
    let text = text.trim();
    let plain = text.replace(['−', '–'], "-").replace('∞', "inf");
    plain
        .parse()
        .ok()
        .filter(|value: &f64| !value.is_nan() && !underflows(&plain))
        .ok_or_else(|| {
            let advice = if text.contains(',') {
                " Write a point for a decimal, and no comma."
            } else if underflows(&plain) {
                " It is too small: the smallest is about 1e-308."
            } else {
                ""
            };
            NotANumber {
                text: text.to_owned(),
                advice,
            }
        })
}

/// From zero to twice `centre`.
pub(crate) fn span_around(centre: f64) -> std::ops::RangeInclusive<f64> {
    let far = (2.0 * centre).clamp(-1e300, 1e300);
    if centre == 0.0 {
        -1.0..=1.0
    } else {
        far.min(0.0)..=far.max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_trimmed() {
        let printed = [6600.0, 9.564_445_1, -0.000_25, 1.2e-5, 3e12, -0.0].map(full);
        assert_eq!(
            printed,
            ["6600", "9.564445", "−0.00025", "1.2e−5", "3e12", "0"]
        );
    }

    #[test]
    fn pasted_numbers_are_read_and_a_decimal_comma_is_named() {
        assert_eq!(
            [parse(" −2.5"), parse("-∞")],
            [Ok(-2.5), Ok(f64::NEG_INFINITY)]
        );
        assert!(parse("1,5").unwrap_err().to_string().contains("comma"));
        assert!(parse("NaN").is_err());
    }
}
