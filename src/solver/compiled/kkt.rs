//! A group of followers' KKT conditions, as one complementarity problem.
//!
//! Each unknown z has a range and a formula F: F = 0 inside the range, F ≥ 0 at its low end and
//! F ≤ 0 at its high end. A move pairs with its Lagrangian's slope, a multiplier with its
//! constraint's slack, and a kink's side with its switch.

use super::aggregates::Aggregates;
use super::follower::Follower;
use super::scale::compile;
use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::Game;
use crate::numeric::Bounds;
use std::collections::HashMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    /// The unknown's place in a point.
    pub slot: usize,
    pub bounds: Bounds,
    pub formula: Expr,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Move,
    Multiplier,
    Side,
}

impl Pair {
    pub fn side(graph: &mut Graph, slot: usize, switch: Expr) -> Self {
        Self {
            slot,
            bounds: Bounds::new(-1.0, 1.0),
            formula: graph.times(-1.0, switch),
            role: Role::Side,
        }
    }
}

/// The size at which the `index`-th pair's multiplier would rival the other terms in its follower's conditions,
/// where `tape` was last differentiated. The pairs' formulas and unknowns start at `first` in its outputs and inputs.
pub(crate) fn multiplier_unit(
    pairs: &[Pair],
    index: usize,
    (tape, scratch, first): (&Tape, &Scratch, [usize; 2]),
    at: &[f64],
) -> f64 {
    // A follower's moves come right after its multipliers.
    let moves = (index..pairs.len())
        .skip_while(|&k| pairs[k].role != Role::Move)
        .take_while(|&k| pairs[k].role == Role::Move);
    let scale = |k: usize| pairs[k].bounds.scale(at[first[1] + k]);
    let (mut others, mut own) = (0f64, 0f64);
    for row in moves {
        let slopes = &tape.gradient(scratch, first[0] + row)[first[1]..];
        if slopes[index] != 0.0 {
            let terms = (tape.noise(scratch, first[0] + row) / f64::EPSILON)
                .max((slopes[row] * scale(row)).abs());
            (others, own) = (
                others.max(terms * scale(row)),
                own.max((slopes[index] * scale(row)).abs()),
            );
        }
    }
    Some(others / own)
        .filter(|unit| unit.is_normal())
        .unwrap_or(pairs[index].bounds.unit)
}

/// What an input of a member's conditions stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    /// The unknown of one of the group's pairs.
    Unknown(usize),
    /// The other followers' part of an aggregate.
    Others(usize),
}

/// One member's conditions, compiled apart so that they cost what they name.
#[derive(Debug)]
pub(crate) struct Block {
    pub follower: usize,
    pub pairs: Range<usize>,
    /// Its own unknowns come first.
    pub inputs: Vec<Input>,
    /// The aggregates to which it adds a term.
    pub sums: Vec<usize>,
    /// Its pairs' formulas, then those terms.
    pub tape: Tape,
}

#[derive(Debug)]
pub(crate) struct Kkt {
    pub pairs: Vec<Pair>,
    /// Each member's cost plus its multipliers times its conditions.
    pub lagrangians: Vec<Expr>,
    pub blocks: Vec<Block>,
}

/// Adds a follower's pairs, and returns its Lagrangian.
fn add_pairs(graph: &mut Graph, member: &Follower, pairs: &mut Vec<Pair>) -> Expr {
    let mut lagrangian = member.smooth_rows[0];
    for ((slot, &row), &equality) in member
        .multipliers
        .clone()
        .zip(&member.smooth_rows[1..])
        .zip(&member.equalities)
    {
        let multiplier = graph.variable(slot);
        let term = graph.mul(multiplier, row);
        lagrangian = graph.add(lagrangian, term);
        let bounds = Bounds::new(
            if equality { f64::NEG_INFINITY } else { 0.0 },
            f64::INFINITY,
        );
        pairs.push(Pair {
            slot,
            bounds,
            formula: graph.times(-1.0, row),
            role: Role::Multiplier,
        });
    }
    let slopes = graph.gradient(lagrangian, member.variables.clone());
    for ((slot, formula), &bounds) in member.variables.clone().zip(slopes).zip(&member.bounds) {
        pairs.push(Pair {
            slot,
            bounds,
            formula,
            role: Role::Move,
        });
    }
    pairs.extend(
        member
            .sides
            .clone()
            .zip(&member.switches)
            .map(|(slot, &switch)| Pair::side(graph, slot, switch)),
    );
    lagrangian
}

impl Kkt {
    pub fn new(
        game: &Game,
        graph: &mut Graph,
        aggregates: &Aggregates,
        followers: &[Follower],
        group: &[usize],
    ) -> Self {
        let (mut pairs, mut lagrangians, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for &member in group {
            let first = pairs.len();
            lagrangians.push(add_pairs(graph, &followers[member], &mut pairs));
            ranges.push(first..pairs.len());
        }
        let pair_at: HashMap<usize, usize> = pairs
            .iter()
            .enumerate()
            .map(|(index, pair)| (pair.slot, index))
            .collect();
        let block = |(&follower, own): (&usize, Range<usize>)| {
            let terms = aggregates
                .sums
                .iter()
                .enumerate()
                .filter_map(|(index, sum)| Some((index, sum.terms[follower]?)));
            let (sums, terms): (Vec<usize>, Vec<Expr>) = terms.unzip();
            let outputs: Vec<Expr> = pairs[own.clone()]
                .iter()
                .map(|pair| pair.formula)
                .chain(terms)
                .collect();
            let of_others =
                graph.variables_in(&outputs).into_iter().filter_map(|slot| {
                    match pair_at.get(&slot) {
                        Some(&pair) => {
                            (!own.contains(&pair)).then_some((slot, Input::Unknown(pair)))
                        }
                        None => Some((
                            slot,
                            Input::Others(
                                aggregates
                                    .slots
                                    .get(slot.checked_sub(aggregates.first_slot)?)?
                                    .sum,
                            ),
                        )),
                    }
                });
            let (slots, inputs): (Vec<usize>, _) = own
                .clone()
                .map(|pair| (pairs[pair].slot, Input::Unknown(pair)))
                .chain(of_others)
                .unzip();
            Block {
                follower,
                pairs: own,
                inputs,
                sums,
                tape: compile(game, graph, &outputs, slots),
            }
        };
        let blocks = group.iter().zip(ranges).map(block).collect();
        Self {
            pairs,
            lagrangians,
            blocks,
        }
    }

    pub fn unknowns(&self, point: &[f64]) -> Vec<f64> {
        self.pairs.iter().map(|pair| point[pair.slot]).collect()
    }

    pub fn install(&self, unknowns: &[f64], point: &mut [f64]) {
        self.pairs
            .iter()
            .zip(unknowns)
            .for_each(|(pair, value)| point[pair.slot] = *value);
    }
}
