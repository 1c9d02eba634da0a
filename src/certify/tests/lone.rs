//! Games with one follower, whose variables are y1, y2 and so on.

use crate::certify::{Answer, Certifier};
use crate::formula::{Scratch, Tape};
use crate::game::Game;

pub(super) const BUDGET: usize = 20_000;

pub(super) fn lone(
    bounds: &[(f64, f64)],
    cost: &str,
    constraints: &[impl std::fmt::Debug],
) -> Game {
    let variables: Vec<String> = bounds
        .iter()
        .zip(1..)
        .map(|(bounds, k)| format!(r#""y{k}": {bounds:?}"#))
        .collect();
    let text = format!(
        r#"(format: 3, name: "", leader: (objective: Minimize("y1")),
            followers: [(variables: {{{}}}, objective: Minimize("{cost}"), subject_to: {constraints:?})])"#,
        variables.join(", ")
    );
    Game::parse(&text).unwrap()
}

pub(super) const FREE: &[&str] = &[];

pub(super) fn judge(game: &Game, point: &[f64], tolerance: f64, budget: usize) -> Answer {
    Certifier::new(game)
        .judge(point, &[(0, tolerance)], budget, &mut ())
        .remove(0)
}

/// The cost and then each constraint at a point, in plain floats.
pub(super) fn evaluator(game: &Game) -> impl FnMut(&[f64]) -> Vec<f64> + use<> {
    let tape = Tape::new(game.graph(), &game.followers()[0].formulas(), []);
    let mut scratch = Scratch::default();
    move |point| {
        tape.evaluate_at(&mut scratch, point);
        (0..tape.output_count())
            .map(|row| tape.value(&scratch, row))
            .collect()
    }
}
