//! Words in a formula: indices, declared names, and the functions that yield to them.

use super::commas::stray_comma;
use super::parser::{CURLY, Parsed, Parser, SQUARE};
use crate::formula::error::{FormulaError, Missing};
use crate::formula::function::Function;
use crate::formula::graph::{Binary, Unary};
use crate::formula::refusals;
use crate::formula::syntax::Term;
use crate::formula::text::latex::normal_function;
use crate::formula::text::lex::{Bracket, Kind, spelling};
use crate::formula::text::names::{Callee, callees, canonical_name, is_digits};
use crate::formula::unknown::unknown;
use std::ops::Range;

fn logarithm(of: Term, base: Term) -> Term {
    Term::binary(
        Binary::Div,
        Term::unary(Unary::Call(Function::LOG), of),
        Term::unary(Unary::Call(Function::LOG), base),
    )
}

impl Parser<'_> {
    pub fn word(&mut self) -> Parsed {
        let typed = self.text_ahead(0);
        let span = self.take();
        let word = canonical_name(&spelling(typed));
        if let Some(index) = self.index(&word) {
            return Ok(index);
        }
        let lower = word.to_lowercase();
        let is_declared = self.context.scope.has(&word);
        let series = [("sum", Binary::Add), ("prod", Binary::Mul)]
            .into_iter()
            .find(|(known, _)| *known == lower);
        if let Some((name, op)) = series.filter(|_| matches!(self.peek(), Kind::Open(_))) {
            if self.has_loop_at(1) {
                return self.bracketed(|parser| parser.series(op));
            } else if !is_declared {
                return Err(FormulaError::new(
                    format!("`{name}` needs a range, as in {name}(j in 1..n, q_j)."),
                    span,
                ));
            }
        }
        // A command such as \tanh is the function, whatever the game declares.
        let is_command = typed.strip_prefix('\\') == Some(word.as_str());
        let has_brackets = matches!(self.peek(), Kind::Open(_));
        let is_free = !is_declared && self.other_spelling(&word, typed).is_none();
        let normal = normal_function(&word, self.text).filter(|_| has_brackets && is_free);
        let function = callees()
            .find(|(known, _)| *known == normal.unwrap_or(&lower))
            .filter(|_| is_command || !is_declared);
        match function {
            Some((name, function)) if is_command || has_brackets => self.call(name, function, span),
            Some((_, Callee::If)) => Err(FormulaError::new(refusals::CHOICE, span)),
            Some((name, _)) => Err(FormulaError::new(
                format!("`{name}` needs brackets, as in {name}(x)."),
                span,
            )),
            None if is_free && let Some(refusal) = refusals::of_word(&lower, has_brackets) => {
                Err(FormulaError::new(refusal, span))
            }
            None if is_declared || word.contains('_') => self.name(&word, span),
            None if lower == "pi" || word == "π" => Ok(Term::Number(std::f64::consts::PI)),
            None if word == "e" && self.peek() == Kind::Caret => {
                Ok(Term::unary(Unary::Call(Function::EXP), self.exponent()?))
            }
            None if (self.peek() == SQUARE && self.touches())
                || self.other_spelling(&word, typed).is_some() =>
            {
                self.name(&word, span)
            }
            None => {
                let mut error = unknown(&self.context.scope, &word, span);
                error.missing = error.missing.map(|number| {
                    if self.is_in_range {
                        Missing::Count(word)
                    } else {
                        number
                    }
                });
                Err(error)
            }
        }
    }

    pub fn index(&self, word: &str) -> Option<Term> {
        self.indices
            .iter()
            .rposition(|index| index == word)
            .map(Term::Index)
    }

    fn call(&mut self, name: &str, function: Callee, span: Range<usize>) -> Parsed {
        let needs = |what: &str| {
            Err(FormulaError::new(
                format!("`{name}` needs {what}."),
                span.clone(),
            ))
        };
        match function {
            Callee::OfOne(Unary::Call(Function::LOG))
                if self.peek() == Kind::Name && self.text_ahead(0).starts_with('_') =>
            {
                let digits = &self.text_ahead(0)[1..];
                let mark = self.take();
                let base = match digits.parse() {
                    Ok(base) if is_digits(digits) => Term::Number(base),
                    _ if digits.is_empty() && self.peek() == CURLY => self.group()?,
                    _ => {
                        return Err(FormulaError::new(
                            "Put the base in braces, as in \\log_{b}(x).",
                            mark,
                        ));
                    }
                };
                Ok(logarithm(self.bare_argument(span.start)?, base))
            }
            Callee::OfOne(Unary::Sqrt)
                if self.peek() == SQUARE && self.text[span.clone()].starts_with('\\') =>
            {
                let exponent = Term::binary(Binary::Div, Term::Number(1.0), self.group()?);
                Ok(Term::binary(
                    Binary::Pow,
                    self.bare_argument(span.start)?,
                    exponent,
                ))
            }
            Callee::If => self.bracketed(Self::choice),
            Callee::OfOne(_) if self.has_second_argument() => needs(match name {
                "normcdf" | "normpdf" => {
                    "one argument, the standard normal's z: write (x - mean)/spread for it"
                }
                "round" => "one argument: for two decimals, write round(100*x)/100",
                _ => "one argument",
            }),
            Callee::OfOne(op) => Ok(Term::unary(op, self.bare_argument(span.start)?)),
            Callee::Logarithm { base } => Ok(logarithm(
                self.bare_argument(span.start)?,
                Term::Number(base),
            )),
            Callee::OfMany(_) | Callee::Power | Callee::Remainder
                if !matches!(self.peek(), Kind::Open(_)) =>
            {
                needs(&format!("brackets, as in {name}(x, y)"))
            }
            Callee::OfMany(op) if self.has_loop_at(1) => {
                self.context.format_4_form = Some("`min` or `max` over a range");
                self.bracketed(|parser| parser.series(op))
            }
            Callee::Remainder => {
                self.context.format_4_form = Some("`mod`");
                let both = self.bracketed(|parser| {
                    let dividend = parser.located(Self::sum)?;
                    let divisor = parser
                        .take_if(Kind::Comma)
                        .map(|_| parser.located(Self::sum));
                    Ok(divisor.transpose()?.map(|divisor| [dividend, divisor]))
                })?;
                both.map_or_else(
                    || needs("two arguments, as in mod(i, n)"),
                    |both| Ok(Term::Remainder(Box::new(both))),
                )
            }
            Callee::OfMany(op) => match self.arguments(op, usize::MAX)? {
                Some(term) => Ok(term),
                None => needs(&format!("two arguments, as in {name}(x, y)")),
            },
            Callee::Power => self
                .arguments(Binary::Pow, 2)?
                .map_or_else(|| needs("two arguments, as in pow(x, 2)"), Ok),
        }
    }

    /// Whether the brackets that come next hold a comma of their own, other than one that may be inside a number.
    fn has_second_argument(&self) -> bool {
        let mut depth = 0;
        for pair in self.tokens[self.next..].windows(2) {
            match pair[0].kind {
                Kind::Open(_) | Kind::Cases => depth += 1,
                Kind::Close(_) | Kind::EndCases => depth -= 1,
                Kind::Comma if depth == 1 => {
                    let is_digits = matches!(pair[1].kind, Kind::Number(_));
                    return !is_digits || pair[0].span.end < pair[1].span.start;
                }
                _ => {}
            }
            if depth == 0 {
                break;
            }
        }
        false
    }

    /// Up to `most` arguments in brackets, joined by `op`; none if there is only one.
    fn arguments(&mut self, op: Binary, most: usize) -> Parsed<Option<Term>> {
        self.bracketed(|parser| {
            let first = parser.sum()?;
            let mut rest = Vec::new();
            let mut commas = Vec::new();
            while rest.len() + 1 < most
                && let Some(comma) = parser.take_if(Kind::Comma)
            {
                commas.push(comma.start);
                rest.push((op, parser.sum()?));
            }
            parser
                .context
                .warnings
                .extend(stray_comma(parser.text, &commas));
            Ok((!rest.is_empty()).then(|| Term::chain(first, rest)))
        })
    }

    /// The argument of the function that began at `start`: in brackets, or one factor as in `\ln x`.
    pub fn bare_argument(&mut self, start: usize) -> Parsed {
        match self.peek() {
            Kind::Open(Bracket::Bars | Bracket::Floor | Bracket::Ceiling) | Kind::Bar => {
                self.nested(Self::atom)
            }
            Kind::Open(_) => self.group(),
            Kind::Caret | Kind::Raised(_) => Err(FormulaError::new(
                "Put the power after the argument, as in sin(x)^2.",
                start..self.here().end,
            )),
            _ => {
                let argument = self.signed()?;
                self.refuse_factor(start, "\\ln 2x may mean ln(2)*x or ln(2*x)")?;
                Ok(argument)
            }
        }
    }
}
