//! A game file → its description, with the RON parser's errors put in plain words.

use super::decode::decode;
use super::escapes::{Backslash, masked, unmasked};
use super::refusals::refusal;
use super::shape::GameFile;
use super::source::{self, Token};
use crate::files::read_at_most;
use crate::formula::did_you_mean;
use crate::game::build::format_4_form;
use crate::game::error::GameError;
use crate::game::spec::Constants;
use crate::game::spec::{GameSpec, PlayerSpec};
use crate::optimiser::Setting;
use ron::error::{Error, Position, SpannedError};
use std::path::Path;

/// The newest game format that this build reads.
const FORMAT: u64 = 4;
const LARGEST_FILE: usize = 4_000_000;

/// The decoded text of a game file.
pub(crate) fn read_text(path: &Path) -> Result<String, GameError> {
    let bytes = read_at_most(path, LARGEST_FILE).map_err(|error| GameError::new(error.to_string()));
    bytes
        .and_then(|bytes| decode(&bytes))
        .map_err(|error| error.in_file(path))
}

/// The decoded text of a game that comes down a pipe.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn read_piped(pipe: impl std::io::Read) -> Result<String, GameError> {
    let bytes = crate::files::read_stream(pipe, LARGEST_FILE);
    decode(&bytes.map_err(|error| GameError::new(error.to_string()))?)
}

/// What `text` describes, and what else it may if a backslash in it could begin either an escape or LaTeX.
pub(in crate::game) fn readings(text: &str) -> Result<(GameSpec, Option<GameSpec>), GameError> {
    if text.len() > LARGEST_FILE {
        return Err(GameError::new(format!(
            "A game may take up to {} MB.",
            LARGEST_FILE / 1_000_000
        )));
    }
    if text.trim().is_empty() {
        return Err(GameError::new("The file is empty."));
    }
    check_format(text)?;
    let [plain, latex] = [Backslash::Escape, Backslash::Latex].map(|reading| masked(text, reading));
    Ok((
        parse(text, &plain)?,
        (latex != plain).then(|| parse(text, &latex)).transpose()?,
    ))
}

/// RON in which LaTeX and pasted signs were written as a game's file may have them, as RON proper.
#[cfg(feature = "gui")]
pub(crate) fn with_latex_escaped(text: &str) -> String {
    let code = plain_code(&masked(text, Backslash::Latex));
    code.replace(super::escapes::STAND_IN, r"\\")
}

/// `code` is `text`, character for character, as RON is to read it.
fn parse(text: &str, code: &str) -> Result<GameSpec, GameError> {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    let file: GameFile = options
        .from_str(&plain_code(code))
        .map_err(|error| explain(text, &error))?;

    let settings = file.settings.settings().map_err(|(setting, message)| {
        let span = source::field_value(text, setting.info().key);
        GameError::at(message, text, span.unwrap_or(0..0))
    })?;
    if let Some((field, message)) = fault_in_leaders(&file) {
        let span = source::field_value(text, field).unwrap_or(0..0);
        return Err(GameError::at(message, text, span));
    }
    let leaders = file.leaders.unwrap_or_else(|| Vec::from_iter(file.leader));
    let leader_count = leaders.len();
    let players = leaders
        .into_iter()
        .chain(file.players.unwrap_or(file.followers));
    let constants = Constants::new(
        file.constants
            .into_iter()
            .map(|(name, value)| (unmasked(&name), value))
            .collect(),
    );
    let spec = GameSpec {
        name: unmasked(&file.name),
        about: unmasked(&file.about),
        constants,
        definitions: file
            .definitions
            .iter()
            .map(|(name, formula)| (unmasked(name), unmasked(formula)))
            .collect(),
        players: players.map(PlayerSpec::from).collect(),
        leaders: leader_count,
        shared: file.subject_to.iter().map(|text| unmasked(text)).collect(),
        order: file.order,
        settings,
    };
    match newer_form(&spec, file.format) {
        Some(message) => Err(GameError::at(
            message,
            text,
            source::field_value(text, "format").unwrap_or(0..0),
        )),
        None => Ok(spec),
    }
}

/// The field that is at fault, and why, if the leaders are written in a way that has no meaning.
fn fault_in_leaders(file: &GameFile) -> Option<(&'static str, &'static str)> {
    let has_levels = file.leader.is_some() || file.leaders.is_some() || !file.followers.is_empty();
    match (&file.leader, &file.leaders) {
        _ if file.players.is_some() && has_levels => Some((
            "players",
            "`players` all move at once. With a `leader`, list the others under `followers`.",
        )),
        _ if file.players.is_some() && file.format < 4 => {
            Some(("format", "`players` needs format 4. Write `format: 4`."))
        }
        (Some(_), Some(_)) => Some((
            "leaders",
            "A game has `leader` or `leaders`, not both. Put them all in `leaders`.",
        )),
        (Some(leader), None) if !leader.family.trim().is_empty() => Some((
            "for",
            "There is one leader. For several, write `leaders: [(for: …)]`. To repeat its variables, write \"x_j for j in 1..m\".",
        )),
        (None, Some(_)) if file.format < 3 => {
            Some(("format", "`leaders` needs format 3. Write `format: 3`."))
        }
        _ => None,
    }
}

