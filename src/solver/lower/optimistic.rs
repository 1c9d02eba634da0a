//! The followers' answer to one x: an equilibrium among them, and of several the leader's best.

use super::mpec::{ActiveSet, ActiveSetBuffers, Objective};
use super::nash::stages::{CONTINUUM, RECOURSE};
use super::nash::{Equilibrium, Nash, NashBuffers};
use crate::solver::frame::Evaluations;

use super::parts::Part;
use super::plan::Plan;
use super::recourse::RecourseSearch;
use super::response::{Failure, Response};
use crate::game::Game;
use crate::solver::budgets::{Effort, LARGEST_DENSE_GAME, SMALL_GAME, nash::beam_width};
use crate::solver::compiled::{Compiled, Point};
use crate::solver::executor::Pool;
use crate::solver::projection::Projection;

/// The lower level of one game, shared by every thread.
#[derive(Debug)]
pub(crate) struct Lower {
    pub compiled: Compiled,
    /// Onto the leader's constraints on x alone.
    pub projection: Projection,
    /// Empty unless the game is solved part by part.
    pub parts: Vec<Part>,
    pool: Pool<Buffers>,
}

#[derive(Debug, Default)]
struct Buffers {
    nash: NashBuffers,
    active_set: ActiveSetBuffers,
    recourse: RecourseSearch,
}

impl Lower {
    pub fn new(game: &Game) -> Self {
        Self {
            parts: Part::all(game),
            ..Self::whole(game)
        }
    }

    pub(super) fn whole(game: &Game) -> Self {
        let compiled = Compiled::new(game);
        Self {
            projection: Projection::new(game, &compiled.leader.space),
            compiled,
            parts: Vec::new(),
            pool: Pool::default(),
        }
    }

    /// What `job` makes of the followers, and how many evaluations of their formulas that took.
    pub fn with<T>(&self, job: impl FnOnce(&mut Followers) -> T) -> (T, Evaluations) {
        self.pool.with(|buffers| {
            let mut followers = Followers {
                lower: self,
                buffers,
                delegated_evaluations: Evaluations::default(),
            };
            let result = job(&mut followers);
            let Followers {
                buffers: Buffers {
                    nash, active_set, ..
                },
                delegated_evaluations,
                ..
            } = followers;
            (
                result,
                nash.take_evaluations()
                    + Evaluations::of_followers(std::mem::take(&mut active_set.evaluations))
                    + delegated_evaluations,
            )
        })
    }
}

/// One thread's use of the lower level.
pub(crate) struct Followers<'a> {
    lower: &'a Lower,
    buffers: &'a mut Buffers,
    /// Those made with other buffers.
    pub(super) delegated_evaluations: Evaluations,
}

