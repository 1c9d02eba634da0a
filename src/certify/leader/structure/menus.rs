//! Followers who each pick from a short menu, bounded patch by patch.
//!
//! A follower has a menu if its moves are few and whole, or if it is linear over a polytope whose vertices are. Where
//! the leader's cost is linear in the replies, some choice of vertices is among its best. The *patch* on which
//! follower k picks m is the x with f(x, m) ≤ f(x, m′) for each other m′, which is a polytope if all is linear in x:
//!
//! ```text
//! φ(x, y) = φ(x, 0) + Σₖ shareₖ(x, yₖ)
//! ```
//!
//! The search gives one follower after another a move. A linear programme bounds the leader on their common patch, and
//! each follower still to come adds the least share that it has anywhere.

use super::envelope::sum_below;
use super::flat::{Flat, FlatPlayer};
use super::target;
use crate::certify::leader::Scout;
use crate::certify::problem::builder::{Builder, Leaf};
use crate::certify::problem::node::Id;
use crate::certify::relax::affine::{Affine, Row, least};
use crate::certify::relax::linear_programme::LinearProgramme;
use crate::certify::search::propagation::Propagator;
use crate::interval::Interval;

/// Each move adds a row for every other to a linear programme.
const LONGEST_MENU: usize = 64;
/// Entries of a tableau that take as long to update as a box takes.
const ENTRIES_PER_BOX: usize = 8000;

/// One move of one follower.
struct Dish {
    /// What it adds to the leader's cost.
    share: Affine,
    patch: Vec<Row>,
    /// The least of that on the patch.
    least_share: f64,
}

struct PatchSearch<'a> {
    region: &'a [Interval],
    menus: &'a [Vec<Dish>],
    /// The rows of the leader's constraints, and of the patches chosen so far.
    rows: Vec<&'a Row>,
    programme: LinearProgramme,
    work: usize,
    allowance: usize,
    scout: &'a mut dyn Scout,
}

/// `None` unless the game has this form.
pub(super) fn bound(flat: &Flat, allowance: usize, scout: &mut dyn Scout) -> Option<f64> {
    let (leader, followers) = flat.players.split_first()?;
    let region: Vec<Interval> = flat.problem.region()[leader.own.clone()].to_vec();
    let replies = leader.own.end..flat.problem.dimension();
    let is_of_form = !followers.is_empty()
        && region.iter().all(|range| range.is_finite())
        && flat.degree(leader.cost, &replies) <= 1
        && !leader
            .rows
            .iter()
            .any(|row| flat.names_any(row.node, &replies));
    is_of_form.then_some(())?;
    let moves: Vec<Vec<Vec<f64>>> = (1..flat.players.len())
        .map(|it| moves_of(flat, it))
        .collect::<Option<_>>()?;

    let base = in_x(flat, leader.cost, &followers[0], &[])?;
    let row = |row: &crate::certify::problem::Constraint| {
        Some(Row {
            formula: in_x(flat, row.node, &followers[0], &[])?,
            is_equality: row.is_equality,
        })
    };
    let own_rows: Vec<Row> = leader.rows.iter().map(row).collect::<Option<_>>()?;
    let mut programme = LinearProgramme::default();
    let mut menus = Vec::new();
    for (follower, moves) in followers.iter().zip(&moves) {
        let costs: Vec<Affine> = moves
            .iter()
            .map(|it| in_x(flat, follower.cost, follower, it))
            .collect::<Option<_>>()?;
        let mut menu = Vec::new();
        for (index, reply) in moves.iter().enumerate() {
            let rivals = costs
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index);
            let patch: Vec<Row> = rivals
                .map(|(_, rival)| Row {
                    formula: &costs[index] - rival,
                    is_equality: false,
                })
                .collect();
            let share = &in_x(flat, leader.cost, follower, reply)? - &base;
            let rows: Vec<&Row> = own_rows.iter().chain(&patch).collect();
            let least_share = least(&mut programme, &region, &share, &rows);
            menu.extend((least_share < f64::INFINITY).then_some(Dish {
                share,
                patch,
                least_share,
            }));
        }
        menu.sort_by(|a, b| a.least_share.total_cmp(&b.least_share));
        menus.push(menu);
    }
    // Those whose choice matters most come first.
    let spread = |menu: &Vec<Dish>| {
        menu.last()
            .zip(menu.first())
            .map_or(0.0, |(last, first)| last.least_share - first.least_share)
    };
    menus.sort_by(|a, b| spread(b).total_cmp(&spread(a)));
    let mut search = PatchSearch {
        region: &region,
        menus: &menus,
        rows: own_rows.iter().collect(),
        programme,
        work: 0,
        allowance,
        scout,
    };
    Some(search.below(0, &base))
}

impl PatchSearch<'_> {
    fn least(&mut self, cost: &Affine) -> f64 {
        let least = least(&mut self.programme, self.region, cost, &self.rows);
        self.work += self.programme.work;
        least
    }

    /// A bound on the present patch, on which the leader's `cost` counts the first `depth` followers.
    fn below(&mut self, depth: usize, cost: &Affine) -> f64 {
        let menus = self.menus;
        let here = self.least(cost);
        let cheapest = |menu: &Vec<Dish>| menu.first().map_or(f64::INFINITY, |it| it.least_share);
        let with_rest =
            |from: usize, so_far: f64| menus[from..].iter().map(cheapest).fold(so_far, sum_below);
        let bound = with_rest(depth, here);
        let is_enough =
            |scout: &dyn Scout, bound: f64| scout.best().is_some_and(|best| bound >= target(best));
        let spent = self.work / ENTRIES_PER_BOX;
        if is_enough(self.scout, bound) || spent > self.allowance || !self.scout.goes_on(spent) {
            return bound;
        }
        let Some(menu) = menus.get(depth) else {
            self.visit();
            return bound;
        };
        let mut lowest = f64::INFINITY;
        for dish in menu {
            let at_least = with_rest(depth + 1, sum_below(here, dish.least_share));
            if is_enough(self.scout, at_least) {
                lowest = lowest.min(at_least);
                break;
            }
            let count = self.rows.len();
            self.rows.extend(&dish.patch);
            lowest = lowest.min(self.below(depth + 1, &(cost + &dish.share)));
            self.rows.truncate(count);
        }
        bound.max(lowest)
    }

    /// A patch of every follower beats the best point, so its best x is worth a look.
    fn visit(&mut self) {
        let mut point = self
            .scout
            .best()
            .map_or(Vec::new(), |best| best.point.clone());
        point[..self.region.len()].copy_from_slice(&self.programme.solution);
        self.work += self.scout.visit(&point).boxes as usize * ENTRIES_PER_BOX;
    }
}

