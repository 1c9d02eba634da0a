//! A formula as it was written, before its sums and subscripts are spelled out.

use super::graph::{Binary, Unary};
use std::ops::Range;

/// A set of indices. Each is known by its depth: how many ranges stand around its own.
pub(super) type Indices = u32;

#[derive(Debug)]
pub(super) enum Term {
    Number(f64),
    Index(usize),
    Name(Box<Name>),
    Unary(Unary, Box<Term>),
    /// Operations done from left to right. A long sum is flat, so no walk goes deeper than the brackets.
    Chain(Box<Term>, Vec<(Binary, Term)>),
    Series(Box<Series>),
    Cases(Box<Cases>),
    /// `mod(i, n)`, of indices and constants.
    Remainder(Box<[Formula; 2]>),
}

/// The value of the first case whose condition holds.
#[derive(Debug)]
pub(super) struct Cases {
    pub cases: Vec<Case>,
    pub otherwise: Option<Term>,
}

#[derive(Debug)]
pub(super) struct Case {
    pub condition: Comparisons,
    pub value: Term,
}

/// `0 <= x <= 5`
#[derive(Debug)]
pub(super) struct Comparisons {
    /// One more than there are signs.
    pub sides: Vec<Formula>,
    pub signs: Vec<Comparison>,
}

/// A term, and the bytes that it was read from.
#[derive(Debug)]
pub(crate) struct Formula {
    pub(super) term: Term,
    pub(super) span: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct Name {
    pub(super) stem: String,
    pub(super) subscripts: Vec<Subscript>,
    pub(super) span: Range<usize>,
}

#[derive(Debug)]
pub(super) enum Subscript {
    /// Part of the name, as in `q_max` or `q_2`.
    Word(String),
    /// Stands for a whole number, as in `q_i` or `q_{i+1}`.
    Value(Formula),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// `j != i`
#[derive(Debug)]
pub(super) struct Relation {
    pub left: Formula,
    pub comparison: Comparison,
    pub right: Formula,
}

/// `j in 1..n if j != i`
#[derive(Debug)]
pub(crate) struct Loop {
    pub index: String,
    pub(super) from: Formula,
    pub(super) to: Formula,
    pub(super) filter: Option<Relation>,
    pub(super) span: Range<usize>,
}

/// A sum, a product, a least or a greatest over a range.
#[derive(Debug)]
pub(super) struct Series {
    /// Tells it from every other in the game.
    pub id: usize,
    pub op: Binary,
    pub over: Loop,
    pub body: Term,
    pub body_indices: Indices,
    pub body_size: usize,
}

/// `0 <= x_j <= 5 for j in 1..m`
#[derive(Debug)]
pub(crate) struct Constraint {
    pub(super) chain: Comparisons,
    pub loops: Vec<Loop>,
}

/// `x_j for j in 1..m`
#[derive(Debug)]
pub(crate) struct Declaration {
    pub name: Name,
    pub loops: Vec<Loop>,
}

impl Comparison {
    pub(super) fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::AtLeast => left >= right,
            Self::Greater => left > right,
        }
    }

    /// The same comparison with its sides swapped.
    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::Equal | Self::Unequal => self,
        }
    }

    pub(super) fn points_down(self) -> bool {
        matches!(self, Self::AtLeast | Self::Greater)
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Self::Less | Self::Greater)
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "≤",
            Self::Equal => "=",
            Self::Unequal => "≠",
            Self::AtLeast => "≥",
            Self::Greater => ">",
        }
    }
}

impl Name {
    fn values(&self) -> impl Iterator<Item = &Term> {
        self.subscripts
            .iter()
            .filter_map(|subscript| match subscript {
                Subscript::Word(_) => None,
                Subscript::Value(value) => Some(&value.term),
            })
    }

    /// Whether it stands for one of several names.
    pub fn is_member(&self) -> bool {
        self.values().next().is_some()
    }
}

impl Relation {
    fn indices(&self) -> Indices {
        self.left.term.indices() | self.right.term.indices()
    }
}

impl Cases {
    fn terms(&self) -> impl Iterator<Item = &Term> {
        let parts = self.cases.iter().flat_map(|case| {
            let sides = case.condition.sides.iter().map(|side| &side.term);
            sides.chain([&case.value])
        });
        parts.chain(&self.otherwise)
    }
}

impl Loop {
    pub(super) fn filter_indices(&self) -> Indices {
        self.filter.as_ref().map_or(0, Relation::indices)
    }
}

impl Term {
    pub fn unary(op: Unary, operand: Self) -> Self {
        Self::Unary(op, Box::new(operand))
    }

    pub fn binary(op: Binary, left: Self, right: Self) -> Self {
        Self::chain(left, vec![(op, right)])
    }

    pub fn chain(first: Self, rest: Vec<(Binary, Self)>) -> Self {
        if rest.is_empty() {
            first
        } else {
            Self::Chain(Box::new(first), rest)
        }
    }

    pub fn series(id: usize, op: Binary, over: Loop, body: Self) -> Self {
        Self::Series(Box::new(Series {
            id,
            op,
            over,
            body_indices: body.indices(),
            body_size: body.size(),
            body,
        }))
    }

    /// The indices that it names.
    pub fn indices(&self) -> Indices {
        match self {
            Self::Number(_) => 0,
            Self::Index(depth) => 1 << depth,
            Self::Name(name) => name.values().fold(0, |all, term| all | term.indices()),
            Self::Unary(_, operand) => operand.indices(),
            Self::Remainder(both) => both[0].term.indices() | both[1].term.indices(),
            Self::Chain(first, rest) => rest
                .iter()
                .fold(first.indices(), |all, (_, term)| all | term.indices()),
            Self::Cases(cases) => cases.terms().fold(0, |all, term| all | term.indices()),
            Self::Series(series) => {
                let over = &series.over;
                series.body_indices
                    | over.from.term.indices()
                    | over.to.term.indices()
                    | over.filter_indices()
            }
        }
    }

    /// How many steps it takes to spell out, with each series in it as one.
    fn size(&self) -> usize {
        1 + match self {
            Self::Number(_) | Self::Index(_) | Self::Series(_) => 0,
            Self::Name(name) => name.values().map(Self::size).sum(),
            Self::Unary(_, operand) => operand.size(),
            Self::Remainder(both) => both[0].term.size() + both[1].term.size(),
            Self::Cases(cases) => cases.terms().map(Self::size).sum(),
            Self::Chain(first, rest) => {
                first.size() - 1 + rest.iter().map(|(_, term)| 1 + term.size()).sum::<usize>()
            }
        }
    }
}
