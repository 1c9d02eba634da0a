//! Formulas that choose: `if(q > 0, F, 0)` and LaTeX's `cases`.

use super::parser::{Parsed, Parser};
use crate::formula::error::FormulaError;
use crate::formula::syntax::{Case, Cases, Comparisons, Term};
use crate::formula::text::lex::{Kind, spelling};

const IF_FORM: &str = "`if` takes a comparison and two formulas, as in if(q > 0, F, 0).";
const CASES_FORM: &str =
    r"Write each case as a formula, & and a comparison, and part them with \\.";

impl Parser<'_> {
    /// What stands in the brackets of `if(q > 0, F, 0)`.
    pub fn choice(&mut self) -> Parsed {
        let start = self.previous().start;
        let comma = |parser: &mut Self| {
            let span = start..parser.here().end;
            parser
                .take_if(Kind::Comma)
                .ok_or_else(|| FormulaError::new(IF_FORM, span))
        };
        let condition = self.condition(IF_FORM)?;
        if self.peek() == Kind::Column {
            return Err(self.unexpected());
        }
        comma(self)?;
        let value = self.sum()?;
        comma(self)?;
        let otherwise = Some(self.sum()?);
        let cases = vec![Case { condition, value }];
        Ok(Term::Cases(Box::new(Cases { cases, otherwise })))
    }

    /// From `\begin{cases}` to `\end{cases}`.
    pub fn cases(&mut self) -> Parsed {
        let opening = self.take();
        let was_in_cases = std::mem::replace(&mut self.is_in_cases, true);
        let mut cases = Vec::new();
        let mut otherwise = None;
        while otherwise.is_none() && !matches!(self.peek(), Kind::EndCases | Kind::End) {
            let value = self.sum()?;
            self.take_if(Kind::Comma);
            let has_column = self.take_if(Kind::Column).is_some();
            if self.take_word(&["otherwise", "else"]) {
                otherwise = Some(value);
            } else if self.take_word(&["if", "for", "when"]) || has_column {
                let condition = self.condition(CASES_FORM)?;
                cases.push(Case { condition, value });
            } else {
                return Err(FormulaError::new(CASES_FORM, self.here()));
            }
            self.take_if(Kind::Comma);
            self.take_if(Kind::Row);
        }
        self.is_in_cases = was_in_cases;
        if self.take_if(Kind::EndCases).is_none() {
            let message = r"These cases are never closed. Add \end{cases} after the last.";
            return Err(FormulaError::new(message, opening));
        }
        if cases.is_empty() {
            return Err(FormulaError::new(CASES_FORM, opening));
        }
        Ok(Term::Cases(Box::new(Cases { cases, otherwise })))
    }

    /// Takes the next token if it is one of `words`, plain or as in `\text{if }`.
    fn take_word(&mut self, words: &[&str]) -> bool {
        let is_there = self.peek() == Kind::Name && words.contains(&&*spelling(self.text_ahead(0)));
        self.next += usize::from(is_there);
        is_there
    }

    /// `q > 0` or `0 < q <= 5`. `form` says what was expected if there is no comparison.
    fn condition(&mut self, form: &str) -> Parsed<Comparisons> {
        let mut sides = vec![self.located(Self::sum)?];
        let mut signs = Vec::new();
        while let Kind::Compare(sign) = self.peek() {
            self.take();
            signs.push(sign);
            sides.push(self.located(Self::sum)?);
        }
        if signs.is_empty() {
            return Err(FormulaError::new(form, sides[0].span.clone()));
        }
        Ok(Comparisons { sides, signs })
    }
}
