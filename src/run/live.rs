//! A run that a worker thread is computing. Commands go to the worker, frames come back, and nothing here waits.

use super::proving::Reproved;
use super::{Edit, Recipe, Run, Task, Wake, guarded, spawn_behind};
use crate::game::{GameError, Settings};
use crate::solver::{Executor, Frame, Outcome, PROOF_BOXES, PolishStep, Solver};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};

/// Frames in flight. A minimised window takes none, and the worker then waits.
const QUEUE: usize = 128;
const CHECKPOINT_BYTES: usize = 30_000_000;
/// Each further proof may spend this many times as much as the last.
const MORE_BOXES: usize = 10;

enum ProofNews {
    Spent(usize),
    Done(Result<Reproved, GameError>),
}

enum News {
    Frame(Box<Frame>),
    Finished(Box<Outcome>, Vec<PolishStep>),
    Failed(String),
}

/// Copies of the solver from which a branch can start, in order. The worker keeps them, so that
/// making and freeing them costs the window nothing.
#[derive(Clone, Default)]
struct Checkpoints {
    solvers: Vec<Arc<Solver>>,
    /// Beside the newest, those at multiples of two to this power are kept.
    thinnings: u32,
}

impl Checkpoints {
    fn keep(&mut self, solver: Solver) {
        let is_spaced = |solver: &Solver, thinnings: u32| solver.iteration().trailing_zeros() >= thinnings;
        self.solvers.pop_if(|last| !is_spaced(last, self.thinnings));
        if self.solvers.len() * solver.bytes() > CHECKPOINT_BYTES {
            self.thinnings += 1;
            self.solvers.retain(|kept| is_spaced(kept, self.thinnings));
        }
        self.solvers.push(Arc::new(solver));
    }
}

type SharedCheckpoints = Arc<Mutex<Checkpoints>>;

fn lock(checkpoints: &SharedCheckpoints) -> MutexGuard<'_, Checkpoints> {
    checkpoints.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Worker {
    news: Receiver<News>,
    wanted: Arc<AtomicUsize>,
    executor: Executor,
    thread: Thread,
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.executor.cancel();
        self.thread.unpark();
    }
}

/// What a worker is to do.
struct Job {
    recipe: Recipe,
    checkpoints: SharedCheckpoints,
    /// Iterations up to this one are already known, and are not sent again.
    known: usize,
    wanted: Arc<AtomicUsize>,
    executor: Executor,
    news: SyncSender<News>,
    wake: Wake,
}

impl Job {
    fn send(&self, news: News) {
        // After a cancellation the work was cut short, and nobody is listening.
        if !self.executor.is_cancelled() && self.news.send(news).is_ok() {
            (self.wake)();
        }
    }

    fn run(&self) -> Result<(), GameError> {
        let newest = lock(&self.checkpoints).solvers.last().cloned();
        let mut solver = match newest {
            Some(solver) => solver.handed_to(&self.executor),
            None => self.recipe.solver(&self.executor)?,
        };
        while let Some(frame) = self.recipe.advance(&mut solver)? {
            if frame.iteration >= self.known && !self.executor.is_cancelled() {
                let copy = solver.clone();
                lock(&self.checkpoints).keep(copy);
            }
            if frame.iteration > self.known {
                self.send(News::Frame(Box::new(frame)));
            }
            let is_ahead = || solver.iteration() >= self.wanted.load(Ordering::Relaxed).max(self.known);
            while is_ahead() && solver.stop().is_none() && !self.executor.is_cancelled() {
                thread::park();
            }
        }
        let (outcome, polish) = solver.finish();
        self.send(News::Finished(Box::new(outcome), polish));
        Ok(())
    }
}

pub(crate) struct Live {
    pub run: Run,
    pub error: Option<String>,
    checkpoints: SharedCheckpoints,
    worker: Option<Worker>,
    /// A further proof that is running, and the boxes that it has spent.
    proof: Option<(Task<(), ProofNews>, usize)>,
    /// What the last proof that ran to its end could spend.
    proof_boxes: usize,
    wake: Wake,
}

impl Live {
    /// Nothing is computed until it is wanted.
    pub fn new(run: Run, wake: &Wake) -> Self {
        Self {
            run,
            error: None,
            checkpoints: Arc::default(),
            worker: None,
            proof: None,
            proof_boxes: PROOF_BOXES,
            wake: wake.clone(),
        }
    }

