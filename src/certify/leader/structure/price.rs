//! The price of a shared resource. Any price gives a valid bound, and the one that clears the market a tight one.

use super::flat::Flat;
use super::part::{Part, PartScout, Resource};
use crate::certify::leader::Scout;
use crate::certify::problem::Constraint;

/// Moves tried across each range of the leader's: few where followers must answer each, and else enough for its ripples.
const ANSWERED_SAMPLES: usize = 16;
const PLAIN_SAMPLES: usize = 200;
/// Moves beside the best, as shares of that range. They give the exact price where the costs are convex.
const NEARBY: [f64; 4] = [-1e-2, -1e-3, 1e-3, 1e-2];
const BISECTIONS: usize = 60;

/// What a part uses, and what it costs, at some moves of the leader's.
fn samples(flat: &Flat, part: &Part, scout: &mut dyn Scout) -> Vec<(f64, f64)> {
    let best = part.share_of(&flat.problem.point);
    let reach: f64 = flat.problem.point[flat.players[0].own.clone()]
        .iter()
        .map(|at| at.abs())
        .sum();
    let has_followers = part.formulas.players.len() > 1;
    let count = if has_followers {
        ANSWERED_SAMPLES
    } else {
        PLAIN_SAMPLES
    };
    let mut scout = PartScout {
        whole: scout,
        part,
        best: None,
    };
    let mut points = vec![best.clone()];
    for (variable, range) in part.formulas.players[0].bounds.iter().enumerate() {
        let low = range.low.max(best[variable] - reach);
        let width = range.high.min(best[variable] + reach) - low;
        let across = (0..=count).map(|k| low + width * k as f64 / count as f64);
        for at in across.chain(NEARBY.map(|share| range.clamp(best[variable] + share * width))) {
            let mut point = best.clone();
            point[variable] = at;
            points.push(if has_followers {
                scout.replies(&point, &[]).replies
            } else {
                point
            });
        }
    }
    let valued = points
        .iter()
        .map(|point| (part.value(1, point), part.value(0, point)));
    valued
        .filter(|(used, cost)| used.is_finite() && cost.is_finite())
        .collect()
}

/// The price λ at which the parts, each taking the sample with the least cost + λ·use, just meet `row`.
pub(super) fn clearing_price(
    flat: &Flat,
    components: &[Vec<usize>],
    row: &Constraint,
    scout: &mut dyn Scout,
) -> f64 {
    let free = Some(Resource {
        node: row.node,
        price: 0.0,
    });
    let all: Vec<Vec<(f64, f64)>> = components
        .iter()
        .map(|it| samples(flat, &Part::new(flat, it.clone(), free), scout))
        .collect();
    let excess = |price: f64| {
        let chosen = all.iter().filter_map(|own| {
            own.iter()
                .min_by(|a, b| (a.1 + price * a.0).total_cmp(&(b.1 + price * b.0)))
        });
        flat.sum(row.node).0.middle() + chosen.map(|(used, _)| used).sum::<f64>()
    };
    // No price beyond the steepest chord changes anyone's choice.
    let chords = all.iter().flat_map(|own| {
        own.iter()
            .map(|it| ((it.1 - own[0].1) / (it.0 - own[0].0)).abs())
    });
    let mut high = chords.filter(|it| it.is_finite()).fold(0.0, f64::max);
    let mut low = if row.is_equality { -high } else { 0.0 };
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if excess(middle) > 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