/// `root` as a linear formula in the leader's variables, with `follower` at `reply` and all other followers at 0.
fn in_x(flat: &Flat, root: Id, follower: &FlatPlayer, reply: &[f64]) -> Option<Affine> {
    let own = flat.players[0].own.end;
    let mut builder = Builder::new(own);
    let copy = builder.import(&flat.problem.nodes, &[root], |id| {
        let at = id
            .checked_sub(follower.own.start)
            .and_then(|k| reply.get(k));
        match id {
            _ if id < own => Some(Leaf::Variable(id)),
            _ if id < flat.problem.dimension() => {
                Some(Leaf::Constant(Interval::point(at.copied().unwrap_or(0.0))))
            }
            _ => None,
        }
    });
    let (constant, terms) = builder.terms(copy[0]);
    Affine::new(own, constant, &terms)
}

/// Every whole move of a follower, if they are few and a best reply is always among them.
fn moves_of(flat: &Flat, index: usize) -> Option<Vec<Vec<f64>>> {
    let problem = &flat.problem;
    let FlatPlayer { own, cost, rows } = &flat.players[index];
    let is_within = |node: Id, is_allowed: &dyn Fn(&usize) -> bool| {
        problem.support(node).iter().all(is_allowed)
    };
    let stands_alone = rows
        .iter()
        .all(|row| is_within(row.node, &|k| own.contains(k)))
        && is_within(*cost, &|k| {
            own.contains(k) || flat.players[0].own.contains(k)
        });
    stands_alone.then_some(())?;
    let rows_in_y: Vec<Row> = rows
        .iter()
        .map(|row| {
            Some(Row {
                formula: in_y(flat, row.node, index)?,
                is_equality: row.is_equality,
            })
        })
        .collect::<Option<_>>()?;
    let is_whole = own.clone().all(|k| problem.is_whole(k));
    (is_whole
        || (flat.degree(*cost, own) <= 1
            && has_whole_vertices(&problem.domain[own.clone()], &rows_in_y)))
    .then_some(())?;

    let mut propagator = Propagator::default();
    let mut moves = Vec::new();
    let mut pending = vec![problem.region()];
    for _ in 0..4 * LONGEST_MENU {
        let Some(mut region) = pending.pop() else {
            return Some(moves);
        };
        if propagator
            .shrink(problem, rows, &mut region, f64::INFINITY)
            .is_none()
        {
            continue;
        }
        let Some(ranges) = region[own.clone()]
            .iter()
            .map(|range| range.wholes())
            .collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        region[own.clone()].copy_from_slice(&ranges);
        let Some(open) = own.clone().find(|&k| !region[k].is_point()) else {
            let reply: Vec<f64> = ranges.iter().map(|range| range.low).collect();
            // A move that may or may not be feasible can neither be left out nor stand as a rival.
            let verdicts: Vec<bool> = rows_in_y
                .iter()
                .map(|row| row.holds_at(&reply))
                .collect::<Option<_>>()?;
            moves.extend(verdicts.iter().all(|it| *it).then_some(reply));
            (moves.len() <= LONGEST_MENU).then_some(())?;
            continue;
        };
        let range = Some(region[open]).filter(|range| range.width() <= LONGEST_MENU as f64)?;
        let mut rest = region.clone();
        region[open] = Interval::point(range.high);
        rest[open] = Interval::new(range.low, range.high - 1.0);
        pending.extend([rest, region]);
    }
    None
}

/// A constraint as a linear formula in one follower's own variables.
fn in_y(flat: &Flat, root: Id, index: usize) -> Option<Affine> {
    let own = &flat.players[index].own;
    let mut builder = Builder::new(own.len());
    let copy = builder.import(&flat.problem.nodes, &[root], |id| {
        own.contains(&id).then(|| Leaf::Variable(id - own.start))
    });
    let (constant, terms) = builder.terms(copy[0]);
    Affine::new(own.len(), constant, &terms)
}

/// Whether the matrix is a network's, with at most one 1 and one −1 for each variable, and all else is whole.
fn has_whole_vertices(domain: &[Interval], rows: &[Row]) -> bool {
    let is_whole = |it: Interval| it.is_point() && it.low.fract() == 0.0;
    let is_arc = |k: usize| {
        let count = |entry: f64| {
            rows.iter()
                .filter(|row| row.formula.slopes[k] == Interval::point(entry))
                .count()
        };
        count(1.0) <= 1 && count(-1.0) <= 1 && count(0.0) + count(1.0) + count(-1.0) == rows.len()
    };
    let mut ends = domain.iter().flat_map(|range| [range.low, range.high]);
    ends.all(|end| end.is_infinite() || end.fract() == 0.0)
        && rows.iter().all(|row| is_whole(row.formula.constant))
        && (0..domain.len()).all(is_arc)
}
