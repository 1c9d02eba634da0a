//! The plots that need no controls of their own. An entry of `PLOTS` is a panel of the window, a target for a
//! lesson's caption, and a subject of `ipso export`.

use super::curves::Curves;
use super::views::LeaderView;
use super::{bars, diversity, follower_curves, parallel, speed, turns};
use crate::figure::model::description::Figure;
use crate::game::Game;
use crate::run::Inside;
use serde::{Deserialize, Serialize};

static PLOTS: &[Plot] = &[
    diversity::PLOT,
    follower_curves::PLOT,
    parallel::PLOT,
    bars::PLOT,
    turns::PLOT,
    speed::PLOT,
];

pub(crate) struct Plot {
    /// Its name on the command line and in captions.
    pub key: &'static str,
    /// The heading of its panel.
    #[cfg_attr(not(feature = "gui"), expect(dead_code))]
    pub title: &'static str,
    pub help: &'static str,
    /// Whether the window offers it for a game.
    #[cfg_attr(not(feature = "gui"), expect(dead_code))]
    pub applies_to: fn(&Game) -> bool,
    pub reads: Reads,
    /// No figures, if the game has nothing of the kind.
    pub draw: fn(&PlotData) -> Vec<Figure>,
}

/// The part of [`PlotData`] that a plot is drawn from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reads {
    Leader,
    Curves,
    /// The followers' swarms are replayed only for those who ask.
    Replay,
}

/// A run under the playhead.
pub(crate) struct PlotData<'a> {
    pub leader: LeaderView<'a>,
    pub curves: Curves<'a>,
    pub replay: Option<&'a Inside>,
    /// The replay's own playhead; `None` at its end.
    pub replay_iteration: Option<usize>,
}

/// One of `PLOTS`, in a form that can be compared and sent to a worker.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlotId(usize);

impl PlotId {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..PLOTS.len()).map(Self)
    }

    #[cfg(feature = "gui")]
    pub fn named(key: &str) -> Option<Self> {
        Self::all().find(|id| id.plot().key == key)
    }

    pub fn plot(self) -> &'static Plot {
        &PLOTS[self.0]
    }
}
