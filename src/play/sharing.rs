//! Players who cooperate often reach their best total in many ways. The evenest split is put first.

use super::budgets::{SAME_TOTAL, SHARING_PASSES, SIDE_CHECK};
use crate::game::{Game, Play};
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

/// The point on the line through `a` and `b` at which a parabola through three spreads is lowest, if it ties with `a`.
fn evener(game: &Game, a: &[f64], b: &[f64]) -> Option<Vec<f64>> {
    let along = |share: f64| -> Vec<f64> {
        let ends = a.iter().zip(b).zip(game.variables());
        ends.map(|((a, b), variable)| variable.rounded(variable.extent.clamp(a + share * (b - a))))
            .collect()
    };
    let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| Split::at(game, &along(share)));
    let curvature = 4.0 * (start.spread - 2.0 * middle.spread + end.spread);
    let point = along(0.5 - (end.spread - start.spread) / curvature);
    let split = Split::at(game, &point);
    let is_tied = split.total >= start.total - SAME_TOTAL * start.size;
    (curvature > 0.0 && is_tied && split.spread < start.spread).then_some(point)
}

/// Of the points that tie in a cooperative `outcome`, and those in line with them, keeps the evenest and sets the rest aside.
pub(super) fn share_evenly(game: &Game, outcome: &mut SolverOutcome) {
    if game.play() != Play::Together || outcome.solutions.len() < 2 {
        return;
    }
    let spread = |solution: &Solution| Split::at(game, &solution.point()).spread;
    let mut tied = std::mem::take(&mut outcome.solutions);
    tied.sort_by(|a, b| spread(a).total_cmp(&spread(b)));
    let mut point = tied[0].point();
    for other in (0..SHARING_PASSES).flat_map(|_| &tied) {
        point = evener(game, &point, &other.point()).unwrap_or(point);
    }
    let judged = Judgement::of(game, &point, SIDE_CHECK, &mut ());
    let found = judged.filter(|it| it.verdict == Verdict::Equilibrium && point != tied[0].point());
    tied.splice(0..0, found.map(|judgement| judgement.solution));
    let least = Split::at(game, &tied[0].point());
    let is_as_even = |solution: &Solution| {
        spread(solution).sqrt() <= least.spread.sqrt() + SAME_TOTAL * least.size
    };
    outcome.set_aside = tied.split_off(tied.partition_point(is_as_even).max(1));
    outcome.set_aside.truncate(MOST_SET_ASIDE);
    outcome.solutions = tied;
}
