use super::*;
use crate::formula::Scratch;
use crate::game::{Game, Method, Settings};
use crate::run::Run;
use crate::testing::recipe;

fn record(preset: &str, settings: Settings) -> Run {
    Run::record(recipe(preset, settings), &Executor::new(true)).unwrap()
}

#[test]
fn the_papers_fitness_is_zero_at_a_kkt_point_and_as_worked_by_hand_elsewhere() {
    let model = Model::new(&Game::preset("example1").unwrap());
    // Follower 2 at x = 9. A particle is y, then the multipliers of y + 2x ≤ 20 and of y ≥ 0.
    let fitness = |particle: [f64; 3]| {
        let tape = &model.paper().thetas[1].tape;
        let mut scratch = Scratch::default();
        tape.bind(&mut scratch, &[9.0]);
        tape.evaluate(&mut scratch, &particle);
        tape.value(&scratch, 0)
    };
    assert_eq!(fitness([2.0, 6.0, 0.0]), 0.0);
    // The slope is 2·0 + 4 − 12, FB(−3, 4) = −4 and FB(5, 12) = 4.
    assert_eq!(fitness([5.0, 4.0, 12.0]), 64.0 + 16.0 + 16.0);
}

#[test]
fn every_leader_particle_gets_the_followers_answer_to_its_own_x() {
    let run = record("example1", Settings::default());
    for (frame, particle) in run
        .frames()
        .iter()
        .flat_map(|frame| (0..40).map(move |particle| (frame, particle)))
    {
        let [x, y1, y2] = frame.particle(particle).variables[..] else {
            panic!()
        };
        let cost = frame.trace.scores[particle].feasible_cost();
        assert_eq!(cost.is_some(), x <= 10.0);
        assert!(cost.is_none_or(|cost| (y1 - 4.0).abs()
            + (y2 - (20.0 - 2.0 * x).min(5.0)).abs()
            + (cost + x * y1 * y2).abs()
            < 1e-9));
    }
}

#[test]
fn a_replay_is_the_very_swarm_that_answered() {
    let run = record(
        "example2",
        Settings {
            method: Method::Paper,
            leader_iterations: 2,
            ..Settings::default()
        },
    );
    let answered = run.frames()[1].particle(7);
    let replay = run.recipe.game.model().replay(
        1,
        &answered.variables,
        &answered.origin,
        &Executor::new(false),
    );
    assert_eq!(
        replay.traces.last().unwrap().best[..2],
        answered.variables[6..]
    );
}

#[test]
fn a_refined_replay_descends_from_its_swarms_best_to_the_particles_reply() {
    let short = Settings {
        leader_iterations: 2,
        ..Settings::default()
    };
    // The first game's followers are independent, and the second's name each other.
    for (preset, finder) in [("example2", Finder::Descent), ("market", Finder::Newton)] {
        let run = record(preset, short);
        let frame = &run.frames()[1];
        let own = run.game().followers()[1].variables.clone();
        let feasible =
            (0..frame.trace.count()).filter(|&one| frame.trace.scores[one].is_feasible());
        let particles: Vec<usize> = feasible.take(8).collect();
        assert_eq!(particles.len(), 8);
        for particle in particles {
            let answered = frame.particle(particle);
            let model = run.recipe.game.model();
            let replay = model.replay(
                1,
                &answered.variables,
                &answered.origin,
                &Executor::new(false),
            );
            let descent = replay.descent.unwrap();
            let reply = &answered.variables[own.clone()];
            assert_eq!(descent.from, replay.traces.last().unwrap().best);
            assert_eq!(descent.finder, finder, "{preset}, particle {particle}");
            let gaps = descent
                .to
                .iter()
                .zip(reply)
                .map(|(end, reply)| (end - reply).abs());
            assert!(
                gaps.fold(0.0, f64::max) < 1e-8,
                "{preset}, particle {particle}"
            );
            assert!(!descent.from_score.beats(descent.to_score));
        }
    }
}

