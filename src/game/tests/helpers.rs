use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::Game;

pub(super) fn value_at(graph: &Graph, expr: Expr, point: &[f64]) -> f64 {
    let tape = Tape::new(graph, &[expr], []);
    let mut scratch = Scratch::default();
    tape.evaluate_at(&mut scratch, point);
    tape.value(&scratch, 0)
}

/// A plain function of `variables`, each from 0 to 9.
pub(super) fn function(constants: &str, variables: &[&str], objective: &str) -> String {
    let variables: Vec<String> = variables
        .iter()
        .map(|name| format!("{name:?}: (0, 9)"))
        .collect();
    let leader = format!(
        "(variables: {{{}}}, objective: Minimize({objective:?}))",
        variables.join(", ")
    );
    format!("(format: 2, name: \"f\", constants: {{{constants}}}, leader: {leader})")
}

/// A plain function of x and y, with the constant n = 3.
pub(super) fn with_definitions(definitions: &str, objective: &str) -> String {
    in_format_4(&function(r#""n": 3"#, &["x", "y"], objective), definitions)
}

pub(super) fn in_format_4(function: &str, definitions: &str) -> String {
    function.replace(
        "format: 2,",
        &format!("format: 4, definitions: {{{definitions}}},"),
    )
}

/// The leader's cost where its variables are 2, 3, 4, …
pub(super) fn cost(text: &str) -> f64 {
    let game = Game::parse(text).unwrap_or_else(|error| panic!("{error}"));
    let point: Vec<f64> = (0..game.variables().len())
        .map(|place| place as f64 + 2.0)
        .collect();
    value_at(game.graph(), game.leader().cost, &point)
}

pub(super) fn refusal(text: &str) -> String {
    Game::parse(text).map(|_| text).unwrap_err().to_string()
}
