use super::families::blank;
use super::*;

const ENTRY: &str = "New constant or definition";

impl Window {
    pub(super) fn enter(&mut self, field: &str, text: &str) {
        self.write(field, text);
        self.press(Key::Enter);
    }

    fn definitions(&self) -> Vec<String> {
        let rows = self.app().document.draft.definitions.iter();
        rows.map(|row| row.join(" = ")).collect()
    }
}

#[test]
fn a_duopoly_with_a_named_price_is_typed_and_its_surplus_read_off() {
    let mut window = blank();
    window.write("Leader objective", "(P - c)*Q");
    window.click("Let Leader choose Q");
    window.click("Define P by a formula");
    window.0.event(Event::Text("a - Q - q".into()));
    window.write("Follower 1 variable 1", "q");
    window.write("Follower 1 objective", "q*(P - c)");
    window.click("Add sliders for a and c");
    for line in ["a = 100", "c = 10", "surplus = (Q + q)^2/2"] {
        window.enter(ENTRY, line);
    }
    window.finish();
    assert!(window.has("sits on the upper bound of q."));
    window.click("Remove the bound");
    let answer = window.finish().solutions.remove(0);
    assert!((answer.definitions["surplus"].unwrap() - 67.5 * 67.5 / 2.0).abs() < 1e-3);
    assert!(window.has("= 2278.125") && window.has("P = 32.5"));
    window.click("Watch");
    assert!(window.has("P\u{a0}= a"));
}

#[test]
fn a_definition_is_taken_from_whichever_field_it_is_typed_into() {
    for (button, field, text) in [
        ("Add constant", "Constant 1 name", "P = 12 - x - y1"),
        ("Add constant", "Constant 1 value", "P = 12 - x - y1"),
        ("Add definition", "Definition 1 name", "P = 12 - x - y1"),
        ("Add definition", "Definition 1 formula", "P=12 - x - y1"),
        (
            "Add constraint to Leader",
            "Leader constraint 1",
            "P = 12 - x - y1",
        ),
    ] {
        let mut window = blank();
        window.write("Leader objective", "P*x");
        window.write("Follower 1 objective", "P*y1");
        window.click(button);
        window.enter(field, text);
        assert_eq!(window.definitions(), ["P = 12 - x - y1"], "{field}");
        assert_eq!(window.app().document.faults, [], "{field}");
    }
}

#[test]
fn a_slider_that_is_given_a_formula_becomes_a_definition_and_undo_brings_it_back() {
    let mut window = blank();
    window.write("Leader objective", "P*x");
    window.click("Add a slider for P");
    window.write("Constant 1 value", "12 - x");
    assert!(!window.has("not a number"));
    window.write("Follower 1 objective", "P*y1");
    assert_eq!(window.definitions(), ["P = 12 - x"]);
    window.click("Undo");
    window.click("Undo");
    assert_eq!(window.app().document.draft.constants, [["P", "12 - x"]]);
}

#[test]
fn an_equality_that_only_defines_a_variable_is_offered_as_a_definition() {
    let mut window = blank();
    window.click("Add variable to Leader");
    window.write("Leader variable 2", "P");
    window.write("Leader objective", "P*x");
    window.write("Follower 1 objective", "P*y1");
    window.click("Add constraint to Leader");
    window.write("Leader constraint 1", "P = 12 - x - y1");
    window.click("Make P a definition");
    assert!((window.finish().checked_value().unwrap() - 18.0).abs() < 1e-9);
}

#[test]
fn unsaved_edits_in_format_3_are_restored() {
    let home = tempfile::tempdir().unwrap();
    fs::create_dir(home.path().join("unsaved")).unwrap();
    let sample = include_str!("../../../../tests/formats/unsaved-3.json");
    fs::write(home.path().join("unsaved/old.json"), sample).unwrap();
    let mut window = Window::open(Some(home.path()), None);
    window.click("Restore it");
    assert_eq!(window.definitions(), ["P = a - Q - q", "surplus = (Q + q"]);
}

#[test]
fn an_unknown_name_in_a_definition_can_become_a_players_variable() {
    let mut window = blank();
    window.enter(ENTRY, "P = 12 - Q - q");
    window.click("Let Leader choose Q");
    window.click("Let Follower 1 choose q");
    window.write("Leader objective", "P*Q");
    window.write("Follower 1 objective", "P*q");
    assert_eq!(window.finish().solutions[0].point(), [6.0, 3.0]);
}