impl<'a> Followers<'a> {
    pub fn compiled(&self) -> &'a Compiled {
        &self.lower.compiled
    }

    pub fn projection(&self) -> &'a Projection {
        &self.lower.projection
    }

    pub fn parts(&self) -> &'a [Part] {
        &self.lower.parts
    }

    pub fn nash(&mut self) -> Nash<'_> {
        Nash::new(&self.lower.compiled, &mut self.buffers.nash)
    }

    pub fn active_set(&mut self) -> ActiveSet<'_> {
        let compiled = &self.lower.compiled;
        ActiveSet::new(
            compiled,
            Nash::new(compiled, &mut self.buffers.nash),
            &mut self.buffers.active_set,
        )
    }

    /// The equilibrium at `x` that the leader likes best. The points in `warm` are warm starts.
    pub fn respond(&mut self, x: &[f64], warm: &[&Point], plan: Plan) -> Response {
        self.equilibria(x, warm, plan).swap_remove(0)
    }

    /// The equilibria at `x`, the leader's best first; or one response that says why there are none.
    pub fn equilibria(&mut self, x: &[f64], warm: &[&Point], plan: Plan) -> Vec<Response> {
        let mut point = warm
            .first()
            .map_or_else(|| self.compiled().blank_point(x), |&warm| warm.clone());
        point.set_x(x);
        self.compiled().game.round_wholes(point.variables_mut());
        self.compiled().snap(&mut point);
        if !self.parts().is_empty() {
            return vec![self.respond_by_parts(point, warm, plan)];
        }
        let mut choices = Vec::new();
        let mut failure = None;
        for (group, found) in self
            .solve_groups(&mut point, warm, plan)
            .into_iter()
            .enumerate()
        {
            match found {
                Ok(found) if found.len() > 1 => choices.push((group, found)),
                Ok(_) => {}
                Err(found) => failure = failure.or(Some(found)),
            }
        }
        if let Some(failure) = failure {
            return vec![Response::failed(point, failure)];
        }
        let mut responses = self.combine(point, &choices);
        if let Some(better) = self.along_continuum(&responses[0], plan) {
            responses.insert(0, better);
        }
        responses
    }

    fn solve_groups(
        &mut self,
        point: &mut Point,
        warm: &[&Point],
        plan: Plan,
    ) -> Vec<Result<Vec<Equilibrium>, Failure>> {
        let lower = self.lower;
        let groups = &self.compiled().groups;
        if groups.len() < 2 || !plan.origin.is_some_and(|origin| origin.patient) {
            return (0..groups.len())
                .map(|group| self.nash().equilibria(group, point, warm, plan))
                .collect();
        }
        // The leader's swarm waits for a confirmation, so its groups are shared among the threads.
        let solved = plan.executor.map(groups.len(), |group| {
            let mut point = point.clone();
            let (found, evaluations) =
                lower.with(|own| own.nash().equilibria(group, &mut point, warm, plan));
            (found, groups[group].unknowns(&point), evaluations)
        });
        let mut gathered = Vec::new();
        for (group, (found, unknowns, evaluations)) in groups.iter().zip(solved) {
            group.install(&unknowns, point);
            self.delegated_evaluations += evaluations;
            gathered.push(found);
        }
        gathered
    }

    /// `point` with the leader's best recourse, scored.
    fn scored(&mut self, mut point: Point) -> Response {
        if let Some(recourse) = &self.compiled().recourse {
            RECOURSE.run(|| self.buffers.recourse.settle(recourse, &mut point));
        }
        self.nash().scored(point)
    }

    /// Combinations of the groups' equilibria, best first: all of them, or a beam where they are too many.
    /// `point` holds each group's first equilibrium.
    fn combine(&mut self, point: Point, choices: &[(usize, Vec<Equilibrium>)]) -> Vec<Response> {
        let mut responses = vec![self.scored(point)];
        for (group, equilibria) in choices {
            responses.truncate(beam_width(equilibria.len(), choices.len()));
            for index in 0..responses.len() {
                for equilibrium in &equilibria[1..] {
                    let mut point = responses[index].point.clone();
                    self.compiled().groups[*group].install(equilibrium, &mut point);
                    responses.push(self.scored(point));
                }
            }
            responses.sort_by(|a, b| a.score.order(b.score));
        }
        responses
    }

    /// A better response at the same x, where the followers' equilibria form a continuum.
    fn along_continuum(&mut self, response: &Response, plan: Plan) -> Option<Response> {
        let is_affordable = self.compiled().mpec.size()
            <= if plan.is_thorough() {
                LARGEST_DENSE_GAME
            } else {
                SMALL_GAME
            };
        if !is_affordable || !self.nash().may_be_continuum(&response.point) {
            return None;
        }
        let plan = Plan {
            origin: None,
            ..plan.with(if plan.effort == Effort::Local {
                Effort::Quick
            } else {
                plan.effort
            })
        };
        let objective = Objective {
            holds_x: true,
            ..Objective::LEADER
        };
        let found =
            CONTINUUM.run(|| self.active_set().minimise(&response.point, objective, plan))??;
        found
            .response
            .beats(response, 0.0)
            .then_some(found.response)
    }
}
