//! The bound on the leader against known optima, with a scout that knows nothing or lies.

use crate::certify::{BestKnown, Scout, Visit, bound_leader};
use crate::game::Game;
use crate::interval::Interval;
use crate::testing::seeded;
use proptest::prelude::*;

const BUDGET: usize = 1500;

/// Claims a cost, and answers each visit with whatever `reply` makes of the place.
struct Told<F> {
    best: Option<BestKnown>,
    reply: F,
    /// Whether an equilibrium at this x has so far been in an open box, or not worth one.
    watched: Option<(Vec<f64>, bool)>,
}

impl<F: FnMut(&[f64]) -> Vec<f64>> Scout for Told<F> {
    fn best(&self) -> Option<&BestKnown> {
        self.best.as_ref()
    }

    fn visit(&mut self, point: &[f64]) -> Visit {
        Visit {
            replies: (self.reply)(point),
            boxes: 1.0,
        }
    }

    fn goes_on(&mut self, _: usize) -> bool {
        true
    }

    fn bounded(&mut self, _: f64, open: &mut dyn Iterator<Item = &[Interval]>) {
        if let Some((x, is_covered)) = &mut self.watched {
            let holds = |region: &[Interval]| {
                region
                    .iter()
                    .zip(&*x)
                    .all(|(range, &at)| range.low <= at + 1e-12 && at - 1e-12 <= range.high)
            };
            *is_covered &= open.filter(|region| holds(region)).count() > 0;
        }
    }
}

fn game(leader: &str, followers: &str) -> Game {
    Game::parse(&format!(
        r#"(format: 3, name: "", leader: ({leader}), followers: [{followers}])"#
    ))
    .unwrap()
}

fn claiming(game: &Game, cost: f64) -> Option<BestKnown> {
    let point = game
        .variables()
        .iter()
        .map(|variable| variable.extent.at(0.5))
        .collect();
    Some(BestKnown {
        point,
        cost,
        resolution: 1e-6,
        tolerance: 1e-4,
    })
}

/// The bound when the best known is 1 worse than `optimum`, and every visit is answered by the replies `y`.
fn bound(game: &Game, optimum: f64, y: &[f64]) -> f64 {
    let reply = |place: &[f64]| [&place[..place.len() - y.len()], y].concat();
    let mut scout = Told {
        best: claiming(game, optimum + 1.0),
        reply,
        watched: None,
    };
    bound_leader(game, BUDGET, &mut scout)
}

#[track_caller]
fn assert_tight(leader: &str, followers: &str, optimum: f64, replies: &[f64]) {
    let bound = bound(&game(leader, followers), optimum, replies);
    assert!(
        bound <= optimum && bound > optimum - 0.01,
        "{bound} for {optimum}"
    );
}

#[test]
fn a_reply_with_no_multipliers_is_kept() {
    assert_tight(
        r#"variables: {"x": (0, 1)}, objective: Minimize("x - y")"#,
        r#"(variables: {"y": (-1, 2)}, objective: Minimize("y"), subject_to: ["(y - 1)^2 <= 0"])"#,
        -1.0,
        &[1.0],
    );
    assert_tight(
        r#"variables: {"x": (0, 1)}, objective: Minimize("x + u")"#,
        r#"(variables: {"u": (-1, 1), "v": (-1, 1)}, objective: Minimize("u"), subject_to: ["v^2 <= u^3"])"#,
        0.0,
        &[0.0, 0.0],
    );
}

