//! What many runs show: median curves with their bands, and sweeps.

use super::measure::{Cell, Measure};
use crate::figure::{Align, Axis, Figure, Mark, Marker, Role, Swatch, Ticks};
use crate::game::Game;
use crate::number;
use crate::run::naming;
use crate::run::{Batch, Knob, Target, Trial, quantile};

pub(crate) fn evaluations_label(game: &Game) -> &'static str {
    if game.followers().is_empty() {
        "evaluations"
    } else {
        "leader evaluations"
    }
}

/// Each contender's median best so far, with its quartiles, against iterations or the leader's evaluations.
pub(crate) fn bands(
    game: &Game,
    contenders: &[(String, Vec<&Trial>)],
    target: Option<Target>,
    by_evaluations: bool,
) -> Figure {
    if contenders.iter().all(|(_, trials)| trials.is_empty()) {
        return Figure::message("", "Waiting for the first run to end…");
    }
    let spent = |iteration: usize, evaluations: u64| {
        if by_evaluations {
            evaluations as f64
        } else {
            iteration as f64
        }
    };
    let trials = contenders.iter().flat_map(|(_, trials)| trials);
    let end = trials
        .map(|trial| spent(trial.outcome.iterations, trial.spent))
        .fold(10.0, f64::max);
    let mut figure = Figure {
        title: format!(
            "{}: the swarm's best so far, median and quartiles",
            naming::title(game)
        ),
        x: Axis::new(
            if by_evaluations {
                evaluations_label(game)
            } else {
                "iteration"
            },
            [0.9, end.sqrt()],
            Ticks::Root,
        ),
        ..Figure::default()
    };
    let mut heights: Vec<f64> = target.iter().map(|target| target.value).collect();
    for (index, (name, trials)) in contenders.iter().enumerate() {
        let quartiles = |x: f64| {
            let best = |trial: &&Trial| {
                let count = trial
                    .gains
                    .partition_point(|gain| spent(gain.iteration, gain.evaluations.leader) <= x);
                trial.gains[..count].last().map(|gain| gain.best)
            };
            let mut bests: Vec<f64> = trials.iter().filter_map(best).collect();
            bests.sort_by(f64::total_cmp);
            (2 * bests.len() > trials.len()).then(|| {
                (
                    x.sqrt(),
                    [0.25, 0.5, 0.75].map(|fraction| quantile(&bests, fraction)),
                )
            })
        };
        // Evenly along the axis, which gives the first iterations the most room.
        let steps = end.min(200.0);
        let columns: Vec<_> = (1..=steps as u32)
            .filter_map(|step| quartiles((end * (f64::from(step) / steps).powi(2)).ceil()))
            .collect();
        heights.extend(columns.iter().flat_map(|(_, quartiles)| *quartiles));
        let role = Role::Series(index);
        figure.marks.push(Mark::Band {
            columns: columns
                .iter()
                .map(|&(x, [low, _, high])| [x, low, high])
                .collect(),
            ink: role.faded(0.2),
        });
        figure.marks.push(Mark::line(
            columns
                .iter()
                .map(|&(x, [_, median, _])| [x, median])
                .collect(),
            role,
            2.2,
        ));
        let unchecked = trials
            .iter()
            .filter(|trial| trial.outcome.checked_value().is_none())
            .count();
        let warning = if unchecked > 0 {
            format!(": {unchecked} of {} fail the check", trials.len())
        } else {
            String::new()
        };
        figure.explain(Swatch::Line(role), &format!("{name}{warning}"));
    }
    if let Some(target) = target {
        figure.marks.push(Mark::dashes(
            figure.x.range.map(|x| [x, target.value]).to_vec(),
            Role::Text,
            1.2,
        ));
        figure.explain(Swatch::Dashes(Role::Text), target.yardstick());
    }
    figure.y = Axis::around("best so far", heights);
    figure
}

/// A sweep of one setting or two. Each cell is tagged with its index.
pub(crate) fn sweep(batch: &Batch, measure: Measure) -> Figure {
    let study = batch.study();
    let targets = Target::of_cells(batch);
    let cells = Cell::all(batch);
    let values: Vec<Option<[f64; 3]>> = cells.iter().map(|cell| measure.of(cell)).collect();
    let label = measure.label();
    let is_share = measure.is_share();
    let mut figure = match &study.axes[..] {
        [columns, rows] => heat_map(
            [columns, rows],
            &values,
            label,
            is_share,
            measure.is_less_better(),
        ),
        [axis] => curve(axis, &values, label, is_share),
        _ => Figure::default(),
    };
    if let Some(best) = Cell::best(&cells) {
        mark_best(&mut figure, best);
    }
    let first = &study.cells[0];
    figure.title = format!(
        "{}, by {}: {}",
        naming::title(&first.game.game),
        first.settings.method.label(),
        figure.title
    );
    figure.note = match targets[0].is_some_and(|target| target.is_proved) {
        true => "The best is the proved optimum.",
        false => "The best is the best that any run found: no optimum is proved.",
    }
    .into();
    figure
}

