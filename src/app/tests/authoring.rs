//! Writing, keeping and sharing a lesson of one's own.

use super::*;
use crate::app::model::lesson::caption::Cue;
use crate::app::model::lesson::{Lesson, Show};
use crate::game::Setting;

const SAMPLE: &str = include_str!("../../../tests/formats/lesson-1.lesson");

fn captions(lesson: &Lesson) -> Vec<&str> {
    lesson
        .steps
        .iter()
        .map(|step| step.text.written.as_str())
        .collect()
}

/// Two steps: the market's result, and the same with a game that is no preset.
fn write_lesson(home: Option<&Path>) -> Window {
    let mut window = Window::open(home, Some(Source::Preset("market".into())));
    window.finish();
    window.click("Lessons");
    window.click("Add this as a step");
    window.write("Caption 1", "Move the");
    window.click("Point at");
    window.click("Own pull");
    window.press(Key::Escape);
    window.slide("c", 11.0);
    window.finish();
    window.slide("Timeline", 2.0);
    window.settle();
    window.click("Add this as a step");
    window.write("Caption 2", "<b>\"Dearer\"</b> [now](https://example.org)");
    window.write("Lesson title", "Costs");
    window.0.run_steps(20);
    window
}

#[test]
fn a_lesson_is_captured_saved_and_opened_again() {
    let mut window = write_lesson(None);
    let lesson = window.app().author.lesson.clone();
    assert_eq!(lesson.steps[0].text.cues, [Cue::Setting(Setting::C1)]);
    assert!(lesson.steps[0].show == Show::End && lesson.steps[1].show == Show::At(2));
    assert_eq!(lesson.steps[1].recipe().unwrap(), window.session().recipe());

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("costs.lesson");
    window.click("Save…");
    window.give_path(&path);
    assert!(!window.app().author.is_unsaved());
    let reader = Window::open(None, Some(Source::File(path)));
    let read = &reader.app().stage.lesson.as_ref().unwrap().lesson;
    assert_eq!(read.to_text().unwrap(), lesson.to_text().unwrap());
    assert_eq!(read.steps[0], lesson.steps[0]);
    assert_eq!(read.steps[1].recipe(), lesson.steps[1].recipe());
}

#[test]
fn a_link_carries_the_lesson_with_its_games_and_its_captions_stay_text() {
    let mut lecturer = write_lesson(None);
    let second = lecturer.session().recipe();
    lecturer.click("Share link");
    let link = lecturer.give_address("https://example.org/");
    let mut student = Window::new();
    student.0.event(Event::Paste(link));
    student.0.run_steps(3);
    assert!(student.has("Costs") && student.has("Own pull, c1"));
    student.click("Next");
    assert!(student.has("<b>\"Dearer\"</b> [now](https://example.org)"));
    assert_eq!(student.session().recipe(), second);
}

#[test]
fn steps_are_moved_removed_and_put_back_and_survive_a_crash() {
    let home = tempfile::tempdir().unwrap();
    let mut window = write_lesson(Some(home.path()));
    let before = window.app().author.lesson.clone();
    let [first, second] = captions(&before)[..] else {
        panic!()
    };
    window.click("Move step 2 up");
    window.click("Remove step 1");
    assert_eq!(captions(&window.app().author.lesson), [first]);
    window.click("Undo in the lesson");
    window.0.run_steps(20);
    // While its window lives, another leaves it alone.
    assert!(
        Window::open(Some(home.path()), None)
            .app()
            .author
            .lesson
            .steps
            .is_empty()
    );
    drop(window);

    let mut window = Window::open(Some(home.path()), None);
    assert_eq!(captions(&window.app().author.lesson), [second, first]);
    window.click("Discard");
    window.click("Discard every step");
    drop(window);
    assert!(!Window::open(Some(home.path()), None).has("Your lesson"));
}

#[test]
fn the_released_format_opens_and_every_lesson_is_written_as_it_was_read() {
    let sample = Lesson::parse(SAMPLE).unwrap();
    let recipe = sample.steps[1].recipe().unwrap();
    assert!(recipe.game.game.name() == "Bowl" && recipe.seed == 7);
    assert_eq!(recipe.settings_after(5).neighbours, 1);
    for lesson in LESSONS.iter().map(|lesson| &**lesson).chain([&sample]) {
        assert_eq!(Lesson::parse(&lesson.to_text().unwrap()).unwrap(), *lesson);
    }
}

