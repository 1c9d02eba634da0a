//! How far long work has come, on standard error if that is a terminal.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);
/// The clock moves on at this pace while nothing else does.
const TICK: Duration = Duration::from_millis(250);

/// It is wiped off when it is dropped.
pub(super) struct Progress {
    pub bar: ProgressBar,
    /// Shows the bar after the delay, unless the sender is dropped first.
    timer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Of `length` things, such as "runs".
    pub fn counting(length: usize, things: &str) -> Self {
        let template = format!("{{bar:24}} {{pos}} of {{len}} {things}, {{eta}} left{{wide_msg}}");
        Self::new(Some(length), &template)
    }

    /// Of work whose end is not known. Its message tells how it stands.
    pub fn open_ended() -> Self {
        Self::new(None, "{spinner} {elapsed}: {wide_msg}")
    }

    pub fn of_proof(boxes: usize) -> Self {
        let template = "Proving {bar:16} {human_pos} of at most {human_len} boxes{wide_msg}";
        Self::new(Some(boxes), template)
    }

    fn new(length: Option<usize>, template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let length = length.map(|length| length as u64);
        let bar = ProgressBar::with_draw_target(length, ProgressDrawTarget::hidden());
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let timer = std::io::stderr().is_terminal().then(|| {
            let (running, ended) = channel();
            let bar = bar.clone();
            let show = move || {
                if ended.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(TICK);
                }
            };
            (running, thread::spawn(show))
        });
        Self { bar, timer }
    }

    pub fn set(&self, done: usize, all: usize) {
        self.bar.set_length(all as u64);
        self.bar.set_position(done as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((running, timer)) = self.timer.take() {
            drop(running);
            // It cannot have failed in a way that matters to the result.
            let _ = timer.join();
        }
        self.bar.finish_and_clear();
        // Work that Ctrl-C has left behind may still hold the bar.
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }
}
