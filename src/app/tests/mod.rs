//! The window, driven by its labels.

mod authoring;
mod bars;
mod bound;
mod claims;
mod class;
mod compare;
mod document;
mod editor;
mod ladder;
mod layers;
mod lessons;
mod links;
mod nesting;
mod plots;
mod proof;
mod rivals;
mod stage;
mod teaching;
mod timing;
mod tuning;
mod watching;
mod wholes;

use super::Source;
use super::control::state::App;
use super::model::lesson::{Bookmark, LESSONS};
use super::model::playback::session::Session;
use crate::game::Method;
use crate::solver::SolverOutcome;
use crate::testing::wait_until;
use eframe::egui::{
    Event, Key, Modifiers, PointerButton, Pos2, Role, TouchDeviceId, TouchId, TouchPhase,
};
use egui_kittest::kittest::{By, NodeT, Queryable};
use egui_kittest::{Harness, Node};
use std::path::Path;

/// A step, counted from 1, of the lesson whose title has these words.
fn place(title: &str, step: usize) -> Bookmark {
    Bookmark {
        is_revealed: false,
        lesson: LESSONS
            .iter()
            .find(|lesson| lesson.title.contains(title))
            .unwrap()
            .clone(),
        step: step - 1,
    }
}

struct Window(Harness<'static, App>);

impl Window {
    fn new() -> Self {
        Self::open(None, Some(Source::Preset("example1".into())))
    }

    /// As `as_it_starts`, by a user who has chosen `Refined`, whose answers are exact.
    fn open(home: Option<&Path>, source: Option<Source>) -> Self {
        let is_preset = matches!(source, None | Some(Source::Preset(_)));
        Self::start(home, source, is_preset)
    }

    fn as_it_starts(home: Option<&Path>, source: Option<Source>) -> Self {
        Self::start(home, source, false)
    }

    /// The method is chosen before the first frame, or how fast that came would decide what the history holds.
    fn start(home: Option<&Path>, source: Option<Source>, avoids_swarms: bool) -> Self {
        let create = |creation: &mut eframe::CreationContext| {
            let mut app = App::new(&creation.egui_ctx, home.map(Path::to_owned), source);
            let session = &mut app.stage.session;
            if avoids_swarms && session.recipe().settings.method == Method::Swarms {
                session.choose_method(Method::Refined);
            }
            app
        };
        let mut window = Self(
            Harness::builder()
                .with_size([1280.0, 720.0])
                .with_step_dt(0.05)
                .with_max_steps(40)
                .build_eframe(create),
        );
        window.until(|app| app.stage.session.snapshot().is_some());
        window
    }

    /// A preset, run to its end.
    fn finished(preset: &str) -> Self {
        let mut window = Self::open(None, Some(Source::Preset(preset.into())));
        window.finish();
        window
    }

    fn app(&self) -> &App {
        self.0.state()
    }

    fn session(&self) -> &Session {
        &self.app().stage.session
    }

    fn iteration(&self) -> usize {
        self.session().playback.iteration()
    }

    fn until(&mut self, is_done: impl Fn(&App) -> bool) {
        wait_until(|| {
            self.0.step();
            is_done(self.app())
        });
        self.0.run_steps(2);
    }

    /// Waits until the playhead has arrived and every landscape and replay is drawn.
    fn settle(&mut self) {
        // One job's answer starts the next, a frame later.
        const QUIET_FRAMES: usize = 9;
        let mut quiet = 0;
        wait_until(|| {
            self.0.step();
            let app = self.app();
            let is_quiet = app.stage.session.is_at_rest()
                && app.watch.is_idle()
                && app.stage.exact.is_idle()
                && app.stage.canvas.is_idle()
                && app.stage.picks.is_idle();
            quiet = if is_quiet { quiet + 1 } else { 0 };
            quiet == QUIET_FRAMES
        });
    }

    fn finish(&mut self) -> SolverOutcome {
        self.0.state_mut().stage.session.playback.mode =
            crate::app::model::playback::Mode::Following;
        self.until(|app| app.stage.session.is_at_rest());
        self.session().snapshot().unwrap().outcome.unwrap().clone()
    }

    /// Waits for the score of the sliders' settings.
    fn scored(&mut self) {
        self.until(|app| {
            app.stage
                .tuning
                .has_scored(app.stage.session.recipe().settings)
        });
    }

    fn teach(&mut self, title: &str, step: usize) {
        let place = place(title, step);
        let is_revealed = place.is_asking();
        self.0.state_mut().teach(Bookmark {
            is_revealed,
            ..place
        });
        self.0.run_steps(3);
    }

    fn has(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    /// Of several, the one drawn last, as in a menu or a dialog.
    fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        self.0.get_all_by_label(label).last().unwrap()
    }

    fn click(&mut self, label: &str) {
        self.node(label).click_accesskit();
        self.0.run_steps(3);
    }

    fn pick(&mut self, list: &str, option: &str) {
        self.0
            .get(By::new().role(Role::ComboBox).label(list))
            .click();
        self.0.run_steps(3);
        self.0
            .get_all(By::new().role(Role::Button).label(option))
            .last()
            .unwrap()
            .click();
        self.0.run_steps(3);
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.0.run_steps(3);
    }

    fn slide(&mut self, label: &str, value: f64) {
        self.0
            .get(By::new().role(Role::Slider).label(label))
            .set_value_accesskit(value);
        self.0.run_steps(2);
    }

    /// Replaces the text of a field.
    fn write(&mut self, label: &str, text: &str) {
        self.0
            .get_all_by_label(label)
            .rfind(|node| node.accesskit_node().role() != Role::Slider)
            .unwrap()
            .focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.0.run_steps(3);
    }

    /// Answers the dialog that asks for a path.
    fn give_path(&mut self, path: &Path) {
        self.write("Path", path.to_str().unwrap());
        self.press(Key::Enter);
        self.0.run_steps(3);
    }

    fn hover_at(&mut self, place: Pos2) {
        self.0.hover_at(place);
        self.0.run_steps(12);
    }

    /// As a browser reports a finger: it comes from nowhere, and is gone as it lifts.
    fn tap_at(&mut self, pos: Pos2) {
        let touch = |phase| Event::Touch {
            device_id: TouchDeviceId(0),
            id: TouchId(0),
            phase,
            pos,
            force: None,
        };
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.0.input_mut().events = vec![button(true), touch(TouchPhase::Start)];
        self.0.step();
        self.0.input_mut().events = vec![button(false), Event::PointerGone, touch(TouchPhase::End)];
        self.0.run_steps(6);
    }

    fn click_at(&mut self, pos: Pos2) {
        self.0.hover_at(pos);
        for pressed in [true, false] {
            self.0.event(Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.0.run_steps(3);
    }
}
