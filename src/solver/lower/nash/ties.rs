//! Equilibria on a jump between members, as when the cheaper seller takes the whole market.
//!
//! There best replies undercut each other for ever. The equilibrium lies on the jump itself, where a member is
//! indifferent between its two sides: at price = cost, winning and losing pay the same. So the members' moves run
//! together along the jump, and each place where the size of a member's jump changes sign is put to them all.

use super::stages::Settling;
use crate::number::shortest_decimal;
use crate::numeric::sign_changes;
use crate::solver::budgets::nash::MOST_TIES;
use crate::solver::compiled::{Follower, Point};
use crate::solver::tolerances::REAL_CHANGE;
use crate::solver::tolerances::nash::ASIDE;

/// A jump of one member's that another's move shifts.
pub(super) struct Tie {
    member: usize,
    jump: usize,
    /// The member's own variable in it.
    own: usize,
}

/// A member who gets nothing has no tolerance, so a root that is 55 but for rounding must be 55.
fn shortened(root: f64) -> f64 {
    shortest_decimal(root, REAL_CHANGE * root.abs())
}

impl Settling<'_, '_> {
    fn is_moving(&self, variable: usize) -> bool {
        let is_whole = self
            .nash
            .compiled
            .game
            .variables()
            .get(variable)
            .is_none_or(|it| it.is_whole);
        !is_whole
            && self
                .nash
                .followers(self.group)
                .any(|it| it.variables.contains(&variable))
    }

    /// The group's ties, and all the variables that they name.
    pub(super) fn ties(&self) -> (Vec<Tie>, Vec<usize>) {
        let mut ties = Vec::new();
        let mut tied = Vec::new();
        for (&member, follower) in self
            .nash
            .members(self.group)
            .iter()
            .zip(self.nash.followers(self.group))
        {
            for (jump, named) in follower.jumps.iter().flat_map(|it| &it.named).enumerate() {
                let moving = || named.iter().copied().filter(|&it| self.is_moving(it));
                let own = moving().find(|it| follower.variables.contains(it));
                if let Some(own) =
                    own.filter(|_| moving().any(|it| !follower.variables.contains(&it)))
                {
                    ties.push(Tie { member, jump, own });
                    tied.extend(moving());
                }
            }
        }
        ties.truncate(MOST_TIES);
        (ties, tied)
    }

    /// The point with the `tied` variables at `at`, and then the member moved onto its jump.
    fn on_jump(&mut self, tie: &Tie, tied: &[usize], at: f64) -> Point {
        let compiled = self.nash.compiled;
        let mut point = self.point.clone();
        for &variable in tied {
            point[variable] = compiled.game.variables()[variable].bounds().clamp(at);
        }
        let others = point.clone();
        if let Some(mut stairs) = self.nash.responses().local(tie.member, &others).stairs() {
            stairs.onto(tie.jump, point.move_of_mut(&compiled.followers[tie.member]));
        }
        point
    }

    /// How much more the member pays just below the jump than just above it.
    fn size_of_jump(&mut self, tie: &Tie, follower: &Follower, point: &Point) -> f64 {
        let axis = tie.own - follower.variables.start;
        let step = ASIDE * follower.bounds[axis].scale(point[tie.own]);
        let mut responses = self.nash.responses();
        let mut local = responses.local(tie.member, point);
        let mut at = point.move_of(follower).to_vec();
        let mut cost = |step: f64| {
            at[axis] = point[tie.own] + step;
            local.cost(&at)
        };
        // Each side's limit is extrapolated from two points, or the root would be a step off.
        let [below, above] = [-step, step].map(|step| 2.0 * cost(step) - cost(2.0 * step));
        below - above
    }

    pub(super) fn search_ties(&mut self) {
        let (ties, tied) = self.ties();
        for tie in &ties {
            let follower = &self.nash.compiled.followers[tie.member];
            let extent = follower.extents[tie.own - follower.variables.start];
            let roots = sign_changes(extent.from, extent.to, |at| {
                let point = self.on_jump(tie, &tied, at);
                self.size_of_jump(tie, follower, &point)
            });
            // Undercutting may also end at a bound.
            for at in roots
                .into_iter()
                .map(shortened)
                .chain([extent.from, extent.to])
            {
                let proposal = self.on_jump(tie, &tied, at);
                self.put_to_members(proposal, 1);
            }
        }
    }
}
