//! What the app remembers between starts.

use crate::app::host::IS_BROWSER;
use crate::files::write_in_folder;
use crate::files::{FileError, read_at_most};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const FORMAT: u32 = 1;
const MOST_RECENT: usize = 8;
pub(crate) const LEAST_ZOOM: f32 = 0.6;
pub(crate) const MOST_ZOOM: f32 = 2.5;

/// Where a game or a saved run comes from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Source {
    Preset(String),
    File(PathBuf),
    /// Never remembered.
    #[serde(skip)]
    Link(String),
}

impl Source {
    /// Whether it is a lesson's file, which leaves the open game alone.
    pub fn is_lesson(&self) -> bool {
        matches!(self, Self::File(path) if crate::app::model::lesson::is_lesson_file(path))
    }

    /// Whether it is a spreadsheet, whose numbers go into the open game. A workbook counts, so that its refusal
    /// says what to do.
    pub fn is_data(&self) -> bool {
        let endings = ["csv", "tsv", "tab", "xlsx", "xls", "ods"];
        matches!(self, Self::File(path) if endings.contains(&crate::files::ending(path).as_str()))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Stored {
    format: u32,
    pub dark: bool,
    pub zoom: f32,
    pub last: Option<Source>,
    pub recent: Vec<PathBuf>,
    /// The page that serves ipso, to which the desktop app's links lead.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub web_address: String,
    /// Whether a lesson has been opened. Until then the first one is offered.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_started: bool,
}

impl Default for Stored {
    fn default() -> Self {
        Self {
            format: FORMAT,
            dark: true,
            zoom: 1.0,
            last: None,
            recent: Vec::new(),
            web_address: String::new(),
            has_started: false,
        }
    }
}

pub(crate) struct Prefs {
    pub stored: Stored,
    on_disk: Stored,
    /// `None` where there is nowhere to write, or the file belongs to a newer ipso.
    path: Option<PathBuf>,
    has_failed: bool,
}

impl Prefs {
    pub fn load(home: Option<&Path>) -> Self {
        let path = home.map(|home| home.join("preferences.json"));
        let json = path.as_ref().and_then(|path| {
            serde_json::from_slice::<serde_json::Value>(&read_at_most(path, 1_000_000).ok()?).ok()
        });
        let is_newer = json
            .as_ref()
            .is_some_and(|json| json["format"].as_u64() > Some(FORMAT.into()));
        let mut stored: Stored = json
            .and_then(|json| serde_json::from_value(json).ok())
            .unwrap_or_default();
        stored.zoom = stored.zoom.clamp(LEAST_ZOOM, MOST_ZOOM);
        Self {
            on_disk: stored.clone(),
            stored,
            path: path.filter(|_| !is_newer),
            has_failed: false,
        }
    }

    pub fn note_opened(&mut self, source: Source) {
        match &source {
            Source::Preset(_) => {}
            // JSON cannot hold a name that is not Unicode, and a browser cannot open a file again.
            Source::File(path) if path.to_str().is_some() && !IS_BROWSER => {
                self.stored.recent.retain(|known| known != path);
                self.stored.recent.insert(0, path.clone());
                self.stored.recent.truncate(MOST_RECENT);
            }
            Source::File(_) | Source::Link(_) => return,
        }
        self.stored.last = Some(source);
    }

    /// Of several failures in a row only the first is reported.
    pub fn save_if_changed(&mut self) -> Result<(), String> {
        let Some(path) = self.path.as_ref().filter(|_| self.stored != self.on_disk) else {
            return Ok(());
        };
        // Another window may have opened other files meanwhile.
        let theirs = Self::load(path.parent()).stored.recent;
        let new = theirs
            .into_iter()
            .filter(|it| !self.stored.recent.contains(it) && !self.on_disk.recent.contains(it));
        let new: Vec<PathBuf> = new.collect();
        let place = self.stored.recent.len().min(1);
        self.stored.recent.splice(place..place, new);
        self.stored.recent.truncate(MOST_RECENT);
        self.on_disk = self.stored.clone();
        write_json(path, &self.stored, &mut self.has_failed)
            .map_err(|message| format!("Preferences cannot be remembered. {message}"))
    }
}

/// Writes `value` to `path`. A failure that follows another is not reported.
pub(super) fn write_json(
    path: &Path,
    value: &impl Serialize,
    has_failed: &mut bool,
) -> Result<(), FileError> {
    let json = serde_json::to_vec(value).map_err(|error| FileError::Write {
        path: path.to_owned(),
        cause: error.into(),
    });
    let result = json.and_then(|json| write_in_folder(path, &json));
    if std::mem::replace(has_failed, result.is_err()) {
        Ok(())
    } else {
        result
    }
}
