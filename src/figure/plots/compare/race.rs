//! Several runs on one landscape, and their progress by evaluations.

use super::studies::evaluations_label;
use crate::figure::layers::landscape::{Ground, Scenery, landscape};
use crate::figure::layers::particles::{Moment, Phase, Projection};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::plots::progress::gap::{gap_axis, gap_height};
use crate::figure::render::ticks::Ticks;
use crate::optimiser::Fate;
use crate::run::Run;

/// Each lane has a marker as well as a colour.
const MARKERS: [Marker; 4] = [
    Marker::Circle,
    Marker::Diamond,
    Marker::Square,
    Marker::Cross,
];
/// A swarm that has stopped steps back behind those that still search.
const RESTING: f32 = 0.35;

pub(crate) struct Racer<'a> {
    pub name: &'a str,
    pub run: &'a Run,
    /// `None` until it has begun.
    pub moment: Option<Moment<'a>>,
    pub has_stopped: bool,
}

/// The runs, which are all of one game, at one count of evaluations.
pub(crate) struct RaceView<'a> {
    pub racers: &'a [Racer<'a>],
    pub evaluations: f64,
    /// How many evaluations the curves' axis spans.
    pub horizon: f64,
}

impl Racer<'_> {
    /// Its particles as selection leaves them, and its best.
    fn draw(&self, figure: &mut Figure, ground: &Ground, marker: Marker, role: Role) {
        let Some(moment) = self.moment else { return };
        let trace = moment.trace;
        let strength = if self.has_stopped { RESTING } else { 0.9 };
        let has_landed =
            |particle: usize| moment.played(Phase::Move) == 1.0 || particle >= trace.moved();
        let mut spot = |position: &[f64], score, opacity: f32| {
            let ink = role.faded(strength * opacity * ground.presence(position));
            figure.spot(ground.place(position, score), marker, ink, None);
        };
        for particle in 0..trace.count() {
            for (_, opacity) in moment
                .looks(particle)
                .filter(|(fate, _)| *fate != Fate::Dropped)
            {
                spot(
                    &moment.position(particle),
                    has_landed(particle).then_some(trace.scores[particle]),
                    opacity,
                );
            }
        }
        let shown = moment.recalled();
        trace
            .recalls
            .iter()
            .for_each(|recall| spot(&recall.position, Some(recall.score), shown));
    }
}

impl RaceView<'_> {
    pub fn on(&self, scenery: Scenery, highest: Option<f64>) -> Figure {
        let game = self.racers[0].run.game();
        let mut figure = landscape(game, scenery, highest.as_slice());
        figure.title = format!(
            "{}: after {:.0} evaluations each",
            game.name(),
            self.evaluations
        );
        if scenery.terrain.slice.is_profile {
            figure.note = format!("Each spot is at its best {}.", figure.note);
        } else if !figure.note.is_empty() {
            figure.note = format!(
                "Slice through the best point ({}). Fainter dots lie further off.",
                figure.note
            );
        }
        let ground = Ground {
            terrain: scenery.terrain,
            y: figure.y.clone(),
            first: 0,
            sign: Some(game.leader().sign),
        };
        let shading = std::mem::take(&mut figure.legend);
        for (lane, (racer, marker)) in self.racers.iter().zip(MARKERS).enumerate() {
            racer.draw(&mut figure, &ground, marker, Role::Series(lane));
            figure.explain(Swatch::Dot(marker, Role::Series(lane)), racer.name);
        }
        for (lane, racer) in self.racers.iter().enumerate() {
            if let Some((best, score)) = racer.moment.and_then(|moment| moment.best()) {
                figure.spot(
                    ground.place(best, score),
                    Marker::Star,
                    Role::Series(lane).into(),
                    None,
                );
            }
        }
        figure.legend.extend(shading);
        figure
    }

    /// Each swarm's best so far. The axes hold the whole of every run, so they stand still while the race plays.
    pub fn curves(&self) -> Figure {
        let label = if self.racers[0].run.game().leader().sign < 0.0 {
            "payoff"
        } else {
            "cost"
        };
        self.plot(Axis::around(label, self.bests()), &|best| best)
    }

    /// As `curves`, by the distance from the best checked value, on a log axis.
    pub fn gaps(&self) -> Figure {
        let sign = self.racers[0].run.game().leader().sign;
        let least = |values: &mut dyn Iterator<Item = f64>| {
            values.min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
        };
        let mut checked = self
            .racers
            .iter()
            .filter_map(|racer| racer.run.outcome.as_ref()?.checked_value());
        let goal = least(&mut checked)
            .or_else(|| least(&mut self.bests()))
            .unwrap_or(0.0);
        let axis = gap_axis(self.bests().map(|best| (best - goal).abs()));
        self.plot(axis.clone(), &|best| gap_height(&axis, (best - goal).abs()))
    }

    fn bests(&self) -> impl Iterator<Item = f64> {
        self.racers
            .iter()
            .flat_map(|racer| &racer.run.curve)
            .filter_map(|progress| progress.best)
    }

    fn plot(&self, y: Axis, height: &dyn Fn(f64) -> f64) -> Figure {
        let mut figure = Figure {
            title: format!(
                "{}: each swarm's best so far",
                self.racers[0].run.game().name()
            ),
            x: Axis::new(
                evaluations_label(self.racers[0].run.game()),
                [0.9, self.horizon.max(10.0).sqrt()],
                Ticks::Root,
            ),
            y,
            ..Figure::default()
        };
        for (lane, (racer, marker)) in self.racers.iter().zip(MARKERS).enumerate() {
            let paid = &racer.run.curve[..racer.run.paid_by(self.evaluations)];
            let role = Role::Series(lane);
            // A level stretch needs only its ends.
            let ends = paid
                .chunk_by(|a, b| a.best == b.best)
                .flat_map(|level| [level[0], level[level.len() - 1]]);
            let points: Vec<Place> = ends
                .filter_map(|at| Some([(at.evaluations.leader as f64).sqrt(), height(at.best?)]))
                .collect();
            let head = points.last().map(|&at| Mark::dot(at, marker, role));
            figure
                .marks
                .extend([Mark::line(points, role, 2.2)].into_iter().chain(head));
            figure.explain(Swatch::Line(role), racer.name);
        }
        figure
    }
}
