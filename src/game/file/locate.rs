//! From a fault's place in a game to its line and column in the file.

use super::source::{Token, tokens};
use crate::formula::stray_comma;
use crate::game::error::{Fault, GameError, Place};
use crate::game::spec::{Bound, GameSpec};
use crate::number;
use std::ops::Range;

/// A token, and where in the game it stands.
struct Placed<'a> {
    /// Its player; none for the game itself.
    owner: Option<usize>,
    /// The field that holds it.
    field: &'a str,
    token: Token,
    span: Range<usize>,
}

/// `all_leaders` is how many the file lists, since they may be written after the followers.
fn placed_tokens(text: &str, all_leaders: usize) -> impl Iterator<Item = Placed<'_>> {
    let mut depth = 0;
    let mut leaders = 0;
    let mut followers = 0;
    let mut word = "";
    let mut section = "";
    let mut field = "";
    tokens(text).map(move |(token, span)| {
        match token {
            Token::Word => word = &text[span.clone()],
            Token::Sign(':') if !word.is_empty() => {
                field = word;
                section = if depth == 1 { word } else { section };
            }
            Token::Sign('(' | '[' | '{') => {
                depth += 1;
                leaders += usize::from(section == "leaders" && depth == 3);
                followers += usize::from(matches!(section, "followers" | "players") && depth == 3);
            }
            Token::Sign(')' | ']' | '}') => depth -= 1,
            Token::Text => word = "",
            Token::Comment | Token::Sign(_) => {}
        }
        let owner = match section {
            "leader" => Some(0),
            "leaders" => leaders.checked_sub(1),
            "followers" | "players" => (all_leaders + followers).checked_sub(1),
            _ => None,
        };
        Placed {
            owner,
            field,
            token,
            span,
        }
    })
}

/// How to find a string in a file.
#[derive(Default)]
struct Address<'a> {
    owner: Option<usize>,
    field: &'static str,
    /// Which of the field's entries, and how many strings after that entry's first.
    entry: usize,
    after: usize,
    /// What the string says once its escapes are read.
    content: &'a str,
}

fn address(spec: &GameSpec, place: Place) -> Option<Address<'_>> {
    let of_player = |owner, field, entry, content| Address {
        owner: Some(owner),
        field,
        entry,
        after: 0,
        content,
    };
    let player = |owner: usize| &spec.players[owner];
    Some(match place {
        Place::Whole => return None,
        Place::Constant(entry) => Address {
            field: "constants",
            entry,
            ..Address::default()
        },
        Place::DefinitionName(entry) => Address {
            field: "definitions",
            entry,
            content: &spec.definitions[entry].0,
            ..Address::default()
        },
        Place::Definition(entry) => Address {
            field: "definitions",
            entry,
            after: 1,
            content: &spec.definitions[entry].1,
            owner: None,
        },
        Place::Shared(entry) => Address {
            field: "subject_to",
            entry,
            content: &spec.shared[entry],
            ..Address::default()
        },
        Place::Family(owner) => of_player(owner, "for", 0, &*player(owner).family),
        Place::Variable(owner, entry) => {
            of_player(owner, "variables", entry, &player(owner).variables[entry].0)
        }
        Place::Bound(owner, entry, side) => {
            let bounds = &player(owner).variables[entry].1;
            let Bound::Formula(formula) = &bounds[side] else {
                return None;
            };
            let is_formula = |bound: &&Bound| matches!(bound, Bound::Formula(_));
            Address {
                after: bounds[..=side].iter().filter(is_formula).count(),
                ..of_player(owner, "variables", entry, formula)
            }
        }
        Place::Integer(owner, entry) => {
            of_player(owner, "integers", entry, &player(owner).integers[entry])
        }
        Place::Objective(owner) => {
            of_player(owner, "objective", 0, player(owner).objective.formula())
        }
        Place::Constraint(owner, entry) => {
            of_player(owner, "subject_to", entry, &player(owner).subject_to[entry])
        }
    })
}

fn find(text: &str, leaders: usize, address: &Address) -> Option<Range<usize>> {
    let strings: Vec<Range<usize>> = placed_tokens(text, leaders)
        .filter(|placed| placed.owner == address.owner && placed.field == address.field)
        .filter(|placed| placed.token == Token::Text)
        .map(|placed| placed.span)
        .collect();
    let is_map = matches!(address.field, "constants" | "definitions" | "variables");
    let is_key = |span: &Range<usize>| {
        text[span.end..]
            .trim_start_matches(['"', '#'])
            .trim_start()
            .starts_with(':')
    };
    let first = (0..strings.len())
        .filter(|&at| !is_map || is_key(&strings[at]))
        .nth(address.entry)?;
    strings.get(first + address.after).cloned()
}

/// Points `fault` at its line and column in `text`, from which `spec` was read.
pub(in crate::game) fn locate(text: &str, spec: &GameSpec, fault: &Fault) -> GameError {
    let address = address(spec, fault.place);
    let found = address
        .as_ref()
        .and_then(|address| find(text, spec.leaders, address));
    let Some((address, mut span)) = address.zip(found) else {
        return GameError::new(&fault.message);
    };
    // Escapes in the string would shift the offsets, so then the whole string is marked.
    if let Some(inner) = fault
        .span
        .as_ref()
        .filter(|_| address.content == &text[span.clone()])
    {
        span = span.start + inner.start..span.start + inner.end;
    }
    GameError::at(&fault.message, text, span)
}

/// The first constant or bound that is too small for a float.
pub(in crate::game) fn vanishing_number(text: &str) -> Option<GameError> {
    let is_vanishing = |(token, span): &(Token, Range<usize>)| {
        *token == Token::Word && number::underflows(&text[span.clone()])
    };
    let (_, span) = tokens(text).find(is_vanishing)?;
    let message =
        "This number is too small to compute with. The game that is solved has 0 in its place.";
    Some(GameError::at(message, text, span))
}

/// The first list of constants with a comma that looks like part of a number, as in `[900, 1,200]`.
pub(in crate::game) fn doubtful_list(text: &str) -> Option<GameError> {
    let mut lists: Vec<Vec<usize>> = Vec::new();
    placed_tokens(text, 0)
        .filter(|placed| placed.field == "constants")
        .find_map(|Placed { token, span, .. }| {
            match token {
                Token::Sign('[') => lists.push(Vec::new()),
                Token::Sign(',') if !text[span.end..].starts_with('\n') => {
                    lists.last_mut()?.push(span.start)
                }
                Token::Sign(']') => {
                    return stray_comma(text, &lists.pop()?)
                        .map(|doubt| GameError::at(doubt.message, text, doubt.span));
                }
                _ => {}
            }
            None
        })
}
