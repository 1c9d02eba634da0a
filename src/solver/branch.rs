//! Branching on the followers' complementarity conditions, best bound first.
//!
//! It reaches optima that no path of equilibria leads to, as where a linear follower is indifferent
//! at one x only. Its bounds are local, so on a non-convex game it is one more search and no proof.

use super::joint::{Aim, State};
use super::model::{Model, Workspace};
use super::respond::{Answer, Plan};

struct Node {
    bound: f64,
    states: Vec<State>,
    point: Vec<f64>,
}

impl Model {
    /// A confirmed point that beats `best`, if one turns up within the budget.
    pub(super) fn branch(&self, workspace: &mut Workspace, best: Option<&Answer>, plan: Plan) -> Option<Answer> {
        let bar = |answer: Option<&Answer>| {
            answer.map_or(f64::INFINITY, |best| {
                (best.score.cost - 1e3 * self.leader_tie(best.score.cost)) * self.leader_weights[0]
            })
        };
        let centre: Vec<f64> = self.space.iter().map(|extent| extent.zoomed(0.5, 1.0)).collect();
        let point = self.prepared(&best.map_or_else(|| self.blank_point(&centre), |best| best.point.clone()));
        let mut open =
            vec![Node { bound: f64::NEG_INFINITY, states: vec![State::Open; self.joint.pairs.len()], point }];
        let mut found: Option<Answer> = None;
        for _ in 0..(2_000_000 / self.joint.size().pow(3)).min(400) {
            let to_beat = bar(found.as_ref().or(best));
            let Some(mut node) = open.pop().filter(|node| node.bound < to_beat && !plan.executor.is_cancelled()) else {
                break;
            };
            let solved = self.solve_piece(workspace, &mut node.point, (Aim::LEADER, &node.states, &[]));
            let Some(bound) = solved.map(|solved| solved.objective).filter(|bound| *bound < to_beat) else { continue };
            let Some(index) = self.least_complementary(workspace, &node) else {
                let summit = self.climb(workspace, &node.point, Aim::LEADER, plan).map(|summit| summit.answer);
                found = summit.filter(|summit| summit.score.cost * self.leader_weights[0] < to_beat).or(found);
                continue;
            };
            for state in self.joint.pairs[index].states() {
                let mut states = node.states.clone();
                states[index] = state;
                open.insert(
                    open.partition_point(|other| other.bound >= bound),
                    Node { bound, states, point: node.point.clone() },
                );
            }
        }
        found
    }

    /// The open pair that is farthest from meeting its condition at the piece just solved.
    fn least_complementary(&self, workspace: &Workspace, node: &Node) -> Option<usize> {
        let unknowns = self.joint.unknowns(&node.point);
        let error = |index: usize| {
            let (below, above, formula) = self.measure(&workspace.joint[0], &unknowns, index);
            (formula.min(below).max(-above).abs(), index)
        };
        let errors = (0..node.states.len()).filter(|&index| node.states[index] == State::Open).map(error);
        errors.filter(|(error, _)| *error > 1e-9).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index)
    }
}
