//! A swarm at one moment of one iteration, as marks on a landscape. It serves both levels.

use super::description::{Figure, Mark, Marker, Place, Swatch};
use super::palette::Role;
use crate::numeric::Score;
use crate::swarm::{Fate, Trace};

/// Past this many particles, trails would only be clutter.
const MOST_TRAILS: usize = 200;
/// The opacity of each stretch of a trail, from the particle back.
const TRAIL: [f32; 4] = [0.5, 0.3, 0.17, 0.08];
/// The ground that a feasible particle brings with it, where the slice has none.
pub(super) const ISLAND: Role = Role::Level(150);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
pub(crate) enum Phase {
    Inertia,
    Move,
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
}

impl Fate {
    pub(super) fn look(self) -> (Marker, Role) {
        match self {
            Self::Kept => (Marker::Circle, Role::Particle),
            Self::New => (Marker::Diamond, Role::Newcomer),
            Self::Dropped => (Marker::Cross, Role::Dropped),
            Self::Recalled => (Marker::Square, Role::Recalled),
        }
    }
}

/// Puts a particle's coordinates on a figure. A score, where known, gives its height on a curve.
pub(super) trait Projection {
    fn place(&self, position: &[f64], score: Option<Score>) -> Place;
    /// The plotted part of a step, as an arrow's run and rise. `order` staggers arrows that share a line.
    fn shift(&self, step: &dyn Fn(usize) -> f64, order: usize) -> (Place, Place);
    /// Whether a straight step is drawn as a curve.
    fn is_curved(&self) -> bool;
    /// How strongly a particle shows: 1 on the slice, and less away from it.
    fn presence(&self, position: &[f64]) -> f32;
    /// Whether a place is infeasible on the slice, though it need not be off it.
    fn seems_infeasible(&self, place: Place) -> bool;
}

/// What the fates are called in a rival's generation.
pub(super) const BRED: [(Fate, &str); 3] =
    [(Fate::Kept, "child"), (Fate::Dropped, "dropped"), (Fate::Recalled, "parent that stays")];

/// The inertia, own-best and swarm-best parts of a step.
const PULLS: [(Role, &str); 3] =
    [(Role::Newcomer, "inertia"), (Role::Recalled, "to own best"), (Role::Best, "to swarm's best")];

impl<'a> Moment<'a> {
    /// The end of an iteration, with nothing picked out.
    pub fn of(trace: &'a Trace) -> Self {
        Self { trace, before: None, glide: 1.0, phase: None, chosen: None, hovered: None }
    }

    /// How far `phase` has played, from 0 to 1.
    pub(super) fn played(&self, phase: Phase) -> f32 {
        let (from, to) = match (self.phase, phase) {
            (Some(now), _) if now != phase => return f32::from(u8::from(now > phase)),
            (Some(_), _) => (0.0, 1.0),
            (None, Phase::Inertia | Phase::Move) => (0.0, 0.85),
            (None, Phase::Remember | Phase::Newcomers) => (0.1, 0.6),
            (None, _) => (0.6, 0.95),
        };
        let share = ((self.glide - from) / (to - from)).clamp(0.0, 1.0) as f32;
        share * share * (3.0 - 2.0 * share)
    }

    /// How far what is recalled has appeared. A rival's parents are there all along, while their children are tried.
    pub(super) fn recalled(&self) -> f32 {
        if self.trace.is_bred { 1.0 } else { self.played(Phase::Recall) }
    }

    /// Where a particle is on its way, in all its coordinates.
    pub(super) fn position(&self, particle: usize) -> Vec<f64> {
        let (trace, share) = (self.trace, f64::from(self.played(Phase::Move)));
        let to = trace.position(particle);
        if particle >= trace.moved() || share == 1.0 {
            return to.to_vec();
        }
        trace.row(&trace.from, particle).iter().zip(to).map(|(from, to)| from + share * (to - from)).collect()
    }

