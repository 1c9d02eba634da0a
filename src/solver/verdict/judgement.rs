//! The check's word on one point, in the terms of an outcome.

use super::account::Account;
use super::bound::Bounding;
use super::check::{Checker, Report};
use super::outcome::{Solution, Verdict};
use super::proof::Proof;
use crate::certify::Observer;
use crate::game::Game;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    pub proof: Option<Proof>,
    pub tolerances: Vec<f64>,
    pub gaps: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub solution: Solution,
    #[serde(skip)]
    pub leader_tolerance: f64,
    /// The leader's half, once `bound_leader` has been called.
    pub leader_bound: Option<f64>,
    pub leader_proof: Option<Proof>,
    #[serde(skip)]
    pub is_bound_stalled: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best_known: Option<Solution>,
}

impl Judgement {
    /// Judges a point from anywhere, with up to `boxes` for the proof. `None` if a formula has no value there.
    pub fn of(
        game: &Game,
        point: &[f64],
        boxes: usize,
        observer: &mut dyn Observer,
    ) -> Option<Self> {
        let (solution, report) = Solution::check(&Checker::new(game), point, boxes, observer)?;
        Some(Self::new(game, solution, &report))
    }

    /// Adds what the bound on the leader makes of the point.
    pub fn bound_leader(&mut self, bounding: &Bounding, observer: &mut dyn Observer) {
        let answer = self.proof.map(|proof| (&self.solution, proof));
        let finding = bounding.search(answer, None, observer);
        self.leader_bound = finding.bound;
        self.leader_proof = finding.proof;
        self.is_bound_stalled = finding.is_stalled;
        self.best_known = finding.best_known();
    }

    pub fn account<'a>(&'a self, game: &'a Game) -> Account<'a> {
        Account {
            game,
            verdict: self.verdict,
            proof: self.proof,
            tolerances: &self.tolerances,
            gaps: &self.gaps,
            reason: self.reason.as_deref(),
            solution: Some(&self.solution),
            leader_bound: self.leader_bound,
            leader_proof: self.leader_proof,
            best_known: self.best_known.as_ref(),
            is_bound_stalled: self.is_bound_stalled,
            source: "this point gives",
        }
    }

    pub(super) fn new(game: &Game, solution: Solution, report: &Report) -> Self {
        let passes = report.is_equilibrium();
        Self {
            verdict: if passes {
                Verdict::Equilibrium
            } else {
                Verdict::NotEquilibrium
            },
            proof: passes.then(|| Proof::of(report.is_proved())),
            // JSON has no infinity.
            tolerances: report
                .tolerances
                .iter()
                .map(|tolerance| tolerance.min(f64::MAX))
                .collect(),
            gaps: report
                .gaps
                .iter()
                .map(|&gap| gap.is_finite().then_some(gap))
                .collect(),
            reason: (!passes).then(|| report.objection(game)),
            solution,
            leader_tolerance: report.leader_tolerance.min(f64::MAX),
            leader_bound: None,
            leader_proof: None,
            is_bound_stalled: false,
            best_known: None,
        }
    }
}
