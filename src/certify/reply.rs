//! One follower after another: first the tangent plane, then branch and bound on each independent block.

use super::problem::Problem;
use super::problem::blocks::{Block, blocks};
use super::problem::enclosure::Enclosure;
use super::problem::formulas::Formulas;
use super::relax::convexity::tangent_bound;
use super::relax::lifting::{with_forms_lifted, with_kinks_lifted};
use super::relax::polynomials::with_nested_polynomials;
use super::relax::unwrapping::unwrapped;
use super::search::BoxSearch;
use super::search::incumbent::Incumbent;
use crate::game::Game;
use crate::interval::Interval;
use serde::{Deserialize, Serialize};

/// Every follower, and every block of one, gets this many boxes however little is left of the budget.
const FEWEST_BOXES: usize = 200;
/// The search of the problem as written has this head start on those of its other forms.
const HEAD_START: usize = 500;
/// After a refutation the search for a still better move goes on for this many times the boxes spent, and a few more.
const IMPROVING_FACTOR: usize = 2;
const IMPROVING_BOXES: usize = 4000;
/// The share of the tolerance that is aimed at. The rest absorbs the rounding of the final comparison.
const AIM: f64 = 0.999;
/// A follower with up to this many variables is searched whole, so that its boxes tile the plane that is drawn.
const SEARCHED_WHOLE: usize = 2;

/// What is known of one follower at a point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Answer {
    /// No feasible move gains more than the tolerance.
    Proved,
    /// This move, feasible up to rounding, gains at least `gain`, which is more than the tolerance.
    Refuted { better: Vec<f64>, gain: f64 },
    /// No feasible move gains more than `gap`, which is more than the tolerance and may be infinite.
    Unknown { gap: f64 },
}

/// Follows a proof as it goes.
pub(crate) trait Observer {
    /// Told the boxes spent so far. Returning `false` cancels, and leaves what is still open unknown.
    fn goes_on(&mut self, _spent: usize) -> bool {
        true
    }

    /// A box of a follower's moves was examined, and all of it outside `left` is ruled out. Only for followers that
    /// are searched whole and in their own variables.
    fn examined(&mut self, _follower: usize, _whole: &[Interval], _left: Option<&[Interval]>) {}

    /// No move gains more than `gap`, and any that beats the best so far is in one of the `open` boxes. Only for those
    /// same followers.
    fn bounded(&mut self, _gap: f64, _open: &mut dyn Iterator<Item = &[Interval]>) {}
}

impl Observer for () {}

/// Proves or refutes points of one game.
#[derive(Debug)]
pub(crate) struct Certifier {
    formulas: Formulas,
}

impl Certifier {
    pub fn new(game: &Game) -> Self {
        Self {
            formulas: Formulas::of_followers(game),
        }
    }

    /// For a plain function, whose one player is judged as a follower is.
    pub(super) fn of_function(game: &Game) -> Self {
        Self {
            formulas: Formulas::of_all(game),
        }
    }

    /// Holds a player's cost at `point`.
    pub(super) fn cost(&self, player: usize, point: &[f64]) -> Interval {
        self.formulas.values(point)[self.formulas.players[player].roots[0]]
    }

    /// Judges at `point`, which holds every variable of the game, each follower that is `asked` with its tolerance.
    /// They share the `budget` of boxes. Whether the point itself is feasible is not judged.
    pub fn judge(
        &self,
        point: &[f64],
        asked: &[(usize, f64)],
        budget: usize,
        observer: &mut dyn Observer,
    ) -> Vec<Answer> {
        let values = self.formulas.values(point);
        let mut trial = Trial {
            observer,
            spent: 0,
            follower: 0,
        };
        let answer = |(place, &(follower, tolerance)): (usize, &(usize, f64))| {
            trial.follower = follower;
            let limit = trial.share_of(budget, asked.len() - place);
            let is_wanted =
                tolerance.is_finite() && tolerance >= 0.0 && trial.observer.goes_on(trial.spent);
            let problem = is_wanted
                .then(|| self.formulas.problem(follower, point, &values))
                .flatten();
            let answer = problem.and_then(|problem| trial.answer(problem, tolerance, limit));
            answer.unwrap_or(Answer::Unknown { gap: f64::INFINITY })
        };
        asked.iter().enumerate().map(answer).collect()
    }
}

struct Trial<'a> {
    observer: &'a mut dyn Observer,
    spent: usize,
    follower: usize,
}

/// What one block can gain: at least `gain.low` by `better`, and at most `gain.high` by any move.
struct Finding {
    gain: Interval,
    better: Option<Vec<f64>>,
}

fn cost_at_point(problem: &Problem) -> Option<Interval> {
    let mut here = Enclosure::new(problem);
    here.at_move_on_trial()?;
    Some(here.ranges[problem.cost]).filter(|cost| cost.is_finite())
}

