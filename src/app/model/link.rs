//! A run in the fragment of a link: `#ipso`, the format's number, a dot, and JSON in zlib in URL-safe Base64.

use super::lesson::{Bookmark, LESSONS, Lesson, LessonError};
use crate::game::{Game, GameError, PRESETS, Settings};
use crate::run::{Edit, Recipe, SharedGame};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::sync::Arc;

const MARK: &str = "#ipso";
const FORMAT: u32 = 1;
/// Of the fragment. Some browsers take no more, and mail programs cut links far sooner.
const LONGEST: usize = 60_000;
/// Of what it unpacks to.
const LARGEST: usize = 1_000_000;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LinkError {
    #[error("This is not one of ipso's links, which have `{MARK}` in them.")]
    NotALink,
    #[error("This link is in format {0}, newer than this ipso reads ({FORMAT}). Update ipso.")]
    Newer(u32),
    #[error("The link is cut off or damaged. Copy the whole of it again.")]
    Damaged,
    #[error("This is too large for a link. Share it as a file.")]
    TooLarge,
    #[error("The link names a preset, `{0}`, that this ipso does not have. Update ipso.")]
    UnknownPreset(String),
    #[error("The link's settings cannot be used: {0}")]
    Settings(String),
    #[error("The link's game cannot be used: {0}")]
    Game(#[from] GameError),
    #[error(transparent)]
    Lesson(#[from] LessonError),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum PackedGame {
    Preset(String),
    /// The text of a game file.
    Text(String),
}

#[derive(Serialize, Deserialize)]
struct Packed {
    game: PackedGame,
    settings: Settings,
    seed: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    edits: Vec<Edit>,
    /// A lesson's title, and a step of it counted from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lesson: Option<(String, usize)>,
    /// The file of a lesson that is not built in. A reader that does not know this field opens the run alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    lesson_file: Option<String>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Link {
    pub(crate) recipe: Recipe,
    /// `None` too if this ipso has no such step: the run is still worth opening.
    pub(crate) lesson: Option<Bookmark>,
}

impl Link {
    /// Whether `text` is meant as a link.
    pub fn is_in(text: &str) -> bool {
        text.rsplit_once(MARK)
            .is_some_and(|(_, rest)| rest.starts_with(|sign: char| sign.is_ascii_digit()))
    }

    /// The link to the page at `address`. With no address, it is one that only ipso itself opens.
    pub(crate) fn to_text(&self, address: &str) -> Result<String, LinkError> {
        let Recipe {
            game,
            settings,
            seed,
            edits,
        } = self.recipe.clone();
        let spec = game.game.spec();
        let preset = PRESETS
            .iter()
            .find(|preset| Game::preset(preset.key).is_some_and(|known| known.spec() == spec));
        let game = preset.map_or_else(
            || PackedGame::Text(spec.to_text()),
            |preset| PackedGame::Preset(preset.key.into()),
        );
        let lesson = self
            .lesson
            .as_ref()
            .map(|place| (place.lesson.title.clone(), place.step));
        let own = self
            .lesson
            .as_ref()
            .filter(|place| place.built_in().is_none());
        let lesson_file = own.map(|place| place.lesson.to_text()).transpose()?;
        let json = serde_json::to_vec(&Packed {
            game,
            settings,
            seed,
            edits,
            lesson,
            lesson_file,
        })
        .map_err(|_| LinkError::Damaged)?;
        let body = pack(&json)?;
        if json.len() > LARGEST || body.len() > LONGEST {
            return Err(LinkError::TooLarge);
        }
        Ok(format!(
            "{}{MARK}{FORMAT}.{body}",
            address.trim().split('#').next().unwrap_or_default()
        ))
    }

    /// Reads a whole link, or its fragment.
    pub fn parse(text: &str) -> Result<Self, LinkError> {
        let (_, fragment) = text.rsplit_once(MARK).ok_or(LinkError::NotALink)?;
        let (format, body) = fragment.split_once('.').ok_or(LinkError::Damaged)?;
        match format.parse() {
            Ok(1..=FORMAT) => {}
            Ok(newer @ 1..) => return Err(LinkError::Newer(newer)),
            _ => return Err(LinkError::Damaged),
        }
        let Packed {
            game,
            settings,
            seed,
            edits,
            lesson,
            lesson_file,
        } = serde_json::from_slice(&unpack(body)?).map_err(|_| LinkError::Damaged)?;
        for settings in edits.iter().map(|edit| edit.settings).chain([settings]) {
            settings
                .validate()
                .map_err(|error| LinkError::Settings(error.to_string()))?;
        }
        if !edits.is_sorted_by(|earlier, later| earlier.after < later.after) {
            return Err(LinkError::Damaged);
        }
        let game = match game {
            PackedGame::Preset(key) => Game::preset(&key).ok_or(LinkError::UnknownPreset(key))?,
            PackedGame::Text(text) => Game::parse(&text)?,
        };
        let known = match lesson_file {
            Some(text) => vec![Arc::new(Lesson::parse(&text)?)],
            None => LESSONS.clone(),
        };
        let lesson = lesson.and_then(|(title, step)| {
            let lesson = known
                .iter()
                .find(|lesson| lesson.title == title && step < lesson.steps.len())?
                .clone();
            // A step's panels, and the moves that it plays, fit no other kind of game.
            Some(Bookmark {
                is_revealed: false,
                lesson,
                step,
            })
            .filter(|place| {
                place
                    .step()
                    .recipe()
                    .is_some_and(|own| own.game.game.has_players_of(&game))
            })
        });
        Ok(Self {
            recipe: Recipe {
                game: SharedGame::new(game),
                settings,
                seed,
                edits,
            },
            lesson,
        })
    }
}

fn pack(json: &[u8]) -> Result<String, LinkError> {
    let mut packed = Vec::new();
    ZlibEncoder::new(json, Compression::best())
        .read_to_end(&mut packed)
        .map_err(|_| LinkError::Damaged)?;
    Ok(URL_SAFE_NO_PAD.encode(packed))
}

fn unpack(body: &str) -> Result<Vec<u8>, LinkError> {
    // Mail wraps a link over lines, and a sentence ends it with a stop or a bracket.
    let is_base64 = |sign: &char| sign.is_ascii_alphanumeric() || matches!(sign, '-' | '_');
    let body: String = body
        .chars()
        .filter(|sign| !sign.is_whitespace())
        .take_while(is_base64)
        .take(LONGEST + 1)
        .collect();
    if body.len() > LONGEST {
        return Err(LinkError::TooLarge);
    }
    let packed = URL_SAFE_NO_PAD
        .decode(body)
        .map_err(|_| LinkError::Damaged)?;
    let mut json = Vec::new();
    ZlibDecoder::new(&packed[..])
        .take(LARGEST as u64 + 1)
        .read_to_end(&mut json)
        .map_err(|_| LinkError::Damaged)?;
    if json.len() > LARGEST {
        Err(LinkError::TooLarge)
    } else {
        Ok(json)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::recipe;

    fn link() -> Link {
        let settings = Settings {
            newcomers: 3,
            ..Settings::default()
        };
        let game = SharedGame::new(
            Game::parse(include_str!("../../../tests/formats/game-2.ron")).unwrap(),
        );
        let edits = vec![Edit {
            after: 4,
            settings: Settings::default(),
        }];
        Link {
            recipe: Recipe {
                game,
                settings,
                seed: u64::MAX,
                edits,
            },
            lesson: None,
        }
    }

    fn message(json: &str) -> String {
        Link::parse(&format!("#ipso1.{}", pack(json.as_bytes()).unwrap()))
            .unwrap_err()
            .to_string()
    }

    #[test]
    fn a_link_holds_the_whole_run_and_survives_being_wrapped_and_quoted() {
        let text = link().to_text(" https://example.org/ipso/#old ").unwrap();
        assert!(text.starts_with("https://example.org/ipso/#ipso1.") && Link::is_in(&text));
        for text in [
            text.clone(),
            format!("<{}\r\n {}>.", &text[..70], &text[70..]),
        ] {
            assert_eq!(Link::parse(&text).unwrap(), link());
        }
    }

    #[test]
    fn every_preset_has_a_short_link() {
        for preset in PRESETS {
            let link = Link {
                recipe: recipe(preset.key, Settings::default()),
                lesson: None,
            };
            let text = link.to_text("").unwrap();
            assert!(
                text.len() < 400 && Link::parse(&text).unwrap() == link,
                "{text}"
            );
        }
    }

    #[test]
    fn the_released_format_opens() {
        let Link { recipe, lesson } =
            Link::parse(include_str!("../../../tests/formats/link-1.txt")).unwrap();
        assert_eq!((recipe.seed, recipe.settings.newcomers), (7, 3));
        assert_eq!(
            recipe.game.game.spec(),
            Game::preset("himmelblau").unwrap().spec()
        );
        assert_eq!(recipe.settings_after(5).newcomers, 10);
        let place = lesson.unwrap();
        assert_eq!(place.lesson.title, "One swarm, one function");
        assert_eq!(place.step, 1);
    }

    #[test]
    fn a_cut_or_changed_link_never_opens_as_another_run() {
        let text = link().to_text("").unwrap();
        for at in 0..text.len() {
            for spoilt in [
                text[..at].to_owned(),
                format!("{}A{}", &text[..at], &text[at + 1..]),
            ] {
                assert!(
                    Link::parse(&spoilt).map_or(true, |opened| opened == link()),
                    "{spoilt}"
                );
            }
        }
        assert!(matches!(
            Link::parse(&text[..text.len() / 2]),
            Err(LinkError::Damaged)
        ));
        assert!(matches!(Link::parse("#ipso2.x"), Err(LinkError::Newer(2))));
    }

    #[test]
    fn what_a_link_holds_is_bounded_and_checked() {
        let text = link().to_text("").unwrap();
        let json = String::from_utf8(unpack(text.split_once('.').unwrap().1).unwrap()).unwrap();
        assert!(
            message(&json.replace("\"swarm_size\":30", "\"swarm_size\":1000000000"))
                .contains("swarm_size")
        );
        assert!(message(&json.replace("leader:", "boss:")).contains("game cannot be used"));
        assert!(message(&" ".repeat(2 * LARGEST)).contains("too large"));
        assert!(matches!(
            Link::parse(&format!("#ipso1.{}", "A".repeat(LONGEST + 1))),
            Err(LinkError::TooLarge)
        ));
    }
}
