//! Progress over the iterations: best so far, off-line performance, and diversity.

use super::{Align, Axis, Figure, Mark, Marker, Place, Role, Swatch, Ticks};
use crate::run::{Inside, Run};
use crate::solver::Progress;
use crate::swarm::off_line;

/// A curve is drawn through at most about this many points.
const MOST_POINTS: usize = 500;
/// Errors below this are drawn at it, since a log axis has no zero.
const LEAST_ERROR: f64 = 1e-16;

/// Another run, drawn behind this one.
pub(crate) struct Overlay<'a> {
    pub name: String,
    pub curve: &'a [Progress],
    /// The iteration up to which it is drawn.
    pub until: usize,
    pub role: Role,
}

pub(crate) struct Curves<'a> {
    pub run: &'a Run,
    /// The iteration up to which the run is drawn.
    pub until: usize,
    /// The least that the iterations' axis spans.
    pub horizon: usize,
    /// What sets this run apart from the overlays; may be empty.
    pub name: String,
    pub overlays: Vec<Overlay<'a>>,
}

fn points(curve: &[Progress], value: impl Fn(&Progress) -> Option<f64>) -> Vec<Place> {
    let sampled = (0..curve.len()).step_by(curve.len() / MOST_POINTS + 1).chain(curve.len().checked_sub(1));
    sampled.filter_map(|index| Some([(index + 1) as f64, value(&curve[index])?])).collect()
}

fn iterations_axis(count: usize) -> Axis {
    Axis::new("iteration", [0.0, (count.div_ceil(10).max(1) * 10) as f64], Ticks::Whole)
}

impl<'a> Curves<'a> {
    pub fn whole(run: &'a Run) -> Self {
        Self { run, until: run.iterations(), horizon: run.iterations(), name: String::new(), overlays: Vec::new() }
    }

    fn shown(&self) -> &[Progress] {
        &self.run.curve[..self.until.min(self.run.iterations())]
    }

    /// Axes that hold the whole of every run, so they stand still while this one plays; then the overlays and this run.
    fn figure(&self, label: &str, own_name: &str, value: fn(&Progress) -> Option<f64>, also: Option<f64>) -> Figure {
        let all = || self.overlays.iter().map(|overlay| overlay.curve).chain([&self.run.curve[..]]);
        let values = all().flat_map(|curve| points(curve, value)).map(|[_, y]| y);
        let mut figure = Figure {
            x: iterations_axis(all().map(<[_]>::len).fold(self.horizon, usize::max)),
            y: Axis::around(label, values.chain(also)),
            ..Figure::default()
        };
        figure.explain(Swatch::Line(Role::Best), if self.name.is_empty() { own_name } else { &self.name });
        for overlay in &self.overlays {
            figure.marks.push(Mark::line(
                points(&overlay.curve[..overlay.until.min(overlay.curve.len())], value),
                overlay.role.faded(0.8),
                1.6,
            ));
            figure.explain(Swatch::Line(overlay.role), &overlay.name);
        }
        self.mark_edits(&mut figure);
        let own = points(self.shown(), value);
        let head = own.last().map(|&at| Mark::dot(at, Marker::Circle, Role::Best));
        figure.marks.extend([Mark::line(own, Role::Best, 2.2)].into_iter().chain(head));
        figure
    }

    fn mark_edits(&self, figure: &mut Figure) {
        let recipe = &self.run.recipe;
        let reach = figure.x.range[1] / 12.0;
        // A dragged slider makes an edit at each iteration, and those are one mark.
        let drags = recipe.edits.chunk_by(|a, b| ((b.after - a.after) as f64) < reach);
        for (order, drag) in (0..).zip(drags).filter(|(_, drag)| drag[0].after <= self.until) {
            let (x, before) = (drag[0].after as f64, recipe.settings_after(drag[0].after.saturating_sub(1)));
            let text = drag[drag.len() - 1].settings.differences(&[before]).join(", ");
            let (align, side) = if x > figure.x.at(0.55) { (Align::End, -1.0) } else { (Align::Start, 1.0) };
            let at = [x + side * reach / 4.0, figure.y.at(0.08 + 0.13 * f64::from(order % 4))];
            figure.marks.push(Mark::dashes(figure.y.range.map(|y| [x, y]).to_vec(), Role::Accent, 1.2));
            figure.marks.push(Mark::Text { at, text, ink: Role::Accent.into(), align });
        }
    }

