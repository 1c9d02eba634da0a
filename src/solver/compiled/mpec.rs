//! The leader's problem over (x, y, λ) at once: a mathematical programme with equilibrium constraints (MPEC).
//!
//! ```text
//! minimise φ(x, y)   subject to   the leader's constraints, and every follower's KKT conditions
//! ```

use super::aggregates::Aggregates;
use super::follower::Follower;
use super::jumps::{self, Jumps, Piece};
use super::kkt::{Complementarity, Differentiated, Kkt, Role};
use crate::formula::{Expr, Graph, Scratch, Tape, Unary};
use crate::game::{Extent, Game};
use crate::numeric::Bounds;
use crate::solver::budgets::{DENSE_GAME, ROWS_A_PIVOT};
use crate::solver::criteria::compile;
use std::ops::Range;

/// Where a follower's formulas are among the tape's outputs.
#[derive(Clone, Copy)]
pub(crate) struct FollowerOutputs {
    /// Without its terms in the others' variables alone, as a reply's score is.
    pub cost: usize,
    pub lagrangian: usize,
    /// Its cost less the highest, and the lowest less its cost: the rows that make the gap.
    pub gap_rows: [usize; 2],
}

/// How many outputs that is.
const PER_FOLLOWER: usize = 4;

/// The unknowns are x, then each complementarity's, then the highest and lowest of the followers' costs.
#[derive(Debug)]
pub(crate) struct Mpec {
    pub complementarities: Vec<Complementarity>,
    /// Which of them are each follower's.
    pub of_follower: Vec<Range<usize>>,
    /// Each unknown's place in a point.
    pub slots: Vec<usize>,
    pub tape: Tape,
    /// How many slots a point has.
    pub slot_count: usize,
    pub first_complementarity_output: usize,
    /// What the followers' costs are multiplied by in `TOTAL` and `GAP`.
    pub total_weight: f64,
    /// The exact switches of the leader's kinks, and the slots of their sides.
    pub switches: Tape,
    pub sides: Range<usize>,
    /// All players' jumps. The leader's conditions are followed by the treads of those that are no follower's own.
    pub jumps: Option<Jumps>,
    pub margins: Vec<Margin>,
    /// Whether every branch is a quadratic programme, and the game one for which the simplex method is the quicker:
    /// its followers are linear, or it is large.
    pub is_polyhedral: bool,
}

/// A slot that is added to a tread's row, where the tread is one of a follower's variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margin {
    pub output: usize,
    pub slot: usize,
}

/// The leader's formulas with every jump of the game held at a level.
struct Held {
    /// Its cost and conditions, and then the treads.
    rows: Vec<Expr>,
    steps: Vec<(Expr, usize)>,
    margins: Vec<Margin>,
    /// The first slot after the new levels and the margins.
    end: usize,
}

impl Held {
    fn new(
        game: &Game,
        graph: &mut Graph,
        aggregates: &Aggregates,
        followers: &[Follower],
        rows: &[Expr],
        first_slot: usize,
    ) -> Self {
        let count = game.variables().len();
        let of_followers = followers
            .iter()
            .flat_map(|follower| &follower.jumps)
            .flat_map(|jumps| &jumps.steps);
        let (own_steps, own_slots): (Vec<Expr>, Vec<usize>) = of_followers.copied().unzip();
        let own_steps = aggregates.spelled_out(graph, &own_steps);
        let mut formulas: Vec<Expr> = followers
            .iter()
            .flat_map(|follower| follower.smooth_rows.iter().chain([&follower.whole_cost]))
            .copied()
            .collect();
        formulas = graph.jumps(&formulas, |slot| slot < aggregates.end());
        formulas.retain(|&step| {
            graph
                .variables_in(&[step])
                .iter()
                .all(|&slot| slot < aggregates.end())
        });
        let foreign = aggregates.spelled_out(graph, &formulas);
        let mut others = graph.jumps(&[rows, &foreign].concat(), |slot| slot < count);
        others.retain(|step| !own_steps.contains(step));
        let others = jumps::numbered(others, first_slot);
        let confined: Vec<Expr> = others.iter().map(|&(step, _)| step).collect();
        let steps: Vec<(Expr, usize)> =
            own_steps.into_iter().zip(own_slots).chain(others).collect();
        // The foreign jumps count everywhere, whichever branches of the leader's they are also in.
        let mut piece = Piece::new(
            game,
            graph,
            &[rows, &foreign].concat(),
            &steps,
            &confined,
            0..count,
        );
        piece.rows.truncate(rows.len());
        let mut held = Self {
            rows: piece.rows,
            steps,
            margins: Vec::new(),
            end: first_slot + confined.len(),
        };
        let replies = game.leader().variables.end..count;
        for mut tread in piece.treads {
            if graph
                .variables_in(&[tread])
                .iter()
                .any(|slot| replies.contains(slot))
            {
                let margin = graph.variable(held.end);
                tread = graph.add(tread, margin);
                held.margins.push(Margin {
                    output: Mpec::FIRST_CONDITION + held.rows.len() - 1,
                    slot: held.end,
                });
                held.end += 1;
            }
            held.rows.push(tread);
        }
        held
    }
}

impl Mpec {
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
        let first_slot = followers.last().map_or(own.end, |last| last.sides.end);
        let rows: Vec<Expr> = game
            .leader()
            .formulas()
            .iter()
            .zip(weights)
            .map(|(&row, &w)| graph.times(w, row))
            .collect();
        let held = Held::new(game, graph, aggregates, followers, &rows, first_slot);
        let first_side = held.end;
        let smoothed = graph.smooth(&held.rows, 0..game.variables().len(), first_side);
        let mut complementarities: Vec<Complementarity> = groups
            .iter()
            .flat_map(|group| group.complementarities.iter().copied())
            .collect();
        complementarities.extend(
            (first_side..)
                .zip(&smoothed.switches)
                .map(|(slot, &switch)| Complementarity::side(graph, slot, switch)),
        );

