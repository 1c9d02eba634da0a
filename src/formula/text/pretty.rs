//! Formulas as they would be printed: x₁, y², ≤, and Σ with its limits.

use super::lex::{Bracket, Kind, Token, spelling, tokens};
use super::names::{SUBSCRIPTS, SUPERSCRIPTS, is_digits, split_digits};
use crate::formula::graph::Binary;
use std::ops::Range;

/// Past this, brackets are printed as they were typed.
const DEEPEST: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Level {
    Base,
    Lowered,
    Raised,
    /// Σ or Π. A lowered and a raised run follow it.
    Large,
}

/// A stretch of a formula that is set at one level.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Run {
    pub text: String,
    pub level: Level,
}

fn restyle(digits: &str, style: &str) -> String {
    digits
        .chars()
        .map(|c| {
            c.to_digit(10)
                .and_then(|digit| style.chars().nth(digit as usize))
                .unwrap_or(c)
        })
        .collect()
}

/// A name with its trailing numbers lowered: q1 and q_1 are q₁, and w_2_3 is w₂,₃.
pub(crate) fn pretty_name(name: &str) -> String {
    let mut stem = name;
    let mut numbers = Vec::new();
    while let Some((rest, number)) = stem
        .rsplit_once('_')
        .filter(|(rest, number)| is_digits(number) && !rest.is_empty())
    {
        numbers.insert(0, number);
        stem = rest;
    }
    if numbers.is_empty() {
        let (letters, digits) = split_digits(stem);
        return format!("{letters}{}", restyle(digits, SUBSCRIPTS));
    }
    format!("{stem}{}", restyle(&numbers.join(","), SUBSCRIPTS))
}

/// A name's stem and what is lowered after it. Joined words stay one stem: unit_cost_i is unit_cost and i.
fn split_subscripts(name: &str) -> Option<(&str, &str)> {
    /// So `pi` is a symbol, and `day` a word.
    const LONGEST_SYMBOL: usize = 2;
    /// So `max` is a subscript, and `cost` a word.
    const LONGEST_SUBSCRIPT: usize = 3;
    let letters = |text: &str| text.chars().take_while(|c| c.is_alphabetic()).count();
    let is_symbol = letters(name) <= LONGEST_SYMBOL;
    name.match_indices('_')
        .map(|(at, _)| (&name[..at], &name[at + 1..]))
        .find(|(_, rest)| is_symbol || letters(rest) <= LONGEST_SUBSCRIPT)
        .filter(|(stem, rest)| !stem.is_empty() || rest.is_empty())
}

/// `text` as readable maths, or as it is when it is no formula. A declared name is never a function.
pub(crate) fn pretty(text: &str, is_declared: impl Fn(&str) -> bool) -> Vec<Run> {
    let Ok(tokens) = tokens(text) else {
        return vec![Run {
            text: text.to_owned(),
            level: Level::Base,
        }];
    };
    let mut printer = Printer {
        text,
        tokens: &tokens,
        is_declared: &is_declared,
        runs: Vec::new(),
        depth: 0,
    };
    printer.print(0..tokens.len() - 1, Level::Base);
    printer.runs
}

/// `i in 1..n` as i = 1, …, n.
pub(crate) fn pretty_range(text: &str) -> String {
    pretty(text.trim().trim_start_matches("for "), |_| true)
        .into_iter()
        .map(|run| run.text)
        .collect()
}

/// The places of the tokens in `j in 1..n if j != i,`. With no `if`, `filter` is the comma.
struct Head {
    index: usize,
    dots: usize,
    filter: usize,
    comma: usize,
}

struct Printer<'a> {
    text: &'a str,
    tokens: &'a [Token],
    is_declared: &'a dyn Fn(&str) -> bool,
    runs: Vec<Run>,
    depth: usize,
}

