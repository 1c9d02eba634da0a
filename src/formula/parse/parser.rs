//! The parser's place in its tokens, and what it says when they go wrong.

use crate::formula::error::FormulaError;
use crate::formula::refusals;
use crate::formula::scope::Scope;
use crate::formula::syntax::{Comparison, Formula, Term};
use crate::formula::text::lex::{Bracket, Kind, Token, spelling, tokens};
use std::ops::Range;

/// What the formulas of one game share while they are read.
#[derive(Debug, Default)]
pub(crate) struct Context {
    pub scope: Scope,
    /// What was read in a way that its author may not have meant.
    pub warnings: Vec<FormulaError>,
    /// The last thing read that came with format 4.
    pub format_4_form: Option<&'static str>,
    pub(super) series_count: usize,
}

pub(super) type Parsed<T = Term> = Result<T, FormulaError>;

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    pub next: usize,
    pub context: &'a mut Context,
    /// The names of the indices in force, outermost first.
    pub indices: Vec<String>,
    pub depth: usize,
    /// Whether a `|` would close, as the innermost bracket is another.
    pub is_in_bars: bool,
    /// Whether this is the head of a range, where `if` is a keyword and an unknown name would be a count.
    pub is_in_range: bool,
    /// Whether this is inside `cases`, where `if` and `otherwise` end a value.
    pub is_in_cases: bool,
    /// Whether the text holds `..`. Only then are `for`, `in` and `sum` keywords in spite of a declared name.
    pub has_dots: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, context: &'a mut Context, indices: &[String]) -> Parsed<Self> {
        let tokens = tokens(text)?;
        let has_dots = tokens.iter().any(|token| token.kind == Kind::Dots);
        let indices = indices.to_vec();
        Ok(Self {
            text,
            tokens,
            next: 0,
            context,
            indices,
            depth: 0,
            is_in_bars: false,
            is_in_range: false,
            is_in_cases: false,
            has_dots,
        })
    }

    /// The token `steps` after the next, or the end.
    pub fn ahead(&self, steps: usize) -> &Token {
        &self.tokens[(self.next + steps).min(self.tokens.len() - 1)]
    }

    pub fn text_ahead(&self, steps: usize) -> &'a str {
        &self.text[self.ahead(steps).span.clone()]
    }

    pub fn peek(&self) -> Kind {
        self.ahead(0).kind
    }

    pub fn here(&self) -> Range<usize> {
        self.ahead(0).span.clone()
    }

    pub fn previous(&self) -> Range<usize> {
        self.tokens[self.next.saturating_sub(1)].span.clone()
    }

    pub fn take(&mut self) -> Range<usize> {
        self.next += 1;
        self.previous()
    }

    pub fn take_if(&mut self, kind: Kind) -> Option<Range<usize>> {
        (self.peek() == kind).then(|| self.take())
    }

    /// Whether no space stands before the next token.
    pub fn touches(&self) -> bool {
        self.previous().end == self.here().start
    }

    /// Whether `j in` stands `steps` ahead.
    pub fn has_loop_at(&self, steps: usize) -> bool {
        let is_keyword =
            self.text_ahead(steps + 1) == "in" && (self.has_dots || !self.context.scope.has("in"));
        self.ahead(steps).kind == Kind::Name
            && (is_keyword || self.ahead(steps + 1).kind == Kind::In)
    }

    /// Whether a factor comes next with no sign before it, as in `2x`.
    pub fn factor_follows(&self) -> bool {
        match self.peek() {
            Kind::Name
                if self.is_in_cases && CASE_WORDS.contains(&&*spelling(self.text_ahead(0))) =>
            {
                false
            }
            Kind::Name => match self.text_ahead(0) {
                "for" => !self.has_loop_at(1),
                "if" => !self.is_in_range,
                _ => true,
            },
            Kind::Bar => !self.is_in_bars,
            Kind::Open(_) | Kind::Fraction | Kind::Root | Kind::Big(_) | Kind::Cases => true,
            _ => false,
        }
    }

    /// What `read` reads, with its place in the text.
    pub fn located(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed<Formula> {
        let start = self.here().start;
        Ok(Formula {
            term: read(self)?,
            span: start..self.previous().end,
        })
    }

    /// Takes the opening bracket that comes next, what `read` reads, and the closing bracket.
    pub fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let closing = closing(self.peek());
        let open = self.take();
        let was_in_bars = std::mem::replace(&mut self.is_in_bars, closing == Kind::Bar);
        let inside = read(self)?;
        self.is_in_bars = was_in_bars;
        match self.peek() {
            kind if kind == closing => {
                self.take();
                Ok(inside)
            }
            Kind::Comma
            | Kind::Number(_)
            | Kind::Raised(_)
            | Kind::Dots
            | Kind::In
            | Kind::Column => Err(self.unexpected()),
            Kind::Compare(_) if self.closes_later() => Err(self.bare_comparison(open.end)),
            Kind::Name if self.text_ahead(0) == "for" => Err(self.unexpected()),
            _ if closing == Kind::Bar => Err(FormulaError::new(
                "This | is never closed. Add the other.",
                open,
            )),
            _ => Err(FormulaError::new(
                "This bracket is never closed. Add its closing bracket.",
                open,
            )),
        }
    }

    /// The first token from here on that closes a bracket which is open here.
    fn later_closing(&self) -> Option<&Token> {
        let mut depth = 0;
        self.tokens[self.next..].iter().find(|token| {
            depth += i32::from(matches!(token.kind, Kind::Open(_)));
            depth -= i32::from(matches!(token.kind, Kind::Close(_)));
            depth < 0
        })
    }

    fn closes_later(&self) -> bool {
        self.later_closing().is_some()
    }

    /// The error for `F*(q > 0)`, whose comparison begins at the byte `start`.
    fn bare_comparison(&self, start: usize) -> FormulaError {
        let end = self
            .later_closing()
            .map_or(start, |closing| closing.span.start);
        let inside = self.text[start..end].trim();
        let example = if inside.len() <= 60 && !inside.contains(',') {
            inside
        } else {
            "q > 0"
        };
        let message = format!("A comparison has no value of its own. Write if({example}, 1, 0).");
        FormulaError::new(message, start..end)
    }

    pub fn expect_end(&self) -> Parsed<()> {
        if self.peek() == Kind::End {
            Ok(())
        } else {
            Err(self.unexpected())
        }
    }

    /// Why the next token cannot follow a complete formula.
    pub fn unexpected(&self) -> FormulaError {
        let message = match self.peek() {
            Kind::Comma => {
                let before = &self.text[self.previous()];
                let digits = self.text_ahead(1);
                // No number has a space after its comma, so `x^2, 3*y` is two formulas.
                let is_tight = self.here().end == self.ahead(1).span.start;
                if is_tight
                    && matches!(self.ahead(1).kind, Kind::Number(_))
                    && before.ends_with(|c: char| c.is_ascii_digit())
                {
                    let is_thousands = digits.len() == 3 && before != "0";
                    let whole = if is_thousands {
                        format!(", or {before}{digits}")
                    } else {
                        String::new()
                    };
                    let message = format!(
                        "A comma in a number is ambiguous. Write {before}.{digits} for a decimal{whole}."
                    );
                    return FormulaError::new(
                        message,
                        self.previous().start..self.ahead(1).span.end,
                    );
                }
                "A comma belongs only between arguments, as in min(x, y). Give each constraint by itself. \
                 A player has one objective: of two, maximise a weighted sum, or hold one by a constraint."
            }
            Kind::Close(_) => "This bracket closes nothing. Remove it, or add its opening bracket.",
            Kind::Compare(Comparison::Unequal) => {
                "A constraint can use <=, >= or =, and only `if` can use this."
            }
            Kind::Compare(_) => "<=, >= and = belong only between the sides of a constraint.",
            Kind::Column => refusals::LOGIC,
            Kind::Row | Kind::EndCases => r"This belongs only after \begin{cases}.",
            Kind::In if matches!(self.ahead(1).kind, CURLY | Kind::Name) => refusals::WHOLE_NUMBERS,
            Kind::Dots | Kind::In => "This belongs only in a range, as in sum(j in 1..n, q_j).",
            Kind::Name if self.text_ahead(0) == "for" => {
                "`for` repeats only a variable or a constraint. To add up, write sum(j in 1..n, …)."
            }
            Kind::Name if self.text_ahead(0) == "if" => {
                "A range takes one `if`, with one comparison."
            }
            _ => "An operator such as + or * is missing before this.",
        };
        FormulaError::new(message, self.here())
    }
}

fn closing(opening: Kind) -> Kind {
    match opening {
        Kind::Open(bracket) => Kind::Close(bracket),
        _ => Kind::Bar,
    }
}

const CASE_WORDS: [&str; 5] = ["if", "for", "when", "otherwise", "else"];
pub(super) const CURLY: Kind = Kind::Open(Bracket::Curly);
pub(super) const SQUARE: Kind = Kind::Open(Bracket::Square);