        let mut of_follower = vec![0..0; followers.len()];
        let mut next = 0;
        for block in groups.iter().flat_map(|group| &group.blocks) {
            of_follower[block.follower] = next..next + block.complementarities.len();
            next += block.complementarities.len();
        }

        let extremes = first_side + smoothed.switches.len();
        let highest = graph.variable(extremes);
        let lowest = graph.variable(extremes + 1);
        let total_weight = followers
            .iter()
            .map(|follower| follower.weight)
            .fold(f64::INFINITY, f64::min);
        let mut total = graph.number(0.0);
        let mut distance = graph.number(0.0);
        let mut per_follower = vec![[total; PER_FOLLOWER]; followers.len()];
        for (members, group) in game.groups().iter().zip(groups) {
            for (&follower, &lagrangian) in members.iter().zip(&group.lagrangians) {
                let cost = followers[follower].smooth_rows[0];
                let comparable = graph.times(
                    total_weight / followers[follower].weight,
                    followers[follower].whole_cost,
                );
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
            let at = graph.variable(index);
            let target = graph.variable(extremes + 2 + index);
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
        let first_complementarity_output = outputs.len();
        outputs.extend(
            complementarities
                .iter()
                .map(|complementarity| complementarity.formula)
                .chain(per_follower.concat()),
        );
        let mut outputs = aggregates.spelled_out(graph, &outputs);
        if !held.steps.is_empty() {
            outputs = graph.with_levels(&outputs, &held.steps.iter().copied().collect());
        }
        let constraints =
            &outputs[Self::FIRST_CONDITION..first_complementarity_output + complementarities.len()];
        let is_polyhedral = !followers.is_empty()
            && (followers.iter().all(|follower| follower.is_linear)
                || own.len() + complementarities.len() > DENSE_GAME)
            && [Self::LEADER, Self::TOTAL]
                .iter()
                .all(|&row| graph.degree(outputs[row], |_| true) <= 2)
            && constraints
                .iter()
                .all(|&row| graph.degree(row, |_| true) <= 1);
        let slots: Vec<usize> = own
            .clone()
            .chain(
                complementarities
                    .iter()
                    .map(|complementarity| complementarity.slot),
            )
            .chain([extremes, extremes + 1])
            .collect();
        let exact_switches = graph.with_steps(&smoothed.exact_switches, &held.steps);
        Self {
            tape: compile(game, graph, &outputs, slots.clone()),
            slot_count: extremes + 2 + own.len(),
            switches: compile(game, graph, &exact_switches, []),
            sides: first_side..extremes,
            jumps: Jumps::new(game, graph, held.steps, 0..game.variables().len()),
            margins: held.margins,
            is_polyhedral,
            complementarities,
            of_follower,
            slots,
            first_complementarity_output,
            total_weight,
        }
    }

    /// How many unknowns it has.
    pub fn size(&self) -> usize {
        self.slots.len() - 2
    }

    /// Roughly what one step on a branch costs: a dense factorisation, or as many pivots as there are unknowns, each of
    /// which touches only some of the rows.
    pub fn work(&self) -> usize {
        let size = self.size().max(1);
        let rows = if self.is_polyhedral {
            size.min(ROWS_A_PIVOT)
        } else {
            size
        };
        size.saturating_mul(size).saturating_mul(rows)
    }

    /// The index of the first complementarity's unknown.
    pub fn first_complementarity(&self) -> usize {
        self.size() - self.complementarities.len()
    }

    pub fn unknowns(&self, point: &[f64]) -> Vec<f64> {
        self.slots.iter().map(|&slot| point[slot]).collect()
    }

    /// The bounds of x and of each complementarity's unknown, with the multipliers' units as they are at `unknowns`,
    /// where the tape was last differentiated.
    pub fn bounds(&self, space: &[Extent], scratch: &Scratch, unknowns: &[f64]) -> Vec<Bounds> {
        let differentiated = Differentiated {
            complementarities: &self.complementarities,
            unknowns: &unknowns[self.first_complementarity()..],
            tape: &self.tape,
            scratch,
            first_output: self.first_complementarity_output,
            first_input: self.first_complementarity(),
        };
        let of_complementarity =
            |(index, complementarity): (usize, &Complementarity)| match complementarity.role {
                Role::Multiplier => Bounds {
                    unit: differentiated.multiplier_unit(index),
                    ..complementarity.bounds
                },
                Role::Move | Role::Side => {
                    complementarity.bounds_at(unknowns[self.first_complementarity() + index])
                }
            };
        space
            .iter()
            .map(Extent::bounds)
            .chain(
                self.complementarities
                    .iter()
                    .enumerate()
                    .map(of_complementarity),
            )
            .collect()
    }

    pub fn store(&self, unknowns: &[f64], point: &mut [f64]) {
        self.slots
            .iter()
            .zip(unknowns)
            .for_each(|(&slot, value)| point[slot] = *value);
    }

    pub fn follower_outputs(&self, follower: usize) -> FollowerOutputs {
        let first = self.first_complementarity_output
            + self.complementarities.len()
            + PER_FOLLOWER * follower;
        FollowerOutputs {
            cost: first,
            lagrangian: first + 1,
            gap_rows: [first + 2, first + 3],
        }
    }
}
