//! Every move of a slider gets an answer, and so do a sweep and Suggest.

use super::*;
use crate::figure::{Mark, Measure, Role as Colour, sweep};
use crate::game::{Setting, Settings};
use crate::run::{Advice, Batch, Knob, Study, Summary, Target, Tuner, Wake};
use crate::testing::recipe;
use std::sync::Arc;

fn quiet() -> Wake {
    Arc::new(|| {})
}

#[test]
fn where_every_cell_succeeds_a_sweep_shows_how_soon_with_the_best_bright_and_marked() {
    let axes = vec![
        (Knob::Setting(Setting::WMax), vec![0.0, 0.4]),
        (Knob::Setting(Setting::C1), vec![0.5, 2.0]),
    ];
    let study = Study::new(recipe("himmelblau", Settings::default()), axes, 6).unwrap();
    let batch = Batch::start(study, &quiet());
    wait_until(|| batch.is_whole());
    assert_eq!(Measure::most_telling(&batch), Measure::Evaluations);

    let target = Target::of_cells(&batch)[0];
    let needed = |cell: &usize| {
        Summary::new(&batch.trials(*cell), target)
            .evaluations
            .unwrap() as u64
    };
    let soonest = (0..4).min_by_key(needed).unwrap();
    let marks = &sweep(&batch, Measure::Evaluations).marks;
    let patch = marks.iter().find_map(|mark| match mark {
        Mark::Patch { x, y, ink, tag } if *tag == Some(soonest) => Some(([x[0], y[0]], ink.role)),
        _ => None,
    });
    let (corner, colour) = patch.unwrap();
    assert_eq!(colour, Colour::Level(255));
    assert!(matches!(marks.last(), Some(Mark::Line { points, .. }) if points[0] == corner));
}

#[test]
fn suggest_can_be_stopped_and_mends_a_swarm_that_never_settles() {
    let mut window = Window::finished("rastrigin");
    window.slide("Own pull, c1", 4.0);
    window.slide("Newcomers, Q", 0.0);
    window.finish();
    window.node("Suggest").click_accesskit();
    window.0.run_steps(2);
    window.click("Stop suggesting");
    assert!(!window.has("Round 1"));

    window.click("Suggest");
    wait_until(|| {
        window.0.step();
        window.has("On fresh seeds")
    });
    window.click("Use them");
    assert!(window.has("On fresh seeds") && window.session().recipe().settings.c1 < 4.0);
    window.slide("Own pull, c1", 3.3);
    assert!(!window.has("On fresh seeds"));
}

fn slid(window: &mut Window, label: &str, value: f64) {
    window.slide(label, value);
    window.finish();
    window.scored();
}

#[test]
fn a_move_is_judged_once_all_seeds_are_in_and_undo_and_a_restart_find_the_way_back() {
    let home = tempfile::tempdir().unwrap();
    let open = || Window::open(Some(home.path()), Some(Source::Preset("rastrigin".into())));
    let mut window = open();
    window.finish();
    window.scored();
    assert!(window.has("get there, in") && window.has("Move a slider to compare"));
    slid(&mut window, "Newcomers, Q", 0.0);
    window.slide("Own pull, c1", 4.0);
    wait_until(|| {
        window.0.step();
        let is_in = window
            .app()
            .stage
            .tuning
            .has_scored(window.session().recipe().settings);
        assert_eq!(
            window.has("than before") || window.has("from before"),
            is_in
        );
        is_in
    });
    assert!(window.has("Worse than before") && window.app().stage.tuning.band().unwrap().1 == 12);
    for (c1, newcomers) in [(2.0, 0), (2.0, 10)] {
        window.0.key_press_modifiers(Modifiers::COMMAND, Key::Z);
        window.finish();
        let settings = window.session().run().recipe.settings;
        assert_eq!((settings.c1, settings.newcomers), (c1, newcomers));
    }
    drop(window);

    let mut window = open();
    window.finish();
    window.scored();
    assert!(window.has(": the best so far"));
    window.click("w_max = 0.2, c1 = 4, Q = 0");
    assert!(window.has("Worse than before") && window.session().recipe().settings.c1 == 4.0);
}

#[test]
fn another_constant_is_another_game_with_a_history_of_its_own() {
    let mut window = Window::finished("rastrigin");
    window.scored();
    slid(&mut window, "Own pull, c1", 1.0);
    let others = |window: &Window| window.app().stage.other_settings().len();
    assert_eq!(others(&window), 1);
    slid(&mut window, "n", 3.0);
    assert!(
        others(&window) == 0
            && crate::app::watch::overlays(&window.app().stage)
                .1
                .is_empty()
    );
    slid(&mut window, "n", 2.0);
    assert_eq!(others(&window), 1);
}

#[test]
fn the_sample_history_opens() {
    let home = tempfile::tempdir().unwrap();
    let sample = include_str!("../../../tests/formats/tuning-1.json");
    std::fs::write(home.path().join("tuning.json"), sample).unwrap();
    let mut window = Window::open(Some(home.path()), Some(Source::Preset("rastrigin".into())));
    window.0.run_steps(2);
    let wild = Settings {
        c1: 4.0,
        ..Settings::default()
    };
    assert!(window.app().stage.tuning.has_scored(wild));
}

#[test]
fn an_edit_in_mid_run_shows_the_whole_curve_and_a_restart_before_it_keeps_it() {
    let mut window = Window::finished("example1");
    window.slide("Timeline", 6.0);
    window.slide("Own pull, c1", 0.5);
    window.until(|app| app.stage.tuning.foresight().is_some());
    let whole = crate::run::Run::record(
        window.session().recipe(),
        &crate::solver::Executor::new(false),
    )
    .unwrap();
    assert_eq!(window.app().stage.tuning.foresight().unwrap(), whole.curve);
    window.finish();
    window.slide("Timeline", 3.0);
    window.click("Restart");
    assert_eq!(window.session().run().recipe.edits.len(), 1);
}

#[test]
fn where_the_settings_cannot_matter_nothing_is_suggested() {
    // In its only iteration a swarm has not moved, and textbook PSO has no newcomers.
    let settings = Settings {
        leader_iterations: 1,
        ..Settings::usual(crate::game::Method::Pso)
    };
    let base = recipe("ackley", settings);
    let target = Target::new(&base.game.game, [0.0].into_iter()).unwrap();
    let mut tuner = Tuner::start(base, target, &quiet()).unwrap();
    wait_until(|| {
        tuner.advance(&quiet());
        tuner.advice.is_some()
    });
    assert_eq!(tuner.advice, Some(Advice::Keep));
}
