//! Background work of which only the latest request matters, such as a landscape.

use super::{Wake, guarded, spawn_behind};
use crate::solver::Executor;
use std::sync::{Arc, Mutex, PoisonError};

struct Slot<V> {
    value: Option<V>,
    error: Option<String>,
    is_done: bool,
}

struct Running<K, V> {
    key: K,
    executor: Executor,
    slot: Arc<Mutex<Slot<V>>>,
    has_answered: bool,
    is_done: bool,
}

impl<K, V> Drop for Running<K, V> {
    fn drop(&mut self) {
        self.executor.cancel();
    }
}

/// Holds the last answer until a newer one comes, so that nothing flickers.
pub(crate) struct Task<K, V> {
    running: Option<Running<K, V>>,
    latest: Option<Arc<V>>,
    pub error: Option<String>,
}

impl<K, V> Default for Task<K, V> {
    fn default() -> Self {
        Self { running: None, latest: None, error: None }
    }
}

impl<K: Clone + PartialEq + Send + 'static, V: Send + 'static> Task<K, V> {
    /// The latest answer, and starts `job` for `key` if that is new. A job may answer many times, coarse first.
    ///
    /// A running job is left to give its first answer, or a request that changes every frame would never get one.
    pub fn request(
        &mut self,
        key: K,
        wake: &Wake,
        job: impl FnOnce(&K, &Executor, &mut dyn FnMut(V)) + Send + 'static,
    ) -> Option<Arc<V>> {
        self.collect();
        if self.running.as_ref().is_none_or(|running| running.key != key && (running.has_answered || running.is_done)) {
            let (executor, wake) = (Executor::new(false), wake.clone());
            let slot = Arc::new(Mutex::new(Slot { value: None, error: None, is_done: false }));
            self.running = Some(Running {
                key: key.clone(),
                executor: executor.clone(),
                slot: slot.clone(),
                has_answered: false,
                is_done: false,
            });
            spawn_behind(move || {
                let update = |change: &mut dyn FnMut(&mut Slot<V>)| {
                    if !executor.is_cancelled() {
                        change(&mut slot.lock().unwrap_or_else(PoisonError::into_inner));
                        wake();
                    }
                };
                let mut answer = |value| {
                    let mut value = Some(value);
                    update(&mut |slot| slot.value = value.take());
                };
                let mut error = guarded(|| job(&key, &executor, &mut answer)).err().map(|panic| panic.to_string());
                update(&mut |slot| (slot.error, slot.is_done) = (error.take(), true));
            });
        }
        self.latest.clone()
    }

    fn collect(&mut self) {
        let Some(running) = &mut self.running else { return };
        let mut slot = running.slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = slot.value.take() {
            (self.latest, running.has_answered) = (Some(Arc::new(value)), true);
        }
        running.is_done = slot.is_done;
        self.error.clone_from(&slot.error);
    }

    /// Whether the last request has had its last answer.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.running.as_ref().is_none_or(|running| running.is_done)
    }
}
