//! The leader's search, one iteration at a time: its swarm, its restarts and the best it has found.

use super::archive::Archive;
use super::fitness::{Elected, Experience, LeaderFitness};
use super::restarts::{Restarts, Signs};
use super::searcher::Searcher;
use super::vaccines::vaccines;
use crate::game::{Method, Settings};
use crate::numeric::{Key, Score};
use crate::optimiser::Swarm;
use crate::solver::budgets::{proof::PROBES, upper as budget};
use crate::solver::compiled::Compiled;
use crate::solver::frame::{Answered, Record, Round};
use crate::solver::lower::{Lower, Refutations, Response};
use crate::solver::projection::Projection;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Upper {
    searcher: Searcher,
    experience: Experience,
    /// The best of all starts.
    incumbent: Option<Elected>,
    pub archive: Archive,
    pub restarts: Restarts,
    is_vaccinated: bool,
    /// The vaccine at the bottom of the trend, and then the followers' answer to it.
    trend_vaccine: Option<Vec<f64>>,
    trend_niche: Option<Arc<Response>>,
    pub refutations: Refutations,
    /// The last incumbent that the proof was tried on.
    audited: Option<Arc<Response>>,
    /// Whether the proof has just shown a reply to be wrong.
    pub is_refuted: bool,
    /// The starts that a refutation has made worthless.
    lost_starts: usize,
}

impl Upper {
    pub fn new(compiled: &Compiled, method: Method, key: Key) -> Self {
        let space = &compiled.leader.space;
        let (experience, restarts) = Default::default();
        Self {
            searcher: Searcher::new(method, space, key),
            experience,
            incumbent: None,
            archive: Archive::new(space),
            restarts,
            is_vaccinated: false,
            trend_vaccine: None,
            trend_niche: None,
            refutations: Refutations::new(&compiled.game),
            audited: None,
            is_refuted: false,
            lost_starts: 0,
        }
    }

    pub fn iterate(&mut self, levels: &(Lower, Projection), round: Round) -> Record {
        let (compiled, settings) = (&levels.0.compiled, round.settings);
        if self.is_refuted {
            self.forget(compiled);
        } else if self.restarts.has_collapsed(&self.signs(settings)) && self.wants_restart(settings)
        {
            self.searcher.restart();
            self.experience
                .best
                .take()
                .into_iter()
                .for_each(|(best, _)| self.restarts.begin_anew(best));
        }
        let mut fitness = LeaderFitness::new(
            levels,
            &self.archive,
            &self.refutations,
            &mut self.experience,
            round,
        );
        let trace = self.searcher.iterate(round, &mut fitness);
        let LeaderFitness {
            responses,
            nearest,
            confirmed,
            restored,
            evaluations,
            ..
        } = fitness;

        if let Some(vaccine) = trace
            .clones
            .iter()
            .find(|clone| Some(&clone.parent) == self.trend_vaccine.as_ref())
        {
            self.trend_niche = Some(responses[vaccine.particle].clone());
        }
        self.archive.absorb(responses.iter().zip(nearest));
        if self.searcher.best().1.beats(self.best_score()) {
            self.incumbent.clone_from(&self.experience.best);
        }
        self.experience
            .judge_thinness(&responses, round.index, self.best_score().is_feasible());
        self.restarts.stall.note(
            self.searcher.best().1.feasible_cost(),
            self.experience.enough(settings),
        );
        if self.searcher.is_catching_up() {
            self.restarts.stall.length = 0;
        }
        self.audit(&levels.0, round);
        self.vaccinate_before_the_end(compiled, round);

        let answered = |(best, origin): &Elected| Answered {
            variables: best.point.variables().to_vec(),
            origin: *origin,
        };
        Record {
            trace,
            replies: responses
                .iter()
                .flat_map(|response| response.point.replies())
                .copied()
                .collect(),
            confirmed,
            restored,
            best: self.incumbent.as_ref().map(answered),
            restarts: self.lost_starts + self.restarts.peaks.len(),
            is_refuted: self.is_refuted,
            evaluations,
        }
    }

    /// Whether the swarm has collapsed, with no restart to follow.
    pub fn has_stalled(&self, settings: &Settings) -> bool {
        settings.precision > 0.0
            && !self.is_refuted
            && self.restarts.has_collapsed(&self.signs(settings))
            && !self.wants_restart(settings)
    }

