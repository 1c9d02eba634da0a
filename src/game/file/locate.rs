//! From a fault's place in a game to its line and column in the file.

use super::source::{Piece, pieces};
use crate::formula::stray_comma;
use crate::game::error::{Fault, GameError, Place};
use crate::game::spec::{Bound, GameSpec};
use std::ops::Range;

/// Each string and sign of `text`, with its player (none for the game itself) and the field that holds it.
fn owned_pieces(text: &str) -> impl Iterator<Item = (Option<usize>, &str, Piece, Range<usize>)> {
    let (mut depth, mut followers) = (0, 0);
    let (mut word, mut section, mut field) = ("", "", "");
    pieces(text).map(move |(piece, span)| {
        match piece {
            Piece::Word => word = &text[span.clone()],
            Piece::Sign(':') if !word.is_empty() => {
                field = word;
                section = if depth == 1 { word } else { section };
            }
            Piece::Sign('(' | '[' | '{') => {
                depth += 1;
                followers += usize::from(section == "followers" && depth == 3);
            }
            Piece::Sign(')' | ']' | '}') => depth -= 1,
            Piece::Text => word = "",
            Piece::Comment | Piece::Sign(_) => {}
        }
        let owner = [("leader", 0), ("followers", followers)]
            .into_iter()
            .find(|(name, _)| *name == section);
        (owner.map(|(_, owner)| owner), field, piece, span)
    })
}

/// The string at `place`, and what it says once its escapes are read.
fn find<'a>(text: &str, spec: &'a GameSpec, place: Place) -> Option<(Range<usize>, &'a str)> {
    let player = |owner: usize| &spec.players[owner];
    // The field, which of its entries, and how many strings after that entry's first.
    let (owner, wanted, entry, after, formula) = match place {
        Place::Whole => return None,
        Place::Constant(index) => (None, "constants", index, 0, ""),
        Place::Family(owner) => (Some(owner), "for", 0, 0, &*player(owner).family),
        Place::Variable(owner, index) => (
            Some(owner),
            "variables",
            index,
            0,
            &*player(owner).variables[index].0,
        ),
        Place::Bound(owner, index, side) => {
            let bounds = &player(owner).variables[index].1;
            let Bound::Formula(formula) = &bounds[side] else {
                return None;
            };
            let after = bounds[..=side]
                .iter()
                .filter(|bound| matches!(bound, Bound::Formula(_)))
                .count();
            (Some(owner), "variables", index, after, &**formula)
        }
        Place::Objective(owner) => (
            Some(owner),
            "objective",
            0,
            0,
            player(owner).objective.formula(),
        ),
        Place::Constraint(owner, index) => (
            Some(owner),
            "subject_to",
            index,
            0,
            &*player(owner).subject_to[index],
        ),
    };
    let strings: Vec<Range<usize>> = owned_pieces(text)
        .filter(|(holder, field, piece, _)| {
            (*holder, *field, *piece) == (owner, wanted, Piece::Text)
        })
        .map(|(.., span)| span)
        .collect();
    let is_map = matches!(wanted, "constants" | "variables");
    let is_key = |span: &Range<usize>| {
        text[span.end..]
            .trim_start_matches(['"', '#'])
            .trim_start()
            .starts_with(':')
    };
    let first = (0..strings.len())
        .filter(|&at| !is_map || is_key(&strings[at]))
        .nth(entry)?;
    Some((strings.get(first + after)?.clone(), formula))
}

/// Points `fault` at its line and column in `text`, from which `spec` was read.
pub(in crate::game) fn locate(text: &str, spec: &GameSpec, fault: &Fault) -> GameError {
    let Some((mut span, formula)) = find(text, spec, fault.place) else {
        return GameError::new(&fault.message);
    };
    // Escapes in the string would shift the offsets, so then the whole string is marked.
    if let Some(inner) = fault
        .span
        .as_ref()
        .filter(|_| formula == &text[span.clone()])
    {
        span = span.start + inner.start..span.start + inner.end;
    }
    GameError::at(&fault.message, text, span)
}

/// The first list of constants with a comma that looks like part of a number, as in `[900, 1,200]`.
pub(in crate::game) fn doubtful_list(text: &str) -> Option<GameError> {
    let mut lists: Vec<Vec<usize>> = Vec::new();
    owned_pieces(text)
        .filter(|(_, field, ..)| *field == "constants")
        .find_map(|(.., piece, span)| {
            match piece {
                Piece::Sign('[') => lists.push(Vec::new()),
                Piece::Sign(',') if !text[span.end..].starts_with('\n') => {
                    lists.last_mut()?.push(span.start)
                }
                Piece::Sign(']') => {
                    return stray_comma(text, &lists.pop()?)
                        .map(|doubt| GameError::at(doubt.message, text, doubt.span));
                }
                _ => {}
            }
            None
        })
}
