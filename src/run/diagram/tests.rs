//! Best replies and iso-payoff curves, against their formulas.

use super::{Diagram, Plane, Sketching};
use crate::game::Game;
use crate::run::SharedGame;
use crate::solver::Executor;

fn drawn(game: Game, through: &[f64], end: f64) -> Diagram {
    let plane = Plane {
        axes: [0, 1],
        ranges: [[0.0, end]; 2],
        through: through.to_vec(),
    };
    let game = SharedGame::new(game);
    Sketching { game, plane }.finest(&Executor::new(false))
}

fn pair(first: &str, second: &str) -> Game {
    Game::parse(&format!(
        r#"(format: 3, name: "", followers: [
            (variables: {{"x": (0, 100)}}, objective: Maximize("{first}")),
            (variables: {{"y": (0, 100)}}, objective: Maximize("{second}"))])"#
    ))
    .unwrap()
}

#[test]
fn the_duopolys_replies_are_straight_and_the_leaders_iso_profit_touches_the_followers() {
    let diagram = drawn(Game::preset("duopoly").unwrap(), &[45.0, 22.5], 100.0);
    for (own, side) in diagram.sides.iter().enumerate() {
        assert!(side.jumps.is_empty() && side.ties.is_empty() && side.replies.len() == 1);
        for other in [0.0, 30.0, 45.0, 95.0_f64] {
            let expected = (45.0 - other / 2.0).max(0.0);
            assert!((side.reply(own, other).unwrap() - expected).abs() < 1e-4);
        }
    }
    let clearances = diagram.sides[0].level.iter().flatten();
    let clearances = clearances.map(|[q1, q2]| 45.0 - q1 / 2.0 - q2);
    assert!(clearances.reduce(f64::min).unwrap().abs() < 0.01);
}

#[test]
fn a_fixed_cost_makes_a_jump_and_a_flat_payoff_a_tie() {
    let game = pair("x*(y - 37.3)", "(90 - x - y)*y - if(y > 0, 100, 0)");
    let [linear, entrant] = drawn(game, &[1.0, 1.0], 100.0).sides;
    let [[before, after]] = entrant.jumps[..] else {
        panic!("{:?}", entrant.jumps);
    };
    assert!((before[0] - 70.0).abs() < 1e-3 && (before[1] - 10.0).abs() < 1e-3 && after[1] == 0.0);
    let [[from, to]] = linear.ties[..] else {
        panic!("{:?}", linear.ties);
    };
    assert!(
        linear.jumps.is_empty() && [from[0], to[0]] == [0.0, 100.0] && (to[1] - 37.3).abs() < 1e-3
    );
}

#[test]
fn two_leaders_replies_allow_for_the_followers() {
    let diagram = drawn(
        Game::preset("makers").unwrap(),
        &[43.75, 43.75, 71.875, 71.875],
        100.0,
    );
    assert!((diagram.sides[0].reply(0, 20.0).unwrap() - 39.0).abs() < 1e-3);
}

#[test]
fn a_whole_number_replies_by_a_staircase_and_is_answered_by_points() {
    let text = r#"(format: 3, name: "", followers: [
        (variables: {"x": (0, 12)}, objective: Maximize("x*(12 - x - y)")),
        (variables: {"y": (0, 12)}, integers: ["y"], objective: Maximize("y*(12 - x - y)"))])"#;
    let [any, whole] = drawn(Game::parse(text).unwrap(), &[4.0, 4.0], 12.0).sides;
    assert!(any.replies.is_empty() && any.points.len() == 13 && any.level.is_empty());
    assert!((any.reply(0, 5.0).unwrap() - 3.5).abs() < 1e-4);
    for (x, y) in [(0.5, 6.0), (1.5, 5.0), (4.0, 4.0), (11.5, 0.0)] {
        assert_eq!(whole.reply(1, x), Some(y));
    }
    let jumps = whole.jumps.iter().map(|[before, _]| before[0].round());
    assert_eq!(Vec::from_iter(jumps), [1.0, 3.0, 5.0, 7.0, 9.0, 11.0]);
}
