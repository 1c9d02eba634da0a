//! Comparative statics: one game solved in each order of play, and at each value of one or two constants.

use super::work::{Failure, Job};
use super::{Recipe, SharedGame};
use crate::formula::pretty_name;
use crate::game::{Game, GameError, Order};
use crate::number;
use crate::solver::{Executor, Proof, SolverOutcome, Verdict};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use web_time::{Duration, Instant};

/// Results that come sooner than this are sent together, so that nothing flickers while a slider moves.
const BLINK: Duration = Duration::from_millis(150);

/// Something that an equilibrium gives a value to.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Quantity {
    Move(String),
    /// With the player's name and "payoff" or "cost".
    Payoff(String),
    Definition(String),
}

impl Quantity {
    /// The one that is plotted at first: the first player's payoff.
    pub fn usual(game: &Game) -> Self {
        Self::all(game).swap_remove(game.variables().len())
    }

    /// Every move, payoff and definition of `game`.
    pub fn all(game: &Game) -> Vec<Self> {
        let moves = game
            .variables()
            .iter()
            .map(|it| Self::Move(it.name.clone()));
        let players = &game.cast().players;
        let mut names = IndexMap::<&str, usize>::new();
        let payoffs = players.iter().map(|player| {
            let measure = if player.sign < 0.0 { "payoff" } else { "cost" };
            let count = names.entry(&player.name).or_default();
            *count += 1;
            Self::Payoff(match count {
                1 => format!("{} {measure}", player.name),
                _ => format!("{} ({count}) {measure}", player.name),
            })
        });
        let defined = game.definitions().iter();
        let defined = defined.map(|it| Self::Definition(it.name.clone()));
        moves.chain(payoffs).chain(defined).collect()
    }

    #[cfg(feature = "gui")]
    pub fn named(name: &str, game: &Game) -> Option<Self> {
        Self::all(game).into_iter().find(|it| it.name() == name)
    }

    /// As it is typed.
    pub fn name(&self) -> &str {
        let (Self::Move(name) | Self::Payoff(name) | Self::Definition(name)) = self;
        name
    }

    /// As it is shown.
    pub fn label(&self) -> String {
        match self {
            Self::Payoff(name) => name.clone(),
            _ => pretty_name(self.name()),
        }
    }
}

/// What one run comes to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Solved {
    pub order: Order,
    pub verdict: Verdict,
    pub proof: Option<Proof>,
    pub leader_proof: Option<Proof>,
    /// The verdict in words, or why there was no run.
    pub headline: String,
    /// Empty unless the verdict is `Equilibrium`, as are the next three.
    pub point: Vec<f64>,
    /// The other equilibria that the result lists, efficient or set aside.
    pub others: Vec<Vec<f64>>,
    pub values: IndexMap<Quantity, f64>,
    /// The variables that rest on a bound.
    pub at_bounds: Vec<String>,
}

impl Solved {
    fn refused(order: Order, error: &GameError) -> Self {
        Self {
            order,
            verdict: Verdict::NoneFound,
            proof: None,
            leader_proof: None,
            headline: error.to_string(),
            point: Vec::new(),
            others: Vec::new(),
            values: IndexMap::new(),
            at_bounds: Vec::new(),
        }
    }

    pub fn of(game: &Game, outcome: &SolverOutcome) -> Self {
        let answer = outcome.checked_value().and(outcome.solutions.first());
        let point = answer.map_or(Vec::new(), |answer| answer.point());
        let others = outcome.rows().skip(1).filter(|_| answer.is_some());
        let mut values = IndexMap::new();
        if let Some(answer) = answer {
            let known = point.iter().copied().chain(game.payoffs(&point)).map(Some);
            let known = known.chain(answer.definitions.values().copied());
            let named = Quantity::all(game).into_iter().zip(known);
            values.extend(named.filter_map(|(quantity, value)| Some((quantity, value?))));
        }
        let at_bounds = game.variables().iter().zip(&point);
        let at_bounds = at_bounds.filter(|(variable, at)| variable.rests_on_bound(**at));
        Self {
            order: game.order_in_effect(),
            verdict: outcome.verdict,
            proof: outcome.proof,
            leader_proof: outcome.leader_proof,
            headline: outcome.account(game).headline(),
            at_bounds: at_bounds
                .map(|(variable, _)| variable.name.clone())
                .collect(),
            point,
            others: others.map(|other| other.point()).collect(),
            values,
        }
    }

    /// Whether both halves of its verdict are.
    pub fn is_proved(&self) -> bool {
        [self.proof, self.leader_proof] == [Some(Proof::Proved); 2]
    }

    /// Runs `recipe` in `order`.
    pub fn by(recipe: &Recipe, order: Order, executor: &Executor) -> Self {
        let solved = recipe.in_order(order).and_then(|recipe| {
            let outcome = recipe.solve(executor, drop)?;
            Ok(Self::of(&recipe.game.game, &outcome))
        });
        solved.unwrap_or_else(|error| Self::refused(order, &error))
    }
}

