//! The four kinds of text in a game. Each is read with the names of the `indices` that are in force around it.

use super::parser::{Context, Parsed, Parser};
use crate::formula::error::FormulaError;
use crate::formula::syntax::{Comparison, Comparisons, Constraint, Declaration, Formula, Loop};
use crate::formula::text::lex::{Kind, spelling};

pub(crate) fn parse_formula(
    text: &str,
    context: &mut Context,
    indices: &[String],
) -> Parsed<Formula> {
    let mut parser = Parser::new(text, context, indices)?;
    let formula = parser.located(Parser::sum)?;
    parser.expect_end()?;
    Ok(formula)
}

/// The `i in 1..n` of a family of followers.
pub(crate) fn parse_family(text: &str, context: &mut Context) -> Parsed<Vec<Loop>> {
    let mut parser = Parser::new(text, context, &[])?;
    if parser.text_ahead(0) == "for" && parser.has_loop_at(1) {
        parser.take();
    }
    let loops = parser.loops()?;
    parser.expect_end()?;
    Ok(loops)
}

pub(crate) fn parse_constraint(
    text: &str,
    context: &mut Context,
    indices: &[String],
) -> Parsed<Constraint> {
    let mut parser = Parser::new(text, context, indices)?;
    let loops = parser.trailing_loops()?;
    let mut sides = vec![parser.located(Parser::sum)?];
    let mut comparisons = Vec::new();
    let mut direction = None;
    while let Kind::Compare(comparison) = parser.peek()
        && comparison != Comparison::Unequal
    {
        let span = parser.take();
        let points_down = comparison.points_down();
        if comparison != Comparison::Equal && *direction.get_or_insert(points_down) != points_down {
            return Err(FormulaError::new(
                "A chain must point one way. Split it into two constraints.",
                span,
            ));
        }
        comparisons.push(comparison);
        sides.push(parser.located(Parser::sum)?);
    }
    parser.expect_end()?;
    if comparisons.is_empty() {
        return Err(FormulaError::new(
            "A constraint needs <=, >= or = between two formulas.",
            0..text.len(),
        ));
    }
    Ok(Constraint {
        chain: Comparisons {
            sides,
            signs: comparisons,
        },
        loops,
    })
}

/// A variable's name, which may stand for a family.
pub(crate) fn parse_declaration(
    text: &str,
    context: &mut Context,
    indices: &[String],
) -> Parsed<Declaration> {
    let misshapen = || {
        let advice = if text.contains(" for ") {
            "Write a family as x_j for j in 1..m."
        } else {
            "Start with a letter, then use letters, digits or _."
        };
        FormulaError::new(
            format!("`{text:.80}` cannot be a name. {advice}"),
            0..text.len(),
        )
    };
    let mut parser = Parser::new(text, context, indices).map_err(|_| misshapen())?;
    let loops = parser.trailing_loops()?;
    let span = parser.take_if(Kind::Name).ok_or_else(misshapen)?;
    let name = parser.subscripted(&spelling(&text[span.clone()]), span, false)?;
    parser.expect_end().map_err(|_| misshapen())?;
    Ok(Declaration { name, loops })
}

impl Parser<'_> {
    /// Reads a `for j in 1..m` at the end first, as what stands before it uses its indices, and cuts it off.
    fn trailing_loops(&mut self) -> Parsed<Vec<Loop>> {
        let is_keyword =
            |&steps: &usize| self.text_ahead(steps) == "for" && self.has_loop_at(steps + 1);
        let Some(keyword) = (1..self.tokens.len()).find(is_keyword) else {
            return Ok(Vec::new());
        };
        self.next = keyword + 1;
        let loops = self.loops()?;
        self.expect_end()?;
        let end =
            keyword - usize::from(keyword > 1 && self.tokens[keyword - 1].kind == Kind::Comma);
        self.tokens.truncate(end + 1);
        self.tokens[end].kind = Kind::End;
        self.next = 0;
        Ok(loops)
    }
}
