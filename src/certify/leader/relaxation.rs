//! One problem that every equilibrium is feasible for: the leader's cost under all players' constraints, and each
//! follower's first-order conditions.

use super::assembly::Assembly;
use super::better_move::OwnProblem;
use super::conditions::Conditions;
use super::derivatives::{Dependence, names_any};
use crate::certify::problem::builder::{Builder, Leaf};
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::formulas::{Formulas, PlayerFormulas};
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::certify::relax::squares::with_squares_completed;
use crate::interval::Interval;
use std::ops::Range;

/// The followers' optimality is used if the square of the number of unknowns is at most this many times the budget.
/// In a larger game the budget would go on a few linear programmes.
const SQUARED_UNKNOWNS_PER_BOX: usize = 2;

pub(super) struct Relaxation {
    /// The game's variables come first, and then the aggregates, the multipliers and the kinks' slopes.
    pub problem: Problem,
    pub game_variables: usize,
    pub conditions: Vec<Conditions>,
    /// Of the followers for which those conditions may not be enough.
    pub doubtful: Vec<OwnProblem>,
}

/// Where a follower is in the problem of all players.
pub(super) struct Follower {
    pub own: Range<usize>,
    pub cost: Id,
    /// The rows of its constraints that name its own variables.
    pub rows: Vec<usize>,
}

/// A row that only asks for its formula to have a value.
pub(super) fn free_row(node: Id) -> Constraint {
    Constraint {
        allowed: Interval::ALL,
        ..Constraint::new(node, false)
    }
}

impl Relaxation {
    /// Scaled for the surroundings of `reference`. `None` if the game is too large.
    pub fn new(formulas: &Formulas, reference: &[f64], budget: usize) -> Option<Self> {
        let followers = &formulas.players[1..];
        let multipliers: usize = followers.iter().map(|player| player.equalities.len()).sum();
        let unknowns = reference.len() + multipliers;
        if unknowns.saturating_pow(2) > budget.saturating_mul(SQUARED_UNKNOWNS_PER_BOX) {
            return Some(Self {
                problem: of_all_players(formulas, &[], reference)?,
                game_variables: reference.len(),
                conditions: Vec::new(),
                doubtful: Vec::new(),
            });
        }
        let primal = of_all_players(formulas, followers, reference)?;
        let stated = primal.constraints.len() - followers.len();
        let mut next_row = formulas.players[0].equalities.len();
        let place = |(player, cost): (&PlayerFormulas, &Constraint)| {
            let own = player.first_variable..player.first_variable + player.bounds.len();
            let rows = next_row..next_row + player.equalities.len();
            next_row = rows.end;
            let rows = rows
                .filter(|&row| names_any(&primal, primal.constraints[row].node, &own))
                .collect();
            Follower {
                own,
                cost: cost.node,
                rows,
            }
        };
        let followers: Vec<Follower> = followers
            .iter()
            .zip(&primal.constraints[stated..])
            .map(place)
            .collect();
        Self::with_conditions(&primal, stated, &followers)
    }

    /// The first `stated` rows of `primal` are the game's constraints.
    fn with_conditions(primal: &Problem, stated: usize, followers: &[Follower]) -> Option<Self> {
        let dependence = |follower: &Follower| {
            let rows = follower
                .rows
                .iter()
                .map(|&row| primal.constraints[row].node);
            let roots: Vec<Id> = rows.chain([follower.cost]).collect();
            // Whole numbers have no first-order conditions.
            let has_slopes = follower.own.clone().any(|k| !primal.is_whole(k));
            Dependence::new(primal, &roots, &follower.own).filter(|_| has_slopes)
        };
        let dependences: Vec<Option<Dependence>> = followers.iter().map(dependence).collect();
        let smooth = || {
            followers
                .iter()
                .zip(&dependences)
                .filter_map(|(follower, found)| Some((follower, found.as_ref()?)))
        };
        let added: usize = smooth()
            .map(|(follower, found)| {
                follower.rows.len()
                    + found.kinks.len()
                    + usize::from(is_curved(primal, follower, found))
            })
            .sum();
        let mut assembly = Assembly::new(primal, stated, added);
        let conditions: Vec<Conditions> = smooth()
            .map(|(follower, found)| assembly.conditions(follower, found))
            .collect();
        let problem = assembly.finish()?;

        let mut whole = Enclosure::new(primal);
        let has_values = whole.over(&primal.region()).is_some();
        whole.differentiate();
        let is_convex = |follower: &Follower, found: &Dependence| {
            has_values
                && !follower.own.clone().any(|k| primal.is_whole(k))
                && found.is_polynomial
                && !is_curved(primal, follower, found)
                && is_convex_quadratic(primal, &whole, follower, found)
        };
        let doubtful = followers
            .iter()
            .zip(&dependences)
            .filter(|(follower, found)| {
                !found
                    .as_ref()
                    .is_some_and(|found| is_convex(follower, found))
            })
            .filter_map(|(follower, _)| OwnProblem::new(primal, follower))
            .collect();
        Some(Self {
            problem,
            game_variables: primal.dimension(),
            conditions,
            doubtful,
        })
    }
}