/// Gathers `results`, and hands on all that there are whenever the wait has been noticeable, and at the end.
fn gather<T: Clone>(
    mut results: impl Iterator<Item = T>,
    executor: &Executor,
    answer: &mut dyn FnMut(Vec<T>),
) {
    let mut told = Instant::now();
    let mut gathered = Vec::new();
    while !executor.is_cancelled()
        && let Some(result) = results.next()
    {
        gathered.push(result);
        if told.elapsed() > BLINK {
            answer(gathered.clone());
            told = Instant::now();
        }
    }
    answer(gathered);
}

/// The job that plays a game in every order but its own.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct OtherOrders(pub Recipe);

impl Job for OtherOrders {
    type Answer = Vec<Solved>;

    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(Vec<Solved>)) -> Result<(), Failure> {
        let game = &self.0.game.game;
        let others = game
            .orders()
            .iter()
            .filter(|&&it| it != game.order_in_effect());
        let solved = others.map(|&order| Solved::by(&self.0, order, executor));
        gather(solved, executor, answer);
        Ok(())
    }
}

/// A constant and the values that it is to take.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Varied {
    pub constant: String,
    pub values: Vec<f64>,
}

/// The job that solves a game at each value of one constant, or each pair of values of two, in each of some orders.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Statics {
    pub recipe: Recipe,
    pub first: Varied,
    pub second: Option<Varied>,
    pub orders: Vec<Order>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StaticsRow {
    /// The value of each constant that is varied.
    pub at: Vec<f64>,
    pub solved: Solved,
}

impl Statics {
    pub const USUAL_VALUES: usize = 21;

    /// The range over which a constant that was written as `value` is varied at first.
    pub fn usual_ends(value: f64, is_count: bool) -> [f64; 2] {
        match is_count {
            true => [
                value.min(1.0),
                value.min(1.0) + (Self::USUAL_VALUES - 1) as f64,
            ],
            false => number::span_around(value).into_inner().into(),
        }
    }

    /// More would be more than a figure can show.
    pub const MOST_VALUES: usize = 1000;
    /// Of each of two constants.
    pub const USUAL_IN_MAP: usize = 11;
    pub const MOST_IN_MAP: usize = 100;
    /// Values are rounded to so many digits, so that a step of 0.1 gives 0.3.
    const DIGITS: usize = 12;

    /// `count` evenly spaced values. Those of a constant that `is_count` are whole, and each comes once.
    pub fn spaced([from, to]: [f64; 2], count: usize, is_count: bool) -> Vec<f64> {
        let at = |step: usize| {
            let share = step as f64 / (count - 1).max(1) as f64;
            let value = from * (1.0 - share) + to * share;
            let rounded = format!("{value:.*e}", Self::DIGITS)
                .parse()
                .unwrap_or(value);
            // Adding zero turns −0 into 0.
            0.0 + if is_count { value.round() } else { rounded }
        };
        let mut values: Vec<f64> = (0..count).map(at).collect();
        values.dedup();
        values
    }

    pub fn varied(&self) -> impl Iterator<Item = &Varied> {
        std::iter::once(&self.first).chain(&self.second)
    }

    /// How many values, or pairs of them, there are.
    pub fn cells(&self) -> usize {
        self.varied().map(|it| it.values.len()).product()
    }

    pub fn size(&self) -> usize {
        self.cells() * self.orders.len()
    }

    /// The constants' values in a `cell`. The second changes faster.
    pub fn at(&self, cell: usize) -> Vec<f64> {
        match &self.second {
            None => vec![self.first.values[cell]],
            Some(Varied { values, .. }) => vec![
                self.first.values[cell / values.len()],
                values[cell % values.len()],
            ],
        }
    }

    pub fn game_at(&self, at: &[f64]) -> Result<Game, GameError> {
        let names = self.varied().map(|it| it.constant.as_str());
        let changes: Vec<(&str, f64)> = names.zip(at.iter().copied()).collect();
        self.recipe.game.game.with_constants(&changes)
    }

    /// A sentence that says so, if `rows` are not all of its rows.
    pub fn shortfall(&self, rows: &[StaticsRow]) -> Option<String> {
        let (done, all) = (rows.len(), self.size());
        (done < all).then(|| format!("The results are partial: {done} of {all} runs."))
    }

    /// One row of its table. The order changes fastest.
    pub fn row(&self, index: usize, executor: &Executor) -> StaticsRow {
        let at = self.at(index / self.orders.len());
        let order = self.orders[index % self.orders.len()];
        let solved = match self.game_at(&at) {
            Ok(game) => {
                let recipe = Recipe {
                    game: SharedGame::new(game),
                    ..self.recipe.clone()
                };
                Solved::by(&recipe, order, executor)
            }
            Err(error) => Solved::refused(order, &error),
        };
        let solved = Solved { order, ..solved };
        StaticsRow { at, solved }
    }
}

impl Job for Statics {
    type Answer = Vec<StaticsRow>;

    fn run(
        &self,
        executor: &Executor,
        answer: &mut dyn FnMut(Self::Answer),
    ) -> Result<(), Failure> {
        let rows = (0..self.size()).map(|index| self.row(index, executor));
        gather(rows, executor, answer);
        Ok(())
    }
}
