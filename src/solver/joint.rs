//! The leader's problem over (x, y, λ) at once, on one active set of the followers' conditions.

use super::conditions::{Conditions, Pair};
use super::model::Model;
use crate::formula::{Expr, Graph, Scratch, Tape, Unary};
use crate::game::Game;
use crate::numeric::{Linearisation, Problem};
use crate::reply::{Optimum, Responder, Searcher};

/// The tape's first outputs: what can be minimised.
const LEADER: usize = 0;
const TOTAL: usize = 1;
const GAP: usize = 2;
const DISTANCE: usize = 3;
const FIRST_CONDITION: usize = 4;
/// Each follower has four outputs: its cost, its Lagrangian, and the two rows that make the gap.
const PER_FOLLOWER: usize = 4;

/// The unknowns are x, then each pair's, then the highest and lowest of the followers' costs.
#[derive(Debug)]
pub(super) struct Joint {
    pub pairs: Vec<Pair>,
    /// Each unknown's place in a point.
    pub slots: Vec<usize>,
    pub tape: Tape,
    /// A point ends with the x from which `DISTANCE` is measured.
    pub point_length: usize,
    pub first_pair_output: usize,
    /// The exact switches of all kinks, with the slots of their sides.
    pub switches: (Tape, Vec<usize>),
}

/// What a climb minimises, as weights, and how far it looks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    pub leader: f64,
    pub total: f64,
    pub gap: f64,
    pub distance: f64,
    pub holds_x: bool,
    /// Also tries every active set that differs in one pair, not only those that promise a gain.
    pub is_deep: bool,
}

impl Aim {
    pub const LEADER: Self = Self { leader: 1.0, total: 0.0, gap: 0.0, distance: 0.0, holds_x: false, is_deep: false };
    pub const NEAREST: Self = Self { leader: 0.0, distance: 1.0, ..Self::LEADER };

    fn weights(self) -> impl Iterator<Item = (usize, f64)> {
        [(LEADER, self.leader), (TOTAL, self.total), (GAP, self.gap), (DISTANCE, self.distance)]
            .into_iter()
            .filter(|w| w.1 != 0.0)
    }
}

/// Which of its three cases a pair is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Low,
    Inside,
    High,
    /// Any of the three: only what they have in common is imposed.
    Open,
    /// The unknown moves and its formula is ignored.
    Unheeded,
}

impl Pair {
    /// The cases that its range allows.
    pub fn states(&self) -> impl Iterator<Item = State> {
        let (low, high) = self.bounds;
        let cases =
            [(State::Inside, low < high), (State::Low, low.is_finite()), (State::High, high.is_finite() && low < high)];
        cases.into_iter().filter(|(_, is_allowed)| *is_allowed).map(|(state, _)| state)
    }
}