fn convex_bound(problem: &Problem, cutoff: f64) -> f64 {
    let tangent = |problem: &Problem, cutoff| {
        tangent_bound(
            with_kinks_lifted(problem).as_ref().unwrap_or(problem),
            cutoff,
        )
    };
    let bound = tangent(problem, cutoff);
    let holds_inside = || {
        unwrapped(problem, cutoff).is_some_and(|(inner, cutoff)| tangent(&inner, cutoff) >= cutoff)
    };
    if bound < cutoff && holds_inside() {
        cutoff
    } else {
        bound
    }
}

impl Trial<'_> {
    /// The count at which the first of `parties` must stop, if all are to stop at `limit`. Most need few boxes, so
    /// it may take half of what is left.
    fn share_of(&self, limit: usize, parties: usize) -> usize {
        self.spent + (limit.saturating_sub(self.spent) / parties.min(2)).max(FEWEST_BOXES)
    }

    fn answer(&mut self, problem: Problem, tolerance: f64, limit: usize) -> Option<Answer> {
        let mut better = problem.point.clone();
        let parts = (problem.dimension() > SEARCHED_WHOLE)
            .then(|| blocks(&problem))
            .flatten();
        let parts = parts.unwrap_or_else(|| {
            vec![Block {
                variables: (0..problem.dimension()).collect(),
                problem,
            }]
        });
        let is_whole = parts.len() == 1;
        // Half of the tolerance is kept for blocks that do gain a little.
        let margin = tolerance
            * if is_whole {
                AIM
            } else {
                0.5 / parts.len() as f64
            };
        let mut gain = Interval::ZERO;
        for (index, Block { variables, problem }) in parts.iter().enumerate() {
            let finding = self.examine(
                problem,
                margin,
                self.share_of(limit, parts.len() - index),
                is_whole,
            )?;
            gain += finding.gain;
            variables
                .iter()
                .zip(finding.better.into_iter().flatten())
                .for_each(|(&k, value)| better[k] = value);
        }
        Some(match gain {
            Interval { high, .. } if high <= tolerance => Answer::Proved,
            Interval { low, .. } if low > tolerance => Answer::Refuted { better, gain: low },
            Interval { high, .. } => Answer::Unknown { gap: high },
        })
    }

    fn examine(
        &mut self,
        problem: &Problem,
        margin: f64,
        limit: usize,
        is_whole: bool,
    ) -> Option<Finding> {
        let cost = cost_at_point(problem)?;
        let mut incumbent = Incumbent::new(problem, cost, margin);
        let mut bound = convex_bound(problem, incumbent.cutoff);
        self.spent += 1;
        if bound < incumbent.cutoff {
            bound = self.search(problem, bound, &mut incumbent, limit, is_whole);
        } else if is_whole {
            self.observer
                .examined(self.follower, &problem.region(), None);
        }
        let most = incumbent.gap(bound);
        let least = incumbent
            .best
            .as_ref()
            .map_or(0.0, |&(_, best)| (cost - Interval::point(best)).low);
        Some(Finding {
            gain: Interval::new(least.min(most), most),
            better: incumbent.best.map(|(point, _)| point),
        })
    }

    /// Searches of the problem as written and in other forms take turns, and share their best move.
    /// Each covers every move, so the highest of their bounds holds.
    fn search(
        &mut self,
        problem: &Problem,
        bound: f64,
        incumbent: &mut Incumbent,
        mut limit: usize,
        is_whole: bool,
    ) -> f64 {
        let others = [with_forms_lifted(problem), with_nested_polynomials(problem)];
        let mut searches: Vec<BoxSearch> = [problem]
            .into_iter()
            .chain(others.iter().flatten())
            .map(|p| BoxSearch::new(p, bound))
            .collect();
        let start = self.spent;
        let head_start = HEAD_START.min((limit - start.min(limit)) / 2);
        let bound = loop {
            let bound = searches
                .iter()
                .map(|search| search.queue.bound())
                .fold(bound, f64::max);
            if is_whole {
                let open = searches[0].queue.below(incumbent.cutoff);
                self.observer
                    .bounded(incumbent.gap(bound), &mut open.map(|region| &region[..]));
            }
            let live = searches
                .iter_mut()
                .enumerate()
                .filter(|(_, search)| search.queue.can_go_on(incumbent.cutoff));
            let next = live
                .min_by_key(|(index, search)| search.spent + head_start * usize::from(*index > 0));
            let may_go_on =
                bound < incumbent.cutoff && self.spent < limit && self.observer.goes_on(self.spent);
            let Some((index, search)) = next.filter(|_| may_go_on) else {
                break bound;
            };
            let before = search.spent;
            let had_best = incumbent.best.is_some();
            search.step(incumbent, |whole, left| {
                if is_whole && index == 0 {
                    self.observer.examined(self.follower, whole, left);
                }
            });
            self.spent += search.spent - before;
            if incumbent.best.is_some() && !had_best {
                limit = limit
                    .min(self.spent + IMPROVING_FACTOR * (self.spent - start) + IMPROVING_BOXES);
            }
        };
        // A box that is still waiting may have been overtaken by a better move, or by another search.
        for (own, region) in searches[0].queue.waiting().filter(|_| is_whole) {
            if own.max(bound) >= incumbent.cutoff {
                self.observer.examined(self.follower, region, None);
            }
        }
        bound
    }
}
