//! A group of followers' KKT conditions, as one mixed complementarity problem.
//!
//! Each unknown z has a range and a formula F: F = 0 inside the range, F ≥ 0 at its low end and
//! F ≤ 0 at its high end. A move goes with its Lagrangian's slope, a multiplier with its
//! constraint's slack, and a kink's side with its switch.

use super::aggregates::Aggregates;
use super::follower::Follower;
use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::Game;
use crate::numeric::Bounds;
use crate::solver::criteria::compile;
use std::collections::HashMap;
use std::ops::Range;

/// One unknown z, and its formula F.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Complementarity {
    /// The unknown's place in a point.
    pub slot: usize,
    pub bounds: Bounds,
    pub formula: Expr,
    pub role: Role,
    /// Whether it is a linear follower's.
    pub is_linear: bool,
    /// A whole number has no condition. It is held wherever a local method finds it.
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Move,
    Multiplier,
    Side,
}

impl Complementarity {
    pub fn side(graph: &mut Graph, slot: usize, switch: Expr) -> Self {
        Self {
            slot,
            bounds: Bounds::new(-1.0, 1.0),
            formula: graph.times(-1.0, switch),
            role: Role::Side,
            is_linear: false,
            is_whole: false,
        }
    }

    /// Its bounds in a local method that finds it at `value`.
    pub fn bounds_at(&self, value: f64) -> Bounds {
        match self.is_whole {
            true => self.bounds.fixed(self.bounds.clamp(value.round())),
            false => self.bounds,
        }
    }
}

/// Some complementarities, with a tape that has just been differentiated and holds their formulas and unknowns in order.
pub(crate) struct Differentiated<'a> {
    pub complementarities: &'a [Complementarity],
    pub unknowns: &'a [f64],
    pub tape: &'a Tape,
    pub scratch: &'a Scratch,
    /// Where the formulas start among the tape's outputs, and the unknowns among its inputs.
    pub first_output: usize,
    pub first_input: usize,
}

impl Differentiated<'_> {
    /// The size at which the `index`-th unknown, a multiplier λ, would rival the other terms of its follower's
    /// stationarity conditions ∇f + λ ∇g + … = 0: the largest of those terms over the largest entry of ∇g.
    pub fn multiplier_unit(&self, index: usize) -> f64 {
        let all = self.complementarities;
        // A follower's moves come right after its multipliers.
        let moves = (index..all.len())
            .skip_while(|&k| all[k].role != Role::Move)
            .take_while(|&k| all[k].role == Role::Move);
        let mut others = 0f64;
        let mut own = 0f64;
        for row in moves {
            let output = self.first_output + row;
            let slopes = &self.tape.gradient(self.scratch, output)[self.first_input..];
            if slopes[index] != 0.0 {
                let scale = all[row].bounds.scale(self.unknowns[row]);
                let terms = self.tape.noise(self.scratch, output) / f64::EPSILON;
                others = others.max(terms.max((slopes[row] * scale).abs()) * scale);
                own = own.max((slopes[index] * scale).abs());
            }
        }
        Some(others / own)
            .filter(|unit| unit.is_normal())
            .unwrap_or(all[index].bounds.unit)
    }
}

/// What an input of a member's conditions stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    /// The unknown of one of the group's complementarities.
    Unknown(usize),
    /// The other followers' part of an aggregate.
    Others(usize),
}

/// One member's conditions, compiled apart so that they cost what they name.
#[derive(Debug)]
pub(crate) struct Block {
    pub follower: usize,
    pub complementarities: Range<usize>,
    /// Its own unknowns come first.
    pub inputs: Vec<Input>,
    /// The aggregates to which it adds a term.
    pub sums: Vec<usize>,
    /// Its complementarities' formulas, then those terms.
    pub tape: Tape,
}

#[derive(Debug)]
pub(crate) struct Kkt {
    pub complementarities: Vec<Complementarity>,
    /// Each member's cost plus its multipliers times its conditions.
    pub lagrangians: Vec<Expr>,
    pub blocks: Vec<Block>,
}

