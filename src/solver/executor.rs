//! How a run uses the machine: its threads, their buffers, and the order to stop.

use crate::certify::Observer;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::ThreadId;

/// Jobs vary a great deal in cost, so they are handed out in at least this many chunks.
const CHUNKS: usize = 64;
/// With more idle buffers than this, a new thread takes over old ones rather than making its own.
const SPARE_BUFFERS: usize = 4;

/// Clones share the order to stop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Executor {
    pub parallel: bool,
    cancelled: Arc<AtomicBool>,
}

impl Executor {
    pub fn new(parallel: bool) -> Self {
        Self {
            parallel,
            ..Self::default()
        }
    }

    /// Makes all work end soon, with results that must be thrown away.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// `job` of each index, in order.
    pub(super) fn map<T: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> T + Sync + Send,
    ) -> Vec<T> {
        if self.parallel && count > 1 {
            (0..count)
                .into_par_iter()
                .with_max_len(count.div_ceil(CHUNKS))
                .map(job)
                .collect()
        } else {
            (0..count).map(job).collect()
        }
    }
}

impl Observer for &Executor {
    fn goes_on(&mut self, _: usize) -> bool {
        !self.is_cancelled()
    }
}

/// Buffers that threads take in turn. No result may depend on what they held before.
#[derive(Debug, Default)]
pub(super) struct Pool<T>(Mutex<Vec<(ThreadId, Box<T>)>>);

impl<T: Default> Pool<T> {
    pub fn with<R>(&self, job: impl FnOnce(&mut T) -> R) -> R {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let thread = std::thread::current().id();
        // A thread takes back its own buffers where it can, since they are still in its cache.
        let taken = {
            let mut idle = idle();
            let own = idle.iter().rposition(|(user, _)| *user == thread);
            own.or((idle.len() > SPARE_BUFFERS).then_some(0))
                .map(|at| idle.swap_remove(at).1)
        };
        let mut buffers = taken.unwrap_or_default();
        let result = job(&mut buffers);
        idle().push((thread, buffers));
        result
    }
}
