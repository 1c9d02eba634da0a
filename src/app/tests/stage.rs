//! The layout: one large picture, the result in a line, and what stays in reach.

use super::*;
use crate::app::model::notice::Notice;
use eframe::egui::vec2;

const FOREMOST: [&str; 3] = ["First inertia, w_max", "Own pull, c1", "Newcomers, Q"];

#[test]
fn three_sliders_stay_in_reach_in_present_too() {
    let mut window = Window::finished("example2");
    for label in ["Present", "Stop presenting"] {
        assert!(FOREMOST.iter().all(|slider| window.has(slider)) && !window.has("Swarm size, M"));
        window.click(label);
    }
    window.click("More settings");
    assert!(window.has("Swarm size, M"));
}

#[test]
fn any_panel_can_have_the_stage_to_itself() {
    let mut window = Window::finished("example1");
    window.click("Enlarge Concentration probabilities");
    assert!(
        window.node("Selection bars").rect().width() > 900.0 && !window.has("Leader's landscape")
    );
    window.press(Key::Escape);
    assert!(window.has("Selection bars") && window.has("Leader's landscape"));
    window.press(Key::S);
    assert!(window.node("Leader's landscape").rect().width() > 900.0);
}

#[test]
fn the_result_is_one_line_with_details_on_request() {
    let mut window = Window::finished("market");
    assert!(
        window.has("✓ Equilibrium")
            && window.has("reached 12, the proved best, at Q = 6")
            && !window.has("most efficient")
    );
    window.click("Details");
    assert!(window.has("The most efficient found: 1 point"));
}

#[test]
fn the_markets_q_is_labelled_apart_from_the_newcomers() {
    let mut window = Window::finished("market");
    window.slide("Newcomers, swarm's Q", 3.0);
    window.finish();
    assert_eq!(
        crate::app::watch::overlays(&window.app().stage).1[0].name,
        "before: swarm's Q = 10"
    );
    assert!(
        window.has("Newcomers, swarm's Q")
            && !window.has("Newcomers, Q")
            && window.has("seeks the best Q for Incumbent")
    );
}

#[test]
fn another_panel_opens_when_asked_for() {
    let mut window = Window::finished("example1");
    assert!(!window.has("Diversity plot"));
    window.click("Panels");
    window.click("Diversity");
    assert!(window.has("Diversity plot"));
}

#[test]
fn type_grows_with_the_window_and_more_so_in_present() {
    let zooms = [
        vec2(900.0, 600.0),
        vec2(1280.0, 720.0),
        vec2(1920.0, 1080.0),
    ]
    .map(|size| {
        [false, true].map(|is_presenting| crate::app::window::enlargement(size, is_presenting))
    });
    assert_eq!(zooms, [[1.0, 1.0], [1.0, 1.15], [1.2, 1.45]]);
}

#[test]
fn a_slow_game_tells_of_its_progress_and_can_be_cancelled_and_taken_up_again() {
    let mut window = Window::finished("example2");
    let mut recipe = window.session().recipe();
    recipe.settings.precision = 0.0;
    recipe.settings.leader_iterations = 1_000_000;
    window
        .0
        .state_mut()
        .stage
        .session
        .try_settings(recipe.settings);
    window.until(|app| app.stage.session.waited().is_some());
    assert!(window.has("of at most 1000000 iterations"));
    window.click("Cancel");
    let done = window.session().run().iterations();
    assert!(window.has("Cancelled") && !window.session().is_waiting());
    window.click("Play");
    window.until(|app| app.stage.session.run().iterations() > done);
}

#[test]
fn a_plain_function_says_nothing_of_followers_and_lists_its_optima() {
    let mut window = Window::new();
    window.pick("Game", "Himmelblau");
    window.finish();
    for label in [
        "Details",
        "More settings",
        "Walk through",
        "Search by hand",
        "Panels",
    ] {
        window.click(label);
        assert!(
            ["ollower", "quilibri"].iter().all(|word| !window.has(word)),
            "{label}"
        );
    }
    window.press(Key::Escape);
    window.press(Key::L);
    window.click("Details");
    window.finish();
    assert!(
        window.has("✓ Lowest: proved") && window.has("at 4 points") && window.has("x = 3, y = 2")
    );
}

#[test]
fn a_family_is_one_picture_and_a_bar_leads_to_its_followers_swarm() {
    let mut window = Window::finished("oligopoly");
    window.slide("n", 40.0);
    window.until(|app| app.stage.session.run().game().followers().len() == 40);
    window.finish();
    window.click("Enlarge Followers' replies");
    let bars = window.app().stage.canvas.targets("Every follower's reply");
    assert!(bars.len() == 40 && !window.has("Landscape of follower"));
    window.click_at(crate::app::canvas::rect(bars[21].1).center());
    window.settle();
    assert!(window.has("Landscape of follower 22"));
}

#[test]
fn the_polish_has_its_own_stretch_of_the_timeline_and_the_verdict_comes_after_it() {
    let mut window = Window::finished("example2");
    let iterations = window.session().run().iterations();
    let steps = window.session().run().polish.len();
    assert!(steps > 1 && window.iteration() == iterations + steps && window.has("✓ Equilibrium"));
    window.slide("Timeline", iterations as f64 + 1.0);
    assert!(
        window.has("Finishing: polish")
            && window.has("A local search from the swarm's best")
            && !window.has("✓ Equilibrium")
    );
    let rail = window.node("Timeline").rect();
    window.click_at(rail.lerp_inside([0.3, 0.3]));
    assert!(window.iteration() < iterations / 2 && window.has("Paused"));
    window.click_at(rail.right_center() - vec2(2.0, 0.0));
    assert!(window.has("✓ Equilibrium"));
}

#[test]
fn a_walk_explains_a_clone_and_a_restart() {
    let mut window = Window::finished("rastrigin");
    let restart = window
        .session()
        .run()
        .curve
        .iter()
        .position(|progress| progress.restarts == 1)
        .unwrap();
    window.slide("Timeline", restart as f64);
    window.click("Walk through");
    window.click("Newcomers");
    assert!(window.has("mutated clones") && window.has("is a clone"));
    window.click("Stop?");
    assert!(window.has("It restarts."));
    window.click("Next phase");
    window.click("Walk through");
    assert!(window.has("Paused in start 2"));
}

#[test]
fn a_control_stays_the_same_one_when_a_banner_or_a_plot_arrives() {
    let mut window = Window::finished("example1");
    window.settle();
    let controls = |window: &Window| {
        [
            "Own pull, c1",
            "Timeline",
            "Next seed",
            "Details",
            "Enlarge Leader's swarm",
        ]
        .map(|label| window.node(label).accesskit_node().id())
    };
    let before = controls(&window);
    window.0.state_mut().notice = Some(Notice::error("It went wrong.".into()));
    window.0.run_steps(3);
    assert!(window.has("It went wrong.") && controls(&window) == before);

    // Before a run's first iteration, the panels have no plots.
    let session = &mut window.0.state_mut().stage.session;
    session.play(session.recipe());
    session.cancel();
    window.0.run_steps(3);
    assert!(window.session().is_cancelled() && window.session().snapshot().is_none());
    assert_eq!(controls(&window), before);
}