/// Adds a follower's complementarities, and returns its Lagrangian.
fn add_complementarities(
    graph: &mut Graph,
    member: &Follower,
    complementarities: &mut Vec<Complementarity>,
) -> Expr {
    let mut lagrangian = member.smooth_rows[0];
    for ((slot, &row), &equality) in member
        .multipliers
        .clone()
        .zip(&member.smooth_rows[1..])
        .zip(&member.smooth_equalities)
    {
        let multiplier = graph.variable(slot);
        let term = graph.mul(multiplier, row);
        lagrangian = graph.add(lagrangian, term);
        let bounds = Bounds::new(
            if equality { f64::NEG_INFINITY } else { 0.0 },
            f64::INFINITY,
        );
        complementarities.push(Complementarity {
            slot,
            bounds,
            formula: graph.times(-1.0, row),
            role: Role::Multiplier,
            is_linear: member.is_linear,
            is_whole: false,
        });
    }
    let slopes = graph.gradient(lagrangian, member.variables.clone());
    for ((slot, formula), &bounds) in member.variables.clone().zip(slopes).zip(&member.bounds) {
        let is_whole = member.wholes.contains(&(slot - member.variables.start));
        complementarities.push(Complementarity {
            slot,
            bounds,
            formula: if is_whole { graph.number(0.0) } else { formula },
            is_whole,
            role: Role::Move,
            is_linear: member.is_linear,
        });
    }
    complementarities.extend(
        member
            .sides
            .clone()
            .zip(&member.switches)
            .map(|(slot, &switch)| Complementarity::side(graph, slot, switch)),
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
        let mut complementarities = Vec::new();
        let mut lagrangians = Vec::new();
        let mut ranges = Vec::new();
        for &member in group {
            let first = complementarities.len();
            lagrangians.push(add_complementarities(
                graph,
                &followers[member],
                &mut complementarities,
            ));
            ranges.push(first..complementarities.len());
        }
        let index_at: HashMap<usize, usize> = complementarities
            .iter()
            .enumerate()
            .map(|(index, complementarity)| (complementarity.slot, index))
            .collect();
        let input_at = |slot: usize| match index_at.get(&slot) {
            Some(&index) => Some(Input::Unknown(index)),
            None => aggregates.sum_at(slot).map(Input::Others),
        };
        let block = |(&follower, own): (&usize, Range<usize>)| {
            let terms = aggregates
                .sums
                .iter()
                .enumerate()
                .filter_map(|(index, sum)| Some((index, sum.terms[follower]?)));
            let (sums, terms): (Vec<usize>, Vec<Expr>) = terms.unzip();
            let outputs: Vec<Expr> = complementarities[own.clone()]
                .iter()
                .map(|complementarity| complementarity.formula)
                .chain(terms)
                .collect();
            let mut slots: Vec<usize> = complementarities[own.clone()]
                .iter()
                .map(|own| own.slot)
                .collect();
            let mut inputs: Vec<Input> = own.clone().map(Input::Unknown).collect();
            for slot in graph.variables_in(&outputs) {
                match input_at(slot) {
                    Some(Input::Unknown(index)) if own.contains(&index) => {}
                    Some(input) => {
                        slots.push(slot);
                        inputs.push(input);
                    }
                    None => {}
                }
            }
            Block {
                follower,
                complementarities: own,
                inputs,
                sums,
                tape: compile(game, graph, &outputs, slots),
            }
        };
        let blocks = group.iter().zip(ranges).map(block).collect();
        Self {
            complementarities,
            lagrangians,
            blocks,
        }
    }

    pub fn unknowns(&self, point: &[f64]) -> Vec<f64> {
        self.complementarities
            .iter()
            .map(|complementarity| point[complementarity.slot])
            .collect()
    }

    pub fn install(&self, unknowns: &[f64], point: &mut [f64]) {
        self.complementarities
            .iter()
            .zip(unknowns)
            .for_each(|(complementarity, value)| point[complementarity.slot] = *value);
    }
}
