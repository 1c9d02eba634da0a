//! The Watch view's panels by name: which one is large, and which wait beside it.

use super::replay::PAGE;
use crate::game::Game;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pane {
    Leader,
    Followers,
    /// Every follower's reply, as one picture.
    Replies,
    Selection,
    LeaderCurves,
    FollowerCurves,
    Diversity,
    /// The followers' error beside what the leader gains by it.
    ErrorAndGain,
}

impl Pane {
    const ALL: [Self; 8] = [
        Self::Leader,
        Self::Followers,
        Self::Selection,
        Self::LeaderCurves,
        Self::Diversity,
        Self::FollowerCurves,
        Self::Replies,
        Self::ErrorAndGain,
    ];

    /// Those that have something to show of `game`.
    pub fn of(game: &Game) -> impl Iterator<Item = Self> {
        let needs_followers = |pane: &Self| {
            matches!(
                pane,
                Self::Followers | Self::Replies | Self::FollowerCurves | Self::ErrorAndGain
            )
        };
        Self::ALL
            .into_iter()
            .filter(move |pane| !needs_followers(pane) || !game.followers().is_empty())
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
            Self::FollowerCurves => "Followers' progress",
            Self::Diversity => "Diversity",
            Self::ErrorAndGain => "Error and gain",
        }
    }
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
        let is_crowd = !game.families().is_empty() || game.followers().len() > PAGE;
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
