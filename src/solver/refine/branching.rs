//! Branching on the followers' complementarity conditions, best bound first.
//!
//! It reaches optima that no path of equilibria leads to, as where a linear follower is indifferent
//! at one x only. Its bounds are local, so on a non-convex game it is one more search and no proof.

use crate::solver::budgets::refine::branching_nodes;
use crate::solver::compiled::Point;
use crate::solver::lower::{ActiveSet, Activity, Branch, Followers, Objective, Plan, Response};
use crate::solver::tolerances::{active_set::COMPLEMENTARY, leader::BRANCHING_TIES};

struct Node {
    bound: f64,
    activities: Vec<Activity>,
    point: Point,
}

/// A confirmed point that beats `incumbent`, if one turns up within the budget.
pub(super) fn branch_and_bound(
    followers: &mut Followers,
    incumbent: Option<&Response>,
    plan: Plan,
) -> Option<Response> {
    let compiled = followers.compiled();
    let mut search = followers.active_set();
    let complementarities = &compiled.mpec.complementarities;
    let weight = compiled.leader.weights[0];
    let centre: Vec<f64> = compiled
        .leader
        .space
        .iter()
        .map(|extent| extent.zoomed(0.5, 1.0))
        .collect();
    let point = search.prepared(
        &incumbent.map_or_else(|| compiled.blank_point(&centre), |best| best.point.clone()),
    );
    let mut open = vec![Node {
        bound: f64::NEG_INFINITY,
        activities: vec![Activity::Open; complementarities.len()],
        point,
    }];
    let mut found: Option<Response> = None;
    for _ in 0..branching_nodes(compiled.mpec.size()) {
        let best = found.as_ref().or(incumbent);
        let to_beat = best.map_or(f64::INFINITY, |best| {
            (best.score.cost - BRANCHING_TIES * best.tie) * weight
        });
        let Some(mut node) = open
            .pop()
            .filter(|node| node.bound < to_beat && !plan.executor.is_cancelled())
        else {
            break;
        };
        let solved = search.solve_branch(
            &mut node.point,
            Branch {
                objective: Objective::LEADER,
                activities: &node.activities,
                cuts: &[],
            },
        );
        let Some(bound) = solved
            .map(|solved| solved.value)
            .filter(|bound| *bound < to_beat)
        else {
            continue;
        };
        let Some(index) = least_complementary(&search, &node) else {
            let reached = search
                .minimise(&node.point, Objective::LEADER, plan)
                .map(|reached| reached.response);
            found = reached
                .filter(|reached| reached.score.cost * weight < to_beat)
                .or(found);
            continue;
        };
        for activity in Activity::cases(&complementarities[index]) {
            let mut activities = node.activities.clone();
            activities[index] = activity;
            open.insert(
                open.partition_point(|other| other.bound >= bound),
                Node {
                    bound,
                    activities,
                    point: node.point.clone(),
                },
            );
        }
    }
    found
}

/// The open complementarity that is farthest from holding on the branch just solved.
fn least_complementary(search: &ActiveSet, node: &Node) -> Option<usize> {
    let errors = search
        .slacks(&node.point)
        .into_iter()
        .map(|slacks| slacks.residual());
    let broken = errors.enumerate().filter(|&(index, error)| {
        node.activities[index] == Activity::Open && error > COMPLEMENTARY
    });
    broken
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(index, _)| index)
}
