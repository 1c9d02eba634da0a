//! Preconditioning: factors that bring a formula's changes near 1. They describe the whole box, so no
//! verdict, tie or stopping rule rests on them.

use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::Game;
use crate::numeric::{Key, median};
use crate::solver::budgets::{WEIGHING_MOVES, WEIGHING_ZOOM};
use crate::solver::tolerances::REAL_CHANGE;
use std::ops::Range;

/// For each formula, the power of two nearest to 1 / (how much it typically changes with `varied`).
pub(crate) fn weights(game: &Game, formulas: &[Expr], varied: Range<usize>) -> Vec<f64> {
    weights_in(game, game.graph(), formulas, varied)
}

/// The same for formulas that may name aggregates, which are taken as zero.
pub(super) fn weights_in(
    game: &Game,
    graph: &Graph,
    formulas: &[Expr],
    varied: Range<usize>,
) -> Vec<f64> {
    let mut named = graph.variables_in(formulas);
    let mut point = vec![0.0; named.iter().max().map_or(0, |last| last + 1)];
    named.retain(|&v| v < game.variables().len());
    let tape = Tape::new(graph, formulas, []);
    let mut scratch = Scratch::default();
    let mut stream = Key::new(0).stream();
    let mut changes = vec![Vec::new(); formulas.len()];
    for _ in 0..WEIGHING_MOVES {
        let mut draw = |all: bool| {
            for &v in named.iter().filter(|v| all || varied.contains(v)) {
                point[v] = game.variables()[v]
                    .extent
                    .zoomed(stream.uniform(), WEIGHING_ZOOM);
            }
            tape.evaluate_at(&mut scratch, &point);
            (0..formulas.len())
                .map(|row| tape.value(&scratch, row))
                .collect::<Vec<_>>()
        };
        let before = draw(true);
        let after = draw(false);
        for (row, (a, b)) in before.iter().zip(after).enumerate() {
            changes[row].extend(
                Some((a - b).abs())
                    .filter(|change| *change > REAL_CHANGE * a.abs() && *change > 1e-100),
            );
        }
    }
    let weight = |changes| {
        median(changes).map_or(1.0, |typical| {
            (-typical.log2().round()).clamp(-200.0, 200.0).exp2()
        })
    };
    changes.into_iter().map(weight).collect()
}
