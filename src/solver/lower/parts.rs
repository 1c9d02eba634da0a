//! The followers' answer in a game that falls into independent parts: each part's own, put together.
//!
//! Dense algebra costs the cube of the unknowns, so this is what keeps a day's cost in step with its hours.

use super::optimistic::{Followers, Lower};
use super::plan::Plan;
use super::refutations::Refutations;
use super::response::{Failure, Response};
use crate::game::{Game, SubGame};
use crate::solver::budgets::{Effort, SMALL_GAME};
use crate::solver::compiled::Point;
use crate::solver::infeasibility::Infeasibility;

use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct Part {
    pub sub_game: SubGame,
    pub lower: Lower,
    /// Before anything is learned.
    pub(super) refutations: Refutations,
}

impl Part {
    /// None for a small game or a plain function, whose search is worth watching whole.
    pub(super) fn all(game: &Game) -> Vec<Self> {
        if game.followers().is_empty() || game.variables().len() <= SMALL_GAME {
            return Vec::new();
        }
        let part = |sub_game: SubGame| Self {
            lower: Lower::whole(&sub_game.game),
            refutations: Refutations::new(&sub_game.game),
            sub_game,
        };
        game.split().into_iter().map(part).collect()
    }

    /// Its share of a point of the whole game.
    pub fn take_from(&self, whole: &Point) -> Point {
        let variables: Vec<f64> = self
            .sub_game
            .variables
            .iter()
            .map(|&variable| whole[variable])
            .collect();
        self.lower.compiled.point_at(&variables)
    }

    pub fn put_into(&self, whole: &mut Point, own: &Point) {
        for (&variable, &value) in self.sub_game.variables.iter().zip(own.variables()) {
            whole[variable] = value;
        }
    }

    /// Why one of its x is not open to the leader, as the whole game numbers its followers.
    fn failure(&self, response: &Response) -> Option<Failure> {
        let followers = &self.sub_game.followers;
        let why = match response.infeasibility? {
            Infeasibility::Undefined(follower) => Infeasibility::Undefined(followers[follower]),
            Infeasibility::NoMove(follower) => Infeasibility::NoMove(followers[follower]),
            Infeasibility::Unbounded(follower) => Infeasibility::Unbounded(followers[follower]),
            Infeasibility::NoEquilibrium => Infeasibility::NoEquilibrium,
            Infeasibility::LeaderUndefined | Infeasibility::LeaderBroken => return None,
        };
        Some(Failure {
            why,
            distance: response.score.violation.fract(),
        })
    }
}

impl Followers<'_> {
    /// The answer at the x of `point`, whose followers' moves are the first warm start.
    ///
    /// A follower has one swarm for all parts. If it stands alone, the swarm's best is where each part's descent
    /// starts. If it names others, the swarm tests the equilibrium, and a better move has the parts solved again.
    pub(super) fn respond_by_parts(
        &mut self,
        mut point: Point,
        warm: &[&Point],
        plan: Plan,
    ) -> Response {
        let groups = self.compiled().game.groups();
        for group in groups.iter().filter(|group| group.len() == 1) {
            self.nash()
                .responses()
                .move_to_swarms_best(group[0], &mut point, plan);
        }
        let response = self.solve_parts(point, warm, plan);
        let mut tested = response.point.clone();
        let mut has_better_move = false;
        for &follower in groups.iter().filter(|group| group.len() > 1).flatten() {
            has_better_move = has_better_move
                || self
                    .nash()
                    .responses()
                    .follow_swarm_if_better(follower, &mut tested, plan);
        }
        if has_better_move {
            self.solve_parts(tested, &[], plan)
        } else {
            response
        }
    }

    fn solve_parts(&mut self, mut point: Point, warm: &[&Point], plan: Plan) -> Response {
        let mut responses = Vec::new();
        let mut failures = Vec::new();
        for (index, part) in self.parts().iter().enumerate() {
            let is_strict = part
                .lower
                .compiled
                .followers
                .iter()
                .all(|follower| follower.is_strictly_convex());
            let others = warm.iter().copied().filter(|_| !is_strict);
            let starts: Vec<Point> = [&point]
                .into_iter()
                .chain(others)
                .map(|start| part.take_from(start))
                .collect();
            let starts: Vec<&Point> = starts.iter().collect();
            let refutations = plan.refutations.within(part);
            let plan = Plan {
                origin: None,
                effort: match plan.effort {
                    Effort::Local if !part.lower.compiled.is_convex() => Effort::Minimal,
                    effort => effort,
                },
                refutations: &refutations,
                key: plan.key.child(index),
                executor: plan.executor,
            };
            let (response, evaluations) = part
                .lower
                .with(|own| own.respond(starts[0].x(), &starts, plan));
            self.delegated_evaluations += evaluations;
            part.put_into(&mut point, &response.point);
            failures.extend(part.failure(&response));
            responses.push(Arc::new(response));
        }
        let distance = failures.iter().map(|failure| failure.distance).sum();
        let mut response = match failures.first() {
            Some(&first) => Response::failed(point, Failure { distance, ..first }),
            None => self.nash().scored(point),
        };
        response.parts = responses;
        response
    }
}
