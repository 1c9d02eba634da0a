//! Solves and checks small random games, and holds every claim against enumeration or a closed form.

mod oracle;
mod sample;
mod term;

use super::{Solver, judge};
use crate::game::{Game, Settings};
use crate::solver::{Executor, Model, Outcome, Proof, Solution, Verdict};
use oracle::gap;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use sample::Sample;
use std::time::{Duration, Instant};

/// Small games need no more, and a case takes a few hundredths of a second.
const ITERATIONS: usize = 12;
const BOXES: usize = 2000;
/// Points that `check` is asked about, beside the answer.
const CHECKED_POINTS: usize = 4;

/// Cases from long runs: constraints that leave one point, with a jump, a pole or no value there.
const ONCE_WRONG: [u64; 22] = [
    102_608, 102_916, 102_929, 103_377, 103_799, 104_131, 104_617, 104_891, 107_313, 108_254,
    108_431, 108_772, 112_156, 112_466, 113_557, 115_452, 117_525, 119_579, 111_057, 123_431,
    131_011, 226_046,
];

/// A case whose bound by parts took minutes, while fitting its cells together went uncounted.
const ONCE_SLOW: u64 = 130_022;

/// What `solve` or `check` says of one point.
struct Claim<'a> {
    solution: &'a Solution,
    proof: Option<Proof>,
    leader_proof: Option<Proof>,
    leader_bound: Option<f64>,
}

#[derive(Default)]
struct Tally {
    games: usize,
    /// Those whose one leader has a witness, and of them those on which the answer is as good.
    witnessed: usize,
    matched: usize,
    proved: usize,
}

impl Sample {
    /// A few are refused with a reason, as when a constraint can never hold.
    fn game(&self) -> Option<Game> {
        let game = Game::parse(&self.text()).ok()?;
        game.with_order(self.order).ok()
    }
}

fn ensure(holds: bool, objection: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(objection()) }
}

fn examine(sample: &Sample, claim: &Claim) -> Result<(), String> {
    let point = claim.solution.point();
    let is_proved = claim.leader_proof == Some(Proof::Proved) && !sample.chiefs().is_empty();
    let is_earned =
        sample.is_earned(&point, false) && (!is_proved || sample.is_earned(&point, true));
    ensure(is_earned, || {
        format!("unearned: no feasible point beside {point:?} pays the same")
    })?;
    for follower in sample
        .followers()
        .iter()
        .filter(|_| claim.proof == Some(Proof::Proved))
    {
        let better = sample.better_move(follower, &point);
        ensure(better.is_none(), || {
            format!("follower: proved at {point:?}, and gains at {better:?}")
        })?;
    }
    for chief in sample.chiefs() {
        let (Some((best, at)), Some(cost)) = (
            sample.witness(&chief, &point),
            sample.cost_of(&chief, &point),
        ) else {
            continue;
        };
        ensure(!is_proved || cost - best <= gap(cost), || {
            format!("leader: proved at {point:?} with {cost}, and has {best} at {at:?}")
        })?;
        let sign = if sample.players[0].is_maximiser {
            -1.0
        } else {
            1.0
        };
        let bound = claim
            .leader_bound
            .map_or(f64::NEG_INFINITY, |bound| sign * bound);
        ensure(bound <= best + 1e-3 * gap(best), || {
            format!("bound: {bound} cuts off {best} at {at:?}")
        })?;
    }
    Ok(())
}

fn examine_answer(sample: &Sample, outcome: &Outcome, tally: &mut Tally) -> Result<(), String> {
    let answer = outcome
        .solutions
        .first()
        .filter(|_| outcome.verdict == Verdict::Equilibrium);
    if let [chief] = &sample.chiefs()[..] {
        let cost_at = |solution: &Solution| sample.cost_of(chief, &solution.point());
        let cost = answer.and_then(cost_at);
        if let Some((best, at)) = sample.witness(chief, &vec![0.0; sample.is_whole.len()]) {
            let is_denied = outcome
                .reason
                .as_ref()
                .is_some_and(|it| it.contains("Bounds on every"));
            ensure(!is_denied, || {
                format!("denied: no solution is said to exist, and {at:?} is one")
            })?;
            // A grid cannot tell whether a game with a pole has a best point.
            let has_pole = outcome
                .reason
                .as_ref()
                .is_some_and(|it| it.contains("to a pole"));
            tally.witnessed += usize::from(!has_pole);
            let is_matched = cost.is_some_and(|cost| cost - best <= gap(cost));
            tally.matched += usize::from(is_matched);
            if !is_matched && !has_pole && std::env::var_os("FUZZ_MISSES").is_some() {
                println!(
                    "miss: {cost:?} for {best} at {at:?}, {:?} {:?}\n{}",
                    sample.order,
                    outcome.reason,
                    sample.text()
                );
            }
        }
        for (cost, tied) in cost
            .into_iter()
            .flat_map(|cost| outcome.rows().filter_map(cost_at).map(move |it| (cost, it)))
        {
            ensure(cost - tied <= 1e-2 * gap(cost), || {
                format!("tie: {tied} is listed as a tie of {cost}")
            })?;
        }
        // With followers, the swarm's best may rest on a reply that was later refuted.
        if let (Some(cost), Some(swarm), []) = (cost, outcome.swarm_value, sample.followers()) {
            let swarm = if sample.players[0].is_maximiser {
                -swarm
            } else {
                swarm
            };
            ensure(cost - swarm <= 1e-2 * gap(cost), || {
                format!("polish: {cost} is worse than the swarm's {swarm}")
            })?;
        }
    }
    let Some(solution) = answer else {
        return Ok(());
    };
    tally.proved += usize::from(
        outcome.proof == Some(Proof::Proved) && outcome.leader_proof != Some(Proof::Searched),
    );
    let claim = Claim {
        solution,
        proof: outcome.proof,
        leader_proof: outcome.leader_proof,
        leader_bound: outcome.leader_bound,
    };
    examine(sample, &claim)
}

