//! A saved run: JSON that holds what was seen, so it opens as it was even after the solver changes.

use super::{Edit, Recipe, Run, SharedGame};
use crate::files::{ending, read_at_most, write_atomically};
use crate::game::{Game, Settings};
use crate::solver::{Frame, Outcome, Progress, Solution};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const FORMAT: u64 = 1;
const LARGEST_FILE: usize = 1_000_000_000;

#[derive(Serialize, Deserialize)]
struct RunFile<'a> {
    ipso_run: u64,
    /// The text of a game file.
    game: String,
    settings: Settings,
    seed: u64,
    edits: Cow<'a, [Edit]>,
    result: Option<Arc<Outcome>>,
    curve: Cow<'a, [Progress]>,
    frames: Cow<'a, [Arc<Frame>]>,
}

#[derive(Deserialize)]
struct Version {
    ipso_run: Option<u64>,
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start()
}

/// Whether `path` holds a run and not a game: JSON opens with a brace, and a game never does.
pub(crate) fn is_run_file(path: &Path) -> bool {
    let mut start = Vec::new();
    // Looking into a pipe would use up its first bytes.
    let is_read =
        path.is_file() && std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok();
    ending(path) == "ipso" || (is_read && without_mark(&start).starts_with(b"{"))
}

impl Run {
    pub fn save(&self, path: &Path) -> Result<(), String> {
        let file = RunFile {
            ipso_run: FORMAT,
            game: self.game().spec().to_text(),
            settings: self.recipe.settings,
            seed: self.recipe.seed,
            edits: Cow::Borrowed(&self.recipe.edits),
            result: self.outcome.clone(),
            curve: Cow::Borrowed(&self.curve),
            frames: Cow::Borrowed(&self.frames),
        };
        write_atomically(path, |writer| Ok(serde_json::to_writer(writer, &file)?))
    }

    pub fn open(path: &Path) -> Result<Self, String> {
        let run = read_at_most(path, LARGEST_FILE).and_then(|bytes| Self::parse(without_mark(&bytes)));
        run.map_err(|message| format!("{}: {message}", path.display()))
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self, String> {
        const NOT_A_RUN: &str = "This is not a saved run. `ipso solve GAME --save RUN` writes one.";
        let explain = |error: serde_json::Error| match error.is_eof() {
            true => "The run file is cut off: it ends in the middle. Save or copy it again.".to_owned(),
            false if bytes.starts_with(b"{") => format!("The run file is damaged: {error}."),
            false => NOT_A_RUN.to_owned(),
        };
        match serde_json::from_slice::<Version>(bytes).map_err(explain)?.ipso_run {
            Some(FORMAT) => {}
            Some(newer @ 1..) => {
                return Err(format!(
                    "This run is in format {newer}, newer than this ipso reads ({FORMAT}). Update ipso."
                ));
            }
            _ => return Err(NOT_A_RUN.into()),
        }
        let file: RunFile = serde_json::from_slice(bytes).map_err(explain)?;
        let game = Game::parse(&file.game).map_err(|error| format!("The game inside this run is damaged: {error}"))?;
        if !file.fits(&game) {
            return Err("The run file is damaged: its parts do not fit its game.".into());
        }
        let recipe =
            Recipe { game: SharedGame::new(game), settings: file.settings, seed: file.seed, edits: file.edits.into() };
        let mut run =
            Self { curve: file.curve.into(), outcome: file.result, frames: file.frames.into(), ..Self::new(recipe) };
        run.retain(|_| true);
        Ok(run)
    }
}

impl RunFile<'_> {
    fn fits(&self, game: &Game) -> bool {
        let followers = game.followers();
        let solution_fits = |solution: &Solution| {
            let moves_fit =
                |index: usize, count: usize| followers.get(index).is_some_and(|f| f.variables.len() == count);
            solution.variables.len() == game.variables().len()
                && (solution.follower_values.len(), solution.regrets.len()) == (followers.len(), followers.len())
                && solution.deviation.as_ref().is_none_or(|better| moves_fit(better.follower, better.variables.len()))
        };
        let mut settings = self.edits.iter().map(|edit| edit.settings).chain([self.settings]);
        settings.all(|settings| settings.validate().is_ok())
            && self.edits.is_sorted_by_key(|edit| edit.after)
            && self.frames.is_sorted_by(|a, b| a.iteration < b.iteration)
            && self.frames.first().map_or(self.curve.is_empty(), |first| first.iteration == 1)
            && self.frames.iter().all(|frame| frame.iteration <= self.curve.len() && frame.fits(game))
            && self.result.iter().flat_map(|outcome| outcome.rows()).all(solution_fits)
    }
}
