//! A game with its compiled form, which all the work on it shares.

use crate::game::{Game, Seat};
use crate::solver::Model;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

/// A game, compiled by the first thread that needs it so. It travels to a worker as the text of its file.
#[derive(Clone, Debug)]
pub(crate) struct SharedGame {
    pub game: Game,
    model: Arc<OnceLock<Arc<Model>>>,
}

impl SharedGame {
    pub fn new(game: Game) -> Self {
        Self {
            game,
            model: Arc::default(),
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        self.model.get_or_init(|| Model::new(&self.game))
    }
}

impl PartialEq for SharedGame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model)
            || (self.game.seat() == other.game.seat() && self.game.spec() == other.game.spec())
    }
}

impl Serialize for SharedGame {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.game.spec().to_text(), self.game.seat()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for SharedGame {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        thread_local! {
            /// A worker gets job after job on one game, and compiles it once.
            static LAST: RefCell<Option<(String, SharedGame)>> = const { RefCell::new(None) };
        }
        let (text, seat) = <(String, Option<Seat>)>::deserialize(deserializer)?;
        let game = match LAST.take().filter(|(known, _)| *known == text) {
            Some((_, game)) => game,
            None => Self::new(Game::parse(&text).map_err(de::Error::custom)?),
        };
        LAST.set(Some((text, game.clone())));
        Ok(seat.map_or(game.clone(), |seat| Self::new(game.game.in_turn(seat))))
    }
}
