//! Random formulas, with an evaluator that shares no code with the product's.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Random;
use std::fmt;

pub const NAMES: [&str; 3] = ["a", "b", "c"];
/// The constants `v_0` to `v_4`.
pub const TABLE: [f64; 5] = [2.0, 0.5, 3.0, -1.0, 1.5];
const SMOOTH: [&str; 11] = [
    "sin", "cos", "tan", "exp", "log", "sqrt", "tanh", "atan", "erf", "normcdf", "normpdf",
];
const ROUGH: [&str; 5] = ["abs", "floor", "ceil", "round", "sign"];
const OPERATORS: [&str; 8] = ["+", "+", "-", "*", "*", "/", "min", "max"];
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

#[derive(Clone, Debug)]
pub enum Term {
    Number(f64),
    Variable(usize),
    Call(&'static str, Box<Term>),
    Operation(&'static str, Box<[Term; 2]>),
    /// The entry of `TABLE` at a whole variable.
    Entry(usize),
    /// The two sides, and the two branches.
    If(&'static str, Box<[Term; 4]>),
}

/// A value, with a bound on its rounding error. Arithmetic on short binary fractions has none.
#[derive(Clone, Copy)]
pub struct Value {
    pub value: f64,
    pub error: f64,
}

impl Value {
    fn new(value: f64, carried: f64, is_exact: bool) -> Self {
        let own = if is_exact { 0.0 } else { 1e-15 * value.abs() };
        Self {
            value,
            error: carried + own,
        }
    }
}

pub fn pick<T: Copy>(random: &mut Random, among: &[T]) -> T {
    among[random.random_range(0..among.len())]
}

pub fn operation(operator: &'static str, a: Term, b: Term) -> Term {
    Term::Operation(operator, Box::new([a, b]))
}

pub fn times(factor: f64, term: Term) -> Term {
    operation("*", Term::Number(factor), term)
}

pub fn choice(random: &mut Random, parts: [Term; 4]) -> Term {
    Term::If(pick(random, &COMPARISONS), Box::new(parts))
}

/// One of a few numbers, so that thresholds, constraints and bounds often coincide.
pub fn threshold(random: &mut Random) -> Term {
    Term::Number(pick(random, &[0.0, 1.0, 1.0, 1.5, 2.0, 2.0, 3.0, 4.0]))
}

/// Any function within any other, over `count` variables.
pub fn grown(random: &mut Random, count: usize, depth: usize) -> Term {
    let variable = |random: &mut Random| Term::Variable(random.random_range(0..count));
    if depth == 0 {
        return if random.random_bool(0.75) {
            variable(random)
        } else {
            threshold(random)
        };
    }
    let inner = |random: &mut Random| {
        let depth = random.random_range(0..depth);
        grown(random, count, depth)
    };
    match random.random_range(0..10) {
        0 => Term::Call(pick(random, &SMOOTH), Box::new(inner(random))),
        1 | 2 => Term::Call(pick(random, &ROUGH), Box::new(inner(random))),
        3 => operation(
            "^",
            inner(random),
            Term::Number(pick(random, &[2.0, 2.0, 3.0])),
        ),
        4 | 5 => {
            let tested = if random.random_bool(0.7) {
                variable(random)
            } else {
                inner(random)
            };
            let parts = [tested, threshold(random), inner(random), inner(random)];
            choice(random, parts)
        }
        _ => operation(pick(random, &OPERATORS), inner(random), inner(random)),
    }
}

fn call(name: &str, a: f64) -> f64 {
    match name {
        "sin" => a.sin(),
        "cos" => a.cos(),
        "tan" => a.tan(),
        "exp" => a.exp(),
        "log" => a.ln(),
        "sqrt" => a.sqrt(),
        "tanh" => a.tanh(),
        "atan" => a.atan(),
        "erf" => libm::erf(a),
        "normcdf" => 0.5 * libm::erfc(-a / 2f64.sqrt()),
        "normpdf" => (-a * a / 2.0).exp() / std::f64::consts::TAU.sqrt(),
        "abs" => a.abs(),
        "floor" => a.floor(),
        "ceil" => a.ceil(),
        "round" => a.round(),
        _ => f64::from(i8::from(a > 0.0) - i8::from(a < 0.0)),
    }
}

fn operate(operator: &str, a: Value, b: Value) -> Value {
    let [x, y] = [a.value, b.value];
    let sum = |y: f64| {
        Value::new(
            x + y,
            a.error + b.error,
            (x + y) - x == y && (x + y) - y == x,
        )
    };
    let product = |a: Value, b: Value| {
        let value = a.value * b.value;
        let carried = a.error * b.value.abs() + b.error * a.value.abs() + a.error * b.error;
        Value::new(value, carried, a.value.mul_add(b.value, -value) == 0.0)
    };
    match operator {
        "+" => sum(y),
        "-" => sum(-y),
        "*" => product(a, b),
        "/" => {
            let carried = (a.error + b.error * (x / y).abs()) / (y.abs() - b.error).max(0.0);
            Value::new(x / y, carried, (x / y).mul_add(y, -x) == 0.0)
        }
        "^" if y == 2.0 => product(a, a),
        "^" => product(product(a, a), a),
        "min" if x + a.error <= y - b.error => a,
        "min" if y + b.error <= x - a.error => b,
        "min" => Value::new(x.min(y), a.error.max(b.error), true),
        _ if x - a.error >= y + b.error => a,
        _ if y - b.error >= x + a.error => b,
        _ => Value::new(x.max(y), a.error.max(b.error), true),
    }
}

impl Term {
    /// `None` if it has no value. Where rounding decides a jump, the error is infinite.
    pub fn at(&self, point: &[f64]) -> Option<Value> {
        let found = match self {
            Self::Number(value) => Value::new(*value, 0.0, true),
            Self::Variable(index) => Value::new(point[*index], 0.0, true),
            Self::Entry(index) => Value::new(TABLE[point[*index] as usize], 0.0, true),
            Self::Call(name, a) => {
                let a = a.at(point)?;
                let value = call(name, a.value);
                let ends = [a.value - a.error, a.value + a.error];
                let changes = ends.map(|end| (call(name, end) - value).abs());
                let is_sure = changes.iter().all(|it| it.is_finite());
                let carried = if is_sure {
                    changes[0].max(changes[1])
                } else {
                    f64::INFINITY
                };
                Value::new(value, carried, ROUGH.contains(name))
            }
            Self::Operation(operator, both) => {
                operate(operator, both[0].at(point)?, both[1].at(point)?)
            }
            Self::If(comparison, parts) => {
                let difference = operate("-", parts[0].at(point)?, parts[1].at(point)?);
                let holds = match *comparison {
                    "<" => difference.value < 0.0,
                    "<=" => difference.value <= 0.0,
                    ">" => difference.value > 0.0,
                    ">=" => difference.value >= 0.0,
                    "==" => difference.value == 0.0,
                    _ => difference.value != 0.0,
                };
                let chosen = parts[if holds { 2 } else { 3 }].at(point)?;
                let is_sure = difference.error == 0.0 || difference.value.abs() > difference.error;
                Value::new(
                    chosen.value,
                    if is_sure { chosen.error } else { f64::INFINITY },
                    true,
                )
            }
        };
        let error = if found.error.is_nan() {
            f64::INFINITY
        } else {
            found.error
        };
        found.value.is_finite().then_some(Value { error, ..found })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(value) if *value >= 1e3 => write!(out, "{value:e}"),
            Self::Number(value) if *value < 0.0 => write!(out, "({value})"),
            Self::Number(value) => write!(out, "{value}"),
            Self::Variable(index) => write!(out, "{}", NAMES[*index]),
            Self::Entry(index) => write!(out, "v_{{{}}}", NAMES[*index]),
            Self::Call(name, a) => write!(out, "{name}({a})"),
            Self::Operation(name @ ("min" | "max"), both) => {
                write!(out, "{name}({}, {})", both[0], both[1])
            }
            Self::Operation(operator, both) => write!(out, "({} {operator} {})", both[0], both[1]),
            Self::If(comparison, parts) => {
                let [left, right, then, otherwise] = &**parts;
                write!(out, "if({left} {comparison} {right}, {then}, {otherwise})")
            }
        }
    }
}
