//! The game in hand, with its constants, its order, its file and its history. What runs, what is saved, what a link
//! holds and what is backed up all come from here.

pub(crate) mod draft;
pub(crate) mod recovery;
pub(crate) mod statements;

use super::undo::Undo;
use crate::app::host::IS_BROWSER;
use crate::files::{FileError, watch, write_bytes};
use crate::formula::Missing;
use crate::game::{Constants, Fault, Game, GameError, Value, read_text};
use crate::run::Wake;
use draft::Draft;
use eframe::egui::Id;
use statements::Misplaced;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Debug, thiserror::Error)]
pub(crate) enum SaveError {
    #[error(
        "Not saved: the file has changed on disk. Choose which version to keep, or save under another name."
    )]
    Conflict,
    #[error(transparent)]
    File(#[from] FileError),
}

/// A file, as last read or written.
struct OnDisk {
    path: PathBuf,
    text: String,
    /// Raised when the file changes. The watch ends when this is dropped.
    touched: Arc<AtomicBool>,
}

impl OnDisk {
    fn watch(path: &Path, text: String, wake: &Wake) -> Self {
        let touched = Arc::new(AtomicBool::new(false));
        let wake = wake.clone();
        watch(path, Arc::downgrade(&touched), move |flag| {
            flag.store(true, Ordering::Relaxed);
            wake();
        });
        Self {
            path: path.to_owned(),
            text,
            touched,
        }
    }
}

pub(crate) struct Document {
    pub draft: Draft,
    pub faults: Vec<Fault>,
    pub warnings: Vec<Fault>,
    /// Every constant that the formulas lack.
    pub missing: Vec<Missing>,
    pub misplaced: Vec<Misplaced>,
    /// The draft's constants as they were last read.
    pub constants: Constants,
    pub undo: Undo<Draft>,
    /// The draft's game, or while it has faults the last that it described.
    last_valid: Option<Game>,
    /// The draft as it was opened or last saved; `None` if it is nowhere else.
    saved: Option<Draft>,
    /// Whether more than a slider or the order has ever changed it.
    has_typing: bool,
    disk: Option<OnDisk>,
    /// What the file says now, if it changed while there were unsaved edits.
    conflict: Option<String>,
}

impl Document {
    fn with(draft: Draft, game: Option<Game>) -> Self {
        let mut document = Self {
            faults: Vec::new(),
            warnings: Vec::new(),
            missing: Vec::new(),
            misplaced: Vec::new(),
            constants: Constants::default(),
            undo: Undo::default(),
            last_valid: None,
            saved: Some(draft.clone()),
            draft,
            has_typing: false,
            disk: None,
            conflict: None,
        };
        document.check(game);
        document
    }

    pub fn blank() -> Self {
        Self::with(Draft::blank(), None)
    }

    /// A game that has no file.
    pub fn of(game: &Game) -> Self {
        Self::with(Draft::of(game), Some(game.clone()))
    }

    /// A file with a fault in one of its fields opens as a draft, without a game.
    pub fn open(path: &Path, wake: &Wake) -> Result<Self, GameError> {
        let text = read_text(path)?;
        let (spec, game) = Game::parse_draft(&text).map_err(|error| error.in_file(path))?;
        let disk = Some(OnDisk::watch(path, text, wake));
        Ok(Self {
            disk,
            ..Self::with(Draft::of_spec(&spec), game.ok())
        })
    }

    /// Edits that a crash left behind. `file` is their file's path, and its text when they began.
    fn restored(draft: Draft, file: Option<(&Path, String)>, wake: &Wake) -> Self {
        let disk = file.map(|(path, text)| OnDisk::watch(path, text, wake));
        let mut document = Self {
            disk,
            saved: None,
            has_typing: true,
            ..Self::with(draft, None)
        };
        document.conflict = document.changed_text();
        document
    }

    /// `None` while the draft has faults.
    pub fn game(&self) -> Option<&Game> {
        self.last_valid.as_ref().filter(|_| self.faults.is_empty())
    }

    pub fn has_been_valid(&self) -> bool {
        self.last_valid.is_some()
    }

    pub fn path(&self) -> Option<&Path> {
        self.disk.as_ref().map(|disk| disk.path.as_path())
    }

    pub fn is_edited(&self) -> bool {
        self.saved.as_ref() != Some(&self.draft)
    }

    /// Whether leaving it would lose work. Sliders that were moved on a game with no file are only play.
    pub fn is_at_risk(&self) -> bool {
        (self.has_typing || self.disk.is_some()) && self.is_edited()
    }

    /// For when the draft is safe elsewhere, as in a lesson's step.
    pub fn mark_kept(&mut self) {
        if self.disk.is_none() {
            self.saved = Some(self.draft.clone());
        }
    }

