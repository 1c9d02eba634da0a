//! A landscape as pixels: colour, relief, contour lines, and hatching where it is infeasible. The lines are
//! painted in, because a rugged landscape has too many to draw at every frame.

use crate::figure::model::palette::{Colour, Palette, Role, mix};
use crate::run::Raster;
use serde::{Deserialize, Serialize};

/// How many contour lines cross the colour scale.
const CONTOURS: f32 = 12.0;
/// Contour lines that are nearer than this many line widths fade out.
const CROWDED: f32 = 5.0;
/// In line widths.
const HATCH_SPACING: f32 = 11.0;

/// Pixels by rows from the top, with their colours multiplied by their opacity.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub size: [usize; 2],
    pub pixels: Vec<Colour>,
}

/// How a landscape is painted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Painting {
    pub palette: Palette,
    /// The part that is painted, across and up.
    pub ranges: [[f64; 2]; 2],
    pub size: [usize; 2],
    /// In pixels.
    pub line_width: f32,
    /// For a surface, which has its own light, and is clear where it is infeasible.
    pub is_draped: bool,
}

/// The four samples around `share` of the way along a line of `side`, and their Catmull-Rom weights.
fn taps(share: f32, side: usize) -> [(usize, f32); 4] {
    let at = share.clamp(0.0, 1.0) * (side - 1) as f32;
    let cell = (at as usize).min(side - 2);
    let t = at - cell as f32;
    let [mut before, mut left, mut right, mut after] = [
        (2.0 - t) * t * t - t,
        (3.0 * t - 5.0) * t * t + 2.0,
        ((4.0 - 3.0 * t) * t + 1.0) * t,
        (t - 1.0) * t * t,
    ]
    .map(|weight| 0.5 * weight);
    // Past either end the line runs straight on.
    if cell == 0 {
        left += 2.0 * before;
        right -= before;
        before = 0.0;
    }
    if cell == side - 2 {
        left -= after;
        right += 2.0 * after;
        after = 0.0;
    }
    [
        (cell.saturating_sub(1), before),
        (cell, left),
        (cell + 1, right),
        ((cell + 2).min(side - 1), after),
    ]
}

/// How much of a pixel is covered by a line of `width` that is `distance` away.
fn cover(distance: f32, width: f32) -> f32 {
    (0.5 * width + 0.5 - distance).clamp(0.0, 1.0)
}

impl Painting {
    /// `values` at every pixel.
    fn resampled(&self, raster: &Raster, values: &[f32]) -> Vec<f32> {
        let [near, far] = [0, 1].map(|end| raster.shares(self.ranges.map(|range| range[end])));
        let taps_at = |axis: usize, pixel: usize| {
            taps(
                near[axis]
                    + (far[axis] - near[axis]) * (pixel as f32 + 0.5) / self.size[axis] as f32,
                raster.side,
            )
        };
        let across: Vec<_> = (0..self.size[0]).map(|pixel| taps_at(0, pixel)).collect();
        let mut resampled = Vec::with_capacity(self.size[0] * self.size[1]);
        let mut line = vec![0.0; raster.side];
        for row in (0..self.size[1]).rev() {
            line.fill(0.0);
            for (source, weight) in taps_at(1, row) {
                line.iter_mut()
                    .zip(&values[source * raster.side..])
                    .for_each(|(sum, value)| *sum += weight * value);
            }
            resampled.extend(across.iter().map(|taps| {
                taps.iter()
                    .map(|&(at, weight)| weight * line[at])
                    .sum::<f32>()
            }));
        }
        resampled
    }

    pub fn paint(&self, raster: &Raster) -> Picture {
        let [width, height] = self.size.map(|length| length.max(2));
        let line = self.line_width;
        let sized = Self {
            size: [width, height],
            ..*self
        };
        let mut levels = sized.resampled(raster, &raster.gaps);
        levels.iter_mut().for_each(|gap| *gap = raster.level(*gap));
        let footing = raster
            .footing
            .iter()
            .any(|&share| share < 1.0)
            .then(|| sized.resampled(raster, &raster.footing));
        let colour = |role: Role| self.palette.colour(role);
        let ramp: [Colour; 256] = std::array::from_fn(|level| colour(Role::Level(level as u8)));
        let inks: [Colour; 256] = std::array::from_fn(|level| colour(Role::OnLevel(level as u8)));
        let infeasible = colour(Role::Infeasible);
        let faint = colour(Role::Faint);
        let (shadow, relief) = match self.palette.is_dark {
            _ if self.is_draped => ([0; 4], 0.0),
            true => ([4, 2, 20, 255], 0.3),
            false => ([30, 40, 110, 255], 0.17),
        };
        let mut pixels = Vec::with_capacity(width * height);
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column)))
        {
            let at = row * width + column;
            let left = at - usize::from(column + 1 == width);
            let above = at - width * usize::from(row + 1 == height);
            let slope = |values: &[f32]| {
                [
                    values[left + 1] - values[left],
                    values[above + width] - values[above],
                ]
            };
            let length = |[x, y]: [f32; 2]| (x * x + y * y).sqrt().max(1e-9);
            let level = levels[at];
            let rise = slope(&levels);
            let phase = level * CONTOURS + 64.0;
            let spacing = 1.0 / (CONTOURS * length(rise));
            let contour = cover((phase - (phase as u32) as f32 - 0.5).abs() * spacing, line)
                * (spacing / (CROWDED * line)).min(1.0);
            let contour = if contour.is_nan() { 0.0 } else { contour };
            // Lit from the top left.
            let facing = 0.12 * (rise[0] * width as f32 + rise[1] * height as f32);
            let facing = if facing.is_nan() {
                0.0
            } else {
                facing / (1.0 + facing.abs())
            };
            let index = (255.0 * level) as u8 as usize;
            let lit = if facing < 0.0 {
                mix(ramp[index], shadow, -relief * facing)
            } else {
                mix(ramp[index], [255; 4], 0.3 * relief * facing)
            };
            let ground = mix(lit, inks[index], 0.24 * contour);
            let inside = footing.as_ref().map_or(f32::MAX, |footing| {
                (footing[at] - 0.5) / length(slope(footing))
            });
            pixels.push(if inside > line + 1.0 {
                ground
            } else if self.is_draped {
                mix([0; 4], ground, inside + 0.5)
            } else {
                let stripe = ((row + column) as f32 / (HATCH_SPACING * line)).fract() - 0.5;
                let hatch = cover(0.7 * stripe.abs() * HATCH_SPACING * line, line);
                let lines = (0.12 * hatch).max(if raster.is_known_outside {
                    0.25 * contour
                } else {
                    0.0
                });
                mix(mix(infeasible, faint, lines), ground, inside + 0.5)
            });
        }
        Picture {
            size: [width, height],
            pixels,
        }
    }
}
