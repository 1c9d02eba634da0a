//! The command line.

mod report;
mod study;

use crate::export::{Subject, export};
use crate::figure::Palette;
use crate::formula::did_you_mean;
use crate::game::{Game, Method, PRESETS};
use crate::run::{Knob, Recipe, Run, SharedGame, is_run_file};
use crate::solver::{Executor, Verdict};
use clap::{Args, Parser, Subcommand};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

/// Watch nested immune particle swarms solve single-leader multi-follower games.
#[derive(Parser)]
#[command(name = "ipso", version, args_conflicts_with_subcommands = true, after_help = preset_names())]
struct Cli {
    /// A game file, a preset's name or a saved run, to open in the window
    #[arg(value_name = "GAME | RUN")]
    open: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a game and check the answer. Exits 0 for an equilibrium, 1 for another verdict, 2 for bad input
    Solve {
        #[command(flatten)]
        setup: Setup,
        /// Print the result as JSON
        #[arg(long)]
        json: bool,
        /// Save the run, for the window or for `ipso export`
        #[arg(long, value_name = "RUN")]
        save: Option<PathBuf>,
    },
    /// Run many seeds for each combination of values, and write one CSV row a run
    Study {
        #[command(flatten)]
        setup: Setup,
        /// How many seeds each combination runs, counting up from --seed
        #[arg(long, value_name = "N")]
        seeds: usize,
        /// Values to try for a setting or a constant
        #[arg(long, value_name = "NAME=V1,V2,...")]
        vary: Vec<String>,
        /// Where to write the rows, in place of standard output
        #[arg(long, value_name = "FILE")]
        csv: Option<PathBuf>,
    },
    /// Write a saved run as .csv, .json, .svg, .png or .gif, by the ending of FILE
    Export {
        run: PathBuf,
        file: PathBuf,
        /// Which table or plot
        #[arg(long, value_enum, default_value_t)]
        what: Subject,
        /// Draw on a dark ground
        #[arg(long)]
        dark: bool,
    },
}

#[derive(Args)]
struct Setup {
    /// A game file, or a preset's name
    game: PathBuf,
    /// The seed of all random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// refined or paper
    #[arg(long)]
    method: Option<Method>,
    /// Change a setting or one of the game's constants
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// How many threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
}

fn preset_names() -> String {
    format!("Presets: {}.", PRESETS.iter().map(|preset| preset.key).collect::<Vec<_>>().join(", "))
}

/// The preset that `name` stands for, unless a file has that name.
fn preset_named(name: &Path) -> Option<&'static str> {
    let preset = PRESETS.iter().find(|preset| name.as_os_str().eq_ignore_ascii_case(preset.key));
    preset.filter(|_| !name.is_file()).map(|preset| preset.key)
}

fn load_game(name: &Path) -> Result<Game, String> {
    if let Some(game) = preset_named(name).and_then(Game::preset) {
        return Ok(game);
    }
    if !name.exists() {
        let nearest = did_you_mean(&name.to_string_lossy(), PRESETS.iter().map(|preset| preset.key));
        return Err(format!("{}: There is no such file or preset.{nearest} {}", name.display(), preset_names()));
    }
    if is_run_file(name) {
        return Err(format!("{}: This looks like a saved run or other JSON, not a game in RON.", name.display()));
    }
    Game::open(name).map_err(|error| error.to_string())
}

/// Splits `NAME=…`.
fn assignment<'a>(text: &'a str, game: &Game) -> Result<(Knob, &'a str), String> {
    let (name, value) = text.split_once('=').ok_or_else(|| format!("`{text}` has no value. Write NAME=VALUE."))?;
    Ok((Knob::named(name.trim(), game)?, value))
}

