//! A follower's tolerance, which comes from what its own variables can change.

use super::measure::{Measure, PROBES, SmallMoves, middle_change};
use crate::formula::Scratch;
use crate::game::Game;
use crate::numeric::Key;
use crate::solver::compiled::{Aggregates, Follower};

/// How much each of `followers` may gain at `point`. Its scale is what a small move of its own changes once the others
/// have made theirs, |f(w′, y′) − f(w′, y)|, to which no term in w alone adds. At w itself an indifferent follower
/// would have no scale, and a rounding error in w would refute it.
pub(crate) fn follower_tolerances<'a>(
    game: &Game,
    aggregates: &Aggregates,
    followers: impl IntoIterator<Item = &'a Follower>,
    point: &[f64],
) -> Vec<f64> {
    let point = &point[..game.variables().len()];
    let completed = |variables: &[f64]| {
        aggregates
            .completed(&mut Default::default(), variables)
            .to_vec()
    };
    let moves = SmallMoves(game);
    let mut stream = Key::new(0).stream();
    let probes = [(); PROBES].map(|()| completed(&moves.probe(point, &mut stream)));
    let point = completed(point);
    let tolerance = |follower| own_measure(moves, follower, &point, &probes).tolerance();
    followers.into_iter().map(tolerance).collect()
}

/// A follower's cost at `point`, with the scale that its own moves to the `probes` give it.
fn own_measure(
    moves: SmallMoves,
    follower: &Follower,
    point: &[f64],
    probes: &[Vec<f64>],
) -> Measure {
    let tape = &follower.exact;
    let scratch = &mut Scratch::default();
    let probed = middle_change(probes.iter().map(|probe| {
        tape.evaluate_at(scratch, probe);
        let after = tape.value(scratch, 0);
        tape.evaluate(scratch, &point[follower.variables.clone()]);
        after - tape.value(scratch, 0)
    }));
    let mut gentle_at = |at: &[f64]| {
        tape.evaluate_at(scratch, at);
        tape.sway(scratch, |slot, value| moves.of(slot, value));
        tape.gentle_change(scratch, 0)
    };
    let of_neighbours = follower.jumps.as_ref().map_or(0.0, |_| {
        middle_change(probes.iter().map(|probe| gentle_at(probe)))
    });
    let mut gentle = gentle_at(point);
    tape.differentiate(scratch);
    // A tie that pays a fixed share has no slope of its own, and is measured by the pieces on either side.
    if gentle == 0.0 {
        gentle = of_neighbours.min(tape.value(scratch, 0).abs());
    }
    // From a tie, every probe may land where the follower gets nothing whatever it does.
    let is_off_piece = probed == 0.0 && follower.jumps.is_some();
    Measure {
        value: tape.value(scratch, 0) / follower.weight,
        noise: tape.noise(scratch, 0) / follower.weight,
        scale: if is_off_piece {
            gentle
        } else {
            probed.min(gentle)
        } / follower.weight,
    }
}
