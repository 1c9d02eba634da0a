//! Spells out names and arithmetic for the indices in force.

use super::definitions::Definitions;
use super::lookup::Lookup;
use crate::formula::error::{FormulaError, Missing};
use crate::formula::graph::{Condition, Expr, Graph};
use crate::formula::parse::Context;
use crate::formula::scope::Symbol;
use crate::formula::syntax::{Comparison, Comparisons, Constraint, Formula, Name, Subscript, Term};
use crate::formula::unknown::unknown;
use crate::number;
use std::collections::{HashMap, HashSet};
use std::fmt::Write;

/// Larger than any range that the limits allow, and exact as a float.
const LARGEST_INDEX: f64 = 1e15;
/// A longer list is no list to type.
const LONGEST_OFFERED_LIST: i64 = 2_000;
/// 0.1*30 is a whole number, though rounding says otherwise.
const WHOLE_TOLERANCE: f64 = 4.0 * f64::EPSILON;

pub(super) type Expanded<T = Expr> = Result<T, FormulaError>;

/// An index, at one of its values.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    pub name: String,
    pub value: i64,
    /// The end of its range, and how many values that holds.
    pub(super) last: i64,
    pub(super) count: f64,
}

/// One comparison of a constraint.
pub(crate) struct Compared {
    pub condition: Condition,
    pub comparison: Comparison,
    pub sides: [Expr; 2],
}

/// What the term in hand is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    #[default]
    Formula,
    /// A bound or a comparison of indices, which must be known before any variable is.
    Number,
    /// An argument of `mod`, which is a number too.
    Remainder,
    /// The end of a range, or a subscript.
    Count,
}

/// The sums of the first 1, 2, 3, … terms of a series, from one end. `None` is a sum of no terms.
pub(super) type PartialSums = Vec<Option<Expr>>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct SeriesKey {
    pub id: usize,
    pub purpose: Purpose,
    pub start: i64,
    pub step: i64,
    /// The values of the outer indices that its terms depend on.
    pub outer: Vec<i64>,
}

#[derive(Debug, Default)]
pub(crate) struct Expander {
    pub context: Context,
    pub graph: Graph,
    /// The indices in force, outermost first.
    pub indices: Vec<Index>,
    /// The constants that a range or a subscript has read.
    pub counts: HashSet<String>,
    /// For each variable, its bounds if it is a whole number.
    pub whole_ranges: Vec<Option<[f64; 2]>>,
    /// While the subscripts of a name are being worked out.
    pub(super) lookup: Option<Lookup>,
    /// Where numbers are worked out, apart from the game's graph, which may fold nothing.
    numbers: Graph,
    pub(super) purpose: Purpose,
    pub(super) partial_sums: HashMap<SeriesKey, PartialSums>,
    pub(super) definitions: Definitions,
    /// The work done inside ranges.
    pub(super) steps: usize,
}

impl Expander {
    pub fn new(graph: Graph) -> Self {
        Self {
            graph,
            ..Self::default()
        }
    }

    pub fn formula(&mut self, formula: &Formula) -> Expanded {
        self.with_definitions(|expander| {
            let expr = expander.term(&formula.term)?;
            expander.check_work(0.0, &formula.span)?;
            Ok(expr)
        })
    }

    /// One for each comparison, so `0 <= x <= 40` gives two.
    pub fn constraint(&mut self, constraint: &Constraint) -> Expanded<Vec<Compared>> {
        let Comparisons { sides, signs } = &constraint.chain;
        let mut left = self.formula(&sides[0])?;
        let mut all = Vec::new();
        for (&comparison, side) in signs.iter().zip(&sides[1..]) {
            let right = self.formula(side)?;
            let expr = if comparison.points_down() {
                self.graph.sub(right, left)
            } else {
                self.graph.sub(left, right)
            };
            let expr = self.graph.huge_terms_first(expr);
            let equality = comparison == Comparison::Equal;
            all.push(Compared {
                condition: Condition { expr, equality },
                comparison,
                sides: [left, right],
            });
            left = right;
        }
        Ok(all)
    }

    /// The value of a formula of constants and indices.
    pub fn number(&mut self, formula: &Formula) -> Expanded<f64> {
        self.value(formula, Purpose::Number)
    }

    fn value(&mut self, formula: &Formula, purpose: Purpose) -> Expanded<f64> {
        if let Term::Index(depth) = formula.term {
            return Ok(self.indices[depth].value as f64);
        }
        let outer = std::mem::replace(&mut self.purpose, purpose);
        let expr = self.formula(formula);
        self.purpose = outer;
        Ok(self.numbers.as_number(expr?).unwrap_or(f64::NAN))
    }

    /// `what` names it in a message.
    pub(super) fn whole(&mut self, formula: &Formula, what: &str) -> Expanded<i64> {
        let value = self.value(formula, Purpose::Count)?;
        let message = if value.abs() > LARGEST_INDEX {
            format!(
                "{what} is {}, which is far past the limits.",
                number::short(value)
            )
        } else if (value - value.round()).abs() <= WHOLE_TOLERANCE * value.abs() {
            return Ok(value.round() as i64);
        } else {
            format!(
                "{what} must be a whole number, but this is {}.",
                number::significant(value, 16)
            )
        };
        Err(FormulaError::new(message, formula.span.clone()))
    }

