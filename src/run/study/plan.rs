//! Which runs a study has.

use super::batch::Depth;
use super::error::StudyError;
use super::knob::Knob;
use crate::run::Recipe;

const MOST_RUNS: usize = 100_000;

/// A cell's place in the table. Other constants make another game, and other settings another contender.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    pub game: String,
    pub contender: String,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Study {
    /// Empty unless the cells are one grid.
    pub axes: Vec<(Knob, Vec<f64>)>,
    /// One for each combination of values; the last axis changes fastest.
    pub cells: Vec<Recipe>,
    /// One for each cell.
    pub labels: Vec<Label>,
    /// Each cell runs this many seeds, counting up from its own.
    pub seeds: usize,
    pub depth: Depth,
}

impl Study {
    /// Refuses a count of runs that no study may have.
    pub fn allow(runs: usize) -> Result<(), StudyError> {
        if (1..=MOST_RUNS).contains(&runs) {
            Ok(())
        } else {
            Err(StudyError::Size {
                runs,
                most: MOST_RUNS,
            })
        }
    }

    /// Every combination of the axes' values.
    pub fn new(
        base: Recipe,
        axes: Vec<(Knob, Vec<f64>)>,
        seeds: usize,
    ) -> Result<Self, StudyError> {
        let label = Label {
            game: base.game.game.name().into(),
            contender: String::new(),
        };
        Self::around(base, label, axes, seeds)
    }

    /// As `new`, with each cell's values added to `label`. A contender that is left nameless goes by its method.
    pub fn around(
        base: Recipe,
        label: Label,
        axes: Vec<(Knob, Vec<f64>)>,
        seeds: usize,
    ) -> Result<Self, StudyError> {
        Self::allow(
            axes.iter()
                .fold(seeds, |runs, (_, values)| runs.saturating_mul(values.len())),
        )?;
        let mut cells = vec![(base, label)];
        for (knob, values) in &axes {
            let varied = |cell: &(Recipe, Label), value| {
                let (mut recipe, mut label) = cell.clone();
                let name = if matches!(knob, Knob::Constant(_)) {
                    &mut label.game
                } else {
                    &mut label.contender
                };
                *name += &format!(
                    "{}{}",
                    if name.is_empty() { "" } else { ", " },
                    knob.describe(value)
                );
                knob.apply(&mut recipe, value).map(|()| (recipe, label))
            };
            cells = cells
                .iter()
                .flat_map(|cell| values.iter().map(|&value| varied(cell, value)))
                .collect::<Result<_, _>>()?;
        }
        for (recipe, label) in cells
            .iter_mut()
            .filter(|(_, label)| label.contender.is_empty())
        {
            label.contender = recipe.settings.method.label().into();
        }
        Ok(Self {
            axes,
            ..Self::of(cells, seeds)?
        })
    }

    /// Any cells at all.
    pub fn of(
        cells: impl IntoIterator<Item = (Recipe, Label)>,
        seeds: usize,
    ) -> Result<Self, StudyError> {
        let (cells, labels): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        Self::allow(cells.len().saturating_mul(seeds))?;
        let mut games = cells.iter().map(|cell| &cell.game.game);
        if let Some(game) = games.find(|game| !game.has_one_goal()) {
            return Err(StudyError::NoOneGoal(game.name().into()));
        }
        Ok(Self {
            axes: Vec::new(),
            cells,
            labels,
            seeds,
            depth: Depth::Whole,
        })
    }

    /// Nameless cells.
    #[cfg(test)]
    pub fn between(cells: impl IntoIterator<Item = Recipe>, seeds: usize) -> Self {
        let label = Label {
            game: String::new(),
            contender: String::new(),
        };
        Self::of(
            cells.into_iter().map(|recipe| (recipe, label.clone())),
            seeds,
        )
        .unwrap()
    }

    /// The contenders' names, each once and in order.
    pub fn contenders(&self) -> Vec<String> {
        let names: indexmap::IndexSet<&String> =
            self.labels.iter().map(|label| &label.contender).collect();
        names.into_iter().cloned().collect()
    }

    /// The place of the contender that has this name, whatever its case and spaces, or this number from 1.
    pub fn contender_named(&self, name: &str) -> Result<usize, StudyError> {
        let known = self.contenders();
        let plain = |name: &str| name.to_lowercase().replace(' ', "");
        let by_name = known.iter().position(|known| known == name);
        let by_likeness = || known.iter().position(|known| plain(known) == plain(name));
        let by_number = || {
            name.parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|place| *place < known.len())
        };
        let place = by_name.or_else(by_likeness).or_else(by_number);
        place.ok_or_else(|| StudyError::UnknownContender {
            name: name.into(),
            known,
        })
    }
}
