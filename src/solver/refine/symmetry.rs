//! Symmetries of a game's formulas. Each carries an optimum to another, in a basin that the swarm may never have seen.
//!
//! Exchanging or reflecting the leader's variables usually exchanges or reflects followers' too. The test is blind to
//! which: it holds them all at one place in their windows, and compares sums over players. So it can pass a map that is
//! no symmetry, and every image is put to the followers before it counts.

use crate::formula::{Expr, Scratch, Tape};
use crate::game::{Extent, Game};
use crate::numeric::Key;
use crate::solver::budgets::efficient::{SYMMETRIC_VARIABLES, SYMMETRY_TRIALS};
use crate::solver::tolerances::efficient::SYMMETRIC;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Symmetry {
    /// Of two variables, each keeping its place in its window.
    Exchange(usize, usize),
    /// Of one variable, about zero or about the middle of its window.
    Negation(usize),
    Reflection(usize),
}

impl Symmetry {
    pub fn apply(self, extents: &[Extent], point: &mut [f64]) {
        match self {
            Self::Exchange(a, b) => {
                let carried = |from: usize, to: usize| {
                    extents[to].from
                        + (point[from] - extents[from].from)
                            * (extents[to].width() / extents[from].width())
                };
                let from_b = carried(b, a);
                point[b] = carried(a, b);
                point[a] = from_b;
            }
            Self::Negation(axis) => point[axis] = -point[axis],
            Self::Reflection(axis) => {
                point[axis] = extents[axis].from + extents[axis].to - point[axis]
            }
        }
    }

    /// The same kind of map for a follower's variable, if it has one.
    fn along(self, axis: usize) -> Option<Self> {
        match self {
            Self::Exchange(..) => None,
            Self::Negation(_) => Some(Self::Negation(axis)),
            Self::Reflection(_) => Some(Self::Reflection(axis)),
        }
    }
}

/// A sum over formulas at one point, with its rounding error.
#[derive(Clone, Copy)]
struct Invariant {
    value: f64,
    noise: f64,
}

impl Invariant {
    fn agrees_with(self, other: Self) -> bool {
        let are_undefined = self.value.is_nan() && other.value.is_nan();
        are_undefined || (self.value - other.value).abs() <= SYMMETRIC * (self.noise + other.noise)
    }
}

/// What is summed of each formula.
type Form = fn(f64) -> f64;

/// The maps of the leader's variables under which the formulas keep their values.
pub(super) fn symmetries(game: &Game) -> Vec<Symmetry> {
    let own = game.leader().variables.len();
    let extents = game.extents(0..game.variables().len());
    let costs = game.players().iter().map(|player| player.cost);
    let formulas: Vec<Expr> = costs
        .chain(
            game.players()
                .iter()
                .flat_map(|player| &player.conditions)
                .map(|c| c.expr),
        )
        .collect();
    let tape = Tape::new(game.graph(), &formulas, []);
    let mut scratch = Scratch::default();
    // The leader's cost, the followers' total and their squares, and the sizes of all conditions; each with its rounding.
    let mut fingerprint = |point: &[f64]| {
        tape.evaluate_at(&mut scratch, point);
        tape.differentiate(&mut scratch);
        let players = game.players().len();
        let forms: [(_, Form); 4] = [
            (0..1, |v| v),
            (1..players, |v| v),
            (1..players, |v| v * v),
            (players..formulas.len(), f64::abs),
        ];
        forms.map(|(rows, form)| {
            let terms = rows.map(|row| (tape.value(&scratch, row), tape.noise(&scratch, row)));
            let errors = terms
                .clone()
                .map(|(value, noise)| form(value.abs() + noise) - form(value.abs()));
            Invariant {
                value: terms.map(|(value, _)| form(value)).sum(),
                noise: errors.sum(),
            }
        })
    };
    let mut stream = Key::new(0).stream();
    let mut draw = |_| {
        let shared = stream.uniform();
        let place = |(axis, extent): (usize, &Extent)| {
            extent.zoomed(if axis < own { stream.uniform() } else { shared }, 1.0)
        };
        extents.iter().enumerate().map(place).collect::<Vec<f64>>()
    };
    let trials: Vec<Vec<f64>> = (0..SYMMETRY_TRIALS).map(&mut draw).collect();
    let mut holds = |maps: &[Symmetry]| {
        trials.iter().all(|point| {
            let mut image = point.clone();
            maps.iter().for_each(|map| map.apply(&extents, &mut image));

            fingerprint(point)
                .into_iter()
                .zip(fingerprint(&image))
                .all(|(a, b)| a.agrees_with(b))
        })
    };

    let axes: Vec<usize> = (0..own)
        .filter(|&axis| extents[axis].width() > 0.0)
        .take(SYMMETRIC_VARIABLES)
        .collect();
    let order = game.graph().reachable(&formulas);
    let mut found = Vec::new();
    for (position, &axis) in axes.iter().enumerate() {
        let dependent = game.graph().dependent(&order, |variable| variable == axis);
        let naming = game.followers().iter().filter(|follower| {
            follower
                .formulas()
                .iter()
                .any(|formula| dependent.contains(formula))
        });
        let dependants: Vec<usize> = naming
            .flat_map(|follower| follower.variables.clone())
            .collect();
        let exchanges = axes[..position]
            .iter()
            .map(|&other| Symmetry::Exchange(other, axis));
        for map in exchanges.chain([Symmetry::Negation(axis), Symmetry::Reflection(axis)]) {
            let with_followers: Vec<Symmetry> = [map]
                .into_iter()
                .chain(dependants.iter().filter_map(|&y| map.along(y)))
                .collect();
            if holds(&[map]) || holds(&with_followers) {
                found.push(map);
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::Symmetry::*;
    use super::*;

    #[test]
    fn symmetries_are_found_where_the_formulas_have_them_and_nowhere_else() {
        let of = |preset| symmetries(&Game::preset(preset).unwrap());
        assert_eq!(
            of("example3"),
            [Exchange(0, 1), Exchange(0, 2), Exchange(1, 2)]
        );
        assert_eq!((of("example2"), of("rugged")), (vec![], vec![]));
        let mirrored = r#"(format: 1, name: "", leader: (variables: {"x": (-1, 3)}, objective: Minimize("(x*y - 1)^2")),
            followers: [(variables: {"y": (-4, 5)}, objective: Minimize("(y - x)^2"))])"#;
        assert_eq!(symmetries(&Game::parse(mirrored).unwrap()), [Negation(0)]);
    }
}
