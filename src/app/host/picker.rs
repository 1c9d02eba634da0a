//! The system's file dialog.

use crate::run::Wake;
use eframe::CreationContext;
use rfd::{AsyncFileDialog, FileHandle};
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{self, Poll, Waker};

struct Waking(Wake);

impl task::Wake for Waking {
    fn wake(self: Arc<Self>) {
        (self.0)();
    }
}

/// It is opened from the window's own thread, as macOS needs, and polled, so that the run goes on behind it.
#[derive(Default)]
pub(crate) struct Picker {
    /// Knows the window, so that the dialog stays in front of it.
    blank: AsyncFileDialog,
    open: Option<Pin<Box<dyn Future<Output = Option<FileHandle>>>>>,
}

impl Picker {
    pub fn over(window: &CreationContext) -> Self {
        Self {
            blank: AsyncFileDialog::new().set_parent(window),
            open: None,
        }
    }

    /// Asks for a file to open, or with a `name` for one to save to.
    pub fn open(&mut self, title: &str, endings: &[&str], folder: &Path, name: Option<&str>) {
        let dialog = self
            .blank
            .clone()
            .set_title(title)
            .set_directory(folder)
            .add_filter(endings.join(", "), endings);
        self.open = Some(match name {
            Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
            None => Box::pin(dialog.pick_file()),
        });
    }

    /// Lets go of a dialog whose answer is no longer wanted.
    pub fn abandon(&mut self) {
        self.open = None;
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Once the dialog has closed: the file that was chosen, if any.
    pub fn take_answer(&mut self, wake: &Wake) -> Option<Option<PathBuf>> {
        let waker = Waker::from(Arc::new(Waking(wake.clone())));
        let Poll::Ready(chosen) = self
            .open
            .as_mut()?
            .as_mut()
            .poll(&mut task::Context::from_waker(&waker))
        else {
            return None;
        };
        self.open = None;
        Some(chosen.map(|file| file.path().to_owned()))
    }
}
