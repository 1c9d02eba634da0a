//! A landscape's surface as lit triangles, far ones first, so that no depth buffer is needed.

use super::picture::Picture;
use super::shapes::{Pixel, Style};
use super::solid::Solid;
use crate::figure::model::palette::{Colour, mix};

/// A cell is not made much smaller than this on screen.
const SMALLEST_CELL: f32 = 2.5;
/// Towards the light: to the right, away and up, as the viewer stands.
const LIGHT: [f32; 3] = [-0.55, -0.3, 0.78];

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub at: Pixel,
    /// Where it lies on the draped picture, from the top left.
    pub source: [f32; 2],
    /// How much of its red, green and blue shows, from 0 to 1.
    pub light: [f32; 3],
}

pub(crate) struct Surface {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
}

impl Surface {
    /// With at most `most_cells` a side. The draped picture has the finer detail.
    pub fn new(solid: &Solid, most_cells: usize) -> Self {
        let raster = &solid.raster;
        let cells = ((solid.unit[0] / SMALLEST_CELL) as usize)
            .max(48)
            .min(most_cells)
            .min(raster.side - 1);
        let side = cells + 1;
        let sample = |values: &[f32], index: usize| {
            raster.between(
                values,
                [index % side, index / side].map(|step| step as f32 / cells as f32),
            )
        };
        let heights: Vec<f32> = (0..side * side)
            .map(|index| solid.height_of(sample(&raster.gaps, index)))
            .collect();
        // Shadows are blue, since grey ones look dirty.
        let ambient = if solid.style.palette.is_dark {
            [0.4, 0.4, 0.52]
        } else {
            [0.56, 0.62, 0.8]
        };
        let vertex = |index: usize| {
            let column = index % side;
            let row = index / side;
            let slope = |at: usize, step: usize| {
                let back = usize::from(at > 0);
                let on = usize::from(at < cells);
                let rise = heights[index + on * step] - heights[index - back * step];
                if rise.is_nan() {
                    0.0
                } else {
                    rise * cells as f32 / (back + on) as f32
                }
            };
            let [right, away] = solid.turned([slope(column, 1), slope(row, side)]);
            let facing = (LIGHT[2] - right * LIGHT[0] - away * LIGHT[1])
                / (1.0 + right * right + away * away).sqrt();
            let [x, y] = [column, row].map(|step| step as f32 / cells as f32);
            Vertex {
                at: solid.project([
                    x,
                    y,
                    if heights[index].is_nan() {
                        0.0
                    } else {
                        heights[index]
                    },
                ]),
                source: [x, 1.0 - y],
                light: ambient
                    .map(|ambient| ambient + (1.0 - ambient) * (1.25 * facing).clamp(0.0, 1.0)),
            }
        };
        let far_first = |step: usize, recedes: f32| {
            if recedes > 0.0 {
                cells - 1 - step
            } else {
                step
            }
        };
        let mut triangles = Vec::with_capacity(2 * cells * cells);
        for step in 0..cells * cells {
            let first = far_first(step / cells, solid.turn.1) * side
                + far_first(step % cells, solid.turn.0);
            let corners = [first, first + 1, first + side + 1, first + side];
            if corners.iter().all(|&at| !heights[at].is_nan())
                && corners.iter().any(|&at| sample(&raster.footing, at) > 0.0)
            {
                // Cut along the diagonal that lies across the line of sight, and the far half first.
                let turns = usize::from(solid.turn.0 * solid.turn.1 < 0.0);
                let [a, b, c, d] = [0, 1, 2, 3].map(|corner| corners[(corner + turns) % 4] as u32);
                triangles.extend(if solid.turn.1 > 0.0 {
                    [[b, c, d], [a, b, d]]
                } else {
                    [[a, b, d], [b, c, d]]
                });
            }
        }
        Self {
            vertices: (0..side * side).map(vertex).collect(),
            triangles,
        }
    }

    /// The surface as it fills the plot of `solid`, for files, which have no draped triangles.
    pub(crate) fn picture(&self, solid: &Solid, style: Style) -> Picture {
        let [near, far] = solid.plot;
        let drape = solid.painting().paint(&solid.raster);
        let size = [0, 1].map(|axis| ((style.density * (far[axis] - near[axis])) as usize).max(1));
        let mut pixels = vec![[0u8; 4]; size[0] * size[1]];
        for triangle in &self.triangles {
            let corners = triangle.map(|index| self.vertices[index as usize]);
            let at = corners
                .map(|corner| [0, 1].map(|axis| style.density * (corner.at[axis] - near[axis])));
            let span = |axis: usize| {
                let [a, b, c] = at.map(|corner| corner[axis]);
                a.min(b).min(c) as usize..(a.max(b).max(c) as usize + 1).min(size[axis])
            };
            let area = |a: Pixel, b: Pixel, c: Pixel| {
                (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
            };
            let whole = area(at[0], at[1], at[2]);
            for (column, row) in span(1).flat_map(|row| span(0).map(move |column| (column, row))) {
                let centre = [column as f32 + 0.5, row as f32 + 0.5];
                let weights =
                    [0, 1, 2].map(|k| area(centre, at[(k + 1) % 3], at[(k + 2) % 3]) / whole);
                if weights.iter().all(|weight| *weight >= -1e-4) {
                    let blend = |of: &dyn Fn(&Vertex) -> f32| {
                        (0..3).map(|k| weights[k] * of(&corners[k])).sum::<f32>()
                    };
                    let mut lit = drape.at([0, 1].map(|axis| blend(&|v| v.source[axis])));
                    (0..3).for_each(|hue| {
                        lit[hue] = (f32::from(lit[hue]) * blend(&|v| v.light[hue]).min(1.0)) as u8
                    });
                    let pixel = &mut pixels[row * size[0] + column];
                    let under = mix(*pixel, [0; 4], f32::from(lit[3]) / 255.0);
                    *pixel =
                        std::array::from_fn(|channel| lit[channel].saturating_add(under[channel]));
                }
            }
        }
        Picture { size, pixels }
    }
}

impl Picture {
    /// The colour at shares of the width and the height.
    fn at(&self, shares: [f32; 2]) -> Colour {
        let [(column, right), (row, down)] = [0, 1].map(|axis| {
            let at = (shares[axis] * self.size[axis] as f32 - 0.5).max(0.0);
            let pixel = (at as usize).min(self.size[axis] - 2);
            (pixel, at - pixel as f32)
        });
        let along = |start: usize| mix(self.pixels[start], self.pixels[start + 1], right);
        mix(
            along(row * self.size[0] + column),
            along((row + 1) * self.size[0] + column),
            down,
        )
    }
}
