//! Folders of games against Example 3, and how the time grows with a day's hours, the scenarios and the leaders.

use crate::{in_turn, preset, seconds, solved};
use ipso::{Game, Verdict};
use std::path::PathBuf;

const ROUNDS: u64 = 3;

/// Games whose hours do not interact, with the number `T` of them that is multiplied by ten.
const HOURLY: [(&str, &str, f64); 2] = [
    ("demand response", include_str!("games/demand.ron"), 24.0),
    ("offers", include_str!("games/offers.ron"), 12.0),
];

/// From the text to the checked outcome.
fn whole_run(game: impl FnOnce() -> Game, seed: u64) -> f64 {
    seconds(|| {
        let game = game();
        let outcome = solved(&game, game.settings(), seed);
        assert_eq!(outcome.verdict, Verdict::Equilibrium);
    })
}

fn test_games() -> PathBuf {
    PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/games"))
}

pub fn leaders() {
    let five = Game::open(test_games().join("timing/leaders-5.ron")).expect("a valid game");
    let with = |count: f64| five.with_constant("m", count).expect("a valid game");
    let (one, five) = in_turn(
        3 * ROUNDS,
        |seed| whole_run(|| with(1.0), seed),
        |seed| whole_run(|| with(5.0), seed),
    );
    println!(
        "  one leader and five: {one:.3} s and {five:.3} s, ratio {:.1}",
        five / one
    );
}

pub fn against_example_3(folder: &str) {
    let entries = std::fs::read_dir(test_games().join(folder)).expect("a folder of games");
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| entry.expect("an entry").path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "ron"));
    paths.sort();
    for path in paths {
        let (example, model) = in_turn(
            ROUNDS,
            |seed| whole_run(|| preset("example3"), seed),
            |seed| whole_run(|| Game::open(&path).expect("a valid game"), seed),
        );
        let name = path.file_stem().unwrap_or_default().display();
        println!(
            "  {name}: {model:.2} s, {:.1} times Example 3",
            model / example
        );
    }
}

pub fn hours() {
    for (name, text, hours) in HOURLY {
        tenfold(name, &Game::parse(text).expect("a valid game"), "T", hours);
    }
}

pub fn many() {
    for (name, constant, count) in [("many-leaders", "n", 4.0), ("many-scenarios", "S", 20.0)] {
        let game = Game::open(test_games().join(format!("textbook/{name}.ron")));
        tenfold(name, &game.expect("a valid game"), constant, count);
    }
}

/// The time with `constant` at `value`, and at ten times that.
fn tenfold(name: &str, game: &Game, constant: &str, value: f64) {
    let with = |value: f64| game.with_constant(constant, value).expect("a valid game");
    let (small, large) = in_turn(
        ROUNDS,
        |seed| whole_run(|| with(value), seed),
        |seed| whole_run(|| with(10.0 * value), seed),
    );
    println!(
        "  {name}, {constant} = {value} and ten times that: {small:.2} s and {large:.2} s, ratio {:.1}",
        large / small
    );
}
