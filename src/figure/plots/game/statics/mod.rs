//! A quantity at the equilibrium against one constant or two.

mod curves;
mod map;

use crate::figure::model::description::Figure;
use crate::figure::plots::list::{Group, Plot};
use crate::formula::typeset_label;
use crate::run::work::Job;
use crate::run::{Quantity, Recipe, Statics, StaticsRow, Varied};
use crate::solver::Executor;

const RESTING: &str = "a variable rests on a bound";

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["statics"],
    title: |_| "Against a constant",
    help: "The game solved anew at each value of one constant, or of two.",
    group: Group::Game,
    width: 640.0,
    applies_to: |game| game.spec().constants.iter().next().is_some(),
    draw: |data| Vec::from_iter(against_first_constant(&data.curves.run.recipe)),
    ..Plot::SCENE
};

/// The first player's payoff, over the usual range of the game's first constant.
fn against_first_constant(recipe: &Recipe) -> Option<Figure> {
    let game = &recipe.game.game;
    let (constant, value) = game.spec().constants.iter().next()?;
    let is_count = game.is_count(constant);
    let ends = Statics::usual_ends(*value, is_count);
    let job = Statics {
        recipe: recipe.clone(),
        first: Varied {
            constant: constant.clone(),
            values: Statics::spaced(ends, Statics::USUAL_VALUES, is_count),
        },
        second: None,
        orders: game.orders().to_vec(),
    };
    let mut rows = Vec::new();
    job.run(&Executor::new(true), &mut |so_far| rows = so_far)
        .ok()?;
    statics(&job, &rows, &Quantity::usual(game), &Labels::default()).pop()
}

/// The user's own words for a figure. An empty one leaves the usual.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Labels {
    pub title: String,
    pub across: String,
    pub up: String,
}

/// One plot of curves, or for two constants a map for each order of play. `rows` are those that are solved so far.
pub(crate) fn statics(
    statics: &Statics,
    rows: &[StaticsRow],
    quantity: &Quantity,
    labels: &Labels,
) -> Vec<Figure> {
    match &statics.second {
        None => vec![curves::curves(statics, rows, quantity, labels)],
        Some(second) => map::maps(statics, second, rows, quantity, labels),
    }
}

fn or_usual(own: &str, usual: String) -> String {
    if own.is_empty() {
        usual
    } else {
        typeset_label(own)
    }
}

/// A sentence on those of `rows` that have no equilibrium, if there are any.
fn missing<'a>(rows: impl Iterator<Item = &'a StaticsRow> + Clone) -> String {
    match rows
        .clone()
        .filter(|row| row.solved.point.is_empty())
        .count()
    {
        0 => String::new(),
        missing => format!("{missing} of {} runs found no equilibrium.", rows.count()),
    }
}
