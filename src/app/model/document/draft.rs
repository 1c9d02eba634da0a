//! A game as it stands in the form, where any field may be half typed.

use crate::formula::{Missing, canonical_name, is_name, renamed, stray_comma};
use crate::game::{
    Bound, Constants, Define, Fault, Game, GameSpec, Objective, Order, Place, PlayerSpec, Settings,
    Value,
};
use serde::{Deserialize, Serialize};

const FIRST_BOUNDS: [&str; 2] = ["0", "10"];
/// The search for unknown names stops at so many, since each may cost a reading of the whole game.
const MOST_MISSING: usize = 24;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Draft {
    pub name: String,
    pub about: String,
    /// Name and value.
    pub constants: Vec<[String; 2]>,
    /// Name and formula.
    #[serde(default)]
    pub definitions: Vec<[String; 2]>,
    /// The leaders, then the followers.
    pub players: Vec<PlayerDraft>,
    #[serde(default = "one")]
    pub leaders: usize,
    /// Constraints of the whole game.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shared: Vec<String>,
    #[serde(default)]
    pub order: Order,
    pub settings: Settings,
}

fn one() -> usize {
    1
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlayerDraft {
    pub name: String,
    /// `i in 1..n`, or empty for one follower.
    #[serde(default)]
    pub family: String,
    /// Name, low and high. An empty bound is infinite.
    pub variables: Vec<[String; 3]>,
    /// The places among them of those that are whole numbers, in order.
    #[serde(default)]
    pub wholes: Vec<usize>,
    /// Entries of a file's `integers` that are not written as one of its variables is, such as one member of a family.
    #[serde(default)]
    pub integers: Vec<String>,
    pub maximises: bool,
    pub objective: String,
    pub constraints: Vec<String>,
}

/// What values a variable takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Any,
    Whole,
    YesOrNo,
}

const YES_OR_NO_BOUNDS: [&str; 2] = ["0", "1"];

fn is_same_text(a: &str, b: &str) -> bool {
    a.split_whitespace().eq(b.split_whitespace())
}

fn variable(name: String) -> [String; 3] {
    let [low, high] = FIRST_BOUNDS.map(String::from);
    [name, low, high]
}

/// Whether a variable still has the bounds that it was added with.
pub(crate) fn has_first_bounds([_, bounds @ ..]: &[String; 3]) -> bool {
    *bounds == FIRST_BOUNDS
}

impl PlayerDraft {
    fn with(name: String) -> Self {
        Self {
            name: String::new(),
            family: String::new(),
            variables: vec![variable(name)],
            wholes: Vec::new(),
            integers: Vec::new(),
            maximises: true,
            objective: String::new(),
            constraints: Vec::new(),
        }
    }

    pub(crate) fn kind(&self, position: usize) -> Kind {
        match self.wholes.contains(&position) {
            false => Kind::Any,
            true if self.variables[position][1..] == YES_OR_NO_BOUNDS => Kind::YesOrNo,
            true => Kind::Whole,
        }
    }

    pub(crate) fn set_kind(&mut self, position: usize, kind: Kind) {
        let bounds = match (self.kind(position), kind) {
            (_, Kind::YesOrNo) => Some(YES_OR_NO_BOUNDS),
            (Kind::YesOrNo, Kind::Whole) => Some(FIRST_BOUNDS),
            _ => None,
        };
        if let Some(bounds) = bounds {
            self.variables[position][1..].clone_from_slice(&bounds.map(String::from));
        }
        self.wholes.retain(|whole| *whole != position);
        self.wholes.extend((kind != Kind::Any).then_some(position));
        self.wholes.sort_unstable();
    }

    pub(crate) fn remove_variable(&mut self, position: usize) {
        self.variables.remove(position);
        self.wholes.retain(|whole| *whole != position);
        for whole in &mut self.wholes {
            *whole -= usize::from(*whole > position);
        }
    }

