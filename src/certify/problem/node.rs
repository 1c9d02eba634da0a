//! The operations that a proof works on. In a list of nodes, operands precede their users.

use crate::certify::problem::function::Function;
use crate::interval::Interval;

/// A node's place in its list.
pub(in crate::certify) type Id = usize;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::certify) enum Node {
    Variable(usize),
    /// A constant plus multiples of other nodes. Each interval stands for one real number that it holds.
    Sum(Interval, Vec<(Interval, Id)>),
    Product(Id, Id),
    Apply(Function, Id),
    /// A base and an exponent.
    Power(Id, Id),
    Max(Id, Id),
    /// The second where the first is not 0, and else the third.
    If(Id, Id, Id),
}

impl Node {
    pub fn constant(value: Interval) -> Self {
        Self::Sum(value, Vec::new())
    }

    pub fn operands(&self) -> impl Iterator<Item = Id> {
        let few = match *self {
            Self::Variable(_) | Self::Sum(..) => [None; 3],
            Self::Apply(_, a) => [Some(a), None, None],
            Self::Product(a, b) | Self::Power(a, b) | Self::Max(a, b) => [Some(a), Some(b), None],
            Self::If(test, a, b) => [Some(test), Some(a), Some(b)],
        };
        let terms = match self {
            Self::Sum(_, terms) => &terms[..],
            _ => &[],
        };
        few.into_iter()
            .flatten()
            .chain(terms.iter().map(|&(_, id)| id))
    }

    pub fn renumbered(&self, new: impl Fn(Id) -> Id) -> Self {
        match *self {
            Self::Variable(index) => Self::Variable(index),
            Self::Sum(constant, ref terms) => Self::Sum(
                constant,
                terms
                    .iter()
                    .map(|&(factor, id)| (factor, new(id)))
                    .collect(),
            ),
            Self::Product(a, b) => Self::Product(new(a), new(b)),
            Self::Apply(function, a) => Self::Apply(function, new(a)),
            Self::Power(a, b) => Self::Power(new(a), new(b)),
            Self::Max(a, b) => Self::Max(new(a), new(b)),
            Self::If(test, a, b) => Self::If(new(test), new(a), new(b)),
        }
    }

    /// Its range over a box, given its operands'; `None` if it has no value there.
    #[inline]
    pub fn range(&self, variables: &[Interval], ranges: &[Interval]) -> Option<Interval> {
        match *self {
            Self::Variable(index) => Some(variables[index]),
            Self::Sum(constant, ref terms) => Some(
                terms
                    .iter()
                    .fold(constant, |sum, &(factor, id)| sum + factor * ranges[id]),
            ),
            Self::Product(a, b) => Some(ranges[a] * ranges[b]),
            Self::Apply(function, a) => function.range(ranges[a]),
            Self::Power(a, b) => ranges[a].pow(ranges[b]),
            Self::Max(a, b) => Some(ranges[a].max(ranges[b])),
            Self::If(_, a, b) => Some(match self.chosen(ranges) {
                Some(branch) => ranges[branch],
                None => ranges[a].hull(ranges[b]),
            }),
        }
    }

    /// Gives `each` operand with the derivative in it, where the node's own range is `value`.
    #[inline]
    pub fn partials(
        &self,
        ranges: &[Interval],
        value: Interval,
        mut each: impl FnMut(Id, Interval),
    ) {
        match *self {
            Self::Variable(_) => {}
            Self::Sum(_, ref terms) => terms.iter().for_each(|&(factor, id)| each(id, factor)),
            Self::Product(a, b) => {
                each(a, ranges[b]);
                each(b, ranges[a]);
            }
            Self::Apply(function, a) => each(a, function.slope(ranges[a], value)),
            Self::Power(a, b) => {
                let log = ranges[a].log().filter(|_| ranges[a].low > 0.0);
                each(
                    a,
                    log.map_or(Interval::ALL, |_| {
                        value * ranges[b] * ranges[a].reciprocal()
                    }),
                );
                each(b, log.map_or(Interval::ALL, |log| value * log));
            }
            // Where the choice may change, the test's own slope is unbounded.
            Self::If(test, a, b) => {
                each(test, Interval::ONE);
                match self.chosen(ranges) {
                    Some(branch) => each(branch, Interval::ONE),
                    None => [a, b]
                        .into_iter()
                        .for_each(|branch| each(branch, Interval::new(0.0, 1.0))),
                }
            }
            Self::Max(a, b) => {
                let share = match () {
                    () if ranges[a].low >= ranges[b].high => Interval::ONE,
                    () if ranges[a].high <= ranges[b].low => Interval::ZERO,
                    () => Interval::new(0.0, 1.0),
                };
                each(a, share);
                each(b, Interval::ONE - share);
            }
        }
    }

    /// The branch that an `If` takes all over the box, if there is one.
    pub fn chosen(&self, ranges: &[Interval]) -> Option<Id> {
        match *self {
            Self::If(test, a, _) if !ranges[test].contains(0.0) => Some(a),
            Self::If(test, _, b) if ranges[test] == Interval::ZERO => Some(b),
            _ => None,
        }
    }

    /// Whether it has a kink or a jump.
    pub fn is_kink(&self) -> bool {
        match self {
            Self::Apply(function, _) => *function == Function::Abs || function.step().is_some(),
            Self::Max(..) | Self::If(..) => true,
            _ => false,
        }
    }
}
