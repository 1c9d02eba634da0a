//! Where a walk through one iteration stands.

use super::replay::Replay;
use crate::app::model::playback::session::Session;
use crate::figure::Phase;
use crate::game::Settings;
use crate::optimiser::{Cloned, Trace};
use crate::run::Run;

/// How long a phase takes to play. The lottery's draws are meant to be followed one by one.
fn seconds_of(phase: Phase) -> f64 {
    match phase {
        Phase::Ask => crate::app::model::picks::replay::ERRAND_SECONDS,
        Phase::Select => 4.0,
        _ => 0.9,
    }
}

/// The first iteration has no move, so a walk starts at the second at the earliest.
const FIRST_WITH_MOVE: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Level {
    #[default]
    Leader,
    Followers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Walk {
    pub level: Level,
    pub phase: Phase,
    /// How far the phase has played.
    pub glide: f64,
}

#[derive(Default)]
pub(crate) struct Walkthrough {
    /// Where it stands, while it is open.
    pub place: Option<Walk>,
    /// The walked iteration as it would be under the sliders, if they differ from what it ran with.
    pub preview: Option<Trace>,
}

/// The leader's last iteration, as far as is known.
fn last_iteration(session: &Session) -> usize {
    let outcome = session.run().outcome.as_ref();
    outcome.map_or(usize::MAX, |outcome| outcome.iterations)
}

impl Walkthrough {
    pub fn is_at(&self, level: Level) -> bool {
        self.place.is_some_and(|walk| walk.level == level)
    }

    pub fn end(&mut self) {
        self.place = None;
    }

    pub(super) fn start(
        &mut self,
        session: &mut Session,
        followers: &mut Replay,
        level: Level,
        phase: Phase,
    ) {
        let iteration = session.playback.goal().max(FIRST_WITH_MOVE);
        session
            .playback
            .seek(iteration.min(last_iteration(session)));
        followers.seek(FIRST_WITH_MOVE);
        let (first_phase, _) = phases(level, session.run())[0];
        self.place = Some(Walk {
            level,
            phase: phase.max(first_phase),
            glide: 0.0,
        });
    }

    pub(super) fn turn_to(&mut self, phase: Phase, glide: f64) {
        if let Some(walk) = &mut self.place {
            walk.phase = phase;
            walk.glide = glide;
        }
    }

    /// Turns to the arrows when `settings` would change them.
    pub fn show_effect_of(&mut self, settings: Settings, session: &Session) {
        if weights(settings) != weights(session.recipe().settings) {
            self.turn_to(Phase::Move, 1.0);
        }
    }

    /// Plays the phase on by `seconds`. True if it was in motion.
    pub(super) fn glide(&mut self, seconds: f64) -> bool {
        let Some(walk) = self.place.as_mut().filter(|walk| walk.glide < 1.0) else {
            return false;
        };
        walk.glide = (walk.glide + seconds / seconds_of(walk.phase)).min(1.0);
        true
    }

    /// The next phase or the one before, on into the neighbouring iteration.
    pub(super) fn step(&mut self, session: &mut Session, followers: &mut Replay, forwards: bool) {
        let Some(walk) = self.place else { return };
        let iterations = match walk.level {
            Level::Leader => 1..=last_iteration(session),
            Level::Followers => {
                1..=followers
                    .inside
                    .as_ref()
                    .map_or(1, |inside| inside.length())
            }
        };
        let now = match walk.level {
            Level::Leader => session.playback.goal(),
            Level::Followers => followers.iteration(),
        };
        let phases = phases(walk.level, session.run());
        let place = now * phases.len() + phases.partition_point(|(phase, _)| *phase < walk.phase);
        let place = if forwards { place + 1 } else { place - 1 };
        let iteration = place / phases.len();
        if iterations.contains(&iteration) {
            match walk.level {
                Level::Leader => session.playback.seek(iteration),
                Level::Followers => followers.seek(iteration),
            }
            let (phase, _) = phases[place % phases.len()];
            self.turn_to(phase, if forwards { 0.0 } else { 1.0 });
        }
    }

    pub(super) fn update_preview(&mut self, session: &Session, followers: &Replay) {
        let walk = self.place.filter(|walk| walk.phase <= Phase::Move);
        self.preview = walk.and_then(|walk| preview(walk.level, session, followers));
    }
}

/// The iteration on show at `level`, as the sliders would have it.
fn preview(level: Level, session: &Session, followers: &Replay) -> Option<Trace> {
    let now = session.recipe().settings;
    let snapshot = session.snapshot()?;
    match level {
        Level::Leader => {
            let ran_with = snapshot.frame.settings;
            let elapsed = (snapshot.frame.iteration - 1) as f64 / ran_with.leader_limit() as f64;
            reweighted(snapshot.moment.trace, ran_with, now, elapsed)
        }
        Level::Followers => {
            let inside = followers.inside.as_deref()?;
            let moment = followers.moment(followers.focused(inside)?)?;
            let ran_with = inside.origin.settings;
            let elapsed = (followers.iteration() - 1) as f64 / ran_with.follower_iterations as f64;
            reweighted(moment.trace, ran_with, now, elapsed)
        }
    }
}

const PHASES: [(Phase, &str); 8] = [
    (Phase::Inertia, "Inertia"),
    (Phase::Move, "Move"),
    (Phase::Ask, "Ask the followers"),
    (Phase::Remember, "Remember"),
    (Phase::Newcomers, "Newcomers"),
    (Phase::Select, "Select"),
    (Phase::Recall, "Recall"),
    (Phase::Stop, "Stop?"),
];

/// A rival's generation has only these.
const BRED_PHASES: [(Phase, &str); 4] = [
    (Phase::Move, "Breed"),
    (Phase::Ask, "Ask the followers"),
    (Phase::Select, "Select"),
    (Phase::Stop, "Stop?"),
];

/// The phases of one iteration at `level`. The followers are swarms under every method.
pub(crate) fn phases(level: Level, run: &Run) -> Vec<(Phase, &'static str)> {
    let is_leaders = level == Level::Leader;
    let all: &[_] = if is_leaders && run.recipe.settings.method.is_rival() {
        &BRED_PHASES
    } else {
        &PHASES
    };
    let asks = is_leaders && !run.game().followers().is_empty();
    all.iter()
        .copied()
        .filter(|(phase, _)| asks || *phase != Phase::Ask)
        .collect()
}

/// The settings that weigh a step's three pulls.
pub(crate) fn weights(settings: Settings) -> [f64; 4] {
    [settings.w_max, settings.w_min, settings.c1, settings.c2]
}

/// `trace` with the same random draws and the weights of `now`, if they differ from those it `ran_with`.
/// `elapsed` is t/T.
pub(crate) fn reweighted(
    trace: &Trace,
    ran_with: Settings,
    now: Settings,
    elapsed: f64,
) -> Option<Trace> {
    let inertia = now.w_max - elapsed * (now.w_max - now.w_min);
    if weights(ran_with) == weights(now) {
        return None;
    }
    let mut trace = trace.clone();
    let flight = trace.flight.as_mut()?;
    flight.inertia = inertia;
    flight.c1 = now.c1;
    flight.c2 = now.c2;
    Some(trace)
}

/// The particle that shows `phase` best, when the viewer has not chosen one.
pub(crate) fn example(trace: &Trace, phase: Phase) -> Option<usize> {
    // One that moves and that no bound stopped, whose arrows are long and, on a map, point different ways.
    let clarity = |particle: &usize| {
        let across = trace.pulls(*particle, 0);
        let up = trace.pulls(*particle, trace.dimensions.min(2) - 1);
        let is_whole = (0..trace.dimensions).all(|d| {
            let step = trace.position(*particle)[d] - trace.row(&trace.from, *particle)[d];
            (trace.pulls(*particle, d).iter().sum::<f64>() - step).abs() <= 1e-9 * step.abs()
        });
        let opening = (across[1] * up[2] - across[2] * up[1]).abs();
        (
            across.iter().any(|pull| *pull != 0.0),
            is_whole && trace.scores[*particle].is_feasible(),
            across.iter().filter(|pull| **pull != 0.0).count(),
            opening,
            across.iter().map(|pull| pull.abs().sqrt()).sum::<f64>(),
        )
    };
    match phase {
        Phase::Move | Phase::Ask if trace.is_bred() => {
            let length = |child: usize| {
                trace
                    .row(&trace.from, child)
                    .iter()
                    .zip(trace.position(child))
                    .map(|(a, b)| (a - b).abs())
                    .sum::<f64>()
            };
            (0..trace.moved()).max_by(|&a, &b| length(a).total_cmp(&length(b)))
        }
        Phase::Ask if trace.moved() == 0 => trace.leading(),
        Phase::Inertia | Phase::Move | Phase::Ask | Phase::Remember => {
            (0..trace.moved()).max_by(|a, b| {
                clarity(a)
                    .partial_cmp(&clarity(b))
                    .unwrap_or(std::cmp::Ordering::Equal)
            })
        }
        Phase::Newcomers => {
            let thread = |clone: &Cloned| {
                clone
                    .parent
                    .iter()
                    .zip(trace.position(clone.particle))
                    .map(|(from, to)| (to - from).abs())
                    .sum::<f64>()
            };
            let furthest = trace
                .clones
                .iter()
                .max_by(|a, b| thread(a).total_cmp(&thread(b)));
            furthest
                .map(|clone| clone.particle)
                .or((trace.size()..trace.count()).next())
        }
        Phase::Select => trace.unluckiest(),
        Phase::Recall => trace.recalls.first().map(|recall| recall.replaced),
        Phase::Stop => None,
    }
}
