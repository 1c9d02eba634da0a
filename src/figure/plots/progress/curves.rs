//! Progress over the iterations: the best so far, and off-line performance.

use crate::figure::layers::words::{leaders, measure};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::shapes::Align;
use crate::figure::render::ticks::{Ticks, Timeline};
use crate::run::Run;
use crate::solver::{Progress, Search};
use std::ops::Range;

#[cfg(feature = "gui")]
use super::gap::{gap_axis, gap_height};

/// A curve is drawn through at most about this many points.
pub(super) const MOST_POINTS: usize = 300;
const MOST_TALL_RESTARTS: usize = 10;

/// Another run, drawn behind this one.
pub(crate) struct Overlay<'a> {
    pub name: String,
    pub curve: &'a [Progress],
    pub role: Role,
}

pub(crate) struct Curves<'a> {
    pub run: &'a Run,
    /// The place of the playhead up to which the run is drawn: its iterations, and then the steps of its polish.
    pub until: usize,
    /// The least that the iterations' axis spans.
    pub horizon: usize,
    /// What sets this run apart from the overlays; may be empty.
    pub name: String,
    pub overlays: Vec<Overlay<'a>>,
    /// Whether the polish and the bound follow the swarm's iterations.
    pub has_finish: bool,
}

fn points(curve: &[Progress], value: impl Fn(&Progress) -> Option<f64>) -> Vec<Place> {
    points_within(curve, 0..curve.len(), value)
}

pub(super) fn points_within(
    curve: &[Progress],
    part: Range<usize>,
    value: impl Fn(&Progress) -> Option<f64>,
) -> Vec<Place> {
    // Evenly along the axis, so the first iterations are all there.
    let stride = (curve.len() as f64).sqrt() / MOST_POINTS as f64;
    let next = |&iteration: &usize| {
        (iteration < part.end)
            .then(|| ((place(iteration) + stride).powi(2) as usize).clamp(iteration + 1, part.end))
    };
    let iterations = std::iter::successors((!part.is_empty()).then_some(part.start + 1), next);
    iterations
        .filter_map(|iteration| Some([place(iteration), value(&curve[iteration - 1])?]))
        .collect()
}

/// The iterations after which the swarm was drawn anew; of very many, evenly spaced ones.
pub(crate) fn restarts(curve: &[Progress]) -> impl Iterator<Item = usize> {
    let count = curve.last().map_or(0, |progress| progress.restarts);
    let done_before = |restart| curve.partition_point(|progress| progress.restarts <= restart);
    (0..count).step_by(count / MOST_POINTS + 1).map(done_before)
}

/// Where one of the leader's iterations lies on its axis.
pub(super) fn place(iteration: usize) -> f64 {
    (iteration as f64).sqrt()
}

pub(super) fn rounded_up(iterations: usize) -> usize {
    iterations.div_ceil(10).max(1) * 10
}

impl<'a> Curves<'a> {
    pub fn whole(run: &'a Run) -> Self {
        Self {
            run,
            until: run.iterations() + run.polish.len(),
            horizon: run.iterations(),
            name: String::new(),
            overlays: Vec::new(),
            has_finish: true,
        }
    }

    fn shown(&self) -> &[Progress] {
        &self.run.curve[..self.until.min(self.run.iterations())]
    }

    fn all(&self) -> impl Iterator<Item = &[Progress]> {
        self.overlays
            .iter()
            .map(|overlay| overlay.curve)
            .chain([&self.run.curve[..]])
    }

    pub(super) fn timeline(&self) -> Timeline {
        let iterations = self.run.iterations();
        let steps = if self.has_finish {
            self.run.polish.len()
        } else {
            0
        };
        let longest = self.all().map(<[_]>::len).fold(1, usize::max);
        Timeline {
            iterations,
            steps,
            has_bound: self.has_bound(),
            length: if steps > 0 || self.has_bound() {
                longest.max(4)
            } else {
                rounded_up(longest.max(self.horizon))
            },
        }
    }

