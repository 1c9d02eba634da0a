//! The solver's part in bounding the leader: it answers the places that the bounds leave open.

use super::check::Checker;
use super::history::History;
use super::outcome::Solution;
use super::proof::Proof;
use crate::certify::{BestKnown, Observer, Scout, Visit};
use crate::interval::Interval;
use crate::numeric::Key;
use crate::solver::budgets::{Effort, proof as budget};
use crate::solver::compiled::Point;
use crate::solver::executor::Executor;
use crate::solver::frame::Evaluations;
use crate::solver::lower::{Followers, Objective, Plan, Refutations, Response};
use crate::solver::model::Model;
use std::cell::OnceCell;

/// A descent from an infeasible place may cost this share of the default budget and of what has been spent.
const SPECULATING: f64 = 0.05;
/// With less of its tolerance left, proving the answer would take far more boxes than proving the better point.
const LEAST_SHARE_LEFT: f64 = 0.1;
/// The scout's own random numbers, whatever the run's seed.
pub(in crate::solver) const KEY: Key = Key::new(0x73636f7574);

pub(in crate::solver) struct Scouting<'a> {
    model: &'a Model,
    executor: &'a Executor,
    observer: &'a mut dyn Observer,
    checker: OnceCell<Checker>,
    /// A point whose followers are proved gives way only to another such.
    is_best_proved: bool,
    /// The bound on the cost that would prove the answer.
    enough: Option<f64>,
    visits: usize,
    pub best: Option<BestKnown>,
    /// The best, if the scout found it.
    pub better: Option<(Solution, Response)>,
    pub refutations: Refutations,
    pub evaluations: Evaluations,
    pub history: History,
    pub spent: usize,
}

/// Counts the boxes of a check.
struct Counter<'a> {
    executor: &'a Executor,
    boxes: usize,
}

impl Observer for Counter<'_> {
    fn goes_on(&mut self, spent: usize) -> bool {
        self.boxes = spent;
        !self.executor.is_cancelled()
    }
}

impl<'a> Scouting<'a> {
    pub fn new(
        model: &'a Model,
        answer: Option<(&Solution, Proof)>,
        history: History,
        executor: &'a Executor,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let best = answer.map(|(solution, _)| Self::measured(model, solution.point()));
        Self {
            enough: best.as_ref().map(|answer| answer.cost - answer.tolerance),
            model,
            executor,
            observer,
            checker: OnceCell::new(),
            is_best_proved: answer.is_some_and(|(_, proof)| proof == Proof::Proved),
            visits: 0,
            best,
            better: None,
            refutations: Refutations::new(&model.game),
            evaluations: Evaluations::default(),
            history,
            spent: 0,
        }
    }

    /// An equilibrium, with the leader's tolerances there.
    pub fn measured(model: &Model, point: Vec<f64>) -> BestKnown {
        let leader = &model.lower().compiled.leader;
        let (_, cost) = leader.score(&mut Default::default(), &point, 0.0);
        BestKnown {
            point,
            cost: cost.value,
            resolution: cost.tolerance().min(cost.gap() / 2.0),
            tolerance: cost.gap(),
        }
    }

    fn plan(&self) -> Plan<'_> {
        Plan {
            origin: None,
            effort: Effort::Quick,
            refutations: &self.refutations,
            key: KEY.child(self.visits),
            executor: self.executor,
        }
    }

    fn is_gain(&self, cost: f64) -> bool {
        self.best
            .as_ref()
            .is_none_or(|best| cost < best.cost - best.resolution)
    }

    fn is_better(&self, response: &Response) -> bool {
        response
            .score
            .feasible_cost()
            .is_some_and(|cost| self.is_gain(cost))
    }

    /// The followers' answer to the x of `place`, and a confirmed better point if a descent from there leads to one.
    fn look(&self, followers: &mut Followers, place: &[f64]) -> (Response, Option<Response>) {
        let lower = self.model.lower();
        let projection = &lower.projection;
        let plan = self.plan();
        let mut start = lower.compiled.point_at(place);
        let mut x = start.x().to_vec();
        projection.project(&mut x);
        start.set_x(&x);
        let of_best = self
            .best
            .as_ref()
            .map(|best| lower.compiled.point_at(&best.point));
        let warm: Vec<_> = std::iter::once(&start).chain(&of_best).collect();
        let here = followers.respond(&x, &warm, plan);
        // A descent is dear, and from an infeasible place seldom gains, so such places get one ever more rarely.
        let price = budget::of_descent(lower.compiled.mpec.size());
        let is_worth_a_try = !here.score.is_feasible()
            && self.visits.is_power_of_two()
            && price <= (budget::LEADER + self.spent) as f64 * SPECULATING;
        if !self.is_better(&here) && !is_worth_a_try {
            return (here, None);
        }
        let descended = followers
            .active_set()
            .minimise(&here.point, Objective::LEADER, plan);
        let reached = descended
            .map(|found| found.response)
            .filter(|found| !here.beats(found, 0.0));
        let confirm = |found: &Response| {
            followers.respond(found.point.x(), &[&found.point], plan.with(Effort::Confirm))
        };
        let candidates = reached
            .iter()
            .chain([&here])
            .filter(|found| self.is_better(found));
        let confirmed = candidates.map(confirm).find(|found| self.is_better(found));
        (here, confirmed)
    }

    /// Makes `found` the best if it passes the check, and learns from it if it is refuted. Gives the boxes spent.
    fn put_to_the_check(&mut self, found: Response) -> usize {
        let checker = self.checker.get_or_init(|| Checker::new(&self.model.game));
        let point = found.point.variables();
        let mut counter = Counter {
            executor: self.executor,
            boxes: 0,
        };
        if let Some((solution, report)) =
            Solution::check(checker, point, budget::AUDIT, &mut counter)
        {
            for (follower, better) in &report.refutations {
                self.refutations.learn(
                    &self.model.lower().compiled,
                    point,
                    *follower,
                    better.clone(),
                );
            }
            if report.is_equilibrium() && (report.is_proved() || !self.is_best_proved) {
                self.is_best_proved = report.is_proved();
                let mut best = Self::measured(self.model, solution.point());
                // A method with no polish keeps its answer, so the search goes on until that too is proved, if it can be.
                let left = self.enough.map_or(0.0, |enough| best.cost - enough);
                if left > LEAST_SHARE_LEFT * best.tolerance {
                    best.tolerance = best.tolerance.min(left);
                }
                self.best = Some(best);
                self.better = Some((solution, found));
            }
        }
        counter.boxes
    }
}

