//! How long each iteration stays on screen: long while much happens, and briefly through a stall.

use crate::figure::is_spotlit;
use crate::optimiser::Trace;
use crate::run::Run;

/// For an iteration that has the viewer's whole attention.
const LONGEST_SECONDS: f64 = 1.1;
/// For one that shows a particle's whole story. Those between get this share of their time, to make up for it.
const SPOTLIGHT_SECONDS: f64 = 4.2;
const BETWEEN_SPOTLIGHTS: f64 = 0.55;
/// A stall passes at 2 iterations a second at first, and at 60 in the end, so that a long run stays short.
const STALL_RATES: [f64; 2] = [2.0, 60.0];
/// A usual step of this share of the range is as lively as a swarm gets.
const LIVELY_STEP: f64 = 0.06;
/// Motion that goes on and on holds half the attention after this many iterations.
const HABIT: f64 = 10.0;
/// All the steps after the swarm play within this time.
const POLISH_SECONDS: f64 = 3.5;
/// So many particles are enough to tell the usual step.
const SAMPLE: usize = 64;

/// The median step, as a share of the range along which it is longest.
fn usual_step(run: &Run, trace: &Trace) -> f64 {
    let step = |particle: usize| {
        let moves = trace
            .row(&trace.from, particle)
            .iter()
            .zip(trace.position(particle));
        let shares = moves
            .zip(run.game().variables())
            .map(|((from, to), variable)| (to - from).abs() / variable.extent.width());
        shares.fold(0.0, f64::max)
    };
    let mut steps: Vec<f64> = (0..trace.moved().min(SAMPLE)).map(step).collect();
    steps.sort_by(f64::total_cmp);
    // A swarm of which nobody moved has just been scattered.
    steps.get(steps.len() / 2).copied().unwrap_or(LIVELY_STEP)
}

/// The share of its swarm's whole gain that `iteration` brings.
fn gain(run: &Run, iteration: usize) -> Option<f64> {
    let stretch = run.stretch_at(iteration);
    let age = iteration.checked_sub(stretch.start)?;
    let curve = &run.curve[stretch];
    let best = |index: usize| curve.get(index)?.best;
    let first = curve.iter().find_map(|progress| progress.best)?;
    let last = curve.last()?.best?;
    let now = best(age.checked_sub(1)?)?;
    let Some(before) = age.checked_sub(2).and_then(best) else {
        return Some(1.0);
    };
    Some(((now - before) / (last - first)).abs()).filter(|share| share.is_finite())
}

/// How many seconds `iteration`, or a step of the polish after the last one, plays for at the usual speed.
pub(crate) fn seconds(run: &Run, iteration: usize) -> f64 {
    if iteration > run.iterations() {
        return LONGEST_SECONDS.min(POLISH_SECONDS / run.polish.len() as f64);
    }
    let Some(frame) = run.frame(iteration) else {
        return LONGEST_SECONDS;
    };
    if is_spotlit(run, iteration) {
        return SPOTLIGHT_SECONDS;
    }
    let restarts = frame.progress.restarts;
    let restarted = run
        .curve
        .partition_point(|progress| progress.restarts < restarts);
    let age = iteration.saturating_sub(restarted.max(run.stretch_at(iteration).start)) as f64;
    // A restart or another leader's turn is worth a look, but less of one each time.
    let turns = run
        .swarms()
        .filter(|(_, stretch)| stretch.end < iteration)
        .count();
    let starts = (1 + restarts + turns) as f64;
    let habit = (1.0 + (age * starts / HABIT).powi(2)) * starts.sqrt();
    let motion = (usual_step(run, &frame.trace) / LIVELY_STEP)
        .min(1.0)
        .sqrt()
        / habit;
    let gain = gain(run, iteration).unwrap_or(0.0).min(1.0).sqrt() / (1 + turns) as f64;
    let attention = motion.max(gain);
    let haste = if run.game().followers().is_empty() {
        1.0
    } else {
        BETWEEN_SPOTLIGHTS
    };
    (haste * LONGEST_SECONDS * attention)
        .max(1.0 / (STALL_RATES[0] + iteration as f64 / 4.0).min(STALL_RATES[1]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Settings;
    use crate::solver::Executor;

    fn durations(preset: &str, settings: Settings) -> Vec<f64> {
        let run = Run::record(
            crate::testing::recipe(preset, settings),
            &Executor::new(true),
        )
        .unwrap();
        (1..=run.iterations())
            .map(|iteration| seconds(&run, iteration))
            .collect()
    }

    #[test]
    fn the_first_iterations_are_slow_and_the_stall_is_hurried() {
        let durations = durations(
            "power",
            Settings {
                precision: 0.0,
                ..Settings::default()
            },
        );
        let opening: f64 = durations[..5].iter().sum();
        let stall: f64 = durations[100..200].iter().sum();
        assert!(opening > 3.0 && stall < opening, "{opening} {stall}");
    }

    #[test]
    fn the_first_game_takes_about_twenty_seconds() {
        let durations = durations("example3", Settings::usual(crate::game::Method::Swarms));
        let whole: f64 = durations.iter().sum();
        assert!((17.0..25.0).contains(&whole), "{whole}");
    }

    #[test]
    fn a_swarm_that_never_settles_does_not_play_for_ever() {
        let restless = Settings {
            w_max: 1.0,
            w_min: 1.0,
            precision: 0.0,
            ..Settings::default()
        };
        assert!(durations("power", restless).iter().sum::<f64>() < 30.0 + SPOTLIGHT_SECONDS);
    }
}
