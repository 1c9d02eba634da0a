//! Constraint propagation (HC4). A forward pass encloses each node; the constraints and the cost's cutoff narrow the
//! roots; a backward pass solves each node for its operands, so that z = a + b gives a ← a ∩ (z − b).

use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::interval::Interval;

/// Another round is worth its cost while some range loses this share of its width.
const WORTHWHILE_SHRINKING: f64 = 0.2;
/// Some ranges shrink by a fixed share for ever.
const MOST_ROUNDS: usize = 6;

#[derive(Default)]
pub(in crate::certify) struct Propagator {
    ranges: Vec<Interval>,
    /// Whether a node's range is narrower than its operands' imply.
    is_narrowed: Vec<bool>,
    sums: Sums,
    /// The passes made so far, which measure its work.
    pub rounds: usize,
}

/// Working memory for narrowing the terms of a sum.
#[derive(Default)]
pub(in crate::certify) struct Sums {
    /// Each term, and the sum of those before it.
    parts: Vec<(Interval, Interval)>,
}

impl Sums {
    /// Takes in a sum, and gives its range.
    pub fn add_up(
        &mut self,
        constant: Interval,
        terms: impl Iterator<Item = Interval>,
    ) -> Interval {
        self.parts.clear();
        terms.fold(constant, |before, term| {
            self.parts.push((term, before));
            before + term
        })
    }

    /// The place and the new range of each term that is narrowed by the sum's lying in `total`.
    pub fn narrowed(&self, total: Interval) -> impl Iterator<Item = (usize, Interval)> {
        let mut left = total;
        self.parts
            .iter()
            .enumerate()
            .rev()
            .filter_map(move |(place, &(term, before))| {
                let allowed = left - before;
                left = left - term;
                (!term.is_within(allowed)).then_some((place, allowed))
            })
    }
}

impl Propagator {
    /// Shrinks `region` around its feasible points that cost less than `cutoff`, and bounds their cost from below.
    /// `None` if it has none.
    pub fn shrink(
        &mut self,
        problem: &Problem,
        rows: &[Constraint],
        region: &mut [Interval],
        cutoff: f64,
    ) -> Option<f64> {
        for &variable in &problem.wholes {
            region[variable] = region[variable].wholes()?;
        }
        for _ in 0..MOST_ROUNDS {
            self.rounds += 1;
            self.round(problem, rows, region, cutoff)?;
            for &variable in &problem.wholes {
                self.ranges[variable] = self.ranges[variable].wholes()?;
            }
            let mut goes_on = false;
            for (range, &narrowed) in region.iter_mut().zip(&self.ranges) {
                goes_on |= narrowed.width() < (1.0 - WORTHWHILE_SHRINKING) * range.width()
                    || narrowed.low.is_finite() != range.low.is_finite()
                    || narrowed.high.is_finite() != range.high.is_finite();
                *range = narrowed;
            }
            if !goes_on {
                break;
            }
        }
        Some(self.ranges[problem.cost].low)
    }

    /// Holds the value of `node` at every point that the last `shrink` kept.
    pub fn range(&self, node: Id) -> Interval {
        self.ranges[node]
    }

    fn round(
        &mut self,
        problem: &Problem,
        rows: &[Constraint],
        region: &[Interval],
        cutoff: f64,
    ) -> Option<()> {
        self.ranges.clear();
        for (id, node) in problem.nodes.iter().enumerate() {
            let range = node.range(region, &self.ranges);
            self.ranges
                .push(range.or_else(|| problem.missing_range(id))?);
        }
        if self.ranges[problem.cost].low >= cutoff {
            return None;
        }
        self.is_narrowed.clear();
        self.is_narrowed.resize(problem.nodes.len(), false);
        self.limit(problem.cost, Interval::at_most(cutoff))?;
        for constraint in rows {
            self.limit(constraint.node, constraint.allowed)?;
        }
        for (id, node) in problem
            .nodes
            .iter()
            .enumerate()
            .skip(problem.dimension())
            .rev()
        {
            if let Node::Apply(function, a) = *node
                && function.needs_nonnegative()
                && !problem.is_optional[id]
            {
                self.limit(a, Interval::NONNEGATIVE)?;
            }
            if self.is_narrowed[id] {
                self.pass_back(node, self.ranges[id])?;
            }
        }
        Some(())
    }

    fn limit(&mut self, id: Id, allowed: Interval) -> Option<()> {
        let narrowed = self.ranges[id].meet(allowed)?;
        self.is_narrowed[id] |= narrowed != self.ranges[id];
        self.ranges[id] = narrowed;
        Some(())
    }

    fn pass_back(&mut self, node: &Node, value: Interval) -> Option<()> {
        match *node {
            Node::Variable(_) | Node::Power(..) => Some(()),
            Node::Sum(constant, ref terms) => {
                let Self {
                    ranges,
                    is_narrowed,
                    sums,
                    ..
                } = self;
                sums.add_up(
                    constant,
                    terms.iter().map(|&(factor, id)| factor * ranges[id]),
                );
                for (place, allowed) in sums.narrowed(value) {
                    let (factor, id) = terms[place];
                    ranges[id] = ranges[id].solving(factor, allowed)?;
                    is_narrowed[id] = true;
                }
                Some(())
            }
            Node::Product(a, b) => {
                self.limit(a, self.ranges[a].solving(self.ranges[b], value)?)?;
                self.limit(b, self.ranges[b].solving(self.ranges[a], value)?)
            }
            Node::Apply(function, a) => self.limit(a, function.preimage(self.ranges[a], value)?),
            Node::If(test, a, b) => {
                if self.ranges[a].meet(value).is_none() {
                    self.limit(test, Interval::ZERO)?;
                } else if self.ranges[b].meet(value).is_none() && self.ranges[test].low >= 0.0 {
                    // A test's values are whole numbers.
                    self.limit(test, Interval::new(1.0, f64::INFINITY))?;
                }
                node.chosen(&self.ranges)
                    .map_or(Some(()), |branch| self.limit(branch, value))
            }
            Node::Max(a, b) => [(a, b), (b, a)].into_iter().try_for_each(|(one, other)| {
                let must_reach = self.ranges[other].high < value.low;
                self.limit(
                    one,
                    if must_reach {
                        value
                    } else {
                        Interval::at_most(value.high)
                    },
                )
            }),
        }
    }
}
