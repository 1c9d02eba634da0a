use super::*;
use crate::game::Game;
use crate::run::SharedGame;
use crate::solver::Executor;

fn preset(name: &str) -> SharedGame {
    SharedGame::new(Game::preset(name).unwrap())
}

/// The first picture of the leader's landscape through `point`.
fn of_leader(game: &SharedGame, point: &[f64]) -> Terrain {
    let slice = Slice::new(&game.game, 0, point, None).unwrap();
    let executor = Executor::new(false);
    let mut first = None;
    Terrain::of_leader(game.model(), &slice, &executor, &mut |terrain| {
        first.get_or_insert(terrain);
        executor.cancel();
    });
    first.unwrap()
}

fn plain(variables: &str, objective: &str, constraints: &str) -> SharedGame {
    let text = format!(
        r#"(format: 1, name: "Plain",
            leader: (variables: {{{variables}}}, objective: Maximize("{objective}"), subject_to: [{constraints}]),
            followers: [(variables: {{"y": (0, 1)}}, objective: Minimize("y"))])"#
    );
    SharedGame::new(Game::parse(&text).unwrap())
}

#[test]
fn a_landscape_is_framed_on_its_feasible_part_and_shows_where_that_ends() {
    let [from, to] = of_leader(&preset("example1"), &[7.5]).slice.axes[0].1;
    assert!(from == 0.0 && (10.5..=13.0).contains(&to), "{to}");
    let game = preset("example2");
    let answer = [7.0, 3.0, 12.0, 18.0, 0.0, 10.0, 30.0, 0.0];
    let terrain = Terrain::of_follower(
        game.model(),
        &Slice::new(&game.game, 1, &answer, None).unwrap(),
    );
    // The feasible triangle reaches 5 and 10, in a window of 20 by 20.
    let [across, up] = [0, 1].map(|axis| terrain.slice.axes[axis].1[1]);
    assert!(
        (5.0..7.0).contains(&across) && (10.0..13.0).contains(&up),
        "{across} {up}"
    );
}

#[test]
fn a_curve_with_an_open_end_is_framed_on_its_hill_and_one_with_bounds_on_those() {
    let range = |bounds: &str, objective: &str, best: f64| {
        let game = plain(&format!(r#""x": {bounds}"#), objective, "");
        of_leader(&game, &[best]).slice.axes[0].1
    };
    let [from, to] = range("(0, inf)", "x*(100 - x)", 50.0);
    assert!(from == 0.0 && (100.0..200.0).contains(&to), "{to}");
    let [from, to] = range("(-inf, 0)", "-x*(100 + x)", -50.0);
    assert!((-200.0..-100.0).contains(&from) && to == 0.0, "{from}");
    assert_eq!(range("(0, 1000)", "x*(100 - x)", 50.0), [0.0, 1000.0]);
}

#[test]
fn a_feasible_set_of_one_point_is_not_magnified() {
    let terrain = of_leader(
        &plain(
            r#""a": (0, 4), "b": (0, 4)"#,
            "a",
            r#""(a - b)^2 + a*b <= 0""#,
        ),
        &[0.0, 0.0],
    );
    assert!(
        terrain
            .slice
            .axes
            .iter()
            .all(|(_, [from, to])| to - from > 1e-3),
        "{:?}",
        terrain.slice.axes
    );
}

#[test]
fn hidden_variables_project_so_that_feasible_moves_have_ground() {
    // At x₃ = 12 and x₄ = 18 the budget of 40 would end the ground at x₁ + x₂ = 10.
    assert!(!of_leader(&preset("example2"), &[7.0, 3.0, 12.0, 18.0]).has_infeasible);
    let simplex = plain(
        r#""a": (0, 1), "b": (0, 1), "c": (0, 1)"#,
        "c",
        r#""a + b + c = 1""#,
    );
    let raster = of_leader(&simplex, &[0.0, 0.0, 1.0]).raster.unwrap();
    assert!((raster.payoff_at([0.25, 0.5]).unwrap() - 0.25).abs() < 1e-6);
    assert_eq!(raster.payoff_at([0.75, 0.75]), None);
}

#[test]
fn the_colour_scale_tells_the_top_hills_apart() {
    let raster = of_leader(
        &plain(r#""a": (-5, 5), "b": (-5, 5)"#, "-(a^2 + b^2)^2", ""),
        &[0.0, 0.0],
    )
    .raster
    .unwrap();
    // The top hundredth of the payoffs has over a tenth of the colours.
    assert!(raster.level(0.0) - raster.level(0.01) > 0.1);
    assert!((raster.payoff_of(raster.level(0.3)) / raster.payoff(0.3) - 1.0).abs() < 1e-4);
}
