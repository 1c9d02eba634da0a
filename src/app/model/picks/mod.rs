//! What the viewer has picked out of the run. Each way of interacting has its own file; this one keeps them in step.

mod focus;
mod hand;
pub(crate) mod panes;
pub(crate) mod replay;
pub(crate) mod walk;

pub(crate) use hand::{MOST_TRIES, middle};

use super::playback::Mode;
use super::playback::session::{Session, Snapshot};
use crate::figure::{LeaderView, Moment, Phase};
use crate::game::{Method, Settings};
use crate::run::{SharedGame, Wake};
use crate::solver::Origin;
use focus::Focus;
use hand::Hand;
use panes::{Pane, Panes};
use replay::Leg;
use replay::{PAGE, Replay};
use walk::{Level, Walkthrough, example};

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
    /// Puts this panel on the stage.
    BringForward(Pane),
    NextPane,
    TogglePane(Pane),
    /// Gives this panel the stage to itself, or takes that back.
    ToggleAlone(Pane),
    ToggleDetails,
    /// Plots the equilibrium against this constant.
    Sweep(String),
}

#[derive(Default)]
pub(crate) struct Picks {
    pub focus: Focus,
    pub hand: Hand,
    pub walk: Walkthrough,
    pub followers: Replay,
    /// The leader's particle that they are answering, if it is not just the best.
    pub asked: Option<usize>,
    pub panes: Panes,
    /// The constant that the equilibrium is plotted against.
    pub swept: Option<String>,
    /// The run, and the game, that all this was picked in.
    generation: usize,
    game: Option<SharedGame>,
}

impl Picks {
    pub fn error(&self) -> Option<&String> {
        self.followers.task.error.as_ref().or(self.hand.error())
    }

    /// `moment` with what the viewer has picked out at `level`, and the walk's phase if it is at that level.
    pub fn picked<'a>(&'a self, moment: Moment<'a>, level: Level) -> Moment<'a> {
        let hovered = self.focus.hovered_at(level);
        let chosen = match level {
            Level::Leader => self.focus.particle.map(|(particle, _)| particle),
            Level::Followers => self.followers.chosen,
        };
        let moment = Moment {
            asked: self.asked.filter(|_| level == Level::Leader),
            is_answered: self.followers.leg() == Leg::Home,
            ..moment
        };
        match self.walk.place.filter(|walk| walk.level == level) {
            Some(walk) => Moment {
                trace: self.walk.preview.as_ref().unwrap_or(moment.trace),
                phase: Some(walk.phase),
                glide: walk.glide,
                chosen: chosen.or_else(|| example(moment.trace, walk.phase)),
                hovered,
                ..moment
            },
            None => Moment {
                chosen,
                hovered,
                ..moment
            },
        }
    }

    /// The leader's swarm at `snapshot`, with all that the viewer has picked out.
    pub fn leader_view<'a>(&'a self, snapshot: &Snapshot<'a>) -> LeaderView<'a> {
        LeaderView {
            game: &snapshot.seated().game,
            moment: self.picked(snapshot.moment, Level::Leader),
            outcome: snapshot.outcome,
            row: self.focus.solution(snapshot),
            hand: self.hand.reading.as_deref(),
        }
    }

