//! What the polish did after the swarm had stopped, for the timeline.

use serde::{Deserialize, Serialize};

/// Which search took a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Search {
    FromBest,
    FromNiche,
    Direct,
    ActiveSets,
    /// Only saved runs have this one.
    Branching,
    Bound,
    AlongTies,
    Symmetry,
    Patches,
    Parts,
    FromTrend,
    Hopping,
    Neighbours,
}

impl Search {
    pub fn name(self) -> &'static str {
        match self {
            Self::FromBest
            | Self::FromNiche
            | Self::FromTrend
            | Self::Direct
            | Self::ActiveSets => "polish",
            Self::Hopping => "basin hopping",
            Self::Neighbours => "neighbours",
            Self::Branching => "branching",
            Self::Patches => "patch search",
            Self::Parts => "part by part",
            Self::Bound => "bound's search",
            Self::AlongTies | Self::Symmetry => "efficient set",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::FromBest => "A local search from the swarm's best.",
            Self::FromNiche => "A local search from another of the swarm's niches.",
            Self::FromTrend => {
                "A local search from the bottom of the bowl that best fits moves drawn at random."
            }
            Self::Hopping => {
                "Basin hopping: a variable or two are drawn anew, others make up for it, and a local search follows."
            }
            Self::Neighbours => {
                "A local search over whole numbers: one steps or flips, or two swap."
            }
            Self::Direct => "A local search without derivatives, past a jump or a cusp.",
            Self::ActiveSets => "A local search in which other constraints of the followers bind.",
            Self::Branching => {
                "Branching on which constraints of the followers bind, for moves too thin for a swarm to hit."
            }
            Self::Patches => {
                "A search that changes which constraints bind for one follower at a time, and finds the leader's best move for each change."
            }
            Self::Parts => {
                "The game falls into independent parts. Each is polished alone, from what the swarm saw of it."
            }
            Self::AlongTies => "A move along the leader's ties, to compare what the followers get.",
            Self::Bound => {
                "A better move that the swarm missed, found where the bounds could not rule one out."
            }
            Self::Symmetry => "The same move, mirrored by a symmetry of the formulas.",
        }
    }
}

impl PolishStep {
    /// A plain function has ties, and no followers for whom one is efficient.
    #[cfg(feature = "gui")]
    pub fn name(&self, game: &crate::game::Game) -> &'static str {
        match self.search {
            Search::AlongTies | Search::Symmetry if game.followers().is_empty() => "ties",
            search => search.name(),
        }
    }
}

/// One search, from one leader's move to another. Payoffs are in the leader's own sense.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PolishStep {
    pub search: Search,
    pub from: Vec<f64>,
    /// Every variable of the game where it ended, the leader's first.
    pub to: Vec<f64>,
    /// The payoff there; `None` if it is not open to the leader.
    pub value: Option<f64>,
    /// The best so far, the swarm's included.
    pub best: Option<f64>,
}
