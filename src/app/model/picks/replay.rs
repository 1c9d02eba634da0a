//! The followers' swarms that answered one leader's move, replayed on a playhead of their own.

use crate::figure::Moment;
use crate::run::{FollowerView, Inside, LookInside, SharedGame, Task, Wake};
use crate::solver::Origin;
use std::sync::Arc;

/// How many followers are drawn at once.
pub(crate) const PAGE: usize = 4;

/// How long the whole errand takes when the viewer asks for it.
pub(super) const ERRAND_SECONDS: f64 = 4.5;
/// The shares of the errand at which x has arrived, the followers have replied, and y is back.
const LEGS: [f64; 3] = [0.2, 0.76, 0.96];
/// Of the followers' own time, the share that their descents take, where they have any.
const DESCENT_SHARE: f64 = 0.3;

/// Where the errand stands that takes x to the followers and brings y back. A share is how far it has travelled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Leg {
    Out(f64),
    Searching,
    Back(f64),
    Home,
}

#[derive(Default)]
pub(crate) struct Replay {
    pub inside: Option<Arc<Inside>>,
    pub position: f64,
    /// The follower, of those on show, whose swarm a walk or the selection panel follows.
    pub focus: usize,
    /// The particle of that swarm whose move is taken apart.
    pub chosen: Option<usize>,
    pub page: usize,
    pub task: Task<LookInside>,
    /// Whether the swarms are being replayed at all.
    pub is_wanted: bool,
    /// How much of the errand is still to come, from 1 to 0.
    errand_left: f64,
    /// Whether a replay that the viewer asked for is playing.
    is_playing: bool,
}

impl Replay {
    /// Asks for the swarms that gave the followers' part of `variables`.
    pub fn request(&mut self, game: &SharedGame, variables: Vec<f64>, origin: Origin, wake: &Wake) {
        let shown = self.page * PAGE..game.game.followers().len().min((self.page + 1) * PAGE);
        self.inside = self.task.request(
            LookInside {
                game: game.clone(),
                variables,
                origin,
                shown,
            },
            wake,
        );
    }

    /// The iterations of the longest swarm.
    pub fn iterations(&self) -> usize {
        self.inside
            .as_ref()
            .map_or(1, |inside| inside.length())
            .max(1)
    }

    /// The places on its timeline: the swarms' iterations, and one more for the descents that follow them.
    pub fn length(&self) -> usize {
        let mut views = self.inside.iter().flat_map(|inside| &inside.followers);
        self.iterations() + usize::from(views.any(|view| view.replay.descent.is_some()))
    }

    /// How far the descents have played, from 0 to 1.
    pub fn descended(&self) -> f64 {
        (self.position - self.iterations() as f64).clamp(0.0, 1.0)
    }

    pub fn leg(&self) -> Leg {
        let [arrived, replied, back] = LEGS;
        match 1.0 - self.errand_left {
            done if done < arrived => Leg::Out(done / arrived),
            done if done < replied => Leg::Searching,
            done if done < back => Leg::Back((done - replied) / (back - replied)),
            _ => Leg::Home,
        }
    }

    /// Whether one follower's search is over.
    pub fn has_replied(&self, view: &FollowerView) -> bool {
        self.position >= view.replay.traces.len() as f64
    }

    pub fn play_from_start(&mut self) {
        self.show_errand(0.0);
        self.is_playing = true;
    }

    /// Moves on by `seconds`. True if it is in motion.
    pub fn advance(&mut self, seconds: f64) -> bool {
        let was_playing = self.is_playing;
        if was_playing {
            self.show_errand((1.0 - self.errand_left + seconds / ERRAND_SECONDS).min(1.0));
        } else {
            self.position = self.position.min(self.length() as f64);
        }
        self.is_playing = was_playing && self.errand_left > 0.0;
        was_playing
    }

    /// Puts the errand at `done`, from 0 to 1, and the swarms where they are by then.
    pub fn show_errand(&mut self, done: f64) {
        self.errand_left = 1.0 - done;
        let [arrived, replied, _] = LEGS;
        let searched = ((done - arrived) / (replied - arrived)).clamp(0.0, 1.0);
        let iterations = self.iterations() as f64;
        let has_descents = self.length() > self.iterations();
        let of_swarms = if has_descents {
            1.0 - DESCENT_SHARE
        } else {
            1.0
        };
        self.position = if searched >= 1.0 {
            self.length() as f64
        } else if searched < of_swarms {
            // Later iterations change less, and pass faster.
            (iterations + 1.0).powf(searched / of_swarms) - 1.0
        } else {
            iterations + (searched - of_swarms) / DESCENT_SHARE
        };
    }

    /// Rests on `iteration`.
    pub fn seek(&mut self, iteration: usize) {
        self.position = iteration as f64;
        self.errand_left = 0.0;
        self.is_playing = false;
    }

    pub fn iteration(&self) -> usize {
        (self.position.ceil() as usize).max(1)
    }

    /// A follower's swarm under the playhead; at its end if it stopped earlier.
    pub fn moment<'a>(&self, view: &'a FollowerView) -> Option<Moment<'a>> {
        let traces = &view.replay.traces;
        let index = self.iteration().min(traces.len()).checked_sub(1)?;
        let before = index.checked_sub(1).map(|before| &traces[before]);
        Some(Moment {
            before,
            glide: (self.position - index as f64).clamp(0.0, 1.0),
            ..Moment::of(&traces[index])
        })
    }

    pub fn focused<'a>(&self, inside: &'a Inside) -> Option<&'a FollowerView> {
        inside
            .followers
            .get(self.focus)
            .or(inside.followers.first())
    }
}
