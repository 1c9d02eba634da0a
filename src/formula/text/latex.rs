//! The LaTeX commands that a formula may hold.

use super::names::callees;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    /// Stands for this sign.
    Sign(&'static str),
    Letter(char),
    Function,
    Fraction,
    /// Changes only how a formula looks.
    Spacing,
    /// Sets the word after it in another type.
    Typeface,
}

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ vartheta θ iota ι \
    kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ varrho ρ sigma σ tau τ upsilon υ phi φ varphi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω ell ℓ";

/// The command `\word`.
pub(crate) fn command(word: &str) -> Option<Command> {
    Some(match word {
        "cdot" | "times" | "ast" => Command::Sign("*"),
        "div" => Command::Sign("/"),
        "le" | "leq" | "leqslant" | "leqq" => Command::Sign("<="),
        "ge" | "geq" | "geqslant" | "geqq" => Command::Sign(">="),
        "lt" => Command::Sign("<"),
        "gt" => Command::Sign(">"),
        "ne" | "neq" => Command::Sign("!="),
        "in" => Command::Sign("∈"),
        "dots" | "ldots" => Command::Sign(".."),
        "sum" => Command::Sign("∑"),
        "prod" => Command::Sign("∏"),
        "lfloor" => Command::Sign("⌊"),
        "rfloor" => Command::Sign("⌋"),
        "lceil" => Command::Sign("⌈"),
        "rceil" => Command::Sign("⌉"),
        "vert" => Command::Sign("|"),
        "frac" | "dfrac" | "tfrac" => Command::Fraction,
        "left" | "right" | "lvert" | "rvert" | "big" | "Big" | "bigg" | "Bigg" | "bigl"
        | "bigr" | "Bigl" | "Bigr" | "biggl" | "biggr" | "Biggl" | "Biggr" | "quad" | "qquad"
        | "displaystyle" | "textstyle" | "limits" => Command::Spacing,
        "mathrm" | "mathit" | "mathbf" | "text" | "operatorname" => Command::Typeface,
        _ if word != "if" && callees().any(|(name, _)| name == word) => Command::Function,
        _ => Command::Letter(
            GREEK
                .split(' ')
                .skip_while(|name| *name != word)
                .nth(1)?
                .chars()
                .next()?,
        ),
    })
}

/// The standard normal's function that the letter `word` stands for in `formula`. φ is also a common name for a
/// constant, so it is the density only beside Φ.
pub(crate) fn normal_function(word: &str, formula: &str) -> Option<&'static str> {
    match word {
        "Φ" => Some("normcdf"),
        "φ" | "ϕ" if formula.contains('Φ') || formula.contains(r"\Phi") => Some("normpdf"),
        _ => None,
    }
}

/// The letters that `text` begins with.
pub(crate) fn leading_word(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_ascii_alphabetic())
        .unwrap_or(text.len())]
}

/// Whether `text`, after a backslash, would be a command that formulas know.
pub(crate) fn starts_with_command(text: &str) -> bool {
    command(leading_word(text)).is_some()
}
