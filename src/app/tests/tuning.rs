//! A sweep and Suggest settings give an answer.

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
    let marks = &sweep(&batch, Measure::Evaluations)[0].marks;
    let patch = marks.iter().find_map(|mark| match mark {
        Mark::Patch { x, y, ink, tag } if *tag == Some(soonest) => Some(([x[0], y[0]], ink.role)),
        _ => None,
    });
    let (corner, colour) = patch.unwrap();
    assert_eq!(colour, Colour::Level(255));
    assert!(matches!(marks.last(), Some(Mark::Line { points, .. }) if points[0] == corner));
}

#[test]
fn suggest_settings_can_be_cancelled_and_mends_a_swarm_that_never_settles() {
    let mut window = Window::finished("rastrigin");
    window.slide("Own pull, c1", 4.0);
    window.slide("Newcomers, Q", 0.0);
    window.finish();
    window.click("Compare");
    window.click("Sweep");
    window.click("Suggest settings");
    window
        .app()
        .compare
        .sweep
        .suggestion
        .tuner
        .as_ref()
        .unwrap()
        .batch
        .cancel();
    window.0.run_steps(3);
    assert!(window.has("Cancelled."));

    window.click("Suggest settings");
    let tuner = |app: &App| {
        app.compare
            .sweep
            .suggestion
            .tuner
            .as_ref()
            .unwrap()
            .advice
            .clone()
    };
    window.until(|app| tuner(app).is_some());
    window.click("Use them");
    assert!(window.has("on fresh seeds") && window.session().recipe().settings.c1 < 4.0);
}

#[test]
fn where_the_settings_cannot_matter_nothing_is_suggested() {
    // In its only iteration a swarm has not moved, and textbook PSO has no newcomers.
    let settings = Settings {
        leader_iterations: 1,
        ..Settings::usual(crate::game::Method::Pso)
    };
    let mut tuner = Tuner::start(recipe("ackley", settings), &quiet()).unwrap();
    wait_until(|| {
        tuner.advance(&quiet());
        tuner.advice.is_some()
    });
    assert_eq!(tuner.advice, Some(Advice::Keep));
}
