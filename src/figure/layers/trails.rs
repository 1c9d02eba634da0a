//! The lines that say where particles came from: trails, clones' threads, and the pulls of one move.

use super::particles::{Moment, Phase, Projection};
use crate::figure::model::description::{Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;

/// The opacity of each stretch of a trail, from the particle back.
const TRAIL: [f32; 4] = [0.5, 0.3, 0.17, 0.08];
/// How many straight pieces draw a stretch along a curve.
const PIECES: u8 = 6;

/// The inertia, own-best and swarm-best parts of a step.
const PULLS: [(Role, &str); 3] = [
    (Role::Newcomer, "inertia"),
    (Role::Recalled, "to own best"),
    (Role::Best, "to swarm's best"),
];

impl Figure {
    /// Long lines from beyond the frame would hide the swarm, so they are fainter.
    fn dimming(&self, ends: [Place; 2]) -> f32 {
        if ends.iter().all(|&end| self.pin(end) == end) {
            1.0
        } else {
            0.4
        }
    }
}

impl Moment<'_> {
    /// A comet's tail: this step, and what is left of the one before, fading towards its start.
    pub(crate) fn draw_trail(&self, figure: &mut Figure, view: &dyn Projection, particle: usize) {
        let trace = self.trace;
        let played = f64::from(self.played(Phase::Move));
        let from = trace.row(&trace.from, particle);
        let to = trace.position(particle);
        let before = self
            .before
            .filter(|before| particle < before.moved() && before.position(particle) == from);
        let earlier = before.map_or(from, |before| before.row(&before.from, particle));
        let [earlier, from] = [earlier, from].map(|at| self.visited(view, at));
        let to = view.place(to, Some(trace.scores[particle]));
        // Time runs from −1 at the start of the step before, to 1 at the end of this one.
        let place =
            |time: f64| view.between(from, if time < 0.0 { earlier } else { to }, time.abs());
        let presence = view.presence(trace.position(particle)) * figure.dimming([from, to]);
        let pieces = if view.is_curved() { PIECES } else { 1 };
        for (order, opacity) in (0..).zip(TRAIL) {
            let [start, end] =
                [order + 1, order].map(|order| played - f64::from(order) / TRAIL.len() as f64);
            let mut times: Vec<f64> = (0..=pieces)
                .map(|piece| start + (end - start) * f64::from(piece) / f64::from(pieces))
                .collect();
            if start < 0.0 && end > 0.0 {
                times.insert(times.partition_point(|time| *time < 0.0), 0.0);
            }
            let ink = Role::Particle.faded(presence * opacity);
            figure
                .marks
                .push(Mark::line(times.into_iter().map(place).collect(), ink, 1.3));
        }
    }

    /// A thread from each clone back to its parent. It pays out as the clone leaves, and fades if that is dropped.
    pub(crate) fn draw_threads(&self, figure: &mut Figure, view: &dyn Projection) {
        let trace = self.trace;
        let played = f64::from(self.played(Phase::Newcomers));
        let pieces = if view.is_curved() { 3 * PIECES } else { 1 };
        for clone in trace.clones.iter().filter(|_| played > 0.0) {
            let from = self.visited(view, &clone.parent);
            let to = view.place(
                trace.position(clone.particle),
                Some(trace.scores[clone.particle]),
            );
            let points = (0..=pieces)
                .map(|piece| view.between(from, to, played * f64::from(piece) / f64::from(pieces)));
            let fading = if trace.kept[clone.particle] {
                0.0
            } else {
                0.45 * self.played(Phase::Select)
            };
            figure.marks.push(Mark::dashes(
                points.collect(),
                Role::Newcomer.faded((0.9 - fading) * figure.dimming([from, to])),
                1.2,
            ));
        }
    }

    /// The chosen particle's three pulls, head to tail, and the step they add up to.
    pub(crate) fn draw_pulls(&self, figure: &mut Figure, view: &dyn Projection) {
        PULLS
            .iter()
            .for_each(|&(role, name)| figure.explain(Swatch::Line(role), name));
        figure.explain(Swatch::Line(Role::Text), "step");
        let Some(particle) = self
            .chosen
            .filter(|&particle| particle < self.trace.moved())
        else {
            return;
        };
        let start = self.visited(view, self.trace.row(&self.trace.from, particle));
        let add = |a: Place, b: Place| [a[0] + b[0], a[1] + b[1]];
        let (whole, _) = view.shift(&|d| self.trace.pulls(particle, d).iter().sum(), 0);
        figure.marks.push(Mark::Arrow {
            from: start,
            to: add(start, whole),
            ink: Role::Text.into(),
        });
        figure
            .marks
            .push(Mark::dot(start, Marker::Circle, Role::Particle));
        let mut tail = start;
        for (part, (role, _)) in PULLS.iter().enumerate() {
            let (shift, stagger) = view.shift(&|d| self.trace.pulls(particle, d)[part], part + 1);
            let stagger = if start[1] > figure.y.at(0.5) {
                stagger.map(|offset| -offset)
            } else {
                stagger
            };
            figure.marks.push(Mark::Arrow {
                from: add(tail, stagger),
                to: add(add(tail, shift), stagger),
                ink: (*role).into(),
            });
            tail = add(tail, shift);
            // A pull may reach far beyond the landscape, though the particle then stops at its bound.
            figure.make_room_for(tail);
        }
        let Some(flight) = &self.trace.flight else {
            return;
        };
        figure.marks.push(Mark::dot(
            self.visited(view, self.trace.row(&flight.own_bests, particle)),
            Marker::Ring,
            Role::Recalled,
        ));
    }
}
