//! Each stage is switched off in turn, to see what it buys.

use crate::game::Game;
use crate::play::{Solver, generated};
use crate::solver::{Executor, Model, SolverOutcome, Verdict};
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The seconds spent in each stage that ran.
type Timings = BTreeMap<&'static str, f64>;

thread_local! {
    static SWITCHED_OFF: Cell<&'static str> = const { Cell::new("") };
    static TIMINGS: RefCell<Option<Timings>> = const { RefCell::new(None) };
}

pub(super) fn watched<T>(name: &'static str, work: impl FnOnce() -> T) -> Option<T> {
    if SWITCHED_OFF.get() == name {
        return None;
    }
    let started = TIMINGS.with_borrow(Option::is_some).then(Instant::now);
    let result = work();
    if let Some(started) = started {
        let add =
            |all: &mut Timings| *all.entry(name).or_default() += started.elapsed().as_secs_f64();
        TIMINGS.with_borrow_mut(|all| all.as_mut().map(add));
    }
    Some(result)
}

struct Case {
    name: String,
    game: Game,
    expected: Value,
}

fn games_folder() -> PathBuf {
    PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/games"))
}

fn cases_in(folder: &Path) -> Vec<Case> {
    let listing = std::fs::read(folder.join("expected.json")).unwrap();
    let listing: serde_json::Map<String, Value> = serde_json::from_slice(&listing).unwrap();
    let case = |(name, expected): (String, Value)| Case {
        game: Game::open(folder.join(format!("{name}.ron"))).unwrap(),
        name: format!("{}/{name}", folder.file_name().unwrap().display()),
        expected,
    };
    listing.into_iter().map(case).collect()
}

impl Case {
    /// A generated game, whose right answer is the one that all stages find with seed 1.
    fn generated(number: u64) -> Option<Self> {
        let mut case = Self {
            name: format!("generated/{number}"),
            game: generated::game(number)?,
            expected: Value::Null,
        };
        let value = case.outcome(1, "").checked_value()?;
        case.expected = json!({"leader_value": value, "within": 1e-3});
        Some(case)
    }

    fn named(name: &str) -> Self {
        match name.split_once('/').unwrap() {
            ("generated", number) => Self::generated(number.parse().unwrap()),
            (folder, _) => {
                let mut cases = cases_in(&games_folder().join(folder)).into_iter();
                cases.find(|case| case.name == name)
            }
        }
        .unwrap()
    }

    /// What is found on this thread and before the bound's search, with the stage `off` switched off.
    fn outcome(&self, seed: u64, off: &'static str) -> SolverOutcome {
        SWITCHED_OFF.set(off);
        let model = Model::new(&self.game);
        let mut solver =
            Solver::with_model(model, self.game.settings(), seed, Executor::new(false)).unwrap();
        while solver.step() {}
        let (outcome, _) = solver.finish();
        SWITCHED_OFF.set("");
        outcome
    }

    fn is_right(&self, seed: u64, off: &'static str) -> bool {
        let outcome = self.outcome(seed, off);
        let expected = &self.expected;
        let answer = outcome
            .solutions
            .first()
            .filter(|_| outcome.verdict == Verdict::Equilibrium);
        let is_solvable = expected.get("leader_value") != Some(&Value::Null);
        let Some(answer) = answer.filter(|_| is_solvable) else {
            return answer.is_none() && !is_solvable;
        };
        let unit = expected["unit"].as_f64().unwrap_or(1.0);
        let within = expected["within"].as_f64().unwrap_or(1e-4);
        let is_best =
            |best: f64| (answer.leader_value - best).abs() <= within * best.abs().max(unit);
        let mut known = ["variables", "efficient"]
            .into_iter()
            .flat_map(|key| expected[key].as_object())
            .flatten();
        let is_there = |(name, at): (&String, &Value)| {
            let at = at.as_f64().unwrap();
            (answer.variables[name] - at).abs() <= 1e-3 * at.abs().max(1.0)
        };
        // The polish can make up for a stage without which the window shows a swarm that gets nowhere.
        let is_swarm_near = |share: f64| {
            let miss = outcome.swarm_value.map(|it| it / answer.leader_value - 1.0);
            miss.is_some_and(|miss| miss.abs() <= share)
        };
        expected["leader_value"].as_f64().is_none_or(is_best)
            && expected["swarm_within"].as_f64().is_none_or(is_swarm_near)
            && known.all(is_there)
            && expected["points"]
                .as_u64()
                .is_none_or(|count| outcome.solutions.len() as u64 == count)
    }

    /// The same with every stage, and the time that each took.
    fn timed(&self, seed: u64) -> (bool, Timings) {
        TIMINGS.set(Some(Timings::new()));
        let is_right = self.is_right(seed, "");
        (is_right, TIMINGS.take().unwrap())
    }
}

