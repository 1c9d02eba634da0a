//! Brings infeasible particles back onto a player's constraints, by the method of false position.
//!
//! A particle p that breaks g ≤ 0 moves to p + s (a − p), towards a feasible anchor a. Between a share s₀ that is
//! outside and a share s₁ that is inside, the next to be tried is where the chord of g crosses zero:
//!
//! ```text
//! s = s₀ + (s₁ − s₀) · max over the broken g of  g(s₀) / (g(s₀) − g(s₁))
//! ```
//!
//! One step lands on a linear constraint, and a few come close to a curved one. The particle ends at s₁.
//! The anchor follows the feasible newcomers. With gbest in its place, the swarm would collapse along the constraint.

use crate::formula::{Condition, Expr, Scratch, Tape};
use crate::game::Game;
use crate::solver::budgets::swarms::PULLS;
use crate::solver::compiled::weights;
use crate::solver::tolerances::swarms::PULL_MARGIN;
use multiversion::multiversion;
use std::iter::repeat_n;
use std::ops::Range;

/// One player's constraints, as functions of its own variables.
#[derive(Debug)]
pub(super) struct Constraints {
    tape: Tape,
    equalities: Vec<bool>,
    /// What brings each near 1, so that violations can be added.
    weights: Vec<f64>,
    /// Whether the first step that lands inside is on the edge.
    are_linear: bool,
    /// The variables that take only whole values, counted from its first.
    wholes: Vec<usize>,
}

/// What one swarm keeps from one iteration to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct PullBack {
    /// Empty until a particle has been feasible.
    anchor: Vec<f64>,
    /// g there.
    anchor_rows: Vec<f64>,
    /// For each particle, what it still breaks after the pull; 0 if it is feasible.
    pub violations: Vec<f64>,
    /// Where the particles were before the pull, and g where they are now, by column.
    origins: Vec<f64>,
    rows: Vec<f64>,
    outside: End,
    inside: End,
    /// For each particle, the s that is being tried, and by what its step is stretched.
    shares: Vec<f64>,
    boldness: Vec<f64>,
    scratch: Scratch,
}

/// One end of every particle's bracket: its s, and g there.
#[derive(Clone, Debug, Default)]
struct End {
    shares: Vec<f64>,
    rows: Vec<f64>,
}

impl End {
    /// Takes the tried `shares` and their `rows`, for the particles that have landed on its side.
    fn advance(&mut self, shares: &[f64], rows: &[f64], has_landed: impl Fn(usize) -> bool) {
        let count = shares.len();
        for particle in (0..count).filter(|&particle| has_landed(particle)) {
            self.shares[particle] = shares[particle];
            for at in (particle..rows.len()).step_by(count) {
                self.rows[at] = rows[at];
            }
        }
    }
}

impl Constraints {
    pub fn new(game: &Game, conditions: &[Condition], own: Range<usize>) -> Self {
        let rows: Vec<Expr> = conditions.iter().map(|condition| condition.expr).collect();
        let variables = &game.variables()[own.clone()];
        Self {
            tape: Tape::new(game.graph(), &rows, own.clone()),
            equalities: conditions.iter().map(|it| it.equality).collect(),
            are_linear: rows
                .iter()
                .all(|&row| game.graph().degree(row, |v| own.contains(&v)) <= 1),
            weights: weights(game, &rows, own),
            wholes: (0..variables.len())
                .filter(|&d| variables[d].is_whole)
                .collect(),
        }
    }
}

impl PullBack {
    /// Begins a search with the other players at `point`.
    pub fn start(&mut self, constraints: &Constraints, point: &[f64]) {
        self.anchor.clear();
        self.rows.clear();
        constraints.tape.bind(&mut self.scratch, point);
    }

    /// Repairs `count` particles, given by column, unless none has ever been feasible.
    pub fn apply(
        &mut self,
        constraints: &Constraints,
        positions: &mut [f64],
        count: usize,
        first_newcomer: usize,
    ) {
        let are_feasible = self.measure(constraints, positions, count);
        self.drop_anchor(constraints, positions, count, first_newcomer);
        if are_feasible || self.anchor.is_empty() {
            return;
        }
        self.open_brackets(positions, count);
        for _ in 0..PULLS {
            self.aim(count);
            self.place(positions, count);
            if self.measure(constraints, positions, count) && constraints.are_linear {
                return;
            }
            self.narrow_brackets();
        }
        self.shares.clone_from(&self.inside.shares);
        self.place(positions, count);
        self.measure(constraints, positions, count);
    }

    /// Rounds what must be whole, finds g and the violations, and says whether there are none.
    fn measure(&mut self, constraints: &Constraints, positions: &mut [f64], count: usize) -> bool {
        for &d in &constraints.wholes {
            let column = &mut positions[d * count..][..count];
            column.iter_mut().for_each(|at| *at = at.round() + 0.0);
        }
        fill(&mut self.violations, count, 0.0);
        if constraints.weights.is_empty() {
            return true;
        }
        let tape = &constraints.tape;
        tape.evaluate_batch(&mut self.scratch, positions, count, &mut self.rows);
        for (k, row) in self.rows.chunks_exact_mut(count).enumerate() {
            if constraints.equalities[k] {
                row.iter_mut().for_each(|g| *g = g.abs());
            }
            add_excess(&mut self.violations, row, constraints.weights[k]);
        }
        self.violations
            .iter()
            .fold(true, |all, it| all & (*it == 0.0))
    }

