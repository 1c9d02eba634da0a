//! `ipso solve`

use super::proof_bar::with_proof_bar;
use super::report::{plain, report};
use super::setup::{Failure, OrderFlag, Setup, distinct, print};
use crate::files::is_standard_output;
use crate::game::Method;
use crate::run::Solving;
use crate::run::work::Job;
use crate::run::{Ending, Run};
use crate::solver::{Executor, Verdict};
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

impl Solve {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let save = self.save.as_deref();
        save.map_or(Ok(()), |path| distinct(&self.game, path))?;
        save.map_or(Ok(()), |path| self.setup.data.protect_from(path))?;
        self.setup.start_threads()?;
        let game = self.order.apply(self.setup.load(&self.game)?)?;
        let recipe = self.setup.recipe(game)?;
        let mut run = None;
        let executor = Executor::new(rayon::current_num_threads() > 1);
        let outcome = with_a_helper_awake(|| match save {
            Some(_) => Run::record(recipe.clone(), &executor)
                .map(|recorded| run.insert(recorded).outcome.clone()),
            None => recipe
                .solve(&executor, drop)
                .map(|outcome| Some(Arc::new(outcome))),
        });
        let mut outcome = outcome?.ok_or("The run did not finish.")?;
        if let Some(boxes) = self.prove {
            let ending = run
                .as_ref()
                .and_then(Run::ending)
                .unwrap_or(Ending::of(outcome));
            let reproved = with_proof_bar(boxes, |report| {
                recipe.prove_further(ending, boxes, &executor, report)
            })?;
            run.iter_mut().for_each(|run| run.adopt(&reproved));
            outcome = reproved.outcome;
        }
        let text = if self.json {
            serde_json::to_string_pretty(&outcome.as_written(&recipe.game.game))?
        } else {
            let mut exact = None;
            if outcome.method == Method::Swarms && recipe.game.game.has_one_goal() {
                Solving(recipe.game.clone()).run(&executor, &mut |it| exact = Some(it))?;
            }
            report(&recipe.game.game, &outcome, exact.as_ref())
        };
        // A run that goes to standard output must be alone there.
        match save.is_some_and(is_standard_output) {
            true => eprintln!("{text}"),
            false => print(|out| writeln!(out, "{text}"))?,
        }
        for note in outcome
            .solutions
            .first()
            .iter()
            .flat_map(|first| recipe.game.game.boundary_notes(&first.point()))
        {
            eprintln!("warning: {}", plain(&note));
        }
        if let Some((run, path)) = run.zip(save) {
            run.save(path)?;
        }
        Ok(ExitCode::from(u8::from(
            outcome.verdict != Verdict::Equilibrium,
        )))
    }
}
