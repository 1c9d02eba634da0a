//! Telling a pole, where a cost falls without limit, from a sharp optimum.

use super::tolerances::pole::*;

/// Whether `cost` keeps falling, with no less gain at each thousandfold step, on the way in to `at`
/// along some axis. At a cusp or a narrow well the gains die away; at 1/x or log(x) they do not.
pub(crate) fn is_pole(
    at: &[f64],
    scale: impl Fn(usize) -> f64,
    mut cost: impl FnMut(&[f64]) -> f64,
) -> bool {
    let least = cost(at);
    let mut moved = at.to_vec();
    (0..at.len())
        .flat_map(|axis| [(axis, 1.0), (axis, -1.0)])
        .any(|(axis, side)| {
            let costs = DISTANCES.map(|distance| {
                moved[axis] = at[axis] + side * distance * scale(axis);
                cost(&moved)
            });
            moved[axis] = at[axis];
            costs.array_windows().any(|&[far, middle, near]| {
                far - middle > REAL_GAIN * far.abs()
                    && middle - near > UNDIMINISHED * (far - middle)
                    && near - least > STILL_FALLING * (middle - near)
            })
        })
}
