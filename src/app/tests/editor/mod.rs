mod data;
mod definitions;
mod families;

use super::*;
use crate::app::action::Action;
use crate::game::Game;
use std::fs;

const HAND_WRITTEN: &str = include_str!("../../../../tests/formats/game-1.ron");

fn editing(path: &Path, home: Option<&Path>) -> Window {
    fs::write(path, HAND_WRITTEN).unwrap();
    let mut window = Window::open(home, Some(Source::File(path.to_owned())));
    window.click("Edit game");
    window
}

#[test]
fn a_market_is_typed_into_a_blank_game_solved_saved_and_reopened() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mon marché.ron");
    let mut window = Window::new();
    window.click("Edit game");
    window.click("Blank game");
    window.write("Game name", "Triopoly");
    window.write("Leader objective", "x(12 − x − y1 − y2)");
    window.write("Follower 1 objective", "y1(12 - x - y1 - y2)");
    assert!(window.has("Unknown name `y2`") && window.session().run().game().name() == "Example 1");
    window.click("Duplicate Follower 1");
    assert_eq!(window.finish().solutions[0].point(), [6.0, 2.0, 2.0]);
    assert!(window.has("reached 12, the proved best"));
    window.click("Save");
    window.give_path(&path);
    assert!(!window.app().document.is_edited());

    let mut reopened = Window::new();
    reopened.click("File");
    reopened.click("Open…");
    reopened.give_path(&path);
    assert_eq!(reopened.finish().solutions[0].point(), [6.0, 2.0, 2.0]);
    assert_eq!(
        (
            &reopened.app().document.draft,
            &reopened.app().prefs.stored.recent
        ),
        (&window.app().document.draft, &vec![path])
    );
}

#[test]
fn a_fault_is_marked_as_it_is_typed_and_can_be_undone_and_redone() {
    let mut window = Window::new();
    window.click("Edit game");
    window.write("Leader objective", "x*y1*y3");
    assert!(
        window.has("Unknown name `y3`. Did you mean")
            && window.app().document.faults[0].span == Some(5..7)
    );
    window.click("Remove Follower 2");
    window.click("Undo");
    window.click("Undo");
    assert!(window.app().document.faults.is_empty() && !window.app().document.is_edited());
    window.click("Redo");
    let players = &window.app().document.draft.players;
    assert_eq!(
        (players.len(), players[0].objective.as_str()),
        (3, "x*y1*y3")
    );
}

#[test]
fn saving_over_a_hand_written_file_keeps_its_comments() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.ron");
    let mut window = editing(&path, None);
    window.slide("Constant 1", 25.0);
    assert_eq!(window.finish().checked_value(), Some(48.0));
    window.click("Save");
    let text = fs::read_to_string(&path).unwrap();
    assert!(
        text.starts_with("// Game format 1")
            && text.contains("\"a\": 25")
            && text.contains("w_max: 0.4")
    );
}

#[test]
fn a_file_that_changes_on_disk_is_reloaded_but_never_over_unsaved_edits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.ron");
    let rewrite = |name: &str| {
        crate::files::write_bytes(&path, HAND_WRITTEN.replace("Market", name).as_bytes()).unwrap()
    };
    let mut window = editing(&path, None);
    rewrite("Changed outside");
    window.until(|app| app.stage.session.run().game().name() == "Changed outside");

    window.write("Game name", "Mine");
    rewrite("Theirs");
    window.until(|app| app.document.has_conflict());
    window.click("Save");
    assert_eq!(
        (
            window.app().document.draft.name.as_str(),
            Game::open(&path).unwrap().name()
        ),
        ("Mine", "Theirs")
    );
    window.click("Load the file");
    assert_eq!(window.app().document.draft.name, "Theirs");
    window.click("Undo");
    assert_eq!(window.app().document.draft.name, "Mine");
}

#[test]
fn unsaved_work_survives_a_crash_but_is_not_offered_while_its_window_lives() {
    let home = tempfile::tempdir().unwrap();
    let mut window = editing(&home.path().join("game.ron"), Some(home.path()));
    window.write("Leader objective", "Q*(a - ");
    window.0.run_steps(20);
    assert!(!Window::open(Some(home.path()), None).has("Restore it"));
    let draft = window.app().document.draft.clone();
    drop(window);
    let mut next = Window::open(Some(home.path()), None);
    next.click("Restore it");
    assert!(next.app().document.draft == draft && next.app().document.path().is_some());

    fs::write(
        home.path().join("unsaved/old.json"),
        include_str!("../../../../tests/formats/unsaved-1.json"),
    )
    .unwrap();
    let mut sample = Window::open(Some(home.path()), None);
    sample.click("Restore it");
    assert!(sample.app().document.draft.name == "Half typed" && sample.has("never closed"));
}

