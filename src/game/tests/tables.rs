//! Format 4: lookups, ranges in `min` and `max`, `mod`, `players` and shared constraints.

use crate::game::Game;

const SAMPLE: &str = include_str!("../../../tests/formats/game-4.ron");

fn error(text: &str) -> String {
    Game::parse(text).unwrap_err().to_string()
}

#[test]
fn the_sample_means_what_it_says_and_is_written_back_whole() {
    let game = Game::parse(SAMPLE).unwrap();
    let point = [1.0, 3.0, 2.0, 2.0, 2.0, 1.0];
    assert_eq!(game.payoffs(&point), [1.0 + 15.0, 1.0 + 12.0, 3.0 + 7.0]);
    assert_eq!(game.definition_values(&point), [Some(1.0)]);
    assert!(game.followers().iter().all(|it| it.conditions.len() == 1));
    let text = game.spec().to_text();
    assert!(text.contains("format: 4") && text.contains("players: ["));
    assert_eq!(Game::parse(&text).unwrap().spec(), game.spec());
}

#[test]
fn a_shared_constraint_binds_only_those_whom_it_names() {
    let game = Game::parse(&SAMPLE.replace("sum(j in 1..n, p_j)", "p_1 + p_3")).unwrap();
    let counts: Vec<usize> = game
        .followers()
        .iter()
        .map(|it| it.conditions.len())
        .collect();
    assert_eq!(counts, [1, 0, 1]);
}

#[test]
fn each_new_form_needs_format_4_and_an_old_name_keeps_its_meaning() {
    let file = |format: u32, cost: &str| {
        format!(
            r#"(format: {format}, name: "", constants: {{"v": [5, 7], "w_k": 11, "w_1": 0}},
            leader: (variables: {{"k": (1, 2)}}, integers: ["k"], objective: Minimize("{cost}")))"#
        )
    };
    for (cost, value) in [
        ("v_k", 7.0),
        ("v_{3 - k}", 5.0),
        ("v[k]", 7.0),
        ("k*max(j in 1..2, v_j)", 14.0),
        ("k + mod(-1, 3)", 4.0),
    ] {
        assert!(error(&file(3, cost)).contains("needs format 4"), "{cost}");
        assert_eq!(
            Game::parse(&file(4, cost)).unwrap().payoffs(&[2.0]),
            [value],
            "{cost}"
        );
    }
    let old = Game::parse(&file(3, "w_k*k")).unwrap();
    assert!(old.payoffs(&[2.0]) == [22.0] && old.spec().to_text().contains("format: 3"));
}

#[test]
fn what_cannot_be_looked_up_or_played_is_refused_by_name() {
    let objective = r#"Maximize("appeal_{s_i, s_{mod(i, n) + 1}} + p_i*(8 - p_i)")"#;
    for (old, new, words) in [
        ("(1, 2)", "(1, 3)", "must lie within the table"),
        ("appeal_{s_i,", "appeal_{p_i,", "list it in `integers`"),
        ("min(j in 1..n", "min(j in 1..0", "range is empty"),
        ("mod(i, n)", "mod(i, 0)", "dividing by 0"),
        (
            "sum(j in 1..n, p_j) <=",
            "n <=",
            "18:19: This names no variable",
        ),
        ("format: 4", "format: 3", "`players` needs format 4"),
        ("(0, 10)", "[1, 2, 5]", "not a menu"),
        ("(0, 10)", "{1, 2}", "not a menu"),
        (objective, r#"Maximize("p_i^2, 3*s_i")"#, "one objective"),
        (objective, r#"Maximize("p_i", "s_i")"#, "one objective"),
        (
            objective,
            r#"[Maximize("p_i"), Minimize("s_i")]"#,
            "one objective",
        ),
        (
            objective,
            r#"Maximize("p_i"), objective: Minimize("s_i")"#,
            "one objective",
        ),
    ] {
        let message = error(&SAMPLE.replace(old, new));
        assert!(message.contains(words), "{new}: {message}");
    }
}
