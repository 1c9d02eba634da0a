//! Players who cooperate often reach their best total in many ways. The evenest split is put first.

use super::budgets::{SAME_SPLIT, SAME_TOTAL, SIDE_CHECK, SPREAD_WEIGHTS};
use crate::game::{Game, Play};
use crate::solver::{Executor, Model};
use crate::solver::{Judgement, Solution, SolverOutcome, Verdict};

/// So many of the other splits are kept to show.
const MOST_SET_ASIDE: usize = 6;

/// How a point divides the total.
struct Split {
    total: f64,
    /// The sum of the payoffs' sizes.
    size: f64,
    /// The sum of their squared distances from the mean.
    spread: f64,
}

impl Split {
    fn at(game: &Game, point: &[f64]) -> Self {
        let utilities = game.utilities(point);
        let total: f64 = utilities.iter().sum();
        let mean = total / utilities.len() as f64;
        Self {
            total,
            size: utilities.iter().map(|it| it.abs()).sum(),
            spread: utilities.iter().map(|it| (it - mean).powi(2)).sum(),
        }
    }
}

/// The point that ties with `from` and that a descent towards an even split leads to. The spread counts for ever less,
/// until the point is back on the exact tie. A further descent would only drift along it.
fn evener(game: &Game, from: &[f64]) -> Option<Vec<f64>> {
    let start = Split::at(game, from);
    let executor = &Executor::new(false);
    let mut point = from.to_vec();
    for share in SPREAD_WEIGHTS {
        let weight = Some(share * start.size / start.spread).filter(|it| it.is_finite())?;
        let weighted = if share > 0.0 {
            game.with_spread(weight)
        } else {
            game.clone()
        };
        point = Model::new(&weighted)
            .descend(&point, false, executor)
            .0
            .variables;
        let end = Split::at(game, &point);
        if end.total >= start.total - SAME_TOTAL * start.size {
            let is_evener = end.spread.sqrt() < start.spread.sqrt() - SAME_SPLIT * start.size;
            return is_evener.then_some(point);
        }
    }
    None
}

/// Of the points that tie in a cooperative `outcome`, and those that a descent reaches from them, keeps the evenest and sets the rest aside.
pub(super) fn share_evenly(game: &Game, outcome: &mut SolverOutcome) {
    if game.play() != Play::Together
        || outcome.checked_value().is_none()
        || !outcome.method.is_polished()
    {
        return;
    }
    let spread = |solution: &Solution| Split::at(game, &solution.point()).spread;
    let mut tied = std::mem::take(&mut outcome.solutions);
    tied.sort_by(|a, b| spread(a).total_cmp(&spread(b)));
    let judged = evener(game, &tied[0].point())
        .and_then(|point| Judgement::of(game, &point, SIDE_CHECK, &mut ()));
    let found = judged.filter(|it| it.verdict == Verdict::Equilibrium);
    tied.splice(0..0, found.map(|judgement| judgement.solution));
    let least = Split::at(game, &tied[0].point());
    let is_as_even = |solution: &Solution| {
        spread(solution).sqrt() <= least.spread.sqrt() + SAME_SPLIT * least.size
    };
    outcome.set_aside = tied.split_off(tied.partition_point(is_as_even).max(1));
    outcome.set_aside.truncate(MOST_SET_ASIDE);
    outcome.solutions = tied;
}
