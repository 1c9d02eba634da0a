//! A leader in whole numbers with few feasible moves: each is a cell of its own.
//!
//! With the leader's move fixed, a follower's reply is feasible all over the cell, so the test for a better move
//! leaves only replies that are as good.

use crate::certify::leader::Scout;
use crate::certify::leader::relaxation::Relaxation;
use crate::certify::leader::search::{CellSearch, Open};
use crate::certify::problem::formulas::Formulas;
use crate::interval::Interval;

/// A move costs at least about this many boxes, to be listed, answered and bounded.
const BOXES_PER_MOVE: usize = 8;

/// `None` unless the leader's variables are all whole, and `allowance` pays for each of its moves.
pub(super) fn bound(formulas: &Formulas, allowance: usize, scout: &mut dyn Scout) -> Option<f64> {
    let own = formulas.players[0].bounds.len();
    (own > 0 && formulas.is_whole[..own].iter().all(|it| *it)).then_some(())?;
    let reference = scout.best()?.point.clone();
    let relaxation = Relaxation::new(formulas, &reference, allowance)?;
    let mut search = CellSearch::new(&relaxation);
    let moves = feasible_moves(&mut search, own, allowance / BOXES_PER_MOVE, allowance)?;
    let everyone: Vec<usize> = (own..reference.len()).collect();
    for mut open in moves {
        let mut point = reference.clone();
        for (at, range) in point.iter_mut().zip(&open.cell.region) {
            *at = range.clamp(*at);
        }
        open.replies = Some(scout.replies(&point, &everyone).replies.into());
        search.add(open);
        scout.goes_on(search.spent()).then_some(())?;
    }
    Some(search.run(allowance, scout))
}

/// A cell for each move of the first `own` variables that the constraints leave; `None` if there are over `most`.
fn feasible_moves(
    search: &mut CellSearch,
    own: usize,
    most: usize,
    allowance: usize,
) -> Option<Vec<Open>> {
    let mut moves = Vec::new();
    let mut pending = vec![search.root()];
    while let Some(mut open) = pending.pop() {
        (moves.len() <= most && search.spent() <= allowance / 2).then_some(())?;
        if search.propagate(&mut open.cell, f64::INFINITY).is_none() {
            continue;
        }
        let region = &open.cell.region;
        let Some(variable) = region[..own].iter().position(|range| !range.is_point()) else {
            moves.push(open);
            continue;
        };
        let range = Some(region[variable]).filter(|range| range.width() <= most as f64)?;
        let last_below = range.middle().floor();
        let mut upper = open.clone();
        open.cell.region[variable] = Interval::new(range.low, last_below);
        upper.cell.region[variable] = Interval::new(last_below + 1.0, range.high);
        pending.extend([upper, open]);
    }
    Some(moves)
}
