//! Ranges, and the sums and products over them.

use super::parser::{CURLY, Parsed, Parser};
use crate::formula::error::FormulaError;
use crate::formula::graph::Binary;
use crate::formula::syntax::{Comparison, Formula, Indices, Loop, Relation, Term};
use crate::formula::text::lex::{Bracket, Kind, spelling};
use crate::formula::text::names::{canonical_name, is_reserved};

/// Far more than a model needs, and few enough for a set of indices to be one word.
const DEEPEST_RANGES: usize = Indices::BITS as usize / 2;

/// What stands under a ∑.
struct LowerLimit {
    index: String,
    from: Formula,
    filter: Option<Relation>,
}

impl Parser<'_> {
    /// One range or several, as in `i in 1..n, j in 1..m`. Their indices stay in force.
    pub fn loops(&mut self) -> Parsed<Vec<Loop>> {
        let mut loops = vec![self.range()?];
        while (self.peek() == Kind::Comma || self.text_ahead(0) == "for") && self.has_loop_at(1) {
            self.take();
            loops.push(self.range()?);
        }
        Ok(loops)
    }

    fn range(&mut self) -> Parsed<Loop> {
        let start = self.here().start;
        let misshapen = |end| FormulaError::new("Write a range as i in 1..n.", start..end);
        if !self.has_loop_at(0) {
            return Err(misshapen(self.ahead(1).span.end));
        }
        let index = self.new_index()?;
        self.take();
        let from = self.in_range(Self::sum)?;
        self.take_if(Kind::Dots)
            .ok_or_else(|| misshapen(from.span.end))?;
        let to = self.in_range(Self::sum)?;
        self.indices.push(index.clone());
        let filter = if self.text_ahead(0) == "if" {
            Some(self.filter()?)
        } else {
            None
        };
        Ok(Loop {
            index,
            from,
            to,
            filter,
            span: start..self.previous().end,
        })
    }

    fn new_index(&mut self) -> Parsed<String> {
        let index = canonical_name(&spelling(self.text_ahead(0)));
        let span = self.take();
        if index.contains('_') || is_reserved(&index) {
            return Err(FormulaError::new(
                "This cannot be an index. Use a letter such as i or j.",
                span,
            ));
        }
        if self.indices.len() >= DEEPEST_RANGES {
            return Err(FormulaError::new(
                format!("Ranges may be nested {DEEPEST_RANGES} deep."),
                span,
            ));
        }
        Ok(index)
    }

    fn in_range(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed<Formula> {
        let was_in_range = std::mem::replace(&mut self.is_in_range, true);
        let formula = self.located(read)?;
        self.is_in_range = was_in_range;
        Ok(formula)
    }

    /// Takes the word or sign that comes next, and the comparison after it.
    fn filter(&mut self) -> Parsed<Relation> {
        let start = self.take().start;
        let misshapen = |end| {
            FormulaError::new(
                "`if` takes one comparison of indices, as in if j != i.",
                start..end,
            )
        };
        let left = self.in_range(Self::sum)?;
        let Kind::Compare(comparison) = self.peek() else {
            return Err(misshapen(left.span.end));
        };
        self.take();
        // A second comparison is caught here, before its `and` is taken for an unknown name.
        if matches!(self.text_ahead(1), "and" | "or")
            || matches!(self.ahead(1).kind, Kind::Compare(_))
        {
            return Err(misshapen(self.ahead(1).span.end));
        }
        Ok(Relation {
            left,
            comparison,
            right: self.in_range(Self::sum)?,
        })
    }

    /// What stands in the brackets of `sum(j in 1..n, q_j)`.
    pub fn series(&mut self, op: Binary) -> Parsed {
        let loops = self.loops()?;
        // In `1..1,000, x` the first comma was meant as part of a number.
        let is_in_number =
            matches!(self.ahead(1).kind, Kind::Number(_)) && self.ahead(2).kind == Kind::Comma;
        if self.peek() == Kind::Comma && is_in_number {
            return Err(self.unexpected());
        }
        self.take_if(Kind::Comma).ok_or_else(|| {
            FormulaError::new(
                "A comma and a formula must follow, as in sum(j in 1..n, q_j).",
                self.previous(),
            )
        })?;
        let body = self.sum()?;
        Ok(self.repeated(op, loops, body))
    }

    /// `\sum_{j=1}^{n} q_j`, which reaches as far as a product does.
    pub fn big_series(&mut self, op: Binary) -> Parsed {
        let start = self.take().start;
        let misshapen = |end| {
            let message =
                "Give both ends of the range, as in \\sum_{j=1}^{n} or \\sum_{j=1, j \\ne i}^{n}.";
            FormulaError::new(message, start..end)
        };
        let is_equation = self.ahead(2).kind == Kind::Name
            && self.ahead(3).kind == Kind::Compare(Comparison::Equal);
        if !(self.text_ahead(0) == "_" && self.ahead(1).kind == CURLY && is_equation) {
            return Err(misshapen(self.here().end));
        }
        self.take();
        let lower = self.bracketed(|parser| {
            let index = parser.new_index()?;
            parser.take();
            let from = parser.in_range(Self::sum)?;
            parser.indices.push(index.clone());
            let filter = if parser.peek() == Kind::Comma {
                Some(parser.filter()?)
            } else {
                None
            };
            parser.indices.pop();
            Ok(LowerLimit {
                index,
                from,
                filter,
            })
        })?;
        self.take_if(Kind::Caret)
            .ok_or_else(|| misshapen(self.previous().end))?;
        let to = self.in_range(|parser| parser.nested(Self::atom))?;
        if matches!(self.peek(), Kind::End | Kind::Close(Bracket::Round)) {
            return Err(FormulaError::new(
                "A formula must follow this.",
                start..to.span.end,
            ));
        }
        self.indices.push(lower.index.clone());
        let over = Loop {
            index: lower.index,
            from: lower.from,
            span: start..to.span.end,
            to,
            filter: lower.filter,
        };
        let body = self.product()?;
        Ok(self.repeated(op, vec![over], body))
    }

    /// `body` over `loops`, whose indices end here.
    fn repeated(&mut self, op: Binary, loops: Vec<Loop>, body: Term) -> Term {
        loops.into_iter().rev().fold(body, |body, over| {
            self.indices.pop();
            self.context.series_count += 1;
            Term::series(self.context.series_count, op, over, body)
        })
    }
}