    pub fn best_score(&self) -> Score {
        self.best().map_or(Score::UNDEFINED, |best| best.score)
    }

    pub fn best(&self) -> Option<&Arc<Response>> {
        self.incumbent.as_ref().map(|(best, _)| best)
    }

    /// The best of each start, the present one's too, and the trend's vaccine, which had no time to mature.
    pub fn peaks(&self) -> impl Iterator<Item = &Arc<Response>> {
        self.restarts
            .peaks
            .iter()
            .chain(self.experience.best.iter().map(|(best, _)| best))
            .chain(&self.trend_niche)
    }

    fn signs(&self, settings: &Settings) -> Signs {
        let swarm = self.searcher.swarm();
        Signs {
            variables: self.searcher.best().0.len(),
            has_clones: settings.cloned_share() > 0.0,
            is_mature: swarm.is_some_and(|swarm| swarm.is_mature(self.experience.enough(settings))),
            has_several_basins: swarm.is_some_and(Swarm::has_seen_several_basins),
        }
    }

    /// With a budget every search restarts, though only clones can tell whether that is worthwhile.
    fn wants_restart(&self, settings: &Settings) -> bool {
        let is_wanted = |best| {
            settings.leader_budget > 0 || self.restarts.is_worthwhile(best, &self.signs(settings))
        };
        self.experience
            .best
            .as_ref()
            .is_some_and(|(best, _)| is_wanted(best))
    }

    /// Tries the proof on a new incumbent when the swarm has come to rest, and half way in case it never does.
    fn audit(
        &mut self,
        lower: &Lower,
        Round {
            settings,
            index,
            executor,
            ..
        }: Round,
    ) {
        let is_due = self.restarts.has_collapsed(&self.signs(settings))
            || index + 1 == settings.leader_limit() / 2;
        let is_new = |best: &&Arc<Response>| {
            self.audited
                .as_ref()
                .is_none_or(|audited| !Arc::ptr_eq(audited, best))
        };
        let Some(best) = self
            .best()
            .filter(|best| is_due && best.score.is_feasible())
            .filter(is_new)
            .cloned()
        else {
            return;
        };
        self.is_refuted = lower.audit(&best.point, &mut self.refutations, executor);
        if self.audited.is_none() {
            let feasible = self
                .archive
                .responses()
                .iter()
                .filter(|place| place.score.is_feasible());
            for place in feasible.take(PROBES) {
                self.is_refuted =
                    self.is_refuted || lower.probe(&place.point, &mut self.refutations, executor);
            }
        }
        self.audited = Some(best);
    }

    /// Starts afresh, since every payoff so far may rest on the same wrong reply.
    fn forget(&mut self, compiled: &Compiled) {
        self.searcher.restart();
        self.lost_starts += self.restarts.peaks.len() + 1;
        (self.experience.best, self.incumbent, self.restarts) = Default::default();
        (self.archive, self.is_refuted) = (Archive::new(&compiled.leader.space), false);
    }

    /// Vaccines come last, so that they find only what the swarm could not. They read the leader's formula, which a
    /// rival cannot, so a comparison on a budget has none.
    fn vaccinate_before_the_end(
        &mut self,
        compiled: &Compiled,
        Round {
            settings,
            key,
            index,
            ..
        }: Round,
    ) {
        let is_running_out = index + budget::AFTER_VACCINES == settings.leader_limit();
        let is_ending = self.has_stalled(settings) || is_running_out;
        if is_ending
            && !self.is_vaccinated
            && settings.cloned_share() > 0.0
            && settings.leader_budget == 0
        {
            let places = vaccines(
                &compiled.game,
                &compiled.leader.space,
                &mut key.child(usize::MAX - 1).stream(),
            );
            self.restarts.stall.length = self.restarts.stall.length.saturating_sub(places.len());
            self.trend_vaccine = self
                .searcher
                .swarm()
                .filter(|_| is_running_out)
                .and_then(|swarm| swarm.untried_trend());
            places
                .into_iter()
                .chain(self.trend_vaccine.clone())
                .for_each(|place| self.searcher.vaccinate(place));
            self.is_vaccinated = true;
        }
    }
}
