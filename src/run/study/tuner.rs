//! Suggesting w_max, c1 and Q by successive halving: each round keeps the best third, and gives them more seeds.
//!
//! The winner of a race has been lucky as well as good, so it then meets the sliders on seeds that neither has seen.

use super::{Batch, Label, Study, StudyError, Target, Trial};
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
/// One candidate in this many outlasts a round.
const THINNING: usize = 3;
/// 5%, shared between the tests of how near and how soon.
const LEVEL: f64 = 0.025;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Advice {
    /// Nothing beats the sliders beyond noise.
    Keep,
    Change {
        settings: Settings,
        /// Whether it ends nearer the best, or only gets there sooner.
        is_nearer: bool,
        p: f64,
    },
    Failed(String),
}

pub(crate) struct Tuner {
    /// The sliders' run.
    pub base: Recipe,
    /// The present round. Cancelling it ends the race.
    pub batch: Batch,
    pub advice: Option<Advice>,
    round: usize,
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
    wake: &Wake,
) -> Result<Batch, StudyError> {
    let used: usize = SEEDS[..round].iter().sum();
    let cell = |(place, &settings): (usize, &Settings)| {
        let label = Label {
            game: base.game.game.name().into(),
            contender: place.to_string(),
        };
        let seed = base.seed.wrapping_add(used as u64);
        (Recipe::new(base.game.clone(), settings, seed), label)
    };
    let study = Study::of(field.iter().enumerate().map(cell), SEEDS[round])?;
    Ok(Batch::start(study, wake))
}

/// The cells, best first, by how often their runs are beaten on the same seed.
fn ranking(batch: &Batch, target: Target) -> Vec<usize> {
    let count = batch.study().cells.len();
    let standing = |trial: &&Trial| [target.nearness(trial), target.soonness(trial)];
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
    pub fn start(base: Recipe, wake: &Wake) -> Result<Self, StudyError> {
        Ok(Self {
            batch: start_round(&base, &candidates(base.settings), 0, wake)?,
            base,
            advice: None,
            round: 0,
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
        let target = Target::of_cells(&self.batch)[0]
            .ok_or("No run passed the check, so there is nothing to tune for.")?;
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
        let batch = start_round(&self.base, &field, self.round, wake);
        self.batch = batch.map_err(|error| error.to_string())?;
        Ok(None)
    }

    fn judge(&self, target: Target) -> Advice {
        let [sliders, winner] = [0, 1].map(|cell| self.batch.trials(cell));
        let [near, soon] = target.compare(&sliders, &winner);
        // How near it ends comes first: sooner is no gain if it ends farther off.
        let is_nearer = near.0 < LEVEL;
        let (p, is_better) = if is_nearer { near } else { soon };
        if p < LEVEL && is_better {
            let settings = self.batch.study().cells[1].settings;
            Advice::Change {
                settings,
                is_nearer,
                p,
            }
        } else {
            Advice::Keep
        }
    }
}
