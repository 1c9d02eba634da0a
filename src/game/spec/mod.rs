//! A game as its author wrote it, before any check, and before its families are spelled out.

mod constants;
mod order;

use super::build::format_4_form;
use crate::formula::{declared_words, format_3_form, has_range};
use crate::number;
use crate::optimiser::Settings;
pub(crate) use constants::{Constants, Value, exact};
pub use order::Order;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GameSpec {
    pub name: String,
    pub about: String,
    pub constants: Constants,
    /// Each name, which may stand for a family, with its formula.
    pub definitions: Vec<(String, String)>,
    /// The leaders, then the followers. One of them may stand for a whole family.
    pub players: Vec<PlayerSpec>,
    /// How many of those are leaders.
    pub leaders: usize,
    /// Constraints that bind every player whose variables they name.
    pub shared: Vec<String>,
    pub order: Order,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlayerSpec {
    /// May be empty.
    pub name: String,
    /// `i in 1..n` for a family, and otherwise empty.
    pub family: String,
    pub variables: Vec<(String, [Bound; 2])>,
    /// Those of its variables that take whole values, each written as a variable's name is.
    pub integers: Vec<String>,
    pub objective: Objective,
    pub subject_to: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Bound {
    Number(f64),
    /// Of constants and indices.
    Formula(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Objective {
    #[serde(alias = "Maximise", alias = "maximize", alias = "maximise")]
    Maximize(String),
    #[serde(alias = "Minimise", alias = "minimize", alias = "minimise")]
    Minimize(String),
}

impl Bound {
    pub fn read(text: &str) -> Self {
        number::parse(&text.replace("\\infty", "inf"))
            .map_or_else(|_| Self::Formula(text.to_owned()), Self::Number)
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => f.write_str(&exact(*value)),
            Self::Formula(text) => f.write_str(text),
        }
    }
}

impl Objective {
    pub fn formula(&self) -> &str {
        let (Self::Maximize(formula) | Self::Minimize(formula)) = self;
        formula
    }

    pub fn maximises(&self) -> bool {
        matches!(self, Self::Maximize(_))
    }
}

impl PlayerSpec {
    /// What the player at `index` is called when it has no name, in a game with so many `leaders`.
    pub fn role(index: usize, leaders: usize) -> String {
        match index.checked_sub(leaders) {
            Some(follower) => format!(
                "{} {}",
                if leaders == 0 { "Player" } else { "Follower" },
                follower + 1
            ),
            None if leaders == 1 => "Leader".into(),
            None => format!("Leader {}", index + 1),
        }
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        let variables = self.variables.iter().flat_map(|(name, bounds)| {
            let formulas = bounds.iter().filter_map(|bound| match bound {
                Bound::Formula(text) => Some(text),
                Bound::Number(_) => None,
            });
            formulas.chain([name])
        });
        let texts = variables.chain(&self.subject_to).chain([&self.family]);
        texts.map(String::as_str).chain([self.objective.formula()])
    }

    pub fn is_family(&self) -> bool {
        !self.family.trim().is_empty()
    }

    /// Its name without a closing index: "Firm i" and "Firm" are both "Firm".
    pub fn family_name(&self, is_leader: bool) -> &str {
        let unnamed = if is_leader { "Leader" } else { "Follower" };
        let index = self
            .family
            .split_whitespace()
            .find(|word| *word != "for")
            .unwrap_or_default();
        let name = self.name.trim();
        let plain = name
            .strip_suffix(&format!(" {index}"))
            .or(name.strip_suffix(&format!(" {{{index}}}")))
            .unwrap_or(name);
        if plain.is_empty() { unnamed } else { plain }
    }
}

impl GameSpec {
    /// Whether it is written with `leader`.
    pub fn has_one_leader(&self) -> bool {
        self.leaders == 1 && !self.players[0].is_family()
    }

    /// The first thing in it that format 1 cannot hold, apart from having no followers.
    pub(super) fn shorthand(&self) -> Option<&'static str> {
        let variables = || self.players.iter().flat_map(|player| &player.variables);
        let formulas = self.players.iter().flat_map(|player| {
            player
                .subject_to
                .iter()
                .map(String::as_str)
                .chain([player.objective.formula()])
        });
        if self
            .constants
            .written()
            .iter()
            .any(|(_, value)| value.as_number().is_none())
        {
            Some("A list of constants")
        } else if self.players.iter().any(PlayerSpec::is_family) {
            Some("A family of followers")
        } else if variables()
            .flat_map(|(_, bounds)| bounds)
            .any(|bound| matches!(bound, Bound::Formula(_)))
        {
            Some("A formula as a bound")
        } else {
            variables()
                .map(|(name, _)| name.as_str())
                .chain(formulas)
                .any(has_range)
                .then_some("A range")
        }
    }

    /// The first thing in it that format 2 cannot hold.
    pub(super) fn format_3_form(&self) -> Option<String> {
        if !self.definitions.is_empty() {
            return Some("A definition".into());
        }
        if self.players.iter().any(|it| !it.integers.is_empty()) {
            return Some("`integers`".into());
        }
        if self.order != Order::Sequential {
            return Some("An order of play".into());
        }
        if !self.has_one_leader() {
            let leaders = if self.leaders == 0 {
                "no leader"
            } else {
                "several leaders"
            };
            return Some(format!("A game with {leaders}"));
        }
        let declared = self.declared_words();
        let is_declared = |word: &str| declared.contains(word);
        let form = self
            .texts()
            .find_map(|text| format_3_form(text, &is_declared))?;
        Some(format!("`{form}`"))
    }

    /// The lowest format that holds it.
    pub(super) fn format(&self) -> u32 {
        if format_4_form(self).is_some() {
            4
        } else if self.format_3_form().is_some() {
            3
        } else if self.players.len() == 1 || self.shorthand().is_some() {
            2
        } else {
            1
        }
    }

    /// Every formula and range in it, and every name that may hold one.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        let definitions = self
            .definitions
            .iter()
            .flat_map(|(name, formula)| [&**name, formula]);
        let shared = self.shared.iter().map(String::as_str);
        definitions
            .chain(self.players.iter().flat_map(PlayerSpec::texts))
            .chain(shared)
    }

    /// What its constants, definitions and variables are called, and the indices of its families.
    pub(super) fn declared_words(&self) -> HashSet<String> {
        let constants = self.constants.written().iter().map(|(name, _)| name);
        let definitions = self.definitions.iter().map(|(name, _)| name);
        let of_players = self.players.iter().flat_map(|player| {
            let variables = player.variables.iter().map(|(name, _)| name);
            variables.chain([&player.family])
        });
        let names = constants.chain(definitions).chain(of_players);
        names.flat_map(|text| declared_words(text)).collect()
    }
}
