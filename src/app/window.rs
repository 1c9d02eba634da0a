//! One frame: take in news and keys, move the playhead, draw the panels, and do what they ask.

use super::action::Changed;
use super::action::{Action, View};
use super::canvas::Canvas;
use super::compare;
use super::control::state::App;
use super::editor;
use super::host;
use super::host::Arrival;
use super::lessons;
use super::model::document::Document;
use super::model::document::recovery;
use super::model::lesson::author::Author;
use super::model::notice::Notice;
use super::model::picks::{Pick, Picks};
use super::model::playback::Mode;
use super::model::playback::session;
use super::model::prefs;
use super::model::prefs::Source;
use super::model::tuning::Tuning;
use super::shell::notice;
use super::shell::transport;
use super::stage::Stage;
use super::watch;
use super::widgets;
use crate::app::shell::keys;
use crate::app::shell::sidebar;
use crate::app::shell::top_bar::TopBar;
use crate::app::shell::writing::Writes;
use crate::app::widgets::theme;
use crate::figure::Figure;
use crate::figure::Role;
use crate::game::Game;
use crate::game::Method;
use crate::game::{FIRST_PRESET, Preset};
use crate::run::Wake;
use crate::solver::refusal;
use eframe::egui::{self, CentralPanel, Context, Panel, Ui, ViewportCommand};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The window that the type's sizes are meant for.
const USUAL_SIZE: egui::Vec2 = egui::vec2(1280.0, 720.0);
/// The least that the panels fit in. A page can be smaller, as on an upright tablet, and is then drawn smaller.
pub(crate) const LEAST_SIZE: egui::Vec2 = egui::vec2(860.0, 560.0);
/// Smaller type could not be read.
const LEAST_ENLARGEMENT: f32 = 0.4;

/// How much larger everything is drawn in a window of `size`, in steps so that the fonts are seldom redrawn.
pub(crate) fn enlargement(size: egui::Vec2, is_presenting: bool) -> f32 {
    let room = (size / USUAL_SIZE).min_elem();
    // Part of a large window goes to larger type, more of it at a projector, and the rest to more room.
    let factor = if is_presenting {
        1.14 * (1.0 + 0.5 * (room - 1.0))
    } else {
        1.0 + 0.4 * (room - 1.0)
    };
    let most = (20.0 * (size / LEAST_SIZE).min_elem()).floor();
    ((20.0 * factor.max(1.0)).round().min(most) / 20.0).max(LEAST_ENLARGEMENT)
}

impl App {
    /// Opens `source`, or else the last game. Preferences and unsaved work are kept in `home`.
    pub(crate) fn new(context: &Context, home: Option<PathBuf>, source: Option<Source>) -> Self {
        theme::install(context);
        host::prepare_threads();
        let is_woken = Arc::new(AtomicBool::new(false));
        let repainter = context.clone();
        let nudger = context.clone();
        let flag = is_woken.clone();
        // Once a frame is enough: each request takes a lock that drawing needs.
        let wake: Wake = Arc::new(move || {
            if !flag.swap(true, Ordering::SeqCst) {
                repainter.request_repaint();
            }
        });
        let prefs = prefs::Prefs::load(home.as_deref());
        let game = Game::preset(FIRST_PRESET).expect("the presets are tested to be valid");
        let document = Document::of(&game);
        let mut session = session::Session::new(game.clone(), &wake);
        session.open_game_by(game, Preset::method_to_show(FIRST_PRESET));
        let stage = Stage {
            session,
            tuning: Tuning::new(home.as_deref()),
            against: Default::default(),
            picks: Picks::default(),
            lesson: None,
            exact: Default::default(),
            canvas: Canvas::default(),
            wake,
            nudge: Arc::new(move || nudger.request_repaint_after_secs(0.15)),
        };
        let mut app = Self {
            stage,
            actions: source
                .or(prefs.stored.last.clone())
                .map(Action::Load)
                .into_iter()
                .collect(),
            view: View::Watch,
            watch: watch::Watch::default(),
            compare: compare::Compare::default(),
            paper: Default::default(),
            document,
            last_changed: Changed::Game,
            linked: None,
            waiting_keys: Vec::new(),
            recovery: recovery::Recovery::new(home.as_deref()),
            author: Author::new(home.as_deref()),
            shelved: None,
            dialog: None,
            prefs,
            notice: None,
            writes: Writes::default(),
            picker: host::Picker::default(),
            is_presenting: false,
            keeps_sidebar: false,
            may_close: false,
            is_woken,
        };
        app.act(context);
        app
    }

