//! Every claim in a caption, measured.

use super::*;
use crate::app::lessons::{Show, Step};
use crate::game::{Method, Settings};
use crate::run::{Batch, Inside, Recipe, Run, Study, Summary, Target};
use crate::solver::{Executor, Verdict};
use std::sync::Arc;

/// A step of the lesson whose title has these words. Its caption must make these claims.
fn step(title: &str, step: usize, claims: &[&str]) -> &'static Step {
    let step = place(title, step).step();
    let caption: String = step.text.parts.iter().map(|(words, _)| words.as_str()).collect();
    claims.iter().for_each(|claim| assert!(caption.contains(claim), "{claim}"));
    step
}

fn run(step: &Step) -> Run {
    Run::record(step.recipe().unwrap(), &Executor::new(true)).unwrap()
}

fn outcome(step: &Step) -> Arc<Outcome> {
    run(step).outcome.unwrap()
}

/// Thirty seeds of the step's settings and of `other`: their summaries, and the two rank tests.
fn compared(step: &Step, other: Settings) -> ([Summary; 2], [(f64, bool); 2]) {
    let own = step.recipe().unwrap();
    let study = Study::between([own.clone(), Recipe { settings: other, ..own }], 30);
    let batch = Batch::start(study, &(Arc::new(|| {}) as crate::run::Wake));
    wait_until(|| !batch.is_running());
    let target = Target::of_cells(&batch)[0];
    (
        [0, 1].map(|cell| Summary::new(&batch.trials(cell), target)),
        target.unwrap().compare(&batch.trials(0), &batch.trials(1)),
    )
}

#[test]
fn how_a_swarm_moves() {
    let first = run(step("moves", 1, &["30 guesses", "10 newcomers"]));
    assert_eq!((first.frames()[0].trace.size(), first.frames()[0].trace.count()), (30, 40));

    let mut window = Window::new();
    window.teach("moves", 2);
    window.settle();
    assert!(
        step("moves", 2, &["three arrows added up"]).game == "power"
            && window.has("c2·r2·(gbest − p)")
            && !window.has("held inside")
    );

    let calm = run(step("moves", 3, &["by iteration 10", "within 0.1%", "37.125"]));
    assert!(
        calm.curve[9].best.unwrap() > 0.999 * 37.125 && calm.outcome.as_ref().unwrap().checked_value() == Some(37.125)
    );

    let spread = |run: &Run| run.curve[10..25].iter().map(|progress| progress.diversity).sum::<f64>();
    let restless = run(step("moves", 4, &["more than twice as spread out"]));
    let calm = Run::record(
        crate::testing::recipe("power", Settings { newcomers: 0, ..Settings::default() }),
        &Executor::new(true),
    )
    .unwrap();
    assert!(spread(&restless) > 2.0 * spread(&calm), "{} against {}", spread(&restless), spread(&calm));
}

#[test]
fn what_the_immune_step_does() {
    let stuck = run(step("immune", 1, &["below 1%", "short of the top, 100"]));
    let last = stuck.curve.last().unwrap();
    assert!(last.diversity < 0.01 && last.best.unwrap() < 99.9, "{last:?}");

    let lottery = step("immune", 2, &["drops 10", "better half", "less chance"]);
    let (Show::Walk(iteration, _), run) = (&lottery.show, run(lottery)) else { panic!() };
    let trace = &run.frame(*iteration).unwrap().trace;
    let mut ranked: Vec<usize> = (0..40).collect();
    ranked.sort_by(|&a, &b| trace.scores[a].order(trace.scores[b]));
    assert!(ranked[..20].iter().map(|&particle| trace.chances[particle]).sum::<f64>() < 0.45);
    assert_eq!(trace.kept.iter().filter(|kept| !**kept).count(), 10);

    let helps = step("immune", 3, &["more than twice as often", "beyond noise"]);
    let ([immune, plain], [(p, plain_is_nearer), _]) = compared(helps, Settings { newcomers: 0, ..helps.settings });
    assert!(immune.by_swarm > 2 * plain.by_swarm && p < 0.05 && !plain_is_nearer, "{immune:?} {plain:?} {p}");

    let idle = step("immune", 4, &["all 30 seeds", "no quicker"]);
    let ([immune, plain], _) = compared(idle, Settings { newcomers: 0, ..idle.settings });
    assert!(
        (immune.by_swarm, plain.by_swarm) == (30, 30) && immune.evaluations >= plain.evaluations,
        "{immune:?} {plain:?}"
    );
}

