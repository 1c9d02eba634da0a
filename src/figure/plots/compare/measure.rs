//! What a sweep of settings plots, and which of its cells is best.

use crate::run::{Batch, Summary, Target, Trial, quantile};

/// Doubles hold no more digits of a payoff than this.
const MOST_DIGITS: f64 = 12.0;
/// A measure tells settings apart unless more than this share of the cells tie at its top or have no value.
const MOST_ALIKE: f64 = 1.0 / 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    SwarmAlone,
    Polished,
    Evaluations,
    Digits,
}

/// The finished runs of one cell.
pub(super) struct Cell {
    summary: Summary,
    /// The median of the digits to which the swarm alone had the best value.
    digits: Option<f64>,
}

impl Cell {
    pub fn all(batch: &Batch) -> Vec<Self> {
        let cell = |(cell, target)| Self::new(&batch.trials(cell), target);
        Target::of_cells(batch)
            .into_iter()
            .enumerate()
            .map(cell)
            .collect()
    }

    fn new(trials: &[&Trial], target: Option<Target>) -> Self {
        let digits = |trial: &&Trial| {
            Some((-target?.swarm_shortfall(trial).log10()).clamp(0.0, MOST_DIGITS))
        };
        let mut digits: Vec<f64> = trials.iter().filter_map(digits).collect();
        digits.sort_by(f64::total_cmp);
        Self {
            summary: Summary::new(trials, target),
            digits: (!digits.is_empty()).then(|| quantile(&digits, 0.5)),
        }
    }

    /// The place of the cell whose swarms get there most often, then soonest, and then nearest.
    pub fn best(cells: &[Self]) -> Option<usize> {
        let order = [Measure::SwarmAlone, Measure::Evaluations, Measure::Digits];
        let merits = |cell: &Self| order.map(|measure| measure.merit(cell).unwrap_or(f64::MIN));
        let known = cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.digits.is_some());
        let best = known.reduce(|best, next| {
            if merits(next.1) > merits(best.1) {
                next
            } else {
                best
            }
        });
        best.map(|(place, _)| place)
    }
}

impl Measure {
    pub const ALL: [Self; 4] = [
        Self::SwarmAlone,
        Self::Polished,
        Self::Evaluations,
        Self::Digits,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::SwarmAlone => "swarm alone at the best, % of runs",
            Self::Polished => "at the best after the polish, % of runs",
            Self::Evaluations => "leader evaluations to get there",
            Self::Digits => "correct digits of the swarm alone",
        }
    }

    /// The plainest that tells the cells of `batch` apart.
    pub fn most_telling(batch: &Batch) -> Self {
        let mut cells = Cell::all(batch);
        cells.retain(|cell| cell.summary.runs > 0);
        let tells = |measure: &Self| {
            let merits = || cells.iter().map(|cell| measure.merit(cell));
            let top = merits().flatten().fold(f64::MIN, f64::max);
            let alike = merits().filter(|merit| merit.is_none_or(|merit| merit == top));
            alike.count() as f64 <= (MOST_ALIKE * cells.len() as f64).max(1.0)
        };
        let plainest = [Self::SwarmAlone, Self::Evaluations]
            .into_iter()
            .find(tells);
        plainest.unwrap_or(Self::Digits)
    }

    pub(super) fn is_share(self) -> bool {
        matches!(self, Self::SwarmAlone | Self::Polished)
    }

    pub(super) fn is_less_better(self) -> bool {
        self == Self::Evaluations
    }

    /// Its value, with the sign that makes more better.
    fn merit(self, cell: &Cell) -> Option<f64> {
        let [value, ..] = self.of(cell)?;
        Some(if self.is_less_better() { -value } else { value })
    }

    /// Its value, and the ends of its 95% interval.
    pub(super) fn of(self, cell: &Cell) -> Option<[f64; 3]> {
        let summary = &cell.summary;
        let share = |successes: usize| {
            let [low, high] = summary.interval(successes);
            (summary.runs > 0).then(|| {
                [successes as f64 / summary.runs as f64, low, high].map(|share| 100.0 * share)
            })
        };
        match self {
            Self::SwarmAlone => share(summary.by_swarm),
            Self::Polished => share(summary.polished),
            Self::Evaluations => summary.evaluations.map(|median| [median; 3]),
            Self::Digits => cell.digits.map(|median| [median; 3]),
        }
    }
}