    /// Axes that hold the whole of every run, so they stand still while this one plays; then the overlays and this run.
    pub(super) fn figure(
        &self,
        label: &str,
        own_name: &str,
        value: &dyn Fn(&Progress) -> Option<f64>,
        also: &[f64],
    ) -> Figure {
        let values = self
            .all()
            .flat_map(|curve| points(curve, value))
            .map(|[_, y]| y);
        let timeline = self.timeline();
        let mut figure = Figure {
            x: Axis::new(
                "iteration",
                [0.9, timeline.bounding(1.0)],
                Ticks::Timeline(timeline),
            ),
            y: Axis::around(label, values.chain(also.iter().copied())),
            ..Figure::default()
        };
        figure.explain(
            Swatch::Line(Role::Best),
            if self.name.is_empty() {
                own_name
            } else {
                &self.name
            },
        );
        for overlay in &self.overlays {
            figure.marks.push(Mark::line(
                points(overlay.curve, value),
                overlay.role.faded(0.8),
                1.6,
            ));
            figure.explain(Swatch::Line(overlay.role), &overlay.name);
        }
        let own = points(self.shown(), value);
        let head = own
            .last()
            .map(|&at| Mark::dot(at, Marker::Circle, Role::Best));
        figure
            .marks
            .extend([Mark::line(own, Role::Best, 2.2)].into_iter().chain(head));
        figure
    }

    /// What happened on the way, behind the curves. The axes must be final.
    pub(super) fn mark_events(&self, figure: &mut Figure) {
        let curves = std::mem::take(&mut figure.marks);
        let timeline = self.timeline();
        if timeline.steps > 0 {
            let x = [0, timeline.steps].map(|steps| timeline.after(steps));
            let y = [figure.y.at(-9.0), figure.y.at(10.0)];
            figure.marks.push(Mark::Patch {
                x,
                y,
                ink: Role::Polish.faded(0.08),
                tag: None,
            });
        }
        let shown = self.shown();
        let restarts = self.shown().last().map_or(0, |progress| progress.restarts);
        // Many would hide the curves, so then they only stand on the axis.
        let y = [
            figure.y.at(0.0),
            figure.y.at(if restarts > MOST_TALL_RESTARTS {
                0.07
            } else {
                1.0
            }),
        ];
        for x in self::restarts(shown).map(|done| place(1 + done)) {
            figure.marks.push(Mark::dashes(
                y.map(|y| [x, y]).to_vec(),
                Role::Newcomer.faded(0.6),
                1.2,
            ));
        }
        if restarts > 0 {
            figure.explain(Swatch::Dashes(Role::Newcomer), "restart");
        }
        figure.marks.extend(curves);
        self.mark_edits(figure);
    }

    fn mark_edits(&self, figure: &mut Figure) {
        let recipe = &self.run.recipe;
        let reach = figure.x.range[1] / 12.0;
        // A dragged slider makes an edit at each iteration, and those are one mark.
        let drags = recipe
            .edits
            .chunk_by(|a, b| place(b.after) - place(a.after) < reach);
        let mut last_change = None;
        for drag in drags.filter(|drag| drag[0].after <= self.until) {
            let x = place(drag[0].after);
            let line = figure.y.range.map(|y| [x, y]).to_vec();
            figure.marks.push(Mark::dashes(line, Role::Accent, 1.2));
            let before = recipe.settings_after(drag[0].after.saturating_sub(1));
            let after = drag[drag.len() - 1].settings;
            last_change = Some(after.differences(&[before], |name| self.run.game().has_name(name)));
        }
        // In the legend, where it covers no curve.
        if let Some(change) = last_change {
            figure.explain(
                Swatch::Dashes(Role::Accent),
                &format!("edit: {}", change.join(", ")),
            );
        }
    }

    fn checked(&self) -> Option<f64> {
        self.run
            .outcome
            .as_ref()
            .and_then(|outcome| outcome.checked_value())
    }

    /// The values that the polish went through, and the result's.
    fn polished(&self) -> impl Iterator<Item = f64> {
        self.run
            .polish
            .iter()
            .filter_map(|step| step.best)
            .chain(self.checked())
    }

    /// The polish's stretch as far as it has played, and a star on the result once that is reached.
    fn mark_polish(&self, figure: &mut Figure, height: &dyn Fn(f64) -> f64) {
        let timeline = self.timeline();
        let played = self.until.saturating_sub(self.run.iterations());
        let end = place(self.run.iterations());
        let start = self
            .run
            .curve
            .last()
            .and_then(|last| last.best)
            .map(|best| [end, timeline.after(0)].map(|x| [x, height(best)]));
        // What the bound's search found is not the polish's to claim.
        let polish = &self.run.polish;
        let own = polish
            .iter()
            .take_while(|step| step.search != Search::Bound)
            .count();
        let mut path: Vec<Place> = start.into_iter().flatten().collect();
        for (steps, role, name) in [
            (0..own, Role::Polish, "polish"),
            (own..polish.len(), Role::Bound, "bound's search"),
        ] {
            if played <= steps.start || steps.is_empty() {
                continue;
            }
            let place = |step: usize| Some([timeline.after(step + 1), height(polish[step].best?)]);
            path.extend((steps.start..steps.end.min(played)).filter_map(place));
            let head = path.last().copied();
            let points = std::mem::replace(&mut path, Vec::from_iter(head));
            if role == Role::Bound {
                figure.marks.push(Mark::dashes(points, role, 2.2));
                figure.explain(Swatch::Dashes(role), name);
            } else {
                figure.marks.push(Mark::line(points, role, 2.2));
                figure.explain(Swatch::Line(role), name);
            }
            figure
                .marks
                .extend(head.map(|at| Mark::dot(at, Marker::Circle, role)));
        }
        if let Some(value) = self
            .checked()
            .filter(|_| self.until >= timeline.iterations + timeline.steps)
        {
            let x = if timeline.steps > 0 {
                timeline.after(timeline.steps)
            } else {
                end
            };
            figure
                .marks
                .push(Mark::dot([x, height(value)], Marker::Star, Role::Best));
        }
    }

