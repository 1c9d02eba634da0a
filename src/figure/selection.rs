//! The selection probabilities of all M + Q particles.

use super::{Align, Axis, Figure, Mark, Moment, Phase, Role, Swatch, Ticks};
use crate::swarm::Fate;

/// Past this many bars, their markers would overlap.
const MOST_MARKERS: usize = 80;

pub(crate) fn selection(moment: &Moment) -> Figure {
    let trace = moment.trace;
    let count = trace.count();
    // A fixed top keeps the axis still. The rare bar that passes it is given its number.
    let top = (600.0 / count as f64).min(100.0);
    let mut figure = Figure {
        title: "Selection probabilities".into(),
        x: Axis::new("particles, best first", [0.3, count as f64 + 0.7], Ticks::Whole),
        y: Axis::new("chance P, %", [0.0, top], Ticks::Linear),
        ..Figure::default()
    };
    let mut ranked: Vec<usize> = (0..count).collect();
    ranked.sort_by(|&a, &b| trace.scores[a].order(trace.scores[b]));
    let is_decided = moment.phase.is_none_or(|phase| phase >= Phase::Select);
    let mut markers = Vec::new();
    for (rank, particle) in (1..).zip(ranked) {
        let origin = if particle >= trace.size() { Fate::New } else { Fate::Kept };
        let fate = match trace.fate(particle) {
            Fate::Recalled if moment.phase == Some(Phase::Select) => origin,
            fate if is_decided => fate,
            _ => origin,
        };
        let ((marker, role), x) = (fate.look(), f64::from(rank));
        let height = figure.y.pin(100.0 * trace.chances[particle]);
        if [moment.hovered, moment.chosen].contains(&Some(particle)) {
            figure.marks.push(Mark::Patch {
                x: [x - 0.7, x + 0.7],
                y: [0.0, top],
                ink: Role::Text.faded(0.3),
                tag: None,
            });
        }
        let ink = role.faded(if fate == Fate::Kept { 0.7 } else { 0.95 });
        figure.marks.push(Mark::Patch {
            x: [x - 0.38, x + 0.38],
            y: [0.0, height.max(0.008 * top)],
            ink,
            tag: Some(particle),
        });
        if height == top && count > 6 && markers.iter().all(|mark| !matches!(mark, Mark::Text { .. })) {
            let (text, is_right) = (format!("  {:.0}% ↑  ", 100.0 * trace.chances[particle]), 2 * rank > count as u32);
            let align = if is_right { Align::End } else { Align::Start };
            markers.push(Mark::Text { at: [x, 0.92 * top], text, ink: Role::Text.into(), align });
        }
        if fate != Fate::Kept && count <= MOST_MARKERS {
            markers.push(Mark::dot([x, figure.y.pin(height + 0.05 * top)], marker, role));
        }
    }
    figure.marks.extend(markers);
    for fate in Fate::ALL {
        figure.explain(Swatch::Dot(fate.look().0, fate.look().1), fate.word());
    }
    figure
}
