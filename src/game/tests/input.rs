use super::helpers::{cost, function, refusal};
use crate::game::{Game, Value};

fn warnings(text: &str) -> Vec<String> {
    Game::parse_amended(text, |_| {})
        .unwrap()
        .1
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn no_new_word_takes_a_name_from_a_stored_game() {
    for name in [
        "pow", "log10", "log2", "tanh", "atan", "arctan", "sum", "prod", "for", "in", "if", "e",
        "x_i", "Σ",
    ] {
        assert_eq!(
            cost(&function(
                "",
                &[name, "y"],
                &format!("y {name} + {name}(y) + {name}^2")
            )),
            16.0,
            "{name}"
        );
    }
    assert_eq!(
        cost(&function("", &["sum", "for", "in"], "sum(for in)")),
        24.0
    );
    assert_eq!(cost(&function("", &["sum"], "sum(j in 1..2, sum)")), 4.0);
}

#[test]
fn a_comma_that_looks_like_part_of_a_number_is_pointed_out_and_keeps_its_meaning() {
    for (formula, value, warning) in [
        ("min(y, 1,500)", 1.0, Some("thousands separator")),
        ("max(2,500, y)", 500.0, Some("Write 2500")),
        ("min(y, 0,5)", 0.0, Some("Write 0.5")),
        ("min(y,1,500)", 1.0, None),
        ("min(y, 1, 500)", 1.0, None),
        ("min(1,500) + max(0,100 - y)", 99.0, None),
        ("min(y2,500, y)", 2.0, None),
    ] {
        let text = function("", &["y", "y2"], formula);
        assert_eq!(
            (cost(&text), warnings(&text).len()),
            (value, warning.iter().len()),
            "{formula}"
        );
        assert!(
            warning.is_none_or(|warning| warnings(&text)[0].contains(warning)),
            "{formula}"
        );
    }
    assert!(warnings(&function(r#""c": [900, 1,200]"#, &["y"], "y"))[0].contains("Write 1200"));
    assert!(warnings(&function(r#""w": [[1,200], [3,400]]"#, &["y"], "y")).is_empty());
}

#[test]
fn square_brackets_pick_a_member_or_else_multiply() {
    for (variables, formula, value, warns) in [
        (&["x_1", "x_2"][..], "x[2]", 3.0, false),
        (&["x1", "x2"], "x[2] + x_{1}", 5.0, false),
        (&["x", "x_i for i in 1..2"], "x[2] + x[10 - x]", 20.0, false),
        (&["y", "x"], "x[2]", 6.0, true),
        (&["x", "y", "x_2"], "x[3]", 6.0, true),
        (&["x_1", "y"], "x_1[10 - y] + y[x_1]", 20.0, false),
    ] {
        let text = function("", variables, formula);
        assert_eq!(
            (cost(&text), !warnings(&text).is_empty()),
            (value, warns),
            "{formula}"
        );
    }
}

#[test]
fn latex_may_be_pasted_into_a_file_with_single_backslashes() {
    let pasted =
        |variables: &[&str], formula: &str| function("", variables, "@").replace('@', formula);
    assert_eq!(
        cost(&pasted(
            &["x", "θ"],
            r"\frac{x}{2} \times \left(\theta + 1\right)"
        )),
        4.0
    );
    assert_eq!(cost(&pasted(&["x", "tau"], r"x \times \tau")), 6.0);
    assert_eq!(cost(&pasted(&["x", "u"], r"x +\nu")), 5.0);
    assert_eq!(cost(&pasted(&["x", "ν"], r"x +\nu")), 5.0);
    let faulty = pasted(&["x"], r"\frac{x}{2} \times u");
    assert!(refusal(&faulty).starts_with(&format!(
        "1:{}: Unknown name `u`",
        faulty.rfind('u').unwrap() + 1
    )));
}

#[test]
fn an_answer_on_a_strict_boundary_is_noted() {
    let text = function("", &["x", "y"], "x")
        .replace("))", r#"), subject_to: ["x < 1", "y > 0", "x + y <= 1"])"#);
    let game = Game::parse(&text).unwrap();
    assert!(game.boundary_notes(&[0.999, 0.001]).is_empty());
    let [note] = &game.boundary_notes(&[1.0 - 1e-9, 0.5])[..] else {
        panic!()
    };
    assert!(note.contains("`x < 1`, where < is read as <="), "{note}");
    assert_eq!(game.boundary_notes(&[1.0, 1e-12]).len(), 2);
}

#[test]
fn a_list_is_read_as_it_is_typed() {
    for (typed, read) in [
        ("[1,2]", "[1, 2]"),
        ("1, −2.5", "[1, -2.5]"),
        ("[[1, 2], [3],]", "[[1, 2], [3]]"),
        ("[]", "[]"),
    ] {
        assert!(
            matches!(Value::read(typed), Value::List(_)) && Value::read(typed).to_string() == read,
            "{typed}"
        );
    }
    for typed in ["1,5", "[1, 2", "[1 2]", "[1,,2]", ""] {
        assert_eq!(Value::read(typed), Value::Unread(typed.into()));
    }
}
