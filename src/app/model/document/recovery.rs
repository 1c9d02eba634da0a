//! Backups of unsaved edits, and the offer of those that a crash left behind.

use super::Document;
use super::draft::Draft;
use crate::app::model::backup::{self, Backup, abandoned};
use crate::files::{is_newer, read_at_most};
use crate::game::read_text;
use crate::run::Wake;
use crate::run::work::Failure;
use eframe::egui::Context;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Format 2 adds a follower's `family`; format 3 `definitions`, `leaders`, `order` and `integers`; and format 4 `base`.
const FORMAT: u32 = 4;
const ENDING: &str = "json";
const LARGEST: usize = 50_000_000;

#[derive(Serialize, Deserialize)]
struct Unsaved {
    format: u32,
    path: Option<PathBuf>,
    /// The file's text when the edits began.
    #[serde(default)]
    base: Option<String>,
    draft: Draft,
}

pub(crate) struct Recovery {
    /// Of the user's own game, and of a lesson's.
    backups: [Backup<Draft>; 2],
    found: Vec<(PathBuf, Unsaved)>,
}

fn read(path: PathBuf) -> Option<(PathBuf, Unsaved)> {
    let unsaved: Unsaved = serde_json::from_slice(&read_at_most(&path, LARGEST).ok()?).ok()?;
    let has_players = unsaved.draft.players.len() >= unsaved.draft.leaders.max(1);
    ((1..=FORMAT).contains(&unsaved.format) && has_players).then_some((path, unsaved))
}

fn at_risk(document: Option<&Document>) -> Option<&Draft> {
    document.filter(|it| it.is_at_risk()).map(|it| &it.draft)
}

impl Recovery {
    pub fn new(home: Option<&Path>) -> Self {
        let folder = home.map(|home| home.join("unsaved"));
        let folder = folder.as_deref();
        Self {
            found: abandoned(folder, ENDING)
                .into_iter()
                .filter_map(read)
                .collect(),
            backups: [(); 2].map(|()| Backup::new(folder, ENDING)),
        }
    }

    /// The name of a game that was left unsaved.
    pub fn found(&self) -> Option<&str> {
        self.found
            .last()
            .map(|(_, unsaved)| unsaved.draft.name.as_str())
    }

    /// Takes over what was found. The old copy goes only once this window's is written.
    pub fn restore(&mut self, wake: &Wake) -> Option<Document> {
        let (
            copy,
            Unsaved {
                path, base, draft, ..
            },
        ) = self.found.pop()?;
        // An older format did not keep the file's text, and only the times can tell whether it has changed.
        let if_unchanged = |path: &Path| read_text(path).ok().filter(|_| !is_newer(path, &copy));
        let file = path.as_deref().map(|path| {
            (
                path,
                base.or_else(|| if_unchanged(path)).unwrap_or_default(),
            )
        });
        let document = Document::restored(draft, file, wake);
        if self.keep([Some(&document), None], None).is_ok()
            && self.backups[0].is_current(Some(&document.draft))
        {
            backup::remove(&copy);
        }
        Some(document)
    }

    pub fn discard_found(&mut self) {
        self.found
            .pop()
            .iter()
            .for_each(|(path, _)| backup::remove(path));
    }

    /// Brings the backups up to date with the user's own game and a lesson's: soon, or with no `context` at once.
    pub fn keep(
        &mut self,
        documents: [Option<&Document>; 2],
        context: Option<&Context>,
    ) -> Result<(), Failure> {
        let mut result = Ok(());
        for (backup, document) in self.backups.iter_mut().zip(documents) {
            let disk = document.and_then(|it| it.disk.as_ref());
            // JSON cannot hold a name that is not Unicode.
            let disk = disk.filter(|disk| disk.path.to_str().is_some());
            let encode = |draft: &Draft| {
                let (path, base) = disk
                    .map(|disk| (disk.path.clone(), disk.text.clone()))
                    .unzip();
                Ok(serde_json::to_vec(&Unsaved {
                    format: FORMAT,
                    path,
                    base,
                    draft: draft.clone(),
                })?)
            };
            result = result.and(backup.keep(at_risk(document), context, encode));
        }
        result
    }
}
