//! A saved run holds what was seen, so it opens as it was even after the solver changes.
//!
//! Format 1 is one JSON object. Later formats are a line of JSON, the [`Header`], and then such an object in gzip.
//! Formats 3 and 4 each name searches or methods that a reader of the one before does not know.

use super::{Edit, Recipe, Run, SharedGame};
use crate::files::{FileError, ending, peek, read_at_most, write_atomically};
use crate::game::{Game, GameError, Play, Seat, Settings};
use crate::play::Turn;
use crate::solver::{
    BoundStep, Frame, PolishStep, Progress, Proof, Solution, SolverOutcome, Verdict,
};
use flate2::{Compression, Crc, read::GzDecoder, write::GzEncoder};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const FORMAT: u64 = 4;
/// Of the file, and of what it unpacks to.
const LARGEST_FILE: usize = 1_000_000_000;
/// Digits pack little better at higher levels, which take several times as long.
const PACKING: Compression = Compression::new(3);
/// A header is never longer.
const HEADER_BYTES: usize = 80;

#[derive(Debug, thiserror::Error)]
#[error("{}: {fault}", path.display())]
pub(crate) struct OpenError {
    path: PathBuf,
    fault: Box<Fault>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("This is not a saved run. `ipso solve GAME --save RUN` writes one.")]
    NotARun,
    #[error("The run file is cut off or damaged: it ends in the middle. Save or copy it again.")]
    CutOff,
    #[error("The run file is damaged: it does not match its checksum. Save or copy it again.")]
    Checksum,
    #[error("The run file is damaged: {0}.")]
    Unreadable(#[from] io::Error),
    #[error("The run file is damaged: its parts do not fit its game.")]
    Misfit,
    #[error("The game inside this run is damaged: {0}")]
    Game(#[from] GameError),
    #[error("This run is in format {0}, newer than this ipso reads ({FORMAT}). Update ipso.")]
    Newer(u64),
}

/// What every format starts with. Format 1 has only the number.
#[derive(Serialize, Deserialize)]
struct Header {
    ipso_run: Option<u64>,
    /// The length of all that follows the header's line.
    bytes: Option<usize>,
    crc32: Option<u32>,
}

#[derive(Serialize, Deserialize)]
struct RunFile<'a> {
    /// The text of a game file.
    game: String,
    settings: Settings,
    seed: u64,
    edits: Cow<'a, [Edit]>,
    result: Option<Arc<SolverOutcome>>,
    /// Format 1 has none.
    #[serde(default)]
    polish: Cow<'a, [PolishStep]>,
    /// Formats 1 and 2 have none.
    #[serde(default)]
    bound: Cow<'a, [BoundStep]>,
    /// Both are empty unless several leaders took turns.
    #[serde(default)]
    turns: Cow<'a, [Turn]>,
    #[serde(default)]
    seats: Vec<(usize, Seat)>,
    curve: Cow<'a, [Progress]>,
    frames: Cow<'a, [Arc<Frame>]>,
}

/// It covers the format's number too, so that a damaged one is not taken for a newer one. gzip's own
/// checksum leaves out its header and its padding.
fn checksum(format: u64, packed: &[u8]) -> u32 {
    let mut crc = Crc::new();
    crc.update(format.to_string().as_bytes());
    crc.update(packed);
    crc.sum()
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes
        .strip_prefix(b"\xef\xbb\xbf")
        .unwrap_or(bytes)
        .trim_ascii_start()
}

/// Whether `bytes` start as a run does, even with one of the header's names spoilt.
fn has_traces_of_header(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(HEADER_BYTES)]);
    start.contains("\"ipso_run\":") || start.contains("\"crc32\":")
}

/// Whether `path` holds a run and not a game: JSON opens with a brace, and a game never does.
pub(crate) fn is_run_file(path: &Path) -> bool {
    ending(path) == "ipso"
        || peek(path, HEADER_BYTES).is_some_and(|start| without_mark(&start).starts_with(b"{"))
}

