//! Each action's effect.

use super::state::App;
use crate::app::action::{Action, Changed, Leaves, Purpose, View};
use crate::app::editor::data;
use crate::app::host;
use crate::app::model::document::Document;
use crate::app::model::lesson::Bookmark;
use crate::app::model::notice::Notice;
use crate::app::model::picks::Pick;
use crate::app::model::playback::Mode;
use crate::app::model::prefs::Source;
use crate::app::model::prefs::{LEAST_ZOOM, MOST_ZOOM};
use crate::app::shell::dialogs::Dialog;
use crate::app::stage::Stage;
use crate::game::Game;
use crate::run::Recipe;
use crate::run::work::Failure;
use eframe::egui::{Context, ViewportCommand};
use std::path::Path;

impl App {
    pub(crate) fn act(&mut self, context: &Context) {
        while let Some(action) = self.actions.pop_front() {
            if self.view == View::Compare && self.compare.takes(&action) {
                continue;
            }
            if let Err(failure) = self.perform_safely(action, context) {
                self.notice = Some(Notice::error(failure.to_string()));
            }
            self.show_game();
        }
        self.forget_stale_link();
    }

    /// Makes the run on show one of the game in hand.
    pub(crate) fn show_game(&mut self) {
        let session = &mut self.stage.session;
        let is_new = |game: &&Game| !game.is_written_as(&session.whole_recipe().game.game);
        if let Some(game) = self.document.game().filter(is_new) {
            session.replace_game(game.clone());
        }
    }

    /// Asks first, if `action` would lose work.
    fn perform_safely(&mut self, action: Action, context: &Context) -> Result<(), Failure> {
        if action.passes_on_the_run() && self.document.game().is_none() {
            let name = &self.document.draft.name;
            return Err(format!(
                "“{name}” has a fault, so there is no run of it. Mend it in Edit game."
            )
            .into());
        }
        let Some(leaves) = action.leaves() else {
            return self.perform(action, context);
        };
        let is_in_lesson = self.shelved.is_some();
        if self.document.is_at_risk() && (is_in_lesson || leaves == Leaves::All) {
            self.dialog = Some(Dialog::Unsaved(action, self.document.draft.name.clone()));
            return Ok(());
        }
        self.perform_anyway(action, context)
    }

    /// Lets go of the game in hand. Under a lesson's lies the user's own, which is asked about in its turn.
    fn perform_anyway(&mut self, action: Action, context: &Context) -> Result<(), Failure> {
        if self.shelved.is_some() && action.leaves() == Some(Leaves::All) {
            self.close_lesson();
            return self.perform_safely(action, context);
        }
        self.perform(action, context)
    }

    /// Redoes or undoes one change of `what`. False if there is none.
    fn travel(&mut self, what: Changed, forwards: bool) -> bool {
        match what {
            Changed::Game => self.document.travel(forwards),
            Changed::Lesson => self.travel_in_lesson(forwards),
            Changed::Settings => {
                let is_offered = self.stage.lesson.is_none() && self.view != View::Edit;
                let settings = is_offered
                    .then(|| self.stage.tuning.travel(forwards))
                    .flatten();
                // Before the next frame, so that the history never sees the settings that it has left.
                settings
                    .into_iter()
                    .for_each(|it| self.actions.push_front(Action::Try(it)));
                settings.is_some()
            }
        }
    }

    fn slide(&mut self, game: Game) {
        self.document.slide(game);
        self.last_changed = Changed::Game;
        self.document
            .game()
            .into_iter()
            .for_each(|game| self.stage.session.slide(game.clone()));
    }

    fn perform(&mut self, action: Action, context: &Context) -> Result<(), Failure> {
        if matches!(action, Action::Edit(_) | Action::Try(_) | Action::Method(_)) {
            self.last_changed = Changed::Settings;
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
            Action::Load(source) => self.load(source)?,
            Action::NewGame => self.open(Document::blank()),
            Action::NewGameFrom(key) => {
                self.load(Source::Preset(key.into()))?;
                self.view = View::Edit;
            }
            Action::Restore => {
                if let Some(document) = self.recovery.restore(wake) {
                    self.open(document);
                    self.view = View::Edit;
                }
            }
            Action::Close => {
                self.document = Document::blank();
                self.may_close = true;
                self.back_up_games(None)?;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            Action::Anyway(action) => self.perform_anyway(*action, context)?,
            Action::Save(next) => match self.document.path().map(Path::to_owned) {
                Some(path) => self.use_path(Purpose::SaveGame(next), path, context)?,
                None => self.perform(Action::Ask(Purpose::SaveGame(next)), context)?,
            },
            Action::Ask(purpose) => self.ask_for_path(purpose),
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
            Action::KeepEdits(false) => drop(self.document.take_file()?),
            Action::Travel(Some(what), forwards) => drop(self.travel(what, forwards)),
            Action::Travel(None, forwards) => {
                let is_writing = self.last_changed == Changed::Lesson && self.author.shows_form;
                let in_turn = match self.last_changed {
                    _ if is_writing => &[Changed::Lesson][..],
                    Changed::Game => &[Changed::Game, Changed::Settings],
                    _ => &[Changed::Settings, Changed::Game],
                };
                if let Some(&what) = in_turn.iter().find(|&&what| self.travel(what, forwards)) {
                    self.last_changed = what;
                }
            }
            Action::Edited => self.last_changed = Changed::Game,
            Action::Preview(import) => self.dialog = Some(Dialog::Preview(import)),
            Action::Import(import) => {
                let before = self.document.draft.clone();
                data::store(*import, &mut self.document.draft, context);
                self.document.note_change(before, None);
                self.last_changed = Changed::Game;
            }
            Action::Slide(game) => self.slide(game),
            Action::Method(method) => {
                picks.panes.suit(method);
                session.choose_method(method);
            }
            Action::Edit(settings) => {
                picks.walk.show_effect_of(settings, session);
                session.edit(settings);
            }
            Action::Try(settings) => {
                picks.panes.suit(settings.method);
                session.try_settings(settings);
            }
            Action::Seed(seed) => session.play(Recipe {
                seed,
                ..session.recipe()
            }),
            Action::Order(order) => {
                let game = session.recipe().game.game.with_order(order)?;
                self.slide(game);
            }
            Action::ProveFurther => session.prove_further(),
            Action::Cancel => session.cancel(),
            Action::StartAgain => {
                self.watch = Default::default();
                *picks = Default::default();
                session.restart();
            }
            Action::Tune(tune) => tuning.obey(tune, session, wake),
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

            Action::Show(view) => self.view = view,
            Action::Pick(pick) => {
                if matches!(pick, Pick::Sweep(_)) {
                    self.view = View::Watch;
                }
                picks.apply(pick, session);
            }
            Action::Teach(place) => self.teach(place),
            Action::Turn(forwards) => {
                let open = self.stage.lesson.as_ref();
                self.actions.extend(
                    open.and_then(|place| place.turned(forwards))
                        .map(Action::Teach),
                );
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
}
