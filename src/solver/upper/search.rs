//! The leader's search, one iteration at a time: its optimiser, its restarts and the best it has found.

use super::archive::Archive;
use super::audit::Audit;
use super::fitness::{Answers, Elected, Experience, LeaderFitness};
use super::parts::PartRecord;
use super::restarts::{Restarts, patience};
use crate::game::{Extent, Method, Settings};
use crate::numeric::{Key, Score};
use crate::optimiser::{Optimiser, Restarting, Signs, Trace};
use crate::solver::ending::AUDIT;

use crate::solver::frame::{Answered, Record, Round};
use crate::solver::lower::{Lower, Response};

use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Upper {
    optimiser: Box<dyn Optimiser>,
    free_variables: usize,
    experience: Experience,
    /// The best of all starts.
    incumbent: Option<Elected>,
    pub archive: Archive,
    /// Empty unless the game is solved part by part.
    pub parts: Vec<PartRecord>,
    pub restarts: Restarts,
    pub audit: Audit,
    /// How many moves the followers have answered.
    pub tried: u64,
}

impl Upper {
    pub fn new(lower: &Lower, method: Method, key: Key) -> Self {
        let compiled = &lower.compiled;
        let space = &compiled.leader.space;
        Self {
            optimiser: (method.profile().start)(space, key),
            free_variables: compiled.leader.free_variables(),
            experience: Experience::default(),
            incumbent: None,
            archive: Archive::new(space),
            parts: lower.parts.iter().map(PartRecord::new).collect(),
            restarts: Restarts::default(),
            audit: Audit::new(&compiled.game),
            tried: 0,
        }
    }

    pub fn iterate(&mut self, lower: &Lower, round: Round) -> Record {
        let settings = round.settings;
        if self.audit.is_refuted {
            self.forget(lower);
        } else if self.has_collapsed(settings) && self.wants_restart(settings) {
            self.restart();
        }
        let mut fitness = LeaderFitness {
            lower,
            archive: &self.archive,
            refutations: &self.audit.refutations,
            experience: &mut self.experience,
            round,
            answers: Answers::default(),
        };
        let trace = round.iterate(&mut *self.optimiser, &mut fitness);
        let answers = fitness.answers;
        self.tried += answers.evaluations.leader;
        self.learn(&answers, round);

        // The proof is tried when the search has come to rest, and half way in case it never does.
        let is_due = self.has_collapsed(settings) || round.index + 1 == settings.leader_limit() / 2;
        if let Some(best) = self.incumbent.as_ref().filter(|_| is_due) {
            AUDIT.run(|| {
                self.audit
                    .examine(&best.response, &self.archive, lower, round.executor)
            });
        }
        self.record(trace, answers)
    }

    /// Whether the search has collapsed, with no restart to follow.
    pub fn has_stalled(&self, settings: &Settings) -> bool {
        settings.precision > 0.0
            && !self.audit.is_refuted
            && self.has_collapsed(settings)
            && !self.wants_restart(settings)
    }

    /// How many points the next iteration scores.
    pub fn next_count(&self, settings: &Settings) -> usize {
        let is_restarting =
            self.audit.is_refuted || self.has_collapsed(settings) && self.wants_restart(settings);
        let own = self.optimiser.next_count(is_restarting);
        own.unwrap_or_else(|| settings.leader_count())
    }

    pub fn best_score(&self) -> Score {
        self.best().map_or(Score::UNDEFINED, |best| best.score)
    }

    pub fn best(&self) -> Option<&Arc<Response>> {
        self.incumbent.as_ref().map(|best| &best.response)
    }

    /// The best of each start, the present one's too.
    pub fn peaks(&self) -> impl Iterator<Item = &Arc<Response>> {
        self.restarts
            .peaks
            .iter()
            .chain(self.experience.best_response())
    }

    /// Whether too few starts have ended in the best to trust that it is the best.
    pub fn is_top_rare(&self) -> bool {
        let best = self.experience.best_response();
        best.is_some_and(|best| self.restarts.is_top_rare(best))
    }

