//! Doing what was asked for: the one place where the stage changes.

use super::action::{Action, Purpose, View};
use super::editor;
use super::host::{self, IS_BROWSER};
use super::lessons::{Bookmark, Lesson};
use super::picks::Pick;
use super::playback::Mode;
use super::stage::Stage;
use super::state::App;
use super::tuning::Tune;
use crate::app::editor::document::Document;
use crate::app::editor::draft::Draft;
use crate::app::shell::dialogs::Dialog;
use crate::app::shell::notice::Notice;
use crate::app::shell::page_form::PageForm;
use crate::app::shell::prefs::{LEAST_ZOOM, MOST_ZOOM, Source};
use crate::app::shell::writing::{Content, Writing, saved};
use crate::export::{Page, comparison, statics, tables};
use crate::game::Game;
use crate::game::Preset;
use crate::run::work::Failure;
use crate::run::{Run, is_run_file};
use eframe::egui::{Context, ViewportCommand};
use std::path::{Path, PathBuf};
use std::sync::Arc;

impl App {
    pub(crate) fn act(&mut self, context: &Context) {
        while let Some(action) = self.actions.pop_front() {
            if self.view == View::Compare && self.compare.takes(&action) {
                continue;
            }
            if action.loses_edits() && self.document.is_edited() {
                self.dialog = Some(Dialog::Unsaved(action));
            } else if let Err(failure) = self.perform(action, context) {
                self.notice = Some(Notice::error(failure.to_string()));
            }
        }
    }

