//! A swarm at one moment of one iteration, as marks on a landscape. It serves both levels.

use crate::figure::model::description::{Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::numeric::Score;
use crate::optimiser::{Fate, Trace};
use crate::run::Run;
use crate::solver::Frame;

/// Past this many particles, trails would only be clutter.
const MOST_TRAILS: usize = 200;
/// The opacity of a swarm that has stopped, while the polish plays.
const RESTING: f32 = 0.35;
/// The ground that a feasible particle brings with it, where the slice has none.
pub(crate) const ISLAND: Role = Role::Level(150);

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub(crate) enum Phase {
    Inertia,
    Move,
    /// The leader's alone: the followers answer each particle.
    Ask,
    Remember,
    Newcomers,
    Select,
    Recall,
    Stop,
}

#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    pub trace: &'a Trace,
    /// The iteration before, for longer trails.
    pub before: Option<&'a Trace>,
    /// From 0 to 1 as the iteration plays out; or with a `phase`, as that phase does.
    pub glide: f64,
    pub phase: Option<Phase>,
    /// The particle whose move is taken apart.
    pub chosen: Option<usize>,
    pub hovered: Option<usize>,
    /// The leader's particle that the followers are shown answering, and whether their answer is back.
    pub asked: Option<usize>,
    pub is_answered: bool,
    /// In a small plot, trails would be all that one saw.
    pub has_trails: bool,
    /// For the leader's swarm, the run that this is a moment of.
    pub course: Option<Course<'a>>,
}

/// Where in a run a moment lies.
#[derive(Clone, Copy)]
pub(crate) struct Course<'a> {
    pub run: &'a Run,
    pub frame: &'a Frame,
    /// The playhead, which counts the iterations and then the steps of the polish.
    pub position: f64,
}

/// The iterations that play slowly, to show one particle's whole story. They thin out, as the story is soon known.
const SPOTLIT: [usize; 4] = [1, 4, 14, 60];

pub(crate) fn is_spotlit(run: &Run, iteration: usize) -> bool {
    SPOTLIT.contains(&iteration) && !run.game().followers().is_empty()
}

impl Course<'_> {
    /// How many steps of the polish have played.
    pub(crate) fn polished(&self) -> f64 {
        (self.position - self.run.iterations() as f64).clamp(0.0, self.run.polish.len() as f64)
    }

    pub(crate) fn is_polishing(&self) -> bool {
        self.polished() > 0.0 && self.polished() < self.run.polish.len() as f64
    }
}

impl Fate {
    pub(crate) fn look(self) -> (Marker, Role) {
        match self {
            Self::Kept => (Marker::Circle, Role::Particle),
            Self::New => (Marker::Diamond, Role::Newcomer),
            Self::Dropped => (Marker::Cross, Role::Dropped),
            Self::Recalled => (Marker::Square, Role::Recalled),
        }
    }
}

/// Puts a particle's coordinates on a figure. A score, where known, gives its height on a curve.
pub(crate) trait Projection {
    fn place(&self, position: &[f64], score: Option<Score>) -> Place;
    /// The plotted part of a step, as an arrow's run and rise. `order` staggers arrows that share a line.
    fn shift(&self, step: &dyn Fn(usize) -> f64, order: usize) -> (Place, Place);
    /// `share` of the way along a step. Over a curve it follows the curve.
    fn between(&self, from: Place, to: Place, share: f64) -> Place;
    /// Whether steps follow a curve.
    fn is_curved(&self) -> bool;
    /// How strongly a particle shows: 1 on the slice, and less away from it.
    fn presence(&self, position: &[f64]) -> f32;
    /// Whether a place is infeasible on the slice, though it need not be off it.
    fn seems_infeasible(&self, place: Place) -> bool;
}

/// What the fates are called in a rival's generation.
const BRED: [(Fate, &str); 3] = [
    (Fate::Kept, "child"),
    (Fate::Dropped, "dropped"),
    (Fate::Recalled, "parent that stays"),
];