#[test]
fn a_faulty_lesson_is_refused_with_its_reason() {
    for (right, wrong, reason) in [
        (
            "format: 1,\n    title",
            "format: 3,\n    title",
            "Update ipso",
        ),
        (
            "Hand([5.0])",
            "Hand([])",
            "Step 1 of the lesson: `Hand` needs",
        ),
        ("Hand([5.0])", "Hand([NaN])", "`Hand` needs"),
        ("At(8)", "At(0)", "iteration must be"),
        ("\"example1\"", "\"example9\"", "no preset"),
        ("neighbours: 1", "neighbours: -1", "`neighbours` must be"),
        ("x^2", "z^2", "Step 2"),
        ("seed:", "sed:", "cannot be read at line"),
    ] {
        let message = Lesson::parse(&SAMPLE.replace(right, wrong))
            .unwrap_err()
            .to_string();
        assert!(message.contains(reason), "{message}");
    }
    let empty = Lesson::parse(r#"(format: 1, title: "", steps: [])"#);
    assert!(empty.unwrap_err().to_string().contains("from 1 to"));
}

#[test]
fn after_a_the_caption_has_the_keyboard_and_a_double_click_removes_one_step() {
    let mut window = write_lesson(None);
    window.press(Key::Escape);
    window.press(Key::A);
    window.press(Key::Num2);
    window.0.event(Event::Text("2 firms".into()));
    window.0.run_steps(3);
    assert_eq!(captions(&window.app().author.lesson)[2], "2 firms");
    assert_eq!(window.app().document.draft.name, "Market");

    let pos = window.node("Remove step 1").rect().center();
    window.0.hover_at(pos);
    window.0.step();
    for pressed in [true, false, true, false] {
        let button = PointerButton::Primary;
        window.0.event(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    window.0.run_steps(3);
    assert_eq!(window.app().author.lesson.steps.len(), 2);
    window.click("Remove step 1");
    for _ in 0..2 {
        window.0.key_press_modifiers(Modifiers::COMMAND, Key::Z);
        window.0.run_steps(3);
    }
    assert_eq!(window.app().author.lesson.steps.len(), 3);
}

#[test]
fn a_steps_game_is_edited_and_retaken_with_its_plot() {
    let mut window = Window::finished("duopoly");
    window.click("Plot the equilibrium against a");
    wait_until(|| {
        window.0.step();
        window.has("Quantity plotted")
    });
    window.pick("Quantity plotted", "q₂");
    window.press(Key::A);
    window.click("Show");
    window.click("Edit game");
    window.write("Game name", "Mine");
    window.click("Watch");
    window.settle();
    window.click("Retake");
    let step = window.app().author.lesson.steps[0].clone();
    assert_eq!(step.game().unwrap().name(), "Mine");
    assert_eq!(
        (step.swept.unwrap(), step.plotted.unwrap().quantity.unwrap()),
        ("a".into(), "q2".into())
    );
    window.click("Close lesson");
    assert!(window.app().document.draft.name == "Duopoly" && !window.has("Save your changes"));
}

#[test]
fn a_lesson_takes_what_a_game_takes_and_names_a_constant_that_is_none() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("café.lesson");
    let text = r#"(format: 2, title: "Café", steps: [(text: "Raise \alpha, not \theta", game: "market", show: End, swept: "a")])"#;
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes);
    for bytes in [
        [0xff, 0xfe].into_iter().chain(utf16).collect(),
        text.chars().map(|c| c as u8).collect::<Vec<u8>>(),
    ] {
        std::fs::write(&path, bytes).unwrap();
        let window = Window::open(None, Some(Source::File(path.clone())));
        assert!(window.has("Café") && window.has("Raise α, not θ"));
    }
    let stray = text.replace("swept: \"a\"", "swept: \"b\", panels: [\"statics\"]");
    assert!(
        Lesson::parse(&stray)
            .unwrap_err()
            .to_string()
            .contains("`b`, which is no constant")
    );
    // Format 1 could hold one through no fault of its author's, and must still open.
    let old = Lesson::parse(&stray.replace("format: 2", "format: 1")).unwrap();
    assert!(old.warning.unwrap().contains("`b`") && old.steps[0].swept.is_none());
}
