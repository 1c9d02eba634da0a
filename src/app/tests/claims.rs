//! Every claim in a caption, measured.

use super::*;
use crate::app::model::lesson::{Show, Step};
use crate::figure::Phase;
use crate::game::Settings;
use crate::optimiser::Trace;
use crate::run::{Batch, Claim, Inside, Recipe, Run, Study, Summary, Target};
use crate::solver::{Executor, Verdict};
use std::sync::Arc;

/// A step of the lesson whose title has these words. Its caption must make these claims.
pub(super) fn step(title: &str, step: usize, claims: &[&str]) -> &'static Step {
    let lesson = &LESSONS[place(title, step).built_in().unwrap()];
    let step = &lesson.steps[step - 1];
    let caption: String = step
        .text
        .parts
        .iter()
        .map(|(words, _)| words.as_str())
        .collect();
    claims
        .iter()
        .for_each(|claim| assert!(caption.contains(claim), "{claim}"));
    step
}

pub(super) fn run(step: &Step) -> Run {
    Run::record(step.recipe().unwrap(), &Executor::new(true)).unwrap()
}

fn outcome(step: &Step) -> Arc<SolverOutcome> {
    run(step).outcome.unwrap()
}

/// Thirty seeds of the step's settings, and of each that it is against: how many swarms got to the best alone.
/// All must have spent the same, and the first must differ from each other beyond noise.
fn successes(step: &Step) -> Vec<usize> {
    let own = step.recipe().unwrap();
    let cells = [step.settings]
        .into_iter()
        .chain(step.against.clone())
        .map(|settings| Recipe {
            settings,
            ..own.clone()
        });
    let batch = Batch::start(
        Study::between(cells, 30),
        &(Arc::new(|| {}) as crate::run::Wake),
    );
    wait_until(|| !batch.is_running());
    let target = Target::of_cells(&batch)[0];
    let budget = |settings: &Settings| {
        (settings.swarm_size + settings.newcomers) * settings.leader_iterations
    };
    for (cell, other) in (1..).zip(&step.against) {
        let [(p, _), _] = target
            .unwrap()
            .compare(&batch.trials(0), &batch.trials(cell));
        assert!(
            p < 0.01 && budget(other) == budget(&step.settings) && other.precision == 0.0,
            "{p}"
        );
    }
    (0..=step.against.len())
        .map(|cell| Summary::new(&batch.trials(cell), target).by_swarm)
        .collect()
}

fn swarms_best(run: &Run) -> f64 {
    run.curve.last().unwrap().best.unwrap()
}

/// The iteration that a step walks through.
fn walked(step: &Step) -> Trace {
    let Show::Walk(iteration, _) = step.show else {
        panic!()
    };
    run(step).frame(iteration).unwrap().trace.clone()
}

#[test]
fn one_swarm_one_function() {
    let first = run(step("One swarm", 1, &["30 particles"]));
    assert!(first.game().followers().is_empty() && first.frames()[0].trace.count() == 30);

    let trace = walked(step("One swarm", 2, &["three arrows added up"]));
    let particle = crate::app::model::picks::walk::example(&trace, Phase::Move).unwrap();
    let pulls = trace.pulls(particle, 0);
    let step_taken = trace.position(particle)[0] - trace.row(&trace.from, particle)[0];
    assert!(
        pulls.iter().all(|pull| *pull != 0.0)
            && (pulls.iter().sum::<f64>() - step_taken).abs() < 1e-9
    );

    let calm = run(step(
        "One swarm",
        3,
        &["by iteration 20", "below 0.001", "all four"],
    ));
    assert_eq!(calm.outcome.as_ref().unwrap().solutions.len(), 4);
    assert!(calm.curve[19].best.unwrap() < 0.001, "{:?}", calm.curve[19]);

    let dips = run(step(
        "One swarm",
        4,
        &["starts again", "only one reaches 0"],
    ));
    assert!(dips.curve.last().unwrap().restarts > 0);
    assert!(dips.outcome.unwrap().checked_value().unwrap() < 1e-9);
}

