use super::helpers::{refusal, with_definitions};

#[test]
fn a_formula_that_is_not_taken_is_named_with_what_works() {
    for (formula, cause) in [
        ("y*(x > 0)", "Write if(x > 0, 1, 0)."),
        ("y*[x + 1 >= 2]", "Write if(x + 1 >= 2, 1, 0)."),
        ("y if x > 0 else 0", "if(q > 0, F, 0)"),
        ("x > 0 ? y : 0", "if(q > 0, F, 0)"),
        ("where(x > 0, y, 0)", "if(q > 0, F, 0)"),
        ("if(x, y, 0)", "takes a comparison and two formulas"),
        ("if(x > 0, y)", "takes a comparison and two formulas"),
        ("if(x > 0 and y > 0, 1, 0)", "one `if` inside another"),
        ("if(x > 0 && y > 0, 1, 0)", "one `if` inside another"),
        (r"\int_0^1 x", "cannot hold an integral"),
        ("integral(x, 0, 1)", "cannot hold an integral"),
        ("diff(x^2, x)", "cannot hold a derivative"),
        ("dual(x)", "dual price"),
        ("argmax(x)", "two levels"),
        (r"\mathbb{E}[x]", "expectation"),
        ("normcdf(x, 5, 2)", "(x - mean)/spread"),
        ("round(x, 2)", "round(100*x)/100"),
        ("norminv(x)", "normcdf(z) = p"),
        ("mod(x, 2)", "a - b*floor(a/b)"),
        ("sin(1,5)", "Write 1.5"),
        (r"\begin{cases} 1 & x > 0", "never closed"),
        (r"\begin{cases} 1 \\ 2 \end{cases}", "& and a comparison"),
    ] {
        let message = refusal(&with_definitions("", formula));
        assert!(message.contains(cause), "{formula}: {message}");
    }
}

#[test]
fn a_game_that_is_not_taken_is_named_with_what_works() {
    let player = r#"variables: {"x": (0, 20)}, objective: Maximize("x")"#;
    let bounded = |bounds: &str| format!("leader: ({})", player.replace("(0, 20)", bounds));
    let whole =
        |bounds: &str| bounded(bounds).replace("objective", r#"integers: ["x"], objective"#);
    for (fields, cause) in [
        (bounded("(0, 20, Integer)"), "`integers`"),
        (bounded(r#"(0, 1, "binary")"#), "`integers`"),
        (bounded("Binary"), "`integers`"),
        (bounded("(0, 2,5)"), "not a comma"),
        (whole("(0.2, 0.8)"), "hold no whole number"),
        (whole("(0, 1e16)"), "counted exactly"),
        (
            format!(r#"leader: ({player}, integers: ["X"])"#),
            "Did you mean `x`",
        ),
        (
            format!(r#"leader: ({player}, binary: ["x"])"#),
            "`integers`",
        ),
        (
            format!(r#"leader: ({player}, subject_to: ["x in {{0, 1}}"])"#),
            "`integers`",
        ),
        (format!("leader: ({player}), leaders: []"), "not both"),
        (
            format!("leader: ({player}), followers: [({player}, followers: [])]"),
            "would be a third",
        ),
    ] {
        let message = refusal(&format!(r#"(format: 3, name: "", {fields})"#));
        assert!(message.contains(cause), "{fields}: {message}");
    }
}
