//! The leader's recourse: variables that no follower names, and that must fit what the followers do.
//!
//! A battery's schedule has to meet demand exactly, so no particle would ever guess a feasible one. Since the
//! followers do not look at it, the leader loses nothing by choosing it after they have replied.

use crate::formula::{Expr, Graph, Tape};
use crate::game::{Extent, Game, Player};
use crate::numeric::{Bounds, UnionFind};
use crate::solver::budgets::SWARMED_RECOURSE;
use crate::solver::criteria::compile;

#[derive(Debug)]
pub(crate) struct Recourse {
    /// In rising order.
    pub variables: Vec<usize>,
    pub bounds: Vec<Bounds>,
    /// The leader's cost and the constraints that name them, as functions of them.
    pub tape: Tape,
    pub equalities: Vec<bool>,
    pub has_linear_constraints: bool,
    /// The cost's, as a polynomial in them.
    pub degree: u32,
}

impl Recourse {
    /// `None` if the leader has none. `weights` are those of its formulas.
    pub fn new(game: &Game, graph: &mut Graph, space: &[Extent], weights: &[f64]) -> Option<Self> {
        let variables = Some(Self::variables_of(game)).filter(|found| !found.is_empty())?;
        let is_own = |variable: usize| variables.binary_search(&variable).is_ok();
        let leader = game.leader();
        let mut rows = vec![graph.times(weights[0], leader.cost)];
        let mut equalities = Vec::new();
        for (condition, &weight) in leader.conditions.iter().zip(&weights[1..]) {
            if graph
                .variables_in(&[condition.expr])
                .into_iter()
                .any(is_own)
            {
                rows.push(graph.times(weight, condition.expr));
                equalities.push(condition.equality);
            }
        }
        let has_linear_constraints = rows[1..].iter().all(|&row| graph.degree(row, is_own) <= 1);
        Some(Self {
            bounds: variables
                .iter()
                .map(|&variable| space[variable].bounds())
                .collect(),
            tape: compile(game, graph, &rows, variables.iter().copied()),
            equalities,
            has_linear_constraints,
            degree: graph.degree(rows[0], is_own),
            variables,
        })
    }

    /// The unnamed variables that constraints link to a follower's move, where there are many of them or one of
    /// those constraints is an equality.
    pub fn variables_of(game: &Game) -> Vec<usize> {
        let graph = game.graph();
        let leader = game.leader();
        let count = leader.variables.len();
        let of_followers: Vec<Expr> = game.followers().iter().flat_map(Player::formulas).collect();
        // A local search cannot set a whole number, so the swarm keeps those too.
        let mut is_named: Vec<bool> = game.variables().iter().map(|it| it.is_whole).collect();
        for variable in graph.variables_in(&of_followers) {
            is_named[variable] = true;
        }
        // One more member stands for all of the followers' variables.
        let mut links = UnionFind::new(count + 1);
        let mut in_equalities = Vec::new();
        for condition in &leader.conditions {
            let named = graph.variables_in(&[condition.expr]).into_iter();
            let members: Vec<usize> = named
                .filter(|&variable| variable >= count || !is_named[variable])
                .map(|variable| variable.min(count))
                .collect();
            for pair in members.windows(2) {
                links.union(pair[0], pair[1]);
            }
            if condition.equality {
                in_equalities.extend(members);
            }
        }
        let followers = links.find(count);
        let linked: Vec<usize> = (0..count)
            .filter(|&variable| links.find(variable) == followers)
            .collect();
        let has_equality = in_equalities
            .iter()
            .any(|variable| linked.binary_search(variable).is_ok());
        if has_equality || linked.len() > SWARMED_RECOURSE {
            linked
        } else {
            Vec::new()
        }
    }

    /// Says who chooses the recourse of `game`, since the swarm does not.
    pub fn credit(game: &Game) -> Option<String> {
        let variables = Self::variables_of(game);
        let name = |&variable: &usize| &game.variables()[variable].name;
        let named = match &variables[..] {
            [] => return None,
            [only] => name(only).clone(),
            [first, last] => format!("{} and {}", name(first), name(last)),
            [first, .., last] => {
                format!(
                    "{} … {} ({} in all)",
                    name(first),
                    name(last),
                    variables.len()
                )
            }
        };
        Some(format!(
            "A local search, not the swarm, sets {named} once the followers have replied."
        ))
    }

    pub fn holds(&self, variable: usize) -> bool {
        self.variables.binary_search(&variable).is_ok()
    }
}