#[test]
fn closing_or_leaving_asks_first() {
    let mut window = Window::new();
    window.click("Edit game");
    window.write("Game name", "Mine");
    window
        .0
        .input_mut()
        .viewports
        .values_mut()
        .for_each(|viewport| viewport.events.push(eframe::egui::ViewportEvent::Close));
    window.0.run_steps(3);
    assert!(window.has("Save your changes") && !window.app().may_close);
    window.click("Cancel");
    window.pick("Game", "Market");
    assert_eq!(window.app().document.draft.name, "Mine");
    window.click("Don't save");
    assert_eq!(window.session().run().game().name(), "Market");
}

#[test]
fn closing_a_minimised_window_brings_it_up_and_asks() {
    use eframe::egui::{RawInput, ViewportCommand, ViewportEvent, ViewportId};
    let mut window = Window::new();
    window.click("Edit game");
    window.write("Game name", "Mine");
    let mut input = RawInput::default();
    let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
    viewport.minimized = Some(true);
    viewport.events.push(ViewportEvent::Close);
    let context = window.0.ctx.clone();
    let output = context.run_logic(&input, |context| {
        let mut frame = eframe::Frame::_new_kittest();
        eframe::App::logic(window.0.state_mut(), context, &mut frame);
    });
    let commands = &output.viewport_commands[&ViewportId::ROOT];
    assert!(commands.contains(&ViewportCommand::CancelClose));
    assert!(commands.contains(&ViewportCommand::Minimized(false)));
    window.0.run_steps(3);
    assert!(window.has("Save your changes") && !window.app().may_close);
}

#[derive(Debug)]
struct Dropped(std::path::PathBuf);

impl eframe::egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_file_opens_and_a_faulty_one_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.RON");
    fs::write(&path, HAND_WRITTEN).unwrap();
    let mut window = Window::new();
    window
        .0
        .input_mut()
        .dropped_files
        .push(std::sync::Arc::new(Dropped(path.clone())));
    window.0.run_steps(3);
    assert_eq!(window.session().run().game().name(), "Market");

    let faulty = folder.path().join("faulty.ron");
    fs::write(&faulty, HAND_WRITTEN.replace("subject_to", "subject")).unwrap();
    window
        .0
        .state_mut()
        .actions
        .push_back(Action::Load(Source::File(faulty)));
    window.0.run_steps(3);
    assert!(window.has("faulty.ron:13:") && window.app().document.path() == Some(&path));
}

#[test]
fn an_added_constraint_takes_the_typing_and_stray_keys_do_nothing() {
    let mut window = Window::new();
    window.click("Edit game");
    window.press(Key::Num2);
    window.click("Add constraint to Leader");
    window.0.event(Event::Text("x < 5".into()));
    window.0.run_steps(3);
    assert_eq!(window.finish().checked_value(), Some(100.0));
}

#[test]
fn an_answer_that_sits_on_a_bound_says_so() {
    let mut window = Window::new();
    window.click("Edit game");
    window.write("Leader variable 1 high", "6");
    window.finish();
    assert!(window.has("At a bound: x = 6."));
}

#[test]
fn an_answer_just_short_of_a_jump_is_not_rounded_onto_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fee.ron");
    let text = r#"(format: 3, name: "Fee",
        leader: (variables: {"L": (0, 60)}, objective: Maximize("10*L - if(L >= 50, 300, 0)")))"#;
    std::fs::write(&path, text).unwrap();
    let mut window = Window::open(None, Some(crate::app::Source::File(path)));
    window.finish();
    assert!(window.has("at L = 49.99999"));
    window.click("Details");
    assert!(window.has("In full: L = 49.99999"));
}

#[test]
fn the_form_holds_still_while_the_answer_arrives() {
    let mut window = families::blank();
    window.write("Leader objective", "x");
    window.write("Follower 1 objective", "x*y1");
    window.finish();
    assert!(window.has("sits on the upper bound of x and y1."));
    let button = |window: &Window| {
        let node = window.node("Add constraint to Follower 1");
        (node.rect(), node.accesskit_node().id())
    };
    let answered = button(&window);

    let session = &mut window.0.state_mut().stage.session;
    session.play(session.recipe());
    session.playback.seek(1);
    window.settle();
    assert!(!window.has("sits on") && button(&window) == answered);
}

#[test]
fn the_editor_opens_with_the_constants_that_the_sliders_have() {
    let mut window = Window::finished("market");
    window.slide("a", 25.0);
    window.click("Edit game");
    window.write("Game name", "Mine");
    assert_eq!(window.app().document.draft.constants[0], ["a", "25"]);
    assert_eq!(window.finish().checked_value(), Some(48.0));
    window.click("Undo");
    window.click("Undo");
    assert_eq!(window.finish().checked_value(), Some(12.0));
}

#[test]
fn typing_into_a_short_name_or_bound_replaces_it() {
    let mut window = families::blank();
    for (field, text) in [("Leader variable 1", "Q"), ("Leader variable 1 high", "99")] {
        window.click_at(window.node(field).rect().center());
        window.0.event(Event::Text(text.into()));
        window.0.run_steps(3);
    }
    let variables = &window.app().document.draft.players[0].variables;
    assert_eq!(variables[0], ["Q", "0", "99"]);
}