    /// Builds one frame.
    pub(crate) fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        self.is_woken.store(false, Ordering::SeqCst);
        let mut keyed = if self.dialog.is_none() {
            keys::read(&context, self.view)
        } else {
            Vec::new()
        };
        // A field takes this frame's letters as it is drawn, and a shortcut must come after them.
        if !context.text_edit_focused() {
            self.actions.extend(keyed.drain(..));
        }
        self.listen(&context);
        self.act(&context);
        self.dress(&context);
        let is_moving = self.tick(&context);

        self.panels(ui);
        self.queue_after_typing(keyed, &context);
        keys::note_typing(&context);
        self.stage.canvas.forget_unused();

        // A pointer that rests on a particle says so every frame, which is no news.
        let hovered = self.stage.picks.focus.hovered.take();
        let has_news = self
            .actions
            .iter()
            .any(|action| !matches!(action, Action::Pick(Pick::Hover(..))));
        self.act(&context);
        if self.stage.session.take_stirred()
            || is_moving
            || has_news
            || hovered != self.stage.picks.focus.hovered
        {
            context.request_repaint();
        }
    }

    /// Queues shortcuts that were pressed in a field. A box for a number takes its text only when it is left, so Save
    /// leaves it, and waits a frame.
    fn queue_after_typing(&mut self, keyed: Vec<Action>, context: &Context) {
        self.actions.extend(self.waiting_keys.drain(..));
        let is_saving = keyed.iter().any(|it| matches!(it, Action::Save(_)));
        let holds_typing = |id: &egui::Id| self.view != View::Edit || editor::holds_typing(*id);
        match context
            .memory(|memory| memory.focused())
            .filter(holds_typing)
        {
            Some(field) if is_saving => {
                context.memory_mut(|memory| memory.surrender_focus(field));
                context.request_repaint();
                self.waiting_keys = keyed;
            }
            _ => self.actions.extend(keyed),
        }
    }

    /// Moves everything on by one frame. True if something is in motion.
    fn tick(&mut self, context: &Context) -> bool {
        let (seconds, is_pressing) = context.input(|input| {
            (
                f64::from(input.stable_dt.min(0.25)),
                input.pointer.any_down(),
            )
        });
        self.stage.seek_exact();
        let Stage {
            session,
            picks,
            wake,
            ..
        } = &mut self.stage;
        if self.view != View::Watch {
            picks.put_tools_away();
        }
        // With no timeline on show, a slider must start a whole new run and not branch one that cannot be seen.
        let is_unfinished = session
            .snapshot()
            .is_some_and(|snapshot| snapshot.outcome.is_none())
            && session.error().is_none();
        if self.view == View::Compare && is_unfinished {
            session.playback.mode = Mode::Following;
        }
        let is_playing = session.tick(seconds);
        if session.is_waiting() {
            context.request_repaint_after_secs(0.5);
        }
        let is_picking =
            self.view != View::Compare && picks.tick(session, wake, seconds, is_pressing);
        let has_sliders =
            matches!(self.view, View::Watch | View::Compare) && self.document.game().is_some();
        if let Err(error) = self.stage.compare(has_sliders, is_pressing) {
            self.notice = Some(Notice::error(format!(
                "The history of your settings will not be kept. {error}"
            )));
        }
        self.stage.seek_exact();
        is_picking || is_playing
    }

    fn panels(&mut self, ui: &mut Ui) {
        let bar = theme::bar(self.stage.canvas.palette());
        let view = self.view;
        let is_presenting = self.is_presenting;
        let stage = &self.stage;
        let document = &self.document;
        let stored = &self.prefs.stored;
        let top_bar = TopBar {
            stage,
            document,
            stored,
            author: &self.author,
            view,
            is_presenting,
            actions: Vec::new(),
        };
        self.actions.extend(
            Panel::top("top bar")
                .frame(bar)
                .show(ui, |ui| top_bar.ui(ui))
                .inner,
        );
        self.banners(ui);
        let ui = &mut ui.new_child(widgets::region(ui, "under the top bar"));
        let stage = &self.stage;
        let actions = &mut self.actions;
        // While the game in hand has a fault, the run is of another, and only the editor may show it.
        let is_valid = self.document.game().is_some();
        let has_run = is_valid || view == View::Edit && self.document.has_been_valid();
        if matches!(view, View::Watch | View::Edit) && has_run && !stage.is_asking() {
            Panel::bottom("transport")
                .frame(bar)
                .show(ui, |ui| actions.extend(transport::ui(ui, stage, view)));
        }
        let side = |name: &'static str, width: f32| {
            Panel::left(name)
                .frame(bar)
                .resizable(false)
                .exact_size(width)
        };
        if view == View::Edit {
            let width = (0.42 * ui.available_width()).max(editor::LEAST_WIDTH);
            side("editor", width).show(ui, |ui| {
                actions.extend(editor::ui(ui, &mut self.document, stage))
            });
        } else if view == View::Paper {
            // Its runs have the published settings, so no slider applies.
        } else if let Some(place) = &stage.lesson {
            side("lesson", 300.0).show(ui, |ui| {
                actions.extend(lessons::panel::ui(ui, stage, place))
            });
        } else if !has_run {
            // No slider applies.
        } else if is_presenting && !self.keeps_sidebar {
            Panel::bottom("sliders")
                .frame(bar)
                .show(ui, |ui| actions.extend(sidebar::strip(ui, stage)));
        } else {
            side("sidebar", 216.0).show(ui, |ui| {
                actions.extend(sidebar::ui(ui, stage, is_presenting))
            });
        }
        if self.author.shows_form && !is_presenting {
            let form = Panel::right("own lesson")
                .frame(bar)
                .resizable(false)
                .exact_size(270.0);
            form.show(ui, |ui| {
                actions.extend(lessons::form::ui(ui, stage, &self.author))
            });
        }
        let ground = egui::Frame::new()
            .fill(theme::ground(stage.canvas.palette()))
            .inner_margin(3);
        let centre = CentralPanel::default()
            .frame(ground)
            .show(ui, |ui| match view {
                View::Watch | View::Compare | View::Edit if !has_run => {
                    no_run(ui, stage, &self.document, view)
                }
                View::Watch => self.watch.ui(ui, stage),
                View::Edit => {
                    // What runs beside a faulty form is an older game, and must not look like its answer.
                    ui.multiply_opacity(if is_valid { 1.0 } else { 0.45 });
                    self.watch.preview(ui, stage)
                }
                View::Compare => self.compare.ui(ui, stage),
                View::Paper => self.paper.ui(ui, stage),
            });
        actions.extend(centre.inner);
        let mut answers = Vec::new();
        self.dialog = self
            .dialog
            .take()
            .and_then(|dialog| dialog.ui(ui.ctx(), &mut self.picker, &stage.wake, &mut answers));
        actions.extend(answers);
    }

    /// Takes in what happened outside the panels: dropped files, finished writes, a changed file.
    fn listen(&mut self, context: &Context) {
        self.actions
            .extend(host::take_arrival(context).map(|arrival| match arrival {
                Arrival::File(path) => Action::Load(Source::File(path)),
                Arrival::Link(text) => Action::Load(Source::Link(text)),
                Arrival::News(text) => Action::Tell(Notice::passing(text)),
                Arrival::Error(text) => Action::Tell(Notice::error(text)),
            }));
        let complaint = widgets::take_complaint(context).map(Notice::passing);
        self.notice = self
            .writes
            .take_report(self.notice.as_ref())
            .or(complaint)
            .or(self.notice.take());
        match self.document.follow_disk() {
            Ok(true) => {
                self.show_game();
                self.notice = Some(Notice::passing(
                    "The file changed on disk, and was reloaded.",
                ));
            }
            Ok(false) => {}
            Err(error) => self.notice = Some(Notice::error(error.to_string())),
        }
        if let Err(error) = self.author.keep(Some(context)) {
            let message = format!("Your lesson cannot be protected from a crash. {error}");
            self.notice = Some(Notice::error(message));
        }
        if let Err(message) = self.back_up_games(Some(context)) {
            self.notice = Some(Notice::error(format!(
                "Unsaved work cannot be protected from a crash. {message}"
            )));
        }
    }

    /// Asks about unsaved edits before the window closes, and brings it up if it is minimised.
    pub(crate) fn guard_closing(&mut self, context: &Context) {
        if self.may_close || !context.input(|input| input.viewport().close_requested()) {
            return;
        }
        if self.has_work_at_risk() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            context.send_viewport_cmd(ViewportCommand::Minimized(false));
            context.send_viewport_cmd(ViewportCommand::Focus);
        }
        self.actions.push_back(Action::Close);
        self.act(context);
    }

    /// Applies the theme and the zoom, and remembers them.
    fn dress(&mut self, context: &Context) {
        let stored = &self.prefs.stored;
        context.set_theme(if stored.dark {
            egui::Theme::Dark
        } else {
            egui::Theme::Light
        });
        let size = context.content_rect().size() * context.zoom_factor();
        context.set_zoom_factor(stored.zoom * enlargement(size, self.is_presenting));
        self.stage.canvas.dress(stored.dark, self.is_presenting);
        if let Err(message) = self.prefs.save_if_changed() {
            self.notice = Some(Notice::error(message));
        }
    }

    fn banners(&mut self, ui: &mut Ui) {
        let palette = self.stage.canvas.palette();
        let actions = &mut self.actions;
        if let Some(name) = self.recovery.found() {
            let text = format!("Unsaved work on “{name}” was left from last time.");
            let choice = widgets::banner(
                ui,
                palette,
                Role::Accent,
                &text,
                &["Restore it", "Discard it"],
            );
            actions.extend(choice.map(|choice| {
                if choice == 0 {
                    Action::Restore
                } else {
                    Action::DiscardRecovered
                }
            }));
        }
        if self.document.has_conflict() {
            let text = "The file has changed on disk since your version was read.";
            let choice = widgets::banner(
                ui,
                palette,
                Role::Bad,
                text,
                &["Load the file", "Keep my edits"],
            );
            actions.extend(choice.map(|choice| Action::KeepEdits(choice == 1)));
        }
        let recipe = self.stage.session.recipe();
        let has_failed = self.stage.session.error().is_some();
        if let Some(refusal) = has_failed
            .then(|| refusal(&recipe.game.game, recipe.settings.method))
            .flatten()
        {
            let choice = widgets::banner(ui, palette, Role::Accent, &refusal, &["Use Refined"]);
            actions.extend(choice.map(|_| Action::Method(Method::Refined)));
        } else if let Some(error) = self
            .stage
            .session
            .error()
            .or(self.stage.picks.error())
            .or(self.watch.error())
        {
            actions.extend(
                widgets::banner(ui, palette, Role::Bad, error, &["Start again"])
                    .map(|_| Action::StartAgain),
            );
        }
        self.notice = self
            .notice
            .take()
            .and_then(|notice| notice::ui(notice, ui, palette));
    }
}

/// What stands in the stage's place while the game in hand has a fault.
fn no_run(ui: &mut Ui, stage: &Stage, document: &Document, view: View) -> Vec<Action> {
    let place = ui.available_rect_before_wrap();
    if view == View::Edit {
        stage.canvas.show(
            ui,
            place,
            "No run",
            &Figure::message("", "The game runs here as soon as it is valid."),
        );
        return Vec::new();
    }
    let mend = ui.vertical_centered(|ui| {
        ui.add_space(0.35 * place.height());
        ui.heading(format!(
            "“{:.60}” has a fault, so it cannot run.",
            document.draft.name
        ));
        ui.weak(document.faults.first().map_or("", |fault| &fault.message));
        ui.button("Mend it").clicked()
    });
    Vec::from_iter(mend.inner.then_some(Action::Show(View::Edit)))
}

impl eframe::App for App {
    /// A minimised window gets this alone, and no `ui`.
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.guard_closing(context);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    /// Cmd+Q on macOS, and the end of a session anywhere, come here without asking.
    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        // There is no window left to show a failure in.
        let _ = self.back_up_games(None);
        let _ = self.author.keep(None);
        self.writes.finish();
    }
}
