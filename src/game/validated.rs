//! The validated game.

use super::build::{self, Parts};
use super::error::{Entry, Fault, GameError};
use super::file::{self, read_text};
use super::player::{Definition, Family, Player, Variable};
use super::presets::PRESETS;
use super::spec::GameSpec;
use super::spec::exact;
use super::strict;
use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::optimiser::Extent;
use crate::optimiser::Settings;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// A validated game of leaders and followers. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Game(Arc<Parts>);

impl Game {
    /// Reads a game file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, GameError> {
        let path = path.as_ref();
        Self::parse(&read_text(path)?).map_err(|error| error.in_file(path))
    }

    /// Reads a game from the text of its file.
    pub fn parse(text: &str) -> Result<Self, GameError> {
        Self::parse_draft(text)?.1
    }

    /// As `parse`, with each warning pointed at its line and column. The game need be valid only once `amend` has
    /// changed its constants.
    pub(crate) fn parse_amended(
        text: &str,
        amend: impl FnMut(&mut GameSpec),
    ) -> Result<(Self, Vec<GameError>), GameError> {
        let game = Self::amended_draft(text, amend)?.1?;
        let in_formulas = game
            .warnings()
            .iter()
            .map(|warning| file::locate(text, game.spec(), warning));
        let warnings = file::doubtful_list(text)
            .into_iter()
            .chain(file::vanishing_number(text))
            .chain(in_formulas)
            .collect();
        Ok((game, warnings))
    }

    /// What `text` describes, if it has the shape of a game file, and then the game or its first fault.
    pub(crate) fn parse_draft(
        text: &str,
    ) -> Result<(GameSpec, Result<Self, GameError>), GameError> {
        Self::amended_draft(text, |_| {})
    }

    fn amended_draft(
        text: &str,
        mut amend: impl FnMut(&mut GameSpec),
    ) -> Result<(GameSpec, Result<Self, GameError>), GameError> {
        let mut attempt = |mut spec: GameSpec| {
            amend(&mut spec);
            let game = Self::from_spec(spec.clone())
                .map_err(|faults| file::locate(text, &spec, &faults[0]));
            (spec, game)
        };
        // A file that is valid with RON's escapes has always meant that.
        let (plain, latex) = file::readings(text)?;
        Ok(match (attempt(plain), latex) {
            ((_, Err(_)), Some(latex)) => attempt(latex),
            (first, _) => first,
        })
    }

    /// A built-in game by its short name, such as `example1`.
    pub fn preset(name: &str) -> Option<Self> {
        let preset = PRESETS
            .iter()
            .find(|preset| preset.key.eq_ignore_ascii_case(name))?;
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

    /// The same game with one constant changed. A member of a list goes by its own name, such as `c_2`.
    pub fn with_constant(&self, name: &str, value: f64) -> Result<Self, GameError> {
        self.with_constants(&[(name, value)])
    }

    /// All at once, since the game may be valid only with all of `changes`.
    pub(crate) fn with_constants(&self, changes: &[(&str, f64)]) -> Result<Self, GameError> {
        let mut spec = self.spec().clone();
        for &(name, value) in changes {
            if !spec.constants.set(name, value) {
                return Err(GameError::new(format!(
                    "The game has no constant `{name}`."
                )));
            }
        }
        Self::from_spec(spec).map_err(|faults| {
            let changes = changes
                .iter()
                .map(|(name, value)| format!("{name} = {}", exact(*value)));
            let changes = changes.collect::<Vec<_>>().join(" and ");
            GameError::new(format!("With {changes}: {}", faults[0].message))
        })
    }

    /// The game, or all that is wrong with `spec`: at least one fault.
    pub(crate) fn from_spec(spec: GameSpec) -> Result<Self, Vec<Fault>> {
        build::build(spec).map(|parts| Self(Arc::new(parts)))
    }

    /// The same game, with the extent of each leader's variable replaced where `found` has one of a smaller unit.
    /// `None` if there is no such one: a value that is larger than its unit brings its own scale.
    pub(crate) fn at_finer_scale(&self, found: &[Extent]) -> Option<Self> {
        let is_finer = |variable: &Variable, found: &Extent| {
            !variable.is_whole && found.unit < variable.extent.unit
        };
        if !self
            .variables()
            .iter()
            .zip(found)
            .any(|(variable, found)| is_finer(variable, found))
        {
            return None;
        }
        let mut parts = self.parts().clone();
        for (variable, found) in parts.variables.iter_mut().zip(found) {
            if is_finer(variable, found) {
                variable.extent = Extent {
                    low: variable.extent.low,
                    high: variable.extent.high,
                    ..*found
                };
            }
        }
        Some(Self(Arc::new(parts)))
    }

    /// The same game, in which the followers' whole numbers take any value.
    pub(crate) fn with_followers_relaxed(&self) -> Self {
        let mut parts = self.parts().clone();
        for variable in &mut parts.variables[self.leader().variables.end..] {
            variable.is_whole = false;
        }
        Self(Arc::new(parts))
    }

    /// Whether both are written alike. It is quick for a game and its clone.
    pub(crate) fn is_written_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.spec() == other.spec()
    }

    /// The game as it was written. Its players are not those of [`Self::players`] where there are families.
    pub(crate) fn spec(&self) -> &GameSpec {
        &self.0.spec
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.0.graph
    }

    /// The players again, over a graph in which no arithmetic has been done: see [`Graph::verbatim`].
    pub(crate) fn as_written(&self) -> (Graph, Vec<Player>) {
        if self.spec().players.is_empty() {
            // A part of a game has no text to go back to.
            return (self.graph().clone(), self.players().to_vec());
        }
        build::as_written(self.parts())
    }

    pub(super) fn parts(&self) -> &Parts {
        &self.0
    }

    pub(super) fn from_parts(parts: Parts) -> Self {
        Self(Arc::new(parts))
    }

    /// The games into which it falls apart, if it does.
    pub(crate) fn split(&self) -> Vec<build::SubGame> {
        build::split(self)
    }

    pub(crate) fn variables(&self) -> &[Variable] {
        &self.0.variables
    }

    pub(crate) fn definitions(&self) -> &[Definition] {
        &self.0.definitions
    }

    /// Each definition's value where the variables are `point`; `None` where it has no finite one.
    pub(crate) fn definition_values(&self, point: &[f64]) -> Vec<Option<f64>> {
        let tape = self.0.definition_tape.get_or_init(|| {
            let outputs: Vec<Expr> = self
                .definitions()
                .iter()
                .map(|definition| definition.expr)
                .collect();
            Tape::new(self.graph(), &outputs, [])
        });
        let mut scratch = Scratch::default();
        tape.evaluate_at(&mut scratch, point);
        // Adding zero turns −0 into 0.
        let values = (0..tape.output_count()).map(|output| tape.value(&scratch, output) + 0.0);
        values
            .map(|value| value.is_finite().then_some(value))
            .collect()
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

    pub(crate) fn families(&self) -> &[Family] {
        &self.0.families
    }

    /// Whether the constant `name` counts something, as the n of `1..n` does, and so takes whole numbers.
    pub(crate) fn is_count(&self, name: &str) -> bool {
        self.0
            .counts
            .contains(&crate::formula::canonical_name(name))
            && self
                .spec()
                .constants
                .value_of(name)
                .is_some_and(|value| value.fract() == 0.0)
    }

    /// Whether a variable, a constant or a definition is called `name`.
    pub(crate) fn has_name(&self, name: &str) -> bool {
        self.variables()
            .iter()
            .any(|variable| variable.name == name)
            || self.spec().constants.iter().any(|(known, _)| known == name)
            || self
                .definitions()
                .iter()
                .any(|definition| definition.name == name)
    }

    /// Whether both have the same players, variables and formulas, so that only constants or words can differ.
    /// Equal specs are not enough, as a count changes who plays.
    pub(crate) fn has_shape_of(&self, other: &Self) -> bool {
        self.spec().players == other.spec().players
            && self.spec().definitions == other.spec().definitions
            && self.play() == other.play()
            && self.has_players_of(other)
    }

    /// Whether both have the same variables and as many constraints for each player, however their formulas are written.
    pub(crate) fn has_players_of(&self, other: &Self) -> bool {
        let size = |player: &Player| (player.variables.clone(), player.conditions.len());
        let sizes = self.players().iter().map(size);
        sizes.eq(other.players().iter().map(size)) && self.has_variables_of(other)
    }

    /// Whether both have the same variables, and each is the same written player's.
    pub(crate) fn has_variables_of(&self, other: &Self) -> bool {
        let owned = |player: &Player| player.variables.clone();
        let owners = self.cast().players.iter().map(owned);
        let mut pairs = self.variables().iter().zip(other.variables());
        owners.eq(other.cast().players.iter().map(owned)) && pairs.all(|(a, b)| a.name == b.name)
    }

    /// What was read in a way that its author may not have meant.
    pub(crate) fn warnings(&self) -> &[Fault] {
        &self.0.warnings
    }

    /// A sentence for each constraint written with `<` or `>` on whose boundary `point` lies.
    pub(crate) fn boundary_notes(&self, point: &[f64]) -> Vec<String> {
        let mut touched = strict::touched(&self.0.strict, self.graph(), self.variables(), point);
        touched.dedup_by_key(|strict| strict.entry);
        let spec = self.spec();
        let text = |entry: Entry| match spec.players.get(entry.owner) {
            Some(player) => &player.subject_to[entry.position],
            None => &spec.shared[entry.position],
        };
        touched
            .into_iter()
            .map(|touched| strict::note(touched, text(touched.entry)))
            .collect()
    }

    /// Whether any of `variables` takes only whole values.
    pub(crate) fn has_wholes(&self, variables: Range<usize>) -> bool {
        self.0.variables[variables].iter().any(|it| it.is_whole)
    }

    /// Rounds the whole numbers of `point`, which may hold only the first variables.
    pub(crate) fn round_wholes(&self, point: &mut [f64]) {
        for (at, variable) in point.iter_mut().zip(self.variables()) {
            *at = variable.rounded(*at);
        }
    }

    /// "(1.95, 0, 8.05)", for the `values` of the variables from `first` on. What a swarm leaves of a zero is dropped.
    pub(crate) fn move_in_brief(&self, first: usize, values: &[f64]) -> String {
        const UNSEEN: f64 = 5e-5;
        let brief = |(&at, variable): (&f64, &Variable)| {
            if at.abs() < UNSEEN * variable.extent.span(0.0) {
                0.0
            } else {
                at
            }
        };
        let values: Vec<f64> = values
            .iter()
            .zip(&self.variables()[first..])
            .map(brief)
            .collect();
        crate::number::tuple(&values, 3)
    }

    pub(crate) fn extents(&self, variables: Range<usize>) -> Vec<Extent> {
        self.0.variables[variables]
            .iter()
            .map(|variable| variable.extent)
            .collect()
    }
}
