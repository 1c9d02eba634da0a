//! Every numeric setting, in the order of the sliders and of a study's columns.
//!
//! An entry makes the field of [`Settings`], its key in files and on the command line, its range check, its slider
//! and its column. A new one goes last, so that the columns before it stay where they are.

use super::{Scope, SettingInfo};
use crate::optimiser::Method;
use serde::{Deserialize, Serialize};

/// The type of a setting's field.
trait Value {
    const IS_WHOLE: bool;
}

impl Value for f64 {
    const IS_WHOLE: bool = false;
}

impl Value for usize {
    const IS_WHOLE: bool = true;
}

macro_rules! settings {
    ($(
        $(#[$attribute:meta])*
        $variant:ident => $field:ident: $kind:ty = $default:literal {
            words: $words:literal,
            $(symbol: $symbol:literal,)?
            legal: $legal:expr,
            usual: $usual:expr,
            scope: $scope:ident,
            help: $help:literal,
        }
    )*) => {
        /// The settings of both levels. The defaults are the paper's, with the `Refined` method and its clones.
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct Settings {
            /// Which method runs.
            pub method: Method,
            $($(#[$attribute])* pub $field: $kind,)*
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { method: Method::default(), $($field: $default,)* }
            }
        }

        impl Settings {
            pub(crate) fn get(&self, setting: Setting) -> f64 {
                match setting {
                    $(Setting::$variant => self.$field as f64,)*
                }
            }

            pub(super) fn set_unchecked(&mut self, setting: Setting, value: f64) {
                match setting {
                    $(Setting::$variant => self.$field = value as $kind,)*
                }
            }
        }

        /// One of the numeric settings.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Setting {
            $($variant,)*
        }

        impl Setting {
            pub const ALL: [Self; [$($words),*].len()] = [$(Self::$variant),*];

            pub fn info(self) -> SettingInfo {
                match self {
                    $(Self::$variant => {
                        let names = [$($symbol,)? stringify!($field)];
                        SettingInfo {
                            key: stringify!($field),
                            words: $words,
                            symbol: names[0],
                            has_symbol: names.len() > 1,
                            help: $help,
                            whole: <$kind>::IS_WHOLE,
                            legal: $legal,
                            usual: $usual,
                            scope: Scope::$scope,
                        }
                    })*
                }
            }
        }
    };
}

settings! {
    /// The inertia at the first iteration.
    WMax => w_max: f64 = 0.2 {
        words: "First inertia",
        symbol: "w_max",
        legal: 0.0..=100.0,
        usual: 0.0..=1.2,
        scope: Followers,
        help: "How much of its last step a particle keeps at the start of a run.",
    }

    /// The inertia at the last iteration.
    WMin => w_min: f64 = 0.1 {
        words: "Last inertia",
        symbol: "w_min",
        legal: 0.0..=100.0,
        usual: 0.0..=1.2,
        scope: Followers,
        help: "How much of its last step a particle keeps at the last allowed iteration.",
    }

    /// The pull towards a particle's own best.
    C1 => c1: f64 = 2.0 {
        words: "Own pull",
        symbol: "c1",
        legal: 0.0..=100.0,
        usual: 0.0..=4.0,
        scope: Followers,
        help: "How strongly a particle is drawn to the best place it has found itself.",
    }

    /// The pull towards the swarm's best.
    C2 => c2: f64 = 2.0 {
        words: "Swarm pull",
        symbol: "c2",
        legal: 0.0..=100.0,
        usual: 0.0..=4.0,
        scope: Followers,
        help: "How strongly a particle is drawn to the best place the whole swarm has found.",
    }

    /// Q: the new particles drawn each iteration. 0 is plain PSO.
    Newcomers => newcomers: usize = 10 {
        words: "Newcomers",
        symbol: "Q",
        legal: 0.0..=10_000.0,
        usual: 0.0..=50.0,
        scope: Followers,
        help: "How many new particles compete for a place each iteration; 0 is plain PSO.",
    }

    /// M: the particles in each swarm.
    SwarmSize => swarm_size: usize = 30 {
        words: "Swarm size",
        symbol: "M",
        legal: 1.0..=10_000.0,
        usual: 1.0..=100.0,
        scope: Every,
        help: "How many particles a swarm keeps from one iteration to the next.",
    }

    /// T1: the most iterations of a followers' swarm.
    FollowerIterations => follower_iterations: usize = 300 {
        words: "Follower limit",
        symbol: "T1",
        legal: 1.0..=1e5,
        usual: 1.0..=600.0,
        scope: Followers,
        help: "The most iterations a followers' swarm may take to answer one leader particle.",
    }

    /// T2: the most iterations of the leader's swarm.
    LeaderIterations => leader_iterations: usize = 200 {
        words: "Leader limit",
        symbol: "T2",
        legal: 1.0..=1e6,
        usual: 1.0..=600.0,
        scope: Every,
        help: "The most iterations the leader's swarm may take.",
    }

    /// ε: the progress below which a swarm stops. 0 never stops early.
    Precision => precision: f64 = 1e-3 {
        words: "Precision",
        symbol: "ε",
        legal: 0.0..=1e6,
        usual: 1e-8..=1.0,
        scope: Every,
        help: "A swarm stops once its progress falls below this; 0 never stops early.",
    }

    /// The share of the leader's newcomers that are mutated clones of its best cells. 0 draws them all uniformly, as
    /// the paper does, and so do stored settings that name none.
    #[serde(default)]
    Cloning => cloning: f64 = 0.8 {
        words: "Cloned share",
        legal: 0.0..=1.0,
        usual: 0.0..=1.0,
        scope: Own,
        help: "The share of the leader's newcomers that are mutated clones of its best; 0 draws all at random.",
    }

    /// E: the leader's evaluations, for comparing at equal cost. Unless it is 0 it stands in for T2, and a search
    /// that has collapsed restarts and does not stop.
    LeaderBudget => leader_budget: usize = 0 {
        words: "Leader budget",
        symbol: "E",
        legal: 0.0..=1e6,
        usual: 0.0..=20_000.0,
        scope: Every,
        help: "Unless 0, the leader makes this many evaluations in place of T2 iterations, restarting as needed.",
    }

    // The defaults of the next four are the usual ones for Deb's operators.

    /// p_c, for `Genetic`: the chance that two parents are crossed.
    CrossoverChance => crossover_chance: f64 = 0.9 {
        words: "Crossover chance",
        symbol: "p_c",
        legal: 0.0..=1.0,
        usual: 0.0..=1.0,
        scope: Own,
        help: "How often two parents are crossed, and not merely copied.",
    }

    /// η_c, for `Genetic`: the higher, the nearer a crossover keeps children to their parents.
    CrossoverIndex => crossover_index: f64 = 20.0 {
        words: "Crossover index",
        symbol: "η_c",
        legal: 0.0..=1000.0,
        usual: 0.0..=50.0,
        scope: Own,
        help: "The higher it is, the nearer children stay to their parents.",
    }

    /// η_m, for `Genetic`: the higher, the smaller a mutation.
    MutationIndex => mutation_index: f64 = 20.0 {
        words: "Mutation index",
        symbol: "η_m",
        legal: 0.0..=1000.0,
        usual: 0.0..=100.0,
        scope: Own,
        help: "The higher it is, the smaller a mutation is.",
    }

    /// For `Genetic`: the chance that a coordinate mutates, as a multiple of the usual 1 in n.
    Mutations => mutations: f64 = 1.0 {
        words: "Mutation rate",
        symbol: "n·p_m",
        legal: 0.0..=10_000.0,
        usual: 0.0..=4.0,
        scope: Own,
        help: "The chance that a coordinate mutates, as a multiple of the usual one in n.",
    }

    // Those of the next two are the usual ones for DE/rand/1/bin.

    /// F, for `Differential`: the share of a difference that is added.
    DifferentialWeight => differential_weight: f64 = 0.5 {
        words: "Weight",
        symbol: "F",
        legal: 0.0..=2.0,
        usual: 0.0..=1.2,
        scope: Own,
        help: "The share of the difference between two members that is added to a third.",
    }

    /// CR, for `Differential`: the chance that a coordinate comes from the mutant.
    CrossoverRate => crossover_rate: f64 = 0.9 {
        words: "Crossover rate",
        symbol: "CR",
        legal: 0.0..=1.0,
        usual: 0.0..=1.0,
        scope: Own,
        help: "The chance that a child takes a coordinate from the mutant, and not from its parent.",
    }

    /// How many particles on each side of a ring a particle follows. With 0 it follows the whole swarm.
    Neighbours => neighbours: usize = 0 {
        words: "Ring neighbours",
        legal: 0.0..=10_000.0,
        usual: 0.0..=15.0,
        scope: Followers,
        help: "How many on each side of a ring a particle follows; with 0 it follows the whole swarm's best.",
    }

    /// A particle's longest step along a variable, as a share of its range. 0 sets no limit.
    SpeedLimit => speed_limit: f64 = 0.0 {
        words: "Speed limit",
        legal: 0.0..=100.0,
        usual: 0.0..=1.0,
        scope: Followers,
        help: "A particle's longest step along a variable, as a share of its range; 0 sets no limit.",
    }
}
