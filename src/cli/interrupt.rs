//! Ctrl-C. The first ends the work, so that the command can write what is done. A second ends the program.

use crate::solver::Executor;
use signal_hook::{consts::SIGINT, flag};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// What shells report of a program that Ctrl-C has ended.
const EXIT_CODE: u8 = 130;
/// How soon a waiting command notices.
pub(super) const POLL: Duration = Duration::from_millis(50);

static HAS_COME: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on, the first Ctrl-C is only noted.
pub(super) fn listen() {
    HAS_COME.get_or_init(|| {
        let has_come = Arc::new(AtomicBool::new(false));
        // They act in this order. Where the system refuses, Ctrl-C ends the program at once.
        let _ = flag::register_conditional_shutdown(SIGINT, EXIT_CODE.into(), has_come.clone())
            .and_then(|_| flag::register(SIGINT, has_come.clone()));
        has_come
    });
}

pub(super) fn has_come() -> bool {
    HAS_COME.get().is_some_and(|it| it.load(Ordering::Relaxed))
}

/// Tells the user `what` there is to show for the work, and gives the exit code.
pub(super) fn stopped(what: &str) -> ExitCode {
    eprintln!("Stopped by Ctrl-C. {what}");
    ExitCode::from(EXIT_CODE)
}

/// The result of `job`, or `None` if Ctrl-C comes first. Then `executor` is cancelled, and nobody waits for the job.
pub(super) fn unless_stopped<T: Send + 'static>(
    executor: &Executor,
    job: impl FnOnce(&Executor) -> T + Send + 'static,
) -> Option<T> {
    listen();
    let (sender, result) = channel();
    let its_own = executor.clone();
    let worker = std::thread::spawn(move || drop(sender.send(job(&its_own))));
    while !has_come() {
        match result.recv_timeout(POLL) {
            Ok(result) => return Some(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => std::panic::resume_unwind(worker.join().err()?),
        }
    }
    executor.cancel();
    None
}
