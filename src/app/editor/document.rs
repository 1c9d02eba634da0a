//! The game being edited, and its file.

use super::draft::Draft;
use super::statements::Misplaced;
use crate::files::{FileError, watch, write_bytes};
use crate::formula::Missing;
use crate::game::{Constants, FIRST_PRESET, Fault, Game, GameError, read_text};
use crate::run::Wake;
use eframe::egui::util::undoer::{Settings, Undoer};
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
    pub history: Undoer<Draft>,
    /// The draft as it was opened or last saved.
    saved: Draft,
    disk: Option<OnDisk>,
    /// What the file says now, if it changed while there were unsaved edits.
    conflict: Option<String>,
}

impl Document {
    /// A game that has no file.
    pub fn new(draft: Draft) -> Self {
        let mut history = Undoer::with_settings(Settings {
            stable_time: 0.5,
            ..Settings::default()
        });
        history.add_undo(&draft);
        let faults = Vec::new();
        let warnings = Vec::new();
        let saved = draft.clone();
        let mut document = Self {
            faults,
            warnings,
            missing: Vec::new(),
            misplaced: Vec::new(),
            constants: Constants::default(),
            saved,
            draft,
            history,
            disk: None,
            conflict: None,
        };
        document.check();
        document
    }

    /// The game that a first start shows.
    pub fn first() -> (Self, Game) {
        let game = Game::preset(FIRST_PRESET).expect("the presets are tested to be valid");
        (Self::new(Draft::of(&game)), game)
    }

    /// A file with a fault in one of its fields opens as a draft, without a game.
    pub fn open(path: &Path, wake: &Wake) -> Result<(Self, Option<Game>), GameError> {
        let text = read_text(path)?;
        let (spec, game) = Game::parse_draft(&text).map_err(|error| error.in_file(path))?;
        Ok((
            Self {
                disk: Some(OnDisk::watch(path, text, wake)),
                ..Self::new(Draft::of_spec(&spec))
            },
            game.ok(),
        ))
    }

    /// Edits that a crash left behind, over their file if that can still be read.
    pub fn restored(draft: Draft, path: Option<&Path>, wake: &Wake) -> Self {
        let opened = path.and_then(|path| Self::open(path, wake).ok());
        Self {
            draft,
            ..opened.map_or_else(|| Self::new(Draft::blank()), |(document, _)| document)
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.disk.as_ref().map(|disk| disk.path.as_path())
    }

    pub fn is_edited(&self) -> bool {
        self.draft != self.saved
    }

    /// The draft, if it is not what was opened or last saved.
    pub fn edits(&self) -> Option<&Draft> {
        self.is_edited().then_some(&self.draft)
    }

    pub fn has_conflict(&self) -> bool {
        self.conflict.is_some()
    }

    /// Checks the draft after a change, and gives its game if it is valid.
    pub fn check(&mut self) -> Option<Game> {
        self.faults.clear();
        let spec = self.draft.spec();
        self.constants = spec.constants.clone();
        let game = Game::from_spec(spec)
            .map_err(|faults| self.faults = faults)
            .ok();
        self.warnings = self
            .draft
            .doubtful_lists()
            .chain(game.iter().flat_map(Game::warnings).cloned())
            .collect();
        self.missing = self.draft.missing(&self.faults);
        self.misplaced = self.draft.misplaced();
        game
    }

    /// The file's text, if it is not what was last read or written. A file that has gone changes nothing.
    fn changed_text(&self) -> Option<String> {
        let disk = self.disk.as_ref()?;
        read_text(&disk.path).ok().filter(|text| *text != disk.text)
    }

    /// Reloads the file if it has changed and there are no edits to lose.
    pub fn follow_disk(&mut self) -> Option<Result<Game, GameError>> {
        self.disk
            .as_ref()
            .filter(|disk| disk.touched.swap(false, Ordering::Relaxed))?;
        self.conflict = self.changed_text();
        let is_edited = self.is_edited();
        let text = self.conflict.take_if(|_| !is_edited)?;
        let disk = self.disk.as_mut()?;
        let game = Game::parse(&text).map_err(|error| error.in_file(&disk.path));
        if let Ok(game) = &game {
            self.history.add_undo(&self.draft);
            disk.text = text;
            self.draft = Draft::of(game);
            self.saved = Draft::of(game);
            self.check();
        }
        Some(game)
    }

    /// Settles a conflict for the file. Undo brings the edits back.
    pub fn drop_edits(&mut self) {
        self.history.add_undo(&self.draft);
        self.saved = self.draft.clone();
        self.conflict = None;
        self.disk
            .iter()
            .for_each(|disk| disk.touched.store(true, Ordering::Relaxed));
    }

    /// Settles a conflict for the edits, so that the next save replaces the file.
    pub fn keep_edits(&mut self) {
        if let Some((disk, text)) = self.disk.as_mut().zip(self.conflict.take()) {
            disk.text = text;
        }
    }

    /// Writes the draft to `path`, faults and all, keeping the comments of the file it replaces or came from.
    pub fn save(&mut self, path: &Path, wake: &Wake) -> Result<(), SaveError> {
        let spec = self.draft.spec();
        if self.path() == Some(path) && self.is_edited() {
            self.conflict = self.changed_text();
            if self.has_conflict() {
                return Err(SaveError::Conflict);
            }
        }
        let old = read_text(path)
            .ok()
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
        self.saved = self.draft.clone();
        self.conflict = None;
        Ok(())
    }
}