    pub fn has_conflict(&self) -> bool {
        self.conflict.is_some()
    }

    /// Finds the draft's game, unless that is `known`, and all that there is to say of it.
    fn check(&mut self, known: Option<Game>) {
        let built = known.ok_or(()).or_else(|()| {
            let spec = self.draft.spec();
            self.constants = spec.constants.clone();
            Game::from_spec(spec)
        });
        self.warnings = self.draft.doubtful_lists().collect();
        self.faults.clear();
        match built {
            Ok(game) => {
                self.constants = game.spec().constants.clone();
                self.warnings.extend_from_slice(game.warnings());
                self.last_valid = Some(game);
            }
            Err(faults) => self.faults = faults,
        }
        self.missing = self.draft.missing(&self.faults);
        self.misplaced = self.draft.misplaced();
    }

    /// Takes in what has been done to the draft since it was `before`. `source` is the field that did it, if one did.
    pub fn note_change(&mut self, before: Draft, source: Option<Id>) {
        if self.draft != before {
            self.undo.record(before, source);
            self.has_typing = true;
            self.check(None);
        }
    }

    /// Takes its own game with other constants, or in another order.
    pub fn slide(&mut self, game: Game) {
        if self.game().is_none() {
            return;
        }
        let before = self.draft.clone();
        let mut source = None;
        for ([_, text], (name, value)) in self
            .draft
            .constants
            .iter_mut()
            .zip(game.spec().constants.written())
        {
            if Value::read(text) != *value {
                *text = value.to_string();
                source = Some(Id::unique(name.as_str()));
            }
        }
        self.draft.order = game.order();
        if self.draft != before {
            self.undo.record(before, source);
            self.check(Some(game));
        }
    }

    /// Redoes or undoes one change. False if there is none.
    pub fn travel(&mut self, forwards: bool) -> bool {
        let has_moved = self.undo.travel(&mut self.draft, forwards);
        if has_moved {
            self.check(None);
        }
        has_moved
    }

    /// The file's text, if it is not what was last read or written. A file that has gone changes nothing, and a
    /// browser cannot see one again.
    fn changed_text(&self) -> Option<String> {
        let disk = self.disk.as_ref().filter(|_| !IS_BROWSER)?;
        read_text(&disk.path).ok().filter(|text| *text != disk.text)
    }

    /// Reloads the file if it has changed and there are no edits to lose. True if it did.
    pub fn follow_disk(&mut self) -> Result<bool, GameError> {
        let is_touched = |disk: &OnDisk| disk.touched.swap(false, Ordering::Relaxed);
        if !self.disk.as_ref().is_some_and(is_touched) {
            return Ok(false);
        }
        self.conflict = self.changed_text();
        if self.is_edited() {
            Ok(false)
        } else {
            self.take_file()
        }
    }

    /// Settles a conflict for the file. Undo brings the edits back. False if there is no conflict.
    pub fn take_file(&mut self) -> Result<bool, GameError> {
        let Some((disk, text)) = self.disk.as_mut().zip(self.conflict.take()) else {
            return Ok(false);
        };
        let (spec, game) = Game::parse_draft(&text).map_err(|error| error.in_file(&disk.path))?;
        disk.text = text;
        let before = std::mem::replace(&mut self.draft, Draft::of_spec(&spec));
        self.undo.record(before, None);
        self.saved = Some(self.draft.clone());
        self.check(game.ok());
        Ok(true)
    }

    /// Settles a conflict for the edits, so that the next save replaces the file.
    pub fn keep_edits(&mut self) {
        if let Some((disk, text)) = self.disk.as_mut().zip(self.conflict.take()) {
            disk.text = text;
            self.saved = None;
        }
    }

    /// Writes the draft to `path`, faults and all, keeping the comments of the file it replaces or came from.
    pub fn save(&mut self, path: &Path, wake: &Wake) -> Result<(), SaveError> {
        let spec = self.draft.spec();
        if self.path() == Some(path) {
            self.conflict = self.changed_text();
            if self.has_conflict() {
                return Err(SaveError::Conflict);
            }
        }
        let replaced = read_text(path).ok().filter(|_| !IS_BROWSER);
        let old = replaced
            .or(self.disk.as_ref().map(|disk| disk.text.clone()))
            .unwrap_or_default();
        // A hand-written file that already says the same is left as it is.
        let is_same = Game::parse(&old).is_ok_and(|known| known.spec() == &spec);
        let text = if is_same {
            old
        } else {
            spec.to_text_over(&old)
        };
        write_bytes(path, text.as_bytes())?;
        self.disk = Some(OnDisk::watch(path, text, wake));
        self.saved = Some(self.draft.clone());
        self.conflict = None;
        Ok(())
    }
}
