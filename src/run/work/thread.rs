//! Work on a thread of its own.

use super::{News, Steps, internal_error};
use crate::solver::Executor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Thread};
use thread_priority::ThreadPriority;

/// Below the usual on each system: niceness 11 on Linux, "below normal" on Windows, and on macOS, which takes the
/// number as it is, under its usual 31.
const LOW_PRIORITY: u8 = 20;
/// For work that can wait for other work.
const LOWEST_PRIORITY: u8 = 1;

/// Makes this thread give way to the one that draws the window.
pub(crate) fn give_way() {
    lower_priority(LOW_PRIORITY);
}

fn lower_priority(priority: u8) {
    // Where the system refuses, frames are only a little less even.
    let Ok(priority) = priority.try_into().map(ThreadPriority::Crossplatform) else {
        return;
    };
    // However low its priority, a thread that wakes could take the core for a whole tick. A batch thread cannot.
    #[cfg(target_os = "linux")]
    {
        use thread_priority::{
            NormalThreadSchedulePolicy::Batch, ThreadSchedulePolicy::Normal, thread_native_id,
        };
        let _ = thread_priority::set_thread_priority_and_policy(
            thread_native_id(),
            priority,
            Normal(Batch),
        );
    }
    #[cfg(not(target_os = "linux"))]
    let _ = priority.set_for_current();
    thread::yield_now();
}

/// Frees what is large on a thread of its own: a long run's frames take several of the window's.
pub(crate) fn discard(large: impl Send + 'static) {
    thread::spawn(move || {
        give_way();
        drop(large);
    });
}

/// How many jobs are worth running side by side.
pub(crate) fn lanes() -> usize {
    rayon::current_num_threads()
}

/// A job under way. Dropping it cancels it.
pub(crate) struct Work {
    allowed: Arc<AtomicUsize>,
    executor: Executor,
    thread: Thread,
}

impl Work {
    /// Starts `job`, which is allowed one step.
    pub fn start<J: Steps>(
        mut job: J,
        mut tell: impl FnMut(News<J::Answer>) + Send + 'static,
    ) -> Self {
        let allowed = Arc::new(AtomicUsize::new(1));
        let executor = Executor::new(J::IS_PARALLEL);
        let shared = (allowed.clone(), executor.clone());
        let thread = thread::spawn(move || {
            lower_priority(if J::CAN_WAIT {
                LOWEST_PRIORITY
            } else {
                LOW_PRIORITY
            });
            let (allowed, executor) = shared;
            // After a cancellation the work was cut short, and nobody is listening.
            let mut tell = |news| {
                if !executor.is_cancelled() {
                    tell(news);
                }
            };
            let work = || {
                let mut taken = 0;
                while !executor.is_cancelled() {
                    if taken >= allowed.load(Ordering::Relaxed) {
                        thread::park();
                    } else if job.step(&executor, &mut |answer| tell(News::Answer(answer)))? {
                        taken += 1;
                    } else {
                        break;
                    }
                }
                Ok::<(), super::Failure>(())
            };
            let ending = match catch_unwind(AssertUnwindSafe(work)) {
                Ok(ending) => ending.map_err(|failure| failure.to_string()),
                Err(panic) => {
                    let cause = panic
                        .downcast_ref()
                        .map(String::as_str)
                        .or(panic.downcast_ref::<&str>().copied());
                    Err(internal_error(cause.unwrap_or("no details")))
                }
            };
            tell(News::Ended(ending));
        });
        Self {
            allowed,
            executor,
            thread: thread.thread().clone(),
        }
    }

    /// Lets it take so many steps in all.
    pub fn allow(&self, steps: usize) {
        if self.allowed.swap(steps, Ordering::Relaxed) < steps {
            self.thread.unpark();
        }
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        self.executor.cancel();
        self.thread.unpark();
    }
}
