//! Taking results away: tables, figures and animations, made with no outside program.

mod animation;
mod indexed;
mod raster;
mod svg;
pub(crate) mod tables;
#[cfg(test)]
mod tests;

pub(crate) use raster::render;

use crate::figure::{Curves, Figure, LeaderView, Moment, Palette, follower_curves, follower_figure, selection};
use crate::files::{ending, write_bytes};
use crate::run::{Inside, Run, Slice, Terrain};
use crate::solver::{Executor, Frame, Solution};
use std::path::Path;

/// A picture's size in SVG units. A PNG has twice as many pixels each way.
const PICTURE: [f32; 2] = [960.0, 540.0];
/// The most followers in one picture.
const MOST_FOLLOWERS: usize = 6;

/// Which table or plot of a run is exported.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum Subject {
    /// Best so far and off-line performance (.csv, .svg, .png)
    #[default]
    Curves,
    /// Every particle of every iteration (.csv)
    Particles,
    /// The efficient set and what was set aside (.csv)
    Solutions,
    /// The leader's swarm on its landscape
    Swarm,
    /// The leader's swarm in parallel coordinates
    Parallel,
    /// The followers' swarms on their landscapes
    Followers,
    /// The followers' progress
    FollowerCurves,
    /// The selection probabilities
    Selection,
    /// The diversity of the leader's swarm
    Diversity,
}

/// Writes `subject` of `run` in the format that the ending of `path` names.
pub(crate) fn export(run: &Run, subject: Subject, path: &Path, palette: Palette) -> Result<(), String> {
    match (ending(path).as_str(), subject) {
        ("json", _) => {
            let outcome =
                run.outcome.as_ref().ok_or("This run was saved before it finished, so it has no result yet.")?;
            write_bytes(
                path,
                (serde_json::to_string_pretty(outcome).map_err(|error| error.to_string())? + "\n").as_bytes(),
            )
        }
        ("csv", Subject::Curves | Subject::Diversity) => tables::write(path, tables::curves(run)),
        ("csv", Subject::Particles | Subject::Swarm | Subject::Selection) => {
            tables::write(path, tables::particles(run))
        }
        ("csv", Subject::Solutions) => tables::write(path, tables::solutions(run)),
        ("csv", _) => Err("That is a plot. Export it as .svg or .png.".into()),
        ("svg" | "png", _) => save_picture(&figures(run, subject)?, path, palette),
        ("gif", _) => write_bytes(path, &animation::gif(run, palette)?),
        _ => Err(format!(
            "Cannot tell what to write to {}. End its name with .csv, .json, .svg, .png or .gif.",
            path.display()
        )),
    }
}

/// Writes `figures` side by side as .svg or .png.
pub(crate) fn save_picture(figures: &[Figure], path: &Path, palette: Palette) -> Result<(), String> {
    let drawing = svg::svg(figures, PICTURE, palette)?;
    match ending(path).as_str() {
        "svg" => write_bytes(path, drawing.as_bytes()),
        "png" => write_bytes(path, &render(&drawing, 2.0)?.encode_png().map_err(|error| error.to_string())?),
        _ => Err(format!("End the name of {} with .svg or .png.", path.display())),
    }
}

/// The leader's landscape through `point`, at its finest. `None` for a leader with no variable.
fn leader_terrain(run: &Run, point: &[f64]) -> Option<Terrain> {
    let (slice, mut finest) = (Slice::new(run.game(), 0, point, None, 0)?, None);
    Terrain::of_leader(run.recipe.game.model(), &slice, &Executor::new(false), &mut |terrain| finest = Some(terrain));
    finest
}

/// The result's first point, or else the swarm's last best.
fn final_point(run: &Run, last: &Frame) -> Vec<f64> {
    let solution = run.outcome.as_ref().and_then(|outcome| outcome.solutions.first());
    solution.map_or_else(|| last.trace.best.clone(), |solution| solution.point())
}

fn last_frame(run: &Run) -> Result<&Frame, String> {
    Ok(run.frames().last().ok_or("This run has no iterations to draw.")?)
}

const NO_LANDSCAPE: &str = "This game's leader has no variable, so its swarm cannot be drawn.";

/// A plot of the end of `run`.
fn figures(run: &Run, subject: Subject) -> Result<Vec<Figure>, String> {
    let (game, last) = (run.game(), last_frame(run)?);
    let view =
        LeaderView { game, moment: Moment::of(&last.trace), outcome: run.outcome.as_deref(), row: None, hand: None };
    let solution = view.outcome.and_then(|outcome| outcome.solutions.first());
    let inside = || {
        let best = last.best.as_ref().ok_or("No particle of this run has an answer to draw.")?;
        let shown = 0..game.followers().len().min(MOST_FOLLOWERS);
        Ok::<_, String>(Inside::new(
            run.recipe.game.model(),
            &solution.map_or(best.variables.clone(), Solution::point),
            best.origin,
            shown,
            &Executor::new(false),
        ))
    };
    Ok(match subject {
        Subject::Curves => vec![Curves::whole(run).leader()],
        Subject::Diversity => vec![Curves::whole(run).diversity()],
        Subject::Selection => vec![selection(&view.moment)],
        Subject::Swarm | Subject::Particles => {
            vec![view.on(&leader_terrain(run, &final_point(run, last)).ok_or(NO_LANDSCAPE)?, last.progress.best)]
        }
        Subject::Parallel if game.leader().variables.is_empty() => return Err(NO_LANDSCAPE.into()),
        Subject::Parallel => vec![view.parallel()],
        Subject::FollowerCurves => vec![follower_curves(&inside()?, None)],
        Subject::Followers => {
            let (inside, better) = (inside()?, solution.and_then(|solution| solution.deviation.as_ref()));
            let figure = |follower: &crate::run::FollowerView| {
                follower_figure(game, &inside, follower, follower.replay.traces.last().map(Moment::of), better)
            };
            inside.followers.iter().map(figure).collect()
        }
        Subject::Solutions => return Err("The solutions are a table. Export them as .csv or .json.".into()),
    })
}
