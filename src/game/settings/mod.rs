//! The swarm's settings, and one table that says what each is called and may be.

use crate::formula::did_you_mean;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// How the nested swarms are run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The nested immune swarm with confirmed replies and a local finish.
    #[default]
    #[serde(alias = "Refined")]
    Refined,
    /// The algorithm as published, with its faults on show.
    #[serde(alias = "Paper")]
    Paper,
    /// `Refined`, with a real-coded genetic algorithm in place of the leader's swarm.
    #[serde(alias = "Genetic")]
    Genetic,
    /// `Refined`, with differential evolution in place of the leader's swarm.
    #[serde(alias = "Differential")]
    Differential,
}

impl Method {
    pub(crate) const ALL: [Self; 4] = [
        Self::Refined,
        Self::Paper,
        Self::Genetic,
        Self::Differential,
    ];

    /// Whether the leader's search is no swarm.
    pub(crate) fn is_rival(self) -> bool {
        matches!(self, Self::Genetic | Self::Differential)
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Refined => "Refined",
            Self::Paper => "Paper",
            Self::Genetic => "Genetic",
            Self::Differential => "Differential",
        }
    }
}

impl std::str::FromStr for Method {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = Self::ALL
            .into_iter()
            .find(|m| m.label().eq_ignore_ascii_case(text.trim()));
        known.ok_or_else(|| {
            format!("Unknown method `{text}`. Choose refined, paper, genetic or differential.")
        })
    }
}

/// The settings of both levels. The defaults are the paper's, with the `Refined` method and its clones.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Which method runs.
    pub method: Method,
    /// M: the particles in each swarm.
    pub swarm_size: usize,
    /// Q: the new particles drawn each iteration. 0 is plain PSO.
    pub newcomers: usize,
    /// The share of the leader's newcomers that are mutated clones of its best cells. 0 draws them all uniformly, as
    /// the paper does, and so do stored settings that name none.
    #[serde(default)]
    pub cloning: f64,
    /// The pull towards a particle's own best.
    pub c1: f64,
    /// The pull towards the swarm's best.
    pub c2: f64,
    /// The inertia at the first iteration.
    pub w_max: f64,
    /// The inertia at the last iteration.
    pub w_min: f64,
    /// T1: the most iterations of a followers' swarm.
    pub follower_iterations: usize,
    /// T2: the most iterations of the leader's swarm.
    pub leader_iterations: usize,
    /// ε: the progress below which a swarm stops. 0 never stops early.
    pub precision: f64,
    /// E: the leader's evaluations, for comparing at equal cost. Unless it is 0 it stands in for T2, and a search
    /// that has collapsed restarts and does not stop.
    pub leader_budget: usize,
    /// p_c, for `Genetic`: the chance that two parents are crossed.
    pub crossover_chance: f64,
    /// η_c, for `Genetic`: the higher, the nearer a crossover keeps children to their parents.
    pub crossover_index: f64,
    /// η_m, for `Genetic`: the higher, the smaller a mutation.
    pub mutation_index: f64,
    /// For `Genetic`: the chance that a coordinate mutates, as a multiple of the usual 1 in n.
    pub mutations: f64,
    /// F, for `Differential`: the share of a difference that is added.
    pub differential_weight: f64,
    /// CR, for `Differential`: the chance that a coordinate comes from the mutant.
    pub crossover_rate: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Refined,
            swarm_size: 30,
            newcomers: 10,
            cloning: 0.8,
            c1: 2.0,
            c2: 2.0,
            w_max: 0.2,
            w_min: 0.1,
            follower_iterations: 300,
            leader_iterations: 200,
            precision: 1e-3,
            leader_budget: 0,
            // The usual ones for Deb's operators.
            crossover_chance: 0.9,
            crossover_index: 20.0,
            mutation_index: 20.0,
            mutations: 1.0,
            // The usual ones for DE/rand/1/bin.
            differential_weight: 0.5,
            crossover_rate: 0.9,
        }
    }
}

/// One of the numeric settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    WMax,
    WMin,
    C1,
    C2,
    Newcomers,
    Cloning,
    SwarmSize,
    FollowerIterations,
    LeaderIterations,
    Precision,
    LeaderBudget,
    CrossoverChance,
    CrossoverIndex,
    MutationIndex,
    Mutations,
    DifferentialWeight,
    CrossoverRate,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("`{key}` must be {kind} from {} to {}, not {value}.", legal.start(), legal.end())]
pub(crate) struct OutOfRange {
    key: &'static str,
    kind: &'static str,
    legal: RangeInclusive<f64>,
    value: String,
}

pub(crate) struct SettingInfo {
    /// Its name in files and on the command line.
    pub key: &'static str,
    pub words: &'static str,
    pub symbol: &'static str,
    pub help: &'static str,
    pub whole: bool,
    pub legal: RangeInclusive<f64>,
    /// The range that a slider or a sweep covers.
    pub usual: RangeInclusive<f64>,
}