    /// The name with its subscripts worked out, such as `w_2_3`.
    pub fn name(&mut self, name: &Name) -> Expanded<String> {
        let mut text = name.stem.clone();
        for subscript in &name.subscripts {
            // Writing to a string cannot fail.
            let _ = match subscript {
                Subscript::Word(word) => write!(text, "_{word}"),
                Subscript::Value(formula) => match self.whole(formula, "A subscript")? {
                    value @ 0.. => write!(text, "_{value}"),
                    value => {
                        let message =
                            format!("A subscript cannot be negative, but this is {value}.");
                        return Err(FormulaError::new(
                            message + &self.whereabouts(&formula.term),
                            formula.span.clone(),
                        ));
                    }
                },
            };
        }
        Ok(text)
    }

    pub(super) fn target(&mut self) -> &mut Graph {
        if self.purpose == Purpose::Formula {
            &mut self.graph
        } else {
            &mut self.numbers
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> Expanded {
        self.steps += usize::from(!self.indices.is_empty() && !matches!(term, Term::Chain(..)));
        Ok(match term {
            Term::Number(value) => self.target().number(*value),
            Term::Index(depth) => {
                let value = self.indices[*depth].value as f64;
                self.target().number(value)
            }
            Term::Name(name) if self.purpose == Purpose::Formula => {
                self.look_up(name, term, &[])?
            }
            Term::Name(name) => {
                let text = self.name(name)?;
                self.symbol(text, name, term)?
            }
            Term::Remainder(both) => self.remainder(both)?,
            Term::Unary(op, operand) => {
                let operand = self.term(operand)?;
                self.target().unary(*op, operand)
            }
            Term::Chain(first, rest) => {
                let mut total = self.term(first)?;
                for (op, term) in rest {
                    let operand = self.term(term)?;
                    self.steps += usize::from(!self.indices.is_empty());
                    total = self.target().binary(*op, total, operand);
                }
                total
            }
            Term::Series(series) => {
                // Its partial sums are kept, so they must not depend on a variable that is being held.
                let lookup = self.lookup.take();
                let total = self.series(series);
                self.lookup = lookup;
                total?
            }
            Term::Cases(cases) => self.cases(cases)?,
        })
    }

    /// It has the sign of the divisor, so `mod(i - 2, n) + 1` steps back round a ring.
    fn remainder(&mut self, [dividend, divisor]: &[Formula; 2]) -> Expanded {
        let purpose = match self.purpose {
            Purpose::Formula => Purpose::Remainder,
            purpose => purpose,
        };
        let a = self.value(dividend, purpose)?;
        let b = self.value(divisor, purpose)?;
        if b == 0.0 {
            return Err(FormulaError::new(
                "There is no remainder after dividing by 0.",
                divisor.span.clone(),
            ));
        }
        Ok(self.target().number(a - b * (a / b).floor()))
    }

    /// What `name`, which spells out to `text`, stands for.
    pub(super) fn symbol(&mut self, text: String, name: &Name, term: &Term) -> Expanded {
        match self.context.scope.get(&text) {
            Some(Symbol::Constant(value)) => {
                self.counts
                    .extend((self.purpose == Purpose::Count).then_some(text));
                Ok(self.target().number(value))
            }
            Some(Symbol::Definition(member)) => self.use_definition(member, &name.span),
            Some(Symbol::Variable(index)) if self.purpose == Purpose::Formula => {
                Ok(self.graph.variable(index))
            }
            Some(Symbol::Variable(index)) => {
                if let Some(value) = self
                    .lookup
                    .as_mut()
                    .and_then(|it| it.value_of(index, &text))
                {
                    return Ok(self.target().number(value));
                }
                let advice = match self.purpose {
                    Purpose::Number => " To limit a variable, add a constraint.",
                    Purpose::Remainder => " Write the remainder of variables as a - b*floor(a/b).",
                    _ => "",
                };
                let message = format!(
                    "`{text}` is a variable, but only constants and indices can stand here.{advice}"
                );
                Err(FormulaError::new(message, name.span.clone()))
            }
            None => {
                let mut error = unknown(&self.context.scope, &text, name.span.clone());
                error.message += &self.whereabouts(term);
                if name.is_member() {
                    error.missing = self.missing_list(name);
                }
                Err(error)
            }
        }
    }

    /// The list that `c_i` asks for, if it is a list that is missing or short.
    fn missing_list(&self, name: &Name) -> Option<Missing> {
        let [
            Subscript::Value(Formula {
                term: Term::Index(depth),
                ..
            }),
        ] = name.subscripts[..]
        else {
            return None;
        };
        let scope = &self.context.scope;
        let index = &self.indices[depth];
        let is_list = matches!(
            scope.get(&format!("{}_1", name.stem)),
            Some(Symbol::Constant(_))
        );
        let is_possible = if is_list {
            scope.is_family(&name.stem)
        } else {
            !scope.has_members(&name.stem)
        };
        (is_possible && index.value > 0 && index.last <= LONGEST_OFFERED_LIST)
            .then(|| Missing::List(name.stem.clone(), index.last as usize))
    }

    /// " Here i = 4.", for the indices that `term` names.
    fn whereabouts(&self, term: &Term) -> String {
        let named = term.indices();
        let indices = self
            .indices
            .iter()
            .enumerate()
            .filter(|(depth, _)| named >> depth & 1 == 1);
        let values: Vec<String> = indices
            .map(|(_, index)| format!("{} = {}", index.name, index.value))
            .collect();
        if values.is_empty() {
            String::new()
        } else {
            format!(" Here {}.", values.join(", "))
        }
    }
}
