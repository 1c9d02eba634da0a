//! One part of a game as a game of its own, and the scout as that part sees it.

use super::flat::Flat;
use crate::certify::leader::{BestKnown, Scout, Visit};
use crate::certify::problem::Constraint;
use crate::certify::problem::builder::{Builder, Leaf};
use crate::certify::problem::formulas::{Formulas, PlayerFormulas};
use crate::certify::problem::node::{Id, Node};
use crate::interval::Interval;

pub(super) struct Part {
    /// Its variables among the game's, in order.
    pub variables: Vec<usize>,
    pub formulas: Formulas,
}

/// A constraint of the leader's that several parts draw on, and what the leader pays for each unit of it.
#[derive(Clone, Copy)]
pub(super) struct Resource {
    pub node: Id,
    pub price: f64,
}

impl Part {
    /// The part with these `variables`. A constraint that also names others is left out, which can only lower a bound.
    /// Its use of the `resource` is added to the leader's cost at its price, and is the leader's first constraint.
    pub fn new(flat: &Flat, variables: Vec<usize>, resource: Option<Resource>) -> Self {
        let problem = &flat.problem;
        let is_inside = |node: Id| {
            let support = problem.support(node);
            !support.is_empty() && support.iter().all(|k| variables.binary_search(k).is_ok())
        };
        let inside = |terms: &mut dyn Iterator<Item = (Interval, Id)>| {
            terms.filter(|&(_, id)| is_inside(id)).collect::<Vec<_>>()
        };
        let alone = |row: &Constraint| (vec![(Interval::ONE, row.node)], row.is_equality);
        // Each player's own variables, its cost and its constraints, each of those as a sum.
        let mut sketches = Vec::new();
        for (index, player) in flat.players.iter().enumerate() {
            let own = variables.partition_point(|&k| k < player.own.start)
                ..variables.partition_point(|&k| k < player.own.end);
            let rows = player
                .rows
                .iter()
                .filter(|row| is_inside(row.node))
                .map(alone);
            if index == 0 || !own.is_empty() {
                sketches.push((
                    own,
                    inside(&mut flat.live_terms(index)),
                    rows.collect::<Vec<_>>(),
                ));
            } else {
                // A follower with nothing to choose here still needs its constraints to hold.
                sketches[0].2.extend(rows);
            }
        }
        if let Some(Resource { node, price }) = resource {
            let used = inside(&mut flat.sum(node).1.iter().copied());
            let paid = used
                .iter()
                .map(|&(factor, id)| (Interval::point(price) * factor, id));
            sketches[0].1.extend(paid);
            sketches[0].2.insert(0, (used, false));
        }

        let sums = sketches
            .iter()
            .flat_map(|(_, cost, rows)| [cost].into_iter().chain(rows.iter().map(|row| &row.0)));
        let ids: Vec<Id> = sums.flatten().map(|&(_, id)| id).collect();
        let mut builder = Builder::new(variables.len());
        let copies = builder.import(&problem.nodes, &ids, |id| {
            variables.binary_search(&id).ok().map(Leaf::Variable)
        });
        let mut copies = copies.into_iter();
        let mut copied = |terms: &Vec<(Interval, Id)>| {
            let terms = terms
                .iter()
                .zip(&mut copies)
                .map(|(&(factor, _), id)| (factor, id));
            builder.add(Node::Sum(Interval::ZERO, terms.collect()))
        };
        let players = sketches.iter().map(|(own, cost, rows)| PlayerFormulas {
            first_variable: own.start,
            bounds: variables[own.clone()]
                .iter()
                .map(|&k| problem.domain[k])
                .collect(),
            roots: [cost]
                .into_iter()
                .chain(rows.iter().map(|row| &row.0))
                .map(&mut copied)
                .collect(),
            equalities: rows.iter().map(|row| row.1).collect(),
        });
        let players = players.collect();
        let is_whole = variables.iter().map(|&k| problem.is_whole(k)).collect();
        Self {
            formulas: Formulas::assembled(builder.into_nodes(), players, is_whole),
            variables,
        }
    }

    pub fn share_of(&self, point: &[f64]) -> Vec<f64> {
        self.variables.iter().map(|&k| point[k]).collect()
    }

    /// About what the leader's `root`-th formula is at `point`, which holds the part's variables.
    pub fn value(&self, root: usize, point: &[f64]) -> f64 {
        self.formulas.values(point)[self.formulas.players[0].roots[root]].middle()
    }
}

/// Visits a part's places with the rest of the game at the best point.
pub(super) struct PartScout<'a> {
    pub whole: &'a mut dyn Scout,
    pub part: &'a Part,
    /// The part's share of the best point. Without one, a visit only brings replies.
    pub best: Option<BestKnown>,
}

impl PartScout<'_> {
    fn embedded(&self, point: &[f64]) -> Vec<f64> {
        let mut whole = self
            .whole
            .best()
            .map_or(Vec::new(), |best| best.point.clone());
        for (&variable, &at) in self.part.variables.iter().zip(point) {
            whole[variable] = at;
        }
        whole
    }

    fn narrowed(&self, visit: Visit) -> Visit {
        Visit {
            replies: self.part.share_of(&visit.replies),
            ..visit
        }
    }
}

impl Scout for PartScout<'_> {
    fn best(&self) -> Option<&BestKnown> {
        self.best.as_ref()
    }

    fn visit(&mut self, point: &[f64]) -> Visit {
        if self.best.is_none() {
            return self.replies(point, &[]);
        }
        let visit = self.whole.visit(&self.embedded(point));
        if let Some((best, of_whole)) = self.best.as_mut().zip(self.whole.best()) {
            let point = self.part.share_of(&of_whole.point);
            let cost = self.part.value(0, &point);
            if cost < best.cost {
                *best = BestKnown {
                    point,
                    cost,
                    ..*best
                };
            }
        }
        self.narrowed(visit)
    }

    fn replies(&mut self, point: &[f64], _: &[usize]) -> Visit {
        let visit = self
            .whole
            .replies(&self.embedded(point), &self.part.variables);
        self.narrowed(visit)
    }

    fn goes_on(&mut self, spent: usize) -> bool {
        self.whole.goes_on(spent)
    }

    fn bounded(&mut self, _: f64, _: &mut dyn Iterator<Item = &[Interval]>) {}
}
