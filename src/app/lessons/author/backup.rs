//! A copy of an unsaved lesson on disk, so that it survives a crash and a closed window.
//!
//! A window holds a lock beside its copy, and takes over the newest copy whose lock is free.

use crate::app::host::{IS_BROWSER, process_id};
use crate::app::lessons::{ENDING, Lesson, LessonError, is_lesson_file};
use crate::files::{self, FileError, files_in, make_folder};
use eframe::egui::Context;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use web_time::SystemTime;

/// The copy is written at most this often, in seconds. A page can be reloaded with no chance to catch up.
const INTERVAL: f64 = if IS_BROWSER { 0.0 } else { 0.5 };

pub(super) struct Backup {
    /// `None` where there is nowhere to write.
    path: Option<PathBuf>,
    lock: Option<File>,
    /// What the copy holds, and when it was written.
    written: Option<Arc<Lesson>>,
    written_at: f64,
}

fn is_held(path: &Path) -> bool {
    File::open(path.with_extension("lock"))
        .is_ok_and(|lock| matches!(lock.try_lock(), Err(TryLockError::WouldBlock)))
}

fn lock(path: &Path) -> Option<File> {
    let lock = File::create(path.with_extension("lock")).ok()?;
    lock.try_lock().is_ok().then_some(lock)
}

impl Backup {
    /// With the lesson that it took over.
    pub fn new(home: Option<&Path>) -> (Self, Option<Arc<Lesson>>) {
        let folder = home.map(|home| home.join("lessons"));
        let mut copies: Vec<_> = folder.iter().flat_map(|folder| files_in(folder)).collect();
        copies.retain(|path| is_lesson_file(path) && !is_held(path));
        // Their names start with a time.
        copies.sort();
        let opened = |path: PathBuf| Some((Arc::new(Lesson::open(&path).ok()?), path));
        let (found, path) = copies.into_iter().rev().find_map(opened).unzip();
        let since = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH);
        let name = format!(
            "{}-{}.{ENDING}",
            since.unwrap_or_default().as_nanos(),
            process_id()
        );
        let backup = Self {
            lock: path.as_deref().and_then(lock),
            path: path.or(folder.map(|folder| folder.join(name))),
            written: found.clone(),
            written_at: f64::MIN,
        };
        (backup, found)
    }

    /// Writes what is `unsaved`, or removes the copy if nothing is. A failure is reported once for each change.
    pub fn keep(
        &mut self,
        unsaved: Option<&Arc<Lesson>>,
        context: Option<&Context>,
    ) -> Result<(), LessonError> {
        let is_current = unsaved.map(Arc::as_ptr) == self.written.as_ref().map(Arc::as_ptr);
        let Some(path) = self.path.as_ref().filter(|_| !is_current) else {
            return Ok(());
        };
        let Some(lesson) = unsaved else {
            self.lock = None;
            self.written = None;
            // A copy that cannot be removed is only offered once more.
            let _ = files::remove(path);
            let _ = files::remove(&path.with_extension("lock"));
            return Ok(());
        };
        if let Some(context) = context {
            let now = context.input(|input| input.time);
            if now < self.written_at + INTERVAL {
                context.request_repaint_after_secs(INTERVAL as f32);
                return Ok(());
            }
            self.written_at = now;
        }
        self.written = Some(lesson.clone());
        let failure = |cause| FileError::Write {
            path: path.clone(),
            cause,
        };
        path.parent().map_or(Ok(()), make_folder).map_err(failure)?;
        if self.lock.is_none() {
            self.lock = lock(path);
        }
        lesson.save(path)
    }
}
