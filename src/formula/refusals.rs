//! Forms that people write and formulas do not take: each is named, with the nearest thing that works.

const INTEGRAL: &str = "A formula cannot hold an integral. Write its closed form (normcdf, normpdf and erf \
    give those of a normal distribution), or a sum over a grid, as in sum(k in 1..n, …).";
const DERIVATIVE: &str = "A formula cannot hold a derivative. Write it out; the followers' first-order \
    conditions need not be written at all.";
pub(crate) const WHOLE_NUMBERS: &str = "For a whole number, give the variable a plain range and list it in its player's \
    `integers`, as in integers: [\"k\"]. In the editor, choose \"whole number\" beside it.";
pub(super) const CHOICE: &str = "Write a choice as if(q > 0, F, 0).";
pub(super) const LOGIC: &str = "`if` takes one comparison, or a chain such as 0 < q < 5. For `and` and `or`, put one \
    `if` inside another. Give each constraint by itself.";
const NESTED_OPTIMUM: &str = "A formula cannot hold an optimum of its own, and a game has two levels, not three. Make \
    the inner problem a follower's, or write its solution as a definition.";
const DUAL_PRICE: &str = "A formula cannot name a dual price or a multiplier. Make the price a leader's variable, \
    with the market's clearing as the leader's constraint.";
const EXPECTATION: &str = "A formula cannot hold an expectation or a random number. Add up scenarios, as in \
    sum(s in 1..n, p_s*…), or use normcdf and normpdf.";

/// Words with no meaning in a formula, unless the game declares them.
const WORDS: &[(&[&str], &str)] = &[
    (&["and", "or", "not"], LOGIC),
    (&["then", "else", "otherwise"], CHOICE),
    (&["in", "integer", "int", "binary", "bool"], WHOLE_NUMBERS),
    (&["argmax", "argmin"], NESTED_OPTIMUM),
];

/// The same, where brackets follow.
const CALLS: &[(&[&str], &str)] = &[
    (&["int", "integral", "integrate", "quad"], INTEGRAL),
    (
        &["diff", "derivative", "deriv", "grad", "gradient"],
        DERIVATIVE,
    ),
    (
        &["maximize", "minimize", "maximise", "minimise", "solve"],
        NESTED_OPTIMUM,
    ),
    (
        &[
            "dual",
            "multiplier",
            "shadow",
            "shadow_price",
            "shadowprice",
            "marginal",
        ],
        DUAL_PRICE,
    ),
    (
        &[
            "expect",
            "expectation",
            "expected",
            "rand",
            "random",
            "prob",
            "pr",
        ],
        EXPECTATION,
    ),
    (
        &[
            "ifelse",
            "iff",
            "iif",
            "where",
            "piecewise",
            "indicator",
            "heaviside",
            "step",
        ],
        CHOICE,
    ),
    (
        &["rem", "fmod"],
        "Write the remainder of indices as mod(i, n), and that of variables as a - b*floor(a/b).",
    ),
    (
        &["trunc"],
        "There is no `trunc`. Write sign(x)*floor(abs(x)).",
    ),
    (&["ceiling"], "Write it as ceil(x)."),
    (&["sgn"], "Write it as sign(x)."),
    (&["erfc"], "There is no `erfc`. Write 1 - erf(x)."),
    (
        &["sinh", "cosh"],
        "There is no `sinh` or `cosh`. Write (exp(x) - exp(-x))/2 or (exp(x) + exp(-x))/2.",
    ),
    (
        &["asin", "arcsin", "acos", "arccos"],
        "There is no `asin` or `acos`. asin(x) is atan(x/sqrt(1 - x^2)).",
    ),
    (
        &["pnorm", "normsdist", "cdf"],
        "Write the standard normal's distribution function as normcdf(z).",
    ),
    (
        &["dnorm", "pdf"],
        "Write the standard normal's density as normpdf(z).",
    ),
    (
        &["norminv", "qnorm", "normsinv", "erfinv", "probit"],
        "There is no inverse of normcdf or erf. Make z a variable, with the constraint normcdf(z) = p.",
    ),
];

/// Why `word`, which the game does not declare, cannot stand in a formula, if it is one that people try.
pub(super) fn of_word(word: &str, has_brackets: bool) -> Option<&'static str> {
    let calls = CALLS.iter().filter(|_| has_brackets);
    let mut refusals = calls.chain(WORDS);
    refusals
        .find(|(words, _)| words.contains(&word))
        .map(|(_, refusal)| *refusal)
}

/// The same for the LaTeX command `\word`.
pub(super) fn of_command(word: &str) -> Option<&'static str> {
    Some(match word {
        "int" | "iint" | "oint" => INTEGRAL,
        "partial" | "nabla" => DERIVATIVE,
        "arg" | "argmax" | "argmin" => NESTED_OPTIMUM,
        "land" | "lor" | "wedge" | "vee" => LOGIC,
        "mathbb" | "Pr" => {
            "A formula cannot hold an expectation, an indicator or a set. Write sum(s in 1..n, p_s*…) over scenarios, \
             if(q > 0, 1, 0) for an indicator, and round(k) for a whole number."
        }
        _ => return None,
    })
}

/// The same for a sign.
pub(super) fn of_sign(sign: char) -> Option<&'static str> {
    Some(match sign {
        '%' => "Write 0.05 for 5%.",
        ';' => "Give each constraint by itself.",
        ':' => "Write a range as 1..n.",
        '?' => CHOICE,
        '∫' => INTEGRAL,
        '∂' | '∇' | '\'' | '′' => DERIVATIVE,
        '∧' | '∨' => LOGIC,
        _ => return None,
    })
}
