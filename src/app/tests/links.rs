//! Links, and what differs from one system to another.

use super::{Source, Window, place};
use crate::app::model::link::Link;
use crate::app::window::enlargement;
use eframe::egui::os::OperatingSystem;
use eframe::egui::{Event, Key, OutputCommand, vec2};

impl Window {
    fn copy_link(&mut self, address: &str) -> String {
        self.press(Key::C);
        self.give_address(address)
    }

    /// Answers the dialog that copies a link, and returns the link.
    pub(super) fn give_address(&mut self, address: &str) -> String {
        self.write("Web address", address);
        self.node("Copy").click_accesskit();
        let copied = |command: &OutputCommand| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        };
        let mut frames = (0..3).map(|_| {
            self.0.step();
            self.0
                .output()
                .platform_output
                .commands
                .iter()
                .find_map(copied)
        });
        frames.find_map(|text| text).unwrap()
    }
}

#[test]
fn a_pasted_link_plays_the_run_that_was_copied_with_its_edits() {
    let mut lecturer = Window::open(None, Some(Source::Preset("example2".into())));
    lecturer.0.state_mut().stage.session.playback.seek(3);
    lecturer.settle();
    let session = &mut lecturer.0.state_mut().stage.session;
    session.edit(crate::Settings {
        newcomers: 4,
        ..session.recipe().settings
    });
    let expected = lecturer.finish();
    let link = lecturer.copy_link("https://example.org/class/");
    assert!(
        link.starts_with("https://example.org/class/#")
            && lecturer.session().run().recipe.edits.len() == 1
    );

    let mut student = Window::new();
    student.0.event(Event::Paste(link));
    student.0.run_steps(3);
    assert_eq!(student.finish().solutions, expected.solutions);
    assert_eq!(
        student.session().run().frames(),
        lecturer.session().run().frames()
    );
}

#[test]
fn a_link_opens_at_its_lessons_step_unless_its_game_is_another() {
    let mut lecturer = Window::new();
    lecturer.teach("Inertia", 2);
    let link = lecturer.copy_link("");
    assert_eq!(
        Window::open(None, Some(Source::Link(link)))
            .app()
            .stage
            .lesson,
        Some(place("Inertia", 2))
    );

    let misfit = Link {
        recipe: crate::testing::recipe("example3", Default::default()),
        lesson: Some(place("Inertia", 2)),
    };
    let student = Window::open(None, Some(Source::Link(misfit.to_text("").unwrap())));
    assert_eq!(
        (
            student.app().stage.lesson.clone(),
            student.session().run().game().name()
        ),
        (None, "Example 3")
    );
}

#[test]
fn a_links_settings_stay_with_its_game_and_the_users_own_carry_over() {
    let mut lecturer = Window::new();
    lecturer.finish();
    let large = crate::Settings {
        swarm_size: 77,
        ..Default::default()
    };
    lecturer.0.state_mut().stage.session.edit(large);
    lecturer.finish();
    let link = lecturer.copy_link("");
    let mut student = Window::open(None, Some(Source::Link(link)));
    assert_eq!(student.session().recipe().settings, large);
    for (window, expected) in [(&mut lecturer, large), (&mut student, Default::default())] {
        window.pick("Game", "Market");
        assert_eq!(window.session().recipe().settings, expected);
    }
}

#[test]
fn a_damaged_link_is_named_and_changes_nothing() {
    let mut window = Window::new();
    window.click("File");
    window.click("Open link…");
    window.write("Link", "#ipso1.eNoLycg");
    window.press(Key::Enter);
    assert!(
        window.has("cut off or damaged") && window.session().run().game().name() == "Example 1"
    );
}

#[test]
fn key_hints_say_cmd_on_a_mac() {
    for (system, hint) in [
        (OperatingSystem::Mac, "Cmd + S"),
        (OperatingSystem::Windows, "Ctrl + S"),
    ] {
        let mut window = Window::new();
        window.0.ctx.set_os(system);
        window.press(Key::F1);
        assert!(window.has(hint));
    }
}

#[test]
fn quitting_without_a_question_keeps_the_very_last_edit() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::open(Some(home.path()), None);
    let document = &mut window.0.state_mut().document;
    let before = document.draft.clone();
    document.draft.name = "Typed a moment ago".into();
    document.note_change(before, None);
    eframe::App::on_exit(window.0.state_mut(), None);
    drop(window);
    assert!(Window::open(Some(home.path()), None).has("Typed a moment ago"));
}

#[test]
fn a_page_too_small_for_the_panels_is_drawn_smaller() {
    assert_eq!(
        [vec2(860.0, 560.0), vec2(768.0, 1024.0)].map(|size| enlargement(size, false)),
        [1.0, 0.85]
    );
}
