//! The lessons of `assets/lessons.ron`, in which each step sets up the whole window.

pub(crate) mod caption;
pub(crate) mod panel;
pub(crate) mod teach;

use super::action::Match;
use crate::app::lessons::caption::Caption;
use crate::figure::Phase;
use crate::game::{Game, Settings, SettingsFile};
use crate::run::{Recipe, SharedGame};
use indexmap::IndexMap;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use std::sync::LazyLock;

pub(crate) static LESSONS: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options
        .from_str(include_str!("../../../assets/lessons.ron"))
        .expect("the lessons are tested to be valid")
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lesson {
    pub title: String,
    pub steps: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    pub text: Caption,
    /// A preset's key.
    pub game: String,
    #[serde(default)]
    constants: IndexMap<String, f64>,
    #[serde(default, deserialize_with = "over_defaults")]
    pub settings: Settings,
    /// Other settings, pinned for comparison.
    #[serde(default, deserialize_with = "each_over_defaults")]
    pub against: Vec<Settings>,
    #[serde(default = "first_seed")]
    pub seed: u64,
    pub show: Show,
    #[serde(default)]
    pub looks: Vec<Look>,
}

/// Settings as a game file gives them: what is not named keeps its default.
fn over_defaults<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Settings, D::Error> {
    let given = SettingsFile::deserialize(deserializer)?;
    let mut settings = Settings {
        method: given.method.unwrap_or_default(),
        ..Settings::default()
    };
    given
        .values
        .into_iter()
        .try_for_each(|(setting, value)| settings.set(setting, value))
        .map_err(D::Error::custom)?;
    Ok(settings)
}

fn each_over_defaults<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<Settings>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Given(#[serde(deserialize_with = "over_defaults")] Settings);
    Ok(Vec::deserialize(deserializer)?
        .into_iter()
        .map(|Given(settings)| settings)
        .collect())
}

fn first_seed() -> u64 {
    1
}

/// Where the playhead is put, and which tool is opened.
#[derive(Deserialize)]
pub(crate) enum Show {
    Play,
    End,
    At(usize),
    Walk(usize, Phase),
    /// The end, with the leader played by hand at this move.
    Hand(Vec<f64>),
    /// The leader is played by hand, with the landscape hidden.
    Challenge,
    /// The end, with this row of the result picked out.
    Row(usize),
    /// Many seeds of the step's settings and those it is `against`.
    Seeds,
    Compare(Match),
}

/// A switch of a panel that the step turns on.
#[derive(Clone, Copy, PartialEq, Deserialize)]
pub(crate) enum Look {
    Surface,
    Follow,
    Gap,
    Proof,
    RuledOut,
}

impl Step {
    pub fn recipe(&self) -> Option<Recipe> {
        let moved =
            |game: Game, (name, value): (&String, &f64)| game.with_constant(name, *value).ok();
        let game = self
            .constants
            .iter()
            .try_fold(Game::preset(&self.game)?, moved)?;
        Some(Recipe::new(SharedGame::new(game), self.settings, self.seed))
    }
}

/// One step of one lesson.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bookmark {
    pub lesson: usize,
    pub step: usize,
}

impl Bookmark {
    pub fn lesson(self) -> &'static Lesson {
        &LESSONS[self.lesson]
    }

    pub fn step(self) -> &'static Step {
        &self.lesson().steps[self.step]
    }

    pub fn is_last_step(self) -> bool {
        self.step + 1 == self.lesson().steps.len()
    }

    /// The next step, on into the next lesson, or the step before.
    pub fn turned(self, forwards: bool) -> Option<Self> {
        match forwards {
            false => Some(Self {
                step: self.step.checked_sub(1)?,
                ..self
            }),
            true if !self.is_last_step() => Some(Self {
                step: self.step + 1,
                ..self
            }),
            true => (self.lesson + 1 < LESSONS.len()).then_some(Self {
                lesson: self.lesson + 1,
                step: 0,
            }),
        }
    }
}