impl Setting {
    pub const ALL: [Self; 17] = [
        Self::WMax,
        Self::WMin,
        Self::C1,
        Self::C2,
        Self::Newcomers,
        Self::SwarmSize,
        Self::FollowerIterations,
        Self::LeaderIterations,
        Self::Precision,
        Self::Cloning,
        Self::LeaderBudget,
        Self::CrossoverChance,
        Self::CrossoverIndex,
        Self::MutationIndex,
        Self::Mutations,
        Self::DifferentialWeight,
        Self::CrossoverRate,
    ];

    #[rustfmt::skip]
    pub fn info(self) -> SettingInfo {
        let (key, words, symbol, whole, legal, usual, help) = match self {
            Self::WMax => ("w_max", "First inertia", "w_max", false, 0.0..=100.0, 0.0..=1.2,
                "How much of its last step a particle keeps at the start of a run."),
            Self::WMin => ("w_min", "Last inertia", "w_min", false, 0.0..=100.0, 0.0..=1.2,
                "How much of its last step a particle keeps at the last allowed iteration."),
            Self::C1 => ("c1", "Own pull", "c1", false, 0.0..=100.0, 0.0..=4.0,
                "How strongly a particle is drawn to the best place it has found itself."),
            Self::C2 => ("c2", "Swarm pull", "c2", false, 0.0..=100.0, 0.0..=4.0,
                "How strongly a particle is drawn to the best place the whole swarm has found."),
            Self::Newcomers => ("newcomers", "Newcomers", "Q", true, 0.0..=10_000.0, 0.0..=50.0,
                "How many new particles compete for a place each iteration; 0 is plain PSO."),
            Self::Cloning => ("cloning", "Cloned share", "cloning", false, 0.0..=1.0, 0.0..=1.0,
                "The share of the leader's newcomers that are mutated clones of its best; 0 draws all at random."),
            Self::SwarmSize => ("swarm_size", "Swarm size", "M", true, 1.0..=10_000.0, 1.0..=100.0,
                "How many particles a swarm keeps from one iteration to the next."),
            Self::FollowerIterations => ("follower_iterations", "Follower limit", "T1", true, 1.0..=1e5, 1.0..=600.0,
                "The most iterations a followers' swarm may take to answer one leader particle."),
            Self::LeaderIterations => ("leader_iterations", "Leader limit", "T2", true, 1.0..=1e6, 1.0..=600.0,
                "The most iterations the leader's swarm may take."),
            Self::Precision => ("precision", "Precision", "ε", false, 0.0..=1e6, 1e-8..=1.0,
                "A swarm stops once its progress falls below this; 0 never stops early."),
            Self::LeaderBudget => ("leader_budget", "Leader budget", "E", true, 0.0..=1e6, 0.0..=20_000.0,
                "Unless 0, the leader makes this many evaluations in place of T2 iterations, restarting as needed."),
            Self::CrossoverChance => ("crossover_chance", "Crossover chance", "p_c", false, 0.0..=1.0, 0.0..=1.0,
                "How often two parents are crossed, and not merely copied."),
            Self::CrossoverIndex => ("crossover_index", "Crossover index", "η_c", false, 0.0..=1000.0, 0.0..=50.0,
                "The higher it is, the nearer children stay to their parents."),
            Self::MutationIndex => ("mutation_index", "Mutation index", "η_m", false, 0.0..=1000.0, 0.0..=100.0,
                "The higher it is, the smaller a mutation is."),
            Self::Mutations => ("mutations", "Mutation rate", "n·p_m", false, 0.0..=10_000.0, 0.0..=4.0,
                "The chance that a coordinate mutates, as a multiple of the usual one in n."),
            Self::DifferentialWeight => ("differential_weight", "Weight", "F", false, 0.0..=2.0, 0.0..=1.2,
                "The share of the difference between two members that is added to a third."),
            Self::CrossoverRate => ("crossover_rate", "Crossover rate", "CR", false, 0.0..=1.0, 0.0..=1.0,
                "The chance that a child takes a coordinate from the mutant, and not from its parent."),
        };
        SettingInfo { key, words, symbol, help, whole, legal, usual }
    }

    /// Whether it can change a run of `method`. Under a rival, the swarm's settings still steer the followers.
    pub fn bears_on(self, method: Method, has_followers: bool) -> bool {
        match self {
            Self::WMax | Self::WMin | Self::C1 | Self::C2 | Self::Newcomers => {
                has_followers || !method.is_rival()
            }
            Self::FollowerIterations => has_followers,
            Self::Cloning => method == Method::Refined,
            Self::CrossoverChance
            | Self::CrossoverIndex
            | Self::MutationIndex
            | Self::Mutations => method == Method::Genetic,
            Self::DifferentialWeight | Self::CrossoverRate => method == Method::Differential,
            Self::SwarmSize | Self::LeaderIterations | Self::Precision | Self::LeaderBudget => true,
        }
    }

    /// Plain words first, the paper's symbol second.
    pub fn label(self) -> String {
        format!("{}, {}", self.info().words, self.info().symbol)
    }

