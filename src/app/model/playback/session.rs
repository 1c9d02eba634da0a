//! The run on screen, its playhead, and what an edit does to it.

use super::pace;
use super::{Mode, Playback};
use crate::figure::Moment;
use crate::game::Method;
use crate::game::{Game, Settings};
use crate::run::work::discard;
use crate::run::{Live, Recipe, Run, SharedGame, Wake};
use crate::solver::{Frame, PolishStep, Progress, SolverOutcome};
use web_time::{Duration, Instant};

/// A rerun that takes longer than this is shown as it grows.
const PATIENCE: Duration = Duration::from_millis(250);
/// Edits closer together than this are one drag of a slider.
pub(crate) const ONE_GESTURE: Duration = Duration::from_millis(600);

/// A wait for the solver that is longer than this is told of, and can be cancelled.
const LONG_WAIT: Duration = Duration::from_millis(1200);

/// A rerun that is computed out of sight, so that the plots change once and do not flash.
struct Rerun {
    live: Live,
    started: Instant,
    /// What was asked for meanwhile.
    next: Option<Recipe>,
}

pub(crate) struct Session {
    live: Live,
    pub playback: Playback,
    /// The curve from before the last branch or rerun, with its recipe.
    pub ghost: Option<(Recipe, Vec<Progress>)>,
    /// The game before any slider moved a constant, from which the sliders take their ranges.
    pub original: Game,
    /// Whether the settings came with the game, from its file, a run or a link. Those stay behind when it is left.
    has_its_own_settings: bool,
    /// The method that the user has picked, which then stays from game to game.
    chosen_method: Option<Method>,
    /// How many iterations the swarm's stretch of the timeline spans.
    pub horizon: usize,
    /// Counts the runs that have replaced one another.
    pub generation: usize,
    rerun: Option<Rerun>,
    /// The furthest iteration that has been on screen.
    seen: usize,
    last_edit: Option<Instant>,
    /// Since when the playhead has been held up by the solver.
    waiting_since: Option<Instant>,
    /// The playback as a cancellation left it. Nothing is computed until it changes.
    cancelled: Option<Playback>,
    /// The playback as last advanced.
    ticked: Playback,
    /// Whether anything else has changed since.
    is_stirred: bool,
    wake: Wake,
}

/// The places on its timeline: its iterations, and then the steps of the polish.
fn span(run: &Run) -> usize {
    run.iterations() + run.polish.len()
}

pub(crate) fn moment_in(run: &Run, position: f64) -> Option<(&Frame, Moment<'_>)> {
    let frame = run.frame((position.ceil() as usize).max(1))?;
    Some((frame, Moment::in_run(run, frame, position)))
}

/// One run as it stands under the playhead.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot<'a> {
    pub run: &'a Run,
    pub frame: &'a Frame,
    pub moment: Moment<'a>,
    /// The search after the swarm that the playhead is in.
    pub polishing: Option<&'a PolishStep>,
    /// The result, once the playhead has reached it.
    pub outcome: Option<&'a SolverOutcome>,
}

impl<'a> Snapshot<'a> {
    /// The game that the swarm on show faces. Among several leaders it is this turn's.
    pub fn seated(&self) -> &'a SharedGame {
        self.run.game_at(self.frame.iteration)
    }

    /// Whether the playhead is past the swarm's last iteration.
    pub fn is_after_swarm(&self) -> bool {
        self.outcome.is_some() || self.polishing.is_some()
    }
}

impl Session {
    pub fn new(game: Game, wake: &Wake) -> Self {
        let recipe = Recipe::new(SharedGame::new(game.clone()), game.settings(), 1);
        let playback = Playback {
            mode: Mode::Playing,
            position: 0.0,
            speed: 1.0,
        };
        Self {
            live: Live::new(Run::new(recipe), wake),
            playback,

            ghost: None,
            has_its_own_settings: game.settings() != Settings::default(),
            original: game,
            chosen_method: None,
            horizon: 1,
            generation: 0,
            rerun: None,
            seen: 0,
            last_edit: None,
            waiting_since: None,
            cancelled: None,
            ticked: playback,
            is_stirred: true,
            wake: wake.clone(),
        }
    }

