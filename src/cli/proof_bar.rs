//! The progress of a long proof, on standard error if that is a terminal.

use indicatif::{ProgressBar, ProgressStyle};

/// Runs `job`, which is to report how many of `boxes` it has spent.
pub(super) fn with_proof_bar<T>(boxes: usize, job: impl FnOnce(&dyn Fn(usize)) -> T) -> T {
    let style = ProgressStyle::with_template(
        "Proving {wide_bar} {human_pos} of at most {human_len} boxes, Ctrl-C cancels",
    );
    let bar = ProgressBar::new(boxes as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let result = job(&|spent| bar.set_position(spent as u64));
    bar.finish_and_clear();
    result
}
