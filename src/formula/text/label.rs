//! Maths in a label or a caption: `$\beta_1$` is β₁, and `\alpha` is α.

use super::latex::{Command, command, leading_word};
use super::pretty::{Level, Run, pretty};

/// The signs that Unicode has lowered and raised, each before its small form.
const LOWERED: &str = "0₀1₁2₂3₃4₄5₅6₆7₇8₈9₉+₊−₋aₐeₑhₕiᵢjⱼkₖlₗmₘnₙoₒpₚrᵣsₛtₜuᵤvᵥxₓ,,";
const RAISED: &str = "0⁰1¹2²3³4⁴5⁵6⁶7⁷8⁸9⁹+⁺−⁻nⁿiⁱ**";

/// `text` in small forms, or after `mark` if one of its signs has none.
fn small(text: &str, forms: &str, mark: char) -> String {
    let pairs = || {
        forms
            .chars()
            .step_by(2)
            .zip(forms.chars().skip(1).step_by(2))
    };
    let form = |sign: char| {
        pairs()
            .find(|(plain, small)| sign == *plain || sign == *small)
            .map(|(_, small)| small)
    };
    let signs = text.chars().filter(|sign| !sign.is_whitespace());
    signs
        .map(form)
        .collect::<Option<String>>()
        .unwrap_or_else(|| format!("{mark}{text}"))
}

fn maths(formula: &str) -> String {
    let runs = pretty(formula, |_| true).into_iter();
    let set = runs.map(|run| match run.level {
        Level::Lowered => small(&run.text, LOWERED, '_'),
        Level::Raised => small(&run.text, RAISED, '^'),
        Level::Base | Level::Large => greek(&run.text),
    });
    set.collect()
}

fn greek(text: &str) -> String {
    let mut pieces = text.split('\\');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let word = leading_word(piece);
        match command(word) {
            Some(Command::Letter(letter)) => result += &format!("{letter}{}", &piece[word.len()..]),
            _ => result += &format!("\\{piece}"),
        }
    }
    result
}

/// As in Pandoc, dollar signs are maths only with no space inside them and no digit after, so "$5 or $6" is money.
pub(crate) fn typeset_label(text: &str) -> String {
    let mut result = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('$') {
        result += &greek(before);
        let is_maths = |(inside, next): &(&str, &str)| {
            !inside.is_empty()
                && inside.trim() == *inside
                && !next.starts_with(|sign: char| sign.is_ascii_digit())
        };
        let (set, next) = after
            .split_once('$')
            .filter(is_maths)
            .map_or(("$".into(), after), |(inside, next)| (maths(inside), next));
        result += &set;
        rest = next;
    }
    result + &greek(rest)
}

/// `text` in runs, with each name's subscript lowered as a formula's would be. No two that follow share a level.
pub(crate) fn subscripted(text: &str) -> Vec<Run> {
    let is_in_name = |sign: &char| sign.is_alphanumeric() || *sign == '_';
    let signs: Vec<char> = text.chars().collect();
    let mut runs: Vec<Run> = Vec::new();
    for word in signs.chunk_by(|a, b| is_in_name(a) == is_in_name(b)) {
        let text = String::from_iter(word);
        let is_name = word[0].is_alphabetic() && text.contains('_') && !text.ends_with('_');
        let own = match is_name {
            true => pretty(&text, |_| true),
            false => vec![Run {
                text,
                level: Level::Base,
            }],
        };
        for run in own {
            match runs.last_mut() {
                Some(last) if last.level == run.level => last.text += &run.text,
                _ => runs.push(run),
            }
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    #[test]
    fn maths_is_set_and_money_is_left_alone() {
        for (typed, set) in [
            (r"discount $\beta$", "discount β"),
            (r"$q_1$ and $x_i^2$, by \alpha", "q₁ and xᵢ², by α"),
            (r"$\theta_{max}$", "θₘₐₓ"),
            (r"price in $, from $5 to $6", "price in $, from $5 to $6"),
            (r"C:\games", r"C:\games"),
        ] {
            assert_eq!(super::typeset_label(typed), set);
        }
    }
}
