//! Names with subscripts: `q_i`, `w_{i,j+1}` and `x[2]`.

use super::parser::{CURLY, Parsed, Parser, SQUARE};
use crate::formula::error::FormulaError;
use crate::formula::scope::Symbol;
use crate::formula::syntax::{Formula, Name, Subscript, Term};
use crate::formula::text::lex::{Bracket, Kind, spelling};
use crate::formula::text::names::{SUBSCRIPTS, canonical_name, is_digits, split_digits};
use std::ops::Range;

impl Parser<'_> {
    /// The name whose first token, `word` at `span`, has been taken.
    pub fn name(&mut self, word: &str, span: Range<usize>) -> Parsed {
        let other = self.other_spelling(word, &self.text[span.clone()]);
        let word = other.as_deref().unwrap_or(word);
        let mut name = self.subscripted(word, span, true)?;
        if self.peek() == SQUARE && self.touches() {
            self.square_subscripts(word, &mut name)?;
        }
        self.doubt_call(word, &name);
        // x_{1} and x[1] are x1 too, as x₁ is.
        if let [Subscript::Word(digits)] = &name.subscripts[..]
            && self.text[name.span.clone()].ends_with(['}', ']'])
            && !self.context.scope.has_members(&name.stem)
            && is_digits(digits)
            && self.context.scope.has(&format!("{}{digits}", name.stem))
        {
            name.stem = format!("{}{digits}", name.stem);
            name.subscripts = Vec::new();
        }
        Ok(Term::Name(Box::new(name)))
    }

    /// Warns of `P(Q)`, where P is a definition: it is a product, and no call.
    fn doubt_call(&mut self, word: &str, name: &Name) {
        let is_definition = matches!(self.context.scope.get(word), Some(Symbol::Definition(_)));
        let holds_one_token = self.peek() == Kind::Open(Bracket::Round)
            && self.ahead(2).kind == Kind::Close(Bracket::Round);
        if is_definition && holds_one_token && self.touches() {
            let factor = self.text_ahead(1);
            let message = format!(
                "`{word}({factor})` is read as the product {word}*{factor}, as a definition takes no arguments. \
                 Write that product, or {word} alone."
            );
            let span = name.span.start..self.ahead(2).span.end;
            self.context.warnings.push(FormulaError::new(message, span));
        }
    }

    /// What `typed` means if its plain reading, `word`, is not declared: q₁ may be q_1, and `\alpha` may be alpha.
    pub fn other_spelling(&self, word: &str, typed: &str) -> Option<String> {
        let scope = &self.context.scope;
        let is_known = |name: &str| {
            let stem = name.split('_').next().unwrap_or_default();
            scope.has(name) || (name != stem && scope.has_members(stem))
        };
        let other = match typed.strip_prefix('\\') {
            Some(command) => command.to_owned(),
            _ if typed.ends_with(|c| SUBSCRIPTS.contains(c)) => {
                <[&str; 2]>::from(split_digits(word)).join("_")
            }
            _ => return None,
        };
        (!is_known(word) && is_known(&other)).then_some(other)
    }

    /// As `name`, for the forms with `_`. In a formula, though not in a declaration, `x_n` may be the last member.
    pub fn subscripted(&mut self, word: &str, span: Range<usize>, is_use: bool) -> Parsed<Name> {
        let mut words = word.split('_');
        let stem = words.next().unwrap_or_default().to_owned();
        let mut name = Name {
            stem,
            subscripts: Vec::new(),
            span,
        };
        let mut words: Vec<String> = words.map(str::to_owned).collect();
        loop {
            let is_open = self.peek() == CURLY
                && self.touches()
                && words.pop_if(|last| last.is_empty()).is_some();
            for word in words {
                self.add_word(&mut name, word, is_use);
            }
            if !is_open {
                return Ok(name);
            }
            self.bracketed_subscripts(&mut name, is_use)?;
            if !(self.peek() == Kind::Name && self.touches() && self.text_ahead(0).starts_with('_'))
            {
                return Ok(name);
            }
            words = canonical_name(self.text_ahead(0))
                .split('_')
                .skip(1)
                .map(str::to_owned)
                .collect();
            name.span.end = self.take().end;
        }
    }

    fn add_word(&self, name: &mut Name, word: String, is_use: bool) {
        let scope = &self.context.scope;
        let span = name.span.clone();
        let value = |term| {
            Subscript::Value(Formula {
                term,
                span: span.clone(),
            })
        };
        let letters: Option<Vec<Term>> = word
            .chars()
            .map(|letter| self.index(&letter.to_string()))
            .collect();
        if let Some(index) = self.index(&word) {
            name.subscripts.push(value(index));
        } else if scope.has_word(&name.stem, &word) {
            name.subscripts.push(Subscript::Word(word));
        } else if let Some(letters) = letters.filter(|letters| !letters.is_empty()) {
            name.subscripts.extend(letters.into_iter().map(value));
        } else if is_use
            && scope.has_members(&name.stem)
            && matches!(
                scope.get(&word),
                Some(Symbol::Constant(_) | Symbol::Definition(_) | Symbol::Variable(_))
            )
        {
            let constant = Name {
                stem: word,
                subscripts: Vec::new(),
                span: span.clone(),
            };
            name.subscripts.push(value(Term::Name(Box::new(constant))));
        } else {
            name.subscripts.push(Subscript::Word(word));
        }
    }

    fn bracketed_subscripts(&mut self, name: &mut Name, is_use: bool) -> Parsed<()> {
        self.bracketed(|parser| {
            loop {
                let is_alone = matches!(parser.ahead(1).kind, Kind::Comma | Kind::Close(_));
                let word = canonical_name(&spelling(parser.text_ahead(0)));
                if is_alone
                    && (is_digits(&word) || (parser.peek() == Kind::Name && !word.contains('_')))
                {
                    parser.take();
                    parser.add_word(name, word, is_use);
                } else {
                    name.subscripts
                        .push(Subscript::Value(parser.located(Self::sum)?));
                }
                if parser.take_if(Kind::Comma).is_none() {
                    return Ok(());
                }
            }
        })?;
        name.span.end = self.previous().end;
        Ok(())
    }

    /// Whether the `[` that comes next holds only whole numbers and indices, and sums of them.
    fn subscripts_follow(&self) -> bool {
        let is_plain = |steps: &usize| match self.ahead(*steps).kind {
            Kind::Number(_) => is_digits(self.text_ahead(*steps)),
            Kind::Name => self.index(self.text_ahead(*steps)).is_some(),
            kind => matches!(kind, Kind::Plus | Kind::Minus | Kind::Comma),
        };
        let plain = (1..).take_while(is_plain).count();
        self.peek() == SQUARE
            && self.touches()
            && plain > 0
            && self.ahead(plain + 1).kind == Kind::Close(Bracket::Square)
    }

    /// Square brackets hold subscripts, or else a factor as in `q[a - q]`, which is left for the caller.
    fn square_subscripts(&mut self, word: &str, name: &mut Name) -> Parsed<()> {
        let scope = &self.context.scope;
        let is_whole = scope.has(word) || (word.contains('_') && !scope.has_members(word));
        if !is_whole || (scope.is_family(word) && self.subscripts_follow()) {
            self.bracketed_subscripts(name, true)?;
            while self.subscripts_follow() && !self.context.scope.has(&written_out(name)) {
                self.bracketed_subscripts(name, true)?;
            }
        }
        if self.subscripts_follow() && self.ahead(2).kind == Kind::Close(Bracket::Square) {
            let typed = &self.text[name.span.clone()];
            let factor = self.text_ahead(1);
            let message = format!(
                "`{typed}[{factor}]` is read as the product {typed}*{factor}, as `{typed}` is no family. \
                 Write that product, or {typed}_{factor} for a name."
            );
            self.context.warnings.push(FormulaError::new(
                message,
                name.span.start..self.ahead(2).span.end,
            ));
        }
        Ok(())
    }
}

/// The name with 1 for each subscript that varies, which tells whether it has subscripts enough.
fn written_out(name: &Name) -> String {
    name.subscripts
        .iter()
        .fold(name.stem.clone(), |text, subscript| match subscript {
            Subscript::Word(word) => format!("{text}_{word}"),
            Subscript::Value(_) => text + "_1",
        })
}
