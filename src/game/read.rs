//! A game file → its description, with the RON parser's errors put in plain words.

use super::source::{self, Piece};
use super::{GameError, GameSpec, Method, Objective, PlayerSpec, Setting, Settings, decode::decode};
use crate::files::read_at_most;
use crate::formula::did_you_mean;
use ron::error::{Error, Position, SpannedError};
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use std::marker::PhantomData;
use std::path::Path;

/// The newest game format that this build reads, and the one it writes.
pub(super) const FORMAT: u32 = 1;
const LARGEST_FILE: usize = 4_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Game")]
struct GameFile {
    #[serde(rename = "format")]
    _format: u32,
    name: String,
    #[serde(default)]
    about: String,
    #[serde(default, deserialize_with = "entries")]
    constants: Vec<(String, f64)>,
    leader: PlayerFile,
    #[serde(default)]
    followers: Vec<PlayerFile>,
    #[serde(default)]
    settings: SettingsFile,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Player")]
struct PlayerFile {
    #[serde(default)]
    name: String,
    #[serde(default, deserialize_with = "entries")]
    variables: Vec<(String, (f64, f64))>,
    objective: Objective,
    #[serde(default)]
    subject_to: Vec<String>,
}

/// Every number is read as a float, so that −1 or 2.5 gets a message about its range.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename = "Settings")]
struct SettingsFile {
    method: Option<Method>,
    w_max: Option<f64>,
    w_min: Option<f64>,
    c1: Option<f64>,
    c2: Option<f64>,
    newcomers: Option<f64>,
    swarm_size: Option<f64>,
    follower_iterations: Option<f64>,
    leader_iterations: Option<f64>,
    precision: Option<f64>,
}

impl SettingsFile {
    fn get(&self, setting: Setting) -> Option<f64> {
        match setting {
            Setting::WMax => self.w_max,
            Setting::WMin => self.w_min,
            Setting::C1 => self.c1,
            Setting::C2 => self.c2,
            Setting::Newcomers => self.newcomers,
            Setting::SwarmSize => self.swarm_size,
            Setting::FollowerIterations => self.follower_iterations,
            Setting::LeaderIterations => self.leader_iterations,
            Setting::Precision => self.precision,
        }
    }
}

/// A map in file order, with its duplicates kept so that they can be reported.
fn entries<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<(String, T)>, D::Error> {
    struct Entries<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
        type Value = Vec<(String, T)>;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("quoted names with their values, in { }")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    deserializer.deserialize_map(Entries(PhantomData))
}

/// The decoded text of a game file.
pub(crate) fn read_text(path: &Path) -> Result<String, GameError> {
    let text = read_at_most(path, LARGEST_FILE).map_err(|error| error.to_string()).and_then(|bytes| decode(&bytes));
    text.map_err(|message| GameError::new(message).in_file(path))
}

pub(super) fn parse(text: &str) -> Result<GameSpec, GameError> {
    if text.len() > LARGEST_FILE {
        return Err(GameError::new(format!("A game may take up to {} MB.", LARGEST_FILE / 1_000_000)));
    }
    if text.trim().is_empty() {
        return Err(GameError::new("The file is empty."));
    }
    check_format(text)?;
    let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    let file: GameFile = options.from_str(&plain_code(text)).map_err(|error| explain(text, &error))?;

    let mut settings = Settings { method: file.settings.method.unwrap_or_default(), ..Settings::default() };
    for setting in Setting::ALL {
        if let Some(value) = file.settings.get(setting) {
            settings.set(setting, value).map_err(|message| {
                GameError::at(message, text, source::field_value(text, setting.info().key).unwrap_or(0..0))
            })?;
        }
    }
    let player =
        |PlayerFile { name, variables, objective, subject_to }| PlayerSpec { name, variables, objective, subject_to };
    let players = std::iter::once(file.leader).chain(file.followers).map(player).collect();
    Ok(GameSpec { name: file.name, about: file.about, constants: file.constants, players, settings })
}

/// Checked first, since a newer format may hold fields that this build would call unknown.
fn check_format(text: &str) -> Result<(), GameError> {
    let Some(span) = source::field_value(text, "format") else { return Ok(()) };
    let message = match text[span.clone()].parse::<u64>() {
        Ok(format) if format == u64::from(FORMAT) => return Ok(()),
        Ok(format @ 1..) => {
            format!("This game is in format {format}, newer than this ipso reads ({FORMAT}). Update ipso.")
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
    let (mut code, mut done) = (String::with_capacity(text.len() + 1), 0);
    for (_, span) in source::pieces(text).filter(|(piece, _)| *piece == Piece::Text) {
        code.extend(text[done..span.start].chars().map(plain));
        code += &text[span.clone()];
        done = span.end;
    }
    code.extend(text[done..].chars().map(plain));
    code + "\n"
}

fn offset(text: &str, position: Position) -> usize {
    let line_start: usize = text.split_inclusive('\n').take(position.line.saturating_sub(1)).map(str::len).sum();
    text[line_start..].char_indices().nth(position.col.saturating_sub(1)).map_or(text.len(), |(at, _)| line_start + at)
}

fn explain(text: &str, error: &SpannedError) -> GameError {
    let mut span = offset(text, error.span.start)..offset(text, error.span.end);
    let choices = |found: &str, expected: &[&str]| match did_you_mean(found, expected.iter().copied()) {
        nearest if nearest.is_empty() => format!(" Expected one of: {}.", expected.join(", ")),
        nearest => nearest,
    };
    let message = match &error.code {
        Error::NoSuchStructField { found, outer: Some(outer), .. } if outer == "Settings" => {
            format!("Unknown setting `{found}`.{}", Setting::suggest(found, std::iter::empty()))
        }
        Error::NoSuchStructField { found, .. } if found == "constraints" => {
            "Unknown field `constraints`. Did you mean `subject_to`?".into()
        }
        Error::NoSuchStructField { expected, found, .. } => {
            format!("Unknown field `{found}`.{}", choices(found, expected))
        }
        Error::NoSuchEnumVariant { expected, found, .. } => {
            // The other spellings are accepted, but not taught.
            let usual = expected.iter().filter(|name| name.starts_with(char::is_uppercase) && !name.ends_with("ise"));
            format!("Unknown choice `{found}`.{}", choices(found, &usual.copied().collect::<Vec<_>>()))
        }
        Error::MissingStructField { field, .. } => format!("The field `{field}` is missing here. Add it."),
        Error::DuplicateStructField { field, .. } => format!("The field `{field}` is given twice. Remove one."),
        Error::ExpectedStringEnd => "A quotation mark is never closed. Add the closing \".".into(),
        code => match source::unclosed_bracket(text) {
            Some((closing, bracket)) if bracket.start <= span.end => {
                span = bracket;
                format!("This bracket is never closed. Add `{closing}`, or look for a missing quotation mark.")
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
