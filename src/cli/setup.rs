//! What the commands share: the flags that set up a run, and standard output.

use super::source::DataFiles;
use crate::files::{check_writable, write_to_standard_output};
use crate::game::{Game, Method, Order};
use crate::run::{Knob, Recipe, SharedGame};
use std::io::Write;
use std::path::{Path, PathBuf};

/// Whatever ends a command with exit code 2.
pub(super) type Failure = Box<dyn std::error::Error>;

#[derive(clap::Args)]
pub(super) struct Setup {
    /// The seed of all random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// paper, swarms, refined, genetic, differential, pso or cmaes
    #[arg(long)]
    method: Option<Method>,
    /// Change a setting, by its name or its symbol, or one of the game's constants
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    pub data: DataFiles,
    /// How many threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
}

#[derive(clap::Args)]
pub(super) struct OrderFlag {
    /// The order of play [default: the game's own]
    #[arg(long, value_enum)]
    order: Option<Order>,
}

impl OrderFlag {
    pub fn apply(&self, game: Game) -> Result<Game, Failure> {
        Ok(game.with_order(self.order.unwrap_or(game.order()))?)
    }
}

/// Splits `NAME=…`.
pub(super) fn assignment<'a>(text: &'a str, game: &Game) -> Result<(Knob, &'a str), Failure> {
    let (name, value) = text
        .split_once('=')
        .ok_or_else(|| format!("`{text}` has no value. Write NAME=VALUE."))?;
    Ok((Knob::named(name.trim(), game)?, value))
}

impl Setup {
    pub fn start_threads(&self) -> Result<(), Failure> {
        let threads =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        Ok(threads
            .build_global()
            .map_err(|error| format!("Cannot start the threads: {error}."))?)
    }

    pub fn load(&self, name: &Path) -> Result<Game, Failure> {
        self.data.load(name, &self.set)
    }

    /// Refuses outputs that are inputs too, or cannot be written. That is better found out before the runs than after.
    pub fn check_outputs<'a>(
        &self,
        games: &[PathBuf],
        outputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        for output in outputs {
            games.iter().try_for_each(|game| distinct(game, output))?;
            self.data.protect_from(output)?;
            check_writable(output)?;
        }
        Ok(())
    }

    pub fn recipe(&self, game: Game) -> Result<Recipe, Failure> {
        let mut recipe = Recipe::new(SharedGame::new(game.clone()), game.settings(), self.seed);
        let mut assignments = Vec::new();
        for text in &self.set {
            let (knob, value) = assignment(text, &game)?;
            let value = knob.parse_value(value)?;
            // The method comes first, since it brings usual values that the others may change.
            match knob {
                Knob::Method => knob.apply(&mut recipe, value)?,
                _ => assignments.push((knob, value)),
            }
        }
        if let Some(method) = self.method {
            recipe.settings = recipe.settings.with_method(method);
        }
        for (knob, value) in assignments {
            knob.apply(&mut recipe, value)?;
        }
        Ok(recipe)
    }
}

/// Refuses to write results over the file that they come from.
pub(super) fn distinct(input: &Path, output: &Path) -> Result<(), Failure> {
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(a), Ok(b)) if a == b && a.is_file() => Err(format!(
            "{} is the file being read. Choose another name to write to.",
            output.display()
        )
        .into()),
        _ => Ok(()),
    }
}

pub(super) fn warn(warning: Option<String>) {
    warning.iter().for_each(|it| eprintln!("warning: {it}"));
}

pub(super) fn print(
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<(), Failure> {
    Ok(write_to_standard_output(write)
        .map_err(|error| format!("Cannot write the output: {error}."))?)
}
