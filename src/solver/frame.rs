//! One iteration of the leader's swarm, as immutable data.

use super::executor::Executor;
use super::origin::Origin;
use crate::game::{Game, Settings};
use crate::numeric::Key;
use crate::optimiser::{Fitness, Optimiser, Trace, Turn, iterate};
use serde::{Deserialize, Serialize};

/// How many points were scored at each level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evaluations {
    /// The leader's moves that were answered.
    pub leader: u64,
    /// Evaluations of a follower's formulas, in swarms and local steps alike.
    pub followers: u64,
    /// How many swarms the followers ran, and their iterations together.
    #[serde(default)]
    pub(crate) follower_swarms: u64,
    #[serde(default)]
    pub(crate) follower_swarm_iterations: u64,
}

impl Evaluations {
    pub(super) fn of_leader(count: usize) -> Self {
        Self {
            leader: count as u64,
            ..Self::default()
        }
    }

    pub(super) fn of_followers(followers: u64) -> Self {
        Self {
            followers,
            ..Self::default()
        }
    }

    /// The mean number of iterations of a follower's swarm, if any has run.
    pub(crate) fn mean_follower_iterations(self) -> Option<f64> {
        let mean = self.follower_swarm_iterations as f64 / self.follower_swarms as f64;
        mean.is_finite().then_some(mean)
    }
}

impl std::ops::AddAssign for Evaluations {
    fn add_assign(&mut self, other: Self) {
        self.leader += other.leader;
        self.followers += other.followers;
        self.follower_swarms += other.follower_swarms;
        self.follower_swarm_iterations += other.follower_swarm_iterations;
    }
}

impl std::ops::Add for Evaluations {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl std::iter::Sum for Evaluations {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, next| sum + next)
    }
}

/// What a method is given for one of the leader's iterations.
#[derive(Clone, Copy)]
pub(crate) struct Round<'a> {
    /// Counted from 0.
    pub index: usize,
    pub settings: &'a Settings,
    pub key: Key,
    pub executor: &'a Executor,
}

impl Round<'_> {
    pub fn origin(&self, particle: usize, patient: bool) -> Origin {
        Origin::new(self.key.child(particle), *self.settings, patient)
    }

    /// One iteration of the leader's optimiser, which is always watched.
    pub fn iterate(&self, optimiser: &mut dyn Optimiser, fitness: &mut impl Fitness) -> Trace {
        let turn = Turn {
            settings: self.settings,
            index: self.index,
            limit: self.settings.leader_limit(),
            is_watched: true,
        };
        iterate(optimiser, turn, fitness).trace.unwrap_or_default()
    }
}

/// What a method gives back: its part of a [`Frame`].
pub(crate) struct Record {
    pub trace: Trace,
    pub replies: Vec<f64>,
    pub confirmed: Vec<usize>,
    pub restored: Vec<usize>,
    pub best: Option<Answered>,
    pub restarts: usize,
    pub is_refuted: bool,
    pub evaluations: Evaluations,
}

/// A leader's move with the followers' answer, and what is needed to replay their swarms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Answered {
    pub variables: Vec<f64>,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Frame {
    /// Counted from 1, which is the first random swarm.
    pub iteration: usize,
    pub settings: Settings,
    pub key: Key,
    pub trace: Trace,
    /// The followers' variables in answer to each of the M + Q, one particle after another.
    pub replies: Vec<f64>,
    /// The particles whose answers were confirmed with longer swarms.
    pub confirmed: Vec<usize>,
    /// The particles that a local search moved onto a thin feasible set.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub restored: Vec<usize>,
    /// The best of all starts. The trace's is the present start's.
    pub best: Option<Answered>,
    pub progress: Progress,
}

/// One point of the leader's curves. Payoffs are in the leader's own sense.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// `None` until a feasible point is found.
    pub best: Option<f64>,
    pub off_line: Option<f64>,
    pub diversity: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed: Option<f64>,
    /// How often the swarm has been drawn anew.
    #[serde(default)]
    pub restarts: usize,
    /// Whether the proof has refuted the best, so that the swarm is drawn anew in the next iteration.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_refuted: bool,
    pub evaluations: Evaluations,
}

impl Frame {
    pub fn particle(&self, particle: usize) -> Answered {
        let width = self.replies.len() / self.trace.count();
        let is_patient = self.confirmed.contains(&particle);
        let origin = Origin::new(self.key.child(particle), self.settings, is_patient);
        Answered {
            variables: [
                self.trace.position(particle),
                &self.replies[particle * width..][..width],
            ]
            .concat(),
            origin: self
                .best
                .as_ref()
                .map_or(origin, |best| origin.as_old_as(&best.origin)),
        }
    }

    /// Whether it can be a frame of `game`, as one from a damaged file may not.
    pub fn fits(&self, game: &Game) -> bool {
        let own = game.leader().variables.len();
        let all = game.variables().len();
        self.trace.is_consistent(own)
            && self.replies.len() == self.trace.count() * (all - own)
            && self.settings.validate().is_ok()
            && self.best.as_ref().is_none_or(|best| {
                best.variables.len() == all && best.origin.settings.validate().is_ok()
            })
    }

    /// Roughly how many bytes it holds.
    pub fn bytes(&self) -> usize {
        600 + self.trace.bytes() + 8 * self.replies.len()
    }
}
