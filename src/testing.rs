//! What the unit tests share.

use crate::game::{Game, Settings};
use crate::run::{Recipe, SharedGame};
use proptest::test_runner::{Config, RngSeed};

/// Property tests draw the same cases every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn recipe(preset: &str, settings: Settings) -> Recipe {
    Recipe::new(SharedGame::new(Game::preset(preset).unwrap()), settings, 1)
}

/// Calls `is_done` until it says so. The limit only keeps a failure from hanging, and is long because background work
/// gives way to everything else on a busy machine.
pub(crate) fn wait_until(mut is_done: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !is_done() {
        assert!(started.elapsed().as_secs() < 900, "it never happened");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}