/// The JSON of the run in a file of any format.
fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    let mut values = serde_json::Deserializer::from_slice(bytes).into_iter::<Header>();
    let header = match values.next().ok_or(Fault::CutOff)? {
        Ok(header) => header,
        Err(error) if error.is_eof() => return Err(Fault::CutOff),
        Err(error) if bytes.starts_with(b"{") || has_traces_of_header(bytes) => {
            return Err(unreadable(error));
        }
        Err(_) => return Err(Fault::NotARun),
    };
    let (format, length, sum) = match (header.ipso_run, header.bytes, header.crc32) {
        (Some(format), Some(length), Some(sum)) => (format, length, sum),
        (Some(1), None, None) => return Ok(bytes.into()),
        (Some(newer), ..) if newer > FORMAT => return Err(Fault::Newer(newer)),
        _ if has_traces_of_header(bytes) => {
            return Err(io::Error::other("its header is incomplete").into());
        }
        _ => return Err(Fault::NotARun),
    };
    let rest = &bytes[values.byte_offset()..];
    match rest
        .strip_prefix(b"\n")
        .filter(|packed| packed.len() == length && checksum(format, packed) == sum)
    {
        None if rest.len() <= length => Err(Fault::CutOff),
        None => Err(Fault::Checksum),
        Some(_) if format > FORMAT => Err(Fault::Newer(format)),
        Some(packed) => {
            let mut json = Vec::new();
            GzDecoder::new(packed)
                .take(LARGEST_FILE as u64 + 1)
                .read_to_end(&mut json)?;
            let too_large = FileError::TooLarge {
                limit: LARGEST_FILE,
            };
            if json.len() > LARGEST_FILE {
                Err(too_large.into())
            } else {
                Ok(json.into())
            }
        }
    }
}

fn unreadable(error: serde_json::Error) -> Fault {
    Fault::Unreadable(error.into())
}

impl Run {
    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        write_atomically(path, |writer| self.write(writer))
    }

    fn write(&self, writer: &mut dyn Write) -> io::Result<()> {
        let seat =
            |(first, seated): &(usize, SharedGame)| Some((*first, seated.game.seat()?.clone()));
        let file = RunFile {
            game: self.game().spec().to_text(),
            settings: self.recipe.settings,
            seed: self.recipe.seed,
            edits: Cow::Borrowed(&self.recipe.edits),
            result: self.outcome.clone(),
            polish: Cow::Borrowed(&self.polish),
            bound: Cow::Borrowed(&self.bound),
            turns: Cow::Borrowed(&self.turns),
            seats: self.seats.iter().filter_map(seat).collect(),
            curve: Cow::Borrowed(&self.curve),
            frames: Cow::Borrowed(&self.frames),
        };
        let mut packer = BufWriter::new(GzEncoder::new(Vec::new(), PACKING));
        serde_json::to_writer(&mut packer, &file)?;
        let packed = packer
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
            .finish()?;
        let header = Header {
            ipso_run: Some(FORMAT),
            bytes: Some(packed.len()),
            crc32: Some(checksum(FORMAT, &packed)),
        };
        writeln!(writer, "{}", serde_json::to_string(&header)?)?;
        writer.write_all(&packed)
    }

    pub fn open(path: &Path) -> Result<Self, OpenError> {
        let bytes = read_at_most(path, LARGEST_FILE).map_err(Fault::from);
        let run = bytes.and_then(|bytes| Self::parse(without_mark(&bytes)));
        run.map_err(|fault| OpenError {
            path: path.to_owned(),
            fault: Box::new(fault),
        })
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let file: RunFile = serde_json::from_slice(&unpack(bytes)?).map_err(unreadable)?;
        let game = Game::parse(&file.game)?;
        if !file.fits(&game) || !file.turns_fit(&game) {
            return Err(Fault::Misfit);
        }
        let recipe = Recipe {
            game: SharedGame::new(game),
            settings: file.settings,
            seed: file.seed,
            edits: file.edits.into(),
        };
        let mut run = Self {
            curve: file.curve.into(),
            outcome: file.result,
            polish: file.polish.into(),
            bound: file.bound.into(),
            turns: file.turns.into(),
            frames: file.frames.into(),
            ..Self::new(recipe)
        };
        run.count_bytes();
        for (first, seat) in file.seats {
            run.take_seat(first, seat);
        }
        // An equilibrium that was saved before either half had a proof was searched.
        if let Some(outcome) = run
            .outcome
            .as_mut()
            .filter(|outcome| outcome.verdict == Verdict::Equilibrium)
        {
            let outcome = Arc::make_mut(outcome);
            outcome.proof.get_or_insert(Proof::Searched);
            outcome.leader_proof.get_or_insert(Proof::Searched);
        }
        Ok(run)
    }
}

