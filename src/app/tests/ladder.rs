//! The three methods, and the paper's page.

use super::Window;
use crate::app::Source;
use crate::app::action::View;
use crate::game::Method;
use eframe::egui::Key;

fn started(preset: &str) -> Window {
    Window::as_it_starts(None, Some(Source::Preset(preset.into())))
}

fn method(window: &Window) -> Method {
    window.session().recipe().settings.method
}

#[test]
fn the_papers_examples_open_with_swarms_until_the_user_chooses_a_method() {
    let mut window = started("example1");
    for (key, wanted) in [
        (Key::Num3, Method::Swarms),
        (Key::Num4, Method::Refined),
        (Key::Num2, Method::Swarms),
    ] {
        window.press(key);
        assert_eq!(method(&window), wanted);
    }
    window.pick("Method", "Genetic");
    for key in [Key::Num4, Key::Num1] {
        window.press(key);
        assert_eq!(method(&window), Method::Genetic);
    }
}

#[test]
fn the_exact_answer_stands_beside_that_of_swarms_and_is_credited() {
    let mut window = started("example2");
    let value = window.finish().swarm_value.unwrap();
    window.settle();
    let reached = crate::number::significant(value, 5);
    assert!(window.has(&format!(
        "Swarms reached {reached}; the proved best is 6600, by Refined."
    )));
    window.click("Details");
    assert!(
        window.has("The exact answer, by Refined")
            && window.has("The most efficient found: 1 point")
    );
    window.click("Watch Refined");
    assert_eq!(method(&window), Method::Refined);
}

#[test]
fn a_game_that_swarms_cannot_play_offers_refined() {
    let mut window = started("guards");
    window.pick("Method", "Swarms");
    window.until(|app| app.stage.session.error().is_some());
    assert!(window.has("No run") && !window.has("Starting…"));
    window.click("Use Refined");
    assert!(window.finish().checked_value().is_some());
}

#[test]
fn the_failure_of_paper_is_explained() {
    let mut window = started("example1");
    window.pick("Method", "Paper");
    window.finish();
    window.click("Details");
    assert!(window.has("That is to be expected of Paper"));
}

#[test]
fn a_click_on_a_run_of_the_papers_page_watches_that_run() {
    let mut window = started("example1");
    window.click("Lessons");
    window.click("The paper, side by side");
    let done = |app: &crate::app::control::state::App| {
        app.paper.task.latest().map_or(0, |(_, it)| it.progress().0)
    };
    window.until(|app| done(app) >= 2);
    let reproduction = window.app().paper.task.latest().unwrap().1;
    let listed = reproduction.examples[0]
        .by(Some(Method::Refined))
        .nth(1)
        .unwrap()
        .clone();
    assert!(window.has("Published 1") && window.has("285"));
    window.click("Refined 2");
    let outcome = window.finish();
    assert_eq!(
        (outcome.seed, outcome.iterations as f64),
        (2, listed.stated.iterations.unwrap().0)
    );
    window.click("Close lesson");
    assert_eq!(window.app().view, View::Paper);
}
