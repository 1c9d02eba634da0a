//! The proof in the window: its lesson, its boxes and its button.

use super::claims::step;
use super::*;
use crate::certify::Answer;
use crate::run::{ProofRecord, Run};
use crate::solver::{Executor, Proof};

fn area(record: &ProofRecord) -> f64 {
    record
        .ruled_out
        .iter()
        .map(|piece| {
            piece
                .iter()
                .map(|side| side.high - side.low)
                .product::<f64>()
        })
        .sum()
}

#[test]
fn the_needle_is_missed_refuted_and_proved_as_the_lesson_says() {
    let executor = Executor::new(true);
    let run = Run::record(step("needle", 1, &["0.83"]).recipe().unwrap(), &executor).unwrap();
    assert!(
        (run.curve[8].best.unwrap() - 0.83).abs() < 0.005
            && !run.curve[8].is_refuted
            && run.curve[9].is_refuted
    );

    step("needle", 2, &["One box will not go"]);
    let refuted = &run.frame(10).unwrap().best.as_ref().unwrap().variables;
    let record = ProofRecord::all(run.game(), refuted, &[0], &executor).remove(0);
    assert!(
        matches!(&record.answer, Answer::Refuted { better, .. } if (better[0] - 8.2).abs() < 1e-3)
    );

    assert!((area(&record) - 100.0).abs() < 1e-9);

    step("needle", 3, &["2.76", "is proved"]);
    let outcome = run.outcome.as_ref().unwrap();
    assert!(
        (outcome.checked_value().unwrap() - 2.76).abs() < 0.005
            && outcome.proof == Some(Proof::Proved)
    );
    let record =
        ProofRecord::all(run.game(), &outcome.solutions[0].point(), &[0], &executor).remove(0);
    assert!((area(&record) - 100.0).abs() < 1e-9);
}

#[test]
fn the_window_tells_of_the_refutation() {
    let mut window = Window::new();
    window.teach("needle", 2);
    window.settle();
    assert!(window.has("✗ Refuted") && window.has("ruled out") && window.has("better move"));
}

#[test]
fn a_run_from_before_proofs_is_searched_until_it_is_proved() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/run-1.ipso");
    let mut window = Window::open(None, Some(Source::File(path)));
    window.finish();
    assert!(window.has("searched, not proved"));
    let session = &mut window.0.state_mut().stage.session;
    session.prove_further();
    session.cancel();
    window.0.run_steps(3);
    assert!(window.has("searched, not proved") && window.session().proving().is_none());
    window.click("Prove harder");
    window.until(|app| app.stage.session.proving().is_none());
    assert!(window.has("Equilibrium: proved") && !window.has("Prove harder"));
}
