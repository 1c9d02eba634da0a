//! Which of the Watch view's panels are on show. `watch/layout.rs` says where they stand.

use super::replay::PAGE;
pub(crate) use crate::figure::Pane;
use crate::figure::{Indexed, Reads};
use crate::game::{Game, Method, Play};
use crate::run::Plane;

/// More panels than this in one row could not be read.
const MOST_IN_ROW: usize = 3;

/// Whether some follower chooses a long family of variables, such as its load in each hour.
pub(crate) fn has_long_replies(game: &Game) -> bool {
    let mut followers = game.followers().iter();
    followers.any(|follower| Indexed::is_called_for(game, follower.variables.clone()))
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Panes {
    /// Where room is short, the later ones give way. Never empty.
    shown: Vec<Pane>,
    /// The one that has the stage to itself.
    pub alone: Option<Pane>,
    /// Whether the result is spelled out beside them.
    pub shows_details: bool,
}

impl Default for Panes {
    fn default() -> Self {
        Self::only([])
    }
}

impl Panes {
    /// Both levels and the paper's two plots, or what stands in for them in `game`.
    pub fn usual(game: &Game) -> Self {
        let is_family = !game.families().is_empty() && game.shown().has_leaders_swarm;
        let is_crowd = is_family || game.followers().len() > PAGE || has_long_replies(game);
        let followers = if is_crowd {
            Pane::Replies
        } else {
            Pane::Followers
        };
        let mut panes = match game.play() {
            Play::AtOnce => vec![
                Pane::Diagram,
                followers,
                Pane::Selection,
                Pane::FollowerCurves,
            ],
            Play::InTurns => vec![Pane::Leader, Pane::Diagram, Pane::Turns, Pane::OffLine],
            Play::Led | Play::Together => {
                vec![Pane::Leader, followers, Pane::Selection, Pane::OffLine]
            }
        };
        // With a variable each, the diagram is the whole game.
        if game.has_one_goal() && game.variables().len() == 2 {
            panes.push(Pane::Diagram);
        }
        // A yes-or-no choice makes too poor a diagram to start with.
        let mut axes = Plane::usual_axes(game).into_iter().flatten();
        if axes.any(|variable| game.variables()[variable].is_binary()) {
            panes.retain(|pane| *pane != Pane::Diagram);
        }
        Self::only(panes.into_iter().filter(|pane| pane.applies_to(game)))
    }

    /// The usual ones for `game`, which has the same players as the last. A first panel that is about the game, and
    /// not about its search, stays.
    pub fn rearranged(&self, game: &Game) -> Self {
        let mut panes = Self::usual(game);
        if matches!(self.first(), Pane::Diagram | Pane::Statics) && self.first().applies_to(game) {
            panes.bring_forward(self.first());
        }
        panes.alone = self.alone.filter(|&pane| panes.shows(pane));
        panes.shows_details = self.shows_details;
        panes
    }

    /// Lets go of those that have nothing to show of `game`.
    pub fn keep_those_of(&mut self, game: &Game) {
        self.shown.retain(|pane| pane.applies_to(game));
        self.alone.take_if(|pane| !pane.applies_to(game));
        if self.shown.is_empty() {
            *self = Self::usual(game);
        }
    }

    /// These and no others; with none, the leader's swarm.
    pub fn only(panes: impl IntoIterator<Item = Pane>) -> Self {
        let mut shown: Vec<Pane> = panes.into_iter().collect();
        if shown.is_empty() {
            shown.push(Pane::Leader);
        }
        Self {
            shown,
            alone: None,
            shows_details: false,
        }
    }

    pub fn first(&self) -> Pane {
        self.in_view()[0]
    }

    /// Those that are to be drawn, the last to give way first.
    pub fn in_view(&self) -> &[Pane] {
        match &self.alone {
            Some(alone) => std::slice::from_ref(alone),
            None => &self.shown,
        }
    }

    pub fn shows(&self, pane: Pane) -> bool {
        self.shown.contains(&pane)
    }

    /// Whether one on show draws the followers' swarms.
    pub fn needs_replay(&self) -> bool {
        let draws_them = |pane: &Pane| pane.plot().reads == Reads::Replay;
        self.first() == Pane::Selection || self.in_view().iter().any(draws_them)
    }

    /// Textbook PSO has no lottery to show, so the map of where it settles stands in for that.
    pub fn suit(&mut self, method: Method) {
        let [old, new] = match method {
            Method::Pso => [Pane::Selection, Pane::Stability],
            _ => [Pane::Stability, Pane::Selection],
        };
        if !self.shows(new)
            && let Some(place) = self.shown.iter_mut().find(|pane| **pane == old)
        {
            *place = new;
        }
    }

    /// Puts `pane` on the stage, as the last that would give way.
    pub fn bring_forward(&mut self, pane: Pane) {
        self.alone.take_if(|alone| *alone != pane);
        self.shown.retain(|shown| *shown != pane);
        let is_alike = |other: &Pane| other.plot().is_strip == pane.plot().is_strip;
        if self.shown.iter().filter(|other| is_alike(other)).count() >= MOST_IN_ROW {
            self.shown
                .remove(self.shown.iter().rposition(is_alike).unwrap_or(0));
        }
        self.shown.insert(0, pane);
    }

    /// Gives `pane` the stage to itself, or takes that back.
    pub fn toggle_alone(&mut self, pane: Pane) {
        self.alone = (self.alone != Some(pane)).then_some(pane);
    }

    /// Gives the stage to each panel in turn, and then to all again.
    pub fn enlarge_next(&mut self) {
        let place = self.shown.iter().position(|pane| Some(*pane) == self.alone);
        self.alone = self.shown.get(place.map_or(0, |place| place + 1)).copied();
    }

    /// Adds `pane`, or takes it away unless it is the last.
    pub fn toggle(&mut self, pane: Pane) {
        self.alone = None;
        if !self.shows(pane) {
            self.bring_forward(pane);
        } else if self.shown.len() > 1 {
            self.shown.retain(|shown| *shown != pane);
        }
    }
}
