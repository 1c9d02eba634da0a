//! The Watch view's panels by name: which one is large, and which wait beside it.

use super::replay::PAGE;
use crate::figure::{Indexed, PlotId, Reads};
use crate::game::{Game, Method, Play};
use crate::run::Plane;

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
    /// Two players' best replies.
    Diagram,
    /// The equilibrium against a constant.
    Statics,
    /// Inertia against the pulls.
    Stability,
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
        let all = foremost.into_iter().chain(plots).chain([
            Self::Replies,
            Self::ErrorAndGain,
            Self::Diagram,
            Self::Statics,
            Self::Stability,
        ]);
        all.filter(|pane| pane.applies_to(game))
    }

    pub fn applies_to(self, game: &Game) -> bool {
        match self {
            Self::Selection | Self::Stability => true,
            Self::Leader | Self::LeaderCurves => game.play() != Play::AtOnce,
            Self::Followers | Self::Replies => !game.followers().is_empty(),
            Self::ErrorAndGain => game.has_one_goal() && !game.followers().is_empty(),
            Self::Diagram => Plane::usual_axes(game).is_some(),
            Self::Statics => game.spec().constants.iter().next().is_some(),
            Self::Plot(id) => (id.plot().applies_to)(game),
        }
    }

    pub fn title(self, game: &Game) -> &'static str {
        let is_plain = game.followers().is_empty();
        let has_no_leader = game.play() == Play::AtOnce;
        match self {
            Self::Diagram => "Best replies",
            Self::Statics => "Against a constant",
            Self::Followers if has_no_leader => "Players' swarms",
            Self::Replies if has_no_leader => "Players' moves",
            Self::LeaderCurves if game.play() == Play::InTurns => "Leaders' progress",
            Self::Leader if is_plain => "The swarm",
            Self::Leader => "Leader's swarm",
            Self::Followers => "Followers' swarms",
            Self::Replies => "Followers' replies",
            Self::Selection => "Chances by concentration",
            Self::Stability => "Where a swarm settles",
            Self::LeaderCurves => "Best and off-line performance",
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
        let is_family = !game.families().is_empty() && game.play() != Play::AtOnce;
        let is_crowd = is_family || game.followers().len() > PAGE || has_long_replies(game);
        let summed_up = |pane| {
            if pane == Pane::Followers && is_crowd {
                Pane::Replies
            } else {
                pane
            }
        };
        let mut panes: Vec<Pane> = Pane::of(game).take(1 + WAITING).map(summed_up).collect();
        match game.play() {
            Play::AtOnce => {
                panes.truncate(WAITING);
                panes.insert(0, Pane::Diagram);
            }
            Play::InTurns => {
                let turns = PlotId::named("turns").map(Pane::Plot);
                panes.splice(1..2, turns.into_iter().chain([Pane::Diagram]));
            }
            // With a variable each, the diagram is the whole game.
            Play::Led | Play::Together if game.variables().len() == 2 => panes.push(Pane::Diagram),
            Play::Led | Play::Together => {}
        }
        // A yes-or-no choice makes too poor a diagram to start with.
        let mut axes = Plane::usual_axes(game).into_iter().flatten();
        if axes.any(|variable| game.variables()[variable].is_binary()) {
            panes.retain(|pane| *pane != Pane::Diagram);
        }
        Self::only(panes.into_iter().filter(|pane| pane.applies_to(game)))
    }

    /// The usual ones for `game`, which has the same players as the last. A large panel that is about the game, and
    /// not about its search, stays large.
    pub fn rearranged(&self, game: &Game) -> Self {
        let mut panes = Self::usual(game);
        if matches!(self.large(), Pane::Diagram | Pane::Statics) && self.large().applies_to(game) {
            panes.enlarge(self.large());
        }
        panes.shows_details = self.shows_details;
        panes
    }

    /// Lets go of those that have nothing to show of `game`.
    pub fn keep_those_of(&mut self, game: &Game) {
        self.shown.retain(|pane| pane.applies_to(game));
        if self.shown.is_empty() {
            *self = Self::usual(game);
        }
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

    /// Swaps `pane` with the large one.
    pub fn enlarge(&mut self, pane: Pane) {
        if !self.shows(pane) {
            // One more in a full column would leave each too low to read.
            if self.shown.len() > 1 + WAITING {
                self.shown.remove(1);
            }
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
