//! The figures in `docs/performance.md`. Machines are noisy, so things are timed in turn and compared within one run.
//!
//! `cargo bench` runs all sections, and `cargo bench -- theta window` only those named.

mod growth;
mod models;
mod solve;
mod theta;
mod window;

use ipso::{Game, Outcome, Settings, Solver};
use std::time::Instant;

/// As in the `ipso` binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SECTIONS: [(&str, fn()); 17] = [
    ("peer", solve::against_peer),
    ("swarms", solve::swarms),
    ("threads", solve::threads),
    ("study", solve::study),
    ("theta", theta::against_hand_written),
    ("growth", growth::growth),
    ("large", growth::large_games),
    ("models", || models::against_example_3("models")),
    ("integers", || models::against_example_3("integers")),
    ("textbook", || models::against_example_3("textbook")),
    ("leaders", models::leaders),
    ("many", models::many),
    ("hours", models::hours),
    ("window", window::frames),
    ("score", window::score),
    ("answers", window::answers),
    ("memory", window::memory),
];

fn main() {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    match &named[..] {
        [first, what] if first == "peak" => window::peak_of(what),
        [only] if let Some((_, section)) = SECTIONS.iter().find(|(name, _)| name == only) => {
            println!("\n{only}");
            section();
        }
        // The window sets up its own threads, so each section gets a process.
        _ => SECTIONS
            .iter()
            .filter(|(name, _)| named.is_empty() || named.iter().any(|wanted| wanted == name))
            .for_each(|(name, _)| again(&[name])),
    }
}

/// Runs this program with other arguments.
fn again(arguments: &[&str]) {
    let own = std::env::current_exe().expect("its own path");
    assert!(
        std::process::Command::new(own)
            .args(arguments)
            .status()
            .expect("it runs")
            .success()
    );
}

fn preset(name: &str) -> Game {
    Game::preset(name).expect("a preset")
}

fn solved(game: &Game, settings: Settings, seed: u64) -> Outcome {
    let mut solver = Solver::new(game, settings, seed).expect("legal settings");
    while solver.step() {}
    solver.outcome()
}

fn seconds(job: impl FnOnce()) -> f64 {
    let started = Instant::now();
    job();
    started.elapsed().as_secs_f64()
}

fn quantile(values: &[f64], fraction: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((sorted.len() - 1) as f64 * fraction).round() as usize]
}

/// The medians of two measurements that take turns, each given the round's number from 1.
fn in_turn(
    rounds: u64,
    mut first: impl FnMut(u64) -> f64,
    mut second: impl FnMut(u64) -> f64,
) -> (f64, f64) {
    let (a, b): (Vec<f64>, Vec<f64>) = (1..=rounds)
        .map(|round| (first(round), second(round)))
        .unzip();
    (quantile(&a, 0.5), quantile(&b, 0.5))
}
