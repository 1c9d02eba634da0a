//! Whole commands, from starting the process to its answer.

use crate::{in_turn, seconds};
use serde_json::Value;
use std::process::Command;

/// The wall time and the output of `ipso` with these arguments.
fn ipso(arguments: &str) -> (f64, Vec<u8>) {
    let mut output = Vec::new();
    let time = seconds(|| {
        output = Command::new(env!("CARGO_BIN_EXE_ipso"))
            .args(arguments.split(' '))
            .output()
            .expect("ipso runs")
            .stdout
    });
    (time, output)
}

/// The `seconds` that the command in `IPSO_PEER` reports for a preset's file.
fn peer(command: &str, preset: &str) -> f64 {
    let mut words = command.split_whitespace();
    let file = format!("{}/presets/{preset}.ron", env!("CARGO_MANIFEST_DIR"));
    let output = Command::new(words.next().expect("a command"))
        .args(words)
        .args([&file, "--json"])
        .output()
        .expect("the peer runs");
    serde_json::from_slice::<Value>(&output.stdout).expect("JSON")["seconds"]
        .as_f64()
        .expect("its seconds")
}

pub fn against_peer() {
    let command = std::env::var("IPSO_PEER").ok();
    let compare = |preset: &str, method: &str| {
        let own = |seed| {
            ipso(&format!(
                "solve presets/{preset}.ron --method {method} --seed {seed}"
            ))
            .0
        };
        let (own, other) = in_turn(7, own, |_| {
            command
                .as_ref()
                .map_or(f64::NAN, |command| peer(command, preset))
        });
        println!(
            "  {preset} {method}: {own:.3} s, peer {other:.3} s, peer / ipso {:.2}",
            other / own
        );
        other / own
    };
    let product: f64 = ["example1", "example2", "example3"]
        .map(|preset| compare(preset, "refined"))
        .iter()
        .product();
    println!("  geometric mean {:.1}", product.cbrt());
    compare("example2", "paper");
    if command.is_none() {
        println!("  Set IPSO_PEER to a solver's command to compare with it.");
    }
}

pub fn threads() {
    let run = |threads: usize, seed: u64| {
        let (time, output) = ipso(&format!(
            "solve example3 --json --threads {threads} --seed {seed}"
        ));
        let mut json: Value = serde_json::from_slice(&output).expect("JSON");
        json["seconds"].take();
        (time, json)
    };
    let ratio = |seed| {
        let one = run(1, seed);
        let two = run(2, seed);
        assert_eq!(one.1, two.1, "threads changed the result");
        one.0 / two.0
    };
    println!(
        "  example3, one thread / two: {:.2}, with identical results",
        crate::quantile(&(1..=15).map(ratio).collect::<Vec<_>>(), 0.5)
    );
}

pub fn study() {
    let one = |_| {
        (1..=30)
            .map(|seed| ipso(&format!("solve example2 --threads 1 --seed {seed}")).0)
            .sum::<f64>()
            / 30.0
    };
    let (one, all) = in_turn(3, one, |_| ipso("study example2 --seeds 30").0);
    println!(
        "  example2: 30 seeds {all:.2} s, mean single-threaded run {one:.3} s, ratio {:.1}",
        all / one
    );
}

/// `Swarms` against `Paper` on one thread: the whole command, and the time for each of the followers' evaluations.
pub fn swarms() {
    for preset in ["example1", "example2", "example3"] {
        let run = |method: &str, seed: u64, nanoseconds: &mut Vec<f64>| {
            let command =
                format!("solve {preset} --method {method} --json --threads 1 --seed {seed}");
            let (time, output) = ipso(&command);
            let json: Value = serde_json::from_slice(&output).expect("JSON");
            let evaluations = json["evaluations"]["followers"].as_f64().expect("a count");
            nanoseconds.push(1e9 * time / evaluations);
            time
        };
        let [mut of_swarms, mut of_paper] = [Vec::new(), Vec::new()];
        let (swarms, paper) = in_turn(
            9,
            |seed| run("swarms", seed, &mut of_swarms),
            |seed| run("paper", seed, &mut of_paper),
        );
        let [each_swarms, each_paper] = [of_swarms, of_paper].map(|it| crate::quantile(&it, 0.5));
        println!(
            "  {preset}: Swarms {swarms:.3} s, Paper {paper:.3} s, ratio {:.2}; {each_swarms:.0} and {each_paper:.0} ns an evaluation",
            swarms / paper
        );
    }
}
