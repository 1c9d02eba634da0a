use super::*;
use crate::game::{Method, PRESETS, Settings};

#[test]
fn a_game_opens_already_converging() {
    let mut window = Window::new();
    window.until(|app| app.stage.session.playback.iteration() > 4);
    assert!(
        window.session().run().game().name() == "Example 1"
            && window.has("Best so far 1")
            && window.has("max x·y₁·y₂")
    );
    assert!(
        crate::app::launch::desktop::icon()
            .unwrap()
            .rgba
            .contains(&255)
    );
}

#[test]
fn picking_a_preset_runs_it_to_its_verdict_and_its_efficient_set() {
    let mut window = Window::new();
    window.pick("Game", "Example 2");
    window.finish();
    window.click("Details");
    assert!(
        window.has("6600, the proved best")
            && window.has("(7, 3, 12, 18)")
            && window.has("Bounds on every")
    );
    window.click("set aside 2");
    window.settle();
    let shown = window.app().stage.picks.followers.inside.clone().unwrap();
    assert_eq!(shown.variables, window.finish().set_aside[1].point());
}

#[test]
fn pausing_holds_the_run_and_stepping_moves_it_by_one() {
    let mut window = Window::new();
    window.click("Pause");
    window.settle();
    let paused = window.iteration();
    window.0.run_steps(30);
    assert_eq!(window.iteration(), paused);
    for (label, expected) in [
        ("Step", paused + 1),
        ("Step", paused + 2),
        ("Step back", paused + 1),
    ] {
        window.click(label);
        window.settle();
        assert_eq!(
            window.session().snapshot().unwrap().frame.iteration,
            expected
        );
    }
    window.click("Restart");
    assert!(window.iteration() == 1 && window.has("Pause"));
}

#[test]
fn editing_q_mid_run_takes_effect_at_the_next_iteration_without_a_restart() {
    let mut window = Window::new();
    window.until(|app| app.stage.session.playback.iteration() >= 4);
    let first = window.session().run().frames()[0].clone();
    window.slide("Newcomers, Q", 3.0);
    window.finish();
    let run = window.session().run();
    let after = run.recipe.edits[0].after;
    assert!(after >= 4 && std::sync::Arc::ptr_eq(&first, &run.frames()[0]));
    assert_eq!(
        [after, after + 1].map(|iteration| run.frame(iteration).unwrap().trace.count()),
        [40, 33]
    );
    let legend = crate::figure::Curves::whole(run).leader().legend;
    assert!(legend.iter().any(|(_, text)| text == "edit: Q = 3"));
}

#[test]
fn an_edit_on_a_finished_run_reruns_the_same_seed() {
    let mut window = Window::finished("example1");
    let curve = window.session().run().curve.clone();
    window.slide("Own pull, c1", 0.5);
    let outcome = window.finish();
    assert!(
        outcome.seed == 1
            && window.session().run().frames()[0].settings.c1 == 0.5
            && window.session().run().curve != curve
    );
    window.click("More settings");
    window.click("Reset the settings");
    assert_eq!(window.finish().settings, Settings::default());
    assert_eq!(window.session().run().curve, curve);
}

#[test]
fn a_constants_slider_solves_the_game_again() {
    let mut window = Window::finished("market");
    window.slide("a", 25.0);
    assert_eq!(window.finish().solutions[0].point(), [12.0, 4.0, 4.0]);
}

#[test]
fn the_paper_method_is_shown_failing_the_check() {
    let mut window = Window::new();
    window.pick("Method", "Paper");
    assert_eq!(window.finish().method, Method::Paper);
    window.click("Details");
    assert!(
        window.has("✗ Not an equilibrium")
            && window.has("would rather move")
            && window.has("by moving to")
    );
}

#[test]
fn a_paused_or_finished_window_asks_for_no_frames() {
    let mut window = Window::new();
    window.click("Pause");
    window.settle();
    assert!(window.0.try_run().is_ok());
    window.finish();
    window.settle();
    assert!(window.0.try_run().is_ok());
}

#[test]
fn a_panic_on_the_worker_shows_as_an_error_and_the_window_lives() {
    let mut window = Window::new();
    let has_panicked = std::sync::atomic::AtomicBool::new(false);
    let wake: crate::run::Wake = std::sync::Arc::new(move || {
        assert!(
            has_panicked.swap(true, std::sync::atomic::Ordering::Relaxed),
            "on purpose"
        )
    });
    window.0.state_mut().stage.session = Session::new(window.session().original.clone(), &wake);
    window.until(|app| app.stage.session.error().is_some());
    assert!(window.has("internal error: on purpose"));
    window.click("Start again");
    assert_eq!(window.finish().checked_value(), Some(150.0));
}

#[test]
fn every_preset_and_every_odd_game_is_drawn_in_every_mode() {
    let odd = [
        "cases/none-undefined",
        "cases/none-chase",
        "cases/market-20",
        "cases/unbounded",
        "cases/fixed-variable",
        "hard/no-leader-move",
        "hard/none-leader-unbounded",
        "hard/huge-bounds",
    ];
    let odd = odd.map(|name| {
        Source::File(format!("{}/tests/games/{name}.ron", env!("CARGO_MANIFEST_DIR")).into())
    });
    for source in PRESETS
        .iter()
        .map(|preset| Source::Preset(preset.key.into()))
        .chain(odd)
    {
        let mut window = Window::open(None, Some(source.clone()));
        let game = window.session().run().game().clone();
        let headline = window.finish().account(&game).headline();
        assert!(
            window.has(&headline) || window.has("fell short"),
            "{source:?}"
        );
        window.click("Walk through");
        let has_levels = !game.followers().is_empty() && game.play() != crate::game::Play::AtOnce;
        for level in ["Leader", "Followers"].into_iter().filter(|_| has_levels) {
            window
                .0
                .get(By::new().role(Role::Button).label(level))
                .click_accesskit();
            window.until(|app| level == "Leader" || app.stage.picks.followers.inside.is_some());
            (0..7).for_each(|_| window.click("Next phase"));
        }
        if game.has_one_goal() {
            window.press(Key::L);
            window.until(|app| app.stage.picks.hand.reading.is_some());
            assert!(window.has("The swarm's best is"), "{source:?}");
        }
        assert!(window.app().watch.error().is_none(), "{source:?}");
    }
}

#[test]
fn a_typed_setting_that_cannot_be_used_is_explained() {
    let mut window = Window::finished("example1");
    for (typed, cause) in [("1,5", "no comma"), ("-5", "from 0 to 100")] {
        window.write("Own pull, c1", typed);
        window.press(Key::Enter);
        assert!(
            window.has(cause) && window.session().recipe().settings.c1 == 2.0,
            "{typed}"
        );
    }
}

#[test]
fn a_name_of_wide_letters_stands_clear_of_its_move() {
    let mut window = Window::finished("market");
    window.click("Details");
    let gap = window.node("move").rect().left() - window.node("Incumbent").rect().right();
    assert!(gap >= 7.0, "{gap}");
}
