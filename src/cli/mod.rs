//! The command line.

mod check;
#[cfg(windows)]
mod console;
mod export;
mod interrupt;
mod progress;
mod report;
mod reproduce;
mod setup;
mod solve;
mod source;
mod study;
mod sweep;

use clap::{Parser, Subcommand};
use setup::Failure;
use source::preset_names;
use std::path::PathBuf;
use std::process::ExitCode;

/// Watch nested immune particle swarms solve single-leader multi-follower games.
#[derive(Parser)]
#[command(name = "ipso", version, args_conflicts_with_subcommands = true, after_help = preset_names())]
struct Cli {
    /// A game file, a preset's name, a saved run or a copied link, to open in the window
    #[arg(value_name = "GAME | RUN | LINK")]
    open: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a game and check the answer. Exits 0 for an equilibrium, 1 for another verdict, 2 for bad input
    Solve(solve::Solve),
    /// Judge any point of a game, such as a row of a published table. Exits as `solve` does
    Check(check::Check),
    /// Compare contenders on games over many seeds: one CSV row a run, and a table of them all
    Study(study::Compare),
    /// Solve a game at many values of one or two constants: a table of every move, payoff and definition, and a figure
    Sweep(sweep::Sweep),
    /// Write a saved run as .csv, .json, .svg, .pdf, .png or .gif, by the ending of FILE
    Export(export::Export),
    /// Set the paper's Tables 1 to 4 and Figure 3 beside fresh runs of `paper`, `swarms` and `refined`
    Reproduce(reproduce::Reproduce),
}

#[cfg(feature = "gui")]
fn window(open: Option<PathBuf>) -> Result<(), Failure> {
    use crate::app::{Lesson, Link, Source, is_lesson_file};
    use crate::game::{Game, read_text};
    use crate::run::{Run, is_run_file};
    use source::{DataFiles, is_standard_input, preset_named};
    if open.as_deref().is_some_and(is_standard_input) {
        return Err(
            "The window cannot read standard input. Name a file, or use `ipso solve -`.".into(),
        );
    }
    let source = open.map(|name| {
        match name
            .to_str()
            .filter(|text| Link::is_in(text) && !name.exists())
        {
            Some(link) => Source::Link(link.into()),
            None => {
                preset_named(&name).map_or(Source::File(name), |key| Source::Preset(key.into()))
            }
        }
    });
    // A mistyped name is better told here than in a window that shows something else.
    match &source {
        Some(Source::Link(link)) => drop(Link::parse(link)?),
        Some(Source::File(path)) if is_run_file(path) => drop(Run::open(path)?),
        Some(Source::File(path)) if is_lesson_file(path) => drop(Lesson::open(path)?),
        // A draft with a fault is for the editor to show.
        Some(Source::File(path))
            if read_text(path).is_ok_and(|text| Game::parse_draft(&text).is_ok()) => {}
        Some(Source::File(path)) => drop(DataFiles::default().load(path, &[])?),
        _ => {}
    }
    Ok(crate::app::launch(source)?)
}

#[cfg(not(feature = "gui"))]
fn window(_: Option<PathBuf>) -> Result<(), Failure> {
    Err("This build has no window. Use `ipso solve GAME`, or build with the `gui` feature.".into())
}

/// Runs the `ipso` command with this process's arguments.
pub fn main() -> ExitCode {
    #[cfg(windows)]
    let console = console::Console::attach();
    let cli = Cli::parse();
    let done = |result: Result<(), Failure>| result.map(|()| ExitCode::SUCCESS);
    let result = match cli.command {
        None => done(window(cli.open)),
        Some(Command::Solve(solve)) => solve.run(),
        Some(Command::Check(check)) => check.run(),
        Some(Command::Study(study)) => study.run(),
        Some(Command::Sweep(sweep)) => sweep.run(),
        Some(Command::Export(export)) => done(export.run()),
        Some(Command::Reproduce(reproduce)) => done(reproduce.run()),
    };
    result.unwrap_or_else(|failure| {
        eprintln!("error: {failure}");
        #[cfg(windows)]
        console.show_if_unseen(&failure.to_string());
        ExitCode::from(2)
    })
}