    /// How many answers it holds.
    pub fn responses_held(&self) -> usize {
        self.archive.responses().len() + self.experience.solved.len()
    }

    pub fn rescaled_space(&self) -> Option<&[Extent]> {
        self.optimiser.rescaled_space()
    }

    fn learn(&mut self, answers: &Answers, round: Round) {
        let responses = &answers.responses;
        self.archive
            .absorb(responses.iter().zip(answers.nearest.iter().copied()));
        for (index, part) in self.parts.iter_mut().enumerate() {
            part.absorb(
                responses
                    .iter()
                    .filter_map(|response| response.parts.get(index)),
            );
        }
        let best = self.optimiser.best().1;
        if best.beats(self.best_score()) {
            self.incumbent.clone_from(&self.experience.best);
        }
        self.experience
            .judge_thinness(responses, round.index, self.best_score().is_feasible());
        let enough = self.experience.enough(round.settings);
        self.restarts.stall.note(best.feasible_cost(), enough);
        if self.signs(round.settings).is_busy {
            self.restarts.stall.length = 0;
            self.parts.iter_mut().for_each(PartRecord::unsettle);
        }
    }

    fn record(&self, trace: Trace, answers: Answers) -> Record {
        let replies = answers.responses.iter().flat_map(|it| it.point.replies());
        let answered = |best: &Elected| Answered {
            variables: best.response.point.variables().to_vec(),
            origin: best.origin,
        };
        Record {
            trace,
            replies: replies.copied().collect(),
            confirmed: answers.confirmed,
            restored: answers.restored,
            best: self.incumbent.as_ref().map(answered),
            restarts: self.restarts.count,
            is_refuted: self.audit.is_refuted,
            evaluations: answers.evaluations,
        }
    }

    fn signs(&self, settings: &Settings) -> Signs {
        self.optimiser.signs(self.experience.enough(settings))
    }

    /// Whether the search has done all that the polish of independent parts needs. A budget is spent all the same.
    fn has_settled_parts(&self, settings: &Settings) -> bool {
        !self.parts.is_empty()
            && settings.method.is_polished()
            && settings.leader_budget == 0
            && self.parts.iter().all(PartRecord::is_settled)
    }

    fn has_collapsed(&self, settings: &Settings) -> bool {
        if self.has_settled_parts(settings) {
            return true;
        }
        if let Some(has_converged) = self.signs(settings).has_converged {
            return has_converged;
        }
        let has_clones = settings.cloned_share() > 0.0;
        self.restarts.stall.length
            >= patience(self.free_variables, has_clones, self.signs(settings))
    }

    /// With a budget a search restarts, though only clones can tell whether that is worthwhile.
    fn wants_restart(&self, settings: &Settings) -> bool {
        let has_budget = settings.leader_budget > 0;
        let best = self.experience.best_response();
        let is_wanted = match settings.method.profile().restarting {
            Restarting::Never => false,
            // Only clones show basins, so a swarm that has lost its clones in mid-run stops as plain PSO does.
            Restarting::AmongBasins => {
                let has_clones = settings.cloned_share() > 0.0;
                let is_unsettled =
                    self.optimiser.signs(0.0).has_several_basins && self.is_top_rare();
                best.is_some() && (has_budget || has_clones && is_unsettled)
            }
            Restarting::UntilConfirmed => {
                has_budget || best.is_none_or(|best| self.restarts.is_top_rare(best))
            }
        };
        is_wanted && !self.has_settled_parts(settings)
    }

    fn restart(&mut self) {
        self.optimiser.restart();
        let peak = self.experience.best.take().map(|best| best.response);
        self.restarts.begin_anew(peak);
    }

    /// Starts afresh, since every payoff so far may rest on the same wrong reply.
    fn forget(&mut self, lower: &Lower) {
        self.restart();
        self.restarts.peaks.clear();
        self.incumbent = None;
        self.experience.solved = Default::default();
        self.archive = Archive::new(&lower.compiled.leader.space);
        self.parts = lower.parts.iter().map(PartRecord::new).collect();
        self.audit.is_refuted = false;
    }
}