    fn perform(&mut self, action: Action, context: &Context) -> Result<(), Failure> {
        // What concerns the user's own game brings it back first.
        if action.loses_edits() || matches!(action, Action::Show(View::Edit) | Action::Load(_)) {
            self.close_lesson();
        }
        let Stage {
            session,
            tuning,
            picks,
            wake,
            lesson,
            ..
        } = &mut self.stage;
        match action {
            Action::Load(ref source @ Source::File(ref path)) if source.is_data() => {
                editor::take_sliders(&mut self.document, session);
                self.view = View::Edit;
                self.actions
                    .extend(editor::import(&mut self.document, &self.stage, path));
            }
            Action::Load(ref source @ Source::File(ref path)) if source.is_lesson() => {
                let lesson = Arc::new(Lesson::open(path)?);
                self.notice = None;
                self.teach(Bookmark::start_of(&lesson));
            }
            Action::Load(source) => self.load(source)?,
            Action::NewGame => {
                self.document = Document::new(Draft::blank());
                self.view = View::Edit;
            }
            Action::Restore => {
                if let Some(unsaved) = self.recovery.restore() {
                    self.document = Document::restored(
                        unsaved.draft,
                        unsaved.path.as_deref(),
                        &self.stage.wake,
                    );
                    self.view = View::Edit;
                    self.document
                        .check()
                        .into_iter()
                        .for_each(|game| self.stage.session.open_game(game));
                }
            }
            Action::Close => {
                self.document = Document::new(Draft::blank());
                self.may_close = true;
                self.recovery.clear();
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            Action::Anyway(action) => self.perform(*action, context)?,
            Action::Save(next) => match self.document.path().map(Path::to_owned) {
                Some(path) => self.use_path(Purpose::SaveGame(next), path, context)?,
                None => self.perform(Action::Ask(Purpose::SaveGame(next)), context)?,
            },
            Action::Ask(purpose @ Purpose::Open) if IS_BROWSER => {
                let (title, _, endings) = purpose.wording();
                self.picker.open(title, endings, Path::new(""), None);
            }
            Action::Ask(purpose) => {
                let folder = self
                    .prefs
                    .stored
                    .recent
                    .first()
                    .and_then(|path| path.parent())
                    .filter(|folder| folder.is_dir());
                let name = match purpose {
                    Purpose::SaveGame(_) => &self.document.draft.name,
                    Purpose::SaveLesson => &self.author.lesson.title,
                    _ => self.stage.session.run().game().name(),
                };
                self.dialog = Some(Dialog::path(purpose, folder, name));
            }
            Action::Use(purpose, path) => self.use_path(purpose, path, context)?,
            Action::AskLink => self.dialog = Some(Dialog::OpenLink(String::new())),
            Action::Share => match host::page_address() {
                Some(address) => self.copy_link(&address, context)?,
                None => self.dialog = Some(Dialog::CopyLink(self.prefs.stored.web_address.clone())),
            },
            Action::CopyLink(address) => {
                self.copy_link(&address, context)?;
                self.prefs.stored.web_address = address;
            }
            Action::DiscardRecovered => self.recovery.discard_found(),
            Action::KeepEdits(true) => self.document.keep_edits(),
            Action::KeepEdits(false) => self.document.drop_edits(),
            Action::Travel(forwards) if self.view == View::Edit => {
                self.actions
                    .extend(editor::travel(&mut self.document, &self.stage, forwards));
            }
            Action::Travel(_) if lesson.is_some() => {}
            Action::Travel(forwards) => {
                let settings = tuning.travel(forwards);
                // Before the next action, so that the history never sees the settings that it has left.
                settings
                    .into_iter()
                    .for_each(|it| self.actions.push_front(Action::Tune(Tune::Try(it))));
            }
            Action::ReplaceGame(game) => session.replace_game(game),

            Action::Method(method) => {
                picks.panes.suit(method);
                session.choose_method(method);
            }
            Action::Edit(settings) => {
                picks.walk.show_effect_of(settings, session);
                session.edit(settings);
            }
            Action::Play(recipe) => session.play(recipe),
            Action::Rerun(recipe) => session.rerun(recipe),
            Action::Order(order) => session.rerun(session.recipe().in_order(order)?),
            Action::ProveFurther => session.prove_further(),
            Action::Cancel => session.cancel(),
            Action::StartAgain => {
                self.watch = Default::default();
                *picks = Default::default();
                session.restart();
            }
            Action::Tune(tune) => {
                if let Tune::Try(settings) = tune {
                    picks.panes.suit(settings.method);
                }
                tuning.obey(tune, session, wake);
            }
            Action::Compare(kind) => {
                self.view = View::Compare;
                self.compare.start(kind);
            }

            Action::PlayOrPause | Action::SkipToEnd | Action::Restart | Action::Step(true)
                if lesson.as_ref().is_some_and(Bookmark::is_asking) =>
            {
                self.actions.push_back(Action::Turn(true));
            }
            Action::PlayOrPause => {
                picks.walk.end();
                session.toggle();
            }
            Action::Restart => {
                picks.walk.end();
                session.restart();
            }
            Action::Click(forwards) if lesson.is_some() => {
                self.actions.push_back(Action::Turn(forwards))
            }
            Action::Step(true)
                if lesson.is_some() && session.is_at_its_end() && picks.walk.place.is_none() =>
            {
                self.actions.push_back(Action::Turn(true));
            }
            Action::Step(forwards) | Action::Click(forwards) => picks.step(session, forwards),
            Action::Seek(iteration) => session.playback.seek(iteration),
            Action::SkipToEnd => {
                picks.walk.end();
                session.playback.mode = Mode::Following;
            }
            Action::Speed(speed) => session.playback.speed = speed,

            Action::Show(view) => {
                if view == View::Edit {
                    editor::take_sliders(&mut self.document, session);
                }
                self.view = view;
            }
            Action::Pick(pick) => {
                if matches!(pick, Pick::Sweep(_)) {
                    self.view = View::Watch;
                }
                picks.apply(pick, session);
            }
            Action::Teach(place) => self.teach(place),
            Action::Turn(forwards) => {
                let open = self.stage.lesson.as_ref();
                if let Some(place) = open.and_then(|place| place.turned(forwards)) {
                    self.teach(place);
                }
            }
            Action::CloseLesson => self.close_lesson(),
            Action::Author(change) => self.change_lesson(change)?,
            Action::Escape => {
                if self.notice.take_if(|notice| notice.stays).is_none()
                    && !picks.close_one(lesson.is_some())
                    && self.is_presenting
                {
                    self.actions.push_back(Action::TogglePresenting);
                }
            }
            Action::TogglePresenting => {
                self.is_presenting ^= true;
                host::fill_screen(context, self.is_presenting);
            }
            Action::ToggleSidebar => self.keeps_sidebar ^= true,
            Action::ToggleTheme => self.prefs.stored.dark ^= true,
            Action::Zoom(steps) => {
                let tenths = if steps == 0 {
                    10.0
                } else {
                    (10.0 * self.prefs.stored.zoom).round() + f32::from(steps)
                };
                self.prefs.stored.zoom = (tenths / 10.0).clamp(LEAST_ZOOM, MOST_ZOOM);
            }
            Action::Tell(notice) => self.notice = Some(notice),
            Action::ShowKeys => self.dialog = Some(Dialog::Keys),
        }
        Ok(())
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
                self.document = Document::new(Draft::of(&game));
                session.open_game_by(game, Preset::method_to_show(key));
            }
            Source::Link(text) => self.open_link(text)?,
            Source::File(path) if is_run_file(path) => {
                let run = Run::open(path)?;
                self.document = Document::new(Draft::of(run.game()));
                self.view = View::Watch;
                session.open_run(run);
            }
            Source::File(path) => {
                let (document, game) = Document::open(path, &self.stage.wake)?;
                self.document = document;
                match game {
                    Some(game) => session.open_game(game),
                    None => self.view = View::Edit,
                }
            }
        }

        self.notice = None;
        if !matches!(source, Source::Link(_)) {
            host::forget_link();
        }
        self.prefs.note_opened(source);
        Ok(())
    }

    fn use_path(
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
            Purpose::Comparison(table) => comparison::write(&table, &path).map(|()| None)?,
            Purpose::Statics(sweep, rows) => statics::write(&sweep, &rows, &path).map(|()| None)?,
            Purpose::SaveRun => Some(Content::Run(run.clone())),
            Purpose::Export(subject, _) => Some(Content::Export(run.clone(), subject, page)),
            Purpose::Picture(figures) => Some(Content::Picture(figures, page)),
        };
        self.notice = Some(saved(&path));
        if let Some(content) = content {
            self.notice = Some(Notice::passing(format!("Writing {}…", path.display())));
            self.writes
                .start(Writing { content, path }, &self.stage.wake);
        }
        Ok(())
    }
}