/// Outlines the cell, or rings the point, that is tagged `best`.
fn mark_best(figure: &mut Figure, best: usize) {
    let marked = figure.marks.iter().find_map(|mark| match *mark {
        Mark::Patch { x, y, tag, .. } if tag == Some(best) => {
            let corners = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(|[i, j]| [x[i], y[j]]);
            let outline = Mark::line(corners.to_vec(), Role::Best, 3.0);
            Some((outline, Swatch::Patch(Role::Best)))
        }
        Mark::Dot { at, tag, .. } if tag == Some(best) => {
            let ring = Mark::dot(at, Marker::Ring, Role::Best);
            Some((ring, Swatch::Dot(Marker::Ring, Role::Best)))
        }
        _ => None,
    });
    if let Some((mark, swatch)) = marked {
        figure.marks.push(mark);
        figure.explain(swatch, "best cell");
    }
}

type Sweep = (Knob, Vec<f64>);

fn curve(
    (knob, places): &Sweep,
    values: &[Option<[f64; 3]>],
    label: &str,
    is_share: bool,
) -> Figure {
    let known = || {
        places
            .iter()
            .zip(values)
            .enumerate()
            .filter_map(|(cell, (&x, value))| Some((cell, x, (*value)?)))
    };
    let mut figure = Figure {
        title: label.into(),
        x: Axis::around(knob.label(), places.iter().copied()),
        y: if is_share {
            Axis::new(label, [0.0, 100.0], Ticks::Linear)
        } else {
            Axis::around(label, known().map(|(.., [y, ..])| y))
        },
        ..Figure::default()
    };
    figure.marks.push(Mark::Band {
        columns: known()
            .map(|(_, x, [_, low, high])| [x, low, high])
            .collect(),
        ink: Role::Payoff.faded(0.2),
    });
    figure.marks.push(Mark::line(
        known().map(|(_, x, [y, ..])| [x, y]).collect(),
        Role::Payoff,
        2.2,
    ));
    let dot = |(cell, x, [y, ..]): (usize, f64, [f64; 3])| Mark::Dot {
        at: [x, y],
        marker: Marker::Circle,
        ink: Role::Payoff.into(),
        tag: Some(cell),
    };
    figure.marks.extend(known().map(dot));
    figure.explain(
        Swatch::Line(Role::Payoff),
        if is_share {
            "share of runs, with its 95% interval"
        } else {
            label
        },
    );
    figure
}

fn heat_map(
    [columns, rows]: [&Sweep; 2],
    values: &[Option<[f64; 3]>],
    label: &str,
    is_share: bool,
    is_less_better: bool,
) -> Figure {
    let axis = |(knob, places): &Sweep| {
        let names = places
            .iter()
            .enumerate()
            .map(|(index, &place)| (index as f64, number::significant(place, 3)));
        Axis::new(
            knob.label(),
            [-0.5, places.len() as f64 - 0.5],
            Ticks::Named(names.collect()),
        )
    };
    let ends = values
        .iter()
        .flatten()
        .fold([f64::MAX, f64::MIN], |[low, high], [value, ..]| {
            [low.min(*value), high.max(*value)]
        });
    let [low, high] = if is_share || ends[0] > ends[1] {
        [0.0, 100.0]
    } else {
        ends
    };
    // Bright is always good.
    let [dim, bright] = if is_less_better {
        [high, low]
    } else {
        [low, high]
    };
    let mut figure = Figure {
        title: label.into(),
        x: axis(columns),
        y: axis(rows),
        scale: Some((label.into(), [dim, bright])),
        ..Figure::default()
    };
    for (cell, value) in values.iter().enumerate() {
        let [x, y] = [cell / rows.1.len(), cell % rows.1.len()].map(|index| index as f64);
        let level = |[value, ..]: [f64; 3]| {
            Role::Level(1 + (254.0 * (value - dim).abs() / (high - low).max(1e-300)) as u8)
        };
        let ink = value.map_or(Role::Infeasible, level).faded(1.0);
        figure.marks.push(Mark::Patch {
            x: [x - 0.49, x + 0.49],
            y: [y - 0.48, y + 0.48],
            ink,
            tag: Some(cell),
        });
        let text = value
            .filter(|_| columns.1.len().max(rows.1.len()) <= 12)
            .map(|[value, ..]| number::significant(value, if is_share { 2 } else { 3 }));
        figure.marks.extend(text.map(|text| {
            Mark::Text {
                at: [x, y],
                text,
                ink: if let Role::Level(level) = ink.role {
                    Role::OnLevel(level)
                } else {
                    Role::Text
                }
                .into(),
                align: Align::Middle,
            }
        }));
    }
    figure
}