    /// Moves the anchor to a feasible newcomer. A new direction in each iteration lets particles slide along a ridge.
    fn drop_anchor(
        &mut self,
        constraints: &Constraints,
        positions: &[f64],
        count: usize,
        first_newcomer: usize,
    ) {
        // The first anchor may be any particle, since newcomers never hit a thin feasible set.
        let first = if self.anchor.is_empty() {
            0
        } else {
            first_newcomer
        };
        let is_feasible = |&particle: &usize| self.violations[particle] == 0.0;
        let Some(particle) = (first..count).rfind(is_feasible) else {
            return;
        };
        // Half way to it the anchor is deeper inside, and particles that are pulled back do not pile up beside it.
        let goes_half_way =
            constraints.are_linear && constraints.wholes.is_empty() && !self.anchor.is_empty();
        for (anchor, columns) in [
            (&mut self.anchor, positions),
            (&mut self.anchor_rows, &self.rows),
        ] {
            let theirs = columns.chunks_exact(count).map(|column| column[particle]);
            if goes_half_way {
                anchor
                    .iter_mut()
                    .zip(theirs)
                    .for_each(|(at, to)| *at = at.midpoint(to));
            } else {
                anchor.clear();
                anchor.extend(theirs);
            }
        }
    }

    /// Each bracket runs from the particle, at s = 0, to the anchor, at s = 1.
    fn open_brackets(&mut self, positions: &[f64], count: usize) {
        positions.clone_into(&mut self.origins);
        self.outside.rows.clone_from(&self.rows);
        self.inside.rows.clear();
        for &g in &self.anchor_rows {
            self.inside.rows.extend(repeat_n(g, count));
        }
        fill(&mut self.outside.shares, count, 0.0);
        fill(&mut self.inside.shares, count, 1.0);
        fill(&mut self.boldness, count, 1.0);
    }

    /// Sets each particle's next s. One that was feasible breaks no g, and stays at 0.
    fn aim(&mut self, count: usize) {
        fill(&mut self.shares, count, 0.0);
        let outside = self.outside.rows.chunks_exact(count);
        for (outside, inside) in outside.zip(self.inside.rows.chunks_exact(count)) {
            raise_to_chord(&mut self.shares, outside, inside);
        }
        let brackets = self.outside.shares.iter().zip(&self.inside.shares);
        for ((share, boldness), (from, to)) in
            self.shares.iter_mut().zip(&self.boldness).zip(brackets)
        {
            *share = from + (to - from) * (boldness * *share).min(1.0);
        }
    }

    fn place(&self, positions: &mut [f64], count: usize) {
        let columns = positions
            .chunks_exact_mut(count)
            .zip(self.origins.chunks_exact(count));
        for ((column, origins), &anchor) in columns.zip(&self.anchor) {
            move_towards(column, origins, anchor, &self.shares);
        }
    }

    fn narrow_brackets(&mut self) {
        let is_inside = |particle: usize| self.violations[particle] == 0.0;
        self.inside.advance(&self.shares, &self.rows, is_inside);
        self.outside
            .advance(&self.shares, &self.rows, |particle| !is_inside(particle));
        // On a concave constraint every chord lands outside, so a step that fell short is doubled (as in the Illinois method).
        for (particle, boldness) in self.boldness.iter_mut().enumerate() {
            *boldness = if is_inside(particle) {
                1.0
            } else {
                2.0 * *boldness
            };
        }
    }
}

fn fill(values: &mut Vec<f64>, count: usize, value: f64) {
    values.clear();
    values.resize(count, value);
}

// These loops have no branches, so that each handles several particles at once.

#[multiversion(targets("x86_64+avx+avx2"))]
fn add_excess(violations: &mut [f64], row: &[f64], weight: f64) {
    for (violation, &g) in violations.iter_mut().zip(row) {
        // Written so that a g with no value leaves the violation with none.
        *violation += if g <= 0.0 { 0.0 } else { weight * g };
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn raise_to_chord(shares: &mut [f64], outside: &[f64], inside: &[f64]) {
    for ((share, &g), g_inside) in shares.iter_mut().zip(outside).zip(inside) {
        let chord = g / (g - g_inside) + PULL_MARGIN;
        // Where g has no value there is no chord, and the particle goes half way.
        let needed = if chord.is_nan() { 0.5 } else { chord };
        let needed = if g <= 0.0 { 0.0 } else { needed };
        *share = if needed > *share { needed } else { *share };
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn move_towards(column: &mut [f64], origins: &[f64], anchor: f64, shares: &[f64]) {
    for ((at, origin), &share) in column.iter_mut().zip(origins).zip(shares) {
        let pulled = origin + share * (anchor - origin);
        *at = if share < 1.0 { pulled } else { anchor };
    }
}
