//! A game as its author wrote it, before any check.

use super::Settings;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GameSpec {
    pub name: String,
    pub about: String,
    pub constants: Vec<(String, f64)>,
    /// The leader, then the followers.
    pub players: Vec<PlayerSpec>,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlayerSpec {
    /// May be empty.
    pub name: String,
    pub variables: Vec<(String, (f64, f64))>,
    pub objective: Objective,
    pub subject_to: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Objective {
    #[serde(alias = "Maximise", alias = "maximize", alias = "maximise")]
    Maximize(String),
    #[serde(alias = "Minimise", alias = "minimize", alias = "minimise")]
    Minimize(String),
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
    /// What the player at `index` is called when it has no name.
    pub fn role(index: usize) -> String {
        if index == 0 { "Leader".into() } else { format!("Follower {index}") }
    }
}
