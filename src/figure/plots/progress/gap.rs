//! The log axis of a gap to the best, whose floor stands for no gap at all.

use crate::figure::{Axis, Ticks};

/// It spans this many powers of ten.
const DECADES: [f64; 2] = [3.0, 12.0];

/// The axis for these `gaps`. Its floor is a step below the least of them.
pub(in crate::figure::plots) fn gap_axis(gaps: impl Iterator<Item = f64>) -> Axis {
    let powers = gaps.map(f64::log10).filter(|power| power.is_finite());
    let (least, most) = powers.fold((f64::MAX, f64::MIN), |(least, most), power| {
        (least.min(power), most.max(power))
    });
    let top = if least > most { 0.0 } else { most.ceil() };
    let floor = (least.floor() - 1.0).clamp(top - DECADES[1], top - DECADES[0]);
    Axis::new("gap to the best", [floor, top], Ticks::Gap(floor))
}

/// Where `gap` lies on such an axis.
pub(in crate::figure::plots) fn gap_height(axis: &Axis, gap: f64) -> f64 {
    gap.log10().max(axis.range[0])
}