impl RunFile<'_> {
    fn turns_fit(&self, game: &Game) -> bool {
        let leaders = game.cast().leaders;
        let are_moves = |moves: &Vec<f64>| moves.len() == game.leader().variables.len();
        let turn_fits =
            |turn: &Turn| are_moves(&turn.moves) && turn.leader.is_none_or(|it| it < leaders);
        let seat_fits = |(first, seat): &(usize, Seat)| {
            (1..=self.curve.len()).contains(first) && game.has_seat(seat)
        };
        let result_fits = |outcome: &Arc<SolverOutcome>| {
            let has_all = |solution: &Solution| {
                [&solution.leader_values, &solution.leader_regrets].map(Vec::len) == [leaders; 2]
            };
            outcome.cycle.iter().all(are_moves)
                && (game.play() != Play::InTurns || outcome.rows().all(has_all))
        };
        self.turns.iter().all(turn_fits)
            && self.seats.iter().all(seat_fits)
            && self.seats.is_sorted_by(|a, b| a.0 < b.0)
            && self.result.iter().all(result_fits)
    }

    fn fits(&self, game: &Game) -> bool {
        let followers = game.followers();
        let solution_fits = |solution: &Solution| {
            let moves_fit = |index: usize, count: usize| {
                followers
                    .get(index)
                    .is_some_and(|f| f.variables.len() == count)
            };
            solution.variables.len() == game.variables().len()
                && (solution.follower_values.len(), solution.regrets.len())
                    == (followers.len(), followers.len())
                && solution
                    .deviation
                    .as_ref()
                    .is_none_or(|better| moves_fit(better.follower, better.variables.len()))
        };
        let mut settings = self
            .edits
            .iter()
            .map(|edit| edit.settings)
            .chain([self.settings]);
        settings.all(|settings| settings.validate().is_ok())
            && self.edits.is_sorted_by_key(|edit| edit.after)
            && self.frames.is_sorted_by(|a, b| a.iteration < b.iteration)
            && self
                .frames
                .first()
                .map_or(self.curve.is_empty(), |first| first.iteration == 1)
            && self
                .frames
                .iter()
                .all(|frame| frame.iteration <= self.curve.len() && frame.fits(game))
            && self
                .bound
                .iter()
                .flat_map(|step| step.open.iter().flatten())
                .all(|region| {
                    region.len() == game.leader().variables.len()
                        && region.iter().all(|range| range.low <= range.high)
                })
            && self.polish.iter().all(|step| {
                (step.from.len(), step.to.len())
                    == (game.leader().variables.len(), game.variables().len())
            })
            && self
                .result
                .iter()
                .flat_map(|outcome| outcome.rows().chain(&outcome.best_known))
                .all(solution_fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Executor;
    use crate::testing::recipe;

    fn saved() -> Vec<u8> {
        let settings = Settings {
            leader_iterations: 2,
            swarm_size: 3,
            newcomers: 1,
            ..Settings::default()
        };
        let mut bytes = Vec::new();
        Run::record(recipe("example1", settings), &Executor::new(false))
            .unwrap()
            .write(&mut bytes)
            .unwrap();
        bytes
    }

    fn message(bytes: &[u8]) -> String {
        Run::parse(without_mark(bytes)).unwrap_err().to_string()
    }

    #[test]
    fn every_flipped_bit_and_every_cut_is_called_damage() {
        let mut bytes = saved();
        assert!(Run::parse(&bytes).is_ok() && 2 * bytes.len() < unpack(&bytes).unwrap().len());
        for bit in 0..8 * bytes.len() {
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(
                message(&bytes).contains("damaged"),
                "bit {bit}: {}",
                message(&bytes)
            );
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
        assert!((0..bytes.len()).all(|length| message(&bytes[..length]).contains("cut off")));
    }

    #[test]
    fn a_newer_run_and_what_is_no_run_get_messages_of_their_own() {
        let newer = format!(
            "{{\"ipso_run\":5,\"bytes\":2,\"crc32\":{}}}\nxy",
            checksum(5, b"xy")
        );
        assert!(
            message(newer.as_bytes()).contains("newer")
                && message(b"{\"ipso_run\": 9}").contains("newer")
        );
        assert!(
            [&b"{\"game\": \"x\"}"[..], b"(format: 1)"]
                .iter()
                .all(|text| message(text).contains("not a saved"))
        );
    }

    #[test]
    fn a_run_in_format_1_is_checked_against_its_game_and_loses_nothing_when_saved_again() {
        let text = include_str!("../../tests/formats/run-1.ipso");
        assert!(message(&text.as_bytes()[..text.len() / 2]).contains("cut off"));
        assert!(
            message(
                text.replacen("\"slots\":[", "\"slots\":[999,", 1)
                    .as_bytes()
            )
            .contains("do not fit")
        );
        let run = Run::parse(text.as_bytes()).unwrap();
        let mut bytes = Vec::new();
        run.write(&mut bytes).unwrap();
        assert_eq!(Run::parse(&bytes).unwrap(), run);
    }
}
