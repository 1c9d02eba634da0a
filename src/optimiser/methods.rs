//! The list of methods. Files, the command line, the window and studies all read it.

use super::{Extent, Optimiser, Setting, Settings, differential, genetic, ipso};
use crate::numeric::Key;
use serde::{Deserialize, Serialize};

/// Declares [`Method`] from lines of the form `Variant, "Label" => profile;`.
macro_rules! methods {
    ($($(#[$attribute:meta])* $variant:ident, $label:literal => $profile:path;)*) => {
        /// How the nested swarms are run.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        #[non_exhaustive]
        pub enum Method {
            $($(#[$attribute])* #[serde(alias = $label)] $variant,)*
        }

        impl Method {
            pub(crate) const ALL: [Self; [$($label),*].len()] = [$(Self::$variant),*];

            pub(crate) fn label(self) -> &'static str {
                match self {
                    $(Self::$variant => $label,)*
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
    Refined, "Refined" => ipso::WITH_CLONES;
    /// The algorithm as published, with its faults on show.
    Paper, "Paper" => ipso::AS_PUBLISHED;
    /// `Refined`, with a real-coded genetic algorithm in place of the leader's swarm.
    Genetic, "Genetic" => genetic::PROFILE;
    /// `Refined`, with differential evolution in place of the leader's swarm.
    Differential, "Differential" => differential::PROFILE;
}

/// What the rest of the program knows of the optimiser that searches for the leader.
pub(crate) struct Profile {
    /// One that is about to search a box, with random numbers from a key.
    pub start: fn(&[Extent], Key) -> Box<dyn Optimiser>,
    /// How many points it asks for in an iteration.
    pub batch_size: fn(&Settings) -> usize,
    /// The settings that it reads, besides those of every search.
    pub settings: &'static [Setting],
    /// The sliders that never fold away.
    pub foremost: [Setting; 3],
    /// `None` for a swarm, whose iteration has the paper's phases.
    pub generation: Option<Generation>,
}

/// A sentence for each phase of an iteration that breeds and selects.
pub(crate) struct Generation {
    pub breeding: &'static str,
    pub selection: &'static str,
}

impl Method {
    /// Whether the leader's search is no swarm.
    pub(crate) fn is_rival(self) -> bool {
        self.profile().generation.is_some()
    }
}

impl std::str::FromStr for Method {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_named = |method: &Self| method.label().eq_ignore_ascii_case(text.trim());
        Self::ALL.into_iter().find(is_named).ok_or_else(|| {
            let [others @ .., last] = Self::ALL.map(|method| method.label().to_lowercase());
            let others = others.join(", ");
            format!("Unknown method `{text}`. Choose {others} or {last}.")
        })
    }
}