    /// The best so far, its off-line mean and the polish, each at the height that `height` gives its value. The axis
    /// `also` holds others.
    fn progress(&self, label: &str, height: &dyn Fn(f64) -> f64, also: &[f64]) -> Figure {
        let heights: Vec<f64> = self
            .polished()
            .filter(|_| self.has_finish)
            .chain(also.iter().copied())
            .map(height)
            .collect();
        let mut figure = self.figure(
            label,
            "best so far",
            &|progress| progress.best.map(height),
            &heights,
        );
        figure.title = format!(
            "{}: {}",
            self.run.game().name(),
            leaders(self.run.game(), "progress")
        );
        let off_line = points(self.shown(), |progress| progress.off_line.map(height));
        if off_line.is_empty() {
            let at = [figure.x.at(0.5), figure.y.at(0.5)];
            let text = "nothing feasible yet".into();
            figure.marks.push(Mark::Text {
                at,
                text,
                ink: Role::Faint.into(),
                align: Align::Middle,
            });
        }
        figure.marks.push(Mark::dashes(off_line, Role::Text, 1.4));
        figure
            .legend
            .insert(1, (Swatch::Dashes(Role::Text), "off-line".into()));
        if self.has_finish {
            self.mark_polish(&mut figure, height);
        }
        figure
    }

    /// The swarm's curves and what happened on the way, on an axis that `also` holds other payoffs.
    pub(super) fn swarm_alone(&self, also: &[f64]) -> Figure {
        let mut figure = self.progress(measure(self.run.game(), 0), &|at| at, also);
        self.mark_events(&mut figure);
        figure
    }

    pub fn leader(&self) -> Figure {
        self.leader_bounded(None)
    }

    /// As `leader`. While the search for the bound is being played, `bounding` says how far, from 0 to 1.
    pub fn leader_bounded(&self, bounding: Option<f64>) -> Figure {
        if self.run.game().shown().has_turns {
            return self.by_turns();
        }
        let bests = self
            .all()
            .flat_map(|curve| points(curve, |progress| progress.best));
        let room = self.room_for_bound(bests.map(|[_, best]| best).chain(self.polished()));
        let also: Vec<f64> = room
            .into_iter()
            .chain(bounding.and(self.halfway_bound()))
            .collect();
        let bounding = bounding.unwrap_or(1.0);
        let mut figure = self.progress(measure(self.run.game(), 0), &|at| at, &also);
        self.mark_events(&mut figure);
        if let Some(now) = self.mark_bound(&mut figure, bounding, &|at| at) {
            self.mark_ruled_out(&mut figure, now, bounding);
        }
        figure
    }

    /// How far each curve falls short of the best that any of them ends on, on a log axis.
    #[cfg(feature = "gui")]
    pub fn gap(&self, bounding: f64) -> Figure {
        let sign = self.run.game().leader().sign;
        let values = || {
            self.all()
                .flat_map(|curve| points(curve, |progress| progress.best))
                .map(|[_, best]| best)
        };
        // Where they end, since an earlier best may have been refuted.
        let ends = self.all().filter_map(|curve| curve.last()?.best);
        let goal = ends
            .chain(self.polished())
            .map(|value| sign * value)
            .fold(f64::MAX, f64::min);
        let axis = gap_axis(
            values()
                .chain(self.polished())
                .map(|value| sign * value - goal),
        );
        let height = |value: f64| gap_height(&axis, sign * value - goal);
        let mut figure = self.progress("", &height, &[]);
        figure.y = axis.clone();
        self.mark_events(&mut figure);
        // The bound's gap lies on the other side of the best.
        self.mark_bound(&mut figure, bounding, &|bound| {
            gap_height(&axis, goal - sign * bound)
        });
        figure
    }
}