#[test]
fn inertia() {
    let spread =
        |index, claim| run(step("Inertia", index, &["iteration 15", claim])).curve[14].diversity;
    let spreads = [spread(1, "below 3%"), spread(2, "above 20%")];
    assert!(spreads[0] < 0.03 && spreads[1] > 0.2, "{spreads:?}");
    let counts = successes(step(
        "Inertia",
        3,
        &["nearly every swarm", "fewer than a third"],
    ));
    assert!(counts[0] < 10 && counts[1] >= 27, "{counts:?}");
}

#[test]
fn own_pull() {
    let stuck = run(step("Own pull", 1, &["stuck near 1", "vanishes"]));
    let free = run(step("Own pull", 2, &["finds 0", "lasts"]));
    assert!((swarms_best(&stuck) - 1.0).abs() < 0.01 && swarms_best(&free) < 1e-4);
    let spreads = [&stuck, &free].map(|run| run.curve[19].diversity);
    assert!(spreads[0] < 0.001 && spreads[1] > 0.01, "{spreads:?}");
    let counts = successes(step(
        "Own pull",
        3,
        &["most of the time", "both do worse beyond noise"],
    ));
    assert!(
        counts[0] > 20 && counts[1] < counts[0] && counts[2] < counts[0],
        "{counts:?}"
    );
}

#[test]
fn newcomers() {
    assert!(swarms_best(&run(step("Newcomers", 1, &["wrong dip", "short of 0"]))) > 0.9);

    let trace = walked(step("Newcomers", 2, &["10 newcomers", "Most are clones"]));
    assert!(trace.count() - trace.size() == 10 && trace.clones.len() > 5);

    let trace = walked(step(
        "Newcomers",
        3,
        &["drops 10 of the 40", "A rare value gets the best chance"],
    ));
    let mut ranked: Vec<usize> = (0..trace.count()).collect();
    ranked.sort_by(|&a, &b| trace.scores[a].order(trace.scores[b]));
    let [best, middle, worst] = [0, 20, 39].map(|rank| trace.chances[ranked[rank]]);
    assert!(middle < best.min(worst) && trace.kept.iter().filter(|kept| !**kept).count() == 10);

    assert!(swarms_best(&run(step("Newcomers", 4, &["reaches 0"]))) < 1e-4);
    let counts = successes(step(
        "Newcomers",
        5,
        &[
            "6,600 evaluations",
            "nearly every swarm",
            "hardly any",
            "do not help",
        ],
    ));
    assert!(
        counts[0] >= 27 && counts[1] <= 4 && counts[2] <= counts[1] + 1,
        "{counts:?}"
    );
}

#[test]
fn challenge() {
    step(
        "Challenge",
        1,
        &[&format!("{} tries", crate::app::model::picks::MOST_TRIES)],
    );
    let top = outcome(step("Challenge", 2, &["The highest pays 100"]))
        .checked_value()
        .unwrap();
    assert!((top - 100.0).abs() < 1e-9);
}

#[test]
fn why_the_leader_must_anticipate() {
    let read = |step: &Step, x: f64| {
        assert!(matches!(&step.show, Show::Hand(hand) if hand == &[x]));
        step.recipe()
            .unwrap()
            .game
            .model()
            .survey(&[vec![x], vec![10.0], vec![10.001]], &Executor::new(false))
    };
    let modest = &read(step("anticipate", 1, &["x = 5", "4 and 5", "get 100"]), 5.0)[0];
    assert!(modest.variables == [5.0, 4.0, 5.0] && modest.payoff == Ok(100.0));
    let greedy = &read(
        step(
            "anticipate",
            2,
            &["x = 9 would pay 180", "y₂ = 2", "get 72"],
        ),
        9.0,
    )[0];
    assert!(
        greedy.variables == [9.0, 4.0, 2.0]
            && greedy.payoff == Ok(72.0)
            && 9.0 * modest.variables[1] * modest.variables[2] == 180.0
    );
    let open: Vec<bool> = read(step("anticipate", 3, &["Past x = 10"]), 10.5)
        .iter()
        .map(|reading| reading.payoff.is_ok())
        .collect();
    assert_eq!(open, [false, true, false]);
    let best = &outcome(step("anticipate", 4, &["x = 7.5", "pays 150"])).solutions[0];
    assert_eq!(
        [best.variables["x"], best.leader_value].map(crate::number::short),
        ["7.5", "150"]
    );
}

