//! The user's own lesson: capturing its steps, editing them, and keeping it safe.

mod backup;
mod capture;
pub(crate) mod form;

use super::caption::Caption;
use super::file::MOST_STEPS;
use super::{Bookmark, Lesson, LessonError, Step};
use crate::app::action::Action;
use crate::app::state::App;
use crate::run::work::Failure;
use backup::Backup;
use eframe::egui::Context;
use std::path::Path;
use std::sync::Arc;

const FIRST_TITLE: &str = "My lesson";

/// What can be done to it. Steps are counted from 0.
pub(crate) enum Change {
    /// Captures the window as a new last step.
    Add,
    /// Captures it in place of a step, whose caption stays.
    Retake(usize),
    Title(String),
    Caption(usize, String),
    Question(usize, String),
    /// Swaps a step with the next.
    Swap(usize),
    Remove(usize),
    /// Brings back the step that was removed last.
    PutBack,
    /// Takes a copy of the lesson on show.
    Adopt,
    Discard,
    /// Shows its first step, and copies a link to that.
    Share,
    ShowForm(bool),
}

pub(crate) struct Author {
    /// It has no steps until the first is added.
    pub lesson: Arc<Lesson>,
    pub shows_form: bool,
    /// What a file holds, or what was copied.
    saved: Option<Arc<Lesson>>,
    removed: Option<(usize, Step)>,
    backup: Backup,
}

impl Author {
    /// With the lesson that an earlier window left unsaved in `home`, if there is one.
    pub fn new(home: Option<&Path>) -> Self {
        let (backup, found) = Backup::new(home);
        Self {
            shows_form: false,
            lesson: found.unwrap_or_default(),
            saved: None,
            removed: None,
            backup,
        }
    }

    pub fn is_unsaved(&self) -> bool {
        let is_saved = self
            .saved
            .as_ref()
            .is_some_and(|saved| Arc::ptr_eq(saved, &self.lesson));
        !self.lesson.steps.is_empty() && !is_saved
    }

    pub fn save(&mut self, path: &Path) -> Result<(), LessonError> {
        self.lesson.save(path)?;
        self.saved = Some(self.lesson.clone());
        Ok(())
    }

    /// Brings the backup up to date: soon, or with no `context` at once.
    pub fn keep(&mut self, context: Option<&Context>) -> Result<(), LessonError> {
        let unsaved = self.is_unsaved().then_some(&self.lesson);
        self.backup.keep(unsaved, context)
    }
}

impl App {
    pub(crate) fn change_lesson(&mut self, change: Change) -> Result<(), Failure> {
        let old = self.author.lesson.clone();
        let mut lesson = Lesson::clone(&old);
        let mut has_moved_steps = false;
        match change {
            Change::ShowForm(is_shown) => self.author.shows_form = is_shown,
            Change::Adopt => return self.adopt_lesson(),
            Change::Share if old.steps.is_empty() => return Err(LessonError::Length.into()),
            Change::Share => {
                self.teach(Bookmark::start_of(&old));
                self.actions.push_back(Action::Share);
            }
            Change::Add | Change::PutBack if old.steps.len() == MOST_STEPS => {
                return Err(LessonError::Length.into());
            }
            Change::Add => {
                lesson.steps.push(self.capture()?);
                if lesson.title.is_empty() {
                    lesson.title = FIRST_TITLE.into();
                }
                self.author.shows_form = true;
            }
            Change::Retake(index) => {
                if let Some(step) = lesson.steps.get_mut(index) {
                    *step = Step {
                        text: step.text.clone(),
                        ask: step.ask.clone(),
                        ..self.capture()?
                    };
                }
            }
            Change::Title(title) => lesson.title = title,
            Change::Caption(index, text) => {
                if let Some(step) = lesson.steps.get_mut(index) {
                    step.text = Caption::new(text);
                }
            }
            Change::Question(index, text) => {
                if let Some(step) = lesson.steps.get_mut(index) {
                    step.ask = text;
                }
            }
            Change::Swap(index) if index + 1 < old.steps.len() => {
                lesson.steps.swap(index, index + 1);
                has_moved_steps = true;
            }
            Change::Remove(index) if index < old.steps.len() => {
                self.author.removed = Some((index, lesson.steps.remove(index)));
                has_moved_steps = true;
            }
            Change::Swap(_) | Change::Remove(_) => {}
            Change::PutBack => {
                if let Some((index, step)) = self.author.removed.take() {
                    lesson.steps.insert(index.min(old.steps.len()), step);
                    has_moved_steps = true;
                }
            }
            Change::Discard => {
                lesson = Lesson::default();
                self.author.removed = None;
                self.author.shows_form = false;
                has_moved_steps = true;
            }
        }
        if lesson == *old {
            return Ok(());
        }
        self.author.lesson = Arc::new(lesson);
        // If it is on show, that follows the words as they are typed, but cannot follow a step that has moved.
        let on_show = self.stage.lesson.as_mut();
        match on_show.filter(|place| Arc::ptr_eq(&place.lesson, &old)) {
            Some(_) if has_moved_steps => self.close_lesson(),
            Some(place) => place.lesson = self.author.lesson.clone(),
            None => {}
        }
        Ok(())
    }

    fn adopt_lesson(&mut self) -> Result<(), Failure> {
        let author = &mut self.author;
        let Some(place) = &mut self.stage.lesson else {
            return Ok(());
        };
        author.shows_form = true;
        if Arc::ptr_eq(&place.lesson, &author.lesson) {
            return Ok(());
        }
        if author.is_unsaved() {
            return Err("Save or discard your own lesson first.".into());
        }
        // A copy, so that a built-in lesson is no longer taken for one.
        place.lesson = Arc::new(Lesson::clone(&place.lesson));
        author.lesson = place.lesson.clone();
        author.saved = Some(place.lesson.clone());
        author.removed = None;
        Ok(())
    }
}