#[test]
fn the_swarms_settings_change_a_refined_run() {
    let short = Settings {
        leader_iterations: 8,
        ..Settings::default()
    };
    let changes = |from: Settings| {
        [
            Settings { w_max: 0.9, ..from },
            Settings { c1: 0.5, ..from },
            Settings {
                newcomers: 0,
                ..from
            },
        ]
    };
    let places = |settings| {
        record("example2", settings).frames()[7]
            .trace
            .positions
            .clone()
    };
    assert!(
        changes(short)
            .into_iter()
            .all(|changed| places(changed) != places(short))
    );
    // With clones, the best of a few iterations may owe nothing to the moves.
    let uniform = Settings {
        cloning: 0.0,
        ..short
    };
    let off_line = |settings| record("example2", settings).curve[7].off_line;
    assert!(
        changes(uniform)
            .into_iter()
            .all(|changed| off_line(changed) != off_line(uniform))
    );
}

#[test]
fn odd_but_legal_settings_stay_finite_and_inside_the_bounds() {
    let usual = Settings {
        leader_iterations: 12,
        follower_iterations: 12,
        ..Settings::default()
    };
    let odd = [
        Settings {
            w_max: 2.0,
            w_min: 100.0,
            ..usual
        },
        Settings {
            c1: 0.0,
            c2: 0.0,
            ..usual
        },
        Settings {
            swarm_size: 1,
            newcomers: 0,
            ..usual
        },
        Settings {
            swarm_size: 2,
            newcomers: 100,
            precision: 0.0,
            ..usual
        },
    ];
    for (settings, method) in odd
        .into_iter()
        .flat_map(|settings| [(settings, Method::Refined), (settings, Method::Paper)])
    {
        let run = record("example3", Settings { method, ..settings });
        assert!(run.frames().iter().all(|frame| {
            frame
                .trace
                .positions
                .iter()
                .chain(&frame.replies)
                .all(|at| (0.0..=10.0 + 1e-9).contains(at))
        }));
        assert!(run.outcome.unwrap().solutions[0].leader_value.is_finite());
    }
}

#[test]
fn a_run_stops_for_a_stated_reason() {
    let stop = |settings| {
        let mut solver =
            crate::Solver::new(&Game::preset("example1").unwrap(), settings, 1).unwrap();
        while solver.step() {}
        (solver.stop(), solver.iteration() == 200)
    };
    assert_eq!(stop(Settings::default()), (Some(Stop::Stalled), false));
    assert_eq!(
        stop(Settings {
            precision: 0.0,
            ..Settings::default()
        }),
        (Some(Stop::IterationLimit), true)
    );
}

#[test]
fn a_collapsed_swarm_restarts_in_view_among_many_hills_and_keeps_its_best() {
    let run = record("rugged", Settings::default());
    assert!(run.curve.last().unwrap().restarts >= 2);
    for pair in run.frames().windows(2) {
        let before = pair[0].progress;
        let after = pair[1].progress;
        assert_eq!(pair[1].trace.moved() == 0, after.restarts > before.restarts);
        assert!(after.best >= before.best);
    }
    assert_eq!(
        record("market", Settings::default())
            .curve
            .last()
            .unwrap()
            .restarts,
        0
    );
}

#[test]
fn only_refined_with_newcomers_and_a_cloned_share_makes_clones() {
    let short = Settings {
        leader_iterations: 6,
        follower_iterations: 5,
        ..Settings::default()
    };
    let clones = |settings| {
        record("rugged", settings)
            .frames()
            .iter()
            .map(|frame| frame.trace.clones.len())
            .sum::<usize>()
    };
    assert_eq!(
        [
            short,
            Settings {
                cloning: 1.0,
                ..short
            }
        ]
        .map(clones),
        [40, 50]
    );
    let without = [
        Settings {
            cloning: 0.0,
            ..short
        },
        Settings {
            newcomers: 0,
            ..short
        },
        Settings {
            method: Method::Paper,
            ..short
        },
    ];
    assert_eq!(without.map(clones), [0; 3]);
}

#[test]
fn the_polish_starts_from_the_swarms_best_and_its_path_ends_at_the_answer() {
    let run = record(
        "example2",
        Settings {
            leader_iterations: 3,
            ..Settings::default()
        },
    );
    let outcome = run.outcome.as_ref().unwrap();
    let best = run.frames()[2].best.as_ref().unwrap();
    assert_eq!(run.polish[0].from, best.variables[..4]);
    assert!(outcome.swarm_value.unwrap() < 6599.0 && run.polish.is_sorted_by_key(|step| step.best));
    assert!((run.polish.last().unwrap().best.unwrap() - 6600.0).abs() < 1e-6);
}
