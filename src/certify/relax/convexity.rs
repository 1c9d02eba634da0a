//! A bound without search, by Taylor's theorem for the Lagrangian L at the move on trial, c:
//!
//! L(c + t) ≥ L(c) + ∇L(c)·t + ½ Σ dₖtₖ², where the diagonal d lies below the Hessian all over the box.
//!
//! The right side is minimised one variable at a time. At the optimum of a convex problem ∇L = 0 and d ≥ 0, so the
//! bound is the cost itself.

use super::curvature::Curvature;
use super::lagrangian::{Expansion, Lagrangian};
use crate::certify::problem::Problem;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Defined;
use crate::certify::search::propagation::Propagator;
use crate::interval::Interval;

/// The shares of the box on which multipliers are fitted. The whole box suits a linear problem. A small part keeps
/// constraints that do not bind from being used to cancel the last digits of the gradient.
const TRUST_REGIONS: [f64; 3] = [1e-4, 1.0, 1e-8];

/// A lower bound on the cost of the feasible moves. It stops improving the bound at `cutoff`.
/// Formulas with kinks are left out, so lift those first.
pub(in crate::certify) fn tangent_bound(problem: &Problem, cutoff: f64) -> f64 {
    let mut region = problem.region();
    if Propagator::default()
        .shrink(problem, &problem.constraints, &mut region, cutoff)
        .is_none()
    {
        return cutoff;
    }
    bound_from_point(problem, region, cutoff).map_or(f64::NEG_INFINITY, |bound| bound.min(cutoff))
}

fn bound_from_point(problem: &Problem, region: Vec<Interval>, cutoff: f64) -> Option<f64> {
    let centre = &problem.point;
    let region: Vec<Interval> = region
        .iter()
        .zip(centre)
        .map(|(range, &y)| range.hull(Interval::point(y)))
        .collect();
    let steps: Vec<Interval> = region
        .iter()
        .zip(centre)
        .map(|(&range, &y)| range - Interval::point(y))
        .collect();
    let mut whole = Enclosure::new(problem);
    let mut here = Enclosure::new(problem);
    whole.over(&region)?;
    here.at(centre)?;
    let mut is_smooth: Vec<bool> = Vec::with_capacity(problem.nodes.len());
    for node in &problem.nodes {
        is_smooth.push(!node.is_kink() && node.operands().all(|operand| is_smooth[operand]));
    }
    whole.differentiate();
    here.differentiate();
    let usable = |node| {
        is_smooth[node]
            && whole.defined[node] != Defined::Unknown
            && here.sure_range(node).is_some()
    };

    let mut lagrangian = Lagrangian::default();
    let mut best = f64::NEG_INFINITY;
    let mut tried = Vec::new();
    for share in TRUST_REGIONS {
        let near: Vec<Interval> = steps
            .iter()
            .zip(centre)
            .map(|(&step, &y)| trusted(step, y, share))
            .collect();
        lagrangian.fit(
            problem,
            Expansion {
                values: &here,
                slopes: &here,
                centre,
                steps: &near,
                rows: &problem.constraints,
                cuts: &[],
            },
            usable,
        );
        if !lagrangian.has_cost || lagrangian.weights == tried {
            continue;
        }
        tried.clone_from(&lagrangian.weights);
        let Some(curvature) = Curvature::new(problem, &whole, &lagrangian.weights) else {
            continue;
        };
        for diagonal in curvature.diagonals() {
            let parts = lagrangian.gradient.iter().zip(&steps).zip(diagonal);
            let fall = parts.map(|((&slope, &step), bend)| least(slope, bend, step));
            best = best.max(fall.fold(lagrangian.at_centre, |sum, fall| sum + fall).low);
            if best >= cutoff {
                return Some(best);
            }
        }
    }
    Some(best)
}

fn trusted(step: Interval, centre: f64, share: f64) -> Interval {
    if share == 1.0 {
        return step;
    }
    let reach = share
        * if step.is_finite() {
            step.width()
        } else {
            centre.abs().max(1.0)
        };
    Interval::new(step.low.max(-reach), step.high.min(reach))
}

/// Its lower end bounds `slope`·t + `bend`·t²/2 for t in `step`, which holds zero.
fn least(slope: Interval, bend: f64, step: Interval) -> Interval {
    let half = Interval::point(0.5);
    let forward = |slope: f64, reach: f64| {
        if reach == 0.0 || (slope >= 0.0 && bend >= 0.0) {
            return 0.0;
        }
        if !slope.is_finite() || !bend.is_finite() {
            return f64::NEG_INFINITY;
        }
        let slope = Interval::point(slope);
        let t = Interval::new(0.0, reach);
        let along = (t * (slope + half * Interval::point(bend) * t)).low;
        let vertex = || -(half * slope.square() * Interval::point(bend).reciprocal()).high;
        if bend > 0.0 {
            along.max(vertex())
        } else {
            along
        }
    };
    Interval::new(
        forward(slope.low, step.high).min(forward(-slope.high, -step.low)),
        0.0,
    )
}