impl Joint {
    pub fn new(
        game: &Game,
        graph: &mut Graph,
        responders: &[Responder],
        groups: &[Conditions],
        weights: &[f64],
    ) -> Self {
        let own = game.leader().variables.clone();
        let first_side = responders.last().map_or(0, |last| last.sides.end);
        let rows: Vec<Expr> =
            game.leader().formulas().iter().zip(weights).map(|(&row, &w)| graph.times(w, row)).collect();
        let smoothed = graph.smooth(&rows, 0..game.variables().len(), first_side);
        let mut pairs: Vec<Pair> = groups.iter().flat_map(|group| group.pairs.iter().copied()).collect();
        pairs.extend((first_side..).zip(&smoothed.switches).map(|(slot, &switch)| Pair::side(graph, slot, switch)));

        let extremes = first_side + smoothed.switches.len();
        let (highest, lowest) = (graph.variable(extremes), graph.variable(extremes + 1));
        let least_weight = responders.iter().map(|responder| responder.weight).fold(f64::INFINITY, f64::min);
        let (mut total, mut distance) = (graph.number(0.0), graph.number(0.0));
        let mut per_follower = vec![[total; PER_FOLLOWER]; responders.len()];
        for (members, group) in game.groups().iter().zip(groups) {
            for (&follower, &lagrangian) in members.iter().zip(&group.lagrangians) {
                let cost = responders[follower].smooth_rows[0];
                let comparable = graph.times(least_weight / responders[follower].weight, cost);
                total = graph.add(total, comparable);
                per_follower[follower] =
                    [cost, lagrangian, graph.sub(comparable, highest), graph.sub(lowest, comparable)];
            }
        }
        for index in own.clone() {
            let (at, target) = (graph.variable(index), graph.variable(extremes + 2 + index));
            let offset = graph.sub(at, target);
            let share = graph.times(1.0 / game.variables()[index].extent.width().clamp(1e-100, 100.0), offset);
            let square = graph.unary(Unary::Square, share);
            distance = graph.add(distance, square);
        }
        let mut outputs = vec![smoothed.roots[0], total, graph.sub(highest, lowest), distance];
        outputs.extend(&smoothed.roots[1..]);
        let first_pair_output = outputs.len();
        outputs.extend(pairs.iter().map(|pair| pair.formula).chain(per_follower.concat()));
        let slots: Vec<usize> =
            own.clone().chain(pairs.iter().map(|pair| pair.slot)).chain([extremes, extremes + 1]).collect();
        Self {
            tape: Tape::new(graph, &outputs, slots.clone()),
            point_length: extremes + 2 + own.len(),
            switches: (Tape::new(graph, &smoothed.exact_switches, []), (first_side..extremes).collect()),
            pairs,
            slots,
            first_pair_output,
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

    pub fn store(&self, unknowns: &[f64], point: &mut [f64]) {
        self.slots.iter().zip(unknowns).for_each(|(&slot, value)| point[slot] = *value);
    }

    /// What `aim` minimises, at the point last evaluated.
    pub fn objective(&self, scratch: &Scratch, aim: Aim) -> f64 {
        aim.weights().map(|(output, weight)| weight * self.tape.value(scratch, output)).sum()
    }

    fn follower_output(&self, follower: usize) -> usize {
        self.first_pair_output + self.pairs.len() + PER_FOLLOWER * follower
    }
}

/// Keeps a follower no worse off than in another basin, which is how an optimum on a jump is met exactly.
pub(super) struct Cut {
    pub follower: usize,
    pub rival: Vec<f64>,
}

/// `sign` times a tape output is `≤ 0`, or `= 0`.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub output: usize,
    pub sign: f64,
    equality: bool,
}

/// The smooth problem that one choice of states leaves.
pub(super) struct Piece<'a> {
    model: &'a Model,
    aim: Aim,
    pub rows: Vec<Row>,
    bounds: Vec<(f64, f64)>,
    cuts: &'a [Cut],
    point: Vec<f64>,
    scratch: &'a mut [Scratch; 2],
    searchers: &'a mut [Searcher],
}