#[test]
fn why_the_leader_must_anticipate() {
    let read = |step: &Step, x: f64| {
        assert!(matches!(&step.show, Show::Hand(hand) if hand == &[x]));
        step.recipe().unwrap().game.model().survey(&[vec![x], vec![10.0], vec![10.001]], &Executor::new(false))
    };
    let modest = &read(step("anticipate", 1, &["x = 5", "4 and 5", "get 100"]), 5.0)[0];
    assert!(modest.variables == [5.0, 4.0, 5.0] && modest.payoff == Ok(100.0));
    let greedy = &read(step("anticipate", 2, &["x = 9 would pay 180", "y₂ = 2", "get 72"]), 9.0)[0];
    assert!(
        greedy.variables == [9.0, 4.0, 2.0]
            && greedy.payoff == Ok(72.0)
            && 9.0 * modest.variables[1] * modest.variables[2] == 180.0
    );
    let open: Vec<bool> =
        read(step("anticipate", 3, &["Past x = 10"]), 12.0).iter().map(|reading| reading.payoff.is_ok()).collect();
    assert_eq!(open, [false, true, false]);
    let best = &outcome(step("anticipate", 4, &["x = 7.5", "pays 150"])).solutions[0];
    assert_eq!((best.variables["x"], best.leader_value), (7.5, 150.0));
}

#[test]
fn many_equilibria_one_efficient() {
    assert!(
        outcome(step("efficient", 1, &["6600"]))
            .rows()
            .all(|row| (row.leader_value - 6600.0).abs() < 1e-7 && row.deviation.is_none())
    );
    let figures = |step: &Step| {
        let (Show::Row(row), outcome) = (&step.show, outcome(step)) else { panic!() };
        let row = outcome.rows().nth(*row).unwrap();
        ([-row.followers_total, row.followers_gap].map(crate::number::short), row.point())
    };
    assert_eq!(figures(step("efficient", 2, &["69.02", "45.14"])).0, ["69.02", "45.14"]);
    let (costs, point) = figures(step("efficient", 3, &["(7, 3, 12, 18)", "add up to 54", "differ by 4"]));
    assert!(costs == ["54", "4"] && point[..4] == [7.0, 3.0, 12.0, 18.0]);

    let solutions = &outcome(step("efficient", 4, &["has 12", "6 orders", "2 mirror replies", "follower 1"])).solutions;
    let near = |a: f64, b: f64| (a - b).abs() < 1e-5;
    assert!(
        solutions.len() == 12
            && solutions.chunks(2).all(|pair| (0..3).all(|x| near(pair[0].variables[x], pair[1].variables[x])))
    );
    assert!(near(solutions[0].variables["y11"], solutions[1].variables["y12"]) && solutions[0].variables["y11"] > 6.0);
}

#[test]
fn how_sloppy_followers_fool_a_leader() {
    let honest = outcome(step("sloppy", 1, &["ends at 150", "no follower has any regret"]));
    assert!(honest.checked_value() == Some(150.0) && honest.solutions[0].regrets == [0.0; 2]);
    let fooled = outcome(step("sloppy", 2, &["more than 150"]));
    assert!(fooled.verdict == Verdict::NotEquilibrium && fooled.solutions[0].leader_value > 150.0);

    let stalled = run(step("sloppy", 3, &["far above the goal of 0.001", "more than the true best, 6600"]));
    let best = stalled.frames().last().unwrap().best.as_ref().unwrap();
    let inside = Inside::new(stalled.recipe.game.model(), &best.variables, best.origin, 0..2, &Executor::new(false));
    assert!(inside.followers.iter().map(|view| view.errors.last().unwrap().unwrap()).sum::<f64>() > 0.1);
    assert!(stalled.outcome.unwrap().solutions[0].leader_value > 6600.0);

    let many = step("sloppy", 4, &["climbs higher", "none of its runs passes", "all of Refined's do"]);
    let paper = Recipe { settings: Settings { method: Method::Paper, ..many.settings }, ..many.recipe().unwrap() };
    for seed in 1..=30 {
        let [refined, paper] = [many.recipe().unwrap(), paper.clone()]
            .map(|recipe| Recipe { seed, ..recipe }.solve(&Executor::new(true), drop).unwrap());
        assert!(
            refined.verdict == Verdict::Equilibrium
                && paper.verdict == Verdict::NotEquilibrium
                && paper.swarm_value > refined.swarm_value
        );
    }
}
