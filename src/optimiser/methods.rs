//! The list of methods. Files, the command line, the window and studies all read it.

use super::{Extent, Optimiser, Setting, Settings, cma_rival, differential, genetic, ipso};
use crate::numeric::Key;
use serde::{Deserialize, Serialize};

/// Declares [`Method`] from lines of the form `Variant, "Variant", "Label" => profile;`.
macro_rules! methods {
    ($($(#[$attribute:meta])* $variant:ident, $alias:literal, $label:literal => $profile:path;)*) => {
        /// How the nested swarms are run.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        #[non_exhaustive]
        pub enum Method {
            $($(#[$attribute])* #[serde(alias = $alias)] $variant,)*
        }

        impl Method {
            pub(crate) const ALL: [Self; [$($label),*].len()] = [$(Self::$variant),*];

            pub(crate) fn label(self) -> &'static str {
                match self {
                    $(Self::$variant => $label,)*
                }
            }

            /// Its name on the command line and in tables.
            pub(crate) fn key(self) -> String {
                match self {
                    $(Self::$variant => $alias.to_lowercase(),)*
                }
            }

            pub(crate) fn profile(self) -> &'static Profile {
                match self {
                    $(Self::$variant => &$profile,)*
                }
            }
        }
    };
}

methods! {
    /// The nested immune swarm with confirmed replies and a local finish.
    #[default]
    Refined, "Refined", "Refined" => ipso::WITH_CLONES;
    /// The algorithm as published, with its faults on show.
    Paper, "Paper", "Paper" => ipso::AS_PUBLISHED;
    /// `Refined`, with a real-coded genetic algorithm in place of the leader's swarm.
    Genetic, "Genetic", "Genetic" => genetic::PROFILE;
    /// `Refined`, with differential evolution in place of the leader's swarm.
    Differential, "Differential", "Differential" => differential::PROFILE;
    /// Textbook particle swarm optimisation for the leader, with no newcomers, restarts or polish. Its usual weights
    /// are in [`Settings::with_method`].
    Pso, "Pso", "Textbook PSO" => ipso::TEXTBOOK;
    /// `Refined`, with CMA-ES in place of the leader's swarm, restarted with a doubling population.
    Cmaes, "Cmaes", "CMA-ES" => cma_rival::PROFILE;
    /// The paper's immune swarm at both levels, with no derivative, clone, local search or polish.
    Swarms, "Swarms", "Swarms" => ipso::SUFFICIENT;
}

/// What the rest of the program knows of the optimiser that searches for the leader.
pub(crate) struct Profile {
    /// One that is about to search a box, with random numbers from a key.
    pub start: fn(&[Extent], Key) -> Box<dyn Optimiser>,
    /// What it is, in one plain sentence.
    pub help: &'static str,
    /// The settings whose usual values are not the paper's.
    pub usual: &'static [(Setting, f64)],
    pub replies: Replies,
    /// Whether a polish follows it, and the bound's search may replace its answer.
    pub is_polished: bool,
    pub restarting: Restarting,
    /// The most variables that it takes.
    pub most_variables: usize,
    /// How many points it asks for in an iteration: the fewest, if it sizes its own batches.
    pub batch_size: fn(&Settings) -> usize,
    /// The settings that it reads, besides those of every search.
    pub settings: &'static [Setting],
    /// The sliders that never fold away.
    pub foremost: [Setting; 3],
    /// `None` for a swarm, whose iteration has the paper's phases.
    pub generation: Option<Generation>,
}

/// How the followers answer a leader's particle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Replies {
    /// By a swarm on ‖Θ‖², taken at its word.
    Published,
    /// By swarms on their own payoffs, and nothing else.
    Swarmed,
    /// By a short swarm, and a local search that finds the exact reply.
    Exact,
}

/// When a search that has collapsed starts anew.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Restarting {
    Never,
    /// On a budget, or while it has seen several basins and few starts have found the best.
    AmongBasins,
    /// On a budget, or while few starts have found the best.
    UntilConfirmed,
}

/// A sentence for each phase of an iteration that breeds and selects.
pub(crate) struct Generation {
    pub breeding: &'static str,
    pub selection: &'static str,
}

impl Method {
    /// The immune swarm's three methods, from the paper's to the exact one.
    pub(crate) const LADDER: [Self; 3] = [Self::Paper, Self::Swarms, Self::Refined];

    /// As they are offered: the ladder, and then its rivals.
    pub(crate) fn listed() -> impl Iterator<Item = Self> {
        let rivals = Self::ALL
            .into_iter()
            .filter(|it| !Self::LADDER.contains(it));
        Self::LADDER.into_iter().chain(rivals)
    }

    pub(crate) fn replies(self) -> Replies {
        self.profile().replies
    }

    /// Whether the leader's search is no swarm.
    pub(crate) fn is_rival(self) -> bool {
        self.profile().generation.is_some()
    }

    pub(crate) fn is_polished(self) -> bool {
        self.profile().is_polished
    }
}

impl std::str::FromStr for Method {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_named = |method: &Self| {
            let names = [&method.key(), method.label()];
            names
                .iter()
                .any(|name| name.eq_ignore_ascii_case(text.trim()))
        };
        Self::ALL.into_iter().find(is_named).ok_or_else(|| {
            let mut others: Vec<String> = Self::listed().map(Self::key).collect();
            let last = others.pop().unwrap_or_default();
            let others = others.join(", ");
            format!("Unknown method `{text}`. Choose {others} or {last}.")
        })
    }
}
