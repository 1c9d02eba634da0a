//! A lesson's file, in RON. `docs/lessons.md` describes it.

use super::Lesson;
use super::Plotted;
use super::caption::{Caption, Cue};
use super::step::{Look, Show, Step, StepGame};
use crate::figure::Pane;
use crate::files::{FileError, ending, read_at_most, write_bytes};
use crate::game::{Game, Order, Settings, SettingsFile};
use crate::game::{GameError, decode, with_latex_escaped};
use crate::run::Edit;
use indexmap::IndexMap;
use ron::extensions::Extensions;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

const FORMAT: u32 = 2;
const FIRST_SEED: u64 = 1;
pub(crate) const ENDING: &str = "lesson";
/// In bytes: room for a few of the largest game files.
const LARGEST: usize = 16_000_000;
/// Opening a lesson builds the game of each.
pub(crate) const MOST_STEPS: usize = 100;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LessonError {
    #[error("This lesson is in format {0}, newer than this ipso reads ({FORMAT}). Update ipso.")]
    Newer(u32),
    #[error("The lesson cannot be read at line {}: {}.", .0.span.start.line, .0.code)]
    Syntax(#[from] ron::error::SpannedError),
    #[error("Step {step} of the lesson: {message}")]
    Step { step: usize, message: String },
    #[error("A lesson must have from 1 to {MOST_STEPS} steps.")]
    Length,
    #[error("{0}")]
    NotText(GameError),
    #[error("The lesson is too large for a file. Give it fewer or smaller games.")]
    TooLarge,
    #[error("The lesson cannot be written: {0}.")]
    Unwritable(#[from] ron::Error),
    #[error(transparent)]
    File(#[from] FileError),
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
    #[serde(default, skip_serializing_if = "String::is_empty")]
    ask: String,
    game: String,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    constants: IndexMap<String, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    order: Option<Order>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    swept: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    plotted: Option<Plotted>,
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

pub(crate) fn is_lesson_file(path: &Path) -> bool {
    ending(path) == ENDING
}

/// The name under which `games` holds `text`. It is no other game's, and no preset's.
fn carry(games: &mut IndexMap<String, Arc<str>>, name: &str, text: &Arc<str>) -> String {
    if let Some((known, _)) = games.iter().find(|(_, known)| *known == text) {
        return known.clone();
    }
    let mut unique = name.to_owned();
    for number in 2.. {
        if !games.contains_key(&unique) && Game::preset(&unique).is_none() {
            break;
        }
        unique = format!("{name} {number}");
    }
    games.insert(unique.clone(), text.clone());
    unique
}

impl StepFile {
    fn of(step: &Step, games: &mut IndexMap<String, Arc<str>>) -> Self {
        let edit = |edit: &Edit| (edit.after, SettingsFile::of(&edit.settings));
        Self {
            text: step.text.written.clone(),
            ask: step.ask.clone(),
            game: match &step.game {
                StepGame::Preset(key) => key.clone(),
                StepGame::Own { name, text } => carry(games, name, text),
            },
            constants: step.constants.clone(),
            order: step.order,
            swept: step.swept.clone(),
            plotted: step.plotted.clone(),
            settings: SettingsFile::of(&step.settings),
            edits: step.edits.iter().map(edit).collect(),
            against: step.against.iter().map(SettingsFile::of).collect(),
            seed: Some(step.seed).filter(|seed| *seed != FIRST_SEED),
            show: step.show.clone(),
            looks: step.looks.clone(),
            panels: step.panels.iter().map(|cue| cue.key().into()).collect(),
        }
    }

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
            ask: self.ask,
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
            plotted: self.plotted,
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
    pub(crate) fn open(path: &Path) -> Result<Self, LessonError> {
        let bytes = read_at_most(path, LARGEST)?;
        Self::parse(&decode(&bytes).map_err(LessonError::NotText)?)
    }

    /// Reads a lesson from elsewhere, and checks that every step can be shown.
    pub(crate) fn parse(text: &str) -> Result<Self, LessonError> {
        // A file that is valid with RON's escapes has always meant that. Otherwise its backslashes may be LaTeX's.
        Self::checked(text).or_else(|_| Self::checked(&with_latex_escaped(text)))
    }

    fn checked(text: &str) -> Result<Self, LessonError> {
        let lesson = Self::read(text)?;
        if !(1..=MOST_STEPS).contains(&lesson.steps.len()) {
            return Err(LessonError::Length);
        }
        for (step, written) in (1..).zip(&lesson.steps) {
            written
                .check()
                .map_err(|message| LessonError::Step { step, message })?;
        }
        Ok(lesson)
    }

    pub(crate) fn save(&self, path: &Path) -> Result<(), LessonError> {
        Ok(write_bytes(path, self.to_text()?.as_bytes())?)
    }

    pub(crate) fn to_text(&self) -> Result<String, LessonError> {
        let mut games = IndexMap::new();
        let steps = self
            .steps
            .iter()
            .map(|step| StepFile::of(step, &mut games))
            .collect();
        let file = LessonFile {
            format: FORMAT,
            title: self.title.clone(),
            games,
            steps,
        };
        let layout = ron::ser::PrettyConfig::new()
            .depth_limit(3)
            .new_line("\n")
            .escape_strings(false);
        let text = notation().to_string_pretty(&file, layout)? + "\n";
        if text.len() > LARGEST {
            return Err(LessonError::TooLarge);
        }
        Ok(text)
    }

    /// It does not check the steps.
    pub(super) fn read(text: &str) -> Result<Self, LessonError> {
        if let Ok(Header { format }) = notation().from_str(text)
            && format > FORMAT
        {
            return Err(LessonError::Newer(format));
        }
        let file: LessonFile = notation().from_str(text)?;
        let mut warning = None;
        let read = |(number, written): (usize, StepFile)| {
            let fault = |message| LessonError::Step {
                step: number,
                message,
            };
            let mut step = written.into_step(&file.games).map_err(fault)?;
            // In format 1 the curve always went on through the polish and the bound, and a caption may speak of them.
            if file.format == 1 && step.shown().any(|cue| cue == Cue::Pane(Pane::OffLine)) {
                step.looks.push(Look::Finish);
            }
            // Format 1 captured the constant that was swept last, even in another game.
            let is_old_sweep = file.format == 1 && step.swept.is_some();
            if is_old_sweep && let Ok(Err(message)) = step.game().map(|game| step.check_plot(&game))
            {
                step.swept = None;
                if step.shown().any(|cue| cue == Cue::Pane(Pane::Statics)) {
                    warning = Some(format!("{} The first constant is plotted.", fault(message)));
                }
            }
            Ok::<_, LessonError>(step)
        };
        let steps = (1..).zip(file.steps).map(read).collect::<Result<_, _>>()?;
        Ok(Self {
            title: file.title,
            steps,
            warning,
        })
    }
}
