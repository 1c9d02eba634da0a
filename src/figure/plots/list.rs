//! Every plot. A line of the list makes it a panel of the window, a target for a lesson's caption, and a subject of
//! `ipso export`.

use super::game::diagram;
use super::game::statics;
use super::particles::views::LeaderView;
use super::particles::{bars, parallel, replies};
use super::particles::{selection, stability, swarms};
use super::progress::curves::Curves;
use super::progress::{diversity, error_and_gain, follower_curves, off_line};
use super::progress::{speed, turns};
use crate::figure::{Figure, Place};
use crate::game::{Game, Settings};
use crate::run::Inside;
use serde::{Deserialize, Serialize};

macro_rules! plots {
    ($($name:ident => $plot:path,)*) => {
        /// A plot, by name. On the stage they stand in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub(crate) enum Pane {
            $($name,)*
        }

        impl Pane {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub fn plot(self) -> &'static Plot {
                match self {
                    $(Self::$name => &$plot,)*
                }
            }
        }
    };
}

plots! {
    Leader => swarms::LEADER,
    Followers => swarms::FOLLOWERS,
    Replies => replies::PLOT,
    Parallel => parallel::PLOT,
    Bars => bars::PLOT,
    Selection => selection::PLOT,
    Stability => stability::PLOT,
    OffLine => off_line::PLOT,
    FollowerCurves => follower_curves::PLOT,
    Diversity => diversity::PLOT,
    Speed => speed::PLOT,
    Turns => turns::PLOT,
    ErrorAndGain => error_and_gain::PLOT,
    Diagram => diagram::PLOT,
    Statics => statics::PLOT,
}

pub(crate) struct Plot {
    /// Its names on the command line and in captions. The first is the one that is written.
    pub keys: &'static [&'static str],
    /// The heading of its panel.
    pub title: fn(&Game) -> &'static str,
    /// What it shows. The first paragraph stands alone on the command line.
    pub help: &'static str,
    pub group: Group,
    /// Whether it is a low, wide plot, which goes under the landscapes.
    pub is_strip: bool,
    /// The width that it is meant for, in points.
    pub width: f32,
    /// Whether the window offers it for a game.
    pub applies_to: fn(&Game) -> bool,
    pub reads: Reads,
    /// No figures, if the game has nothing of the kind. One that takes long has a panel in `app/watch`, which does that
    /// work in the background.
    pub draw: fn(&PlotData) -> Vec<Figure>,
    /// The settings that a drag to a place on it asks for.
    pub drag: Option<fn(Settings, Place) -> Settings>,
}

impl Plot {
    /// What a plot has unless it says otherwise.
    pub(super) const STRIP: Self = Self {
        keys: &[],
        title: |_| "",
        help: "",
        group: Group::Search,
        is_strip: true,
        width: 340.0,
        applies_to: |_| true,
        reads: Reads::Curves,
        draw: |_| Vec::new(),
        drag: None,
    };
    pub(super) const SCENE: Self = Self {
        group: Group::Swarms,
        is_strip: false,
        reads: Reads::Leader,
        ..Self::STRIP
    };
}

/// A heading in the list of panels.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Group {
    Swarms,
    Search,
    Game,
}

impl Group {
    pub const ALL: [(Self, &str); 3] = [
        (Self::Swarms, "Where the particles are"),
        (Self::Search, "How the search goes"),
        (Self::Game, "The game itself"),
    ];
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
    /// As the sliders have them.
    pub settings: Settings,
    pub replay: Option<&'a Inside>,
    /// The replay's own playhead; `None` at its end.
    pub replay_iteration: Option<usize>,
}

impl Pane {
    /// Those that have something to show of `game`.
    pub fn of(game: &Game) -> impl Iterator<Item = Self> {
        Self::ALL
            .iter()
            .copied()
            .filter(|pane| pane.applies_to(game))
    }

    pub fn applies_to(self, game: &Game) -> bool {
        (self.plot().applies_to)(game)
    }

    pub fn title(self, game: &Game) -> &'static str {
        (self.plot().title)(game)
    }
}
