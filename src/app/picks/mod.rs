//! What the viewer has picked out of the run: a particle, a row, a phase, a move by hand.

pub(crate) mod panes;
pub(crate) mod replay;
pub(crate) mod walk;

use super::playback::Mode;
use crate::app::picks::panes::{Pane, Panes};
use crate::app::picks::replay::{PAGE, Replay};
use crate::app::picks::walk::{Level, Walk, example, phases, reweighted, weights};
use crate::app::playback::session::{Session, Snapshot};
use crate::figure::{Moment, Phase};
use crate::game::{Game, Method, Settings};
use crate::numeric::Key;
use crate::optimiser::Trace;
use crate::run::{Answering, SharedGame, Task, Wake};
use crate::solver::{Origin, Reading, Solution};
use std::sync::Arc;

/// How long one phase of a walk takes to play.
const PHASE_SECONDS: f64 = 0.9;
/// How many moves a challenge allows: enough to home in, and too few to map the landscape.
pub(crate) const MOST_TRIES: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pick {
    /// The pointer is on this particle. It holds for one frame.
    Hover(Level, usize),
    /// A particle to look inside or take apart, or none.
    Particle(Level, Option<usize>),
    /// A row of the efficient set.
    Row(Option<usize>),
    /// One of the followers on show.
    Follower(usize),
    FollowersPage(usize),
    FollowersIteration(usize),
    ReplayFollowers,
    /// The leader's move, played by hand.
    Hand(Vec<f64>),
    ToggleHand,
    ToggleWalk,
    /// Opens the walk, or takes it one phase on.
    NextPhase,
    Phase(Phase),
    WalkAt(Level),
    /// Plays the leader by hand with the landscape hidden.
    Challenge,
    /// Ends the challenge.
    Reveal,
    /// Swaps this panel with the large one.
    Enlarge(Pane),
    NextPane,
    TogglePane(Pane),
    /// Gives the large panel the whole width, or takes it back.
    ToggleAlone,
    ToggleDetails,
}

#[derive(Default)]
pub(crate) struct Picks {
    pub walk: Option<Walk>,
    /// The move that the viewer is playing by hand.
    pub hand: Option<Vec<f64>>,
    /// The followers' answer to `hand`.
    pub reading: Option<Arc<Reading>>,
    /// Whether the leader is played with the landscape and the swarm hidden.
    pub is_blind: bool,
    /// The moves played so, with what each paid.
    pub tries: Vec<Arc<Reading>>,
    /// The row of the efficient set that is picked out.
    pub row: Option<usize>,
    /// The leader particle that is looked inside, and its iteration.
    pub chosen: Option<(usize, usize)>,
    pub hovered: Option<(Level, usize)>,
    pub followers: Replay,
    pub panes: Panes,
    /// The walked iteration as it would be under the sliders, if they differ from what it ran with.
    pub preview: Option<Trace>,
    /// Whether the viewer has moved the hand from where it was put.
    has_moved: bool,
    answering: Task<Answering>,
    /// The run, and the game, that all this was picked in.
    generation: usize,
    game: Option<SharedGame>,
}

fn middle(game: &Game) -> Vec<f64> {
    game.extents(game.leader().variables.clone())
        .iter()
        .map(|extent| extent.at(0.5))
        .collect()
}

impl Picks {
    pub fn error(&self) -> Option<&String> {
        self.followers
            .task
            .error
            .as_ref()
            .or(self.answering.error.as_ref())
    }

