//! A leader's move with the followers' answer to it.

use super::reply::Reply;
use crate::formula::Scratch;
use crate::numeric::Score;
use crate::solver::compiled::{Leader, Point};
use crate::solver::infeasibility::Infeasibility;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Response {
    pub point: Point,
    /// The leader's.
    pub score: Score,
    /// How much a small move changes the cost.
    pub scale: f64,
    /// Costs closer than this to its own are a tie for the leader.
    pub tie: f64,
    pub infeasibility: Option<Infeasibility>,
    /// Each part's own, where the game is solved part by part.
    pub parts: Vec<Arc<Self>>,
}

/// Why a group has no equilibrium, and how far it is from having one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub why: Infeasibility,
    pub distance: f64,
}

impl Failure {
    pub const NO_EQUILIBRIUM: Self = Self {
        why: Infeasibility::NoEquilibrium,
        distance: 0.0,
    };

    /// What is wrong with `best`, the best reply that was found for `follower`.
    pub fn of(follower: usize, best: Option<&Reply>) -> Option<Self> {
        let (why, distance) = match best.filter(|best| best.score.is_defined()) {
            None => (Infeasibility::Undefined(follower), 0.0),
            Some(best) if !best.score.is_feasible() => {
                (Infeasibility::NoMove(follower), best.score.violation)
            }
            Some(best) if best.is_unbounded => (Infeasibility::Unbounded(follower), 0.0),
            Some(_) => return None,
        };
        Some(Self { why, distance })
    }
}

impl Response {
    /// Scores `point`, at which the followers are in equilibrium.
    pub(super) fn new(leader: &Leader, scratch: &mut Scratch, point: Point) -> Self {
        let (score, cost) = leader.score(scratch, &point, 0.0);
        let why = if score.is_defined() {
            Infeasibility::LeaderBroken
        } else {
            Infeasibility::LeaderUndefined
        };

        Self {
            point,
            score,
            scale: cost.scale,
            tie: cost.tie(),
            infeasibility: (!score.is_feasible()).then_some(why),
            parts: Vec::new(),
        }
    }

    /// Ranks below any point that only breaks the leader's constraints, whose violations are below 1.
    pub(super) fn failed(point: Point, Failure { why, distance }: Failure) -> Self {
        let violation = match why {
            Infeasibility::Undefined(_) => f64::INFINITY,
            Infeasibility::NoMove(_) => 1.0 + distance / (1.0 + distance),
            _ => 2.0,
        };
        Self {
            point,
            score: Score::new(violation, 0.0),
            scale: 0.0,
            tie: 0.0,
            infeasibility: Some(why),
            parts: Vec::new(),
        }
    }

    /// Whether it is feasible, and better for the leader than `other` by more than `ties` ties.
    pub fn beats(&self, other: &Self, ties: f64) -> bool {
        self.score.beats_by(other.score, ties * self.tie)
    }
}
