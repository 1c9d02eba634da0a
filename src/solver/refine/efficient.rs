//! Among the points that tie for the leader: the best total for the followers, then the smallest gap.

use super::candidates::Candidates;
use super::rounding::rounded;
use super::stages::{ALONG_TIES, SYMMETRY, TIED_REPLIES};
use super::symmetry::symmetries;
use crate::game::Variable;
use crate::solver::budgets::{Effort, efficient::*, refine::dear_starts};
use crate::solver::compiled::Compiled;
use crate::solver::lower::{Followers, Objective, Plan, Response};
use crate::solver::path::Search;
use crate::solver::tolerances::efficient::*;

/// The followers' summed cost, and the spread of their costs.
#[derive(Clone, Copy)]
struct Standing {
    total: f64,
    gap: f64,
    tie: f64,
}

#[derive(Default)]
pub(in crate::solver) struct Ranking {
    pub efficient: Vec<Response>,
    pub set_aside: Vec<Response>,
}

/// Extends the candidates along the leader's ties, and splits what ties into the efficient and the rest.
pub(super) fn efficient_set(candidates: &mut Candidates) -> Ranking {
    let mut asked = Vec::new();
    TIED_REPLIES.run(|| add_tied_replies(candidates, &mut asked));
    ALONG_TIES.run(|| move_along_ties(candidates));
    SYMMETRY.run(|| add_symmetric_moves(candidates));
    // The moves that those two added have replies of their own.
    TIED_REPLIES.run(|| add_tied_replies(candidates, &mut asked));
    let ranking = rank(candidates);
    let mut round = |responses: Vec<Response>| {
        candidates.each(responses.len(), |followers, index, plan| {
            [rounded(followers, &responses[index], plan)]
        })
    };
    Ranking {
        efficient: round(ranking.efficient),
        set_aside: round(ranking.set_aside),
    }
}

/// Towards a better total; away from it, to show what efficiency buys; and towards a smaller gap.
fn move_along_ties(candidates: &mut Candidates) {
    let ranking = rank(candidates);
    let tied = ranking
        .efficient
        .iter()
        .take(EFFICIENT_STARTS)
        .chain(&ranking.set_aside);
    let tied: Vec<&Response> = tied.take(dear_starts(candidates.breadth())).collect();
    let moved = candidates.search_from(Search::AlongTies, &tied, |followers, start, plan| {
        along_ties(
            followers,
            start,
            TOWARDS_TOTAL,
            std::ptr::eq(start, tied[0]),
            plan,
        )
    });
    add_ties(candidates, moved);
    let gap_starts = if candidates.compiled.followers.len() > 1 {
        EFFICIENT_STARTS
    } else {
        0
    };
    for (stages, most) in [(AWAY_FROM_TOTAL, 1), (TOWARDS_GAP, gap_starts)] {
        let efficient = rank(candidates).efficient;
        let starts: Vec<&Response> = efficient.iter().take(most).collect();
        let moved = candidates.search_from(Search::AlongTies, &starts, |followers, start, plan| {
            along_ties(followers, start, stages, false, plan)
        });
        add_ties(candidates, moved);
    }
}

/// These are confirmed already, and a new response at the same x could lose their place among the ties.
fn add_ties(candidates: &mut Candidates, found: Vec<Response>) {
    for response in found {
        if candidates.contends(&response) {
            candidates.add(response);
        }
    }
}

/// Minimises the leader's cost plus each stage's weights on the followers' total and gap, in turn.
fn along_ties(
    followers: &mut Followers,
    start: &Response,
    stages: &[(f64, f64)],
    is_exhaustive: bool,
    plan: Plan,
) -> Option<Response> {
    let mut response = start.clone();
    let rate = exchange_rate(followers.compiled(), start);
    for (stage, &(total, gap)) in stages.iter().enumerate() {
        let objective = Objective {
            total: rate * total,
            gap: rate * gap,
            is_exhaustive: is_exhaustive && stage == 0,
            ..Objective::LEADER
        };
        let plan = if stage + 1 < stages.len() {
            plan.with(Effort::Quick)
        } else {
            plan
        };
        let found = followers
            .active_set()
            .minimise(&response.point, objective, plan)?;
        response = (found.is_converged || total != 0.0).then_some(found.response)?;
    }
    Some(response)
}

fn standing(compiled: &Compiled, response: &Response) -> Standing {
    let measures = compiled.follower_costs(&response.point);
    let costs = || measures.iter().map(|cost| cost.value);
    let gap = costs().fold(f64::NEG_INFINITY, f64::max) - costs().fold(f64::INFINITY, f64::min);
    let tie = measures
        .iter()
        .map(|cost| TOTAL_TIE * cost.scale + cost.rounding())
        .sum();
    Standing {
        total: costs().sum(),
        gap: gap.max(0.0),
        tie,
    }
}

/// What makes a weight of 1 on the followers' total count as much as the leader's cost does at `response`.
fn exchange_rate(compiled: &Compiled, response: &Response) -> f64 {
    let of_followers: f64 = compiled
        .follower_costs(&response.point)
        .iter()
        .map(|cost| cost.scale)
        .sum();
    let rate =
        compiled.leader.weights[0] * response.scale / (compiled.mpec.total_weight * of_followers);
    if rate.is_normal() { rate } else { 1.0 }
}