    pub fn chosen_row<'a>(&self, snapshot: &Snapshot<'a>) -> Option<&'a Solution> {
        snapshot.outcome?.rows().nth(self.row?)
    }

    pub fn is_walking(&self, level: Level) -> bool {
        self.walk.is_some_and(|walk| walk.level == level)
    }

    /// `moment` with what the viewer has picked out at `level`, and the walk's phase if it is at that level.
    pub fn picked<'a>(&'a self, moment: Moment<'a>, level: Level) -> Moment<'a> {
        let hovered = self
            .hovered
            .filter(|(at, _)| *at == level)
            .map(|(_, particle)| particle);
        let chosen = if level == Level::Leader {
            self.chosen.map(|(particle, _)| particle)
        } else {
            self.followers.chosen
        };
        match self.walk.filter(|walk| walk.level == level) {
            Some(walk) => {
                let chosen = chosen.or_else(|| example(moment.trace, walk.phase));
                let trace = self.preview.as_ref().unwrap_or(moment.trace);
                Moment {
                    trace,
                    phase: Some(walk.phase),
                    glide: walk.glide,
                    chosen,
                    hovered,
                    ..moment
                }
            }
            None => Moment {
                chosen,
                hovered,
                ..moment
            },
        }
    }

    pub fn apply(&mut self, pick: Pick, session: &mut Session) {
        match pick {
            Pick::Hover(level, particle) => self.hovered = Some((level, particle)),
            Pick::Particle(Level::Followers, particle) => self.followers.chosen = particle,
            Pick::Particle(Level::Leader, particle) => {
                let iteration = session
                    .snapshot()
                    .map_or(1, |snapshot| match snapshot.outcome {
                        Some(_) => session.playback.iteration(),
                        None => snapshot.frame.iteration,
                    });
                self.chosen = particle.map(|particle| (particle, iteration));
                self.row = None;
                if particle.is_some() {
                    session.playback.seek(iteration);
                    self.followers.play_from_start();
                }
            }
            Pick::Row(row) => {
                self.row = row;
                self.chosen = None;
            }
            Pick::Follower(follower) => self.followers.focus = follower,
            Pick::FollowersPage(page) => self.followers.page = page,
            Pick::FollowersIteration(iteration) => self.followers.seek(iteration),
            Pick::ReplayFollowers => self.followers.play_from_start(),
            Pick::Hand(x) => {
                self.hand = Some(x);
                self.has_moved = true;
            }
            Pick::ToggleHand => self.toggle_hand(session),
            Pick::ToggleWalk if self.walk.is_some() => self.walk = None,
            Pick::NextPhase if self.walk.is_some() => self.step(session, true),
            Pick::ToggleWalk | Pick::NextPhase => {
                // A swarm that has settled has little to show.
                if session.snapshot().is_some_and(|snapshot| {
                    snapshot.outcome.is_some() || snapshot.polishing.is_some()
                }) {
                    session.playback.seek(3.min(session.run().iterations()));
                }
                self.start_walk(session, Level::Leader, Phase::Inertia);
            }
            Pick::Phase(phase) => {
                self.walk = self.walk.map(|walk| Walk {
                    phase,
                    glide: 0.0,
                    ..walk
                })
            }
            Pick::WalkAt(level) => self.start_walk(session, level, Phase::Inertia),
            Pick::Challenge => {
                self.put_tools_away();
                self.bring_forward(Pane::Leader);
                self.is_blind = true;
                self.panes.shows_details = false;
                session.playback.mode = Mode::Following;
                self.hand = Some(middle(session.run().game()));
                self.chosen = None;
                self.row = None;
            }
            Pick::Reveal => self.is_blind = false,
            Pick::Enlarge(pane) => self.panes.enlarge(pane),
            Pick::NextPane => self.panes.rotate(),
            Pick::TogglePane(pane)
                if Pane::of(session.run().game()).any(|offered| offered == pane) =>
            {
                self.panes.toggle(pane)
            }
            Pick::TogglePane(_) => {}
            Pick::ToggleAlone => self.panes.is_alone ^= true,
            Pick::ToggleDetails => self.panes.shows_details ^= true,
        }
    }

    /// Lets go of what no longer applies, and asks for the followers' answers. True if something is in motion.
    pub fn tick(
        &mut self,
        session: &Session,
        wake: &Wake,
        seconds: f64,
        is_pressing: bool,
    ) -> bool {
        self.follow(session);
        let playback = session.playback;
        self.chosen = self
            .chosen
            .filter(|&(_, iteration)| iteration == playback.iteration() && !playback.is_playing());
        self.walk = self.walk.filter(|_| !playback.is_playing());
        self.answer_hand(session, wake, is_pressing);
        let gliding = self.walk.as_mut().filter(|walk| walk.glide < 1.0);
        let is_gliding = gliding
            .map(|walk| walk.glide = (walk.glide + seconds / PHASE_SECONDS).min(1.0))
            .is_some();
        let is_replaying = self.replay(session, wake, seconds);
        self.preview = self.previewed(session);
        is_replaying || is_gliding
    }

    /// Asks what the move by hand pays. In a challenge each answer is a try, so a drag asks only where it ends.
    fn answer_hand(&mut self, session: &Session, wake: &Wake, is_pressing: bool) {
        if self.is_blind && (is_pressing || !self.has_moved) {
            return;
        }
        let game = session.run().recipe.game.clone();
        self.reading = self
            .hand
            .clone()
            .and_then(|x| self.answering.request(Answering { game, x }, wake));
        if self.is_blind
            && self
                .reading
                .as_ref()
                .is_some_and(|reading| !self.tries.contains(reading))
        {
            self.tries.extend(self.reading.clone());
            self.is_blind = self.tries.len() < MOST_TRIES;
        }
    }

    fn previewed(&self, session: &Session) -> Option<Trace> {
        let walk = self.walk.filter(|walk| walk.phase <= Phase::Move)?;
        let snapshot = session.snapshot()?;
        let (moment, ran_with, limit) = match walk.level {
            Level::Leader => (
                snapshot.moment,
                snapshot.frame.settings,
                snapshot.frame.settings.leader_limit(),
            ),
            Level::Followers => {
                let inside = self.followers.inside.as_deref()?;
                let settings = inside.origin.settings;
                (
                    self.followers.moment(self.followers.focused(inside)?)?,
                    settings,
                    settings.follower_iterations,
                )
            }
        };
        let iteration = if walk.level == Level::Leader {
            snapshot.frame.iteration
        } else {
            self.followers.iteration()
        };
        reweighted(
            moment.trace,
            ran_with,
            session.recipe().settings,
            (iteration - 1) as f64 / limit as f64,
        )
    }

    /// Turns a walk to the arrows when `settings` would change them.
    pub fn show_effect_of(&mut self, settings: Settings, session: &Session) {
        if weights(settings) != weights(session.recipe().settings) {
            self.walk = self.walk.map(|walk| Walk {
                phase: Phase::Move,
                glide: 1.0,
                ..walk
            });
        }
    }

    /// Ends a walk, and play by hand.
    pub fn put_tools_away(&mut self) {
        self.walk = Default::default();
        self.hand = Default::default();
        self.reading = Default::default();
        self.tries = Default::default();
        self.answering = Default::default();
        self.is_blind = false;
        self.has_moved = false;
    }

    /// Makes `pane` large, unless the viewer is looking at another that the walk or the hand also moves.
    fn bring_forward(&mut self, pane: Pane) {
        if self.panes.large() != Pane::Selection || self.walk.is_none() {
            self.panes.enlarge(pane);
        }
    }

    fn replay(&mut self, session: &Session, wake: &Wake, seconds: f64) -> bool {
        let Some(snapshot) = session
            .snapshot()
            .filter(|snapshot| !snapshot.run.game().followers().is_empty())
        else {
            return false;
        };
        // In a crowd a replay is dear, so it waits until a panel shows it.
        let is_shown = [Pane::Followers, Pane::FollowerCurves]
            .into_iter()
            .any(|pane| self.panes.shows(pane));
        if !is_shown
            && self.panes.large() != Pane::Selection
            && snapshot.run.game().followers().len() > PAGE
        {
            return false;
        }
        let Some((variables, origin)) = self.question(&snapshot) else {
            return false;
        };
        self.followers
            .request(&snapshot.run.recipe.game, variables, origin, wake);
        if self.is_walking(Level::Followers) {
            self.followers
                .seek(self.followers.iteration().min(self.followers.length()));
        } else if self.chosen.is_some() {
            return self.followers.advance(seconds);
        } else {
            self.followers.chosen = None;
            match snapshot.outcome.is_some() || snapshot.polishing.is_some() || self.hand.is_some()
            {
                true => self.followers.seek(self.followers.length()),
                false => self.followers.shadow(session.playback.position),
            }
        }
        false
    }

    /// The point that the followers are shown answering, and how their swarms ran.
    pub fn question(&self, snapshot: &Snapshot) -> Option<(Vec<f64>, Origin)> {
        let best = snapshot.frame.best.as_ref();
        if self.hand.is_some() {
            // The answer to a move by hand is the confirmed one, whichever method the run uses.
            let origin = Origin {
                key: Key::new(0),
                settings: Settings {
                    method: Method::Refined,
                    ..snapshot.frame.settings
                },
                patient: true,
                starts_at_rest: false,
            };
            return self
                .reading
                .as_ref()
                .map(|reading| (reading.variables.clone(), origin));
        }
        if let Some((particle, _)) = self
            .chosen
            .filter(|&(particle, _)| particle < snapshot.frame.trace.count())
        {
            let answered = snapshot.frame.particle(particle);
            return Some((answered.variables, answered.origin));
        }
        if let Some((step, best)) = snapshot
            .polishing
            .filter(|step| step.value.is_some())
            .zip(best)
        {
            return Some((step.to.clone(), best.origin));
        }
        match self.chosen_row(snapshot).or(snapshot
            .outcome
            .and_then(|outcome| outcome.solutions.first()))
        {
            // The polish moved the point, so these are the best particle's swarms, run at the final x.
            Some(solution) => Some((
                solution.point(),
                best.map_or(snapshot.frame.particle(0).origin, |best| best.origin),
            )),
            None => {
                let first = snapshot.frame.particle(0);
                Some(best.map_or((first.variables, first.origin), |best| {
                    (best.variables.clone(), best.origin)
                }))
            }
        }
    }

    /// Forgets what was picked in another run, and what was computed for another game.
    pub fn follow(&mut self, session: &Session) {
        if std::mem::replace(&mut self.generation, session.generation) != session.generation {
            self.row = None;
            self.chosen = None;
        }
        let game = &session.run().recipe.game;
        let old = self.game.replace(game.clone());
        if old.as_ref() == Some(game) {
            return;
        }
        if old
            .as_ref()
            .is_none_or(|old| Panes::usual(&old.game) != Panes::usual(&game.game))
        {
            self.panes = Panes::usual(&game.game);
        }
        self.answering = Default::default();
        self.tries = Default::default();
        self.is_blind = Default::default();
        if old.is_some_and(|old| !old.game.has_shape_of(&game.game)) {
            self.put_tools_away();
            self.followers = Replay::default();
        }
    }

    /// One iteration on or back; in a walk, one phase.
    pub fn step(&mut self, session: &mut Session, forwards: bool) {
        match self.walk {
            Some(walk) => self.walk_on(walk, session, forwards),
            None if forwards => session.playback.step(),
            None => session.playback.seek(session.playback.goal() - 1),
        }
    }

    /// The first iteration has no move, so a walk starts at the second at the earliest.
    pub fn start_walk(&mut self, session: &mut Session, level: Level, phase: Phase) {
        let last = session
            .run()
            .outcome
            .as_ref()
            .map_or(usize::MAX, |outcome| outcome.iterations);
        session
            .playback
            .seek(session.playback.goal().max(2).min(last));
        self.followers.seek(2);
        self.bring_forward(if level == Level::Leader {
            Pane::Leader
        } else {
            Pane::Followers
        });
        self.put_tools_away();
        let phase = phase.max(phases(level, session.run().recipe.settings.method)[0].0);
        self.walk = Some(Walk {
            level,
            phase,
            glide: 0.0,
        });
    }

    /// The next phase or the one before, on into the neighbouring iteration.
    fn walk_on(&mut self, walk: Walk, session: &mut Session, forwards: bool) {
        let (iteration, last) = match walk.level {
            Level::Leader => (
                session.playback.goal(),
                session
                    .run()
                    .outcome
                    .as_ref()
                    .map_or(usize::MAX, |outcome| outcome.iterations),
            ),
            Level::Followers => (
                self.followers.iteration(),
                self.followers
                    .inside
                    .as_ref()
                    .map_or(1, |inside| inside.length()),
            ),
        };
        let phases = phases(walk.level, session.run().recipe.settings.method);
        let place =
            iteration * phases.len() + phases.partition_point(|(phase, _)| *phase < walk.phase);
        let place = if forwards { place + 1 } else { place - 1 };
        let iteration = place / phases.len();
        if (1..=last).contains(&iteration) {
            match walk.level {
                Level::Leader => session.playback.seek(iteration),
                Level::Followers => self.followers.seek(iteration),
            }
            self.walk = Some(Walk {
                phase: phases[place % phases.len()].0,
                glide: if forwards { 0.0 } else { 1.0 },
                ..walk
            });
        }
    }

    fn toggle_hand(&mut self, session: &Session) {
        let was_playing = self.hand.is_some();
        self.put_tools_away();
        self.panes.shows_details = !was_playing;
        if !was_playing {
            self.bring_forward(Pane::Leader);
            let best = session
                .snapshot()
                .map(|snapshot| snapshot.frame.trace.best.clone());
            self.hand = best.or_else(|| Some(middle(session.run().game())));
            self.chosen = None;
            self.row = None;
        }
    }

    /// Closes the innermost thing that is open. False if nothing is.
    pub fn close_one(&mut self) -> bool {
        std::mem::take(&mut self.panes.is_alone)
            || self.chosen.take().is_some()
            || self.row.take().is_some()
            || (self.walk.is_some() || self.hand.is_some())
                .then(|| self.put_tools_away())
                .is_some()
            || std::mem::take(&mut self.panes.shows_details)
    }

    /// Whether every answer on show is final.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.followers.task.is_idle() && (self.hand.is_none() || self.answering.is_idle())
    }
}
