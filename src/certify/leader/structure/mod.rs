//! Bounds that use a game's structure, which is found from its formulas. The first route that applies is taken.
//!
//! | Route | Needed by |
//! |---|---|
//! | `apart`: parts that share nothing | `tariff`, `demand-response`, `offers` |
//! | `menus`: followers who each pick one of a few moves | `guards`, `security-a`, `product-line` |
//! | `moves`: a leader with few whole moves | `smuggler`, `bans` |
//! | `shared`: parts that share a constraint of the leader's | `example3`, `spectrum`, `dispatch` |

mod apart;
mod envelope;
mod flat;
mod menus;
mod moves;
mod part;
mod price;
mod shared;

use super::{BestKnown, Scout};
use crate::certify::problem::formulas::Formulas;
use flat::Flat;

/// A route may spend this many times the budget. It covers a model of many parts, each as large as a small game.
const ALLOWANCE: usize = 20;
/// A route aims at this share of the gap that proves the best point. The rest absorbs rounding.
const AIM: f64 = 0.9;

/// The bound that would prove `best`.
fn target(best: &BestKnown) -> f64 {
    best.cost - AIM * best.tolerance
}

/// A bound below the leader's cost; −∞ if no route applies, or there is no point to aim at.
pub(in crate::certify) fn bound_by_structure(
    formulas: &Formulas,
    budget: usize,
    scout: &mut dyn Scout,
) -> f64 {
    let mut routes = || {
        let flat = Flat::new(formulas, &scout.best()?.point)?;
        let allowance = budget.saturating_mul(ALLOWANCE);
        apart::bound(&flat, budget, allowance, scout)
            .or_else(|| menus::bound(&flat, allowance, scout))
            .or_else(|| moves::bound(formulas, allowance, scout))
            .or_else(|| shared::bound(&flat, allowance, scout))
    };
    routes().unwrap_or(f64::NEG_INFINITY)
}

/// The one route that a plain function's own proof lacks.
pub(super) fn bound_by_shared_parts(
    formulas: &Formulas,
    budget: usize,
    scout: &mut dyn Scout,
) -> f64 {
    let flat = scout
        .best()
        .and_then(|best| Flat::new(formulas, &best.point));
    let bound = flat.and_then(|flat| shared::bound(&flat, budget.saturating_mul(ALLOWANCE), scout));
    bound.unwrap_or(f64::NEG_INFINITY)
}
