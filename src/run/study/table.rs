//! The table of a comparison: contenders by games, each judged against a baseline.

use super::batch::{Batch, Trial};
use super::statistics::{holm, quantile};
use super::summary::{Summary, Target};
use crate::game::Game;
use crate::game::Settings;
#[cfg(feature = "gui")]
use crate::run::Recipe;
use crate::run::SharedGame;
use crate::run::naming::particulars;
use indexmap::{IndexMap, IndexSet};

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
    pub settings: Settings,
    /// Why it made no run of this game, if it could not.
    pub refusal: Option<String>,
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
    /// As its study calls it.
    pub name: String,
    /// The same, with what tells it from its namesakes.
    pub title: String,
    pub game: Game,
    pub target: Option<Target>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub contenders: Vec<String>,
    pub baseline: usize,
    pub seeds: usize,
    /// How many runs were done when the table was made, and of how many.
    pub progress: (usize, usize),
    pub sections: Vec<Section>,
}

/// One contender's runs of one game, so far.
struct Column<'a> {
    contender: usize,
    settings: Settings,
    trials: Vec<&'a Trial>,
    refusal: Option<String>,
}

impl<'a> Column<'a> {
    fn new(contender: usize, batch: &'a Batch, cell: usize) -> Self {
        Self {
            contender,
            settings: batch.study().cells[cell].settings,
            trials: batch.trials(cell),
            refusal: batch.error_of(cell).map(ToString::to_string),
        }
    }
}

impl Entry {
    fn new(column: &Column, game: &Game, target: Option<Target>) -> Self {
        let trials = &column.trials;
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
            contender: column.contender,
            settings: column.settings,
            refusal: column.refusal.clone(),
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
    /// The `columns` are tested against `baseline`, if there is one. A contender that could not play is in no test.
    fn new(
        name: &str,
        title: String,
        game: &Game,
        columns: &[Column],
        baseline: Option<usize>,
    ) -> Self {
        let trials = columns.iter().flat_map(|column| &column.trials);
        let target = Target::of_outcomes(game, trials.map(|trial| &trial.outcome));
        let has_played = |column: &&Column| column.refusal.is_none();
        let standard = columns
            .iter()
            .filter(has_played)
            .find(|column| Some(column.contender) == baseline);
        let entry = |column: &Column| {
            let is_tested = has_played(&column) && Some(column.contender) != baseline;
            let against = target.zip(standard).filter(|_| is_tested);
            let tests =
                against.map(|(target, standard)| target.compare(&standard.trials, &column.trials));
            let judgement = |(p, leans_better)| Judgement {
                p,
                adjusted: p,
                leans_better,
            };
            Entry {
                judgements: tests.map(|tests| tests.map(judgement)),
                ..Entry::new(column, game, target)
            }
        };
        Self {
            name: name.into(),
            title,
            game: game.clone(),
            target,
            entries: columns.iter().map(entry).collect(),
        }
    }
}

/// `name`, and then those `particulars` of its game that it does not state yet.
fn titled(name: &str, particulars: Vec<String>) -> String {
    let is_new = |part: &String| name.split(", ").all(|stated| stated != part);
    [name.to_owned()]
        .into_iter()
        .chain(particulars.into_iter().filter(is_new))
        .collect::<Vec<_>>()
        .join(", ")
}

impl Table {
    /// The table of `batch` so far.
    pub fn of(batch: &Batch, baseline: usize) -> Self {
        let study = batch.study();
        // Read before the runs are, since more may finish meanwhile and only a whole table is judged.
        let progress = batch.progress();
        let contenders: IndexSet<String> = study.contenders().into_iter().collect();
        // A name alone does not make a section, since two versions of a game may share it.
        let mut named: IndexMap<&str, Vec<(&SharedGame, Vec<Column>)>> = IndexMap::new();
        for (cell, (recipe, label)) in study.cells.iter().zip(&study.labels).enumerate() {
            let contender = contenders
                .get_index_of(&label.contender)
                .unwrap_or_default();
            let column = Column::new(contender, batch, cell);
            let versions = named.entry(&label.game).or_default();
            match versions.iter_mut().find(|(game, _)| **game == recipe.game) {
                Some((_, columns)) => columns.push(column),
                None => versions.push((&recipe.game, vec![column])),
            }
        }
        let judge = (progress.0 == progress.1).then_some(baseline);
        let mut sections = Vec::new();
        for (name, versions) in &named {
            let games: Vec<&Game> = versions.iter().map(|(shared, _)| &shared.game).collect();
            for (game, (_, columns)) in games.iter().zip(versions) {
                let title = titled(name, particulars(game, &games));
                sections.push(Section::new(name, title, game, columns, judge));
            }
        }
        let contenders = contenders.into_iter().collect();
        Self {
            contenders,
            baseline,
            seeds: study.seeds,
            progress,
            sections,
        }
        .corrected()
    }

    /// The table of one game, from each contender's name, its recipe, and its batch once that has begun.
    #[cfg(feature = "gui")]
    pub fn of_game(
        field: &[(&str, &Recipe, Option<&Batch>)],
        baseline: usize,
        seeds: usize,
    ) -> Self {
        let game = &field[0].1.game.game;
        let begun = field.iter().filter_map(|(.., batch)| *batch);
        let done = begun.map(|batch| batch.progress().0).sum();
        let all = seeds * field.len();
        let column = |(contender, &(_, recipe, batch)): (usize, &(&str, &Recipe, _))| match batch {
            Some(batch) => Column::new(contender, batch, 0),
            None => Column {
                contender,
                settings: recipe.settings,
                trials: Vec::new(),
                refusal: None,
            },
        };
        let columns: Vec<Column> = field.iter().enumerate().map(column).collect();
        let title = titled(game.name(), particulars(game, &[]));
        let section = Section::new(
            game.name(),
            title,
            game,
            &columns,
            (done == all).then_some(baseline),
        );
        let contenders = field.iter().map(|(name, ..)| (*name).to_owned()).collect();
        Self {
            contenders,
            baseline,
            seeds,
            progress: (done, all),
            sections: vec![section],
        }
        .corrected()
    }

    /// Whether every run is done. Until then nothing is judged.
    pub fn is_whole(&self) -> bool {
        self.progress.0 == self.progress.1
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
