//! Whole numbers in the window.

use super::*;
use crate::game::Method;

#[test]
fn the_editor_makes_a_variable_whole_or_a_choice_and_keeps_that_in_the_file() {
    let mut window = Window::finished("duopoly");
    window.click("Edit game");
    window.pick("Follower 1 variable 1 kind", "whole number");
    window.pick("Leader variable 1 kind", "yes or no");
    let outcome = window.finish();
    assert_eq!(outcome.solutions[0].point(), [1.0, 44.0]);
    let text = window.app().document.draft.spec().to_text();
    assert!(text.contains(r#""q1": (0, 1)"#) && text.contains(r#"integers: ["q2"]"#));
}

#[test]
fn many_choices_are_a_grid_and_paper_says_why_it_cannot_play() {
    let mut window = Window::finished("smuggler");
    window.settle();
    assert!(window.has("Bars of watch"));
    window.pick("Method", Method::Paper.label());
    window.until(|app| app.stage.session.error().is_some());
    assert!(window.has("first-order conditions"));
}

#[test]
fn the_lesson_on_rounding_has_its_figures_right() {
    let mut window = Window::new();
    for (step, point, value) in [(1, [8.0, 1.0], 18.0), (3, [2.0, 2.0], 22.0)] {
        window.teach("rounding", step);
        let outcome = window.finish();
        assert_eq!(outcome.solutions[0].point(), point);
        assert_eq!(outcome.checked_value(), Some(value));
    }
    window.teach("rounding", 2);
    window.settle();
    assert!(window.has("You get 13"));
}