/// A stage, and a game with a seed that is right with it and wrong without.
const NEEDED_BY: &[(&str, &str, u64)] = &[
    ("warm starts", "hard/none-slowly-unbounded", 1),
    ("follower's swarm", "hard/jump-curve", 1),
    ("branch and bound", "stages/whole-chain", 1),
    ("multistart", "stages/mirrors", 1),
    ("follower's jumps", "stages/fixed-costs-open", 1),
    ("missed moves", "hard/narrow-well", 1),
    ("crossing kinks", "stages/far-kinks", 1),
    ("holding steep variables", "traps/big-penalty", 1),
    ("all joint choices", "integers/ships", 1),
    ("pivoting", "textbook/zero-sum", 1),
    ("along ties", "textbook/bertrand", 1),
    ("starts", "cases/market-2", 1),
    ("further starts", "textbook/steep-contest", 1),
    ("Newton's method", "hard/unstable", 1),
    ("sweeps of replies", "generated/52", 1),
    ("following a deviation", "stages/needle-pair", 1),
    ("along a continuum", "stages/indifferent-well", 1),
    ("leader's jumps", "jumps/lot-sizing", 1),
    ("recourse", "stages/schedule", 1),
    ("restoration", "stages/thin-target", 1),
    ("descents from niches", "hard/curved-ties", 1),
    ("patches", "models/security-a", 1),
    ("relaxed patches", "integers/menu", 1),
    ("whole neighbours", "stages/whole-pairs", 1),
    ("direct search from niches", "hard/domain-edge", 1),
    ("the trend", "search/turned-pairs-6", 1),
    ("basin hopping", "dispatch/units-13", 1),
    ("every active set", "generated/2129", 1),
    ("direct search", "stages/cusp-valley", 1),
    ("tied replies", "stages/many-signs", 1),
    ("along the leader's ties", "hard/smallest-gap", 1),
    ("symmetry", "stages/mirrors", 1),
    ("audit", "stages/needle-hills", 1),
    ("unbounded payoff", "hard/none-pole", 1),
    ("polish after a refutation", "stages/needle-late", 1),
];

#[test]
fn each_stage_has_a_game_that_fails_without_it_and_a_row_in_the_manual() {
    let mut ran = Timings::new();
    let mut faults = Vec::new();
    for &(stage, name, seed) in NEEDED_BY {
        let case = Case::named(name);
        let (is_right, timings) = case.timed(seed);
        if !is_right || case.is_right(seed, stage) {
            faults.push((stage, name, seed, is_right));
        }
        ran.extend(timings);
    }
    assert_eq!(faults, []);
    let table = include_str!("../../../docs/stages.md").to_lowercase();
    for &stage in ran.keys().filter(|stage| **stage != "bisection") {
        let needed = NEEDED_BY.iter().find(|(listed, ..)| *listed == stage);
        let (_, game, _) = needed.unwrap_or_else(|| panic!("no game needs `{stage}`"));
        let start = format!("| {} |", stage.to_lowercase());
        let row = table.lines().find(|row| row.starts_with(&start));
        assert!(row.is_some_and(|row| row.contains(game)), "{stage}");
    }
}

#[test]
fn bisection_saves_most_of_the_work_among_many_kinks() {
    let case = Case::named("textbook/many-scenarios");
    let [with, without] = ["", "bisection"].map(|off| case.outcome(1, off).evaluations.followers);
    assert!(without > 2 * with, "{without} against {with}");
}

#[derive(Default)]
struct Worth {
    runs: usize,
    lost: Vec<String>,
    gained: usize,
    own_seconds: f64,
    seconds_with: f64,
    seconds_without: f64,
}

#[test]
#[ignore = "takes many minutes; STUDY_FOLDERS, STUDY_SEEDS and STUDY_STAGES, with commas between, narrow it, and STUDY_GENERATED adds so many games"]
fn what_each_stage_buys() {
    let list = |name: &str| {
        std::env::var(name)
            .ok()
            .map(|it| it.split(',').map(String::from).collect::<Vec<_>>())
    };
    let all = std::fs::read_dir(games_folder())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let folders: Vec<PathBuf> = match list("STUDY_FOLDERS") {
        Some(names) => names.iter().map(|name| games_folder().join(name)).collect(),
        None => all
            .filter(|folder| folder.join("expected.json").exists())
            .collect(),
    };
    let seeds = list("STUDY_SEEDS").map_or(vec![1, 2], |seeds| {
        seeds.iter().map(|it| it.parse().unwrap()).collect()
    });
    let stages = list("STUDY_STAGES");
    let mut worths: BTreeMap<&str, Worth> = BTreeMap::new();
    let generated = list("STUDY_GENERATED").map_or(0, |count| count[0].parse().unwrap());
    let stored = folders.iter().flat_map(|folder| cases_in(folder));
    for case in stored.chain((0..generated).filter_map(Case::generated)) {
        for &seed in &seeds {
            let (_, timings) = case.timed(seed);
            let clocked = |off| {
                let started = Instant::now();
                (case.is_right(seed, off), started.elapsed().as_secs_f64())
            };
            let (with, seconds) = clocked("");
            for (stage, own_seconds) in timings {
                if stages
                    .as_ref()
                    .is_some_and(|only| !only.iter().any(|it| it == stage))
                {
                    continue;
                }
                let (without, seconds_without) = clocked(stage);
                let worth = worths.entry(stage).or_default();
                worth.runs += 1;
                worth
                    .lost
                    .extend((with && !without).then(|| format!("{} {seed}", case.name)));
                worth.gained += usize::from(without && !with);
                worth.own_seconds += own_seconds;
                worth.seconds_with += seconds;
                worth.seconds_without += seconds_without;
            }
        }
    }
    println!("stage | runs | lost | gained | share of the time | time without | games");
    for (stage, worth) in worths {
        let Worth {
            runs,
            lost,
            gained,
            seconds_with,
            ..
        } = &worth;
        let share = 100.0 * worth.own_seconds / seconds_with;
        let without = worth.seconds_without / seconds_with;
        println!(
            "{stage} | {runs} | {} | {gained} | {share:.0}% | {without:.2}× | {}",
            lost.len(),
            lost.join(", ")
        );
    }
}
