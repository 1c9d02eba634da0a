//! `ipso check`

use super::progress::Progress;
use super::report::{judged, plain};
use super::setup::{Failure, OrderFlag, print};
use super::source::DataFiles;
use crate::formula::{canonical_name, did_you_mean};
use crate::game::Game;
use crate::number;
use crate::play::judge;
use crate::run::Reporter;
use crate::solver::{Executor, PROOF_BOXES, Verdict};
use indexmap::IndexMap;
use std::path::PathBuf;
use std::process::ExitCode;

/// A longer list of missing variables is cut short.
const MOST_NAMED: usize = 12;
const UNDEFINED: &str = "A formula has no value at this point.";

#[derive(clap::Args)]
pub(super) struct Check {
    /// A game file, a preset's name, or - for standard input
    game: PathBuf,
    /// A value for each variable, and for any constant that is to change
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    #[command(flatten)]
    data: DataFiles,
    #[command(flatten)]
    order: OrderFlag,
    /// How many boxes each half of the proof may examine
    #[arg(long, value_name = "BOXES", default_value_t = PROOF_BOXES)]
    prove: usize,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

fn assignments(texts: &[String]) -> Result<IndexMap<String, f64>, Failure> {
    let mut values = IndexMap::new();
    for text in texts {
        let (name, value) = text
            .split_once('=')
            .ok_or_else(|| format!("`{text}` has no value. Write NAME=VALUE."))?;
        // A pasted row may keep its commas.
        let value = number::parse(value.trim_end_matches([',', ';']))
            .map_err(|error| format!("{name}: {error}"))?;
        if !value.is_finite() {
            return Err(format!("`{name}` must be a finite number.").into());
        }
        if values.insert(canonical_name(name.trim()), value).is_some() {
            return Err(format!("`{name}` is given twice.").into());
        }
    }
    Ok(values)
}

/// The game with the constants that `values` name, and the point that the rest of them make.
fn game_and_point(
    mut game: Game,
    mut values: IndexMap<String, f64>,
) -> Result<(Game, Vec<f64>), Failure> {
    for (name, _) in game.clone().spec().constants.iter() {
        if let Some(value) = values.shift_remove(&canonical_name(name)) {
            game = game.with_constant(name, value)?;
        }
    }
    let mut point = Vec::new();
    let mut missing = Vec::new();
    for variable in game.variables() {
        let fixed = (variable.low == variable.high).then_some(variable.low);
        match values
            .swap_remove(&canonical_name(&variable.name))
            .or(fixed)
        {
            Some(value) => point.push(value),
            None => missing.push(variable.name.as_str()),
        }
    }
    if let Some(name) = values.keys().next() {
        let nearest = did_you_mean(name, missing.iter().copied());
        return Err(format!("The game has no variable or constant `{name}`.{nearest}").into());
    }
    if !missing.is_empty() {
        let more = if missing.len() > MOST_NAMED {
            ", …"
        } else {
            ""
        };
        let names = missing[..missing.len().min(MOST_NAMED)].join(", ");
        return Err(format!(
            "No value is given for {names}{more}. Write NAME=VALUE for each variable."
        )
        .into());
    }
    Ok((game, point))
}

impl Check {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let (game, point) = game_and_point(
            self.order
                .apply(self.data.load(&self.game, &self.values)?)?,
            assignments(&self.values)?,
        )?;
        let executor = Executor::new(false);
        let progress = Progress::of_proof(self.prove);
        let observer = &mut Reporter::new(&executor, |spent| progress.set(spent, self.prove));
        let judgement = judge(&game, &point, self.prove, &executor, observer);
        drop(progress);
        let text = match (&judgement, self.json) {
            (Some(judgement), true) => serde_json::to_string_pretty(&judgement.as_written(&game))?,
            (Some(judgement), false) => judged(&game, judgement),
            (None, true) => {
                let verdict = Verdict::NotEquilibrium;
                format!(
                    "{:#}",
                    serde_json::json!({"verdict": verdict, "proof": null, "leader_bound": null, "leader_proof": null, "reason": UNDEFINED})
                )
            }
            (None, false) => format!("{}. {UNDEFINED}", Verdict::NotEquilibrium.words()),
        };
        print(|out| writeln!(out, "{}", text.trim_end()))?;
        game.boundary_notes(&point)
            .iter()
            .for_each(|note| eprintln!("warning: {}", plain(note)));
        Ok(ExitCode::from(u8::from(judgement.is_none_or(
            |judgement| judgement.verdict != Verdict::Equilibrium,
        ))))
    }
}
