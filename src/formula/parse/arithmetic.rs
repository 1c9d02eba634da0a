//! Operators, by how tightly they bind.

use super::parser::{CURLY, Parsed, Parser};
use crate::formula::error::FormulaError;
use crate::formula::function::Function;
use crate::formula::graph::{Binary, Unary};
use crate::formula::syntax::Term;
use crate::formula::text::lex::{Bracket, Kind};
use crate::interval::Interval;
use crate::number;

const DEEPEST_NESTING: usize = 200;

impl Parser<'_> {
    pub fn sum(&mut self) -> Parsed {
        let first = self.product()?;
        let mut rest = Vec::new();
        loop {
            let op = match self.peek() {
                Kind::Plus => Binary::Add,
                Kind::Minus => Binary::Sub,
                _ => return Ok(Term::chain(first, rest)),
            };
            self.take();
            rest.push((op, self.product()?));
        }
    }

    pub fn product(&mut self) -> Parsed {
        let first = self.signed()?;
        let mut rest = Vec::new();
        loop {
            let start = self.here().start;
            let op = if self.take_if(Kind::Divide).is_some() {
                Binary::Div
            } else if self.take_if(Kind::Times).is_some() || self.factor_follows() {
                Binary::Mul
            } else {
                return Ok(Term::chain(first, rest));
            };
            rest.push((op, self.signed()?));
            if op == Binary::Div {
                self.refuse_factor(start, "1/2x may mean (1/2)*x or 1/(2*x)")?;
            }
        }
    }

    /// For places where a factor without a sign could belong to what began at `start`, or not.
    pub fn refuse_factor(&self, start: usize, readings: &str) -> Parsed<()> {
        if !self.factor_follows() {
            return Ok(());
        }
        let message = format!("This is ambiguous, as {readings}. Add brackets or a *.");
        Err(FormulaError::new(message, start..self.here().end))
    }

    pub fn signed(&mut self) -> Parsed {
        self.nested(|parser| match parser.peek() {
            sign @ (Kind::Plus | Kind::Minus) => {
                parser.take();
                let operand = parser.signed()?;
                Ok(if sign == Kind::Minus {
                    Term::unary(Unary::Neg, operand)
                } else {
                    operand
                })
            }
            _ => parser.power(),
        })
    }

    /// Every recursion passes through here, so this is where its depth is limited.
    pub fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth > DEEPEST_NESTING {
            let message = format!("This formula is nested more than {DEEPEST_NESTING} deep.");
            return Err(FormulaError::new(message, self.here()));
        }
        self.depth += 1;
        let term = read(self)?;
        self.depth -= 1;
        Ok(term)
    }

    fn power(&mut self) -> Parsed {
        let mut base = self.atom()?;
        if let Kind::Raised(exponent) = self.peek() {
            self.take();
            base = Term::binary(Binary::Pow, base, Term::Number(exponent));
        }
        if self.peek() != Kind::Caret {
            return Ok(base);
        }
        Ok(Term::binary(Binary::Pow, base, self.exponent()?))
    }

    /// Takes the `^` that comes next, and what it raises to.
    pub fn exponent(&mut self) -> Parsed {
        let start = self.take().start;
        let exponent = self.signed()?;
        let is_closed = self.text[self.previous()].ends_with([')', ']', '}']);
        if self.touches() && !is_closed && !self.text_ahead(0).starts_with('\\') {
            self.refuse_factor(start, "x^2y may mean (x^2)*y or x^(2*y)")?;
        }
        Ok(exponent)
    }

    pub fn atom(&mut self) -> Parsed {
        match self.peek() {
            Kind::Number(value) => self.number(value),
            Kind::Name => self.word(),
            Kind::Open(_) => self.group(),
            Kind::Bar => self.bars(),
            Kind::Cases => self.cases(),
            Kind::Fraction => self.fraction(),
            Kind::Root => {
                let start = self.take().start;
                Ok(Term::unary(Unary::Sqrt, self.bare_argument(start)?))
            }
            Kind::Big(op) => self.big_series(op),
            Kind::End if self.next == 0 => {
                Err(FormulaError::new("The formula is empty.", self.here()))
            }
            Kind::End => Err(FormulaError::new(
                "A number or a name must follow this.",
                self.previous(),
            )),
            Kind::Dots => Err(FormulaError::new(
                "Dots belong only in a range, as in sum(j in 1..n, q_j).",
                self.here(),
            )),
            _ => Err(FormulaError::new(
                "A number or a name is missing before this.",
                self.here(),
            )),
        }
    }

    pub fn group(&mut self) -> Parsed {
        let op = match self.peek() {
            Kind::Open(Bracket::Bars) => Some(Unary::Abs),
            Kind::Open(Bracket::Floor) => Some(Unary::Call(const { Function::named("floor") })),
            Kind::Open(Bracket::Ceiling) => Some(Unary::Call(const { Function::named("ceil") })),
            _ => None,
        };
        let inside = self.bracketed(Self::sum)?;
        Ok(match op {
            Some(op) => Term::unary(op, inside),
            None => inside,
        })
    }

    fn bars(&mut self) -> Parsed {
        let start = self.here().start;
        let inside = self.bracketed(Self::sum)?;
        // The bar just taken may have been meant to open, if another can close it.
        if self.peek() != Kind::Bar
            && self.factor_follows()
            && self.tokens[self.next..]
                .iter()
                .any(|token| token.kind == Kind::Bar)
        {
            let message = "These bars can pair up in two ways. Write abs( ), or add a *.";
            return Err(FormulaError::new(message, start..self.here().end));
        }
        Ok(Term::unary(Unary::Abs, inside))
    }

    fn fraction(&mut self) -> Parsed {
        let span = self.take();
        let mut part = || match self.peek() {
            CURLY => self.group(),
            _ => Err(FormulaError::new(
                "A fraction needs two pairs of braces, as in \\frac{a}{b}.",
                span.clone(),
            )),
        };
        Ok(Term::binary(Binary::Div, part()?, part()?))
    }

    fn number(&mut self, value: f64) -> Parsed {
        let span = self.take();
        let text = &self.text[span.clone()];
        if let Some((factor, name)) = text.find(['e', 'E']).map(|at| text.split_at(at))
            && self.context.scope.has(name)
        {
            let message = format!(
                "`{text}` is ambiguous, as `{name}` is a name. Write {factor}*{name} or {value}."
            );
            return Err(FormulaError::new(message, span));
        }
        if number::underflows(text) {
            let message =
                format!("`{text:.40}` is too small to compute with, and the solver takes it as 0.");
            self.context.warnings.push(FormulaError::new(message, span));
        }
        let passes_for_exact = Interval::written(value).is_point();
        if passes_for_exact && !number::is_exactly(text, value) {
            return Ok(Term::unary(
                Unary::Call(Function::NEAREST_FLOAT),
                Term::Number(value),
            ));
        }
        Ok(Term::Number(value))
    }
}
