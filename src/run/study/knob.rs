//! What can be set or varied.

use super::error::StudyError;
use crate::game::{Game, Method, Setting, exact};
use crate::number;
use crate::run::{Recipe, SharedGame};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Knob {
    Setting(Setting),
    /// Its value is the method's place among all methods.
    Method,
    Constant(String),
}

impl Knob {
    /// A setting goes by its key or its symbol. A game's constant comes before a setting of the same name,
    /// which `settings.` in front selects.
    pub fn named(name: &str, game: &Game) -> Result<Self, StudyError> {
        let constants = || {
            game.spec()
                .constants
                .iter()
                .map(|(constant, _)| constant.as_str())
        };
        let key = name.strip_prefix("settings.").unwrap_or(name);
        match Setting::named(key).or_else(|| {
            Setting::ALL
                .into_iter()
                .find(|setting| setting.info().symbol == key)
        }) {
            _ if constants().any(|constant| constant == name) => {
                Ok(Self::Constant(name.to_owned()))
            }
            Some(setting) => Ok(Self::Setting(setting)),
            None if key == "method" => Ok(Self::Method),
            None => Err(StudyError::UnknownName {
                name: name.into(),
                suggestion: Setting::suggest(name, constants()),
            }),
        }
    }

    pub fn parse_value(&self, text: &str) -> Result<f64, StudyError> {
        let number = |key: &str| number::parse(text).map_err(|message| format!("{key}: {message}"));
        let place = |method| {
            Method::ALL
                .iter()
                .take_while(|known| **known != method)
                .count() as f64
        };
        match self {
            Self::Method => text.parse().map(place),
            Self::Setting(setting) => number(setting.info().key),
            Self::Constant(name) => number(name),
        }
        .map_err(StudyError::BadValue)
    }

    pub fn label(&self) -> String {
        match self {
            Self::Setting(setting) => setting.label(),
            Self::Method => "Method".into(),
            Self::Constant(name) => format!("Constant {name}"),
        }
    }

    /// As "Q = 0", or a method's name.
    pub fn describe(&self, value: f64) -> String {
        match self {
            Self::Setting(setting) => format!("{} = {}", setting.info().symbol, exact(value)),
            Self::Method => Method::ALL[value as usize].label().into(),
            Self::Constant(name) => format!("{name} = {}", exact(value)),
        }
    }

    pub fn apply(&self, recipe: &mut Recipe, value: f64) -> Result<(), StudyError> {
        match self {
            Self::Setting(setting) => recipe
                .settings
                .set(*setting, value)
                .map_err(|error| StudyError::BadValue(error.to_string()))?,
            Self::Method => {
                recipe.settings = recipe.settings.with_method(Method::ALL[value as usize])
            }
            Self::Constant(name) => {
                recipe.game = SharedGame::new(recipe.game.game.with_constant(name, value)?)
            }
        }
        Ok(())
    }
}
