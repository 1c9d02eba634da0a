//! Tokens → graph. Forgiving where the meaning is plain, and never guessing where it is not.

use super::graph::{Binary, Expr, Graph, Unary};
use super::lex::{Kind, Token, canonical_name, tokens};
use super::{FormulaError, did_you_mean};
use indexmap::IndexMap;
use std::ops::Range;

const DEEPEST_NESTING: usize = 200;

#[derive(Clone, Copy)]
enum Function {
    OfOne(Unary),
    OfMany(Binary),
}

const FUNCTIONS: [(&str, Function); 12] = [
    ("sin", Function::OfOne(Unary::Sin)),
    ("cos", Function::OfOne(Unary::Cos)),
    ("tan", Function::OfOne(Unary::Tan)),
    ("tanh", Function::OfOne(Unary::Tanh)),
    ("atan", Function::OfOne(Unary::Atan)),
    ("exp", Function::OfOne(Unary::Exp)),
    ("log", Function::OfOne(Unary::Log)),
    ("ln", Function::OfOne(Unary::Log)),
    ("sqrt", Function::OfOne(Unary::Sqrt)),
    ("abs", Function::OfOne(Unary::Abs)),
    ("min", Function::OfMany(Binary::Min)),
    ("max", Function::OfMany(Binary::Max)),
];

/// What each canonical name stands for.
pub(crate) type Scope = IndexMap<String, Expr>;

/// `expr ≤ 0`, or `expr = 0`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub expr: Expr,
    pub equality: bool,
}

/// Whether formulas already give `name` a meaning. The aliases `ln` and `π` yield to a declared name.
pub(crate) fn is_reserved(name: &str) -> bool {
    name == "pi" || (!["ln", "tanh", "atan"].contains(&name) && FUNCTIONS.iter().any(|(function, _)| *function == name))
}

pub(crate) fn parse_formula(text: &str, scope: &Scope, graph: &mut Graph) -> Result<Expr, FormulaError> {
    let mut parser = Parser::new(text, scope, graph)?;
    let expr = parser.sum()?;
    parser.expect_end()?;
    Ok(expr)
}

/// One condition for each relation, so `0 <= x <= 40` gives two.
pub(crate) fn parse_constraint(text: &str, scope: &Scope, graph: &mut Graph) -> Result<Vec<Condition>, FormulaError> {
    let mut parser = Parser::new(text, scope, graph)?;
    let mut left = parser.sum()?;
    let (mut conditions, mut direction) = (Vec::new(), None);
    while let relation @ (Kind::AtMost | Kind::AtLeast | Kind::Equal) = parser.peek() {
        let span = parser.take();
        let equality = relation == Kind::Equal;
        if !equality && *direction.get_or_insert(relation) != relation {
            return Err(FormulaError::new("A chain must point one way. Split it into two constraints.", span));
        }
        let right = parser.sum()?;
        let (small, large) = if relation == Kind::AtLeast { (right, left) } else { (left, right) };
        conditions.push(Condition { expr: parser.graph.sub(small, large), equality });
        left = right;
    }
    parser.expect_end()?;
    if conditions.is_empty() {
        return Err(FormulaError::new("A constraint needs <=, >= or = between two formulas.", 0..text.len()));
    }
    Ok(conditions)
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
    scope: &'a Scope,
    graph: &'a mut Graph,
}

type Parsed = Result<Expr, FormulaError>;

impl<'a> Parser<'a> {
    fn new(text: &'a str, scope: &'a Scope, graph: &'a mut Graph) -> Result<Self, FormulaError> {
        Ok(Self { text, tokens: tokens(text)?, next: 0, depth: 0, scope, graph })
    }

    fn peek(&self) -> Kind {
        self.tokens[self.next].kind
    }

    fn here(&self) -> Range<usize> {
        self.tokens[self.next].span.clone()
    }

