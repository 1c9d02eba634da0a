//! Background work of which only the latest request matters, such as a landscape.

use super::Wake;
use super::work::{Job, News, Work};
use std::sync::{Arc, Mutex, PoisonError};

struct Slot<A> {
    answer: Option<A>,
    ending: Option<Result<(), String>>,
}

struct Running<J: Job> {
    job: Arc<J>,
    _work: Work,
    slot: Arc<Mutex<Slot<J::Answer>>>,
    has_answered: bool,
    is_done: bool,
}

impl<J: Job + Clone> Running<J> {
    fn start(job: J, wake: &Wake) -> Self {
        let slot = Arc::new(Mutex::new(Slot {
            answer: None,
            ending: None,
        }));
        let filled = slot.clone();
        let wake = wake.clone();
        let work = Work::start(job.clone(), move |news| {
            let mut slot = filled.lock().unwrap_or_else(PoisonError::into_inner);
            match news {
                News::Answer(answer) => slot.answer = Some(answer),
                News::Ended(ending) => slot.ending = Some(ending),
            }
            drop(slot);
            wake();
        });
        Self {
            job: Arc::new(job),
            _work: work,
            slot,
            has_answered: false,
            is_done: false,
        }
    }
}

/// Holds the last answer until a newer one comes, so that nothing flickers.
pub(crate) struct Task<J: Job> {
    running: Option<Running<J>>,
    latest: Option<(Arc<J>, Arc<J::Answer>)>,
    pub error: Option<String>,
}

impl<J: Job> Default for Task<J> {
    fn default() -> Self {
        Self {
            running: None,
            latest: None,
            error: None,
        }
    }
}

impl<J: Job + Clone + PartialEq> Task<J> {
    /// The latest answer, and starts `job` if that is new.
    ///
    /// A running job is left to give its first answer, or a request that changes every frame would never get one.
    pub fn request(&mut self, job: J, wake: &Wake) -> Option<Arc<J::Answer>> {
        self.collect();
        if self
            .running
            .as_ref()
            .is_none_or(|old| (old.has_answered || old.is_done) && *old.job != job)
        {
            // First, so that the new job can have the old one's worker.
            self.running = None;
            self.running = Some(Running::start(job, wake));
        }
        self.latest.as_ref().map(|(_, answer)| answer.clone())
    }

    /// The latest answer, and the job that gave it.
    pub fn latest(&self) -> Option<(&J, &J::Answer)> {
        self.latest
            .as_ref()
            .map(|(job, answer)| (&**job, &**answer))
    }

    /// The job that gave the latest answer.
    pub fn answered(&self) -> Option<&J> {
        self.latest.as_ref().map(|(job, _)| &**job)
    }

    fn collect(&mut self) {
        let Some(running) = &mut self.running else {
            return;
        };
        let mut slot = running.slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(answer) = slot.answer.take() {
            self.latest = Some((running.job.clone(), Arc::new(answer)));
            running.has_answered = true;
        }
        running.is_done = slot.ending.is_some();
        self.error = slot.ending.clone().and_then(Result::err);
    }

    /// Whether the last job has ended. It asks the job, since a panel that is out of sight collects nothing.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        let has_ended = |running: &Running<J>| running.slot.lock().unwrap().ending.is_some();
        self.running.as_ref().is_none_or(has_ended)
    }
}
