//! A run that is being computed. Frames come in as they are wanted, and nothing here waits.

use super::computation::{Checkpoints, Computation, Computed};
use super::proving::{ProofNews, Reproving};
use super::work::{News, Work};
use super::{Edit, Run, Task, Wake};
use crate::game::Settings;
use crate::solver::PROOF_BOXES;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

/// Frames in flight. A minimised window takes none, and the work then rests.
const QUEUE: usize = 128;
/// Each further proof may spend this many times as much as the last.
const MORE_BOXES: usize = 10;

struct Worker {
    work: Work,
    news: Receiver<News<Computed>>,
    /// The iterations that were known when it began.
    known: usize,
}

impl Worker {
    fn start(run: &Run, checkpoints: &Checkpoints, wake: &Wake) -> Self {
        let (sender, news) = channel();
        let known = run.iterations();
        let wake = wake.clone();
        let job = Computation::new(run.recipe.clone(), known, checkpoints.clone());
        Self {
            work: Work::start(job, move |news| {
                sender.send(news).into_iter().for_each(|()| wake())
            }),
            news,
            known,
        }
    }
}

pub(crate) struct Live {
    pub run: Run,
    pub error: Option<String>,
    checkpoints: Checkpoints,
    worker: Option<Worker>,
    /// Whether the worker has sent the answer, and not yet the bound on the leader.
    is_bounding: bool,
    /// A further proof that is running, and the boxes that it has spent.
    proof: Option<(Task<Reproving>, usize)>,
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
            checkpoints: Checkpoints::default(),
            worker: None,
            is_bounding: false,
            proof: None,
            proof_boxes: PROOF_BOXES,
            wake: wake.clone(),
        }
    }

    pub fn is_over(&self) -> bool {
        self.run.outcome.is_some() || self.error.is_some()
    }

    /// Whether the bound on the leader is still to come. It may bring a better answer.
    pub fn is_bounding(&self) -> bool {
        self.is_bounding
    }

    pub fn prove_further(&mut self) {
        self.proof.get_or_insert_default();
    }

    pub fn cancel_proof(&mut self) {
        self.proof = None;
    }

    /// The boxes that a further proof has spent and may spend, while it runs.
    pub fn proving(&self) -> Option<(usize, usize)> {
        self.proof
            .as_ref()
            .map(|&(_, spent)| (spent, self.proof_boxes.saturating_mul(MORE_BOXES)))
    }

    fn tend_proof(&mut self) {
        if self.proof.is_none() || self.is_bounding() {
            return;
        }
        let Some(((_, boxes), ending)) = self.proving().zip(self.run.ending()) else {
            return self.cancel_proof();
        };
        let Some((task, spent)) = &mut self.proof else {
            return;
        };
        let news = task.request(
            Reproving {
                recipe: self.run.recipe.clone(),
                ending,
                boxes,
            },
            &self.wake,
        );
        match (news.as_deref(), &task.error) {
            (Some(ProofNews::Done(reproved)), _) => self.run.adopt(reproved),
            (_, Some(error)) => self.error = Some(error.clone()),
            (Some(&ProofNews::Spent(now)), _) => return *spent = now,
            (None, _) => return,
        }
        self.proof = None;
        self.proof_boxes = boxes;
    }

    /// Has the worker compute up to `iteration` and then rest, and takes in what it has sent.
    pub fn want(&mut self, iteration: usize) {
        self.tend_proof();
        if self.worker.is_none() && !self.is_over() && iteration > self.run.iterations() {
            self.worker = Some(Worker::start(&self.run, &self.checkpoints, &self.wake));
        }
        let Some(worker) = &self.worker else { return };
        for news in worker.news.try_iter().take(QUEUE + 3) {
            match news {
                News::Answer(Computed::Iteration(iteration)) => self.run.push(*iteration),
                News::Answer(Computed::Finished(outcome, polish)) => {
                    self.run.outcome = Some(Arc::from(outcome));
                    self.run.polish = polish;
                    self.is_bounding = true;
                }
                News::Answer(Computed::Bounded(ending)) => {
                    self.run.adopt(&ending);
                    self.is_bounding = false;
                }
                News::Ended(ending) => {
                    self.error = ending.err().or(self.error.take());
                    self.is_bounding = false;
                }
            }
        }
        worker.work.allow(
            iteration
                .min(self.run.iterations() + QUEUE)
                .saturating_sub(worker.known),
        );
    }

    /// Forgets what came after `iteration`, and goes on from there with `settings`.
    pub fn branch(&mut self, iteration: usize, settings: Settings) {
        self.worker = None;
        self.error = None;
        self.run.outcome = None;
        self.proof = None;
        self.proof_boxes = PROOF_BOXES;
        self.checkpoints = self.checkpoints.fork();
        self.run.polish.clear();
        self.run.bound.clear();
        self.is_bounding = false;
        self.run.curve.truncate(iteration);
        self.run.turns.retain(|turn| turn.after <= iteration);
        self.run.seats.retain(|(first, _)| *first <= iteration);
        self.run.forget_frames_after(iteration);
        let recipe = &mut self.run.recipe;
        recipe.edits.retain(|edit| edit.after < iteration);
        if settings != recipe.settings_after(iteration) {
            recipe.edits.push(Edit {
                after: iteration,
                settings,
            });
        }
    }
}
