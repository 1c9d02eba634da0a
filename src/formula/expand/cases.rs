//! Spells out `if` and `cases` as the graph's choices, each on a step function of the difference of two sides.

use super::expander::{Expanded, Expander};
use crate::formula::function::Function;
use crate::formula::graph::Expr;
use crate::formula::syntax::{Cases, Comparison, Comparisons};

/// A comparison in the graph.
#[derive(Clone, Copy)]
struct Test {
    step: Expr,
    /// Whether the comparison holds where the step is 0, or where it is not.
    holds_at_zero: bool,
}

/// What is left of a case once its indices and constants have decided what they can.
struct Open {
    tests: Vec<Test>,
    value: Expr,
}

impl Expander {
    /// A case that indices and constants rule out is not spelled out, so `if(t > 1, x_{t-1}, 0)` needs no `x_0`.
    pub(super) fn cases(&mut self, written: &Cases) -> Expanded {
        let mut open = Vec::new();
        let mut last = written.otherwise.as_ref();
        for case in &written.cases {
            match self.open_tests(&case.condition)? {
                None => {}
                Some(tests) if tests.is_empty() => {
                    last = Some(&case.value);
                    break;
                }
                Some(tests) => open.push(Open {
                    tests,
                    value: self.term(&case.value)?,
                }),
            }
        }
        let mut rest = match last {
            Some(term) => self.term(term)?,
            None => self.without_alternative(open.pop()),
        };
        for case in open.iter().rev() {
            rest = self.where_all_hold(&case.tests, case.value, rest);
        }
        Ok(rest)
    }

    /// The comparisons that depend on a variable; `None` if another one fails.
    fn open_tests(&mut self, condition: &Comparisons) -> Expanded<Option<Vec<Test>>> {
        let mut tests = Vec::new();
        let mut left = self.term(&condition.sides[0].term)?;
        for (&sign, side) in condition.signs.iter().zip(&condition.sides[1..]) {
            let right = self.term(&side.term)?;
            let test = self.test(left, sign, right);
            match self
                .target()
                .constant(test.step)
                .filter(|step| !step.is_nan())
            {
                Some(step) if (step == 0.0) != test.holds_at_zero => return Ok(None),
                Some(_) => {}
                None => tests.push(test),
            }
            left = right;
        }
        Ok(Some(tests))
    }

    fn test(&mut self, left: Expr, sign: Comparison, right: Expr) -> Test {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let graph = self.target();
        let difference = match sign {
            Less | AtLeast => graph.sub(right, left),
            Greater | AtMost | Equal | Unequal => graph.sub(left, right),
        };
        let function = match sign {
            Equal | Unequal => Function::SIGN,
            _ => Function::POSITIVE,
        };
        Test {
            step: graph.call(function, difference),
            holds_at_zero: matches!(sign, AtMost | AtLeast | Equal),
        }
    }

    fn where_all_hold(&mut self, tests: &[Test], value: Expr, otherwise: Expr) -> Expr {
        let graph = self.target();
        tests
            .iter()
            .rev()
            .fold(value, |inner, test| match test.holds_at_zero {
                true => graph.choose(test.step, otherwise, inner),
                false => graph.choose(test.step, inner, otherwise),
            })
    }

    /// A last case with no `otherwise` after it has no value where it fails: it is value + 0·log(1 or 0).
    fn without_alternative(&mut self, last: Option<Open>) -> Expr {
        let zero = self.target().number(0.0);
        let one = self.target().number(1.0);
        let holds = last
            .as_ref()
            .map_or(zero, |last| self.where_all_hold(&last.tests, one, zero));
        let graph = self.target();
        let log = graph.call(Function::LOG, holds);
        let nothing = graph.mul(zero, log);
        graph.add(last.map_or(zero, |last| last.value), nothing)
    }
}
