//! The table of a comparison: contenders by games, each judged against a baseline.

use super::batch::{Batch, Trial};
use super::statistics::{holm, quantile};
use super::summary::{Summary, Target};
use crate::game::Game;
use indexmap::IndexMap;

/// The usual bar for calling a difference real.
const SIGNIFICANCE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Better,
    Worse,
    NoDifferent,
}

impl Finding {
    pub const ALL: [Self; 3] = [Self::Better, Self::Worse, Self::NoDifferent];

    pub fn mark(self) -> &'static str {
        ["+", "−", "≈"][self as usize]
    }

    pub fn words(self) -> &'static str {
        ["better", "worse", "no different"][self as usize]
    }
}

/// One test against the baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Judgement {
    pub p: f64,
    /// After Holm's correction for all the tests in the table.
    pub adjusted: f64,
    leans_better: bool,
}

impl Judgement {
    pub fn finding(self) -> Finding {
        match (self.adjusted < SIGNIFICANCE, self.leans_better) {
            (false, _) => Finding::NoDifferent,
            (true, true) => Finding::Better,
            (true, false) => Finding::Worse,
        }
    }
}

/// One contender on one game.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// Its place among the table's contenders.
    pub contender: usize,
    pub summary: Summary,
    /// Runs that did not end in a checked equilibrium, whose swarm's value may be impossible.
    pub unchecked: usize,
    /// The lower quartile, median and upper quartile of the swarm's own value. A run with none ranks worst.
    pub quartiles: [Option<f64>; 3],
    /// The median of the leader evaluations that the swarm made in all.
    pub spent: f64,
    /// By the swarm's value, and by its evaluations to get there. The baseline has none, nor has an unfinished table.
    pub judgements: Option<[Judgement; 2]>,
}

/// One game's part of the table.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub game: String,
    pub is_maximised: bool,
    pub target: Option<Target>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub contenders: Vec<String>,
    pub baseline: usize,
    pub seeds: usize,
    /// Whether every run is done. Until then nothing is judged.
    pub is_whole: bool,
    pub sections: Vec<Section>,
}

impl Entry {
    fn new(contender: usize, game: &Game, trials: &[&Trial], target: Option<Target>) -> Self {
        let sorted = |measure: &dyn Fn(&Trial) -> f64| {
            let mut values: Vec<f64> = trials.iter().map(|trial| measure(trial)).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let sign = game.leader().sign;
        let costs = sorted(&|trial| {
            trial
                .outcome
                .swarm_value
                .map_or(f64::INFINITY, |value| sign * value)
        });
        let quartile = |fraction: f64| {
            let cost = quantile(&costs, if sign < 0.0 { 1.0 - fraction } else { fraction });
            (cost.is_finite() && !costs.is_empty()).then(|| game.leader().payoff(cost))
        };
        Self {
            contender,
            summary: Summary::new(trials, target),
            unchecked: trials
                .iter()
                .filter(|trial| trial.outcome.checked_value().is_none())
                .count(),
            quartiles: [0.25, 0.5, 0.75].map(quartile),
            spent: quantile(&sorted(&|trial| trial.spent as f64), 0.5),
            judgements: None,
        }
    }
}

impl Section {
    /// `runs` has each contender's place and its runs. They are tested against `baseline`, if there is one.
    fn new(
        name: &str,
        game: &Game,
        runs: &[(usize, Vec<&Trial>)],
        baseline: Option<usize>,
    ) -> Self {
        let trials = runs.iter().flat_map(|(_, trials)| trials);
        let target = Target::of_outcomes(game, trials.map(|trial| &trial.outcome));
        let standard = runs
            .iter()
            .find(|(contender, _)| Some(*contender) == baseline);
        let entry = |(contender, trials): &(usize, Vec<&Trial>)| {
            let against = target
                .zip(standard)
                .filter(|_| Some(*contender) != baseline);
            let tests = against.map(|(target, (_, standard))| target.compare(standard, trials));
            let judgements = tests.map(|tests| {
                tests.map(|(p, leans_better)| Judgement {
                    p,
                    adjusted: p,
                    leans_better,
                })
            });
            Entry {
                judgements,
                ..Entry::new(*contender, game, trials, target)
            }
        };
        let entries = runs.iter().map(entry).collect();
        Self {
            game: name.into(),
            is_maximised: game.leader().sign < 0.0,
            target,
            entries,
        }
    }
}

impl Table {
    /// The table of `batch` so far.
    pub fn of(batch: &Batch, baseline: usize) -> Self {
        let study = batch.study();
        let contenders: indexmap::IndexSet<String> = study.contenders().into_iter().collect();
        let mut games: IndexMap<&str, (&Game, IndexMap<usize, Vec<&Trial>>)> = IndexMap::new();
        for (cell, (recipe, label)) in study.cells.iter().zip(&study.labels).enumerate() {
            let (_, runs) = games
                .entry(&label.game)
                .or_insert((&recipe.game.game, IndexMap::new()));
            runs.extend(
                contenders
                    .get_index_of(&label.contender)
                    .map(|contender| (contender, batch.trials(cell))),
            );
        }
        let judge = batch.is_whole().then_some(baseline);
        let section = |(name, (game, runs))| Section::new(name, game, &Vec::from_iter(runs), judge);
        let sections = games.into_iter().map(section).collect();
        Self {
            contenders: contenders.into_iter().collect(),
            baseline,
            seeds: study.seeds,
            is_whole: judge.is_some(),
            sections,
        }
        .corrected()
    }

    /// The table of one game, from each contender's name and its runs so far.
    #[cfg(feature = "gui")]
    pub fn of_game(
        game: &Game,
        contenders: &[(String, Vec<&Trial>)],
        baseline: usize,
        seeds: usize,
    ) -> Self {
        let judge = contenders
            .iter()
            .all(|(_, trials)| trials.len() == seeds)
            .then_some(baseline);
        let (contenders, runs): (Vec<_>, Vec<_>) = contenders.iter().cloned().unzip();
        let sections = vec![Section::new(
            game.name(),
            game,
            &Vec::from_iter(runs.into_iter().enumerate()),
            judge,
        )];
        Self {
            contenders,
            baseline,
            seeds,
            is_whole: judge.is_some(),
            sections,
        }
        .corrected()
    }

    fn corrected(mut self) -> Self {
        let adjusted = holm(
            &self
                .judgements()
                .map(|judgement| judgement.p)
                .collect::<Vec<_>>(),
        );
        let entries = self
            .sections
            .iter_mut()
            .flat_map(|section| &mut section.entries);
        for (judgement, adjusted) in entries
            .flat_map(|entry| entry.judgements.iter_mut().flatten())
            .zip(adjusted)
        {
            judgement.adjusted = adjusted;
        }
        self
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.sections.iter().flat_map(|section| &section.entries)
    }

    pub fn judgements(&self) -> impl Iterator<Item = Judgement> {
        self.entries()
            .flat_map(|entry| entry.judgements.into_iter().flatten())
    }

    /// On how many games `contender` is better, worse and no different: by value, and by evaluations.
    pub fn tally(&self, contender: usize) -> [[usize; 3]; 2] {
        let judged = || {
            self.entries()
                .filter(|entry| entry.contender == contender)
                .filter_map(|entry| entry.judgements)
        };
        [0, 1].map(|test| {
            Finding::ALL.map(|finding| {
                judged()
                    .filter(|both| both[test].finding() == finding)
                    .count()
            })
        })
    }
}