    fn previous(&self) -> Range<usize> {
        self.tokens[self.next.saturating_sub(1)].span.clone()
    }

    fn take(&mut self) -> Range<usize> {
        self.next += 1;
        self.previous()
    }

    fn factor_follows(&self) -> bool {
        matches!(self.peek(), Kind::Name | Kind::Open)
    }

    fn expect_end(&self) -> Result<(), FormulaError> {
        if self.peek() == Kind::End { Ok(()) } else { Err(self.unexpected()) }
    }

    /// Why the next token cannot follow a complete formula.
    fn unexpected(&self) -> FormulaError {
        let message = match self.peek() {
            Kind::Comma => {
                let after = &self.tokens[self.next + 1];
                let before = &self.text[self.previous()];
                if matches!(after.kind, Kind::Number(_)) && before.ends_with(|c: char| c.is_ascii_digit()) {
                    let digits = &self.text[after.span.clone()];
                    let whole = if digits.len() == 3 && before != "0" {
                        format!(", or {before}{digits}")
                    } else {
                        String::new()
                    };
                    let message =
                        format!("A comma in a number is ambiguous. Write {before}.{digits} for a decimal{whole}.");
                    return FormulaError::new(message, self.previous().start..after.span.end);
                }
                "A comma belongs only between the arguments of min or max. Give each constraint by itself."
            }
            Kind::Close => "This bracket closes nothing. Remove it, or add its opening bracket.",
            Kind::AtMost | Kind::AtLeast | Kind::Equal => "<=, >= and = belong only between the sides of a constraint.",
            _ => "An operator such as + or * is missing before this.",
        };
        FormulaError::new(message, self.here())
    }

    fn sum(&mut self) -> Parsed {
        let mut total = self.product()?;
        loop {
            let op = match self.peek() {
                Kind::Plus => Binary::Add,
                Kind::Minus => Binary::Sub,
                _ => return Ok(total),
            };
            self.take();
            let term = self.product()?;
            total = self.graph.binary(op, total, term);
        }
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        loop {
            let start = self.here().start;
            let op = match self.peek() {
                Kind::Divide => Binary::Div,
                Kind::Times | Kind::Name | Kind::Open => Binary::Mul,
                _ => return Ok(product),
            };
            if !self.factor_follows() {
                self.take();
            }
            let factor = self.signed()?;
            if op == Binary::Div && self.factor_follows() {
                let message = "This is ambiguous, as 1/2x may mean (1/2)*x or 1/(2*x). Add brackets or a *.";
                return Err(FormulaError::new(message, start..self.here().end));
            }
            product = self.graph.binary(op, product, factor);
        }
    }