impl<'a> Piece<'a> {
    pub fn new(
        model: &'a Model,
        (aim, states, cuts): (Aim, &[State], &'a [Cut]),
        point: &[f64],
        scratch: &'a mut [Scratch; 2],
        searchers: &'a mut [Searcher],
    ) -> Self {
        let joint = &model.joint;
        let own = model.space.iter().zip(point);
        let mut bounds: Vec<_> =
            own.map(|(extent, &at)| if aim.holds_x { (at, at) } else { (extent.low, extent.high) }).collect();
        let conditions = (FIRST_CONDITION..).zip(&model.game.leader().conditions);
        let mut rows: Vec<Row> =
            conditions.map(|(output, c)| Row { output, sign: 1.0, equality: c.equality }).collect();
        for ((output, pair), state) in (joint.first_pair_output..).zip(&joint.pairs).zip(states) {
            let (low, high) = pair.bounds;
            // Whether the formula may be negative, and whether it may be positive.
            let (range, signs) = match state {
                _ if low == high => (pair.bounds, (true, true)),
                State::Low => ((low, low), (false, true)),
                State::High => ((high, high), (true, false)),
                State::Inside => (pair.bounds, (false, false)),
                State::Open => (pair.bounds, (high.is_finite(), low.is_finite())),
                State::Unheeded => (pair.bounds, (true, true)),
            };
            bounds.push(range);
            if signs != (true, true) {
                rows.push(Row { output, sign: if signs.1 { -1.0 } else { 1.0 }, equality: signs == (false, false) });
            }
        }
        let has_gap = aim.gap != 0.0;
        bounds.extend([if has_gap { (f64::NEG_INFINITY, f64::INFINITY) } else { (0.0, 0.0) }; 2]);
        for first in (0..model.responders.len()).filter(|_| has_gap).map(|follower| joint.follower_output(follower)) {
            rows.extend([first + 2, first + 3].map(|output| Row { output, sign: 1.0, equality: false }));
        }
        scratch.iter_mut().for_each(|scratch| joint.tape.bind(scratch, point));
        Self { model, aim, rows, bounds, cuts, point: point.to_vec(), scratch, searchers }
    }

    /// The best move in the cut's basin, unless that basin has gone or is the follower's own.
    fn rival(&mut self, cut: &Cut, at: &[f64]) -> Option<Optimum> {
        let (responder, searcher) = (&self.model.responders[cut.follower], &mut self.searchers[cut.follower]);
        self.model.joint.store(at, &mut self.point);
        responder.bind(searcher, &self.point);
        let found = responder.descend(searcher, &cut.rival, false);
        let is_own = responder.is_same(&found.at, &self.point[responder.variables.clone()], 1e-6);
        (found.score.is_feasible() && !is_own).then_some(found)
    }

    /// The rival's cost changes with the others' moves as its Lagrangian does (the envelope theorem).
    fn linearise_cut(&mut self, row: usize, cut: &Cut, at: &[f64], out: &mut Linearisation) {
        let (joint, responder) = (&self.model.joint, &self.model.responders[cut.follower]);
        let output = joint.follower_output(cut.follower);
        let Some(rival) = self.rival(cut, at) else {
            out.copy(row, 0.0, &joint.tape, &self.scratch[0], output);
            return;
        };
        out.copy(row, 1.0, &joint.tape, &self.scratch[0], output);
        out.values[row] -= rival.score.cost;
        out.noise[row] *= 2.0;
        self.model.adopt(cut.follower, &rival, &mut self.point);
        joint.tape.evaluate(&mut self.scratch[1], &joint.unknowns(&self.point));
        joint.tape.differentiate(&mut self.scratch[1]);
        let slopes = joint.tape.gradient(&self.scratch[1], output + 1).iter().zip(&joint.slots);
        for (entry, (slope, slot)) in out.gradients[row * at.len()..].iter_mut().zip(slopes) {
            if !responder.variables.contains(slot) && !(responder.multipliers.start..responder.sides.end).contains(slot)
            {
                *entry -= slope;
            }
        }
    }
}

impl Problem for Piece<'_> {
    fn bounds(&self, variable: usize) -> (f64, f64) {
        self.bounds[variable]
    }

    fn row_count(&self) -> usize {
        1 + self.rows.len() + self.cuts.len()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.rows.get(row - 1).is_some_and(|row| row.equality)
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        let joint = &self.model.joint;
        joint.tape.evaluate(&mut self.scratch[0], at);
        values[0] = joint.objective(&self.scratch[0], self.aim);
        for (value, row) in values[1..].iter_mut().zip(&self.rows) {
            *value = row.sign * joint.tape.value(&self.scratch[0], row.output);
        }
        for (value, cut) in values[1 + self.rows.len()..].iter_mut().zip(self.cuts) {
            let cost = joint.tape.value(&self.scratch[0], joint.follower_output(cut.follower));
            *value = self.rival(cut, at).map_or(0.0, |rival| cost - rival.score.cost);
        }
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let (joint, scratch) = (&self.model.joint, &mut self.scratch[0]);
        joint.tape.evaluate(scratch, at);
        joint.tape.differentiate(scratch);
        (out.values[0], out.noise[0]) = (joint.objective(scratch, self.aim), 0.0);
        out.gradients[..at.len()].fill(0.0);
        for (output, weight) in self.aim.weights() {
            out.noise[0] += weight.abs() * joint.tape.noise(scratch, output);
            out.gradients
                .iter_mut()
                .zip(joint.tape.gradient(scratch, output))
                .for_each(|(sum, slope)| *sum += weight * slope);
        }
        (1..).zip(&self.rows).for_each(|(index, row)| out.copy(index, row.sign, &joint.tape, scratch, row.output));
        for (row, cut) in (1 + self.rows.len()..).zip(self.cuts) {
            self.linearise_cut(row, cut, at, out);
        }
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        let rows = self.rows.iter().zip(&weights[1..]).map(|(row, weight)| (row.output, row.sign * weight));
        self.model.joint.tape.hessian(&mut self.scratch[0], self.aim.weights().chain(rows), hessian);
    }
}
