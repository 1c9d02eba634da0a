//! Suggesting w_max, c1 and Q by successive halving: each round keeps the best third, and gives them more seeds.
//!
//! The winner of a race has been lucky as well as good, so it then meets the sliders on seeds that neither has seen.

use super::batch::Depth;
use super::{Batch, Label, Study, StudyError, Target, Trial};
use super::{Difference, Scorecard};
use crate::game::{Setting, Settings};
use crate::run::{Recipe, Wake};

/// Either side of the paper's values and the textbook's.
const GRID: [(Setting, [f64; 3]); 3] = [
    (Setting::WMax, [0.1, 0.4, 0.7]),
    (Setting::C1, [0.5, 1.5, 2.5]),
    (Setting::Newcomers, [0.0, 5.0, 20.0]),
];
/// The seeds of each round. The last is the check.
const SEEDS: [usize; 4] = [4, 8, 16, 30];
const CHECK: usize = SEEDS.len() - 1;
/// Clear of the score's seeds, on which the sliders may have been tuned.
const FIRST_SEED: u64 = 101;
/// One candidate in this many outlasts a round.
const THINNING: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Advice {
    /// Nothing beats the sliders beyond noise.
    Keep,
    Change(Settings, Difference),
    Failed(String),
}

pub(crate) struct Tuner {
    /// The sliders' run.
    pub base: Recipe,
    /// The present round. Cancelling it ends the race.
    pub batch: Batch,
    pub advice: Option<Advice>,
    round: usize,
    target: Target,
}

/// The grid around `base`, in the settings that its leader's search reads.
fn candidates(base: Settings) -> Vec<Settings> {
    let mut field = vec![base];
    for (setting, values) in GRID {
        if setting.bears_on(base.method, false) {
            let with = |mut settings: Settings, value| {
                settings.set(setting, value).ok().map(|()| settings)
            };
            let varied = |&settings: &Settings| values.map(|value| with(settings, value));
            field = field.iter().flat_map(varied).flatten().collect();
        }
    }
    field.retain(|settings| *settings != base);
    field
}

fn start_round(
    base: &Recipe,
    field: &[Settings],
    round: usize,
    target: Target,
    wake: &Wake,
) -> Result<Batch, StudyError> {
    let used: usize = SEEDS[..round].iter().sum();
    let cell = |(place, &settings): (usize, &Settings)| {
        let label = Label {
            game: base.game.game.name().into(),
            contender: place.to_string(),
        };
        let seed = FIRST_SEED + used as u64;
        (Recipe::new(base.game.clone(), settings, seed), label)
    };
    let study = Study::of(field.iter().enumerate().map(cell), SEEDS[round])?;
    let depth = Depth::Swarm(Some(target));
    Ok(Batch::start(Study { depth, ..study }, wake))
}

/// The cells, best first, by how often their runs are beaten on the same seed.
fn ranking(batch: &Batch, target: Target) -> Vec<usize> {
    let count = batch.study().cells.len();
    let standing = |trial: &&Trial| target.standing(target.finish(trial));
    let of_cell = |cell| batch.trials(cell).iter().map(standing).collect();
    let standings: Vec<Vec<[f64; 2]>> = (0..count).map(of_cell).collect();
    let defeats = |cell: &usize| {
        let pairs = standings
            .iter()
            .flat_map(|other| other.iter().zip(&standings[*cell]));
        pairs.filter(|(other, own)| other < own).count()
    };
    let mut cells: Vec<usize> = (0..count).collect();
    cells.sort_by_cached_key(defeats);
    cells
}

impl Tuner {
    pub fn start(base: Recipe, target: Target, wake: &Wake) -> Result<Self, StudyError> {
        Ok(Self {
            batch: start_round(&base, &candidates(base.settings), 0, target, wake)?,
            base,
            advice: None,
            round: 0,
            target,
        })
    }

    /// What it is doing.
    pub fn round(&self) -> String {
        let count = self.batch.study().cells.len();
        match self.round {
            CHECK => "Checking the winner on fresh seeds".into(),
            round => format!("Round {} of {CHECK}: {count} candidates", round + 1),
        }
    }

    /// Goes on to the next round, or to its advice, if this one is over.
    pub fn advance(&mut self, wake: &Wake) {
        if self.advice.is_none() && self.batch.is_whole() {
            let advice = self.conclude_round(wake);
            self.advice = advice.unwrap_or_else(|why| Some(Advice::Failed(why)));
        }
    }

    fn conclude_round(&mut self, wake: &Wake) -> Result<Option<Advice>, String> {
        if let Some(error) = self.batch.error() {
            return Err(error.to_string());
        }
        let cells = 0..self.batch.study().cells.len();
        let trials = cells.flat_map(|cell| self.batch.trials(cell));
        let target = self
            .target
            .raised_to(trials.filter_map(|trial| trial.outcome.checked_value()));
        if self.round == CHECK {
            return Ok(Some(self.judge(target)));
        }
        let cells = &self.batch.study().cells;
        let ranked = ranking(&self.batch, target);
        let mut field: Vec<Settings> = ranked.iter().map(|&cell| cells[cell].settings).collect();
        field.truncate(field.len().div_ceil(THINNING));
        self.round += 1;
        if self.round == CHECK || field.len() == 1 {
            self.round = CHECK;
            field = vec![self.base.settings, field[0]];
        }
        let batch = start_round(&self.base, &field, self.round, target, wake);
        self.batch = batch.map_err(|error| error.to_string())?;
        Ok(None)
    }

    fn judge(&self, target: Target) -> Advice {
        let [sliders, winner] = [0, 1].map(|cell| Scorecard::of(&self.batch.trials(cell), target));
        match winner.against(&sliders, target).filter(|it| it.is_better) {
            Some(difference) => Advice::Change(self.batch.study().cells[1].settings, difference),
            None => Advice::Keep,
        }
    }
}
