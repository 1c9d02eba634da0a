//! Among the points that tie for the leader: the best total for the followers, then the smallest gap.

use super::joint::Aim;
use super::model::{Model, Workspace};
use super::polish::Polish;
use super::respond::{Answer, Plan};
use crate::numeric::{is_pole, scale_of};
use crate::reply::Effort;

/// The most points reported as efficient, and as set aside.
const MOST_EFFICIENT: usize = 64;
const MOST_SET_ASIDE: usize = 8;

/// Weights on (total, gap) for successive climbs. Each ends with none, so the point ends on the
/// leader's exact tie and has moved only along it.
const TOWARDS_TOTAL: &[(f64, f64)] = &[(1e-3, 0.0), (1e-6, 0.0), (0.0, 0.0)];
const TOWARDS_GAP: &[(f64, f64)] = &[(1e-3, 1e-6), (1e-3, 0.0), (1e-6, 0.0), (0.0, 0.0)];
/// The far end of the ties, to show what efficiency buys.
const AWAY_FROM_TOTAL: &[(f64, f64)] = &[(-1e-3, 0.0), (0.0, 0.0)];

/// The followers' summed cost, and the spread of their costs.
#[derive(Clone, Copy)]
struct Standing {
    total: f64,
    gap: f64,
    tie: f64,
}

#[derive(Default)]
pub(super) struct Ranking {
    pub efficient: Vec<Answer>,
    pub set_aside: Vec<Answer>,
}

