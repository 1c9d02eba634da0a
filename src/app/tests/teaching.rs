use super::*;
use crate::app::canvas::rect;
use crate::app::model::picks::walk::Level;

#[test]
fn scrubbing_to_an_iteration_shows_exactly_what_was_live_there() {
    let mut window = Window::open(None, Some(Source::Preset("example2".into())));
    let on_screen = |window: &mut Window| {
        window.settle();
        let watch = &window.app().watch;
        let mut frame = crate::solver::Frame::clone(window.session().snapshot().unwrap().frame);
        frame.iteration = window.iteration();
        let inside = window.app().stage.picks.followers.inside.as_ref().unwrap();
        let swarm = window
            .app()
            .stage
            .picks
            .followers
            .moment(&inside.followers[1])
            .unwrap()
            .trace
            .clone();
        let text = window.0.get_by_label_contains("Best so far").value();
        (
            frame,
            inside.variables.clone(),
            swarm,
            watch.leader.targets.clone(),
            watch.selection.targets.clone(),
            text,
        )
    };
    window.until(|app| app.stage.session.playback.iteration() >= 6);
    window.click("Pause");
    let live = on_screen(&mut window);
    window.finish();
    window.slide("Timeline", live.0.iteration as f64);
    assert!(on_screen(&mut window) == live);
}

#[test]
fn an_edit_in_the_past_branches_the_run_and_leaves_a_ghost() {
    let mut window = Window::finished("example2");
    let old = window.session().run().curve.clone();
    window.slide("Timeline", 5.0);
    window.slide("First inertia, w_max", 0.9);
    window.finish();
    let new = &window.session().run().curve;
    assert!(new[..5] == old[..5] && new[5] != old[5]);
    assert_eq!(window.session().ghost.as_ref().unwrap().1, old);
}

#[test]
fn a_walk_tells_each_phase_with_real_numbers_at_either_level() {
    let mut window = Window::finished("example1");
    window.slide("Timeline", 3.0);
    window.click("Walk through");
    assert!(window.has("0.2 − 2·(0.2 − 0.1)/200 = 0.199"));
    for formula in [
        "c1·r1·(pbest − p)",
        "sends x = ",
        "gbest =",
        "M + Q = 30 + 10 = 40",
        "P = ρ/Σρ",
        "← the memory at",
        "Iteration 3 of at most T = 200",
        "= 0.1985",
    ] {
        window.click("Next phase");
        assert!(window.has(formula), "{formula}");
    }
    assert_eq!(window.iteration(), 4);
    window.click("Followers");
    window.settle();
    assert!(window.has("0.2 − 1·(0.2 − 0.1)/300"));
    window.click("Move");
    assert!(window.has("y₁: v = w·v"));
}

#[test]
fn hovering_a_bar_picks_out_its_particle_and_clicking_replays_its_followers() {
    let mut window = Window::finished("example2");
    window.slide("Timeline", 4.0);
    window.click("Enlarge Concentration probabilities");
    window.settle();
    let (particle, bar) = window.app().watch.selection.targets[25];
    assert!(
        window
            .node("Selection bars")
            .rect()
            .contains(rect(bar).center())
    );
    window.hover_at(rect(bar).center());
    assert!(
        window.app().stage.picks.focus.hovered == Some((Level::Leader, particle))
            && window.has(&format!(" {}: payoff", particle + 1))
    );

    window.press(Key::Escape);
    window.settle();
    let (particle, dot) = *window
        .app()
        .watch
        .leader
        .targets
        .iter()
        .min_by(|a, b| a.1[0][0].total_cmp(&b.1[0][0]))
        .unwrap();
    window.click_at(rect(dot).center());
    window.settle();
    let answered = window
        .session()
        .snapshot()
        .unwrap()
        .frame
        .particle(particle);
    let inside = window.app().stage.picks.followers.inside.clone().unwrap();
    assert!(
        inside.variables == answered.variables
            && inside.origin == answered.origin
            && inside.length() > 1
    );
    window.click("Enlarge Followers' swarms");
    assert!(window.has(&format!("answering ◎ particle {}", particle + 1)) && window.has("Replay"));
}

#[test]
fn playing_the_leader_shows_the_replies_and_the_payoff_beside_the_swarms() {
    let mut window = Window::finished("example1");
    window.click("Play the leader");
    window.slide("Your x", 9.0);
    window.settle();
    assert!(window.has("You get 72") && window.has("The swarm's best is 1"));
    assert_eq!(
        window
            .app()
            .stage
            .picks
            .followers
            .inside
            .as_ref()
            .unwrap()
            .variables,
        [9.0, 4.0, 2.0]
    );
    window.click_at(
        window
            .node("Leader's landscape")
            .rect()
            .lerp_inside([0.98, 0.5]),
    );
    window.settle();
    assert!(
        window.app().stage.picks.hand.x.as_ref().unwrap()[0] > 10.0
            && window.has("Follower 2 has no feasible move")
    );
}

#[test]
fn a_slider_moved_in_a_walk_previews_the_arrows_with_the_same_draws() {
    let mut window = Window::finished("power");
    window.slide("Timeline", 4.0);
    window.click("Walk through");
    window.settle();
    let real = window.session().snapshot().unwrap().frame.trace.clone();
    window.slide("Own pull, c1", 1.0);
    window.slide("First inertia, w_max", 0.8);
    let picks = &window.app().stage.picks;
    let snapshot = window.session().snapshot().unwrap();
    let moment = picks.picked(snapshot.moment, Level::Leader);
    let [was, now] = [&real, moment.trace].map(|trace| trace.pulls(moment.chosen.unwrap(), 0));
    let growth =
        moment.trace.flight.as_ref().unwrap().inertia / real.flight.as_ref().unwrap().inertia;
    assert!(growth > 3.9 && (now[0] - growth * was[0]).abs() < 1e-12 && was[0] != 0.0);
    assert!(
        now[1] == was[1] / 2.0
            && now[2] == was[2]
            && snapshot.frame.trace == real
            && window.has("Preview")
    );
    window.slide("Own pull, c1", 2.0);
    window.slide("First inertia, w_max", 0.2);
    assert!(!window.has("Preview"));
}

#[test]
fn the_keys_work_and_are_listed() {
    let mut window = Window::new();
    window.press(Key::Num4);
    window.press(Key::Space);
    window.settle();
    let paused = window.iteration();
    for key in [Key::PageDown, Key::PageDown, Key::ArrowRight, Key::PageUp] {
        window.press(key);
    }
    window.settle();
    assert_eq!(
        (window.session().run().game().name(), window.iteration()),
        ("Market", paused + 2)
    );
    window.press(Key::Questionmark);
    assert!(window.has("PageDown, PageUp"));
}

#[test]
fn the_theme_the_zoom_and_the_last_game_are_remembered() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::open(Some(home.path()), None);
    window.pick("Game", "Toll road");
    for item in ["Light theme", "Zoom in"] {
        window.click("View");
        window.click(item);
        window.press(Key::Escape);
    }
    let state = |window: Window| {
        (
            window.session().run().game().name().to_owned(),
            window.0.ctx.theme(),
            window.0.ctx.zoom_factor(),
        )
    };
    assert_eq!(
        state(Window::open(Some(home.path()), None)),
        ("Toll road".into(), eframe::egui::Theme::Light, 1.1)
    );

    std::fs::write(
        home.path().join("preferences.json"),
        include_str!("../../../tests/formats/preferences-1.json"),
    )
    .unwrap();
    assert_eq!(
        state(Window::open(Some(home.path()), None)),
        ("Toll road".into(), eframe::egui::Theme::Light, 1.2)
    );
}
