//! The Watch view's panels by name: which one is large, and which wait beside it.

use super::replay::PAGE;
use crate::figure::{Indexed, PlotId, Reads};
use crate::game::Game;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pane {
    Leader,
    Followers,
    /// Every follower's reply, as one picture.
    Replies,
    Selection,
    LeaderCurves,
    /// The followers' error beside what the leader gains by it.
    ErrorAndGain,
    /// One that needs no controls of its own.
    Plot(PlotId),
}

impl Pane {
    /// Those that have something to show of `game`.
    pub fn of(game: &Game) -> impl Iterator<Item = Self> {
        let foremost = [
            Self::Leader,
            Self::Followers,
            Self::Selection,
            Self::LeaderCurves,
        ];
        let plots = PlotId::all().map(Self::Plot);
        let all = foremost
            .into_iter()
            .chain(plots)
            .chain([Self::Replies, Self::ErrorAndGain]);
        all.filter(|pane| pane.applies_to(game))
    }

    pub fn applies_to(self, game: &Game) -> bool {
        match self {
            Self::Leader | Self::Selection | Self::LeaderCurves => true,
            Self::Followers | Self::Replies | Self::ErrorAndGain => !game.followers().is_empty(),
            Self::Plot(id) => (id.plot().applies_to)(game),
        }
    }

    pub fn title(self, game: &Game) -> &'static str {
        let is_plain = game.followers().is_empty();
        match self {
            Self::Leader if is_plain => "The swarm",
            Self::Leader => "Leader's swarm",
            Self::Followers => "Followers' swarms",
            Self::Replies => "Followers' replies",
            Self::Selection => "Selection chances",
            Self::LeaderCurves if is_plain => "Progress",
            Self::LeaderCurves => "Leader's progress",
            Self::Plot(id) => id.plot().title,
            Self::ErrorAndGain => "Error and gain",
        }
    }
}

/// Whether some follower chooses a long family of variables, such as its load in each hour.
pub(crate) fn has_long_replies(game: &Game) -> bool {
    let mut followers = game.followers().iter();
    followers.any(|follower| Indexed::is_called_for(game, follower.variables.clone()))
}

/// How many panels wait beside the large one at first.
const WAITING: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Panes {
    /// The large one, and then those that wait. Never empty.
    shown: Vec<Pane>,
    /// Whether the large one has the whole width.
    pub is_alone: bool,
    /// Whether the result is spelled out beside it.
    pub shows_details: bool,
}

impl Default for Panes {
    fn default() -> Self {
        Self::only([])
    }
}

impl Panes {
    pub fn usual(game: &Game) -> Self {
        let is_crowd =
            !game.families().is_empty() || game.followers().len() > PAGE || has_long_replies(game);
        let summed_up = |pane| {
            if pane == Pane::Followers && is_crowd {
                Pane::Replies
            } else {
                pane
            }
        };
        Self::only(Pane::of(game).take(1 + WAITING).map(summed_up))
    }

    /// These and no others, the first of them large; with none, the leader's swarm.
    pub fn only(panes: impl IntoIterator<Item = Pane>) -> Self {
        let mut shown: Vec<Pane> = panes.into_iter().collect();
        if shown.is_empty() {
            shown.push(Pane::Leader);
        }
        Self {
            shown,
            is_alone: false,
            shows_details: false,
        }
    }

    pub fn large(&self) -> Pane {
        self.shown[0]
    }

    pub fn small(&self) -> &[Pane] {
        if self.is_alone { &[] } else { &self.shown[1..] }
    }

    pub fn shows(&self, pane: Pane) -> bool {
        self.shown.contains(&pane)
    }

    /// Whether one on show draws the followers' swarms.
    pub fn needs_replay(&self) -> bool {
        let draws_them = |pane: &Pane| match pane {
            Pane::Plot(id) => id.plot().reads == Reads::Replay,
            _ => *pane == Pane::Followers,
        };
        self.large() == Pane::Selection || self.shown.iter().any(draws_them)
    }

    /// Swaps `pane` with the large one.
    pub fn enlarge(&mut self, pane: Pane) {
        if !self.shows(pane) {
            self.shown.push(pane);
        }
        let place = self
            .shown
            .iter()
            .position(|shown| *shown == pane)
            .unwrap_or(0);
        self.shown.swap(0, place);
    }

    /// Makes the first small one large, and sends the large one to the back.
    pub fn rotate(&mut self) {
        self.shown.rotate_left(1);
    }

    /// Adds `pane`, or takes it away unless it is the last.
    pub fn toggle(&mut self, pane: Pane) {
        if !self.shows(pane) {
            self.shown.push(pane);
            self.is_alone = false;
        } else if self.shown.len() > 1 {
            self.shown.retain(|shown| *shown != pane);
        }
    }
}
