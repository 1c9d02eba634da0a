//! What explains a plot's colours: the legend's swatches, and the colour scale.

use super::markers::{Rimmed, marker};
use super::shapes::{Align, Area, Pixel, Shape, Style, rectangle, shortened, text_width};
use super::ticks::{Ticks, ticks};
use crate::figure::model::description::{Figure, Marker, Swatch};
use crate::figure::model::palette::Role;
use crate::number;

/// Draws a swatch that starts at `[x, y]`, and returns how far on its text starts.
pub(crate) fn swatch(shapes: &mut Vec<Shape>, swatch: Swatch, [x, y]: Pixel, style: Style) -> f32 {
    let size = style.text_size;
    let palette = style.palette;
    let length = if matches!(swatch, Swatch::Line(_) | Swatch::Dashes(_)) {
        1.4 * size
    } else {
        0.95 * size
    };
    match swatch {
        Swatch::Dot(shape, role) => {
            let is_large = matches!(
                shape,
                Marker::Star | Marker::Ring | Marker::Triangle | Marker::Island
            );
            let radius = size
                * if is_large {
                    0.2
                } else if shape.is_small() {
                    0.4
                } else {
                    0.28
                };
            marker(
                shapes,
                shape,
                [x + 0.5 * length, y],
                radius,
                Rimmed {
                    fill: palette.colour(role),
                    rim: [0; 4],
                },
            );
        }
        Swatch::Line(role) | Swatch::Dashes(role) => shapes.push(Shape::Line {
            points: vec![[x, y], [x + length, y]],
            width: size / 6.0,
            dashed: matches!(swatch, Swatch::Dashes(_)),
            colour: palette.colour(role),
        }),
        Swatch::Patch(role) => {
            let [[left, top], [right, bottom]] =
                [[x, y - 0.4 * size], [x + length, y + 0.4 * size]];
            shapes.push(rectangle(
                [[left, top], [right, bottom]],
                palette.colour(role),
            ));
            let hatch = style.rule([[left, bottom], [right, top]], Role::Faint.faded(0.6));
            shapes.extend((role == Role::Infeasible).then_some(hatch));
        }
    }
    length + 0.3 * size
}

/// The room that the colour scale takes beside the plot. It is fixed, so that the plot stands still.
pub(crate) fn scale_width(figure: &Figure, style: Style) -> f32 {
    if figure.scale.is_some() {
        5.6 * style.text_size
    } else {
        0.0
    }
}

/// The levels that a scale of this `height` names, with just the digits that tell their values apart.
fn scale_ticks(
    figure: &Figure,
    [dim, bright]: [f64; 2],
    height: f32,
    size: f32,
) -> Vec<(f32, String)> {
    // Where the colours go by value, round numbers can stand at their own places.
    if figure.raster().is_none() && dim != bright {
        let range = [dim.min(bright), dim.max(bright)];
        let round = ticks(&Ticks::Linear, range, (height / (2.4 * size)).min(6.0));
        let level = |(value, text): (f64, String)| (((value - dim) / (bright - dim)) as f32, text);
        if !round.is_empty() {
            return round.into_iter().map(level).collect();
        }
    }
    let steps: u8 = if dim == bright {
        0
    } else {
        (height / (5.0 * size)).clamp(1.0, 4.0) as u8
    };
    let levels = (0..=steps).map(|step| {
        if steps == 0 {
            0.5
        } else {
            f32::from(step) / f32::from(steps)
        }
    });
    let value = |level| {
        figure
            .raster()
            .map_or(dim + f64::from(level) * (bright - dim), |map| {
                map.payoff_of(level)
            })
    };
    let finest = (bright - value(1.0 - 1.0 / f32::from(steps.max(1)))).abs();
    let text = |value: f64| {
        // As fine as the finest step needs, and but for what rounds to nothing never under two digits.
        let unit = 10f64.powf((0.4 * finest).log10().floor());
        let unit = if value.abs() < 0.5 * unit {
            unit
        } else {
            unit.min(10f64.powf(value.abs().log10().floor() - 1.0))
        };
        if unit.is_normal() {
            number::significant((value / unit).round() * unit, 12)
        } else {
            number::short(value)
        }
    };
    levels.map(|level| (level, text(value(level)))).collect()
}

/// The colour scale, in the `area` beside the plot.
pub(crate) fn colour_scale(
    figure: &Figure,
    [[left, top], [right, bottom]]: Area,
    style: Style,
) -> Vec<Shape> {
    let Some((name, ends)) = &figure.scale else {
        return Vec::new();
    };
    let size = style.text_size;
    let mut shapes = Vec::new();
    let bar = [left + 0.5 * size, left + 1.3 * size];
    let is_named_above = text_width(name, size) < right - left - size;
    let top = if is_named_above {
        top + 1.9 * size
    } else {
        top
    };
    // A landscape's colours go by rank, which the numbers at even steps along the bar show.
    let y = |level: f32| bottom - (bottom - top) * level;
    for step in 0..64u8 {
        let [low, high] = [step, step + 1].map(|step| y(f32::from(step) / 64.0));
        let colour = style.palette.colour(Role::Level(4 * step + 2));
        shapes.push(rectangle(
            [[bar[0], high], [bar[1], (low + 1.0).min(bottom)]],
            colour,
        ));
    }
    let ticks = scale_ticks(figure, *ends, bottom - top, size);
    let room = right - bar[1] - if is_named_above { 0.0 } else { 1.4 * size };
    if ticks
        .iter()
        .all(|(_, text)| text_width(text, size) + 0.3 * size < room)
    {
        let label = |(level, text)| {
            style.text(
                [bar[1] + 0.4 * size, y(level)],
                text,
                Align::Start,
                Role::Faint,
            )
        };
        shapes.extend(ticks.into_iter().map(label));
    } else {
        // Long numbers stand along the bar, and only the two ends fit.
        for (level, text) in [&ticks[0], &ticks[ticks.len() - 1]] {
            let inset = (level - 0.5) * text_width(text, size);
            shapes.push(style.upright(
                [bar[1] + 0.9 * size, y(*level) + inset],
                text.clone(),
                Role::Faint,
            ));
        }
    }
    shapes.push(if is_named_above {
        style.text(
            [bar[0], top - 1.4 * size],
            name.clone(),
            Align::Start,
            Role::Text,
        )
    } else {
        style.upright(
            [right - 0.7 * size, y(0.5)],
            shortened(name, size, bottom - top),
            Role::Text,
        )
    });
    shapes
}