    /// Replaces names in its formulas, each by the second of its pair.
    fn rename(&mut self, pairs: &[(String, String)]) {
        for formula in self.constraints.iter_mut().chain([&mut self.objective]) {
            *formula = renamed(formula, |name| {
                pairs
                    .iter()
                    .find(|(from, _)| from == name)
                    .map(|(_, to)| to.clone())
            });
        }
    }
}

impl Draft {
    pub fn blank() -> Self {
        let players = ["x", "y1"]
            .map(|name| PlayerDraft::with(name.into()))
            .to_vec();
        Self {
            name: "My game".into(),
            about: String::new(),
            constants: Vec::new(),
            definitions: Vec::new(),
            players,
            leaders: 1,
            shared: Vec::new(),
            order: Order::default(),
            settings: Settings::default(),
        }
    }

    pub fn of(game: &Game) -> Self {
        Self::of_spec(game.spec())
    }

    pub fn of_spec(spec: &GameSpec) -> Self {
        let variable = |(name, [low, high]): &(String, [Bound; 2])| {
            [name.clone(), low.to_string(), high.to_string()]
        };
        let player = |player: &PlayerSpec| PlayerDraft {
            name: player.name.clone(),
            family: player.family.clone(),
            variables: player.variables.iter().map(variable).collect(),
            wholes: (0..player.variables.len())
                .filter(|&it| {
                    player
                        .integers
                        .iter()
                        .any(|text| is_same_text(text, &player.variables[it].0))
                })
                .collect(),
            integers: (player.integers.iter())
                .filter(|text| {
                    !player
                        .variables
                        .iter()
                        .any(|(name, _)| is_same_text(text, name))
                })
                .cloned()
                .collect(),
            maximises: player.objective.maximises(),
            objective: player.objective.formula().to_owned(),
            constraints: player.subject_to.clone(),
        };
        Self {
            name: spec.name.clone(),
            about: spec.about.clone(),
            constants: spec
                .constants
                .written()
                .iter()
                .map(|(name, value)| [name.clone(), value.to_string()])
                .collect(),
            definitions: spec.definitions.iter().cloned().map(Into::into).collect(),
            players: spec.players.iter().map(player).collect(),
            leaders: spec.leaders,
            shared: spec.shared.clone(),
            order: spec.order,
            settings: spec.settings,
        }
    }

    /// All that the form holds, faults included, as a file can hold it.
    pub fn spec(&self) -> GameSpec {
        let bound = |text: &str, if_empty| {
            if text.trim().is_empty() {
                Bound::Number(if_empty)
            } else {
                Bound::read(text)
            }
        };
        let variable = |[name, low, high]: &[String; 3]| {
            (
                name.trim().to_owned(),
                [bound(low, f64::NEG_INFINITY), bound(high, f64::INFINITY)],
            )
        };
        let player = |player: &PlayerDraft| PlayerSpec {
            name: player.name.clone(),
            family: if player.family.trim().is_empty() {
                String::new()
            } else {
                player.family.clone()
            },
            variables: player.variables.iter().map(variable).collect(),
            integers: (player.integers.iter().cloned())
                .chain(
                    player
                        .wholes
                        .iter()
                        .filter_map(|&it| Some(player.variables.get(it)?[0].trim().to_owned())),
                )
                .collect(),
            objective: if player.maximises {
                Objective::Maximize
            } else {
                Objective::Minimize
            }(player.objective.clone()),
            subject_to: player.constraints.clone(),
        };
        let constants = self
            .constants
            .iter()
            .map(|[name, value]| (name.trim().to_owned(), Value::read(value)));
        GameSpec {
            name: self.name.clone(),
            about: self.about.clone(),
            constants: Constants::new(constants.collect()),
            definitions: self
                .definitions
                .iter()
                .map(|[name, formula]| (name.trim().to_owned(), formula.clone()))
                .collect(),
            players: self.players.iter().map(player).collect(),
            leaders: self.leaders,
            shared: self.shared.clone(),
            order: self.order,
            settings: self.settings,
        }
    }

