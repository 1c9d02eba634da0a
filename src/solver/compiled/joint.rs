//! The leader's problem over (x, y, λ) at once: a mathematical programme with equilibrium constraints (MPEC).

use super::aggregates::Aggregates;
use super::follower::Follower;
use super::kkt::{Kkt, Pair, Role, multiplier_unit};
use super::scale::compile;
use crate::formula::{Expr, Graph, Scratch, Tape, Unary};
use crate::game::{Extent, Game};
use crate::numeric::Bounds;

/// Each follower has four outputs: its cost, its Lagrangian, and the two rows that make the gap.
const PER_FOLLOWER: usize = 4;

/// The unknowns are x, then each pair's, then the highest and lowest of the followers' costs.
#[derive(Debug)]
pub(crate) struct Joint {
    pub pairs: Vec<Pair>,
    /// Each unknown's place in a point.
    pub slots: Vec<usize>,
    pub tape: Tape,
    /// A point ends with the x from which `DISTANCE` is measured.
    pub point_length: usize,
    pub first_pair_output: usize,
    /// What the followers' costs are multiplied by in `TOTAL` and `GAP`.
    pub total_weight: f64,
    /// The exact switches of all kinks, with the slots of their sides.
    pub switches: (Tape, Vec<usize>),
}

impl Joint {
    /// The tape's first outputs: what can be minimised.
    pub const LEADER: usize = 0;
    pub const TOTAL: usize = 1;
    pub const GAP: usize = 2;
    pub const DISTANCE: usize = 3;
    pub const FIRST_CONDITION: usize = 4;

    pub fn new(
        game: &Game,
        graph: &mut Graph,
        aggregates: &Aggregates,
        followers: &[Follower],
        groups: &[Kkt],
        weights: &[f64],
    ) -> Self {
        let own = game.leader().variables.clone();
        let first_side = followers.last().map_or(own.end, |last| last.sides.end);
        let rows: Vec<Expr> = game
            .leader()
            .formulas()
            .iter()
            .zip(weights)
            .map(|(&row, &w)| graph.times(w, row))
            .collect();
        let smoothed = graph.smooth(&rows, 0..game.variables().len(), first_side);
        let mut pairs: Vec<Pair> = groups
            .iter()
            .flat_map(|group| group.pairs.iter().copied())
            .collect();
        pairs.extend(
            (first_side..)
                .zip(&smoothed.switches)
                .map(|(slot, &switch)| Pair::side(graph, slot, switch)),
        );

        let extremes = first_side + smoothed.switches.len();
        let (highest, lowest) = (graph.variable(extremes), graph.variable(extremes + 1));
        let total_weight = followers
            .iter()
            .map(|follower| follower.weight)
            .fold(f64::INFINITY, f64::min);
        let (mut total, mut distance) = (graph.number(0.0), graph.number(0.0));
        let mut per_follower = vec![[total; PER_FOLLOWER]; followers.len()];
        for (members, group) in game.groups().iter().zip(groups) {
            for (&follower, &lagrangian) in members.iter().zip(&group.lagrangians) {
                let cost = followers[follower].smooth_rows[0];
                let comparable = graph.times(total_weight / followers[follower].weight, cost);
                total = graph.add(total, comparable);
                per_follower[follower] = [
                    cost,
                    lagrangian,
                    graph.sub(comparable, highest),
                    graph.sub(lowest, comparable),
                ];
            }
        }
        for index in own.clone() {
            let (at, target) = (graph.variable(index), graph.variable(extremes + 2 + index));
            let offset = graph.sub(at, target);
            let share = graph.times(
                1.0 / game.variables()[index].extent.span(0.0).max(1e-100),
                offset,
            );
            let square = graph.unary(Unary::Square, share);
            distance = graph.add(distance, square);
        }
        let mut outputs = vec![
            smoothed.roots[0],
            total,
            graph.sub(highest, lowest),
            distance,
        ];
        outputs.extend(&smoothed.roots[1..]);
        let first_pair_output = outputs.len();
        outputs.extend(
            pairs
                .iter()
                .map(|pair| pair.formula)
                .chain(per_follower.concat()),
        );
        let outputs = aggregates.spelled_out(graph, &outputs);
        let slots: Vec<usize> = own
            .clone()
            .chain(pairs.iter().map(|pair| pair.slot))
            .chain([extremes, extremes + 1])
            .collect();
        Self {
            tape: compile(game, graph, &outputs, slots.clone()),
            point_length: extremes + 2 + own.len(),
            switches: (
                compile(game, graph, &smoothed.exact_switches, []),
                (first_side..extremes).collect(),
            ),
            pairs,
            slots,
            first_pair_output,
            total_weight,
        }
    }

    /// How many unknowns it has.
    pub fn size(&self) -> usize {
        self.slots.len() - 2
    }

    /// The index of the first pair's unknown.
    pub fn first_pair(&self) -> usize {
        self.size() - self.pairs.len()
    }

    pub fn unknowns(&self, point: &[f64]) -> Vec<f64> {
        self.slots.iter().map(|&slot| point[slot]).collect()
    }

    /// The bounds of x and of each pair's unknown, with the multipliers' units as they are at `unknowns`,
    /// where the tape was last differentiated.
    pub fn bounds(&self, space: &[Extent], scratch: &Scratch, unknowns: &[f64]) -> Vec<Bounds> {
        let tape = (
            &self.tape,
            scratch,
            [self.first_pair_output, self.first_pair()],
        );
        let of_pair = |(index, pair): (usize, &Pair)| match pair.role {
            Role::Multiplier => Bounds {
                unit: multiplier_unit(&self.pairs, index, tape, unknowns),
                ..pair.bounds
            },
            Role::Move | Role::Side => pair.bounds,
        };
        space
            .iter()
            .map(Extent::bounds)
            .chain(self.pairs.iter().enumerate().map(of_pair))
            .collect()
    }

    pub fn store(&self, unknowns: &[f64], point: &mut [f64]) {
        self.slots
            .iter()
            .zip(unknowns)
            .for_each(|(&slot, value)| point[slot] = *value);
    }

    /// The first of a follower's outputs.
    pub fn follower_output(&self, follower: usize) -> usize {
        self.first_pair_output + self.pairs.len() + PER_FOLLOWER * follower
    }
}