    /// Its symbol, which says whose it is if a game has taken that name for something of its own.
    pub fn symbol(self, is_taken: impl Fn(&str) -> bool) -> String {
        let symbol = self.info().symbol;
        if is_taken(symbol) {
            format!("swarm's {symbol}")
        } else {
            symbol.into()
        }
    }

    pub fn named(key: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|setting| setting.info().key == key)
    }

    /// " Did you mean …?" among the settings' keys and `others`. A symbol such as Q leads to its key.
    pub fn suggest<'a>(word: &str, others: impl Iterator<Item = &'a str>) -> String {
        let by_symbol = Self::ALL
            .into_iter()
            .find(|setting| setting.info().symbol == word);
        let keys = Self::ALL.into_iter().map(|setting| setting.info().key);
        did_you_mean(
            by_symbol.map_or(word, |setting| setting.info().key),
            keys.chain(["method"]).chain(others),
        )
    }

    fn validate(self, value: f64) -> Result<(), OutOfRange> {
        let SettingInfo {
            key, legal, whole, ..
        } = self.info();
        if legal.contains(&value) && (!whole || value.fract() == 0.0) {
            return Ok(());
        }
        let kind = if whole { "a whole number" } else { "a number" };
        let value = crate::number::short(value).replace('−', "-");
        Err(OutOfRange {
            key,
            kind,
            legal,
            value,
        })
    }
}

impl Settings {
    /// `cloning`, where the method and Q leave anything to clone.
    pub(crate) fn cloned_share(&self) -> f64 {
        if self.method == Method::Refined && self.newcomers > 0 {
            self.cloning
        } else {
            0.0
        }
    }

    /// The leader's evaluations in one iteration.
    pub(crate) fn leader_count(&self) -> usize {
        self.swarm_size
            + if self.method.is_rival() {
                0
            } else {
                self.newcomers
            }
    }

    /// The most iterations of the leader's search: T2, or as many as its budget pays for, and at least one.
    pub(crate) fn leader_limit(&self) -> usize {
        if self.leader_budget == 0 {
            self.leader_iterations
        } else {
            (self.leader_budget / self.leader_count()).max(1)
        }
    }

    pub(crate) fn get(&self, setting: Setting) -> f64 {
        match setting {
            Setting::WMax => self.w_max,
            Setting::WMin => self.w_min,
            Setting::C1 => self.c1,
            Setting::C2 => self.c2,
            Setting::Newcomers => self.newcomers as f64,
            Setting::Cloning => self.cloning,
            Setting::SwarmSize => self.swarm_size as f64,
            Setting::FollowerIterations => self.follower_iterations as f64,
            Setting::LeaderIterations => self.leader_iterations as f64,
            Setting::Precision => self.precision,
            Setting::LeaderBudget => self.leader_budget as f64,
            Setting::CrossoverChance => self.crossover_chance,
            Setting::CrossoverIndex => self.crossover_index,
            Setting::MutationIndex => self.mutation_index,
            Setting::Mutations => self.mutations,
            Setting::DifferentialWeight => self.differential_weight,
            Setting::CrossoverRate => self.crossover_rate,
        }
    }

    pub(crate) fn set(&mut self, setting: Setting, value: f64) -> Result<(), OutOfRange> {
        setting.validate(value)?;
        match setting {
            Setting::WMax => self.w_max = value,
            Setting::WMin => self.w_min = value,
            Setting::C1 => self.c1 = value,
            Setting::C2 => self.c2 = value,
            Setting::Newcomers => self.newcomers = value as usize,
            Setting::Cloning => self.cloning = value,
            Setting::SwarmSize => self.swarm_size = value as usize,
            Setting::FollowerIterations => self.follower_iterations = value as usize,
            Setting::LeaderIterations => self.leader_iterations = value as usize,
            Setting::Precision => self.precision = value,
            Setting::LeaderBudget => self.leader_budget = value as usize,
            Setting::CrossoverChance => self.crossover_chance = value,
            Setting::CrossoverIndex => self.crossover_index = value,
            Setting::MutationIndex => self.mutation_index = value,
            Setting::Mutations => self.mutations = value,
            Setting::DifferentialWeight => self.differential_weight = value,
            Setting::CrossoverRate => self.crossover_rate = value,
        }
        Ok(())
    }

    pub(crate) fn validate(&self) -> Result<(), OutOfRange> {
        Setting::ALL
            .into_iter()
            .try_for_each(|setting| setting.validate(self.get(setting)))
    }

    /// Names this one's value of each setting in which it differs from any of `others`.
    pub(crate) fn differences(
        &self,
        others: &[Self],
        is_taken: impl Fn(&str) -> bool,
    ) -> Vec<String> {
        let method = others
            .iter()
            .any(|other| other.method != self.method)
            .then(|| self.method.label().to_owned());
        let differing = Setting::ALL
            .into_iter()
            .filter(|&s| others.iter().any(|other| other.get(s) != self.get(s)));
        let differing = differing.filter(|s| s.bears_on(self.method, true));
        let numbers = differing.map(|s| {
            format!(
                "{} = {}",
                s.symbol(&is_taken),
                crate::number::short(self.get(s))
            )
        });
        method.into_iter().chain(numbers).collect()
    }
}
