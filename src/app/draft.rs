//! A game as it stands in the form, where any field may be half typed.

use crate::formula::{canonical_name, renamed};
use crate::game::{Fault, Game, GameSpec, Objective, Place, PlayerSpec, Settings, exact};
use crate::number;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Draft {
    pub name: String,
    pub about: String,
    /// Name and value.
    pub constants: Vec<[String; 2]>,
    pub players: Vec<PlayerDraft>,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct PlayerDraft {
    pub name: String,
    /// Name, low and high. An empty bound is infinite.
    pub variables: Vec<[String; 3]>,
    pub maximises: bool,
    pub objective: String,
    pub constraints: Vec<String>,
}

fn variable(name: String) -> [String; 3] {
    [name, "0".into(), "10".into()]
}

impl PlayerDraft {
    fn with(name: String) -> Self {
        Self {
            name: String::new(),
            variables: vec![variable(name)],
            maximises: true,
            objective: String::new(),
            constraints: Vec::new(),
        }
    }
}

impl Draft {
    pub fn blank() -> Self {
        let players = ["x", "y1"].map(|name| PlayerDraft::with(name.into())).to_vec();
        Self {
            name: "My game".into(),
            about: String::new(),
            constants: Vec::new(),
            players,
            settings: Settings::default(),
        }
    }

    pub fn of(game: &Game) -> Self {
        let player = |player: &PlayerSpec| PlayerDraft {
            name: player.name.clone(),
            variables: player
                .variables
                .iter()
                .map(|(name, (low, high))| [name.clone(), exact(*low), exact(*high)])
                .collect(),
            maximises: player.objective.maximises(),
            objective: player.objective.formula().to_owned(),
            constraints: player.subject_to.clone(),
        };
        let spec = game.spec();
        Self {
            name: spec.name.clone(),
            about: spec.about.clone(),
            constants: spec.constants.iter().map(|(name, value)| [name.clone(), exact(*value)]).collect(),
            players: spec.players.iter().map(player).collect(),
            settings: spec.settings,
        }
    }

    /// The game, or every fault in the form.
    pub fn build(&self) -> Result<Game, Vec<Fault>> {
        let mut faults = Vec::new();
        let mut read = |place: Place, text: &str, if_empty: f64| {
            let value = if text.trim().is_empty() { Ok(if_empty) } else { number::parse(text) };
            value.map_err(|message| faults.push(Fault { place, message, span: None })).unwrap_or(if_empty)
        };
        let constants = self.constants.iter().enumerate();
        let constants = constants
            .map(|(index, [name, value])| (name.trim().to_owned(), read(Place::Constant(index), value, f64::NAN)))
            .collect();
        let mut players = Vec::new();
        for (owner, player) in self.players.iter().enumerate() {
            let variables = player.variables.iter().enumerate().map(|(index, [name, low, high])| {
                let place = Place::Variable(owner, index);
                (name.trim().to_owned(), (read(place, low, f64::NEG_INFINITY), read(place, high, f64::INFINITY)))
            });
            let objective =
                if player.maximises { Objective::Maximize } else { Objective::Minimize }(player.objective.clone());
            players.push(PlayerSpec {
                name: player.name.clone(),
                variables: variables.collect(),
                objective,
                subject_to: player.constraints.clone(),
            });
        }
        match Game::from_spec(GameSpec {
            name: self.name.clone(),
            about: self.about.clone(),
            constants,
            players,
            settings: self.settings,
        }) {
            Ok(game) if faults.is_empty() => Ok(game),
            built => Err(faults.into_iter().chain(built.err().unwrap_or_default()).collect()),
        }
    }

    /// A name like `model` that is not yet declared: y1 leads to y2, and x to x2.
    fn fresh_name(&self, model: &str) -> String {
        let model = canonical_name(model.trim());
        let stem = model.trim_end_matches(|c: char| c.is_ascii_digit());
        let first = model[stem.len()..].parse::<u32>().map_or(2, |number| u64::from(number) + 1);
        let variables = self.players.iter().flat_map(|player| &player.variables).map(|[name, ..]| name);
        let taken: Vec<String> = variables
            .chain(self.constants.iter().map(|[name, _]| name))
            .map(|name| canonical_name(name.trim()))
            .collect();
        (first..).map(|number| format!("{stem}{number}")).find(|name| !taken.contains(name)).unwrap_or_default()
    }

    pub fn add_constant(&mut self) {
        self.constants.push([self.fresh_name("k0"), "1".into()]);
    }

    pub fn add_variable(&mut self, player: usize) {
        let model =
            self.players[player].variables.last().map_or(if player == 0 { "x0" } else { "y0" }, |[name, ..]| name);
        let name = self.fresh_name(model);
        self.players[player].variables.push(variable(name));
    }

    pub fn add_follower(&mut self) {
        let model = self.players[1..].last().and_then(|last| last.variables.first()).map_or("y0", |[name, ..]| name);
        self.players.push(PlayerDraft::with(self.fresh_name(model)));
    }

    /// Copies a follower under new variable names. Old and new names trade places in the copy's
    /// formulas, so a rival that was written in advance turns into the original.
    pub fn duplicate_follower(&mut self, player: usize) {
        let original = self.players[player].clone();
        self.players.insert(player + 1, PlayerDraft { name: String::new(), ..original.clone() });
        let mut trades = Vec::new();
        for (index, [old, ..]) in original.variables.iter().enumerate() {
            let (old, new) = (canonical_name(old.trim()), self.fresh_name(old));
            self.players[player + 1].variables[index][0].clone_from(&new);
            trades.extend([(old.clone(), new.clone()), (new, old)]);
        }
        let copy = &mut self.players[player + 1];
        for formula in copy.constraints.iter_mut().chain([&mut copy.objective]) {
            *formula = renamed(formula, |name| trades.iter().find(|(from, _)| from == name).map(|(_, to)| to.clone()));
        }
    }
}
