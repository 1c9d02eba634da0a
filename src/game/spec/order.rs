//! Who moves when.

use serde::{Deserialize, Serialize};

/// The order in which a game is played.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all(serialize = "snake_case"))]
#[non_exhaustive]
pub enum Order {
    /// As written: the leaders choose, and then the followers reply.
    #[default]
    #[serde(alias = "sequential")]
    Sequential,
    /// All players choose at once.
    #[serde(alias = "simultaneous")]
    Simultaneous,
    /// All choose together, for the best sum of their payoffs under all their constraints.
    #[serde(alias = "cooperative")]
    Cooperative,
}

impl Order {
    pub(crate) const ALL: [Self; 3] = [Self::Sequential, Self::Simultaneous, Self::Cooperative];

    /// Its name on the command line and in tables.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Sequential => "sequential",
            Self::Simultaneous => "simultaneous",
            Self::Cooperative => "cooperative",
        }
    }

    /// Its name in a game file.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Sequential => "Sequential",
            Self::Simultaneous => "Simultaneous",
            Self::Cooperative => "Cooperative",
        }
    }
}