/// Puts into `replies` each member's best reply to the others at `place`. Only that can rule the place out: a move
/// from an equilibrium elsewhere need not be better here.
fn reply_alone(
    followers: &mut Followers,
    members: &[usize],
    place: &Point,
    replies: &mut Point,
    plan: Plan,
) {
    let compiled = followers.compiled();
    let mut place = place.clone();
    compiled.game.round_wholes(place.variables_mut());
    for &index in members
        .iter()
        .filter(|&&index| !compiled.followers[index].is_always_convex())
    {
        if let Some(best) = followers
            .nash()
            .responses()
            .find(index, &place, &[&place], plan)
            .first()
        {
            best.install(&compiled.followers[index], replies);
        }
    }
}

/// The best replies to the x of `place`, of the followers who own any of `variables`.
pub(super) fn replies(
    model: &Model,
    place: &[f64],
    variables: &[usize],
    plan: Plan,
) -> (Visit, Evaluations) {
    let lower = model.lower();
    let warm = lower.compiled.point_at(place);
    let mut point = warm.clone();
    let is_asked = |&follower: &usize| {
        let own = &model.game.followers()[follower].variables;
        variables.iter().any(|variable| own.contains(variable))
    };
    let ((), evaluations) = lower.with(|followers| {
        for (group, members) in model.game.groups().iter().enumerate() {
            if members.iter().any(is_asked) {
                // Where there is no reply, any move will do: the bound takes none on trust.
                match members[..] {
                    [_] => drop(
                        followers
                            .nash()
                            .equilibria(group, &mut point, &[&warm], plan),
                    ),
                    _ => reply_alone(followers, members, &warm, &mut point, plan),
                }
            }
        }
    });
    let visit = Visit {
        replies: point.variables().to_vec(),
        boxes: budget::of_visit(variables.len(), evaluations.followers),
    };
    (visit, evaluations)
}

impl Scout for Scouting<'_> {
    fn best(&self) -> Option<&BestKnown> {
        self.best.as_ref()
    }

    fn visit(&mut self, place: &[f64]) -> Visit {
        self.visits += 1;

        let lower = self.model.lower();
        let ((here, found), evaluations) = lower.with(|followers| {
            let (mut here, found) = self.look(followers, place);
            let asked = lower.compiled.point_at(place);
            for members in self.model.game.groups().iter().filter(|it| it.len() > 1) {
                reply_alone(followers, members, &asked, &mut here.point, self.plan());
            }
            (here, found)
        });
        self.evaluations += Evaluations::of_leader(1) + evaluations;
        let checking = found.map_or(0, |found| self.put_to_the_check(found));
        Visit {
            replies: here.point.variables().to_vec(),
            boxes: budget::of_visit(place.len(), evaluations.followers) + checking as f64,
        }
    }

    fn replies(&mut self, place: &[f64], variables: &[usize]) -> Visit {
        self.visits += 1;
        let (visit, evaluations) = replies(self.model, place, variables, self.plan());
        self.evaluations += evaluations;
        visit
    }

    fn goes_on(&mut self, spent: usize) -> bool {
        self.spent = spent;
        self.observer.goes_on(spent) && !self.executor.is_cancelled()
    }

    fn bounded(&mut self, bound: f64, open: &mut dyn Iterator<Item = &[Interval]>) {
        self.history
            .sample(self.spent, bound, self.best.as_ref(), open);
    }
}
