//! `x < 1` is solved as `x <= 1`. That matters only when the answer lies on the boundary, and then it is said.

use super::error::Entry;
use super::player::Variable;
use crate::formula::{Comparison, Expr, Graph, Scratch, Tape};
use crate::interval::Interval;

/// An answer is on a boundary if moving each variable by this share of itself could reach it: the check's tolerance.
const NEAR: f64 = 1e-6;
/// Where a variable is about zero, the share is of this much of its range, or of 1 if that is less.
const SMALLEST_SHARE: f64 = 1e-3;
const LONGEST_SHOWN: usize = 80;

/// A condition that was written with `<` or `>`.
#[derive(Clone, Debug)]
pub(super) struct Strict {
    pub expr: Expr,
    pub comparison: Comparison,
    pub entry: Entry,
}

/// Those of `all` on whose boundary `point` lies.
pub(super) fn touched<'a>(
    all: &'a [Strict],
    graph: &Graph,
    variables: &[Variable],
    point: &[f64],
) -> Vec<&'a Strict> {
    let around = |(variable, value): (&Variable, &f64)| {
        let reach = NEAR
            * value
                .abs()
                .max(SMALLEST_SHARE * variable.extent.width().min(1.0));
        Interval::new(value - reach, value + reach)
    };
    if all.is_empty() || point.len() < variables.len() {
        return Vec::new();
    }
    let outputs: Vec<Expr> = all.iter().map(|strict| strict.expr).collect();
    let tape = Tape::new(graph, &outputs, 0..variables.len());
    let mut scratch = Scratch::default();
    tape.bind(&mut scratch, point);
    tape.enclose(
        &mut scratch,
        &variables.iter().zip(point).map(around).collect::<Vec<_>>(),
    );
    let is_touched = |output: usize| !tape.rules_out(&scratch, output, true);
    all.iter()
        .enumerate()
        .filter(|(output, _)| is_touched(*output))
        .map(|(_, strict)| strict)
        .collect()
}

pub(super) fn note(strict: &Strict, text: &str) -> String {
    let sign = strict.comparison.sign();
    let cut = if text.chars().count() > LONGEST_SHOWN {
        "…"
    } else {
        ""
    };
    format!(
        "The answer lies on the boundary of `{:.LONGEST_SHOWN$}{cut}`, where {sign} is read as {sign}=. \
         With a strict {sign} it can be approached, but not reached.",
        text.trim()
    )
}