#[test]
fn a_reply_at_a_kink_a_cusp_or_a_domains_edge_is_kept() {
    for cost in [
        "abs(y - x) + y/2",
        "max(2*(x - y), y - x)",
        "sqrt(y - x)",
        "y + (y - x)^1.5",
        "sqrt(abs(y - x))",
    ] {
        assert_tight(
            r#"variables: {"x": (0, 1)}, objective: Minimize("x^2 - y")"#,
            &format!(r#"(variables: {{"y": (-1, 2)}}, objective: Minimize("{cost}"))"#),
            -0.25,
            &[0.5],
        );
    }
}

#[test]
fn a_reply_at_a_jump_is_kept() {
    for cost in [
        "y + if(y >= 1, 0, 5)",
        "y - 2*floor(y)",
        "if(y < 1, 3, log(y))",
        "y - 3*(1 - abs(sign(y - 1)))",
    ] {
        assert_tight(
            r#"variables: {"x": (0, 1)}, objective: Minimize("x + (y - 0.9)^2")"#,
            &format!(r#"(variables: {{"y": (0, 1.5)}}, objective: Minimize("{cost}"))"#),
            0.01,
            &[1.0],
        );
    }
}

#[test]
fn a_lesser_optimum_is_ruled_out_by_a_better_move_even_on_an_equality() {
    assert_tight(
        r#"variables: {"x": (0.5, 1)}, objective: Minimize("x - y")"#,
        r#"(variables: {"y": (-1, 1)}, objective: Minimize("x*y/2 - y^2"))"#,
        1.5,
        &[-1.0],
    );
    assert_tight(
        r#"variables: {"x": (1, 2)}, objective: Minimize("-u")"#,
        r#"(variables: {"u": (-3, 3), "v": (-3, 3)}, objective: Minimize("u"), subject_to: ["u^2 + v^2 = x^2"])"#,
        1.0,
        &[-1.0, 0.0],
    );
}

#[test]
fn infinite_ranges_and_free_multipliers_are_covered() {
    assert_tight(
        r#"variables: {"x": (0, inf)}, objective: Minimize("-x*(12 - x - q_1 - q_2 - q_3)")"#,
        r#"(for: "i in 1..3", variables: {"q_i": (0, inf)}, objective: Maximize("q_i*(12 - x - q_1 - q_2 - q_3)"))"#,
        -9.0,
        &[0.0; 3],
    );
    assert_tight(
        r#"variables: {"x": (0, 1)}, objective: Minimize("u")"#,
        r#"(variables: {"u": (-inf, inf), "v": (-inf, inf)}, objective: Minimize("(u - x)^2 + v^2"), subject_to: ["0.3*u + 0.3*v = 0.6"])"#,
        1.0,
        &[0.0; 2],
    );
}

#[test]
fn an_unbounded_game_has_no_bound_and_an_empty_one_is_shown_to_be() {
    let follower = r#"(variables: {"y": (0, inf)}, objective: Minimize("(y - x)^2"))"#;
    let unbounded = game(
        r#"variables: {"x": (0, inf)}, objective: Minimize("-log(1 + y)")"#,
        follower,
    );
    assert_eq!(bound(&unbounded, 0.0, &[0.0]), f64::NEG_INFINITY);
    let empty = game(
        r#"variables: {"x": (0, 1)}, objective: Minimize("x"), subject_to: ["y >= 2"]"#,
        follower,
    );
    let mut scout = Told {
        best: None,
        reply: <[f64]>::to_vec,
        watched: None,
    };
    assert_eq!(bound_leader(&empty, BUDGET, &mut scout), f64::INFINITY);
}

/// Costs whose least value is at `D` = 0 alone, with lesser optima, kinks, cusps and jumps elsewhere.
const WELLS: [&str; 8] = [
    "(D)^2",
    "(D)^4",
    "abs(D)",
    "sqrt(abs(D))",
    "(D)^2 + 1 - cos(9*(D))",
    "max(D, -3*(D))",
    "-exp(-((D)/1e-3)^2) + atan(D)^2/9",
    "if(D < 0, 1 - (D), D) + floor(abs(3*(D)))",
];
/// Constraints that the reply `D` = 0 meets.
const LIMITS: [&str; 6] = [
    "",
    "D >= 0",
    "(D)^3 <= 0",
    "(D)^2 <= 0",
    "D = 0",
    "(D)*((D) - 0.3) >= 0",
];

proptest! {
    #![proptest_config(seeded(96))]

    /// Follower 1 replies with `slope`·x, follower 2 with half of that, and the leader has a well at that equilibrium.
    #[test]
    fn no_bound_cuts_off_a_planted_narrow_optimum(
        wells in [0..WELLS.len(), 0..WELLS.len()],
        limit in 0..LIMITS.len(),
        place in -900..900,
        slope in -8..8,
        narrowness in 1..9,
        is_honest in any::<bool>(),
    ) {
        let x = f64::from(place) / 1000.0;
        let slope = f64::from(slope) / 4.0;
        let first = format!("(y - ({slope})*x)");
        let limit = Some(LIMITS[limit].replace('D', &first)).filter(|text| !text.is_empty());
        let game = game(
            &format!(
                r#"variables: {{"x": (-1, 1)}}, objective: Minimize("x^2 - 3*exp(-((x - ({x}))^2 + (z - ({}))^2)*1e{})")"#,
                slope * x / 2.0,
                2 * narrowness
            ),
            &format!(
                r#"(variables: {{"y": (-2, 2)}}, objective: Minimize("{} + z*x"), subject_to: [{}]),
                   (variables: {{"z": (-1, inf)}}, objective: Minimize("{}"))"#,
                WELLS[wells[0]].replace('D', &first),
                limit.map_or(String::new(), |text| format!("\"{text}\"")),
                WELLS[wells[1]].replace('D', "(z - y/2)"),
            ),
        );
        let reply = |at: &[f64]| match is_honest {
            true => vec![at[0], slope * at[0], slope * at[0] / 2.0],
            false => vec![at[0], 7.0 * at[2].sin(), -at[1]],
        };
        let mut scout = Told { best: claiming(&game, 0.0), reply, watched: Some((vec![x], true)) };
        let bound = bound_leader(&game, BUDGET / 5, &mut scout);
        prop_assert!(bound <= x * x - 3.0 + 1e-9, "{bound}");
        prop_assert!(scout.watched.is_some_and(|(_, is_covered)| is_covered));
    }
}