impl<'a> Moment<'a> {
    /// The end of an iteration, with nothing picked out.
    pub fn of(trace: &'a Trace) -> Self {
        Self {
            trace,
            before: None,
            glide: 1.0,
            phase: None,
            chosen: None,
            hovered: None,
            asked: None,
            is_answered: true,
            has_trails: true,
            course: None,
        }
    }

    /// The leader's `frame` of `run`, with the playhead at `position`.
    pub fn in_run(run: &'a Run, frame: &'a Frame, position: f64) -> Self {
        let before = run
            .frame(frame.iteration - 1)
            .filter(|before| before.iteration + 1 == frame.iteration);
        Self {
            before: before.map(|before| &before.trace),
            glide: (position + 1.0 - frame.iteration as f64).clamp(0.0, 1.0),
            course: Some(Course {
                run,
                frame,
                position,
            }),
            ..Self::of(&frame.trace)
        }
    }

    pub fn is_spotlit(&self) -> bool {
        self.course
            .is_some_and(|at| is_spotlit(at.run, at.frame.iteration) && at.polished() == 0.0)
    }

    /// How far `phase` has played, from 0 to 1 at an even pace.
    pub fn share_of(&self, phase: Phase) -> f64 {
        let (from, to) = match (self.phase, phase, self.is_spotlit()) {
            (Some(now), ..) if now != phase => return f64::from(u8::from(now > phase)),
            (Some(_), ..) => (0.0, 1.0),
            (None, Phase::Inertia | Phase::Move | Phase::Newcomers, true) => (0.0, 0.12),
            (None, Phase::Ask | Phase::Remember, true) => (0.12, 0.74),
            (None, Phase::Select, true) => (0.78, 0.95),
            (None, _, true) => (0.93, 1.0),
            (None, Phase::Ask, false) => return 1.0,
            (None, Phase::Inertia | Phase::Move, false) => (0.0, 0.85),
            (None, Phase::Remember | Phase::Newcomers, false) => (0.1, 0.6),
            (None, _, false) => (0.6, 0.95),
        };
        ((self.glide - from) / (to - from)).clamp(0.0, 1.0)
    }

    /// The same, eased in and out.
    pub(crate) fn played(&self, phase: Phase) -> f32 {
        let share = self.share_of(phase) as f32;
        share * share * (3.0 - 2.0 * share)
    }

    /// How many draws of the lottery have been made. In an iteration that passes quickly they would only flicker.
    pub fn draws_made(&self) -> usize {
        let is_slow = self.phase.is_some() || self.is_spotlit();
        let share = if is_slow {
            self.share_of(Phase::Select)
        } else {
            1.0
        };
        (share * self.trace.size() as f64) as usize
    }

    pub(crate) fn is_at_rest(&self) -> bool {
        self.glide >= 1.0
    }

    /// How far what is recalled has appeared. A rival's parents are there all along, while their children are tried.
    pub(crate) fn recalled(&self) -> f32 {
        if self.trace.is_bred() {
            1.0
        } else {
            self.played(Phase::Recall)
        }
    }

