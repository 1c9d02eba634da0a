//! What panels, menus and keys ask of the app, and how it is done.

use super::dialogs::{Dialog, Purpose};
use super::document::Document;
use super::editor::Draft;
use super::prefs::ZOOMS;
use super::{App, Source, View, theme, widgets};
use crate::export::{export, save_picture, tables};
use crate::figure::{Palette, Role};
use crate::game::Game;
use crate::run::{Run, is_run_file};
use eframe::egui::{self, Context, Ui, ViewportCommand};
use std::path::{Path, PathBuf};

pub(super) enum Action {
    Load(Source),
    NewGame,
    Restore,
    Close,
    /// A lesson and one of its steps.
    Teach(usize, usize),
    /// One of the five above, though it loses the unsaved edits.
    Anyway(Box<Action>),
    /// Saves the game, and then does the next thing.
    Save(Option<Box<Action>>),
    /// Asks for a path.
    Ask(Purpose),
    Use(Purpose, PathBuf),
    DiscardRecovered,
    StartAgain,
    Present(bool),
    Zoom(f32),
    ShowKeys,
}

pub(super) struct Notice {
    text: String,
    pub is_error: bool,
    /// When it first showed. Only errors stay.
    since: Option<f64>,
}

impl Notice {
    /// One that goes away by itself.
    pub fn passing(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_error: false, since: None }
    }

    pub fn error(text: String) -> Self {
        Self { text, is_error: true, since: None }
    }

    /// Shows it, and gives it back if it is to stay.
    pub fn ui(mut self, ui: &mut Ui, palette: Palette) -> Option<Self> {
        if self.is_error {
            return widgets::banner(ui, palette, Role::Bad, &self.text, &["Dismiss"]).is_none().then_some(self);
        }
        let now = ui.input(|input| input.time);
        let left = *self.since.get_or_insert(now) + 4.0 - now;
        ui.ctx().request_repaint_after_secs(left.max(0.0) as f32);
        let toast = egui::Area::new(ui.scope_id().with("notice"))
            .anchor(egui::Align2::CENTER_BOTTOM, [0.0, -80.0])
            .interactable(false);
        toast.order(egui::Order::Foreground).show(ui.ctx(), |ui| {
            let frame =
                egui::Frame::popup(ui.style()).stroke((1.0, theme::colour(palette, Role::Accent))).inner_margin(10);
            frame.show(ui, |ui| ui.add(egui::Label::new(&self.text).extend()));
        });
        (left > 0.0).then_some(self)
    }
}

impl App {
    pub(super) fn act(&mut self, context: &Context) {
        while !self.stage.actions.is_empty() {
            let action = self.stage.actions.remove(0);
            let loses_edits = matches!(
                action,
                Action::Load(_) | Action::NewGame | Action::Restore | Action::Close | Action::Teach(..)
            );
            if loses_edits && self.document.is_edited() {
                self.dialog = Some(Dialog::Unsaved(action));
            } else if let Err(message) = self.perform(action, context) {
                self.notice = Some(Notice::error(message));
            }
        }
    }