impl Printer<'_> {
    fn kind(&self, at: usize) -> Kind {
        self.tokens.get(at).map_or(Kind::End, |token| token.kind)
    }

    fn typed(&self, at: usize) -> &str {
        self.tokens
            .get(at)
            .map_or("", |token| &self.text[token.span.clone()])
    }

    fn put(&mut self, text: &str, level: Level) {
        match self.runs.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.level == level => last.text += text,
            _ => self.runs.push(Run {
                text: text.to_owned(),
                level,
            }),
        }
    }

    /// A sign, with room around it unless the type is small.
    fn put_spaced(&mut self, sign: &str, level: Level) {
        self.put(
            &if level == Level::Base {
                format!(" {sign} ")
            } else {
                sign.to_owned()
            },
            level,
        );
    }

    fn is_between_brackets(&self, at: usize) -> bool {
        matches!(self.kind(at.wrapping_sub(1)), Kind::Close(_))
            && matches!(self.kind(at + 1), Kind::Open(_))
    }

    /// The first token of `part` outside all brackets that is `wanted`.
    fn find(&self, part: Range<usize>, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let mut depth = 0;
        part.into_iter().find(|&at| {
            let is_found = depth == 0 && wanted(at);
            depth += i32::from(matches!(self.kind(at), Kind::Open(_)))
                - i32::from(matches!(self.kind(at), Kind::Close(_)));
            is_found
        })
    }

    /// What the bracket at `open` holds, if it closes before `end`.
    fn inside(&self, open: usize, end: usize) -> Option<Range<usize>> {
        if !matches!(self.kind(open), Kind::Open(_)) || self.depth >= DEEPEST {
            return None;
        }
        Some(open + 1..self.find(open + 1..end, |at| matches!(self.kind(at), Kind::Close(_)))?)
    }

    fn is_keyword(&self, at: usize, word: &str) -> bool {
        let has_dots = || self.tokens.iter().any(|token| token.kind == Kind::Dots);
        (word == "in" && self.kind(at) == Kind::In) || (self.typed(at) == word && has_dots())
    }

    fn print_grouped(&mut self, part: Range<usize>, needs_brackets: bool, level: Level) {
        self.put(if needs_brackets { "(" } else { "" }, level);
        self.print(part, level);
        self.put(if needs_brackets { ")" } else { "" }, level);
    }

    fn print(&mut self, part: Range<usize>, level: Level) {
        self.depth += 1;
        let mut at = part.start;
        let mut follows_operand = false;
        while at < part.end {
            let compound = self
                .series(at, part.end, level)
                .or_else(|| self.exponent(at, part.end, level))
                .or_else(|| self.fraction(at, part.end, level))
                .or_else(|| self.call(at, part.end, level));
            let next = compound.unwrap_or_else(|| self.token(at, part.end, level, follows_operand));
            let is_word = compound.is_none()
                && (["for", "in", "if"]
                    .iter()
                    .any(|word| self.is_keyword(at, word))
                    || self.case_word(at).is_some());
            follows_operand = match self.kind(next - 1) {
                Kind::Bar => follows_operand,
                kind => {
                    !is_word
                        && matches!(
                            kind,
                            Kind::Number(_)
                                | Kind::Name
                                | Kind::Close(_)
                                | Kind::Raised(_)
                                | Kind::EndCases
                        )
                }
            };
            at = next;
        }
        self.depth -= 1;
    }

    /// Prints `sum(j in 1..n if j != i, …)` if it stands at `at`, and gives the token after it.
    fn series(&mut self, at: usize, end: usize, level: Level) -> Option<usize> {
        let (_, sign) = [("sum", "∑"), ("prod", "∏")]
            .into_iter()
            .find(|(name, _)| self.typed(at).eq_ignore_ascii_case(name))?;
        let inside = self
            .inside(at + 1, end)
            .filter(|_| level == Level::Base && self.is_keyword(at + 3, "in"))?;
        let mut heads = Vec::new();
        let mut start = inside.start;
        while self.is_keyword(start + 1, "in") {
            let comma = self.find(start..inside.end, |at| self.kind(at) == Kind::Comma)?;
            let dots = self.find(start + 2..comma, |at| self.kind(at) == Kind::Dots)?;
            let filter = self
                .find(dots..comma, |at| self.is_keyword(at, "if"))
                .unwrap_or(comma);
            heads.push(Head {
                index: start,
                dots,
                filter,
                comma,
            });
            start = comma + 1;
        }
        // Σ reaches to the next + or −, so anything tighter after it needs brackets.
        let is_enclosed = match self.kind(inside.end + 1) {
            Kind::Name => !self.is_keyword(inside.end + 1, "for"),
            kind => matches!(
                kind,
                Kind::Times | Kind::Divide | Kind::Caret | Kind::Raised(_) | Kind::Open(_)
            ),
        };
        self.put(if is_enclosed { "(" } else { "" }, level);
        for Head {
            index,
            dots,
            filter,
            comma,
        } in heads
        {
            self.put(sign, Level::Large);
            self.print(index..dots, Level::Lowered);
            self.print(filter..comma, Level::Lowered);
            self.print(dots + 1..filter, Level::Raised);
            self.put("\u{a0}", level);
        }
        let is_sum = self
            .find(start..inside.end, |at| {
                matches!(self.kind(at), Kind::Plus | Kind::Minus)
            })
            .is_some();
        self.print_grouped(start..inside.end, is_sum, level);
        self.put(if is_enclosed { ")" } else { "" }, level);
        Some(inside.end + 1)
    }

    /// As `series`, for a `^` with a number, a plain name or a group that can be raised.
    fn exponent(&mut self, at: usize, end: usize, level: Level) -> Option<usize> {
        if self.kind(at) != Kind::Caret || level != Level::Base || at + 1 >= end {
            return None;
        }
        let raised = match self.kind(at + 1) {
            Kind::Number(_) => at + 1..at + 2,
            Kind::Name if !matches!(self.kind(at + 2), Kind::Open(_)) => at + 1..at + 2,
            Kind::Open(Bracket::Round | Bracket::Curly) => self.inside(at + 1, end)?,
            _ => return None,
        };
        let has_brackets = raised.start > at + 1;
        let next = raised.end + usize::from(has_brackets);
        if matches!(self.kind(next), Kind::Caret | Kind::Raised(_)) {
            return None;
        }
        let is_limit = self
            .runs
            .iter()
            .nth_back(1)
            .is_some_and(|run| run.level == Level::Large);
        self.print(raised, Level::Raised);
        self.put(if is_limit { "\u{a0}" } else { "" }, level);
        Some(next)
    }

    /// As `series`, for `\frac{a}{b}`.
    fn fraction(&mut self, at: usize, end: usize, level: Level) -> Option<usize> {
        let above = (self.kind(at) == Kind::Fraction).then(|| self.inside(at + 1, end))??;
        let below = self.inside(above.end + 1, end)?;
        let is_loose = |kind| {
            matches!(
                kind,
                Kind::Plus | Kind::Minus | Kind::Compare(_) | Kind::Comma | Kind::End
            )
        };
        let is_alone =
            (at == 0 || is_loose(self.kind(at - 1))) && is_loose(self.kind(below.end + 1));
        self.put(if is_alone { "" } else { "(" }, level);
        self.print_grouped(above.clone(), above.len() > 1, level);
        self.put("/", level);
        self.print_grouped(below.clone(), below.len() > 1, level);
        self.put(if is_alone { "" } else { ")" }, level);
        Some(below.end + 1)
    }

    /// As `series`, for the functions that have signs of their own.
    fn call(&mut self, at: usize, end: usize, level: Level) -> Option<usize> {
        let word = (self.kind(at) == Kind::Name).then(|| spelling(self.typed(at)))?;
        let [opening, closing] = match &*word.to_lowercase() {
            _ if (self.is_declared)(&word) || self.kind(at + 1) != Kind::Open(Bracket::Round) => {
                return None;
            }
            "floor" => ["⌊", "⌋"],
            "ceil" => ["⌈", "⌉"],
            "normcdf" => ["Φ(", ")"],
            "normpdf" => ["φ(", ")"],
            "if" => return self.choice(at, end, level),
            _ => return None,
        };
        let inside = self.inside(at + 1, end)?;
        self.put(opening, level);
        self.print(inside.clone(), level);
        self.put(closing, level);
        Some(inside.end + 1)
    }

    /// `if(q > 0, F, 0)` as {F if q > 0; 0 otherwise}.
    fn choice(&mut self, at: usize, end: usize, level: Level) -> Option<usize> {
        let inside = self.inside(at + 1, end)?;
        let first = self.find(inside.clone(), |at| self.kind(at) == Kind::Comma)?;
        let second = self.find(first + 1..inside.end, |at| self.kind(at) == Kind::Comma)?;
        self.put("{", level);
        self.print(first + 1..second, level);
        self.put(" if ", level);
        self.print(inside.start..first, level);
        self.put("; ", level);
        self.print(second + 1..inside.end, level);
        self.put(" otherwise}", level);
        Some(inside.end + 1)
    }

    /// The word after a `&` of LaTeX's cases, if it is one of theirs.
    fn case_word(&self, at: usize) -> Option<&'static str> {
        match &*(self.kind(at.wrapping_sub(1)) == Kind::Column).then(|| spelling(self.typed(at)))? {
            "if" | "for" | "when" => Some(" if "),
            "otherwise" | "else" => Some(" otherwise"),
            _ => None,
        }
    }

    fn name(&mut self, at: usize, end: usize, level: Level) -> usize {
        let name = spelling(self.typed(at));
        let lowered = if level == Level::Base {
            Level::Lowered
        } else {
            level
        };
        let Some((stem, subscripts)) = split_subscripts(&name) else {
            self.put(
                &if name == "pi" {
                    "π".into()
                } else {
                    pretty_name(&name)
                },
                level,
            );
            return at + 1;
        };
        self.put(stem, level);
        // There is no level below a small one.
        self.put(if level == Level::Base { "" } else { "_" }, level);
        self.put(&subscripts.replace('_', ","), lowered);
        match self.inside(at + 1, end).filter(|_| name.ends_with('_')) {
            Some(braced) => {
                self.print_grouped(
                    braced.clone(),
                    level != Level::Base && braced.len() > 1,
                    lowered,
                );
                braced.end + 1
            }
            None => at + 1,
        }
    }

    /// Prints what stands at `at`, and gives the token after it.
    fn token(&mut self, at: usize, end: usize, level: Level, follows_operand: bool) -> usize {
        let typed = self.typed(at).to_owned();
        let is_base = level == Level::Base;
        match self.kind(at) {
            _ if let Some(word) = self.case_word(at) => self.put(word, level),
            Kind::Column if self.case_word(at + 1).is_none() => self.put(" if ", level),
            Kind::Row if self.kind(at + 1) != Kind::EndCases => self.put("; ", level),
            Kind::Comma
                if matches!(self.kind(at + 1), Kind::Column | Kind::Row | Kind::EndCases) => {}
            Kind::Column | Kind::Row => {}
            Kind::Cases => self.put("{", level),
            Kind::EndCases => self.put("}", level),
            Kind::Open(Bracket::Floor) => self.put("⌊", level),
            Kind::Close(Bracket::Floor) => self.put("⌋", level),
            Kind::Open(Bracket::Ceiling) => self.put("⌈", level),
            Kind::Close(Bracket::Ceiling) => self.put("⌉", level),
            _ if self.is_keyword(at, "in") => self.put_spaced("=", level),
            _ if self.is_keyword(at, "for") => self.put(
                if self.kind(at.wrapping_sub(1)) == Kind::Comma {
                    ""
                } else {
                    ",  "
                },
                level,
            ),
            _ if self.is_keyword(at, "if") => self.put(if is_base { ", " } else { "," }, level),
            Kind::Name => {
                let follows_name =
                    follows_operand && self.kind(at - 1) == Kind::Name && !typed.starts_with('_');
                self.put(if follows_name { "·" } else { "" }, level);
                return self.name(at, end, level);
            }
            Kind::Plus if follows_operand => self.put_spaced("+", level),
            Kind::Minus if follows_operand => self.put_spaced("−", level),
            Kind::Minus => self.put("−", level),
            Kind::Times => self.put("·", level),
            // A long quotient needs a place for the line to break, or it breaks inside a name.
            Kind::Divide if self.is_between_brackets(at) => self.put_spaced("/", level),
            Kind::Divide => self.put("/", level),
            Kind::Caret => self.put("^", level),
            Kind::Comma => self.put(if is_base { ", " } else { "," }, level),
            Kind::Compare(comparison) => self.put_spaced(comparison.sign(), level),
            Kind::Dots => self.put(",\u{a0}…,\u{a0}", level),
            Kind::Open(Bracket::Curly) => self.put("(", level),
            Kind::Close(Bracket::Curly) => self.put(")", level),
            Kind::Open(Bracket::Bars) | Kind::Close(Bracket::Bars) | Kind::Bar => {
                self.put("|", level)
            }
            Kind::Big(op) => self.put(if op == Binary::Add { "∑" } else { "∏" }, Level::Large),
            Kind::Raised(_) if is_base => {
                let plain = |c| {
                    SUPERSCRIPTS
                        .chars()
                        .position(|digit| digit == c)
                        .map_or("−".into(), |digit| digit.to_string())
                };
                self.put(&typed.chars().map(plain).collect::<String>(), Level::Raised);
            }
            _ => self.put(&typed, level),
        }
        at + 1
    }
}
