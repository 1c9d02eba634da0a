//! The corner of a plot in which words hide no data.

use crate::figure::{Figure, Mark, Place};
use egui_plot::Corner;

/// About how much of a narrow plot's width and height a legend takes.
const LEGEND_SHARE: [f64; 2] = [0.4, 0.2];

/// The corner that curves leave empty: they start badly, and level off, at their target if one is ruled across.
pub(super) fn empty_corner(figure: &Figure) -> Corner {
    let is_low = |y: f64| y < figure.y.range[0].midpoint(figure.y.range[1]);
    let by_target = figure.marks.iter().find_map(|mark| match mark {
        Mark::Line {
            points,
            dashed: true,
            ..
        } if let [[left, y], [right, level]] = points[..] => {
            (y == level && [left, right] == figure.x.range).then(|| !is_low(y))
        }
        _ => None,
    });
    let by_start = figure.marks.iter().find_map(|mark| match mark {
        Mark::Line {
            points,
            dashed: false,
            ..
        } => points.first().map(|[_, y]| is_low(*y)),
        _ => None,
    });
    if by_target.or(by_start).unwrap_or(true) {
        Corner::RightBottom
    } else {
        Corner::RightTop
    }
}

/// The empty corner, unless a line runs into it and another corner is clear.
pub(super) fn legend_corner(figure: &Figure) -> Corner {
    let usual = empty_corner(figure);
    let is_clear = |corner: &Corner| {
        figure.marks.iter().all(|mark| match mark {
            Mark::Line { points, .. } => !points.iter().any(|&at| is_in(*corner, figure, at)),
            _ => true,
        })
    };
    let mut corners = std::iter::once(usual).chain(Corner::all());
    corners.find(is_clear).unwrap_or(usual)
}

fn is_in(corner: Corner, figure: &Figure, [x, y]: Place) -> bool {
    let [width, height] = LEGEND_SHARE;
    let is_left = x <= figure.x.at(width);
    let is_right = x >= figure.x.at(1.0 - width);
    let is_bottom = y <= figure.y.at(height);
    let is_top = y >= figure.y.at(1.0 - height);
    match corner {
        Corner::LeftTop => is_left && is_top,
        Corner::RightTop => is_right && is_top,
        Corner::LeftBottom => is_left && is_bottom,
        Corner::RightBottom => is_right && is_bottom,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::{Axis, Role, Ticks};

    #[test]
    fn a_legend_leaves_its_corner_only_when_a_line_runs_into_it() {
        let corner_beside = |lines: &[[Place; 2]]| {
            let unit = Axis::new("", [0.0, 1.0], Ticks::None);
            let marks = lines
                .iter()
                .map(|line| Mark::line(line.to_vec(), Role::Best, 1.0));
            legend_corner(&Figure {
                x: unit.clone(),
                y: unit,
                marks: marks.collect(),
                ..Figure::default()
            })
        };
        let rising = [[0.0, 0.1], [1.0, 0.9]];
        let falling = [[0.0, 0.9], [1.0, 0.1]];
        let squeezed = [[0.0, 0.05], [0.8, 0.1]];
        let far_bound = [[0.9, 1.0], [0.9, 0.9]];
        assert_eq!(corner_beside(&[rising]), Corner::RightBottom);
        assert_eq!(corner_beside(&[falling]), Corner::RightTop);
        assert_eq!(corner_beside(&[squeezed, far_bound]), Corner::LeftTop);
        assert_eq!(corner_beside(&[rising, falling]), Corner::RightBottom);
    }
}
