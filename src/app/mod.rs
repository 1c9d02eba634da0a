//! The window. Panels draw the frame under the playhead and ask for changes; none holds solver logic.

mod actions;
mod canvas;
mod compare;
mod dialogs;
mod document;
mod editor;
pub(crate) mod headless;
mod keys;
mod launch;
mod lessons;
mod pins;
mod playback;
mod prefs;
mod recovery;
mod session;
mod sidebar;
#[cfg(test)]
mod tests;
mod theme;
mod top_bar;
mod transport;
mod watch;
mod widgets;

pub(crate) use launch::launch;
pub(crate) use prefs::Source;

use crate::figure::Role;
use crate::run::Wake;
use actions::{Action, Notice};
use canvas::Canvas;
use eframe::egui::{self, CentralPanel, Context, Panel, Ui};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum View {
    #[default]
    Watch,
    Compare,
    Edit,
}

/// What every panel works with.
struct Stage {
    session: session::Session,
    pins: pins::Pins,
    canvas: Canvas,
    wake: Wake,
    /// For news that comes often and can wait, such as one more run of a study.
    nudge: Wake,
    /// What the panels ask of the app, done once they are all drawn.
    actions: Vec<Action>,
}

pub(crate) struct App {
    stage: Stage,
    view: View,
    watch: watch::Watch,
    compare: compare::Compare,
    document: document::Document,
    recovery: recovery::Recovery,
    lessons: lessons::Lessons,
    dialog: Option<dialogs::Dialog>,
    prefs: prefs::Prefs,
    notice: Option<Notice>,
    /// How files that are written in the background report back.
    reports: (mpsc::Sender<Notice>, mpsc::Receiver<Notice>),
    is_presenting: bool,
    may_close: bool,
    is_woken: Arc<AtomicBool>,
}