/// A point of the grid, or the answer, with some coordinates a hair off.
fn tempting_point(random: &mut Random, sample: &Sample, answer: Option<&Solution>) -> Vec<f64> {
    let start = answer
        .filter(|_| random.random_bool(0.6))
        .map(Solution::point);
    let coordinate = |(variable, &is_whole): (usize, &bool)| {
        let drawn = f64::from(random.random_range(0..=4u8));
        let at = start
            .as_ref()
            .filter(|_| random.random_bool(0.8))
            .map_or(drawn, |it| it[variable]);
        let hair = term::pick(random, &[0.0, 0.0, 4e-16, -4e-16, 1e-9, -1e-9]);
        if is_whole { at } else { at + hair }
    };
    sample.is_whole.iter().enumerate().map(coordinate).collect()
}

fn play(sample: &Sample, random: &mut Random, tally: &mut Tally) -> Result<(), String> {
    let Some(game) = sample.game() else {
        return Ok(());
    };
    tally.games += 1;
    let executor = Executor::new(false);
    let settings = Settings {
        leader_iterations: ITERATIONS,
        ..Settings::default()
    };
    let mut solver = Solver::with_model(Model::new(&game), settings, 1, executor.clone()).unwrap();
    while solver.step() {}
    let outcome = solver.outcome();
    examine_answer(sample, &outcome, tally)?;
    for _ in 0..CHECKED_POINTS {
        let point = tempting_point(random, sample, outcome.solutions.first());
        let judged = judge(&game, &point, BOXES, &executor, &mut ());
        let Some(judged) = judged.filter(|it| it.verdict == Verdict::Equilibrium) else {
            continue;
        };
        let judged = judged.as_written(&game);
        let claim = Claim {
            solution: &judged.solution,
            proof: judged.proof,
            leader_proof: judged.leader_proof,
            leader_bound: judged.leader_bound,
        };
        examine(sample, &claim).map_err(|objection| format!("check's {objection}"))?;
    }
    Ok(())
}

/// The game of one case, unless it is refused.
pub(crate) fn game(number: u64) -> Option<Game> {
    Sample::new(&mut Random::seed_from_u64(number)).game()
}

/// What is wrong with one case, if anything is.
fn run_case(number: u64, tally: &mut Tally) -> Option<String> {
    let random = &mut Random::seed_from_u64(number);
    let sample = Sample::new(random);
    let played = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        play(&sample, random, tally)
    }));
    let objection = played.unwrap_or(Err("a panic".into())).err()?;
    Some(format!(
        "case {number}, {:?}: {objection}\n{}",
        sample.order,
        sample.text()
    ))
}

#[test]
fn the_first_games_bring_no_crash_and_no_false_claim_and_most_are_solved() {
    let mut tally = Tally::default();
    let faults: Vec<String> = (0..250)
        .chain(ONCE_WRONG)
        .chain([ONCE_SLOW])
        .filter_map(|number| run_case(number, &mut tally))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(tally.witnessed >= 100 && tally.proved >= 100);
    assert!(
        100 * tally.matched >= 95 * tally.witnessed,
        "{} of {}",
        tally.matched,
        tally.witnessed
    );
}

#[test]
#[ignore = "runs for FUZZ_SECONDS, an hour by default, from case FUZZ_FROM; FUZZ_MISSES lists the games that are missed"]
fn for_a_long_time() {
    let setting = |name: &str, default: u64| {
        std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
    };
    let first = setting("FUZZ_FROM", 0);
    let end = Instant::now() + Duration::from_secs(setting("FUZZ_SECONDS", 3600));
    let mut tally = Tally::default();
    let mut faults = 0;
    let mut slowest = (Duration::ZERO, first);
    for number in (first..).take_while(|_| Instant::now() < end) {
        let start = Instant::now();
        if let Some(fault) = run_case(number, &mut tally) {
            println!("{fault}");
            faults += 1;
        }
        slowest = slowest.max((start.elapsed(), number));
    }
    let Tally {
        games,
        witnessed,
        matched,
        proved,
    } = tally;
    println!(
        "{games} games from case {first}: {faults} faults, {proved} proved, {matched} of {witnessed} as good as enumeration"
    );
    println!("The slowest was case {}, {:?}", slowest.1, slowest.0);
    assert_eq!(faults, 0);
}
