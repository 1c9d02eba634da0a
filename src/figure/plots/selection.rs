//! The selection probabilities of all M + Q particles.

use crate::figure::layers::particles::{Moment, Phase};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::shapes::Align;
use crate::figure::render::ticks::Ticks;
use crate::optimiser::Fate;

const TITLE: &str = "Selection probabilities";
/// Past this many bars, their markers would overlap.
const MOST_MARKERS: usize = 80;
/// A particle that won the lottery, and then gave its slot to one from the memory library.
const REPLACED: (Marker, Role) = (Marker::Cross, Role::Faint);

pub(crate) fn selection(moment: &Moment) -> Figure {
    let trace = moment.trace;
    let count = trace.count();
    if count == trace.size() && !trace.is_bred() {
        return Figure::message(
            TITLE,
            "No newcomers, so no lottery: every particle is kept.",
        );
    }
    // A fixed top keeps the axis still. The rare bar that passes it is given its number.
    let top = (400.0 / count as f64).min(100.0);
    let mut figure = Figure {
        title: TITLE.into(),
        x: Axis::new(
            "particles, best first",
            [0.3, count as f64 + 0.7],
            Ticks::Whole,
        ),
        y: Axis::new("chance P, %", [0.0, top], Ticks::Linear),
        ..Figure::default()
    };
    let mut ranked: Vec<usize> = (0..count).collect();
    ranked.sort_by(|&a, &b| trace.scores[a].order(trace.scores[b]));
    let has_reached = |wanted: Phase| moment.phase.is_none_or(|phase| phase >= wanted);
    let mut markers = Vec::new();
    for (rank, &particle) in (1..).zip(&ranked) {
        let (marker, role) = match trace.fate(particle) {
            Fate::Recalled if has_reached(Phase::Recall) => REPLACED,
            Fate::Dropped if has_reached(Phase::Select) => Fate::Dropped.look(),
            _ if particle >= trace.size() => Fate::New.look(),
            _ => Fate::Kept.look(),
        };
        let x = f64::from(rank);
        let height = figure.y.pin(100.0 * trace.chances[particle]);
        if [moment.hovered, moment.chosen].contains(&Some(particle)) {
            let ink = Role::Text.faded(0.3);
            figure.marks.push(Mark::Patch {
                x: [x - 0.7, x + 0.7],
                y: [0.0, top],
                ink,
                tag: None,
            });
        }
        let ink = role.faded(if role == Role::Faint { 0.45 } else { 0.85 });
        let y = [0.0, height.max(0.008 * top)];
        figure.marks.push(Mark::Patch {
            x: [x - 0.38, x + 0.38],
            y,
            ink,
            tag: Some(particle),
        });
        if height == top
            && count > 6
            && markers
                .iter()
                .all(|mark| !matches!(mark, Mark::Text { .. }))
        {
            let text = format!("  {:.0}% ↑  ", 100.0 * trace.chances[particle]);
            let is_right = 2 * rank > count as u32;
            let align = if is_right { Align::End } else { Align::Start };
            markers.push(Mark::Text {
                at: [x, 0.92 * top],
                text,
                ink: Role::Text.into(),
                align,
            });
        }
        if role != Role::Particle && count <= MOST_MARKERS {
            markers.push(Mark::dot(
                [x, figure.y.pin(height + 0.05 * top)],
                marker,
                role,
            ));
        }
    }
    // What is recalled was in no lottery, so it stands on the floor, under the bar whose place it takes.
    let (marker, role) = Fate::Recalled.look();
    if trace.is_bred() || has_reached(Phase::Recall) {
        for recall in &trace.recalls {
            let rank = ranked
                .iter()
                .position(|&particle| particle == recall.replaced);
            markers.extend(rank.map(|rank| Mark::dot([(rank + 1) as f64, 0.0], marker, role)));
        }
    }
    figure.marks.extend(markers);
    if trace.is_bred() {
        figure.x.label = "children, best first".into();
        figure.y.label = "chance to breed, %".into();
        moment.explain_generation(&mut figure);
        return figure;
    }
    for ((marker, role), word) in [
        (Fate::Kept.look(), "kept"),
        (Fate::New.look(), "new"),
        (Fate::Dropped.look(), "dropped"),
        (REPLACED, "replaced"),
        (Fate::Recalled.look(), "recalled in its place"),
    ] {
        figure.explain(Swatch::Dot(marker, role), word);
    }
    figure
}