    /// A warning for each list with a comma that looks like part of a number.
    pub fn doubtful_lists(&self) -> impl Iterator<Item = Fault> {
        self.constants
            .iter()
            .enumerate()
            .filter_map(|(index, [_, text])| {
                // The commas between a table's rows say nothing of how its numbers are spaced.
                let commas: Vec<usize> = text
                    .match_indices(',')
                    .map(|(at, _)| at)
                    .filter(|&at| !text[..at].ends_with(']'))
                    .collect();
                stray_comma(text, &commas)
                    .map(|doubt| Fault::of_formula(Place::Constant(index), doubt))
            })
    }

    pub(crate) fn is_declared(&self, name: &str) -> bool {
        let variables = self
            .players
            .iter()
            .flat_map(|player| &player.variables)
            .map(|[name, ..]| name);
        let named = self.constants.iter().chain(&self.definitions);
        variables
            .chain(named.map(|[name, _]| name))
            .any(|known| canonical_name(known.trim()) == name)
    }

    /// Adds the constant that a formula lacks, or lengthens its list by repeating the last value.
    pub fn declare(&mut self, missing: &Missing) {
        match missing {
            Missing::Number(name) => self.constants.push([name.clone(), "1".into()]),
            Missing::Count(name) => self.constants.push([name.clone(), "3".into()]),
            Missing::List(name, length) => {
                let is_it = |[known, text]: &[String; 2]| {
                    known.trim() == name && matches!(Value::read(text), Value::List(_))
                };
                let place = self.constants.iter().position(is_it).unwrap_or_else(|| {
                    self.constants.push([name.clone(), "[]".into()]);
                    self.constants.len() - 1
                });
                if let Value::List(mut items) = Value::read(&self.constants[place][1]) {
                    items.resize(
                        items.len().max(*length),
                        items.last().cloned().unwrap_or(Value::Number(1.0)),
                    );
                    self.constants[place][1] = Value::List(items).to_string();
                }
            }
        }
    }

    /// Every constant that the formulas lack, from `faults` on. A formula tells of one at a time, so each is
    /// declared in a copy, which is then read again.
    pub fn missing(&self, faults: &[Fault]) -> Vec<Missing> {
        let mut all: Vec<Missing> = Vec::new();
        let mut faults = faults.to_vec();
        let mut copy = None;
        while all.len() < MOST_MISSING {
            let known = all.len();
            for missing in faults.into_iter().filter_map(|fault| fault.missing) {
                if !all.contains(&missing) {
                    copy.get_or_insert_with(|| self.clone()).declare(&missing);
                    all.push(missing);
                }
            }
            let Some(copy) = copy.as_ref().filter(|_| all.len() > known) else {
                break;
            };
            faults = Game::from_spec(copy.spec()).err().unwrap_or_default();
        }
        all
    }

    /// Gives `player` the variable `name`, in the place of one that is as it was added and that no formula uses.
    pub fn declare_variable(&mut self, player: usize, name: String) {
        let is_spare = |known: &[String; 3]| {
            has_first_bounds(known) && is_name(&known[0]) && self.uses_of(&known[0]) == 0
        };
        let spare = self.players[player].variables.iter().position(is_spare);
        let variables = &mut self.players[player].variables;
        // Nothing is known of its size, so it gets no upper bound.
        let unbounded = [name, "0".into(), String::new()];
        match spare {
            Some(index) => variables[index] = unbounded,
            None => variables.push(unbounded),
        }
    }

    /// Replaces a variable, and the constraint that only defines it, by a definition.
    pub fn define_instead(&mut self, define: Define) {
        let player = &mut self.players[define.player];
        player.remove_variable(define.variable);
        player.constraints.remove(define.constraint);
        self.definitions.push([define.name, define.formula]);
    }