    pub fn leader(&self) -> Figure {
        let label = if self.run.game().leader().sign < 0.0 { "payoff" } else { "cost" };
        let polished = self.run.outcome.as_ref().and_then(|outcome| outcome.checked_value());
        let mut figure = self.figure(label, "best so far", |progress| progress.best, polished);
        // The final polish can end above the swarm's own curve.
        if let Some(value) = polished.filter(|_| self.until >= self.run.iterations()) {
            figure.marks.push(Mark::dot([self.run.iterations() as f64, value], Marker::Star, Role::Best));
        }
        figure.title = format!("{}: the leader's progress", self.run.game().name());
        let off_line = points(self.shown(), |progress| progress.off_line);
        if off_line.is_empty() {
            let at = [figure.x.at(0.5), figure.y.at(0.5)];
            figure.marks.push(Mark::Text {
                at,
                text: "nothing feasible yet".into(),
                ink: Role::Faint.into(),
                align: Align::Middle,
            });
        }
        figure.marks.push(Mark::dashes(off_line, Role::Text, 1.4));
        figure.legend.insert(1, (Swatch::Dashes(Role::Text), "off-line".into()));
        figure
    }

    pub fn diversity(&self) -> Figure {
        let title = format!("{}: the diversity of the leader's swarm", self.run.game().name());
        Figure {
            title,
            ..self.figure("spread, % of range", "diversity", |progress| Some(100.0 * progress.diversity), Some(0.0))
        }
    }
}

/// The followers' errors added up, on a log axis, with a mark at the iteration on show.
pub(crate) fn follower_curves(inside: &Inside, now: Option<usize>) -> Figure {
    const TITLE: &str = "The followers' progress";
    let length = inside.followers.iter().map(|view| view.errors.len()).max().unwrap_or(0);
    let (mut best, mut mean, mut average) = (Vec::new(), Vec::new(), 0.0);
    for index in 0..length {
        let errors = inside.followers.iter().map(|view| *view.errors.get(index).or(view.errors.last())?);
        let Some(error) = errors.sum::<Option<f64>>().filter(|error| error.is_finite()) else { continue };
        average = off_line(average, best.len() + 1, error);
        best.push([(index + 1) as f64, error.max(LEAST_ERROR).log10()]);
        mean.push([(index + 1) as f64, average.max(LEAST_ERROR).log10()]);
    }
    if best.is_empty() {
        return Figure::message(TITLE, "no feasible reply");
    }
    // The usual ranges are fixed, so that the axes hold still from one particle to the next.
    let (is_published, limit) = (inside.is_published(), inside.origin.settings.follower_iterations);
    let usual = if is_published { [-4.0, 4.0] } else { [-12.0, 4.0] };
    let iterations = if length > 60 && is_published { limit } else { limit.min(60) };
    let [low, high] = best.iter().fold(usual, |[low, high]: [f64; 2], [_, y]| [low.min(*y), high.max(*y)]);
    let mut figure = Figure {
        title: TITLE.into(),
        x: iterations_axis(iterations.max(length)),
        y: Axis::new(
            if is_published { "KKT error, F" } else { "gap to reply" },
            [(low / 4.0).floor() * 4.0, (high / 4.0).ceil() * 4.0],
            Ticks::Log,
        ),
        ..Figure::default()
    };
    let head = best
        .iter()
        .rfind(|[x, _]| now.is_none_or(|now| *x <= now as f64))
        .map(|&at| Mark::dot(at, Marker::Circle, Role::Best));
    let thinned = |points: Vec<Place>| points.into_iter().step_by(length / MOST_POINTS + 1).collect();
    figure.marks.extend(
        [Mark::dashes(thinned(mean), Role::Text, 1.4), Mark::line(thinned(best), Role::Best, 2.2)]
            .into_iter()
            .chain(head),
    );
    figure.explain(Swatch::Line(Role::Best), "best so far");
    figure.explain(Swatch::Dashes(Role::Text), "off-line");
    figure
}
