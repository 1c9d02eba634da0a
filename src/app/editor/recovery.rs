//! A copy of unsaved edits on disk, so that they survive a crash.
//!
//! Each window holds a lock beside its copy. A copy whose lock is free was left by a window that is gone. A browser
//! has no such locks: there every copy is offered, and a tab that is still open writes its own again.

use super::document::Document;
use super::draft::Draft;
use crate::app::host::{IS_BROWSER, process_id};
use crate::app::shell::prefs::write_json;
use crate::files::{self, FileError, ending, files_in, read_at_most};
use eframe::egui::Context;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use web_time::SystemTime;

/// Format 2 adds a follower's `family`, and format 3 `definitions`, `leaders`, `order` and `integers`.
const FORMAT: u32 = 3;
/// The copy is written at most this often, in seconds. A page can be reloaded with no chance to catch up.
const INTERVAL: f64 = if IS_BROWSER { 0.0 } else { 0.5 };

#[derive(Serialize, Deserialize)]
pub(crate) struct Unsaved {
    format: u32,
    pub path: Option<PathBuf>,
    pub draft: Draft,
}

pub(crate) struct Recovery {
    /// This window's copy; `None` where there is nowhere to write.
    path: Option<PathBuf>,
    lock: Option<File>,
    /// What the copy holds, and when it was written.
    written: Option<Draft>,
    written_at: f64,
    found: Vec<(PathBuf, Unsaved)>,
}

fn abandoned(path: PathBuf) -> Option<(PathBuf, Unsaved)> {
    let is_held = File::open(path.with_extension("lock"))
        .is_ok_and(|lock| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)));
    let unsaved: Unsaved = serde_json::from_slice(&read_at_most(&path, 50_000_000).ok()?).ok()?;
    let has_players = unsaved.draft.players.len() >= unsaved.draft.leaders.max(1);
    (!is_held && (1..=FORMAT).contains(&unsaved.format) && has_players).then_some((path, unsaved))
}

fn remove(path: &Path) {
    // A copy that cannot be removed is only offered once more.
    let _ = files::remove(path);
    let _ = files::remove(&path.with_extension("lock"));
}

impl Recovery {
    pub fn new(home: Option<&Path>) -> Self {
        let folder = home.map(|home| home.join("unsaved"));
        let mut copies: Vec<_> = folder.iter().flat_map(|folder| files_in(folder)).collect();
        // Their names start with a time, so the newest is offered first.
        copies.sort();
        let found = copies
            .into_iter()
            .filter(|path| ending(path) == "json")
            .filter_map(abandoned)
            .collect();
        let now = SystemTime::now()
            .duration_since(SystemTime::UNIX_EPOCH)
            .unwrap_or_default()
            .as_nanos();
        let path = folder.map(|folder| folder.join(format!("{now}-{}.json", process_id())));
        Self {
            path,
            lock: None,
            written: None,
            written_at: f64::MIN,
            found,
        }
    }

    /// The name of a game that was left unsaved.
    pub fn found(&self) -> Option<&str> {
        self.found
            .last()
            .map(|(_, unsaved)| unsaved.draft.name.as_str())
    }

    /// Takes over what was found: its file becomes this window's copy, so it is never off the disk.
    pub fn restore(&mut self) -> Option<Unsaved> {
        let (old, unsaved) = self.found.pop()?;
        if self.write(&unsaved).is_ok() {
            remove(&old);
            self.written = Some(unsaved.draft.clone());
        }
        Some(unsaved)
    }

    pub fn discard_found(&mut self) {
        self.found.pop().iter().for_each(|(path, _)| remove(path));
    }

    /// Removes this window's copy.
    pub fn clear(&mut self) {
        self.lock = None;
        self.written = None;
        self.path.iter().for_each(|path| remove(path));
    }

    fn write(&mut self, unsaved: &Unsaved) -> Result<(), FileError> {
        let Some(path) = self.path.take() else {
            return Ok(());
        };
        write_json(&path, unsaved)?;
        if self.lock.is_none() {
            self.lock = File::create(path.with_extension("lock"))
                .ok()
                .filter(|lock| lock.try_lock().is_ok());
        }
        self.path = Some(path);
        Ok(())
    }

    /// Brings the copy up to date with `document`, soon. A failure is reported once.
    pub fn keep(&mut self, document: &Document, context: &Context) -> Result<(), FileError> {
        let now = context.input(|input| input.time);
        if document.edits() == self.written.as_ref() {
            return Ok(());
        }
        if document.is_edited() && now < self.written_at + INTERVAL {
            context.request_repaint_after_secs(INTERVAL as f32);
            return Ok(());
        }
        self.written_at = now;
        self.keep_now(document)
    }

    pub fn keep_now(&mut self, document: &Document) -> Result<(), FileError> {
        let Some(draft) = document.edits() else {
            self.clear();
            return Ok(());
        };
        self.written = Some(draft.clone());
        let path = document
            .path()
            .filter(|path| path.to_str().is_some())
            .map(Path::to_owned);
        self.write(&Unsaved {
            format: FORMAT,
            path,
            draft: draft.clone(),
        })
    }
}