#[test]
fn many_equilibria_one_efficient() {
    assert!(
        outcome(step("efficient", 1, &["6600"]))
            .rows()
            .all(|row| (row.leader_value - 6600.0).abs() < 1e-7 && row.deviation.is_none())
    );
    let figures = |step: &Step| {
        let outcome = outcome(step);
        let Show::Row(row) = &step.show else { panic!() };
        let row = outcome.rows().nth(*row).unwrap();
        (
            [-row.followers_total, row.followers_gap].map(crate::number::short),
            row.point(),
        )
    };
    assert_eq!(
        figures(step("efficient", 2, &["69.02", "45.14"])).0,
        ["69.02", "45.14"]
    );
    let (costs, point) = figures(step(
        "efficient",
        3,
        &["(7, 3, 12, 18)", "add up to 54", "differ by 4"],
    ));
    assert!(costs == ["54", "4"] && point[..4] == [7.0, 3.0, 12.0, 18.0]);

    let solutions = &outcome(step(
        "efficient",
        4,
        &["has 12", "6 orders", "2 mirror replies", "follower 1"],
    ))
    .solutions;
    let near = |a: f64, b: f64| (a - b).abs() < 1e-5;
    assert!(
        solutions.len() == 12
            && solutions
                .chunks(2)
                .all(|pair| (0..3).all(|x| near(pair[0].variables[x], pair[1].variables[x])))
    );
    assert!(
        near(solutions[0].variables["y11"], solutions[1].variables["y12"])
            && solutions[0].variables["y11"] > 6.0
    );
}

#[test]
fn where_an_impossible_payoff_comes_from() {
    let honest = outcome(step(
        "impossible",
        1,
        &["ends at 150", "no follower has any regret"],
    ));
    assert!(honest.checked_value() == Some(150.0) && honest.solutions[0].regrets == [0.0; 2]);
    let fooled = outcome(step(
        "impossible",
        2,
        &["more than 150", "would rather move"],
    ));
    assert!(fooled.solutions[0].deviation.is_some() && fooled.solutions[0].leader_value > 150.0);

    let last_audit = |run: &Run| {
        Claim::all_of(run)
            .last()
            .unwrap()
            .audit(run.recipe.game.model(), &Executor::new(false))
            .unwrap()
    };
    let lucky = last_audit(&run(step(
        "impossible",
        3,
        &["a little off", "pays the leader"],
    )));
    assert!(
        (1e-4..0.1).contains(&lucky.worst().1)
            && lucky.claim.payoff > 150.0
            && lucky.payoff <= 150.0,
        "{lucky:?}"
    );
    let mut window = Window::new();
    window.teach("impossible", 3);
    window.finish();
    window.settle();
    assert!(
        window.has(&format!(
            "Claimed {}",
            crate::number::significant(lucky.claim.payoff, 5)
        )) && window.has("Follower 1: y")
    );

    let stalled = run(step(
        "impossible",
        4,
        &[
            "more than the true best, 6600",
            "less than 6600",
            "far above their goal",
        ],
    ));
    let best = stalled.frames().last().unwrap().best.as_ref().unwrap();
    let inside = Inside::new(
        stalled.recipe.game.model(),
        &best.variables,
        best.origin,
        0..2,
        &Executor::new(false),
    );
    assert!(
        inside
            .followers
            .iter()
            .map(|view| view.errors.last().unwrap().unwrap())
            .sum::<f64>()
            > 0.1
    );
    let audit = last_audit(&stalled);
    assert!(
        audit.claim.payoff > 6600.0 && audit.payoff < 6600.0 && audit.worst().1 > 0.1,
        "{audit:?}"
    );

    let many = step(
        "impossible",
        5,
        &[
            "climbs higher",
            "none of its runs passes",
            "all of Refined's do",
        ],
    );
    let refined = Recipe {
        settings: many.against[0],
        ..many.recipe().unwrap()
    };
    for seed in 1..=30 {
        let [refined, paper] = [refined.clone(), many.recipe().unwrap()].map(|recipe| {
            Recipe { seed, ..recipe }
                .solve(&Executor::new(true), drop)
                .unwrap()
        });
        assert!(
            refined.verdict == Verdict::Equilibrium
                && paper.verdict == Verdict::NotEquilibrium
                && paper.swarm_value > refined.swarm_value
        );
    }
}
