//! The bound on a plain function: its best point is put to the proof, as a follower's move is.

use super::{Scout, is_settled};
use crate::certify::reply::{Answer, Certifier, Observer};
use crate::game::Game;
use crate::interval::Interval;

/// A refutation searches on for the best move, so a second one is rare.
const MOST_PROOFS: usize = 4;

/// Passes on to the scout what the proofs show.
struct Relay<'a> {
    scout: &'a mut dyn Scout,
    /// Of the point on trial.
    cost: Interval,
    bound: f64,
    /// Boxes spent on earlier proofs, and on this one.
    earlier: usize,
    spent: usize,
}

impl Relay<'_> {
    fn take_in(&mut self, gap: f64) {
        self.bound = self.bound.max((self.cost - Interval::new(0.0, gap)).low);
    }
}

impl Observer for Relay<'_> {
    fn goes_on(&mut self, spent: usize) -> bool {
        self.spent = spent;
        self.scout.goes_on(self.earlier + spent) && !is_settled(self.scout, self.bound, spent)
    }

    fn bounded(&mut self, gap: f64, open: &mut dyn Iterator<Item = &[Interval]>) {
        self.take_in(gap);
        self.scout.bounded(self.bound, open);
    }
}

pub(super) fn bound_function(game: &Game, budget: usize, scout: &mut dyn Scout) -> f64 {
    let certifier = Certifier::of_function(game);
    let mut relay = Relay {
        scout,
        cost: Interval::ALL,
        bound: f64::NEG_INFINITY,
        earlier: 0,
        spent: 0,
    };
    for _ in 0..MOST_PROOFS {
        let Some(best) = relay.scout.best().cloned() else {
            break;
        };
        relay.cost = certifier.cost(0, &best.point);
        let answer = certifier
            .judge(&best.point, &[(0, best.resolution)], budget, &mut relay)
            .pop();
        relay.earlier += relay.spent;
        match answer {
            Some(Answer::Proved) => relay.take_in(best.resolution),
            Some(Answer::Unknown { gap }) => relay.take_in(gap),
            Some(Answer::Refuted { better, .. }) => drop(relay.scout.visit(&better)),
            None => {}
        }
        if relay.scout.best().is_none_or(|now| now.cost == best.cost) {
            break;
        }
    }
    relay.bound
}