    /// A particle's look and opacity: what it was, fading into what selection makes of it.
    pub(super) fn looks(&self, particle: usize) -> impl Iterator<Item = (Fate, f32)> {
        let is_newcomer = particle >= self.trace.size();
        let (origin, shown) = if is_newcomer { (Fate::New, self.played(Phase::Newcomers)) } else { (Fate::Kept, 1.0) };
        let leaving = match self.trace.fate(particle) {
            Fate::Dropped => self.played(Phase::Select),
            Fate::Recalled => self.played(Phase::Recall),
            _ => 0.0,
        };
        let faded = if self.phase > Some(Phase::Select) { 0.3 } else { 0.75 };
        [(Fate::Dropped, faded * leaving), (origin, shown * (1.0 - leaving))]
            .into_iter()
            .filter(|(_, opacity)| *opacity > 0.02)
    }

    pub(super) fn draw(&self, figure: &mut Figure, view: &dyn Projection) {
        let trace = self.trace;
        let has_landed = self.played(Phase::Move) == 1.0;
        let place = |particle: usize| {
            view.place(
                &self.position(particle),
                (has_landed || particle >= trace.moved()).then_some(trace.scores[particle]),
            )
        };
        // While one move is taken apart, the others step back.
        let is_dissecting = self.phase == Some(Phase::Move) && self.chosen.is_some();
        if trace.count() <= MOST_TRAILS && !is_dissecting {
            (0..trace.moved()).for_each(|particle| self.draw_trail(figure, view, particle));
        }
        for particle in (0..trace.count()).filter(|&particle| trace.scores[particle].is_feasible()) {
            let (at, shown) = (place(particle), self.looks(particle).map(|(_, opacity)| opacity).sum());
            figure.marks.extend(view.seems_infeasible(at).then(|| Mark::dot(at, Marker::Island, ISLAND.faded(shown))));
        }
        for particle in (0..trace.count()).rev() {
            let (at, presence) = (place(particle), view.presence(&self.position(particle)));
            for (fate, opacity) in self.looks(particle) {
                let (marker, role) = fate.look();
                let opacity = if is_dissecting && self.chosen != Some(particle) { 0.4 * opacity } else { opacity };
                figure.spot(at, marker, role.faded(presence * opacity), Some(particle));
            }
        }
        for recall in trace.recalls.iter().filter(|_| self.recalled() > 0.0) {
            let to = view.place(&recall.position, Some(recall.score));
            if self.phase == Some(Phase::Recall) {
                figure.marks.push(Mark::Arrow { from: place(recall.replaced), to, ink: Role::Recalled.into() });
            }
            let shown = self.recalled();
            if recall.score.is_feasible() && view.seems_infeasible(to) {
                figure.marks.push(Mark::dot(to, Marker::Island, ISLAND.faded(shown)));
            }
            figure.spot(to, Marker::Square, Role::Recalled.faded(shown * view.presence(&recall.position)), None);
        }
        if trace.is_bred {
            self.draw_birth(figure, view);
        } else if self.phase == Some(Phase::Move) {
            self.draw_pulls(figure, view);
        } else {
            for (fate, name) in Fate::ALL.into_iter().zip(["particle", "newcomer", "dropped", "recalled"]) {
                if fate == Fate::Kept || trace.count() > trace.size() || !trace.recalls.is_empty() {
                    figure.explain(Swatch::Dot(fate.look().0, fate.look().1), name);
                }
            }
        }
        for particle in self.chosen.into_iter().chain(self.hovered).filter(|&particle| particle < trace.count()) {
            figure.marks.push(Mark::dot(figure.pin(place(particle)), Marker::Ring, Role::Text));
        }
    }

    /// The swarm's best as it stands at this moment.
    pub(super) fn best(&self) -> Option<(&'a [f64], Option<Score>)> {
        let is_old = self.played(Phase::Move) < 1.0 || self.phase.is_some_and(|phase| phase < Phase::Remember);
        if is_old && !self.trace.pulled_to.is_empty() {
            return Some((&self.trace.pulled_to, self.before.and_then(|before| before.best_score)));
        }
        self.trace.best_score.map(|score| (&self.trace.best[..], Some(score)))
    }