impl Setup {
    fn recipe(&self) -> Result<Recipe, String> {
        let threads = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        threads.build_global().map_err(|error| format!("Cannot start the threads: {error}."))?;
        let game = load_game(&self.game)?;
        let mut recipe = Recipe::new(SharedGame::new(game.clone()), game.settings(), self.seed);
        for text in &self.set {
            let (knob, value) = assignment(text, &game)?;
            knob.apply(&mut recipe, knob.parse_value(value)?)?;
        }
        recipe.settings.method = self.method.unwrap_or(recipe.settings.method);
        Ok(recipe)
    }

    /// Refuses to write results over the game that they come from.
    fn protect(&self, output: Option<&Path>) -> Result<(), String> {
        output.map_or(Ok(()), |output| distinct(&self.game, output))
    }
}

fn distinct(input: &Path, output: &Path) -> Result<(), String> {
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(a), Ok(b)) if a == b => {
            Err(format!("{} is the file being read. Choose another name to write to.", output.display()))
        }
        _ => Ok(()),
    }
}

/// Writes to standard output. A reader that has left, as `head` does, is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), String> {
    let mut text = Vec::new();
    match write(&mut text).and_then(|()| std::io::stdout().write_all(&text)) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("Cannot write the output: {error}."))
        }
        _ => Ok(()),
    }
}

/// Runs `job` inside the thread pool, with one more thread kept looking for work meanwhile.
/// Waking a thread can take as long as a small game's whole iteration.
fn with_a_helper_awake<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    // The helper stops when this is dropped, even by a panic.
    let running = Arc::new(());
    rayon::scope(|scope| {
        let (owner, watched) = (rayon::current_thread_index(), Arc::downgrade(&running));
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

fn solve(setup: &Setup, json: bool, save: Option<&Path>) -> Result<ExitCode, String> {
    setup.protect(save)?;
    let (recipe, mut run) = (setup.recipe()?, None);
    let executor = Executor::new(rayon::current_num_threads() > 1);
    let outcome = with_a_helper_awake(|| match save {
        Some(_) => Run::record(recipe.clone(), &executor).map(|recorded| run.insert(recorded).outcome.clone()),
        None => recipe.solve(&executor, drop).map(|outcome| Some(Arc::new(outcome))),
    });
    let outcome = outcome.map_err(|error| error.to_string())?.ok_or("The run did not finish.")?;
    let text = if json {
        serde_json::to_string_pretty(&outcome).map_err(|error| error.to_string())?
    } else {
        report::report(&recipe.game.game, &outcome)
    };
    print(|out| writeln!(out, "{text}"))?;
    if let Some((run, path)) = run.zip(save) {
        run.save(path)?;
    }
    Ok(ExitCode::from(u8::from(outcome.verdict != Verdict::Equilibrium)))
}

#[cfg(feature = "gui")]
fn window(open: Option<PathBuf>) -> Result<(), String> {
    use crate::app::Source;
    let source = open.map(|name| preset_named(&name).map_or(Source::File(name), |key| Source::Preset(key.into())));
    // A mistyped name is better told here than in a window that shows something else.
    match &source {
        Some(Source::File(path)) if is_run_file(path) => drop(Run::open(path)?),
        Some(Source::File(path)) => drop(load_game(path)?),
        _ => {}
    }
    crate::app::launch(source)
}

#[cfg(not(feature = "gui"))]
fn window(_: Option<PathBuf>) -> Result<(), String> {
    Err("This build has no window. Use `ipso solve GAME`, or build with the `gui` feature.".into())
}

/// Runs the `ipso` command with this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let done = |result: Result<(), String>| result.map(|()| ExitCode::SUCCESS);
    let result = match cli.command {
        None => done(window(cli.open)),
        Some(Command::Solve { setup, json, save }) => solve(&setup, json, save.as_deref()),
        Some(Command::Study { setup, seeds, vary, csv }) => done(study::study(&setup, seeds, &vary, csv.as_deref())),
        Some(Command::Export { run, file, what, dark }) => {
            done(distinct(&run, &file).and_then(|()| export(&Run::open(&run)?, what, &file, Palette { is_dark: dark })))
        }
    };
    result.unwrap_or_else(|message| {
        eprintln!("error: {message}");
        ExitCode::from(2)
    })
}
