//! Each game's history, kept between starts in `tuning.json`.

use super::history::Tried;
use crate::app::model::prefs::write_json;
use crate::files::{FileError, read_at_most};
use crate::game::{Game, GameSpec, Settings};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const FORMAT: u32 = 1;
/// The games that were tuned last. So many fit in a browser's storage beside its backups.
const MOST_GAMES: usize = 24;
const LARGEST: usize = 16_000_000;

#[derive(Default, Serialize, Deserialize)]
struct Kept {
    format: u32,
    /// By [`key`], the latest last.
    games: IndexMap<String, Vec<Tried>>,
}

pub(super) struct Store {
    kept: Kept,
    /// `None` where there is nowhere to write, or the file belongs to a newer ipso.
    path: Option<PathBuf>,
    has_failed: bool,
}

/// The FNV-1a hash of all that a score depends on: the formulas, the constants and the order, but no words.
pub(super) fn key(game: &Game) -> String {
    let mut spec = GameSpec {
        name: String::new(),
        about: String::new(),
        settings: Settings::default(),
        ..game.spec().clone()
    };
    spec.players
        .iter_mut()
        .for_each(|player| player.name.clear());
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!(
        "{:016x}",
        spec.to_text().bytes().fold(0xcbf2_9ce4_8422_2325, mix)
    )
}

impl Store {
    pub fn open(home: Option<&Path>) -> Self {
        let mut store = Self {
            kept: Kept::default(),
            has_failed: false,
            path: home.map(|home| home.join("tuning.json")),
        };
        store.read();
        store
    }

    fn read(&mut self) {
        let bytes = self
            .path
            .as_ref()
            .and_then(|path| read_at_most(path, LARGEST).ok());
        let Some(json) =
            bytes.and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok())
        else {
            return;
        };
        if json["format"].as_u64() > Some(FORMAT.into()) {
            self.path = None;
        } else if let Ok(kept) = serde_json::from_value(json) {
            self.kept = kept;
        }
    }

    pub fn get(&self, key: &str) -> Vec<Tried> {
        let mut tried = self.kept.games.get(key).cloned().unwrap_or_default();
        tried.retain(|it| it.settings.validate().is_ok());
        tried
    }

    /// One setting alone is no history, and would crowd out those that are.
    pub fn put(&mut self, key: &str, tried: &[Tried]) -> Result<(), FileError> {
        if tried.len() < 2 || self.kept.games.get(key).is_some_and(|kept| kept == tried) {
            return Ok(());
        }
        // Another window may have tuned another game meanwhile.
        self.read();
        let games = &mut self.kept.games;
        games.shift_remove(key);
        games.insert(key.into(), tried.to_vec());
        games.drain(..games.len().saturating_sub(MOST_GAMES));
        self.kept.format = FORMAT;
        let path = self.path.as_ref();
        path.map_or(Ok(()), |path| {
            write_json(path, &self.kept, &mut self.has_failed)
        })
    }
}