    /// A comet's tail: this step, and what is left of the one before, fading towards its start.
    fn draw_trail(&self, figure: &mut Figure, view: &dyn Projection, particle: usize) {
        let (from, played) = (self.trace.row(&self.trace.from, particle), f64::from(self.played(Phase::Move)));
        let before = self.before.filter(|before| particle < before.moved() && before.position(particle) == from);
        let (earlier, to) =
            (before.map_or(from, |before| before.row(&before.from, particle)), self.trace.position(particle));
        // Time runs from −1 at the start of the step before, to 1 at the end of this one.
        let place = |time: f64| {
            let other = if time < 0.0 { earlier } else { to };
            view.place(
                &from.iter().zip(other).map(|(from, other)| from + time.abs() * (other - from)).collect::<Vec<_>>(),
                None,
            )
        };
        let (presence, pieces) = (view.presence(to), if view.is_curved() { 8 } else { 1 });
        for (order, opacity) in (0..).zip(TRAIL) {
            let [start, end] = [order + 1, order].map(|order| played - f64::from(order) / TRAIL.len() as f64);
            let mut times: Vec<f64> =
                (0..=pieces).map(|piece| start + (end - start) * f64::from(piece) / f64::from(pieces)).collect();
            if start < 0.0 && end > 0.0 {
                times.insert(times.partition_point(|time| *time < 0.0), 0.0);
            }
            figure.marks.push(Mark::line(
                times.into_iter().map(place).collect(),
                Role::Particle.faded(presence * opacity),
                1.3,
            ));
        }
    }

    /// A generation's legend, and in a walk the step from the chosen child's parent.
    fn draw_birth(&self, figure: &mut Figure, view: &dyn Projection) {
        BRED.iter().for_each(|&(fate, name)| figure.explain(Swatch::Dot(fate.look().0, fate.look().1), name));
        let is_shown = |child: &usize| *child < self.trace.moved() && self.phase == Some(Phase::Move);
        if let Some(child) = self.chosen.filter(is_shown) {
            let [from, to] =
                [self.trace.row(&self.trace.from, child), self.trace.position(child)].map(|at| view.place(at, None));
            figure.marks.push(Mark::Arrow { from, to, ink: Role::Text.into() });
        }
    }

    /// The chosen particle's three pulls, head to tail, and the step they add up to.
    fn draw_pulls(&self, figure: &mut Figure, view: &dyn Projection) {
        PULLS.iter().for_each(|&(role, name)| figure.explain(Swatch::Line(role), name));
        figure.explain(Swatch::Line(Role::Text), "step");
        let Some(particle) = self.chosen.filter(|&particle| particle < self.trace.moved()) else { return };
        let start = view.place(self.trace.row(&self.trace.from, particle), None);
        let add = |a: Place, b: Place| [a[0] + b[0], a[1] + b[1]];
        let (whole, _) = view.shift(&|d| self.trace.pulls(particle, d).iter().sum(), 0);
        figure.marks.push(Mark::Arrow { from: start, to: add(start, whole), ink: Role::Text.into() });
        figure.marks.push(Mark::dot(start, Marker::Circle, Role::Particle));
        let mut tail = start;
        for (part, (role, _)) in PULLS.iter().enumerate() {
            let (shift, stagger) = view.shift(&|d| self.trace.pulls(particle, d)[part], part + 1);
            let stagger = if start[1] > figure.y.at(0.5) { stagger.map(|offset| -offset) } else { stagger };
            figure.marks.push(Mark::Arrow {
                from: add(tail, stagger),
                to: add(add(tail, shift), stagger),
                ink: (*role).into(),
            });
            tail = add(tail, shift);
        }
        figure.marks.push(Mark::dot(
            view.place(self.trace.row(&self.trace.own_bests, particle), None),
            Marker::Ring,
            Role::Recalled,
        ));
    }
}