/// The leader's cost under every player's constraints in turn, and then a free row for the cost of each of `costed`.
fn of_all_players(
    formulas: &Formulas,
    costed: &[PlayerFormulas],
    reference: &[f64],
) -> Option<Problem> {
    let players = &formulas.players;
    let mut roots = vec![players[0].roots[0]];
    roots.extend(players.iter().flat_map(|player| &player.roots[1..]));
    let first_cost = roots.len();
    roots.extend(costed.iter().map(|player| player.roots[0]));
    let mut builder = Builder::new(reference.len());
    let copies = builder.import(&formulas.nodes, &roots, |id| match formulas.nodes[id] {
        Node::Variable(index) => Some(Leaf::Variable(index)),
        _ => None,
    });
    let equalities = players.iter().flat_map(|player| &player.equalities);
    let mut rows: Vec<Constraint> = copies[1..]
        .iter()
        .zip(equalities)
        .map(|(&node, &is_equality)| Constraint::new(node, is_equality))
        .collect();
    rows.extend(
        copies[first_cost..]
            .iter()
            .map(|&cost| free_row(builder.without_constant(cost))),
    );
    let domain: Vec<Interval> = players
        .iter()
        .flat_map(|player| player.bounds.clone())
        .collect();
    let point = domain
        .iter()
        .zip(reference)
        .map(|(range, &at)| range.clamp(at))
        .collect();
    let problem = builder.finish(copies[0], rows, domain, point)?;
    let problem = problem.with_wholes(|k| formulas.is_whole[k]);
    Some(with_squares_completed(&problem).unwrap_or(problem))
}

/// Whether some constraint of the follower is not affine in its own variables.
fn is_curved(primal: &Problem, follower: &Follower, dependence: &Dependence) -> bool {
    follower
        .rows
        .iter()
        .any(|&row| !dependence.is_affine(primal.constraints[row].node))
}

/// Whether a follower's cost is a quadratic whose Hessian is diagonally dominant all over the box. A wrong answer
/// only costs time or tightness.
fn is_convex_quadratic(
    primal: &Problem,
    whole: &Enclosure,
    follower: &Follower,
    dependence: &Dependence,
) -> bool {
    let own = &follower.own;
    let slopes = |node: Id| whole.gradient(node).filter(|(k, _)| own.contains(k));
    let mut hessian = vec![vec![Interval::ZERO; own.len()]; own.len()];
    let mut pending = vec![(Interval::ONE, follower.cost)];
    for _ in 0..primal.size() {
        let Some((weight, id)) = pending.pop() else {
            let margin = |i: usize| {
                hessian[i][i].low + hessian[i][i].magnitude()
                    - hessian[i]
                        .iter()
                        .map(|entry| entry.magnitude())
                        .sum::<f64>()
            };
            return (0..own.len()).all(|i| margin(i) >= 0.0);
        };
        let factors = match primal.nodes[id] {
            _ if dependence.is_affine(id) || !names_any(primal, id, own) => continue,
            Node::Sum(_, ref terms) => {
                pending.extend(terms.iter().map(|&(factor, id)| (weight * factor, id)));
                continue;
            }
            Node::Product(a, b) | Node::Product(b, a) if !names_any(primal, a, own) => {
                pending.push((weight * whole.ranges[a], b));
                continue;
            }
            Node::Product(a, b) => [a, b],
            Node::Apply(Function::Power(2), a) => [a, a],
            _ => return false,
        };
        if !factors.iter().all(|&factor| dependence.is_affine(factor)) {
            return false;
        }
        for (i, left) in slopes(factors[0]) {
            for (j, right) in slopes(factors[1]) {
                hessian[i - own.start][j - own.start] += weight * left * right;
                hessian[j - own.start][i - own.start] += weight * left * right;
            }
        }
    }
    false
}
