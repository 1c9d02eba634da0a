//! What best replies do where no equilibrium was found, in words.

use super::optimistic::Lower;
use super::plan::Plan;
use crate::number::tuple;
use crate::solver::compiled::Point;
use crate::solver::tolerances::nash::{CREEPING, SAME_IN_CYCLE};

/// Rounds of best replies that are watched. A cycle shows in a few.
const ROUNDS: usize = 12;
/// A longer move is not spelled out in a sentence.
const MOST_SPELLED_OUT: usize = 4;

impl Lower {
    /// A sentence on where the followers' best replies lead from `start`, if they creep or go round.
    pub fn what_replies_do(&self, start: &Point, plan: Plan) -> Option<String> {
        let followers = &self.compiled.followers;
        (start.replies().len() <= MOST_SPELLED_OUT).then_some(())?;
        let mut trail = vec![start.clone()];
        self.with(|own| {
            for index in (0..followers.len()).cycle().take(ROUNDS * followers.len()) {
                let mut point = trail[trail.len() - 1].clone();
                if let Ok(Some(better)) = own.nash().responses().deviation(index, &point, plan) {
                    better.reply.install(&followers[index], &mut point);
                    trail.push(point);
                }
            }
        });
        let distance = |a: &Point, b: &Point| {
            followers
                .iter()
                .map(|it| it.distance(a.move_of(it), b.move_of(it)))
                .fold(0.0, f64::max)
        };
        // Replies that came to rest say nothing of why there is no equilibrium.
        let (last, earlier) = trail.split_last().filter(|_| trail.len() > ROUNDS)?;
        if distance(last, &earlier[earlier.len() - 2]) < CREEPING
            && distance(last, &earlier[earlier.len() - 1]) < CREEPING
        {
            return Some(format!(
                "The replies keep undercutting each other near {}.",
                tuple(last.replies(), 4)
            ));
        }
        let first = earlier
            .iter()
            .rposition(|point| distance(point, last) < SAME_IN_CYCLE)?;
        let places: Vec<String> = trail[first..]
            .iter()
            .map(|point| tuple(point.replies(), 4))
            .collect();
        (places.len() <= 2 * MOST_SPELLED_OUT)
            .then(|| format!("The replies go round: {}.", places.join(" → ")))
    }
}