impl Polish<'_> {
    /// Extends the pool along the leader's ties, and splits what ties into the efficient and the rest.
    pub fn refine(&mut self) -> Ranking {
        let model = self.model;
        self.add_tied_replies();
        let ranking = self.rank();
        let tied: Vec<&Answer> =
            ranking.efficient.iter().take(2).chain(&ranking.set_aside).take(self.breadth().div_ceil(4)).collect();
        let slid = self.each(tied.len() + tied.len().min(1), |workspace, index, plan| match tied.get(index) {
            Some(start) => model.slide(workspace, start, TOWARDS_TOTAL, index == 0, plan),
            None => model.slide(workspace, tied[0], AWAY_FROM_TOTAL, false, plan),
        });
        self.admit_as_they_are(slid);
        if model.responders.len() > 1 {
            let ranking = self.rank();
            let slid = self.each(ranking.efficient.len().min(2), |workspace, index, plan| {
                model.slide(workspace, &ranking.efficient[index], TOWARDS_GAP, false, plan)
            });
            self.admit_as_they_are(slid);
        }
        self.add_mirror_images();
        self.add_tied_replies();
        let Ranking { efficient, set_aside } = self.rank();
        let mut tidied = |answers: Vec<Answer>| {
            self.each(answers.len(), |workspace, index, plan| [model.tidy(workspace, &answers[index], plan)])
        };
        Ranking { efficient: tidied(efficient), set_aside: tidied(set_aside) }
    }

    /// A climb has confirmed these, and a new answer at the same x could lose their place among the ties.
    fn admit_as_they_are(&mut self, found: Vec<Answer>) {
        for answer in found {
            if self.contends(&answer, 1.0) {
                self.add(answer);
            }
        }
    }

    fn standing(&self, answer: &Answer) -> Standing {
        let responders = &self.model.responders;
        let costs: Vec<f64> = self.model.with_workspace(|workspace| {
            let cost =
                |(responder, searcher): (&crate::reply::Responder, _)| responder.cost_at(searcher, &answer.point);
            responders.iter().zip(&mut workspace.searchers).map(cost).collect()
        });
        let (least, most) =
            costs.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), &cost| (a.min(cost), b.max(cost)));
        let tie =
            responders.iter().zip(&costs).map(|(responder, cost)| 1e-9 * cost.abs() + 1e-8 / responder.weight).sum();
        Standing { total: costs.iter().sum(), gap: most - least, tie }
    }

    fn rank(&self) -> Ranking {
        let mut tied: Vec<(Standing, &Answer)> = self
            .pool
            .iter()
            .take_while(|answer| self.contends(answer, 1.0))
            .map(|answer| (self.standing(answer), answer))
            .collect();
        if tied.iter().any(|(_, answer)| self.model.runaway(answer).is_none()) {
            tied.retain(|(_, answer)| self.model.runaway(answer).is_none());
        }
        tied.sort_by(|a, b| a.0.total.total_cmp(&b.0.total));
        let Some(&(first, _)) = tied.first() else { return Ranking::default() };
        let same_total = tied.partition_point(|(standing, _)| standing.total <= first.total + first.tie);
        tied[..same_total].sort_by(|a, b| a.0.gap.total_cmp(&b.0.gap));
        let same_gap =
            tied[..same_total].partition_point(|(standing, _)| standing.gap <= tied[0].0.gap + 100.0 * first.tie);
        // Among exact ties, the order of their coordinates reads best.
        let coarse = |answer: &Answer| {
            answer.point[..self.model.game.variables().len()]
                .iter()
                .map(|at| (-1e4 * at).round() as i64)
                .collect::<Vec<_>>()
        };
        tied[..same_gap].sort_by_cached_key(|(_, answer)| coarse(answer));
        let (efficient, rest) = tied.split_at(same_gap);
        let shown = rest.len().min(MOST_SET_ASIDE);
        Ranking {
            efficient: efficient.iter().take(MOST_EFFICIENT).map(|(_, answer)| Answer::clone(answer)).collect(),
            set_aside: (0..shown).map(|k| rest[k * (rest.len() - 1) / (shown - 1).max(1)].1.clone()).collect(),
        }
    }

    /// One efficient answer for each distinct x.
    fn efficient_moves(&self) -> Vec<Answer> {
        let mut answers = self.rank().efficient;
        answers.dedup_by(|a, b| self.is_same_x(&a.point, &b.point));
        answers
    }

    fn is_same_x(&self, a: &[f64], b: &[f64]) -> bool {
        self.model
            .space
            .iter()
            .zip(a.iter().zip(b))
            .all(|(e, (a, b))| (a - b).abs() <= 1e-6 * scale_of(*a, (e.low, e.high)))
    }

    /// Adds the followers' other equilibria at each efficient x.
    fn add_tied_replies(&mut self) {
        let (model, mut answers) = (self.model, self.efficient_moves());
        answers.truncate(self.breadth());
        let found = self.each(answers.len(), |workspace, index, plan| {
            let point = &answers[index].point;
            model.answers(workspace, model.x(point), &[point], plan)
        });
        self.admit_as_they_are(found);
    }

    /// Games are often symmetric, so the efficient moves are tried with variables exchanged or reflected.
    fn add_mirror_images(&mut self) {
        let model = self.model;
        let mut visited: Vec<Vec<f64>> = Vec::new();
        let mut budget = 16 * self.breadth();
        while budget > 0 {
            let mut images = Vec::new();
            let answers = self.efficient_moves();
            visited.extend(answers.iter().map(|answer| model.x(&answer.point).to_vec()));
            for image in answers.iter().flat_map(|answer| model.mirror_images(model.x(&answer.point))) {
                if budget > 0 && !visited.iter().any(|known| self.is_same_x(known, &image)) {
                    budget -= 1;
                    visited.push(image.clone());
                    images.push(image);
                }
            }
            let found = self.each(images.len(), |workspace, index, plan| {
                let mut x = images[index].clone();
                model.pull_back(workspace, &mut x);
                (x == images[index] || model.space.len() > 1)
                    .then(|| model.respond(workspace, &x, &[], plan.with(Effort::GLANCE)))
            });
            let before = self.pool.len();
            self.admit(found);
            if self.pool.len() == before {
                break;
            }
        }
    }
}

