//! Round numbers for axes.

use super::{Axis, Ticks};
use crate::number;

/// The least of 1, 2, 5, 10, 20… (times a power of ten) that is at least `rough`.
fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| *step >= rough * (1.0 - 1e-9))
        .unwrap_or(rough)
}

/// A range around the finite `values`, with a little room.
pub(super) fn round_range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite()).map(|value| value.clamp(-1e300, 1e300));
    let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low > high {
        return [0.0, 1.0];
    }
    let size = low.abs().max(high.abs());
    let span = if high - low > 1e-7 * size { high - low } else { 0.2 * if size > 1e-200 { size } else { 1.0 } };
    let step = round_step(span / 10.0);
    // Values of one sign need only a sliver of the other side.
    let floor = if low >= 0.0 { -0.3 * step } else { f64::MIN };
    [(((low - 0.02 * span) / step).floor() * step).max(floor), ((high + 0.04 * span) / step).ceil() * step]
}

/// `value` with just the digits that tell it from its neighbours `step` away.
fn label(value: f64, step: f64) -> String {
    let digits = (value.abs().max(step).log10().floor() - step.log10().floor()) as usize + 1;
    match value.abs() {
        1e6..1e9 if step >= 1e4 => format!("{}M", number::significant(value / 1e6, digits)),
        1e4..1e6 if step >= 1e3 => format!("{}k", number::significant(value / 1e3, digits)),
        _ => number::significant(value, digits.min(16)),
    }
}

/// At most about `most` places along `axis`, with their labels.
pub(super) fn ticks(axis: &Axis, most: f32) -> Vec<(f64, String)> {
    let [from, to] = axis.range;
    let mut step = round_step((to - from) / f64::from(most.max(2.0)));
    match &axis.ticks {
        Ticks::None => return Vec::new(),
        Ticks::Named(named) => {
            return named
                .iter()
                .step_by((named.len() as f32 / most.max(1.0)).ceil().max(1.0) as usize)
                .cloned()
                .collect();
        }
        Ticks::Whole | Ticks::Log => step = step.max(1.0),
        Ticks::Linear => {}
    }
    let first = (from / step - 1e-9).ceil();
    let mut places: Vec<f64> =
        (0..40).map(|index| (first + f64::from(index)) * step).filter(|place| *place <= to + 1e-9 * step).collect();
    places.dedup();
    if places.len() < 2 && most < 6.0 {
        return ticks(axis, most.max(2.0) * 1.4);
    }
    let text = |place: f64| {
        if axis.ticks == Ticks::Log { number::significant(10f64.powf(place), 1) } else { label(place, step) }
    };
    places.into_iter().map(|place| (place, text(place))).collect()
}
