//! A lesson's file, in RON. `docs/lessons.md` describes it.

use super::Lesson;
use super::caption::{Caption, Cue};
use super::step::{Look, Show, Step, StepGame};
use crate::game::{Order, Settings, SettingsFile};
use crate::run::Edit;
use indexmap::IndexMap;
use ron::extensions::Extensions;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const FORMAT: u32 = 1;
const FIRST_SEED: u64 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LessonError {
    #[error("This lesson is in format {0}, newer than this ipso reads ({FORMAT}). Update ipso.")]
    Newer(u32),
    #[error("The lesson cannot be read at line {}: {}.", .0.span.start.line, .0.code)]
    Syntax(#[from] ron::error::SpannedError),
    #[error("Step {step} of the lesson: {message}")]
    Step { step: usize, message: String },
}

/// Read first, since a newer format may hold fields that this build would call unknown.
#[derive(Deserialize)]
struct Header {
    format: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Lesson")]
struct LessonFile {
    format: u32,
    title: String,
    /// The texts of game files, by the names that steps use. Such a name comes before a preset's.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    games: IndexMap<String, Arc<str>>,
    steps: Vec<StepFile>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Step")]
struct StepFile {
    text: String,
    game: String,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    constants: IndexMap<String, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    order: Option<Order>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    swept: Option<String>,
    #[serde(default, skip_serializing_if = "SettingsFile::is_empty")]
    settings: SettingsFile,
    /// The last iteration under the old settings, and the new ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    edits: Vec<(usize, SettingsFile)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    against: Vec<SettingsFile>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    show: Show,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    looks: Vec<Look>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    panels: Vec<String>,
}

fn notation() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

fn settings(given: &SettingsFile) -> Result<Settings, String> {
    given.settings().map_err(|(_, message)| message)
}

impl StepFile {
    fn into_step(self, games: &IndexMap<String, Arc<str>>) -> Result<Step, String> {
        if !self
            .edits
            .is_sorted_by(|earlier, later| earlier.0 < later.0)
        {
            return Err("its `edits` must be in the order of their iterations.".into());
        }
        let edit = |(after, given): &(usize, SettingsFile)| {
            settings(given).map(|settings| Edit {
                after: *after,
                settings,
            })
        };
        let panel = |key: &String| Cue::named(key).ok_or_else(|| format!("`{key}` is no panel."));
        Ok(Step {
            text: Caption::new(self.text),
            game: match games.get(&self.game) {
                Some(text) => StepGame::Own {
                    name: self.game,
                    text: text.clone(),
                },
                None => StepGame::Preset(self.game),
            },
            constants: self.constants,
            order: self.order,
            swept: self.swept,
            settings: settings(&self.settings)?,
            edits: self.edits.iter().map(edit).collect::<Result<_, _>>()?,
            against: self
                .against
                .iter()
                .map(settings)
                .collect::<Result<_, _>>()?,
            seed: self.seed.unwrap_or(FIRST_SEED),
            show: self.show,
            looks: self.looks,
            panels: self.panels.iter().map(panel).collect::<Result<_, _>>()?,
        })
    }
}

impl Lesson {
    /// It builds none of the games, and so does not check them.
    pub(super) fn read(text: &str) -> Result<Self, LessonError> {
        if let Ok(Header { format }) = notation().from_str(text)
            && format > FORMAT
        {
            return Err(LessonError::Newer(format));
        }
        let file: LessonFile = notation().from_str(text)?;
        let read = |(step, written): (usize, StepFile)| {
            let fault = |message| LessonError::Step { step, message };
            written.into_step(&file.games).map_err(fault)
        };
        Ok(Self {
            title: file.title,
            steps: (1..).zip(file.steps).map(read).collect::<Result<_, _>>()?,
        })
    }
}
