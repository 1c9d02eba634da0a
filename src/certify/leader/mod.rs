//! A bound below the leader's cost at every x whose followers are in equilibrium.
//!
//! A plain function is judged as a follower is. A game is searched over all players' variables at once, and a box is
//! dropped if it cannot beat the best point or holds no equilibrium of the followers. Where that does not close at once,
//! `structure` tries what the formulas' shape allows.

mod aggregates;
mod assembly;
mod better_move;
mod conditions;
mod derivatives;
mod efficiency;
mod function;
mod relaxation;
mod search;
mod structure;
mod tally;

use super::problem::formulas::Formulas;
use super::reply::Certifier;
use crate::game::Game;
use crate::interval::Interval;
pub(crate) use efficiency::bound_total;
use relaxation::Relaxation;
use search::CellSearch;
#[cfg(test)]
pub(super) use structure::bound_by_structure;
use tally::Tally;

/// A bound that is near enough is still tightened for this many boxes, which closes most small problems.
const FEWEST_BOXES: usize = 100;

/// The search over all variables first gets one part in this many of its budget. A small game closes in less.
const FIRST_TRY: usize = 6;

/// The best equilibrium known. It only guides the search: the bound holds even if it is none.
#[derive(Clone, Debug)]
pub(crate) struct BestKnown {
    /// Every variable of the game.
    pub point: Vec<f64>,
    pub cost: f64,
    /// A smaller gain is not looked for.
    pub resolution: f64,
    /// A bound this near to the cost proves it.
    pub tolerance: f64,
}

impl BestKnown {
    pub fn is_proved_by(&self, bound: f64) -> bool {
        self.cost - bound <= self.tolerance
    }
}

/// What a [`Scout`] saw at a place.
pub(crate) struct Visit {
    /// Every variable of the game, with the followers at the best replies found.
    pub replies: Vec<f64>,
    /// What it cost, in boxes.
    pub boxes: f64,
}

/// Looks where the bounds leave room, and follows them as they close. Nothing that it says is taken on trust.
pub(crate) trait Scout {
    /// It may only get better.
    fn best(&self) -> Option<&BestKnown>;

    /// Looks for a better equilibrium near `point`, which holds every variable of the game.
    fn visit(&mut self, point: &[f64]) -> Visit;

    /// Only answers the leader's move in `point`, be it feasible or not, for the followers who own any of `variables`.
    fn replies(&mut self, point: &[f64], _variables: &[usize]) -> Visit {
        self.visit(point)
    }

    /// Told the boxes spent so far. Returning `false` ends the search with the bound that it has.
    fn goes_on(&mut self, spent: usize) -> bool;

    /// No equilibrium costs less than `bound`, and any that beats the best is in one of the `open` boxes, whose first
    /// ranges are the leader's.
    fn bounded(&mut self, bound: f64, open: &mut dyn Iterator<Item = &[Interval]>);
}

/// Whether the search need not go on.
fn is_settled(scout: &dyn Scout, bound: f64, spent: usize) -> bool {
    spent >= FEWEST_BOXES && scout.best().is_some_and(|best| best.is_proved_by(bound))
}

/// Holds the leader's cost at `point`, which has every variable of the game.
pub(crate) fn leaders_cost(game: &Game, point: &[f64]) -> Interval {
    Certifier::of_function(game).cost(0, point)
}

/// The bound that about `budget` boxes give: −∞ if they give none, and ∞ if they show that there is no equilibrium.
pub(crate) fn bound_leader(game: &Game, budget: usize, scout: &mut dyn Scout) -> f64 {
    if game.followers().is_empty() && scout.best().is_some() {
        let mut scout = Tally::new(scout);
        let bound = function::bound_function(game, budget, &mut scout);
        if is_settled(&scout, bound, FEWEST_BOXES) {
            return bound;
        }
        let by_parts = scout.aside(|scout| {
            structure::bound_by_shared_parts(&Formulas::of_all(game), budget, scout)
        });
        return bound.max(by_parts);
    }
    let reference = match scout.best() {
        Some(best) => best.point.clone(),
        None => game
            .variables()
            .iter()
            .map(|variable| variable.extent.zoomed(0.5, 1.0))
            .collect(),
    };
    bound_game(&Formulas::of_all(game), &reference, budget, scout)
}

/// The same for a game, or a part of one, scaled for the surroundings of `reference`.
fn bound_game(formulas: &Formulas, reference: &[f64], budget: usize, scout: &mut dyn Scout) -> f64 {
    let Some(relaxation) = Relaxation::new(formulas, reference, budget) else {
        return f64::NEG_INFINITY;
    };
    let scout = &mut Tally::new(scout);
    let mut search = CellSearch::new(&relaxation);
    search.add(search.root());
    let bound = search.run(budget / FIRST_TRY, scout);
    if bound < f64::INFINITY && !is_settled(scout, bound, FEWEST_BOXES) {
        search.raise(scout.aside(|scout| structure::bound_by_structure(formulas, budget, scout)));
    }
    search.run(budget, scout)
}