/// By how many whole powers of ten `point` lies beyond its windows. Any toll on an unused road may tie, even 10¹².
fn decades_out(compiled: &Compiled, point: &[f64]) -> u32 {
    let decades = |(variable, at): (&Variable, &f64)| {
        let reach = variable.extent.from.abs().max(variable.extent.to.abs());
        (at.abs() / reach).log10() as u32
    };
    let values = compiled.game.variables().iter().zip(point);
    values.map(decades).max().unwrap_or(0)
}

pub(super) fn rank(candidates: &Candidates) -> Ranking {
    let compiled = candidates.compiled;
    let tied = candidates
        .ranked
        .iter()
        .take_while(|response| candidates.contends(response));
    let mut tied: Vec<(Standing, &Response)> = tied
        .map(|response| (standing(compiled, response), response))
        .collect();
    if tied
        .iter()
        .any(|(_, response)| compiled.escaped(&response.point).is_none())
    {
        tied.retain(|(_, response)| compiled.escaped(&response.point).is_none());
    }
    tied.sort_by(|a, b| a.0.total.total_cmp(&b.0.total));
    let Some(&(first, _)) = tied.first() else {
        return Ranking::default();
    };
    let same_total =
        tied.partition_point(|(standing, _)| standing.total <= first.total + first.tie);
    tied[..same_total].sort_by(|a, b| a.0.gap.total_cmp(&b.0.gap));
    let same_gap = tied[..same_total]
        .partition_point(|(standing, _)| standing.gap <= tied[0].0.gap + GAP_TIES * first.tie);
    // Among exact ties, the order of their coordinates reads best, with the far-flung ones last.
    let coarse = |point: &[f64]| {
        let units = compiled
            .game
            .variables()
            .iter()
            .zip(point)
            .map(|(variable, at)| at / variable.extent.unit);
        units
            .map(|at| (-at / SAME_IN_ORDER).round() as i64)
            .collect::<Vec<_>>()
    };
    tied[..same_gap].sort_by_cached_key(|(_, response)| {
        let point = response.point.variables();
        (decades_out(compiled, point), coarse(point))
    });
    let (efficient, rest) = tied.split_at(same_gap);
    let shown = rest.len().min(MOST_SET_ASIDE);
    Ranking {
        efficient: efficient
            .iter()
            .take(MOST_EFFICIENT)
            .map(|(_, response)| Response::clone(response))
            .collect(),
        set_aside: (0..shown)
            .map(|k| rest[k * (rest.len() - 1) / (shown - 1).max(1)].1.clone())
            .collect(),
    }
}

fn is_same_x(compiled: &Compiled, a: &[f64], b: &[f64]) -> bool {
    let mut axes = compiled.leader.space.iter().zip(a.iter().zip(b));
    axes.all(|(extent, (a, b))| (a - b).abs() <= SAME_X * extent.bounds().scale(*a))
}

/// One efficient response for each distinct x.
fn efficient_moves(candidates: &Candidates) -> Vec<Response> {
    let mut responses = rank(candidates).efficient;
    responses.dedup_by(|a, b| is_same_x(candidates.compiled, a.point.x(), b.point.x()));
    responses
}

/// Adds the followers' other equilibria at each efficient x that is not among those `asked`, which then gain it.
fn add_tied_replies(candidates: &mut Candidates, asked: &mut Vec<Vec<f64>>) {
    let mut moves = efficient_moves(candidates);
    moves.retain(|it| !asked.iter().any(|x| x == it.point.x()));
    moves.truncate(candidates.breadth());
    asked.extend(moves.iter().map(|it| it.point.x().to_vec()));
    let found = candidates.each(moves.len(), |followers, index, plan| {
        let point = &moves[index].point;
        followers.equilibria(point.x(), &[point], plan)
    });
    add_ties(candidates, found);
}

/// Closes the efficient moves under the game's symmetries.
fn add_symmetric_moves(candidates: &mut Candidates) {
    let compiled = candidates.compiled;
    let projection = candidates.projection;
    let symmetries = symmetries(&compiled.game);
    let mut visited = Vec::<Vec<f64>>::new();
    while !symmetries.is_empty() {
        let moves = efficient_moves(candidates);
        let mut images = Vec::new();
        visited.extend(moves.iter().map(|response| response.point.x().to_vec()));
        for (original, symmetry) in moves
            .iter()
            .flat_map(|original| symmetries.iter().map(move |symmetry| (original, symmetry)))
        {
            let mut image = original.point.x().to_vec();
            symmetry.apply(&compiled.leader.space, &mut image);
            projection.project(&mut image);
            if images.len() + moves.len() < MOST_EFFICIENT
                && !visited
                    .iter()
                    .any(|known| is_same_x(compiled, known, &image))
            {
                visited.push(image.clone());
                images.push((original, image));
            }
        }
        let found = candidates.each(images.len(), |followers, index, plan| {
            [followers.respond(&images[index].1, &[], plan)]
        });
        images
            .iter()
            .zip(&found)
            .for_each(|((original, _), image)| {
                candidates.record(Search::Symmetry, original, image)
            });
        add_ties(candidates, found);
        if efficient_moves(candidates).len() <= moves.len() {
            break;
        }
    }
}
