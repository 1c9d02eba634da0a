//! The user's own lesson: capturing its steps, editing them, and keeping it safe.

use super::{ENDING, Lesson, LessonError};
use crate::app::model::backup::{self, Backup, abandoned};
use crate::app::model::undo::Undo;
use crate::run::work::Failure;
use eframe::egui::Context;
use std::cell::Cell;
use std::path::Path;
use std::path::PathBuf;
use std::sync::Arc;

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
    /// The step whose caption is to take the keyboard.
    pub to_type: Cell<Option<usize>>,
    pub undo: Undo<Arc<Lesson>>,
    /// What a file holds, or what was copied.
    pub saved: Option<Arc<Lesson>>,
    backup: Backup<Arc<Lesson>>,
}

impl Author {
    /// With the lesson that an earlier window left unsaved in `home`, if there is one.
    pub fn new(home: Option<&Path>) -> Self {
        let folder = home.map(|home| home.join("lessons"));
        let opened = |path: PathBuf| Some((Arc::new(Lesson::open(&path).ok()?), path));
        let (found, copy) = abandoned(folder.as_deref(), ENDING)
            .into_iter()
            .rev()
            .find_map(opened)
            .unzip();
        let mut author = Self {
            shows_form: found.is_some(),
            lesson: found.unwrap_or_default(),
            to_type: Cell::default(),
            undo: Undo::default(),
            saved: None,
            backup: Backup::new(folder.as_deref(), ENDING),
        };
        // The old copy goes only once this window's is written.
        if author.keep(None).is_ok() {
            copy.iter().for_each(|copy| backup::remove(copy));
        }
        author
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
    pub fn keep(&mut self, context: Option<&Context>) -> Result<(), Failure> {
        let unsaved = self.is_unsaved().then_some(&self.lesson);
        self.backup.keep(unsaved, context, |lesson| {
            Ok(lesson.to_text()?.into_bytes())
        })
    }
}