    pub fn run(&self) -> &Run {
        &self.live.run
    }

    pub fn error(&self) -> Option<&String> {
        self.live.error.as_ref()
    }

    pub fn snapshot(&self) -> Option<Snapshot<'_>> {
        let run = self.run();
        let (frame, moment) = moment_in(run, self.playback.position)?;
        let beyond = self.playback.position - run.iterations() as f64;
        let is_over = beyond >= run.polish.len() as f64;
        Some(Snapshot {
            run,
            frame,
            moment,
            polishing: run
                .polish
                .get((beyond.ceil() as usize).wrapping_sub(1))
                .filter(|_| !is_over),
            outcome: run.outcome.as_deref().filter(|_| is_over),
        })
    }

    /// The recipe of the run on show, or of the one that is about to take its place.
    pub fn whole_recipe(&self) -> &Recipe {
        let pending = self
            .rerun
            .as_ref()
            .map(|rerun| rerun.next.as_ref().unwrap_or(&rerun.live.run.recipe));
        pending.unwrap_or(&self.run().recipe)
    }

    /// What the controls show: the game, seed and settings from here on, with no edits.
    pub fn recipe(&self) -> Recipe {
        let recipe = self.whole_recipe();
        Recipe::new(
            recipe.game.clone(),
            recipe.settings_after(self.playback.iteration()),
            recipe.seed,
        )
    }

    /// The most iterations that the run may take. Several leaders take as many turns as they need.
    pub fn iteration_limit(&self) -> Option<usize> {
        let Recipe { game, settings, .. } = self.recipe();
        (!game.game.shown().has_turns).then(|| settings.leader_limit())
    }

    /// Whether the playhead has reached the result.
    pub fn is_at_its_end(&self) -> bool {
        self.snapshot()
            .is_some_and(|snapshot| snapshot.outcome.is_some())
    }

    fn has_ended(&self) -> bool {
        self.live.is_over() && self.playback.position >= self.run().iterations() as f64
    }

    /// Shows `run` in place of the present one.
    fn show(&mut self, run: Run) {
        let live = Live::new(run, &self.wake);
        discard(std::mem::replace(&mut self.live, live).run);
        self.rerun = None;
        self.ghost = None;
        self.seen = 0;
        self.horizon = 1;
        self.waiting_since = None;
        self.cancelled = None;
        self.generation += 1;
        self.is_stirred = true;
    }

    /// Plays `recipe` from its beginning.
    pub fn play(&mut self, recipe: Recipe) {
        self.show(Run::new(recipe));
        self.playback.rewind();
    }

    /// Plays another game. The user's own settings carry over, unless its file has some.
    pub fn open_game(&mut self, game: Game) {
        self.open_game_by(game, Method::default());
    }

    /// As `open_game`, by `method` unless the file or the user has chosen one.
    pub fn open_game_by(&mut self, game: Game, method: Method) {
        let brings_settings = game.settings() != Settings::default();
        let settings = if brings_settings || self.has_its_own_settings {
            game.settings()
        } else {
            self.recipe().settings
        };
        let settings = match brings_settings {
            true => settings,
            false => settings.with_method(self.chosen_method.unwrap_or(method)),
        };
        self.has_its_own_settings = brings_settings;
        self.play_game(game, settings);
    }

    pub fn choose_method(&mut self, method: Method) {
        self.chosen_method = Some(method);
        self.edit(self.recipe().settings.with_method(method));
    }

    fn play_game(&mut self, game: Game, settings: Settings) {
        self.original = game.clone();
        let seed = self.recipe().seed;
        self.play(Recipe::new(SharedGame::new(game), settings, seed));
    }

    /// Plays what came in a link.
    pub fn open_recipe(&mut self, recipe: Recipe) {
        self.original = recipe.game.game.clone();
        self.has_its_own_settings = true;
        self.play(recipe);
    }

    /// Takes a new version of the same game: at once if only its constants or words changed, and else from the start.
    pub fn replace_game(&mut self, game: Game) {
        let shown = self.whole_recipe().game.clone();
        let old = shown.game.spec();
        let new = game.spec();
        if (&old.players, old.leaders) == (&new.players, new.leaders)
            && old.settings == new.settings
            && old.constants.len() == new.constants.len()
        {
            self.original = game.clone();
            self.slide(game);
        } else if old.settings == new.settings && game.settings() == Settings::default() {
            self.play_game(game, self.recipe().settings);
        } else {
            self.open_game(game);
        }
    }

    /// Solves the same game again, with other constants or in another order.
    pub fn slide(&mut self, game: Game) {
        self.rerun(Recipe {
            game: SharedGame::new(game),
            ..self.recipe()
        });
    }

    /// Shows a saved run, at its end.
    pub fn open_run(&mut self, run: Run) {
        self.original = run.game().clone();
        self.has_its_own_settings = true;
        self.playback.seek(span(&run));
        self.show(run);
    }

    /// Whether the playhead has been put back before a change of the settings.
    pub fn is_before_an_edit(&self) -> bool {
        let last = self
            .run()
            .recipe
            .edits
            .last()
            .filter(|_| self.rerun.is_none());
        last.is_some_and(|edit| edit.after > self.playback.iteration())
    }

    /// Plays from the beginning, with the settings now in force throughout. Edits that are still ahead are kept.
    pub fn restart(&mut self) {
        let is_same = self.recipe() == self.run().recipe || self.is_before_an_edit();
        if is_same && self.error().is_none() {
            self.playback.rewind()
        } else {
            self.play(self.recipe())
        }
    }

    /// Shows the end of a whole run with `settings`, over the present one's curve.
    pub fn try_settings(&mut self, settings: Settings) {
        self.last_edit = None;
        self.leave_ghost();
        self.rerun(Recipe {
            settings,
            ..self.recipe()
        });
    }

    pub fn toggle(&mut self) {
        let (length, is_complete) = self.length();
        match self.playback.mode {
            Mode::Paused(goal) if is_complete && goal >= length => self.playback.rewind(),
            Mode::Paused(_) => self.playback.mode = Mode::Playing,
            _ => self.playback.pause(),
        }
    }

    /// Keeps the present curve as a ghost, unless this edit continues a drag that already has.
    fn leave_ghost(&mut self) {
        if self
            .last_edit
            .replace(Instant::now())
            .is_none_or(|last| last.elapsed() > ONE_GESTURE)
            || self.ghost.is_none()
        {
            let run = self.run();
            self.ghost = Some((
                run.recipe.clone(),
                run.curve[..self.seen.min(run.iterations())].to_vec(),
            ));
        }
    }

    /// New settings take effect after the iteration under the playhead. At the end of a run, they rerun it.
    pub fn edit(&mut self, settings: Settings) {
        let recipe = Recipe {
            settings,
            ..self.recipe()
        };
        let iteration = self.playback.iteration();
        self.is_stirred = true;
        if settings.method != self.recipe().settings.method || self.run().iterations() == 0 {
            self.play(recipe);
        } else if self.has_ended() || self.rerun.is_some() || self.playback.mode == Mode::Following
        {
            self.leave_ghost();
            self.rerun(recipe);
        } else {
            if iteration < self.seen {
                self.leave_ghost();
            }
            self.seen = iteration;
            self.live.branch(iteration, settings);
        }
    }

    /// Computes `recipe` flat out and shows its end.
    fn rerun(&mut self, recipe: Recipe) {
        self.is_stirred = true;
        if recipe.game != self.run().recipe.game {
            self.ghost = None;
        }
        match &mut self.rerun {
            Some(rerun) => rerun.next = Some(recipe),
            None => {
                self.rerun = Some(Rerun {
                    live: Live::new(Run::new(recipe), &self.wake),
                    started: Instant::now(),
                    next: None,
                })
            }
        }
    }

    /// Spends ten times as much on the proof of the result as was last spent.
    pub fn prove_further(&mut self) {
        self.live.prove_further();
        self.is_stirred = true;
    }

    /// The boxes that a further proof has spent and may spend, while it runs.
    pub fn proving(&self) -> Option<(usize, usize)> {
        self.live.proving()
    }

    /// Stops the worker, and rests on what it has done.
    pub fn cancel(&mut self) {
        if self.proving().is_some() {
            return self.live.cancel_proof();
        }
        let done = self.run().iterations();
        if !self.live.is_over() {
            self.live
                .branch(done, self.run().recipe.settings_after(done));
        }
        self.playback.seek(self.playback.iteration().min(done));
        // Before the first iteration the playhead would fall back by itself, and so take the run up again.
        self.playback.position = self.playback.position.min(done as f64);
        self.rerun = None;
        self.cancelled = (!self.live.is_over()).then_some(self.playback);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.is_some()
    }

    pub fn is_waiting(&self) -> bool {
        self.waiting_since.is_some()
    }

    /// For how long the solver has held the playhead up, if that is long.
    pub fn waited(&self) -> Option<Duration> {
        Some(self.waiting_since?.elapsed()).filter(|waited| *waited > LONG_WAIT)
    }

    fn tend_rerun(&mut self) {
        self.rerun
            .iter_mut()
            .for_each(|rerun| rerun.live.want(usize::MAX));
        let is_ready = |rerun: &mut Rerun| {
            rerun.live.is_over()
                || (rerun.started.elapsed() > PATIENCE && rerun.live.run.iterations() > 0)
        };
        if let Some(Rerun { live, next, .. }) = self.rerun.take_if(is_ready) {
            discard(std::mem::replace(&mut self.live, live).run);
            self.seen = 0;
            self.playback.mode = Mode::Following;
            self.generation += 1;
            next.into_iter().for_each(|recipe| self.rerun(recipe));
        }
    }

    /// How many iterations the timeline can show, and whether that is all.
    fn length(&self) -> (usize, bool) {
        match self.live.is_over() {
            true => (span(self.run()), true),
            false => (self.run().iterations(), false),
        }
    }

    /// Takes in the workers' frames and moves the playhead. True if it is in motion.
    pub fn tick(&mut self, seconds: f64) -> bool {
        self.tend_rerun();
        self.cancelled
            .take_if(|left| *left != self.playback || self.rerun.is_some());
        let wanted = if self.rerun.is_some() || self.is_cancelled() {
            0
        } else {
            self.playback.wanted()
        };
        let is_proving = |session: &Self| session.proving().is_some() || session.live.is_bounding();
        let awaits_proof = is_proving(self)
            && self
                .snapshot()
                .is_some_and(|snapshot| snapshot.outcome.is_some());
        self.live.want(wanted);
        if awaits_proof && !is_proving(self) {
            // A refutation or a better point brings a new polish, and the timeline a new end.
            self.playback.mode = Mode::Following;
        }
        let (available, is_complete) = self.length();
        let limit = self.iteration_limit().unwrap_or(usize::MAX);
        if is_complete {
            self.horizon = self.run().iterations().max(1);
        } else if self.horizon <= 1
            || available > self.horizon
            || self.playback.goal() >= self.horizon
        {
            self.horizon = (available + 1)
                .next_power_of_two()
                .max(64)
                .min(limit)
                .max(available);
        }
        let is_moving = self
            .playback
            .advance(seconds, available, is_complete, |iteration| {
                pace::seconds(&self.live.run, iteration)
            });
        let is_held = !is_complete && wanted > available && self.playback.iteration() >= available;
        self.waiting_since = (is_held || self.rerun.is_some())
            .then(|| self.waiting_since.unwrap_or_else(Instant::now));
        self.seen = self.seen.max(self.playback.iteration());
        self.ticked = self.playback;
        self.is_stirred = false;
        is_moving
    }

    #[cfg(test)]
    pub fn is_at_rest(&self) -> bool {
        self.rerun.is_none()
            && !self.live.is_bounding()
            && self.playback.mode == Mode::Paused(self.playback.iteration())
            && self.playback.position.fract() == 0.0
    }

    /// Whether something changed since the last tick, so that another frame is due.
    pub fn take_stirred(&mut self) -> bool {
        std::mem::take(&mut self.is_stirred) || self.ticked != self.playback
    }
}