    pub fn apply(&mut self, pick: Pick, session: &mut Session) {
        let is_walking = self.walk.place.is_some();
        match pick {
            Pick::Hover(level, particle) => self.focus.hovered = Some((level, particle)),
            Pick::Particle(Level::Followers, particle) => self.followers.chosen = particle,
            Pick::Particle(Level::Leader, particle) => {
                self.focus.choose_particle(particle, session);
                if particle.is_some() {
                    self.followers.play_from_start();
                }
            }
            Pick::Row(row) => self.focus.choose_row(row),
            Pick::Follower(follower) => self.followers.focus = follower,
            Pick::FollowersPage(page) => self.followers.page = page,
            Pick::FollowersIteration(iteration) => self.followers.seek(iteration),
            Pick::ReplayFollowers => self.followers.play_from_start(),
            Pick::Hand(x) => self.hand.move_to(x),
            Pick::ToggleHand | Pick::Challenge if !session.run().game().has_one_goal() => {}
            Pick::ToggleHand => self.toggle_hand(session),
            Pick::ToggleWalk if is_walking => self.walk.end(),
            Pick::NextPhase if is_walking => self.step(session, true),
            Pick::ToggleWalk | Pick::NextPhase => {
                // A swarm that has settled has little to show.
                if session.snapshot().is_some_and(|now| now.is_after_swarm()) {
                    session.playback.seek(3.min(session.run().iterations()));
                }
                self.start_walk(session, Level::Leader, Phase::Inertia);
            }
            Pick::Phase(phase) => {
                self.walk.turn_to(phase, 0.0);
                if phase == Phase::Ask {
                    self.followers.play_from_start();
                }
            }
            Pick::WalkAt(level) => self.start_walk(session, level, Phase::Inertia),
            Pick::Challenge => self.start_challenge(session),
            Pick::Reveal => self.hand.is_blind = false,
            Pick::BringForward(pane) => self.panes.bring_forward(pane),
            Pick::NextPane => self.panes.enlarge_next(),
            Pick::TogglePane(pane) if pane.applies_to(session.run().game()) => {
                self.panes.toggle(pane)
            }
            Pick::TogglePane(_) => {}
            Pick::ToggleAlone(pane) => self.panes.toggle_alone(pane),
            Pick::ToggleDetails => self.panes.shows_details ^= true,
            Pick::Sweep(constant) => {
                self.swept = Some(constant);
                self.panes.bring_forward(Pane::Statics);
            }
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
        self.focus.follow(session.playback);
        if session.playback.is_playing() {
            self.walk.end();
        }
        self.hand.ask(&session.run().recipe.game, wake, is_pressing);
        let is_gliding = self.walk.glide(seconds);
        let is_replaying = self.replay(session, wake, seconds);
        self.walk.update_preview(session, &self.followers);
        is_replaying || is_gliding
    }

    /// Ends a walk, and play by hand.
    pub fn put_tools_away(&mut self) {
        self.walk.end();
        self.hand = Hand::default();
    }

    /// Makes sure that `pane` is in view, unless the viewer has enlarged another that the walk also moves.
    fn bring_forward(&mut self, pane: Pane) {
        let is_watching_lottery =
            self.panes.alone == Some(Pane::Selection) && self.walk.place.is_some();
        if !is_watching_lottery && !self.panes.in_view().contains(&pane) {
            self.panes.bring_forward(pane);
        }
    }

    /// The leader's particle that the followers are to be shown answering.
    fn to_ask(&self, snapshot: &Snapshot) -> Option<usize> {
        let trace = &snapshot.frame.trace;
        let chosen = self.focus.particle.map(|(particle, _)| particle);
        let walked = self.walk.place.filter(|walk| walk.level == Level::Leader);
        let own_choice = match walked.map(|walk| walk.phase) {
            Some(Phase::Ask) => example(trace, Phase::Ask),
            None if snapshot.moment.is_spotlit() && !snapshot.is_after_swarm() => trace.leading(),
            _ => None,
        };
        let is_asking = !self.hand.is_on() && !snapshot.run.game().followers().is_empty();
        chosen
            .or(own_choice)
            .filter(|&particle| is_asking && particle < trace.count())
    }

    /// Asks for the followers' swarms, and moves their playhead. True if it moves of itself.
    fn replay(&mut self, session: &Session, wake: &Wake, seconds: f64) -> bool {
        let snapshot = session.snapshot();
        self.asked = snapshot.and_then(|snapshot| self.to_ask(&snapshot));
        let Some(snapshot) = snapshot else {
            return false;
        };
        // In a crowd a replay is dear, so it waits until a panel shows it.
        let followers = snapshot.run.game().followers().len();
        self.followers.is_wanted =
            followers > 0 && (followers <= PAGE || self.panes.needs_replay());
        let question = self
            .question(&snapshot)
            .filter(|_| self.followers.is_wanted);
        let replay = &mut self.followers;
        if let Some((variables, origin)) = question {
            replay.request(&snapshot.run.recipe.game, variables, origin, wake);
        }
        match self.walk.place {
            Some(walk) if walk.level == Level::Followers => {
                replay.seek(replay.iteration().min(replay.iterations()))
            }
            _ if self.focus.particle.is_some() => return replay.advance(seconds),
            walk => {
                replay.chosen = None;
                replay.show_errand(match walk {
                    _ if self.asked.is_none() => 1.0,
                    Some(walk) => walk.glide,
                    None => snapshot.moment.share_of(Phase::Ask),
                });
            }
        }
        false
    }

    /// The point that the followers are shown answering, and how their swarms ran.
    pub fn question(&self, snapshot: &Snapshot) -> Option<(Vec<f64>, Origin)> {
        let best = snapshot.frame.best.as_ref();
        if self.hand.is_on() {
            // The answer to a move by hand is the confirmed one, whichever method the run uses.
            let settings = Settings {
                method: Method::Refined,
                ..snapshot.frame.settings
            };
            let origin = Origin::new(Origin::BY_HAND, settings, true);
            return self
                .hand
                .reading
                .as_ref()
                .map(|reading| (reading.variables.clone(), origin));
        }
        if let Some(particle) = self
            .asked
            .filter(|&particle| particle < snapshot.frame.trace.count())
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
        match self.focus.solution(snapshot).or(snapshot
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
            self.focus.clear();
        }
        let game = &session.run().recipe.game;
        let old = self.game.replace(game.clone());
        if old.as_ref() == Some(game) {
            return;
        }
        let usual = Panes::usual(&game.game);
        if old
            .as_ref()
            .is_none_or(|old| Panes::usual(&old.game) != usual)
        {
            let is_same_game =
                |old: &SharedGame| old.game.spec().players == game.game.spec().players;
            self.panes = match old.as_ref().is_some_and(is_same_game) {
                true => self.panes.rearranged(&game.game),
                false => usual,
            };
        }
        self.panes.keep_those_of(&game.game);
        self.hand.forget_answers();
        if old.is_some_and(|old| !old.game.has_shape_of(&game.game)) {
            self.put_tools_away();
            self.followers = Replay::default();
        }
    }

    /// One iteration on or back; in a walk, one phase.
    pub fn step(&mut self, session: &mut Session, forwards: bool) {
        match self.walk.place {
            Some(_) => self.walk.step(session, &mut self.followers, forwards),
            None if forwards => session.playback.step(),
            None => session.playback.seek(session.playback.goal() - 1),
        }
    }

    pub fn start_walk(&mut self, session: &mut Session, level: Level, phase: Phase) {
        let has_leader = Pane::Leader.applies_to(session.run().game());
        let level = if has_leader { level } else { Level::Followers };
        self.bring_forward(match level {
            Level::Leader => Pane::Leader,
            Level::Followers => Pane::Followers,
        });
        self.put_tools_away();
        self.walk.start(session, &mut self.followers, level, phase);
    }

    fn start_challenge(&mut self, session: &mut Session) {
        self.put_tools_away();
        self.bring_forward(Pane::Leader);
        self.panes.shows_details = false;
        session.playback.mode = Mode::Following;
        self.focus.clear();
        self.hand.x = Some(middle(session.run().game()));
        self.hand.is_blind = true;
    }

    fn toggle_hand(&mut self, session: &Session) {
        let was_playing = self.hand.is_on();
        self.put_tools_away();
        self.panes.shows_details = !was_playing;
        if !was_playing {
            self.bring_forward(Pane::Leader);
            self.focus.clear();
            let best = session.snapshot().map(|now| now.frame.trace.best.clone());
            self.hand.x = best.or_else(|| Some(middle(session.run().game())));
        }
    }

    /// Closes the innermost thing that is open. False if nothing is. What a lesson's step has set up is not the viewer's to close.
    pub fn close_one(&mut self, is_lesson: bool) -> bool {
        if is_lesson {
            return self.panes.alone.take().is_some() || self.focus.particle.take().is_some();
        }
        if self.panes.alone.take().is_some() || self.focus.close_one() {
            return true;
        }
        if self.walk.place.is_some() || self.hand.is_on() {
            self.put_tools_away();
            return true;
        }
        std::mem::take(&mut self.panes.shows_details)
    }

    /// Whether every answer on show is final.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.followers.task.is_idle() && self.hand.is_idle()
    }
}
