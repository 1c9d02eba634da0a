//! `ipso solve`

use super::interrupt::{self, unless_stopped};
use super::progress::Progress;
use super::report::{plain, report};
use super::setup::{Failure, OrderFlag, Setup, print};
use crate::files::is_standard_output;
use crate::game::{GameError, Method};
use crate::number;
use crate::run::work::Job;
use crate::run::{Ending, Recipe, Run, Solving};
use crate::solver::{Executor, Frame, SolverOutcome, Verdict};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct Solve {
    /// A game file, a preset's name, or - for standard input
    game: PathBuf,
    #[command(flatten)]
    setup: Setup,
    #[command(flatten)]
    order: OrderFlag,
    /// Spend up to this many boxes on each half of the proof that is left open: the followers', and the leader's
    #[arg(long, value_name = "BOXES")]
    prove: Option<usize>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Save the run, for the window or for `ipso export`
    #[arg(long, value_name = "RUN")]
    save: Option<PathBuf>,
}

/// Runs `job` inside the thread pool, with one more thread kept looking for work meanwhile.
/// Waking a thread can take as long as a small game's whole iteration.
fn with_a_helper_awake<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    // The helper stops when this is dropped, even by a panic.
    let running = Arc::new(());
    rayon::scope(|scope| {
        let owner = rayon::current_thread_index();
        let watched = Arc::downgrade(&running);
        scope.spawn(move |_| {
            while rayon::current_thread_index() != owner && watched.strong_count() > 0 {
                if rayon::yield_now() != Some(rayon::Yield::Executed) {
                    std::thread::yield_now();
                }
            }
        });
        let _running = running;
        job()
    })
}

/// How the search stands after `frame`. Without one goal, no value is the best.
fn standing(frame: &Frame, has_one_goal: bool) -> String {
    let best = frame.progress.best.filter(|_| has_one_goal);
    let best = best.map(|best| format!(", best so far {}", number::full(best)));
    plain(&format!(
        "iteration {}{}",
        frame.iteration,
        best.unwrap_or_default()
    ))
}

/// How the run of `recipe` ends, and the run itself if it `is_kept`.
fn search(
    recipe: Recipe,
    is_kept: bool,
    executor: &Executor,
    mut watch: impl FnMut(&Frame),
) -> Result<(Option<Ending>, Option<Run>), GameError> {
    if is_kept {
        let run = Run::record_watched(recipe, executor, watch)?;
        return Ok((run.ending(), Some(run)));
    }
    let outcome = recipe.solve(executor, |frame| watch(&frame))?;
    Ok((Some(Ending::of(Arc::new(outcome))), None))
}

/// `ending` with more spent on its proof, or `None` after Ctrl-C.
fn prove(
    recipe: &Recipe,
    ending: &Ending,
    boxes: usize,
    executor: &Executor,
) -> Result<Option<Ending>, GameError> {
    let progress = Progress::of_proof(boxes);
    let bar = progress.bar.clone();
    let value = ending.outcome.checked_value();
    if let Some(value) = value.filter(|_| recipe.game.game.has_one_goal()) {
        bar.set_message(plain(&format!(", best so far {}", number::full(value))));
    }
    let (recipe, ending) = (recipe.clone(), ending.clone());
    let report = move |spent| bar.set_position(spent as u64);
    let job = move |executor: &Executor| recipe.prove_further(ending, boxes, executor, report);
    unless_stopped(executor, job).transpose()
}

/// The exact answer that `Swarms` is set beside. Ctrl-C does without it.
fn yardstick(recipe: &Recipe, executor: &Executor) -> Result<Option<SolverOutcome>, String> {
    let progress = Progress::open_ended();
    progress
        .bar
        .set_message("finding the exact answer, to compare");
    let solving = Solving(recipe.game.clone());
    let job = move |executor: &Executor| {
        let mut exact = None;
        let ending = solving.run(executor, &mut |it| exact = Some(it));
        ending.map(|()| exact).map_err(|error| error.to_string())
    };
    unless_stopped(executor, job).unwrap_or(Ok(None))
}

impl Solve {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let games = std::slice::from_ref(&self.game);
        self.setup.check_outputs(games, self.save.iter())?;
        self.setup.start_threads()?;
        let game = self.order.apply(self.setup.load(&self.game)?)?;
        let has_one_goal = game.has_one_goal();
        let recipe = self.setup.recipe(game)?;
        let executor = Executor::new(rayon::current_num_threads() > 1);

        let progress = Progress::open_ended();
        let bar = progress.bar.clone();
        bar.set_message("iteration 0");
        let watch = move |frame: &Frame| bar.set_message(standing(frame, has_one_goal));
        let (to_run, is_kept) = (recipe.clone(), self.save.is_some());
        let searched = unless_stopped(&executor, move |executor| {
            with_a_helper_awake(|| search(to_run, is_kept, executor, watch))
        });
        let reached = progress.bar.message();
        drop(progress);
        let Some((ending, mut run)) = searched.transpose()? else {
            let what = format!("There is no checked answer yet: {reached}.");
            return Ok(interrupt::stopped(&what));
        };
        let mut ending = ending.ok_or("The run did not finish.")?;

        let mut is_cut_short = false;
        if let Some(boxes) = self.prove {
            let reproved = prove(&recipe, &ending, boxes, &executor)?;
            is_cut_short = reproved.is_none();
            ending = reproved.unwrap_or(ending);
            run.iter_mut().for_each(|run| run.adopt(&ending));
        }
        self.tell(&recipe, &ending.outcome, &executor)?;
        if let Some((run, path)) = run.zip(self.save.as_deref()) {
            run.save(path)?;
        }
        if is_cut_short {
            let what = "The result is partial: it is the answer from before --prove.";
            return Ok(interrupt::stopped(what));
        }
        let is_equilibrium = ending.outcome.verdict == Verdict::Equilibrium;
        Ok(ExitCode::from(u8::from(!is_equilibrium)))
    }

    fn tell(
        &self,
        recipe: &Recipe,
        outcome: &SolverOutcome,
        executor: &Executor,
    ) -> Result<(), Failure> {
        let game = &recipe.game.game;
        let text = if self.json {
            serde_json::to_string_pretty(&outcome.as_written(game))?
        } else if outcome.method == Method::Swarms && game.has_one_goal() {
            report(game, outcome, yardstick(recipe, executor)?.as_ref())
        } else {
            report(game, outcome, None)
        };
        // A run that goes to standard output must be alone there.
        match self.save.as_deref().is_some_and(is_standard_output) {
            true => eprintln!("{text}"),
            false => print(|out| writeln!(out, "{text}"))?,
        }
        let first = outcome.solutions.first();
        for note in first.iter().flat_map(|it| game.boundary_notes(&it.point())) {
            eprintln!("warning: {}", plain(&note));
        }
        Ok(())
    }
}
