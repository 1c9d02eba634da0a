//! Finding a game, and the data that go into it.

use super::report::plain;
use super::setup::{Failure, distinct};
use crate::files::read_at_most;
use crate::formula::did_you_mean;
use crate::game::data::{self, Columns, Decimal, Mark};
use crate::game::{Game, GameSpec, PRESETS, read_piped, read_text};
use crate::number;
use crate::run::is_run_file;
use std::path::{Path, PathBuf};

const ADVICE: &str = "Settle it with --decimal point or --decimal comma.";

#[derive(clap::Args, Default)]
pub(super) struct DataFiles {
    /// A CSV file, each of whose columns sets the list of constants that its header names
    #[arg(long, value_name = "FILE")]
    data: Vec<PathBuf>,
    /// The decimal mark of the --data files [default: as their numbers show]
    #[arg(long, value_enum, value_name = "MARK", requires = "data")]
    decimal: Option<Mark>,
}

pub(super) fn preset_names() -> String {
    let keys: Vec<&str> = PRESETS.iter().map(|preset| preset.key).collect();
    format!("Presets: {}.", keys.join(", "))
}

/// The preset that `name` stands for, unless a file has that name.
pub(super) fn preset_named(name: &Path) -> Option<&'static str> {
    let preset = PRESETS
        .iter()
        .find(|preset| name.as_os_str().eq_ignore_ascii_case(preset.key));
    preset.filter(|_| !name.is_file()).map(|preset| preset.key)
}

pub(super) fn is_standard_input(name: &Path) -> bool {
    name == Path::new("-")
}

/// What messages call the game `name`.
fn origin(name: &Path) -> &Path {
    match is_standard_input(name) {
        true => Path::new("standard input"),
        false => name,
    }
}

fn game_text(name: &Path) -> Result<String, Failure> {
    if is_standard_input(name) {
        return Ok(read_piped(std::io::stdin()).map_err(|error| error.in_file(origin(name)))?);
    }
    let key = preset_named(name);
    if let Some(preset) = PRESETS.iter().find(|preset| Some(preset.key) == key) {
        return Ok(preset.text.to_owned());
    }
    let shown = name.display();
    if !name.exists() {
        let nearest = did_you_mean(
            &name.to_string_lossy(),
            PRESETS.iter().map(|preset| preset.key),
        );
        return Err(format!(
            "{shown}: There is no such file or preset.{nearest} {}",
            preset_names()
        )
        .into());
    }
    if is_run_file(name) {
        return Err(format!(
            "{shown}: This looks like a saved run or other JSON, not a game in RON."
        )
        .into());
    }
    Ok(read_text(name)?)
}

impl DataFiles {
    /// The game `name` with the data in it. Those of `assignments` that set a constant count from the start, as a
    /// shorter list may need a smaller count.
    pub fn load(&self, name: &Path, assignments: &[String]) -> Result<Game, Failure> {
        let text = game_text(name)?;
        let mut files = Vec::new();
        for path in &self.data {
            let bytes = read_at_most(path, data::LARGEST_FILE)
                .map_err(|error| format!("{}: {error}", path.display()))?;
            files.push((path.as_path(), bytes));
        }
        let decimal = self.decimal.map_or(Decimal::Open(ADVICE), Decimal::Given);
        let mut lines = Ok(Vec::new());
        let parsed = Game::parse_amended(&text, |spec| {
            lines = fill(spec, &files, decimal, assignments);
        });
        for line in lines.map_err(|message| plain(&message))? {
            eprintln!("{}", plain(&line));
        }
        let (game, warnings) = parsed.map_err(|error| error.in_file(origin(name)))?;
        for warning in warnings {
            eprintln!("warning: {}", warning.in_file(origin(name)));
        }
        Ok(game)
    }

    /// Refuses to write results over one of the files.
    pub fn protect_from(&self, output: &Path) -> Result<(), Failure> {
        self.data.iter().try_for_each(|path| distinct(path, output))
    }
}

/// Puts the files' columns into `spec`, and gives the lines that tell what was read.
fn fill(
    spec: &mut GameSpec,
    files: &[(&Path, Vec<u8>)],
    decimal: Decimal,
    assignments: &[String],
) -> Result<Vec<String>, String> {
    let mut lines = Vec::new();
    for (path, bytes) in files {
        assign(spec, assignments);
        let in_file = |message: String| format!("{}: {message}", path.display());
        let data = data::read(bytes, spec, Columns::Named, decimal).map_err(in_file)?;
        let lists = data.lists.iter().map(|(name, it)| data::summary(name, it));
        lines.extend(lists.chain(data.left_out).map(in_file));
        let doubts = data.doubts.into_iter().map(in_file);
        lines.extend(doubts.map(|doubt| format!("warning: {doubt}")));
        spec.constants.merge(data.lists);
        assign(spec, assignments);
    }
    Ok(lines)
}

/// A faulty assignment is left for its own flag to refuse.
fn assign(spec: &mut GameSpec, assignments: &[String]) {
    for (name, value) in assignments.iter().filter_map(|text| text.split_once('=')) {
        if let Ok(value) = number::parse(value) {
            spec.constants.set(name.trim(), value);
        }
    }
}
