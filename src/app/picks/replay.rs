//! The followers' swarms that answered one leader's move, replayed on a playhead of their own.

use crate::figure::Moment;
use crate::run::{FollowerView, Inside, LookInside, SharedGame, Task, Wake};
use crate::solver::Origin;
use std::sync::Arc;

/// How many followers are drawn at once.
pub(crate) const PAGE: usize = 4;

const DESCENT_SECONDS: f64 = 0.8;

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

    pub fn play_from_start(&mut self) {
        self.position = 0.0;
        self.is_playing = true;
    }

    /// Moves on by `seconds`. True if it is in motion.
    pub fn advance(&mut self, seconds: f64) -> bool {
        let was_playing = self.is_playing;
        let end = self.length() as f64;
        let swarms_end = self.iterations() as f64;
        if was_playing && self.position < swarms_end {
            // Later iterations change less, and pass faster.
            self.position = (self.position + seconds * (1.5 + self.position / 2.0)).min(swarms_end);
        } else if was_playing {
            self.position += seconds / DESCENT_SECONDS;
        }
        self.is_playing = was_playing && self.position < end;
        self.position = self.position.min(end);
        was_playing
    }

    /// Plays once over every ten of the leader's iterations, so that it depends on the leader's playhead alone.
    pub fn shadow(&mut self, leader_position: f64) {
        let share = (leader_position / 10.0).fract();
        let end = self.length() as f64;
        let iterations = self.iterations() as f64;
        // The swarms take the first part of the round, and the descents the next. Then all rest.
        let swarms_share = if end > iterations { 0.6 } else { 0.85 };
        let position = if share == 0.0 {
            end
        } else if share < swarms_share {
            (iterations + 0.3).powf(share / swarms_share) - 0.3
        } else {
            iterations + (share - swarms_share) / 0.2
        };
        self.position = position.min(end);
    }

    /// Rests on `iteration`.
    pub fn seek(&mut self, iteration: usize) {
        self.position = iteration as f64;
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