    /// Turns a player into n of its kind, whose y1 is y_i.
    pub fn make_family(&mut self, player: usize) {
        if !self.is_declared("n") {
            self.declare(&Missing::Count("n".into()));
        }
        let follower = &mut self.players[player];
        follower.family = "i in 1..n".into();
        let is_alone = follower.variables.len() == 1;
        let mut renames = Vec::new();
        for [name, ..] in follower
            .variables
            .iter_mut()
            .filter(|[name, ..]| is_name(name.trim()) && !name.ends_with("_i"))
        {
            let old = canonical_name(name.trim());
            // Two variables keep their numbers, which may be all that tells them apart.
            *name = format!(
                "{}_i",
                old.trim_end_matches(|c: char| is_alone && (c.is_ascii_digit() || c == '_'))
            );
            renames.push((old, name.clone()));
        }
        follower.rename(&renames);
    }

    /// A name like `model` that is not yet declared: y1 leads to y2, and x or x_i to x2.
    fn fresh_name(&self, model: &str) -> String {
        let is_indexed = |rest: &str| !rest.chars().all(|c| c.is_ascii_digit());
        let model = canonical_name(
            model
                .split_once('_')
                .filter(|(_, rest)| is_indexed(rest))
                .map_or(model, |(stem, _)| stem)
                .trim(),
        );
        let stem = model.trim_end_matches(|c: char| c.is_ascii_digit());
        let first = model[stem.len()..]
            .parse::<u32>()
            .map_or(2, |number| u64::from(number) + 1);
        (first..)
            .map(|number| format!("{stem}{number}"))
            .find(|name| !self.is_declared(name))
            .unwrap_or_default()
    }

    pub fn fresh_constant(&self) -> String {
        self.fresh_name("k0")
    }

    pub fn add_constant(&mut self, value: String) {
        self.constants.push([self.fresh_constant(), value]);
    }

    pub fn add_variable(&mut self, player: usize) {
        let model = self.players[player].variables.last().map_or(
            if player < self.leaders { "x0" } else { "y0" },
            |[name, ..]| name,
        );
        let index = self.players[player]
            .family
            .split_whitespace()
            .find(|word| *word != "for");
        let name = match index {
            Some(index) => {
                let mut names = "yzuvw".chars().map(|letter| format!("{letter}_{index}"));
                names
                    .find(|name| !self.is_declared(name))
                    .unwrap_or_default()
            }
            None => self.fresh_name(model),
        };
        self.players[player].variables.push(variable(name));
    }

    /// A player whose variable is named after that of the last of its kind, or else after `usual`.
    fn player_like(&self, kind: &[PlayerDraft], usual: &str) -> PlayerDraft {
        let model = kind.last().and_then(|last| last.variables.first());
        PlayerDraft::with(self.fresh_name(model.map_or(usual, |[name, ..]| name)))
    }

    pub fn add_follower(&mut self) {
        let follower = self.player_like(&self.players[self.leaders..], "y0");
        self.players.push(follower);
    }

    pub fn add_leader(&mut self) {
        let leader = self.player_like(&self.players[..self.leaders], "x0");
        self.players.insert(self.leaders, leader);
        self.leaders += 1;
    }

    pub fn remove_player(&mut self, player: usize) {
        self.players.remove(player);
        self.leaders -= usize::from(player < self.leaders);
    }

    /// Copies a player under new variable names. Old and new names trade places in the copy's
    /// formulas, so a rival that was written in advance turns into the original.
    pub fn duplicate_player(&mut self, player: usize) {
        self.leaders += usize::from(player < self.leaders);
        let original = self.players[player].clone();
        self.players.insert(
            player + 1,
            PlayerDraft {
                name: String::new(),
                ..original.clone()
            },
        );
        let mut trades = Vec::new();
        for (index, [old, ..]) in original.variables.iter().enumerate() {
            let new = self.fresh_name(old);
            let old = canonical_name(old.trim());
            self.players[player + 1].variables[index][0].clone_from(&new);
            trades.extend([(old.clone(), new.clone()), (new, old)]);
        }
        self.players[player + 1].rename(&trades);
    }
}
