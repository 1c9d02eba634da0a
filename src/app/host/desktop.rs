//! What a desktop gives the window.

use super::Arrival;
use crate::run::work::give_way;
use eframe::egui::{Context, ViewportCommand};
use std::path::PathBuf;

pub(crate) fn prepare_threads() {
    // This fails only if the threads exist already, which is no harm.
    let _ = rayon::ThreadPoolBuilder::new()
        .start_handler(|_| give_way())
        .build_global();
}

pub(crate) fn process_id() -> u32 {
    std::process::id()
}

pub(crate) fn users_folder() -> Option<PathBuf> {
    dirs::home_dir()
}

/// A file that was dropped on the window.
pub(crate) fn take_arrival(context: &Context) -> Option<Arrival> {
    let path = context.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned()))?;
    Some(Arrival::File(path))
}

pub(crate) fn fill_screen(context: &Context, is_filling: bool) {
    context.send_viewport_cmd(ViewportCommand::Fullscreen(is_filling));
}

/// The address of the page that the window is on.
pub(crate) fn page_address() -> Option<String> {
    None
}

/// Puts `link` on the clipboard, and gives what to tell the user now: `done`.
pub(crate) fn share(context: &Context, link: String, done: &str) -> Option<String> {
    context.copy_text(link);
    Some(done.into())
}

/// A desktop has no address bar to take a link out of.
pub(crate) fn forget_link() {}