    /// A place where the swarm has been. On a curve it is as far off the landscape as the nearest particle is, which
    /// can be far if the followers' replies are wrong.
    pub(crate) fn visited(&self, view: &dyn Projection, position: &[f64]) -> Place {
        let [x, ground] = view.place(position, None);
        if !view.is_curved() || self.trace.count() > MOST_TRAILS {
            return [x, ground];
        }
        let particles = |trace: &'a Trace| {
            (0..trace.count()).map(move |one| (trace.position(one), trace.scores[one]))
        };
        let distance = |other: &[f64]| {
            other
                .iter()
                .zip(position)
                .map(|(a, b)| (a - b).abs())
                .sum::<f64>()
        };
        let scored = self
            .before
            .into_iter()
            .chain([self.trace])
            .flat_map(particles);
        let nearest = scored
            .map(|(at, score)| (distance(at), at, score))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        [
            x,
            ground
                + nearest.map_or(0.0, |(_, at, score)| {
                    view.place(at, Some(score))[1] - view.place(at, None)[1]
                }),
        ]
    }

    /// Where a particle set out from, which for a clone is its parent, and how far it has come.
    fn journey(&self, particle: usize) -> Option<(&'a [f64], f64)> {
        let trace = self.trace;
        let (from, phase) = match particle < trace.moved() {
            true => (trace.row(&trace.from, particle), Phase::Move),
            false => (&trace.cloned(particle)?.parent[..], Phase::Newcomers),
        };
        Some((from, f64::from(self.played(phase)))).filter(|(_, share)| *share < 1.0)
    }

    /// Where a particle is on its way, in all its coordinates.
    pub(crate) fn position(&self, particle: usize) -> Vec<f64> {
        let to = self.trace.position(particle);
        let Some((from, share)) = self.journey(particle) else {
            return to.to_vec();
        };
        from.iter()
            .zip(to)
            .map(|(from, to)| from + share * (to - from))
            .collect()
    }

    /// A particle's look and opacity: what it was, fading into what selection makes of it.
    pub(crate) fn looks(&self, particle: usize) -> impl Iterator<Item = (Fate, f32)> {
        let is_newcomer = particle >= self.trace.size();
        let (origin, shown) = if is_newcomer {
            (Fate::New, self.played(Phase::Newcomers))
        } else {
            (Fate::Kept, 1.0)
        };
        let leaving = match self.trace.fate(particle) {
            // Who is dropped is known only after the last draw.
            Fate::Dropped if self.draws_made() < self.trace.size() => 0.0,
            Fate::Dropped => self.played(Phase::Select),
            Fate::Recalled => self.played(Phase::Recall),
            _ => 0.0,
        };
        let faded = if self.phase > Some(Phase::Select) {
            0.3
        } else {
            0.75
        };
        [
            (Fate::Dropped, faded * leaving),
            (origin, shown * (1.0 - leaving)),
        ]
        .into_iter()
        .filter(|(_, opacity)| *opacity > 0.02)
    }

    /// Where a particle is drawn.
    pub(crate) fn place(&self, view: &dyn Projection, particle: usize) -> Place {
        let to = view.place(
            self.trace.position(particle),
            Some(self.trace.scores[particle]),
        );
        self.journey(particle).map_or(to, |(from, share)| {
            view.between(self.visited(view, from), to, share)
        })
    }

    pub(crate) fn draw(&self, figure: &mut Figure, view: &dyn Projection) {
        let trace = self.trace;
        let place = |particle: usize| self.place(view, particle);
        // While one move is taken apart, the others step back.
        let is_dissecting = self.phase == Some(Phase::Move) && self.chosen.is_some();
        let has_stopped = self.course.is_some_and(|course| course.polished() > 0.0);
        let strength = if self.course.is_some_and(|course| course.is_polishing()) {
            RESTING
        } else {
            1.0
        };
        if self.has_trails && trace.count() <= MOST_TRAILS && !is_dissecting && !has_stopped {
            (0..trace.moved()).for_each(|particle| self.draw_trail(figure, view, particle));
            self.draw_threads(figure, view);
        }
        if !is_dissecting && !has_stopped {
            self.draw_ring(figure, &place);
            self.draw_ellipse(figure, view);
        }
        for particle in (0..trace.count()).filter(|&particle| trace.scores[particle].is_feasible())
        {
            let at = place(particle);
            let shown = self.looks(particle).map(|(_, opacity)| opacity).sum();
            figure.marks.extend(
                view.seems_infeasible(at)
                    .then(|| Mark::dot(at, Marker::Island, ISLAND.faded(shown))),
            );
        }
        for particle in (0..trace.count()).rev() {
            let at = place(particle);
            let presence = strength * view.presence(&self.position(particle));
            let presence = if self.chosen == Some(particle) {
                1.0
            } else {
                presence
            };
            for (fate, opacity) in self.looks(particle) {
                let (marker, role) = fate.look();
                let opacity = if is_dissecting && self.chosen != Some(particle) {
                    0.4 * opacity
                } else {
                    opacity
                };
                figure.spot(at, marker, role.faded(presence * opacity), Some(particle));
            }
        }
        for recall in trace.recalls.iter().filter(|_| self.recalled() > 0.0) {
            let to = view.place(&recall.position, Some(recall.score));
            if self.phase == Some(Phase::Recall) {
                figure.marks.push(Mark::Arrow {
                    from: place(recall.replaced),
                    to,
                    ink: Role::Recalled.into(),
                });
            }
            let shown = self.recalled();
            if recall.score.is_feasible() && view.seems_infeasible(to) {
                figure
                    .marks
                    .push(Mark::dot(to, Marker::Island, ISLAND.faded(shown)));
            }
            figure.spot(
                to,
                Marker::Square,
                Role::Recalled.faded(strength * shown * view.presence(&recall.position)),
                None,
            );
        }
        if trace.is_bred() {
            self.draw_birth(figure, view);
        } else if self.phase == Some(Phase::Move) {
            self.draw_pulls(figure, view);
        } else {
            for (fate, name) in Fate::ALL
                .into_iter()
                .zip(["particle", "newcomer", "dropped", "recalled"])
            {
                if fate == Fate::Kept || trace.count() > trace.size() || !trace.recalls.is_empty() {
                    figure.explain(Swatch::Dot(fate.look().0, fate.look().1), name);
                }
                // By the setting where it is known, so that the legend stands still.
                let clones = self.course.map_or(!trace.clones.is_empty(), |at| {
                    at.frame.settings.cloned_share() > 0.0
                });
                if fate == Fate::New && clones && !has_stopped {
                    figure.explain(Swatch::Dashes(Role::Newcomer), "clone's thread");
                }
            }
        }
        for particle in self
            .chosen
            .into_iter()
            .chain(self.hovered)
            .chain(self.asked)
            .filter(|&particle| particle < trace.count())
        {
            figure.marks.push(Mark::dot(
                figure.pin(place(particle)),
                Marker::Ring,
                Role::Text,
            ));
        }
    }

    /// The swarm's best as it stands at this moment.
    pub(crate) fn best(&self) -> Option<(&'a [f64], Option<Score>)> {
        let is_old = self.played(Phase::Move) < 1.0
            || self.share_of(Phase::Ask) < 1.0
            || self.phase.is_some_and(|phase| phase < Phase::Remember);
        if is_old && !self.trace.pulled_to.is_empty() {
            return Some((
                &self.trace.pulled_to,
                self.before.and_then(|before| before.best_score),
            ));
        }
        // The first best is not known before the followers have answered.
        self.trace
            .best_score
            .filter(|_| self.share_of(Phase::Ask) >= 1.0 || self.phase.is_some())
            .map(|score| (&self.trace.best[..], Some(score)))
    }

    /// Under CMA-ES no parent stays.
    pub(crate) fn explain_generation(&self, figure: &mut Figure) {
        for (fate, name) in BRED {
            if fate != Fate::Recalled || self.trace.ellipsoid.is_none() {
                figure.explain(Swatch::Dot(fate.look().0, fate.look().1), name);
            }
        }
    }

    /// A generation's legend, and in a walk the step from the chosen child's parent.
    fn draw_birth(&self, figure: &mut Figure, view: &dyn Projection) {
        self.explain_generation(figure);
        let is_shown =
            |child: &usize| *child < self.trace.moved() && self.phase == Some(Phase::Move);
        if let Some(child) = self.chosen.filter(is_shown) {
            let [from, to] = [
                self.trace.row(&self.trace.from, child),
                self.trace.position(child),
            ]
            .map(|at| self.visited(view, at));
            figure.marks.push(Mark::Arrow {
                from,
                to,
                ink: Role::Text.into(),
            });
        }
    }
}
