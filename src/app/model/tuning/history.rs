//! The settings that have been tried on one game, and the way back through them.

use crate::app::model::playback::session::ONE_GESTURE;
use crate::game::Settings;
use crate::run::{Scorecard, Target};
use serde::{Deserialize, Serialize};
use web_time::Instant;

/// Past this many, the oldest make room, but never the best.
const MOST_TRIED: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tried {
    pub settings: Settings,
    /// `None` until all its seeds are in.
    pub card: Option<Scorecard>,
}

#[derive(Default)]
pub(crate) struct History {
    /// In the order in which they were first tried.
    pub tried: Vec<Tried>,
    /// The way here, which ends in the present settings, and the way on that Undo has left.
    past: Vec<Settings>,
    future: Vec<Settings>,
    /// The last settings that were left with a score.
    before: Option<Settings>,
    /// When the present ones were added, if they are new.
    added: Option<Instant>,
    has_begun: bool,
}

impl History {
    pub fn of(tried: Vec<Tried>) -> Self {
        let past = tried.iter().map(|it| it.settings).collect();
        Self {
            tried,
            past,
            ..Self::default()
        }
    }

    pub fn card(&self, settings: Settings) -> Option<&Scorecard> {
        self.tried
            .iter()
            .find(|it| it.settings == settings)?
            .card
            .as_ref()
    }

    /// The settings before the present ones, with their score.
    pub fn before(&self) -> Option<(Settings, &Scorecard)> {
        let before = self.before.filter(|it| Some(it) != self.past.last())?;
        Some((before, self.card(before)?))
    }

    pub fn best(&self, target: Target) -> Option<Settings> {
        let scored = self
            .tried
            .iter()
            .filter_map(|it| Some((it.card.as_ref()?.merit(target), it.settings)));
        scored
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map(|(_, settings)| settings)
    }

    /// Every seed's checked value.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let cards = self.tried.iter().filter_map(|it| it.card.as_ref());
        cards
            .flat_map(|card| &card.0)
            .filter_map(|finish| finish.value)
    }

    fn leave(&mut self) {
        let scored = self
            .past
            .last()
            .filter(|&&it| self.has_begun && self.card(it).is_some());
        self.before = scored.copied().or(self.before);
    }

    /// Takes note that the sliders have come to rest at `settings`.
    pub fn visit(&mut self, settings: Settings, target: Option<Target>) {
        if self.past.last() != Some(&settings) {
            self.leave();
            // A key that is held down passes through many values, which are one move.
            let is_passing = self
                .added
                .take()
                .is_some_and(|added| added.elapsed() < ONE_GESTURE);
            if is_passing && self.tried.pop_if(|last| last.card.is_none()).is_some() {
                self.past.pop();
            }
            self.past.push(settings);
            self.future.clear();
            self.add(settings, target);
        }
        self.has_begun = true;
    }

    fn add(&mut self, settings: Settings, target: Option<Target>) {
        if self.tried.iter().any(|it| it.settings == settings) {
            return;
        }
        if self.tried.len() >= MOST_TRIED {
            let best = target.and_then(|target| self.best(target));
            self.tried
                .remove(usize::from(Some(self.tried[0].settings) == best));
        }
        self.tried.push(Tried {
            settings,
            card: None,
        });
        self.added = self.has_begun.then(Instant::now);
    }

    pub fn record(&mut self, settings: Settings, card: Scorecard) {
        if let Some(tried) = self.tried.iter_mut().find(|it| it.settings == settings) {
            tried.card = Some(card);
        }
    }

    /// One step back, or on again. Gives the settings there.
    pub fn travel(&mut self, forwards: bool) -> Option<Settings> {
        if forwards && self.future.is_empty() || !forwards && self.past.len() < 2 {
            return None;
        }
        self.leave();
        self.added = None;
        match forwards {
            true => self.past.extend(self.future.pop()),
            false => self.future.extend(self.past.pop()),
        }
        self.past.last().copied()
    }
}
