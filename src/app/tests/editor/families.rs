use super::*;
use std::fs;

pub(super) fn blank() -> Window {
    let mut window = Window::new();
    window.click("Edit game");
    window.click("Blank game");
    window
}

#[test]
fn a_market_of_n_firms_is_typed_into_a_blank_game_and_firms_enter() {
    let mut window = blank();
    window.click("Make a family of Follower 1");
    window.write("Leader objective", "x(12 - x - sum(j in 1..n, y_j))");
    window.write(
        "Follower 1 objective",
        r"y_i \cdot (12 - x - \sum_{j=1}^{n} y_j - c)",
    );
    window.click("Add a slider for c");
    window.slide("Constant 2", 0.0);
    assert!((window.finish().checked_value().unwrap() - 9.0).abs() < 1e-9);
    window.click("Watch");
    assert!(window.has("Follower i = 1,") && window.has("∑j=1n"));
    for (asked, firms) in [(8.3, 8), (2.0, 2)] {
        window.slide("n", asked);
        let answer = window.finish().solutions.remove(0);
        assert_eq!(answer.follower_values.len(), firms);
        assert!((answer.leader_value - 36.0 / (firms as f64 + 1.0)).abs() < 1e-9);
    }
}

#[test]
fn a_list_is_offered_and_a_count_that_outgrows_it_is_refused_with_the_reason() {
    let mut window = Window::open(None, Some(Source::Preset("oligopoly".into())));
    window.click("Edit game");
    window.write(
        "Follower 1 objective",
        "q_i*(a - X - sum(j in 1..n, q_j) - k_i)",
    );
    window.click("Give k 5 values");
    window.write("Constant 1 value", "6");
    window.click("Give k 6 values");
    assert_eq!(
        window.app().document.draft.constants[3],
        ["k", "[1, 1, 1, 1, 1, 1]"]
    );
    window.click("Watch");
    window.slide("n", 7.0);
    assert!(
        window.has("the list `k` has only 6 values")
            && window.session().run().game().followers().len() == 6
    );
    window.slide("n", 2.0);
    assert!(!window.has("the list `k`"));
}

#[test]
fn a_draft_with_faults_is_saved_and_reopened_with_them_marked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("draft.ron");
    let mut window = blank();
    window.click("Add constant");
    window.write("Constant 1 value", "1,5");
    window.write("Leader variable 1 high", "2*");
    window.write("Leader objective", "x*(a - x");
    window.click("Save");
    window.give_path(&path);
    assert!(!window.app().document.is_edited());

    let reopened = Window::open(None, Some(Source::File(path)));
    let saved = &window.app().document;
    let read = &reopened.app().document;
    assert_eq!((&read.draft, &read.faults), (&saved.draft, &saved.faults));
    assert!(
        read.faults.iter().any(|fault| fault.span == Some(3..4))
            && reopened.has("Unknown name `a`")
    );
}

#[test]
fn a_doubtful_comma_is_pointed_out_while_the_game_runs() {
    let mut window = Window::new();
    window.click("Edit game");
    window.write("Leader objective", "min(x, 1,500)");
    assert!(window.has("thousands separator") && window.app().document.faults.is_empty());
}

#[test]
fn unsaved_edits_in_format_2_are_restored() {
    let home = tempfile::tempdir().unwrap();
    fs::create_dir(home.path().join("unsaved")).unwrap();
    fs::write(
        home.path().join("unsaved/old.json"),
        include_str!("../../../../tests/formats/unsaved-2.json"),
    )
    .unwrap();
    let mut window = Window::open(Some(home.path()), None);
    window.click("Restore it");
    assert!(
        window.app().document.draft.players[1].family == "i in 1..n" && window.has("never closed")
    );
}