impl App {
    /// Opens `source`, or else the last game. Preferences and unsaved work are kept in `home`.
    pub(crate) fn new(context: &Context, home: Option<PathBuf>, source: Option<Source>) -> Self {
        theme::install(context);
        // This fails only if the threads exist already, which is no harm.
        let _ = rayon::ThreadPoolBuilder::new().start_handler(|_| crate::run::give_way()).build_global();
        let is_woken = Arc::new(AtomicBool::new(false));
        let (repainter, nudger, flag) = (context.clone(), context.clone(), is_woken.clone());
        // Once a frame is enough: each request takes a lock that drawing needs.
        let wake: Wake = Arc::new(move || {
            if !flag.swap(true, Ordering::SeqCst) {
                repainter.request_repaint();
            }
        });
        let prefs = prefs::Prefs::load(home.as_deref());
        let (document, game) = document::Document::first();
        let stage = Stage {
            session: session::Session::new(game, &wake),
            pins: pins::Pins::default(),
            canvas: Canvas::default(),
            wake,
            nudge: Arc::new(move || nudger.request_repaint_after_secs(0.15)),
            actions: source.or(prefs.stored.last.clone()).map(Action::Load).into_iter().collect(),
        };
        let mut app = Self {
            stage,
            view: View::Watch,
            watch: watch::Watch::default(),
            compare: compare::Compare::default(),
            document,
            recovery: recovery::Recovery::new(home.as_deref()),
            lessons: lessons::Lessons::default(),
            dialog: None,
            prefs,
            notice: None,
            reports: mpsc::channel(),
            is_presenting: false,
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
        self.read_keys(&context);
        self.listen(&context);
        self.act(&context);
        self.dress(&context);
        if self.stage.session.tick(f64::from(context.input(|input| input.stable_dt).min(0.25))) {
            context.request_repaint();
        }
        self.stage.pins.tick(&self.stage.session);

        let bar = theme::bar(self.stage.canvas.palette());
        Panel::top("top bar").frame(bar).show(ui, |ui| self.top_bar(ui));
        self.banners(ui);
        self.lessons.ui(ui, &mut self.stage);
        if self.view != View::Compare || self.compare.has_timeline() {
            Panel::bottom("transport")
                .frame(bar)
                .show(ui, |ui| transport::ui(ui, &mut self.stage, &mut self.watch, self.view));
        }
        if self.view == View::Edit {
            let width = (0.42 * ui.available_width()).max(380.0);
            Panel::left("editor")
                .frame(bar)
                .resizable(false)
                .exact_size(width)
                .show(ui, |ui| editor::ui(ui, &mut self.document, &mut self.stage));
        } else if !self.is_presenting {
            Panel::left("sidebar")
                .frame(bar)
                .resizable(false)
                .exact_size(254.0)
                .show(ui, |ui| sidebar::ui(ui, &mut self.stage));
        }
        let ground = egui::Frame::new().fill(theme::ground(self.stage.canvas.palette())).inner_margin(3);
        CentralPanel::default().frame(ground).show(ui, |ui| match self.view {
            View::Watch => self.watch.ui(ui, &mut self.stage),
            View::Edit => {
                // What runs beside a faulty form is an older game, and must not look like its answer.
                ui.multiply_opacity(if self.document.faults.is_empty() { 1.0 } else { 0.45 });
                self.watch.preview(ui, &mut self.stage);
            }
            View::Compare => self.compare.ui(ui, &mut self.stage),
        });
        if let Some(dialog) = self.dialog.take() {
            self.dialog = dialog.ui(&context, &mut self.stage);
        }
        self.stage.canvas.forget_unused();
        if !self.stage.actions.is_empty() || self.stage.session.take_stirred() {
            context.request_repaint();
        }
    }

    /// Takes in what happened outside the panels: dropped files, finished writes, a changed file, a request to close.
    fn listen(&mut self, context: &Context) {
        if let Some(path) = context.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned())) {
            self.stage.actions.push(Action::Load(Source::File(path)));
        }
        let complaint = widgets::take_complaint(context).map(Notice::passing);
        self.notice = self.reports.1.try_iter().last().or(complaint).or(self.notice.take());
        match self.document.follow_disk() {
            Some(Ok(game)) => {
                self.stage.session.replace_game(game);
                self.notice = Some(Notice::passing("The file changed on disk, and was reloaded."));
            }
            Some(Err(message)) => self.notice = Some(Notice::error(message)),
            None => {}
        }
        if let Err(message) = self.recovery.keep(&self.document, context) {
            self.notice = Some(Notice::error(format!("Unsaved work cannot be protected from a crash. {message}")));
        }
        if context.input(|input| input.viewport().close_requested()) && !self.may_close {
            if self.document.is_edited() {
                context.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            }
            self.stage.actions.push(Action::Close);
        }
    }

    /// Applies the theme and the zoom, and remembers them.
    fn dress(&mut self, context: &Context) {
        let stored = &self.prefs.stored;
        context.set_theme(if stored.dark { egui::Theme::Dark } else { egui::Theme::Light });
        let width = context.content_rect().width() * context.zoom_factor();
        let enlargement =
            if self.is_presenting { ((width / 1100.0).clamp(1.15, 3.0) * 20.0).round() / 20.0 } else { 1.0 };
        context.set_zoom_factor(stored.zoom * enlargement);
        self.stage.canvas.dress(stored.dark, self.is_presenting);
        if let Err(message) = self.prefs.save_if_changed() {
            self.notice = Some(Notice::error(message));
        }
    }

    fn banners(&mut self, ui: &mut Ui) {
        let (palette, actions) = (self.stage.canvas.palette(), &mut self.stage.actions);
        if let Some(name) = self.recovery.found() {
            let text = format!("Unsaved work on “{name}” was left from last time.");
            let choice = widgets::banner(ui, palette, Role::Accent, &text, &["Restore it", "Discard it"]);
            actions.extend(choice.map(|choice| if choice == 0 { Action::Restore } else { Action::DiscardRecovered }));
        }
        if self.document.has_conflict() {
            let text = "The file has changed on disk, and you have unsaved edits.";
            match widgets::banner(ui, palette, Role::Bad, text, &["Load the file", "Keep my edits"]) {
                Some(0) => self.document.drop_edits(),
                Some(_) => self.document.keep_edits(),
                None => {}
            }
        }
        if let Some(error) = self.stage.session.error().or(self.watch.error()) {
            actions
                .extend(widgets::banner(ui, palette, Role::Bad, error, &["Start again"]).map(|_| Action::StartAgain));
        }
        self.notice = self.notice.take().and_then(|notice| notice.ui(ui, palette));
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }
}
