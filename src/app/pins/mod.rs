//! Pinned runs, kept for each game. Only the viewer removes one.

mod names;

pub(crate) use names::{differences, names};

use crate::app::playback::session::Session;
use crate::figure::{Overlay, Role};
use crate::game::Game;
use crate::run::{Live, Run, Wake};

/// With the run on show, as many as there are colours that all viewers can tell apart.
pub(crate) const MOST_PINS: usize = 5;

#[derive(Debug, thiserror::Error)]
#[error("Not pinned: this game has five pins already. Unpin one in Compare to make room.")]
pub(crate) struct PinsFull;

#[derive(Default)]
pub(crate) struct Pins {
    /// Those of the game on show.
    pub runs: Vec<Live>,
    /// Those of other games, each game's together.
    shelved: Vec<Vec<Run>>,
}

/// Other constants or other words leave it the same game.
fn is_same(a: &Game, b: &Game) -> bool {
    a.spec().players == b.spec().players && a.play() == b.play()
}

impl Pins {
    pub fn pin(&mut self, run: Run, wake: &Wake) -> Result<(), PinsFull> {
        if self
            .runs
            .iter()
            .any(|pinned| pinned.run.recipe == run.recipe)
        {
            return Ok(());
        }
        if self.runs.len() == MOST_PINS {
            return Err(PinsFull);
        }
        self.runs.push(Live::new(run, wake));
        Ok(())
    }

    /// Lets pinned runs finish, and swaps them when the game has changed. Returns what to tell the viewer of that.
    pub fn tick(&mut self, session: &Session, wake: &Wake) -> Option<String> {
        let game = session.run().game();
        let mut news = None;
        if let Some(old) = self
            .runs
            .first()
            .map(|pinned| pinned.run.game())
            .filter(|old| !is_same(old, game))
        {
            let pins = if self.runs.len() == 1 {
                "The pin is".into()
            } else {
                format!("{} pins are", self.runs.len())
            };
            let version = if old.name() == game.name() {
                "the earlier version of "
            } else {
                ""
            };
            news = Some(format!("{pins} kept for {version}“{}”.", old.name()));
            self.shelved
                .push(self.runs.drain(..).map(|pinned| pinned.run).collect());
        }
        if let Some(place) = self
            .shelved
            .iter()
            .position(|runs| is_same(runs[0].game(), game))
        {
            self.runs.splice(
                ..0,
                self.shelved
                    .remove(place)
                    .into_iter()
                    .map(|run| Live::new(run, wake)),
            );
        }
        self.runs
            .iter_mut()
            .for_each(|pinned| pinned.want(usize::MAX));
        news
    }

    pub fn of_other_games(&self) -> &[Vec<Run>] {
        &self.shelved
    }

    /// The name of the session's run, and the curves to draw behind it.
    pub fn overlays<'a>(&'a self, session: &'a Session) -> (String, Vec<Overlay<'a>>) {
        let pinned = || self.runs.iter().map(|pinned| &pinned.run);
        let mut names = names(
            &std::iter::once(session.run())
                .chain(pinned())
                .map(|run| run.recipe.clone())
                .collect::<Vec<_>>(),
        );
        let own = Some(names.remove(0))
            .filter(|_| !self.runs.is_empty())
            .unwrap_or_default();
        let pins = (1..)
            .zip(pinned().zip(names))
            .map(|(index, (run, name))| Overlay {
                name,
                curve: &run.curve,
                until: usize::MAX,
                role: Role::Series(index),
            });
        let ghost = session.ghost.iter().map(|curve| Overlay {
            name: "before the edit".into(),
            curve,
            until: usize::MAX,
            role: Role::Faint,
        });
        (own, ghost.chain(pins).collect())
    }
}
