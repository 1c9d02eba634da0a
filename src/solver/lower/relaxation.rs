//! The patch search for linear followers who choose whole numbers.
//!
//! Whole numbers have no KKT conditions, and so no patches. But the vertices of many such followers' relaxations are
//! whole anyway, as when an attacker picks one target or a driver one path. So the patches of the relaxed game suggest
//! a move. It is only a suggestion: the followers then answer it exactly.

use super::optimistic::{Followers, Lower};
use super::plan::Plan;
use super::refutations::Refutations;
use crate::solver::compiled::Point;

impl Lower {
    /// The lower level in which the followers' whole numbers take any value. `None` unless there are some, their
    /// followers are linear, and the leader has a variable for a patch to move.
    pub fn relaxation(&self) -> Option<Self> {
        let game = &self.compiled.game;
        let followers = &self.compiled.followers;
        let mut with_wholes = followers.iter().filter(|it| it.has_wholes()).peekable();
        let of_leader = &game.variables()[game.leader().variables.clone()];
        let applies = with_wholes.peek().is_some()
            && with_wholes.all(|follower| follower.is_linear)
            && of_leader.iter().any(|variable| !variable.is_whole);
        applies.then(|| Self::whole(&game.with_followers_relaxed()))
    }
}

impl Followers<'_> {
    /// The point that the patches of `relaxation` lead to from `start`, with its whole numbers rounded.
    pub fn suggested_by(&mut self, relaxation: &Lower, start: &Point, plan: Plan) -> Option<Point> {
        let relaxed = &relaxation.compiled;
        let plan = Plan {
            refutations: &Refutations::new(&relaxed.game),
            ..plan
        };
        let warm = relaxed.point_at(start.variables());
        let (found, evaluations) = relaxation.with(|own| {
            let here = own.respond(warm.x(), &[&warm], plan);
            own.active_set().search_patches(&here.point, plan)
        });
        self.delegated_evaluations += evaluations;
        let mut point = self.compiled().point_at(found?.point.variables());
        self.compiled().game.round_wholes(point.variables_mut());
        Some(point)
    }
}
