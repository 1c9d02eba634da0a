//! Changes to the user's own lesson.

use super::state::App;
use crate::app::action::{Action, Changed};
use crate::app::model::lesson::author::Change;
use crate::app::model::lesson::caption::Caption;
use crate::app::model::lesson::{Bookmark, Lesson, LessonError, MOST_STEPS, Step};
use crate::app::model::notice::Notice;
use crate::run::work::Failure;
use eframe::egui::Id;
use std::sync::Arc;

const FIRST_TITLE: &str = "My lesson";

impl App {
    pub(crate) fn change_lesson(&mut self, change: Change) -> Result<(), Failure> {
        let old = self.author.lesson.clone();
        let mut lesson = Lesson::clone(&old);
        let is_retaken = matches!(change, Change::Retake(_));
        // The field that is being typed in.
        let source = match change {
            Change::Title(_) => Some(Id::unique("title")),
            Change::Caption(step, _) => Some(Id::unique(("caption", step))),
            Change::Question(step, _) => Some(Id::unique(("question", step))),
            _ => None,
        };
        match change {
            Change::ShowForm(is_shown) => self.author.shows_form = is_shown,
            Change::Adopt => return self.adopt_lesson(),
            Change::Share if old.steps.is_empty() => return Err(LessonError::Length.into()),
            Change::Share => {
                self.teach(Bookmark::start_of(&old));
                self.actions.push_back(Action::Share);
            }
            Change::Add if old.steps.len() == MOST_STEPS => {
                return Err(LessonError::Length.into());
            }
            Change::Add => {
                lesson.steps.push(self.capture()?);
                if lesson.title.is_empty() {
                    lesson.title = FIRST_TITLE.into();
                }
                self.author.shows_form = true;
                self.document.mark_kept();
                if self.is_presenting {
                    self.notice = Some(Notice::passing(format!(
                        "Added step {}.",
                        lesson.steps.len()
                    )));
                } else {
                    self.author.to_type.set(Some(old.steps.len()));
                }
            }
            Change::Retake(index) => {
                if let Some(step) = lesson.steps.get_mut(index) {
                    *step = Step {
                        text: step.text.clone(),
                        ask: step.ask.clone(),
                        ..self.capture()?
                    };
                    self.document.mark_kept();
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
                lesson.steps.swap(index, index + 1)
            }
            Change::Remove(index) if index < old.steps.len() => drop(lesson.steps.remove(index)),
            Change::Swap(_) | Change::Remove(_) => {}
            Change::Discard => lesson = Lesson::default(),
        }
        if lesson != *old {
            self.author.undo.record(old.clone(), source);
            self.author.lesson = Arc::new(lesson);
            self.last_changed = Changed::Lesson;
            self.follow_lesson(&old, is_retaken);
        }
        Ok(())
    }

    /// Redoes or undoes one change. False if there is none.
    pub(super) fn travel_in_lesson(&mut self, forwards: bool) -> bool {
        let old = self.author.lesson.clone();
        let has_moved = self.author.undo.travel(&mut self.author.lesson, forwards);
        self.follow_lesson(&old, false);
        has_moved
    }

    /// If the `old` version is on show, that follows the words as they are typed, but not a step that has moved.
    fn follow_lesson(&mut self, old: &Arc<Lesson>, is_retaken: bool) {
        let lesson = &self.author.lesson;
        let Some(place) = self
            .stage
            .lesson
            .as_mut()
            .filter(|place| Arc::ptr_eq(&place.lesson, old))
        else {
            return;
        };
        let shown = place.step();
        let is_same = |step: &Step| {
            is_retaken
                || Step {
                    text: shown.text.clone(),
                    ask: shown.ask.clone(),
                    ..step.clone()
                } == *shown
        };
        if lesson.steps.get(place.step).is_some_and(is_same) {
            place.lesson = lesson.clone();
        } else {
            self.actions.push_back(Action::CloseLesson);
        }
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
        let before = std::mem::replace(&mut author.lesson, place.lesson.clone());
        author.undo.record(before, None);
        author.saved = Some(place.lesson.clone());

        Ok(())
    }
}
