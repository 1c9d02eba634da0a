//! Doing what was asked for: the one place where the stage changes.

use super::action::{Action, Purpose, View};
use super::dialogs::Dialog;
use super::document::Document;
use super::draft::Draft;
use super::editor;
use super::lessons::Bookmark;
use super::notice::Notice;
use super::page_form::PageForm;
use super::playback::Mode;
use super::prefs::{Source, ZOOMS};
use super::stage::Stage;
use super::state::App;
use crate::export::{ExportError, Format, Page, comparison, export, save_picture, tables};
use crate::game::Game;
use crate::run::{Live, Run, is_run_file};
use eframe::egui::{Context, ViewportCommand};
use std::path::{Path, PathBuf};

impl App {
    pub(super) fn act(&mut self, context: &Context) {
        while let Some(action) = self.actions.pop_front() {
            if self.view == View::Compare && self.compare.takes(&action) {
                continue;
            }
            if action.loses_edits() && self.document.is_edited() {
                self.dialog = Some(Dialog::Unsaved(action));
            } else if let Err(message) = self.perform(action, context) {
                self.notice = Some(Notice::error(message));
            }
        }
    }

    fn perform(&mut self, action: Action, context: &Context) -> Result<(), String> {
        // What concerns the user's own game brings it back first.
        if action.loses_edits() || matches!(action, Action::Show(View::Edit)) {
            self.close_lesson();
        }
        let Stage { session, pins, picks, wake, .. } = &mut self.stage;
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
            Action::Anyway(action) => self.perform(*action, context)?,
            Action::Save(next) => match self.document.path().map(Path::to_owned) {
                Some(path) => self.use_path(Purpose::SaveGame(next), path, context)?,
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
            Action::Use(purpose, path) => self.use_path(purpose, path, context)?,
            Action::DiscardRecovered => self.recovery.discard_found(),
            Action::KeepEdits(true) => self.document.keep_edits(),
            Action::KeepEdits(false) => self.document.drop_edits(),
            Action::Travel(forwards) if self.view == View::Edit => {
                self.actions.extend(editor::travel(&mut self.document, &self.stage, forwards));
            }
            Action::Travel(_) => {}
            Action::ReplaceGame(game) => session.replace_game(game),

            Action::Edit(settings) => {
                picks.show_effect_of(settings, session);
                session.edit(settings);
            }
            Action::Play(recipe) => session.play(recipe),
            Action::Rerun(recipe) => session.rerun(recipe),
            Action::ProveFurther => session.prove_further(),
            Action::Cancel => session.cancel(),
            Action::StartAgain => {
                (self.watch, *picks) = Default::default();
                session.restart();
            }
            Action::Partner(recipe) => session.partner = recipe.map(|recipe| Live::new(Run::new(recipe), wake)),
            Action::Pin(run) => pins.pin(*run, wake).map_err(|full| full.to_string())?,
            Action::Unpin(index) => drop(pins.runs.remove(index)),
            Action::Compare(kind) => {
                self.view = View::Compare;
                self.compare.start(kind);
            }

            Action::PlayOrPause => {
                picks.walk = None;
                session.toggle();
            }
            Action::Restart => {
                picks.walk = None;
                session.restart();
            }
            Action::Step(forwards) => picks.step(session, forwards),
            Action::Seek(iteration) => session.playback.seek(iteration),
            Action::SkipToEnd => (picks.walk, session.playback.mode) = (None, Mode::Following),
            Action::Speed(speed) => session.playback.speed = speed,

            Action::Show(view) => self.view = view,
            Action::Pick(pick) => picks.apply(pick, session),
            Action::Teach(lesson, step) => self.teach(Bookmark { lesson, step }),
            Action::Turn(forwards) => {
                if let Some(place) = self.stage.lesson.and_then(|place| place.turned(forwards)) {
                    self.teach(place);
                }
            }
            Action::CloseLesson => self.close_lesson(),
            Action::Escape => {
                if self.notice.take_if(|notice| notice.is_error).is_none() && !picks.close_one() && self.is_presenting {
                    self.actions.push_back(Action::TogglePresenting);
                }
            }
            Action::TogglePresenting => {
                self.is_presenting ^= true;
                context.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_presenting));
            }
            Action::ToggleSidebar => self.keeps_sidebar ^= true,
            Action::ToggleTheme => self.prefs.stored.dark ^= true,
            Action::Zoom(steps) => {
                let tenths = if steps == 0 { 10.0 } else { (10.0 * self.prefs.stored.zoom).round() + f32::from(steps) };
                self.prefs.stored.zoom = (tenths / 10.0).clamp(ZOOMS.0, ZOOMS.1);
            }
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
                let run = Run::open(path).map_err(|error| error.to_string())?;
                (self.document, self.view) = (Document::new(Draft::of(run.game())), View::Watch);
                session.open_run(run);
            }
            Source::File(path) => {
                let (document, game) = Document::open(path, &self.stage.wake).map_err(|error| error.to_string())?;
                self.document = document;
                match game {
                    Some(game) => session.open_game(game),
                    None => self.view = View::Edit,
                }
            }
        }
        (session.partner, self.notice) = (None, None);
        self.prefs.note_opened(source);
        Ok(())
    }

    fn use_path(&mut self, purpose: Purpose, path: PathBuf, context: &Context) -> Result<(), String> {
        // The dialog lets no picture through with a size that cannot be read, and nothing else has a page.
        let page = PageForm::last(context).page().unwrap_or(Page::slide(self.stage.canvas.palette()));
        let (run, target) = (self.stage.session.run(), path.clone());
        let write: Box<dyn FnOnce() -> Result<(), ExportError> + Send> = match purpose {
            Purpose::Open => {
                self.actions.push_back(Action::Load(Source::File(path)));
                return Ok(());
            }
            Purpose::SaveGame(next) => {
                self.document.save(&path, &self.stage.wake).map_err(|error| error.to_string())?;
                self.notice = Some(Notice::passing(format!("Saved {}", path.display())));
                self.prefs.note_opened(Source::File(path));
                self.actions.extend(next.map(|next| *next));
                return Ok(());
            }
            Purpose::SaveRun => {
                let run = run.clone();
                Box::new(move || Ok(run.save(&target)?))
            }
            Purpose::Export(subject, _) => {
                let run = run.clone();
                Box::new(move || export(&run, subject, &target, Format::of(&target)?, page))
            }
            Purpose::Picture(figures) => Box::new(move || save_picture(&figures, &target, page)),
            Purpose::Table(rows) => Box::new(move || Ok(tables::write(&target, rows)?)),
            Purpose::Comparison(table) => Box::new(move || comparison::write(&table, &target)),
        };
        self.notice = Some(Notice::passing(format!("Writing {}…", path.display())));
        let (reports, wake) = (self.reports.0.clone(), self.stage.wake.clone());
        std::thread::spawn(move || {
            let notice = match crate::run::guarded(write) {
                Ok(Ok(())) => Notice::passing(format!("Saved {}", path.display())),
                Ok(Err(error)) => Notice::error(error.to_string()),
                Err(panic) => Notice::error(panic.to_string()),
            };
            if reports.send(notice).is_ok() {
                wake();
            }
        });
        Ok(())
    }
}
