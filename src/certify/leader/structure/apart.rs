//! Parts that share no term and no constraint are bounded apart, and their bounds add.

use super::AIM;
use super::flat::Flat;
use super::part::{Part, PartScout};
use crate::certify::leader::tally::Tally;
use crate::certify::leader::{BestKnown, Scout, bound_game};
use crate::interval::Interval;

/// Each part gets up to `budget` boxes, and all of them `allowance`. `None` if the game is all one part.
pub(super) fn bound(
    flat: &Flat,
    budget: usize,
    allowance: usize,
    scout: &mut dyn Scout,
) -> Option<f64> {
    let components = Some(flat.components(|_| false)).filter(|it| it.len() > 1)?;
    let count = components.len();
    let mut scout = Tally::new(scout);
    let mut total = flat.sum(flat.players[0].cost).0;
    let mut room = AIM * scout.best()?.tolerance;
    let mut done: Vec<(Part, f64)> = Vec::new();
    for (index, variables) in components.into_iter().enumerate() {
        let part = Part::new(flat, variables, None);
        let of_whole = scout.best()?;
        let point = part.share_of(&of_whole.point);
        let left = count - index;
        let best = BestKnown {
            cost: part.value(0, &point),
            point: point.clone(),
            resolution: of_whole.resolution / count as f64,
            tolerance: room.max(of_whole.resolution) / left as f64,
        };
        let twin = done
            .iter()
            .find(|(other, _)| other.formulas.is_alike(&part.formulas));
        let bound = twin.map(|(_, bound)| *bound).unwrap_or_else(|| {
            let boxes = budget.min(2 * allowance.saturating_sub(scout.spent()) / left);
            scout.aside(|whole| {
                let mut own = PartScout {
                    whole,
                    part: &part,
                    best: Some(best.clone()),
                };
                bound_game(&part.formulas, &point, boxes, &mut own)
            })
        });
        if !bound.is_finite() {
            return Some(bound);
        }
        // What one part leaves of its share of the gap, the others may use.
        room -= part.value(0, &part.share_of(&scout.best()?.point)) - bound;
        total += Interval::point(bound);
        done.push((part, bound));
    }
    Some(total.low)
}
