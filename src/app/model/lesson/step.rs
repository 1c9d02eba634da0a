//! One step of a lesson: a caption, a run, and how the window shows it.

use super::against::MOST_AGAINST;
use super::caption::{Caption, Cue};
use crate::figure::Labels;
use crate::figure::Phase;
use crate::game::{Game, GameError, Order, Settings};
use crate::run::{Edit, Recipe, SharedGame};
use crate::run::{Quantity, Statics};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// No run has more iterations and steps of the polish than this.
const LATEST: usize = 10_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub text: Caption,
    /// A question that comes first, with the run and its result hidden. Empty if there is none.
    pub ask: String,
    pub game: StepGame,
    /// Values in place of the game's own.
    pub constants: IndexMap<String, f64>,
    /// In place of the game's own.
    pub order: Option<Order>,
    /// The constant that the equilibrium is plotted against.
    pub swept: Option<String>,
    pub plotted: Option<Plotted>,
    pub settings: Settings,
    /// Changes of the settings in the middle of the run.
    pub edits: Vec<Edit>,
    /// Other settings, for comparison.
    pub against: Vec<Settings>,
    pub seed: u64,
    pub show: Show,
    pub looks: Vec<Look>,
    /// What is on show whether the caption names it or not, the large panel first.
    pub panels: Vec<Cue>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum StepGame {
    /// By its key.
    Preset(String),
    /// The text of a game file, which the lesson carries under this name.
    Own { name: String, text: Arc<str> },
}

/// How the plot against a constant is set up. What is left out is as usual.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Plotted {
    /// A variable, a definition, or a player's payoff as in "Firm 1 payoff".
    pub quantity: Option<String>,
    pub range: Option<[f64; 2]>,
    pub values: Option<usize>,
    /// With a second constant the plot is a map.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second: Option<Span>,
    pub labels: Labels,
}

/// Which constant is varied, and how.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Span {
    pub constant: String,
    pub range: [f64; 2],
    pub values: usize,
}

/// Where the playhead is put, and which tool is opened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Show {
    Play,
    End,
    At(usize),
    Walk(usize, Phase),
    /// The end, with the leader played by hand at this move.
    Hand(Vec<f64>),
    /// The leader is played by hand, with the landscape hidden.
    Challenge,
    /// The end, with this row of the result picked out.
    Row(usize),
    /// Many seeds of the step's settings and those it is `against`.
    Seeds,
    Compare(Match),
}

/// A comparison that takes one click.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Match {
    Immune,
    Methods,
    Rivals,
    Race,
    Cmaes,
}

/// A switch of a panel that the step turns on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Look {
    Surface,
    Follow,
    Gap,
    /// The polish and the bound follow the swarm on its curve.
    Finish,
    /// A move by hand is shown without the swarms.
    NoSwarms,
    Proof,
    RuledOut,
    /// Best replies step from this place on the diagram.
    StepsFrom(f64, f64),
}

impl Step {
    pub fn game(&self) -> Result<Game, GameError> {
        let written = match &self.game {
            StepGame::Own { text, .. } => Game::parse(text)?,
            StepGame::Preset(key) => Game::preset(key).ok_or_else(|| {
                GameError::new(format!(
                    "`{key}` is no preset, and none of the lesson's `games`."
                ))
            })?,
        };
        let written = written.with_order(self.order.unwrap_or(written.order()))?;
        let moved = |game: Game, (name, value): (&String, &f64)| game.with_constant(name, *value);
        self.constants.iter().try_fold(written, moved)
    }

    /// Why it cannot be shown, if it cannot.
    pub fn check(&self) -> Result<(), String> {
        let game = self.game().map_err(|error| error.to_string())?;
        self.check_plot(&game)?;
        let own = game.leader().variables.len();
        let is_lost =
            |look: &Look| matches!(look, Look::StepsFrom(x, y) if !x.is_finite() || !y.is_finite());
        match &self.show {
            Show::Hand(_) | Show::Challenge if !game.has_one_goal() => {
                Err("only a game with one leader can be played by hand.".into())
            }
            Show::Hand(x) if x.len() != own || x.iter().any(|at| !at.is_finite()) => Err(format!(
                "`Hand` needs a number for each of the leader's {own} variables."
            )),
            Show::At(at) | Show::Walk(at, _) if !(1..=LATEST).contains(at) => {
                Err(format!("its iteration must be from 1 to {LATEST}."))
            }
            _ if self.looks.iter().any(is_lost) => Err("`StepsFrom` needs two numbers.".into()),
            _ if self.against.len() > MOST_AGAINST => {
                Err(format!("it may be `against` up to {MOST_AGAINST} others."))
            }
            _ => Ok(()),
        }
    }

    /// Why its plot against a constant cannot be drawn, if it cannot.
    pub(super) fn check_plot(&self, game: &Game) -> Result<(), String> {
        if let Some(name) = self
            .swept
            .as_ref()
            .filter(|name| game.spec().constants.value_of(name).is_none())
        {
            return Err(format!(
                "`swept` names `{name}`, which is no constant of its game."
            ));
        }
        let Some(Plotted {
            quantity,
            range,
            values,
            second,
            ..
        }) = &self.plotted
        else {
            return Ok(());
        };
        if let Some(name) = quantity
            .as_ref()
            .filter(|name| Quantity::named(name, game).is_none())
        {
            return Err(format!(
                "`{name}` is no variable, payoff or definition of its game."
            ));
        }
        if let Some(Span {
            constant,
            range,
            values,
        }) = second
        {
            let is_sound = game.spec().constants.value_of(constant).is_some()
                && range.iter().all(|end| end.is_finite())
                && (2..=Statics::MOST_IN_MAP).contains(values);
            if !is_sound {
                return Err(format!(
                    "`second` needs a constant of its game, a range of two numbers, and 2 to {} values.",
                    Statics::MOST_IN_MAP
                ));
            }
        }
        let is_sound = range.iter().flatten().all(|end| end.is_finite())
            && values.is_none_or(|count| (2..=Statics::MOST_VALUES).contains(&count));
        is_sound.then_some(()).ok_or(format!(
            "`plotted` needs a range of two numbers, and 2 to {} values.",
            Statics::MOST_VALUES
        ))
    }

    pub fn recipe(&self) -> Option<Recipe> {
        Some(Recipe {
            game: SharedGame::new(self.game().ok()?),
            settings: self.settings,
            seed: self.seed,
            edits: self.edits.clone(),
        })
    }

    /// All that is on show, each thing once.
    pub fn shown(&self) -> impl Iterator<Item = Cue> {
        let named = self.text.cues.iter();
        let others = named.filter(|cue| !self.panels.contains(cue));
        self.panels.iter().chain(others).copied()
    }
}