    /// Every recursion passes through here, so this is where its depth is limited.
    fn signed(&mut self) -> Parsed {
        if self.depth > DEEPEST_NESTING {
            let message = format!("This formula is nested more than {DEEPEST_NESTING} deep.");
            return Err(FormulaError::new(message, self.here()));
        }
        self.depth += 1;
        let expr = match self.peek() {
            sign @ (Kind::Plus | Kind::Minus) => {
                self.take();
                let operand = self.signed()?;
                if sign == Kind::Minus { self.graph.unary(Unary::Neg, operand) } else { operand }
            }
            _ => self.power()?,
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn power(&mut self) -> Parsed {
        let mut base = self.atom()?;
        if let Kind::Raised(exponent) = self.peek() {
            self.take();
            let exponent = self.graph.number(exponent);
            base = self.graph.binary(Binary::Pow, base, exponent);
        }
        if self.peek() != Kind::Caret {
            return Ok(base);
        }
        let start = self.take().start;
        let exponent = self.signed()?;
        let touches = self.previous().end == self.here().start && !self.text[self.previous()].ends_with([')', ']']);
        if self.factor_follows() && touches {
            let message = "This is ambiguous, as x^2y may mean (x^2)*y or x^(2*y). Add brackets or a *.";
            return Err(FormulaError::new(message, start..self.here().end));
        }
        Ok(self.graph.binary(Binary::Pow, base, exponent))
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Kind::Number(value) => self.number(value),
            Kind::Name => self.name(),
            Kind::Open => {
                let open = self.take();
                let inner = self.sum()?;
                self.close(open)?;
                Ok(inner)
            }
            Kind::End if self.next == 0 => Err(FormulaError::new("The formula is empty.", self.here())),
            Kind::End => Err(FormulaError::new("A number or a name must follow this.", self.previous())),
            _ => Err(FormulaError::new("A number or a name is missing before this.", self.here())),
        }
    }

    fn number(&mut self, value: f64) -> Parsed {
        let span = self.take();
        let text = &self.text[span.clone()];
        if let Some((factor, name)) = text.find(['e', 'E']).map(|at| text.split_at(at))
            && self.scope.contains_key(name)
        {
            let message = format!("`{text}` is ambiguous, as `{name}` is a name. Write {factor}*{name} or {value}.");
            return Err(FormulaError::new(message, span));
        }
        Ok(self.graph.number(value))
    }

    fn close(&mut self, open: Range<usize>) -> Result<(), FormulaError> {
        match self.peek() {
            Kind::Close if (&self.text[open.clone()] == "(") == (&self.text[self.here()] == ")") => {
                self.take();
                Ok(())
            }
            Kind::Comma | Kind::Number(_) | Kind::Raised(_) => Err(self.unexpected()),
            _ => Err(FormulaError::new("This bracket is never closed. Add its closing bracket.", open)),
        }
    }

    fn name(&mut self) -> Parsed {
        let span = self.take();
        let name = canonical_name(&self.text[span.clone()]);
        if let Some(&expr) = self.scope.get(&name) {
            return Ok(expr);
        }
        let lower = name.to_lowercase();
        if lower == "pi" || name == "π" {
            return Ok(self.graph.number(std::f64::consts::PI));
        }
        match FUNCTIONS.iter().find(|(known, _)| *known == lower) {
            Some(&(known, function)) => self.call(known, function, span),
            None => Err(FormulaError::new(self.unknown(&name), span)),
        }
    }

    fn call(&mut self, name: &str, function: Function, span: Range<usize>) -> Parsed {
        if self.peek() != Kind::Open {
            return Err(FormulaError::new(format!("`{name}` needs brackets, as in {name}(x)."), span));
        }
        let open = self.take();
        let mut value = self.sum()?;
        match function {
            Function::OfOne(op) => value = self.graph.unary(op, value),
            Function::OfMany(_) if self.peek() == Kind::Close => {
                return Err(FormulaError::new(format!("`{name}` needs two arguments, as in {name}(x, y)."), span));
            }
            Function::OfMany(op) => {
                while self.peek() == Kind::Comma {
                    self.take();
                    let argument = self.sum()?;
                    value = self.graph.binary(op, value, argument);
                }
            }
        }
        self.close(open)?;
        Ok(value)
    }

    fn unknown(&self, name: &str) -> String {
        let name: String = name.chars().take(80).collect();
        let is_known = |part: &str| part == "π" || self.scope.contains_key(part);
        let mut splits = name.char_indices().map(|(at, _)| name.split_at(at));
        if let Some((left, right)) = splits.find(|(left, right)| is_known(left) && is_known(right)) {
            return format!("`{name}` is ambiguous: it is not a name here. For a product, write {left}*{right}.");
        }
        if name == "e" {
            return "Unknown name `e`. Write exp(x) for e^x.".into();
        }
        let functions = FUNCTIONS.iter().map(|(function, _)| *function);
        let mut advice = did_you_mean(&name, self.scope.keys().map(String::as_str).chain(functions));
        if advice.is_empty() {
            advice = " Declare it as a variable or a constant.".into();
        }
        format!("Unknown name `{name}`.{advice}")
    }
}
