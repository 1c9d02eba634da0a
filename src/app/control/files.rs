//! Opening and saving.

use super::state::App;
use crate::app::action::{Action, Purpose, View};
use crate::app::host::IS_BROWSER;
use crate::app::model::document::Document;
use crate::app::model::import::Import;
use crate::app::model::lesson::{Bookmark, Lesson};
use crate::app::model::notice::Notice;
use crate::app::model::prefs::Source;
use crate::app::shell::dialogs::Dialog;
use crate::app::shell::page_form::PageForm;
use crate::app::shell::writing::{Content, Writing, saved};
use crate::export::{Page, comparison, statics, tables};
use crate::game::{Game, Preset};
use crate::run::work::Failure;
use crate::run::{Run, is_run_file};
use eframe::egui::Context;
use std::path::{Path, PathBuf};
use std::sync::Arc;

impl App {
    /// Takes `document` in hand, and plays its game. One with a fault opens in the editor.
    pub(super) fn open(&mut self, document: Document) {
        match document.game() {
            Some(game) => self.stage.session.open_game(game.clone()),
            None => self.view = View::Edit,
        }
        self.document = document;
    }

    pub(super) fn ask_for_path(&mut self, purpose: Purpose) {
        if IS_BROWSER && matches!(purpose, Purpose::Open) {
            let (title, _, endings) = purpose.wording();
            return self.picker.open(title, endings, Path::new(""), None);
        }
        let recent = self.prefs.stored.recent.first();
        let folder = recent
            .and_then(|path| path.parent())
            .filter(|folder| folder.is_dir());
        let name = match purpose {
            Purpose::SaveLesson => &self.author.lesson.title,
            _ => &self.document.draft.name,
        };
        self.dialog = Some(Dialog::path(purpose, folder, name));
    }

    pub(crate) fn load(&mut self, source: Source) -> Result<(), Failure> {
        let session = &mut self.stage.session;
        let source = match source {
            Source::File(path) => Source::File(std::path::absolute(&path).unwrap_or(path)),
            other => other,
        };
        match &source {
            Source::Preset(key) => {
                let game =
                    Game::preset(key).ok_or_else(|| format!("There is no preset `{key}`."))?;
                self.document = Document::of(&game);
                session.open_game_by(game, Preset::method_to_show(key));
            }
            Source::Link(text) => self.open_link(text)?,
            Source::File(path) if source.is_data() => {
                self.view = View::Edit;
                let import = Import::of_file(path, &self.document.draft)?;
                self.notice = None;
                self.dialog = Some(Dialog::Preview(Box::new(import)));
                return Ok(());
            }
            Source::File(path) if source.is_lesson() => {
                let lesson = Arc::new(Lesson::open(path)?);
                self.teach(Bookmark::start_of(&lesson));
                self.notice = lesson.warning.clone().map(Notice::lasting);
                return Ok(());
            }
            Source::File(path) if is_run_file(path) => {
                let run = Run::open(path)?;
                self.document = Document::of(run.game());
                self.view = View::Watch;
                session.open_run(run);
            }
            Source::File(path) => self.open(Document::open(path, &self.stage.wake)?),
        }
        self.notice = None;
        // One that could not be opened may still be there.
        if !matches!(source, Source::Link(_)) {
            crate::app::host::forget_link();
        }
        self.prefs.note_opened(source);
        Ok(())
    }

    pub(super) fn use_path(
        &mut self,
        purpose: Purpose,
        path: PathBuf,
        context: &Context,
    ) -> Result<(), Failure> {
        // The dialog lets no picture through with a size that cannot be read, and nothing else has a page.
        let page = PageForm::last(context)
            .page()
            .unwrap_or(Page::slide(self.stage.canvas.palette()));
        let run = self.stage.session.run();
        let mut warning = None;
        let content = match purpose {
            Purpose::Open => {
                self.actions.push_back(Action::Load(Source::File(path)));
                return Ok(());
            }
            Purpose::SaveGame(next) => {
                self.document.save(&path, &self.stage.wake)?;
                self.prefs.note_opened(Source::File(path.clone()));
                self.actions.extend(next.map(|next| *next));
                None
            }
            Purpose::SaveLesson => self.author.save(&path).map(|()| None)?,
            Purpose::Table(rows) => tables::write(&path, rows).map(|()| None)?,
            Purpose::Comparison(table) => {
                warning = comparison::write(&table, &path)?;
                None
            }
            Purpose::Statics(sweep, rows) => {
                warning = statics::write(&sweep, &rows, &path)?;
                None
            }
            Purpose::SaveRun => Some(Content::Run(run.clone())),
            Purpose::Export(subject, _) => Some(Content::Export(run.clone(), subject, page)),
            Purpose::Picture(figures) => Some(Content::Picture(figures, page)),
        };
        self.notice = Some(warning.map_or_else(|| saved(&path), Notice::lasting));
        if let Some(content) = content {
            self.notice = Some(Notice::passing(format!("Writing {}…", path.display())));
            self.writes
                .start(Writing { content, path }, &self.stage.wake);
        }
        Ok(())
    }
}