/// What to say if `spec` needs a newer format than the one that its file gives.
fn newer_form(spec: &GameSpec, format: u32) -> Option<String> {
    let needs = |form: &str, needed: u32| {
        format!("{form} needs format {needed}. Write `format: {needed}`.")
    };
    if format < 4
        && let Some(form) = format_4_form(spec)
    {
        return Some(needs(form, 4));
    }
    if format < 3
        && let Some(form) = spec.format_3_form()
    {
        return Some(needs(&form, 3));
    }
    // A constant that is no number is no list either, and gets a message of its own.
    let is_numeric = spec.constants.iter().all(|(_, value)| !value.is_nan());
    let form = spec.shorthand().filter(|_| format == 1 && is_numeric)?;
    Some(needs(form, 2))
}

/// Checked first, since a newer format may hold fields that this build would call unknown.
fn check_format(text: &str) -> Result<(), GameError> {
    let Some(span) = source::field_value(text, "format") else {
        return Ok(());
    };
    let message = match text[span.clone()].parse::<u64>() {
        Ok(1..=FORMAT) => return Ok(()),
        Ok(format @ 1..) => {
            format!(
                "This game is in format {format}, newer than this ipso reads ({FORMAT}). Update ipso."
            )
        }
        _ => format!("Unknown format. Write `format: {FORMAT}`."),
    };
    Err(GameError::at(message, text, span))
}

/// Replaces pasted spaces and minus signs outside strings, character for character so that columns hold.
fn plain_code(text: &str) -> String {
    let plain = |c: char| match c {
        '−' | '–' => '-',
        '\n' => c,
        _ if c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') => ' ',
        _ => c,
    };
    let mut code = String::with_capacity(text.len() + 1);
    let mut done = 0;
    for (_, span) in source::tokens(text).filter(|(token, _)| *token == Token::Text) {
        code.extend(text[done..span.start].chars().map(plain));
        code += &text[span.clone()];
        done = span.end;
    }
    code.extend(text[done..].chars().map(plain));
    code + "\n"
}

fn offset(text: &str, position: Position) -> usize {
    let line_start: usize = text
        .split_inclusive('\n')
        .take(position.line.saturating_sub(1))
        .map(str::len)
        .sum();
    text[line_start..]
        .char_indices()
        .nth(position.col.saturating_sub(1))
        .map_or(text.len(), |(at, _)| line_start + at)
}

fn explain(text: &str, error: &SpannedError) -> GameError {
    let mut span = offset(text, error.span.start)..offset(text, error.span.end);
    let choices =
        |found: &str, expected: &[&str]| match did_you_mean(found, expected.iter().copied()) {
            nearest if nearest.is_empty() => format!(" Expected one of: {}.", expected.join(", ")),
            nearest => nearest,
        };
    let message = match &error.code {
        code if let Some(refusal) = refusal(code, &text[..span.start], &text[span.start..]) => {
            refusal.into()
        }
        Error::NoSuchStructField {
            found,
            outer: Some(outer),
            ..
        } if outer == "Settings" => {
            format!(
                "Unknown setting `{found}`.{}",
                Setting::suggest(found, std::iter::empty())
            )
        }
        Error::NoSuchStructField { found, .. } if found == "constraints" => {
            "Unknown field `constraints`. Did you mean `subject_to`?".into()
        }
        Error::NoSuchStructField {
            expected, found, ..
        } => {
            format!("Unknown field `{found}`.{}", choices(found, expected))
        }
        Error::NoSuchEnumVariant {
            expected, found, ..
        } => {
            // The other spellings are accepted, but not taught.
            let usual = expected
                .iter()
                .filter(|name| name.starts_with(char::is_uppercase) && !name.ends_with("ise"));
            format!(
                "Unknown choice `{found}`.{}",
                choices(found, &usual.copied().collect::<Vec<_>>())
            )
        }
        Error::MissingStructField { field, .. } => {
            format!("The field `{field}` is missing here. Add it.")
        }
        Error::DuplicateStructField { field, .. } => {
            format!("The field `{field}` is given twice. Remove one.")
        }
        Error::ExpectedStringEnd => "A quotation mark is never closed. Add the closing \".".into(),
        code => match source::unclosed_bracket(text) {
            Some((closing, bracket)) if bracket.start <= span.end => {
                span = bracket;
                format!(
                    "This bracket is never closed. Add `{closing}`, or look for a missing quotation mark."
                )
            }
            _ => syntax_advice(code),
        },
    };
    let marked = &text[span.start..span.end.max(span.start)];
    span.start += marked.len() - marked.trim_start().len();
    GameError::at(message, text, span)
}

fn syntax_advice(code: &Error) -> String {
    match code {
        Error::ExpectedString => "Expected text in straight double quotes, as in \"x\".".into(),
        Error::ExpectedFloat => "Expected a number such as 2.5, -1e-3 or inf.".into(),
        Error::InvalidValueForType { expected, .. } => format!("Expected {expected}."),
        Error::UnexpectedChar(_) => "Expected a number such as 2.5, or text in straight double quotes.".into(),
        Error::ExpectedComma => "A comma is missing before this.".into(),
        Error::ExpectedStructLikeEnd | Error::ExpectedDifferentLength { .. } => {
            "Expected `)`. Bounds are two numbers, (low, high), and a decimal takes a point, not a comma.".into()
        }
        Error::ExpectedIdentifier | Error::SuggestRawIdentifier(_) => {
            "Expected a field's name. A decimal takes a point, not a comma.".into()
        }
        Error::ExpectedNamedStructLike(_) | Error::ExpectedStructLike | Error::ExpectedDifferentStructName { .. } => {
            "Expected `(` here: a game, a player, its bounds and the settings are each written in round brackets."
                .into()
        }
        other => format!("{other}."),
    }
}