    fn perform(&mut self, action: Action, context: &Context) -> Result<(), String> {
        match action {
            Action::Load(source) => self.load(source)?,
            Action::NewGame => (self.document, self.view) = (Document::new(Draft::blank()), View::Edit),
            Action::Restore => {
                if let Some(unsaved) = self.recovery.restore() {
                    (self.document, self.view) =
                        (Document::restored(unsaved.draft, unsaved.path.as_deref(), &self.stage.wake), View::Edit);
                    self.document.check().into_iter().for_each(|game| self.stage.session.open_game(game));
                }
            }
            Action::Close => {
                (self.document, self.may_close) = (Document::new(Draft::blank()), true);
                self.recovery.clear();
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            Action::Teach(lesson, step) => self.teach(lesson, step)?,
            Action::Anyway(action) => self.perform(*action, context)?,
            Action::Save(next) => match self.document.path().map(Path::to_owned) {
                Some(path) => self.use_path(Purpose::SaveGame(next), path)?,
                None => self.perform(Action::Ask(Purpose::SaveGame(next)), context)?,
            },
            Action::Ask(purpose) => {
                let folder =
                    self.prefs.stored.recent.first().and_then(|path| path.parent()).filter(|folder| folder.is_dir());
                let name = if matches!(purpose, Purpose::SaveGame(_)) {
                    &self.document.draft.name
                } else {
                    self.stage.session.run().game().name()
                };
                self.dialog = Some(Dialog::path(purpose, folder, name));
            }
            Action::Use(purpose, path) => self.use_path(purpose, path)?,
            Action::DiscardRecovered => self.recovery.discard_found(),
            Action::StartAgain => {
                self.watch = Default::default();
                self.stage.session.restart();
            }
            Action::Present(is_presenting) => {
                self.is_presenting = is_presenting;
                context.send_viewport_cmd(ViewportCommand::Fullscreen(is_presenting));
            }
            Action::Zoom(zoom) => self.prefs.stored.zoom = ((zoom * 10.0).round() / 10.0).clamp(ZOOMS.0, ZOOMS.1),
            Action::ShowKeys => self.dialog = Some(Dialog::Keys),
        }
        Ok(())
    }

    pub(super) fn load(&mut self, source: Source) -> Result<(), String> {
        let session = &mut self.stage.session;
        let source = match source {
            Source::File(path) => Source::File(std::path::absolute(&path).unwrap_or(path)),
            preset => preset,
        };
        match &source {
            Source::Preset(key) => {
                let game = Game::preset(key).ok_or_else(|| format!("There is no preset `{key}`."))?;
                self.document = Document::new(Draft::of(&game));
                session.open_game(game);
            }
            Source::File(path) if is_run_file(path) => {
                let run = Run::open(path)?;
                (self.document, self.view) = (Document::new(Draft::of(run.game())), View::Watch);
                session.open_run(run);
            }
            Source::File(path) => {
                let (document, game) = Document::open(path, &self.stage.wake)?;
                self.document = document;
                session.open_game(game);
            }
        }
        (session.partner, self.notice) = (None, None);
        self.lessons.close();
        self.prefs.note_opened(source);
        Ok(())
    }

    fn use_path(&mut self, purpose: Purpose, path: PathBuf) -> Result<(), String> {
        let (run, palette, target) = (self.stage.session.run(), self.stage.canvas.palette(), path.clone());
        let write: Box<dyn FnOnce() -> Result<(), String> + Send> = match purpose {
            Purpose::Open => {
                self.stage.actions.push(Action::Load(Source::File(path)));
                return Ok(());
            }
            Purpose::SaveGame(next) => {
                self.document.save(&path, &self.stage.wake)?;
                self.notice = Some(Notice::passing(format!("Saved {}", path.display())));
                self.prefs.note_opened(Source::File(path));
                self.stage.actions.extend(next.map(|next| *next));
                return Ok(());
            }
            Purpose::SaveRun => {
                let run = run.clone();
                Box::new(move || run.save(&target))
            }
            Purpose::Export(subject, _) => {
                let run = run.clone();
                Box::new(move || export(&run, subject, &target, palette))
            }
            Purpose::Picture(figures) => Box::new(move || save_picture(&figures, &target, palette)),
            Purpose::Table(rows) => Box::new(move || tables::write(&target, rows)),
        };
        self.notice = Some(Notice::passing(format!("Writing {}…", path.display())));
        let (reports, wake) = (self.reports.0.clone(), self.stage.wake.clone());
        std::thread::spawn(move || {
            let notice = crate::run::guarded(write)
                .map_or_else(Notice::error, |()| Notice::passing(format!("Saved {}", path.display())));
            if reports.send(notice).is_ok() {
                wake();
            }
        });
        Ok(())
    }
}