    pub fn is_over(&self) -> bool {
        self.run.outcome.is_some() || self.error.is_some()
    }

    pub fn prove_further(&mut self) {
        self.proof.get_or_insert_default();
    }

    pub fn cancel_proof(&mut self) {
        self.proof = None;
    }

    /// The boxes that a further proof has spent and may spend, while it runs.
    pub fn proving(&self) -> Option<(usize, usize)> {
        self.proof.as_ref().map(|&(_, spent)| (spent, self.proof_boxes.saturating_mul(MORE_BOXES)))
    }

    fn tend_proof(&mut self) {
        let Some(((_, boxes), outcome)) = self.proving().zip(self.run.outcome.clone()) else {
            return self.cancel_proof();
        };
        let (Some((task, spent)), recipe) = (&mut self.proof, self.run.recipe.clone()) else { return };
        let news = task.request((), &self.wake, move |(), executor, answer| {
            let reproved = recipe.prove_further(&outcome, boxes, executor, |spent| answer(ProofNews::Spent(spent)));
            answer(ProofNews::Done(reproved));
        });
        match (news.as_deref(), &task.error) {
            (Some(ProofNews::Done(Ok(reproved))), _) => self.run.adopt(reproved),
            (Some(ProofNews::Done(Err(error))), _) => self.error = Some(error.to_string()),
            (_, Some(error)) => self.error = Some(error.clone()),
            (Some(&ProofNews::Spent(now)), _) => return *spent = now,
            (None, _) => return,
        }
        (self.proof, self.proof_boxes) = (None, boxes);
    }

    /// Has the worker compute up to `iteration` and then rest, and takes in what it has sent.
    pub fn want(&mut self, iteration: usize) {
        self.tend_proof();
        if self.worker.is_none() && !self.is_over() && iteration > self.run.iterations() {
            let (sender, news) = sync_channel(QUEUE);
            let (wanted, executor) = (Arc::new(AtomicUsize::new(iteration)), Executor::new(true));
            let job = Job {
                recipe: self.run.recipe.clone(),
                checkpoints: self.checkpoints.clone(),
                known: self.run.iterations(),
                wanted: wanted.clone(),
                executor: executor.clone(),
                news: sender,
                wake: self.wake.clone(),
            };
            let work = move || match guarded(|| job.run()) {
                Ok(Ok(())) => {}
                Ok(Err(error)) => job.send(News::Failed(error.to_string())),
                Err(panic) => job.send(News::Failed(panic.to_string())),
            };
            self.worker = Some(Worker { news, wanted, executor, thread: spawn_behind(work).thread().clone() });
        }
        let Some(worker) = &self.worker else { return };
        if worker.wanted.swap(iteration, Ordering::Relaxed) < iteration {
            worker.thread.unpark();
        }
        for news in worker.news.try_iter().take(QUEUE + 1).collect::<Vec<_>>() {
            match news {
                News::Frame(frame) => self.run.push(*frame),
                News::Finished(outcome, polish) => {
                    (self.run.outcome, self.run.polish) = (Some(Arc::from(outcome)), polish)
                }
                News::Failed(message) => self.error = Some(message),
            }
        }
    }

    /// Forgets what came after `iteration`, and goes on from there with `settings`.
    pub fn branch(&mut self, iteration: usize, settings: Settings) {
        (self.worker, self.error, self.run.outcome) = (None, None, None);
        (self.proof, self.proof_boxes) = (None, PROOF_BOXES);
        // The old worker may still be adding to its own list.
        let mut checkpoints = lock(&self.checkpoints).clone();
        checkpoints.solvers.retain(|solver| solver.iteration() <= iteration.min(self.run.iterations()));
        self.checkpoints = Arc::new(Mutex::new(checkpoints));
        self.run.polish.clear();
        self.run.curve.truncate(iteration);
        self.run.retain(|frame| frame.iteration <= iteration);
        let recipe = &mut self.run.recipe;
        recipe.edits.retain(|edit| edit.after < iteration);
        if settings != recipe.settings_after(iteration) {
            recipe.edits.push(Edit { after: iteration, settings });
        }
    }
}
