//! The leader's bound in the window: the three verdicts, the plots, and the lesson.

use super::claims::step;
use super::*;
use crate::figure::{BoundView, Curves, Mark, Role as Ink};
use crate::run::Run;
use crate::solver::{Certainty, Executor};

const LESSON: &str = "How do we know";

fn run(place: usize, claims: &[&str]) -> Run {
    Run::record(
        step(LESSON, place, claims).recipe().unwrap(),
        &Executor::new(true),
    )
    .unwrap()
}

fn certainty(run: &Run) -> Certainty {
    run.outcome
        .as_ref()
        .unwrap()
        .account(run.game())
        .certainty()
}

#[test]
fn the_lesson_is_stuck_saved_and_proved_as_it_says() {
    let stuck = run(1, &["4.97", "0 is possible"]);
    let outcome = stuck.outcome.as_ref().unwrap();
    assert_eq!(certainty(&stuck), Certainty::Stuck);
    assert!((outcome.checked_value().unwrap() - 4.97).abs() < 0.005);
    assert!(outcome.best_known.as_ref().unwrap().leader_value.abs() < 1e-9);

    let proved = run(2, &["37.125", "Within 0.1%"]);
    let outcome = proved.outcome.as_ref().unwrap();
    assert!(certainty(&proved) == Certainty::Proved && !outcome.found_by_bound);
    assert!((outcome.checked_value().unwrap() - 37.125).abs() < 1e-6);
    assert!(BoundView::has_boxes(&proved.bound));
    assert!(proved.bound.len() > 10);

    let saved = run(3, &["98.0"]);
    let outcome = saved.outcome.as_ref().unwrap();
    assert!(certainty(&saved) == Certainty::Proved && outcome.found_by_bound);
    assert!((outcome.polished_value.unwrap() - 98.0).abs() < 0.05);

    assert_eq!(certainty(&run(4, &["9.564"])), Certainty::Proved);
}

#[test]
fn the_bound_comes_down_to_the_best_and_only_after_the_answer() {
    let run = run(2, &[]);
    let heights = |curves: Curves| {
        let of_bound = |mark: Mark| match mark {
            Mark::Line { points, ink, .. } if ink.role == Ink::Bound => Some(points),
            _ => None,
        };
        let stairs = curves.leader().marks.into_iter().find_map(of_bound);
        stairs
            .unwrap_or_default()
            .into_iter()
            .map(|[_, y]| y)
            .collect::<Vec<_>>()
    };
    let whole = heights(Curves::whole(&run));
    assert!(whole.is_sorted_by(|a, b| a >= b) && whole[0] > 37.5);
    assert!((37.125..37.125 * 1.0011).contains(whole.last().unwrap()));
    assert!(
        heights(Curves {
            until: run.iterations(),
            ..Curves::whole(&run)
        })
        .is_empty()
    );
}

#[test]
fn only_a_whole_proof_gets_a_tick_and_a_miss_is_said_plainly() {
    let mut window = Window::new();
    window.teach(LESSON, 1);
    window.settle();
    assert!(
        window.has("The swarm fell short")
            && window.has("It reached 4.9748; the proved best is 0")
            && window.has("better point")
            && !window.has("✓")
    );
    window.teach(LESSON, 3);
    window.finish();
    assert!(window.has("fell short") && window.has("by the bound's search") && !window.has("✓"));
    window.teach(LESSON, 4);
    window.finish();
    assert!(window.has("✓") && !window.has("Prove harder"));
}

#[test]
fn a_switch_shades_what_is_ruled_out() {
    let mut window = Window::finished("rastrigin");
    assert!(!window.has("can do no better"));
    window.click("Ruled out");
    window.0.run_steps(3);
    assert!(window.has("can do no better"));
}
