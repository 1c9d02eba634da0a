//! Tuning by hand: the score of the sliders' settings, their history, and a suggestion.

pub(crate) mod history;
mod store;

use super::playback::session::Session;
use crate::files::FileError;
use crate::game::Settings;
use crate::run::{
    Advice, Batch, Foreseeing, Recipe, Scorecard, SharedGame, Target, Task, Tuner, Wake, Yardstick,
    off_line_band,
};
use crate::solver::Progress;
use history::History;
use std::path::Path;
use store::Store;
use web_time::Instant;

/// Where a run takes more seconds than this, its seeds wait to be asked for.
pub(crate) const SLOW_RUN: f64 = 2.5;
/// The band is computed for up to so many iterations.
const LONGEST_BAND: usize = 5000;

/// What can be asked of it.
pub(crate) enum Tune {
    /// Scores the settings, slow though that is.
    Score,
    Suggest,
    /// Stops the seeds and the suggestion.
    Cancel,
}

/// The seeds of one setting.
pub(crate) struct Seeds {
    batch: Batch,
    /// Of those that are in.
    pub card: Scorecard,
    band: Vec<Option<[f64; 2]>>,
}

/// All that belongs to one game, with its constants and its order.
pub(crate) struct Bench {
    game: SharedGame,
    key: String,
    opened: Instant,
    pub history: History,
    pub seeds: Option<Seeds>,
    /// The best value known, once `Refined` has solved the game.
    pub target: Option<Target>,
    /// How long the latest run took.
    pub seconds: Option<f64>,
    /// How long one may take before the seeds wait to be asked for. Asking for them raises it.
    patience: f64,
    /// The whole run under the sliders, while the one on screen has them only from an edit on.
    foresight: Task<Foreseeing>,
    /// The settings that a suggestion is wanted for, until the target is known and the race can start.
    pub wish: Option<Settings>,
    pub tuner: Option<Tuner>,
    /// The settings whose seeds the user has stopped.
    cancelled: Option<Settings>,
}

pub(crate) struct Tuning {
    store: Store,
    /// `None` while the game has no one payoff to tune for.
    pub bench: Option<Bench>,
}

impl Bench {
    fn new(game: &SharedGame, store: &Store) -> Self {
        let key = store::key(&game.game);
        Self {
            game: game.clone(),
            history: History::of(store.get(&key)),
            key,
            opened: Instant::now(),
            seeds: None,
            target: None,
            seconds: None,
            patience: SLOW_RUN,
            foresight: Task::default(),
            wish: None,
            tuner: None,
            cancelled: None,
        }
    }

    /// Whether the seeds wait to be asked for.
    pub fn asks_first(&self, settings: Settings) -> bool {
        let seconds = self
            .seconds
            .unwrap_or_else(|| self.opened.elapsed().as_secs_f64());
        seconds > self.patience || self.cancelled == Some(settings)
    }

    fn start_seeds(&mut self, recipe: &Recipe, wake: &Wake) {
        let seeds = |batch| Seeds {
            batch,
            card: Scorecard::default(),
            band: Vec::new(),
        };
        self.seeds = Scorecard::start(recipe, self.target, wake).ok().map(seeds);
    }

    /// Drops all that was computed for other settings than the sliders'.
    fn follow(&mut self, settings: Settings) {
        self.seeds
            .take_if(|seeds| seeds.batch.study().cells[0].settings != settings);
        self.wish.take_if(|wish| *wish != settings);
        self.tuner.take_if(|tuner| {
            let is_advised =
                matches!(tuner.advice, Some(Advice::Change(advised, _)) if advised == settings);
            tuner.base.settings != settings && !is_advised
        });
    }

    /// Notes how long a run takes, from the one on screen, or after an edit from the whole run under the sliders.
    fn time(&mut self, session: &Session, wake: &Wake) {
        let run = session.run();
        if run.recipe.edits.is_empty() || session.is_before_an_edit() {
            self.foresight = Task::default();
            let outcome = run
                .outcome
                .as_ref()
                .filter(|_| run.recipe.game == self.game);
            self.seconds = outcome.map(|it| it.seconds).or(self.seconds);
        } else if let Some(foresight) = self.foresight.request(Foreseeing(session.recipe()), wake) {
            self.seconds = Some(foresight.seconds);
        }
    }

    /// Takes in the seeds that have finished.
    fn collect(&mut self, settings: Settings) {
        let (Some(seeds), Some(target)) = (&mut self.seeds, &mut self.target) else {
            return;
        };
        let trials = seeds.batch.trials(0);
        if trials.len() == seeds.card.0.len() {
            return;
        }
        *target = target.raised_to(trials.iter().filter_map(|it| it.outcome.checked_value()));
        seeds.card = Scorecard::of(&trials, *target);
        // Far enough for the axis, which is rounded up.
        seeds.band = off_line_band(&trials, (2 * settings.leader_limit()).min(LONGEST_BAND));
        if trials.len() == Scorecard::SEEDS {
            self.history.record(settings, seeds.card.clone());
        }
    }

