//! What can be wrong with a game, and how it is shown.

use crate::formula::{FormulaError, Missing};
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Which part of a game's description is at fault. Players count from the leader, 0, and a family is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Whole,
    Constant(usize),
    DefinitionName(usize),
    /// A definition's formula.
    Definition(usize),
    Family(usize),
    Variable(usize, usize),
    /// A variable's lower bound, 0, or its upper.
    Bound(usize, usize, usize),
    /// An entry of a player's `integers`.
    Integer(usize, usize),
    Objective(usize),
    Constraint(usize, usize),
    /// A constraint of the whole game.
    Shared(usize),
}

/// One of a player's variables or constraints, as they were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub owner: usize,
    pub position: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    pub place: Place,
    pub message: String,
    /// The faulty bytes, where the place is a formula.
    pub span: Option<Range<usize>>,
    pub missing: Option<Missing>,
    pub offer: Option<Define>,
}

/// A definition that can take the place of a player's variable, and of the constraint that only defines it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Define {
    /// Their places, as they were written.
    pub player: usize,
    pub variable: usize,
    pub constraint: usize,
    pub name: String,
    pub formula: String,
}

impl Fault {
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self {
            place,
            message: message.into(),
            span: None,
            missing: None,
            offer: None,
        }
    }

    pub fn of_formula(
        place: Place,
        FormulaError {
            message,
            span,
            missing,
        }: FormulaError,
    ) -> Self {
        Self {
            place,
            message,
            span: Some(span),
            missing,
            offer: None,
        }
    }
}

/// Why a game or its settings cannot be used. Its text gives the file, line and column where known.
#[derive(Clone, Debug, PartialEq)]
pub struct GameError {
    message: String,
    file: Option<PathBuf>,
    excerpt: Option<Excerpt>,
}

#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    line: usize,
    column: usize,
    shown: String,
    underline: String,
}

impl GameError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            file: None,
            excerpt: None,
        }
    }

    /// An error about the bytes `span` of `text`.
    pub(super) fn at(message: impl Into<String>, text: &str, span: Range<usize>) -> Self {
        const CONTEXT: usize = 70;
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let column = text[line_start..start].chars().count();
        let skipped = column.saturating_sub(CONTEXT);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let shown: String = line
            .chars()
            .skip(skipped)
            .take(2 * CONTEXT)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let width = text[start..text.floor_char_boundary(span.end).max(start)]
            .chars()
            .count();
        let room = shown.chars().count().saturating_sub(column - skipped);
        let underline = " ".repeat(column - skipped) + &"^".repeat(width.min(room).max(1));
        let line = text[..start].matches('\n').count() + 1;
        Self {
            excerpt: Some(Excerpt {
                line,
                column: column + 1,
                shown,
                underline,
            }),
            ..Self::new(message)
        }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self {
            file: Some(path.to_owned()),
            ..self
        }
    }
}

impl fmt::Display for GameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            message,
            file,
            excerpt,
        } = self;
        if let Some(file) = file {
            write!(
                f,
                "{}:{}",
                file.display(),
                if excerpt.is_some() { "" } else { " " }
            )?;
        }
        match excerpt {
            Some(Excerpt {
                line,
                column,
                shown,
                underline,
            }) => {
                write!(
                    f,
                    "{line}:{column}: {message}\n{line:>5} | {shown}\n      | {underline}"
                )
            }
            None => f.write_str(message),
        }
    }
}

impl std::error::Error for GameError {}
