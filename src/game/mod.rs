//! The validated game, its file, and its settings.

mod bounds;
mod build;
mod comments;
mod decode;
mod error;
mod presets;
mod read;
mod settings;
mod source;
mod spec;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use bounds::Extent;
pub use error::GameError;
pub(crate) use error::{Fault, Place};
pub(crate) use presets::{PRESETS, PresetGroup};
pub(crate) use read::read_text;
pub(crate) use settings::Setting;
pub use settings::{Method, Settings};
pub(crate) use spec::{GameSpec, Objective, PlayerSpec};
pub(crate) use write::exact;

use crate::formula::{Condition, Expr, Graph};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// A validated single-leader multi-follower game. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Game(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    spec: GameSpec,
    graph: Graph,
    variables: Vec<Variable>,
    /// The leader, then the followers.
    players: Vec<Player>,
    groups: Vec<Vec<usize>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    /// The bounds as declared.
    pub low: f64,
    pub high: f64,
    /// Where to search for it.
    pub extent: Extent,
}

#[derive(Clone, Debug)]
pub(crate) struct Player {
    pub name: String,
    /// Its variables among the game's; the leader's come first.
    pub variables: Range<usize>,
    /// −1 for a maximiser, so that `sign` · payoff is a cost.
    pub sign: f64,
    /// What the player minimises.
    pub cost: Expr,
    pub conditions: Vec<Condition>,
}

impl Player {
    /// The cost, then each condition.
    pub fn formulas(&self) -> Vec<Expr> {
        std::iter::once(self.cost).chain(self.conditions.iter().map(|condition| condition.expr)).collect()
    }

    /// A cost in the player's own sense.
    pub fn payoff(&self, cost: f64) -> f64 {
        // Adding zero turns −0 into 0.
        self.sign * cost + 0.0
    }
}

impl Game {
    /// Reads a game file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, GameError> {
        let path = path.as_ref();
        Self::parse(&read_text(path)?).map_err(|error| error.in_file(path))
    }

    /// Reads a game from the text of its file.
    pub fn parse(text: &str) -> Result<Self, GameError> {
        let spec = read::parse(text)?;
        Self::from_spec(spec.clone()).map_err(|faults| source::locate(text, &spec, &faults[0]))
    }

    /// A built-in game by its short name, such as `example1`.
    pub fn preset(name: &str) -> Option<Self> {
        let preset = PRESETS.iter().find(|preset| preset.key.eq_ignore_ascii_case(name))?;
        Self::parse(preset.text).ok()
    }

    /// The game's name.
    pub fn name(&self) -> &str {
        &self.0.spec.name
    }

    /// The settings that its file asks for, and the defaults for the rest.
    pub fn settings(&self) -> Settings {
        self.0.spec.settings
    }

    /// The same game with one constant changed.
    pub fn with_constant(&self, name: &str, value: f64) -> Result<Self, GameError> {
        let mut spec = self.spec().clone();
        let constant = spec.constants.iter_mut().find(|(known, _)| known == name);
        constant.ok_or_else(|| GameError::new(format!("The game has no constant `{name}`.")))?.1 = value;
        Self::from_spec(spec).map_err(|faults| GameError::new(&faults[0].message))
    }

    /// The game, or all that is wrong with `spec`: at least one fault.
    pub(crate) fn from_spec(spec: GameSpec) -> Result<Self, Vec<Fault>> {
        build::build(spec).map(|parts| Self(Arc::new(parts)))
    }

    pub(crate) fn spec(&self) -> &GameSpec {
        &self.0.spec
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.0.graph
    }

    /// The players again, over a graph in which no arithmetic has been done: see [`Graph::verbatim`].
    pub(crate) fn as_written(&self) -> (Graph, Vec<Player>) {
        build::as_written(self.spec())
    }

    pub(crate) fn variables(&self) -> &[Variable] {
        &self.0.variables
    }

    pub(crate) fn players(&self) -> &[Player] {
        &self.0.players
    }

    pub(crate) fn leader(&self) -> &Player {
        &self.0.players[0]
    }

    pub(crate) fn followers(&self) -> &[Player] {
        &self.0.players[1..]
    }

    /// The followers, split so that none names a follower outside its group.
    pub(crate) fn groups(&self) -> &[Vec<usize>] {
        &self.0.groups
    }

    pub(crate) fn extents(&self, variables: Range<usize>) -> Vec<Extent> {
        self.0.variables[variables].iter().map(|variable| variable.extent).collect()
    }
}