    fn suggest(&mut self, recipe: &Recipe, wake: &Wake) {
        if let Some(target) = self.target
            && self.wish.take().is_some()
        {
            self.tuner = Tuner::start(recipe.clone(), target, wake).ok();
        }
        self.tuner.iter_mut().for_each(|tuner| tuner.advance(wake));
    }
}

impl Tuning {
    /// Histories are kept in `home`.
    pub fn new(home: Option<&Path>) -> Self {
        Self {
            store: Store::open(home),
            bench: None,
        }
    }

    /// Whether `Refined` must solve the game, so that there is something to score against.
    pub fn needs_target(&self) -> bool {
        self.bench
            .as_ref()
            .is_some_and(|it| it.seeds.is_some() || it.wish.is_some() || it.history.tried.len() > 1)
    }

    /// Follows the sliders. `exact` is `Refined`'s answer, if it is in. Seeds wait while the pointer `is_pressing`.
    pub fn tick(
        &mut self,
        session: &Session,
        exact: Option<Yardstick>,
        is_pressing: bool,
        wakes: [&Wake; 2],
    ) -> Result<(), FileError> {
        let [wake, nudge] = wakes;
        let recipe = session.recipe();
        let settings = recipe.settings;
        self.bench.take_if(|bench| bench.game != recipe.game);
        if !recipe.game.game.has_one_goal() {
            return Ok(());
        }
        let bench = self
            .bench
            .get_or_insert_with(|| Bench::new(&recipe.game, &self.store));
        bench.follow(settings);
        bench.time(session, wake);
        if bench.target.is_none() {
            bench.target =
                exact.map(|exact| Target::of_yardstick(exact).raised_to(bench.history.values()));
        }
        if !is_pressing && !session.is_before_an_edit() && session.error().is_none() {
            bench.history.visit(settings, bench.target);
            if bench.seeds.is_none() && bench.seconds.is_some() && !bench.asks_first(settings) {
                bench.start_seeds(&recipe, wake);
            }
        }
        bench.collect(settings);
        bench.suggest(&recipe, nudge);
        self.store.put(&bench.key, &bench.history.tried)
    }

    /// Stops its work, while nothing shows it.
    pub fn rest(&mut self) {
        if let Some(bench) = &mut self.bench {
            bench.seeds.take_if(|seeds| !seeds.batch.is_whole());
            bench.tuner.take_if(|tuner| tuner.advice.is_none());
        }
    }

    pub fn obey(&mut self, tune: Tune, session: &Session, wake: &Wake) {
        let Some(bench) = &mut self.bench else { return };
        let recipe = session.recipe();
        match tune {
            Tune::Score => {
                bench.patience = bench.patience.max(2.0 * bench.seconds.unwrap_or(0.0));
                bench.start_seeds(&recipe, wake);
            }

            Tune::Suggest => bench.wish = Some(recipe.settings),
            Tune::Cancel => {
                bench.cancelled = Some(recipe.settings);
                bench.patience = SLOW_RUN;
                bench.wish = None;
                self.rest();
            }
        }
    }

    /// Undo or redo: the settings one step back or on.
    pub fn travel(&mut self, forwards: bool) -> Option<Settings> {
        self.bench.as_mut()?.history.travel(forwards)
    }

    /// The quartiles of the seeds' off-line curves, and how many seeds are in.
    pub fn band(&self) -> Option<(&[Option<[f64; 2]>], usize)> {
        let seeds = self.bench.as_ref()?.seeds.as_ref()?;
        Some((&seeds.band, seeds.card.0.len()))
    }

    /// This seed's curve if the sliders had been so from the start, where that is not the run on screen.
    pub fn foresight(&self) -> Option<&[Progress]> {
        Some(&self.bench.as_ref()?.foresight.latest()?.1.curve)
    }

    /// The settings of the history apart from the `present` ones: the best, and then the latest first.
    pub fn others(&self, present: Settings) -> Vec<Settings> {
        let Some(Bench {
            history, target, ..
        }) = &self.bench
        else {
            return Vec::new();
        };
        let best = target.and_then(|target| history.best(target));
        let latest = history
            .tried
            .iter()
            .rev()
            .map(|it| it.settings)
            .filter(|it| Some(*it) != best);
        best.into_iter()
            .chain(latest)
            .filter(|it| *it != present)
            .collect()
    }

    /// Whether the score of `settings` is in.
    pub fn has_scored(&self, settings: Settings) -> bool {
        self.bench
            .as_ref()
            .is_some_and(|bench| bench.history.card(settings).is_some())
    }
}
