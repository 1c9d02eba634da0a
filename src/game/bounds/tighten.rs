//! Narrows the variables' ranges to what the constraints imply, by box consistency: each end of a range is shaved off
//! as far as interval arithmetic shows that a constraint cannot hold there.

use super::units::units;
use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::player::{Player, Variable};
use crate::interval::Interval;
use crate::optimiser::{Extent, FARTHEST};
use std::collections::HashMap;

/// Interval operations that tightening may spend.
const BUDGET: usize = 20_000_000;
/// Both ends of a range are bisected, in 64 steps each.
const ENCLOSURES_PER_RANGE: usize = 130;
/// A bound that is found may imply another. Longer chains are rare, and only leave a window wider.
const PASSES: usize = 4;

/// Gives each variable its unit, and narrows infinite and vast ranges to what the constraints imply.
///
/// A follower's variable is narrowed only by that follower's constraints: nothing else limits
/// where it may deviate to. The leader's are narrowed by everyone's.
pub(in crate::game) fn tighten(graph: &Graph, players: &[Player], variables: &mut [Variable]) {
    let payoffs: Vec<_> = players.iter().map(|player| player.cost).collect();
    let conditions: Vec<_> = players
        .iter()
        .flat_map(|player| &player.conditions)
        .map(|condition| condition.expr)
        .collect();
    let declared: Vec<_> = variables
        .iter()
        .map(|variable| (variable.low, variable.high))
        .collect();
    for (variable, unit) in variables
        .iter_mut()
        .zip(units(graph, &payoffs, &conditions, &declared))
    {
        let unit = if variable.is_whole {
            unit.max(1.0)
        } else {
            unit
        };
        variable.extent = Extent::with_unit(variable.low, variable.high, unit);
    }
    let is_loose: Vec<bool> = variables
        .iter()
        .map(|variable| variable.extent.is_vast())
        .collect();
    if !is_loose.contains(&true) {
        return;
    }
    let mut ranges: Vec<Interval> = variables
        .iter()
        .map(|v| Interval::new(v.low, v.high))
        .collect();
    // Followers who share a constraint share its tape.
    let mut contractors: HashMap<Expr, Contractor> = HashMap::new();
    let mut budget = BUDGET;
    let owned = || {
        players.iter().flat_map(|player| {
            player
                .conditions
                .iter()
                .map(move |condition| (player, condition))
        })
    };
    for (owner, condition) in (0..PASSES).flat_map(|_| owned()) {
        if budget == 0 {
            break;
        }
        let contractor = contractors
            .entry(condition.expr)
            .or_insert_with(|| Contractor::new(graph, condition.expr));
        for (position, &variable) in contractor.named.iter().enumerate() {
            let applies =
                owner.variables.contains(&variable) || players[0].variables.contains(&variable);
            if applies && is_loose[variable] && budget > 0 {
                ranges[variable] = contractor.narrowed(position, condition.equality, &ranges);
                budget = budget.saturating_sub(ENCLOSURES_PER_RANGE * contractor.tape.length());
            }
        }
    }
    for variable in (0..variables.len()).filter(|&variable| is_loose[variable]) {
        let Variable {
            extent, is_whole, ..
        } = &mut variables[variable];
        let range = ranges[variable];
        let range = range.wholes().filter(|_| *is_whole).unwrap_or(range);
        *extent = Extent::with_unit(range.low, range.high, extent.unit);
    }
}

struct Contractor {
    named: Vec<usize>,
    tape: Tape,
}

impl Contractor {
    fn new(graph: &Graph, expr: Expr) -> Self {
        let named = graph.variables_in(&[expr]);
        Self {
            tape: Tape::new(graph, &[expr], named.clone()),
            named,
        }
    }

    /// The range of `named[position]` without the ends on which the constraint cannot hold.
    fn narrowed(&self, position: usize, equality: bool, ranges: &[Interval]) -> Interval {
        let mut inputs: Vec<Interval> = self
            .named
            .iter()
            .map(|&variable| ranges[variable])
            .collect();
        let whole = inputs[position];
        let mut scratch = Scratch::default();
        self.tape.bind(&mut scratch, &[]);
        let mut rules_out = |low, high| {
            inputs[position] = Interval::new(low, high);
            self.tape.enclose(&mut scratch, &inputs);
            self.tape.rules_out(&scratch, 0, equality)
        };
        let low = whole.low.max(-FARTHEST);
        let high = whole.high.min(FARTHEST);
        if low >= high || rules_out(whole.low, whole.high) {
            return whole;
        }
        let new_high =
            last_open(low, high, |from| rules_out(from, whole.high)).unwrap_or(whole.high);
        let new_low = last_open(high, low, |to| rules_out(whole.low, to)).unwrap_or(whole.low);
        if new_low <= new_high {
            Interval::new(new_low, new_high)
        } else {
            whole
        }
    }
}

/// The last value from `open` towards `shut` that is not ruled out; `None` if `shut` is not.
fn last_open(open: f64, shut: f64, mut rules_out: impl FnMut(f64) -> bool) -> Option<f64> {
    // Bisecting the floats in their order, not the reals, ends in 64 steps on any range.
    let flip = |bits: i64| bits ^ (((bits >> 63) as u64) >> 1) as i64;
    let value = |rank: i64| f64::from_bits(flip(rank) as u64);
    if !rules_out(shut) {
        return None;
    }
    let mut open = flip(open.to_bits() as i64);
    let mut shut = flip(shut.to_bits() as i64);
    while open.abs_diff(shut) > 1 {
        let middle = open.midpoint(shut);
        *if rules_out(value(middle)) {
            &mut shut
        } else {
            &mut open
        } = middle;
    }
    // Rounding in a sum lets a bound of zero creep out to a speck.
    Some(if value(open).abs() < 1e-150 {
        0.0
    } else {
        value(open)
    })
}
