//! A copy of unsaved work on disk, so that it survives a crash.
//!
//! Each window writes only copies of its own, and holds a lock on each. A copy whose lock is free was left by a window
//! that is gone.

use crate::app::host::{IS_BROWSER, process_id};
use crate::files::{self, Lock, files_in, write_in_folder};
use crate::run::work::Failure;
use eframe::egui::Context;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use web_time::SystemTime;

/// A copy is written at most this often, in seconds. A page can be reloaded with no chance to catch up.
const INTERVAL: f64 = if IS_BROWSER { 0.0 } else { 0.5 };
/// One that could not be written is tried again this often, since room may have been made.
const RETRY: f64 = 5.0;

pub(super) struct Backup<T> {
    /// `None` where there is nowhere to write.
    path: Option<PathBuf>,
    lock: Option<Lock>,
    /// What the copy holds.
    written: Option<T>,
    tried_at: f64,
    has_failed: bool,
}

/// The copies in `folder` that no window holds, the newest last.
pub(super) fn abandoned(folder: Option<&Path>, ending: &str) -> Vec<PathBuf> {
    let mut copies: Vec<_> = folder.into_iter().flat_map(files_in).collect();
    copies.retain(|path| files::ending(path) == ending && !Lock::is_held(path));
    // Their names start with a time.
    copies.sort();
    copies
}

pub(super) fn remove(path: &Path) {
    // A copy that cannot be removed is only offered once more.
    let _ = files::remove(path);
    Lock::clear(path);
}

impl<T: Clone + PartialEq> Backup<T> {
    pub fn new(folder: Option<&Path>, ending: &str) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let since = SystemTime::now()
            .duration_since(SystemTime::UNIX_EPOCH)
            .unwrap_or_default();
        // A browser's clock is too coarse to tell one window's copies apart.
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let name = format!("{}-{}-{count}.{ending}", since.as_nanos(), process_id());
        Self {
            path: folder.map(|folder| folder.join(name)),
            lock: None,
            written: None,
            tried_at: f64::MIN,
            has_failed: false,
        }
    }

    pub fn is_current(&self, unsaved: Option<&T>) -> bool {
        unsaved == self.written.as_ref()
    }

    /// Writes what is `unsaved`, or removes the copy if nothing is: soon, or with no `context` at once. Of several
    /// failures in a row only the first is reported.
    pub fn keep(
        &mut self,
        unsaved: Option<&T>,
        context: Option<&Context>,
        encode: impl FnOnce(&T) -> Result<Vec<u8>, Failure>,
    ) -> Result<(), Failure> {
        let Some(path) = self.path.as_ref().filter(|_| !self.is_current(unsaved)) else {
            return Ok(());
        };
        let Some(unsaved) = unsaved else {
            self.lock = None;
            self.written = None;
            remove(path);
            return Ok(());
        };
        if let Some(context) = context {
            let now = context.input(|input| input.time);
            let wait = self.tried_at + if self.has_failed { RETRY } else { INTERVAL } - now;
            if wait > 0.0 {
                context.request_repaint_after_secs(wait as f32);
                return Ok(());
            }
            self.tried_at = now;
        }
        let result = encode(unsaved).and_then(|bytes| Ok(write_in_folder(path, &bytes)?));
        let had_failed = std::mem::replace(&mut self.has_failed, result.is_err());
        if result.is_ok() {
            self.lock = self.lock.take().or_else(|| Lock::take(path));
            self.written = Some(unsaved.clone());
        }
        if had_failed { Ok(()) } else { result }
    }
}