/// `value` as a short decimal, if one lies within `tolerance` of its scale.
fn rounded(value: f64, scale: f64, tolerance: f64) -> f64 {
    let decimals = 4 - scale.max(1e-100).log10().floor() as i32;
    let short: f64 = format!("{}e{}", (value * 10f64.powi(decimals)).round(), -decimals).parse().unwrap_or(value);
    if (short - value).abs() <= tolerance * scale { short + 0.0 } else { value }
}

impl Model {
    /// The variable that has left for infinity in `answer`, if one has.
    fn runaway(&self, answer: &Answer) -> Option<usize> {
        self.game.variables().iter().zip(&answer.point).position(|(variable, &at)| variable.extent.has_escaped(at))
    }

    /// In what way the leader's payoff grows without limit at `answer`, if it does.
    pub(super) fn unbounded_at(&self, answer: &Answer) -> Option<String> {
        let variables = self.game.variables();
        if let Some(variable) = self.runaway(answer) {
            return Some(format!("as {} runs off to infinity", variables[variable].name));
        }
        let point = &answer.point[..variables.len()];
        let scale = |axis: usize| scale_of(point[axis], (variables[axis].low, variables[axis].high));
        let at_pole =
            self.with_workspace(|workspace| is_pole(point, scale, |at| self.leader_score(workspace, at, 0.0).cost));
        at_pole.then(|| format!("on the way to a pole at {}", crate::number::tuple(point, 5)))
    }

    fn slide(
        &self,
        workspace: &mut Workspace,
        start: &Answer,
        stages: &[(f64, f64)],
        is_deep: bool,
        plan: Plan,
    ) -> Option<Answer> {
        let mut answer = start.clone();
        for (stage, &(total, gap)) in stages.iter().enumerate() {
            let aim = Aim { total, gap, is_deep: is_deep && stage == 0, ..Aim::LEADER };
            let plan = if stage + 1 < stages.len() { plan.with(Effort::GLANCE) } else { plan };
            answer = self
                .climb(workspace, &answer.point, aim, plan)
                .filter(|summit| summit.is_converged || total != 0.0)?
                .answer;
        }
        Some(answer)
    }

    fn mirror_images(&self, x: &[f64]) -> Vec<Vec<f64>> {
        let mut images = Vec::new();
        for (axis, extent) in self.space.iter().enumerate().take(12) {
            for value in [-x[axis], extent.from + extent.to - x[axis]] {
                images.push([&x[..axis], &[value], &x[axis + 1..]].concat());
            }
            for other in 0..axis {
                let mut image = x.to_vec();
                image.swap(axis, other);
                images.push(image);
            }
        }
        images.retain(|image| image.iter().zip(&self.space).all(|(&at, extent)| extent.clamp(at) == at));
        images
    }

    /// `answer` with specks of rounding taken off, as 7.499999999999 for 7.5, where that loses nothing.
    fn tidy(&self, workspace: &mut Workspace, answer: &Answer, plan: Plan) -> Answer {
        let tidied = |point: &[f64], tolerance: f64| {
            let mut point = point.to_vec();
            for (at, variable) in point.iter_mut().zip(self.game.variables()) {
                *at = rounded(*at, scale_of(*at, (variable.low, variable.high)), tolerance)
                    .max(variable.low)
                    .min(variable.high);
            }
            point
        };
        for tolerance in [1e-7, 1e-12] {
            let mut point = tidied(&answer.point, tolerance);
            if point == answer.point {
                break;
            }
            if self.confirm(workspace, &mut point, plan.with(Effort::GLANCE)).is_some_and(|rivals| rivals.is_empty()) {
                let found = self.answer(workspace, tidied(&point, 4e-15));
                if found.score.is_feasible()
                    && !answer.score.beats_by(found.score, 0.1 * self.leader_tie(answer.score.cost))
                {
                    return found;
                }
            }
        }
        answer.clone()
    }
}
