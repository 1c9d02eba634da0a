//! Round numbers for axes.

use crate::number;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Ticks {
    #[default]
    None,
    Linear,
    Whole,
    /// Places on the axis are powers of ten.
    Log,
    /// As `Log`, down to this floor, which stands for zero and whatever is smaller.
    Gap(f64),
    /// Places on the axis are square roots, which gives the busy start of a search room.
    Root,
    /// The leader's iterations as square roots, and then the polish and the bound. Figures with this axis share it.
    Timeline(Timeline),
    Named(Vec<(f64, String)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Timeline {
    /// The run's own iterations, and how many the swarm's stretch of the axis spans.
    pub iterations: usize,
    pub length: usize,
    /// The steps of the polish.
    pub steps: usize,
    /// Whether a stretch for the leader's bound follows.
    pub has_bound: bool,
}

impl Timeline {
    /// The length of the polish's stretch, and of the bound's, as a share of the swarm's.
    const POLISH_SHARE: f64 = 0.25;

    /// Where the polish is after `steps`.
    pub(crate) fn after(&self, steps: usize) -> f64 {
        (self.length as f64).sqrt()
            * (1.0 + Self::POLISH_SHARE * steps as f64 / self.steps.max(1) as f64)
    }

    /// Where the search for the bound is after a `share` of its steps. At 1, the axis ends.
    pub(crate) fn bounding(&self, share: f64) -> f64 {
        self.after(self.steps)
            + self.after(0) * Self::POLISH_SHARE * share * f64::from(self.has_bound)
    }

    /// How many steps of the polish lie before `place`, if that is on its stretch.
    pub(crate) fn steps_at(&self, place: f64) -> Option<f64> {
        let steps = (place - self.after(0)) / (self.after(1) - self.after(0));
        (self.steps > 0 && steps > 0.0).then_some(steps.min(self.steps as f64))
    }

    fn ticks(&self, [from, to]: [f64; 2], most: f32) -> Vec<(f64, String)> {
        let mut ticks = root_ticks([from, to], most);
        let start = self.after(0);
        let gap = (to - from) / f64::from(most.max(2.0));
        let polish = (self.steps > 0).then(|| ("polish", [start, self.after(self.steps)]));
        let bound = self
            .has_bound
            .then(|| ("bound", [0.0, 1.0].map(|share| self.bounding(share))));
        ticks.retain(|(place, _)| *place <= start || polish.or(bound).is_none());
        // A name takes the place of whatever it would touch.
        for (name, [left, right]) in polish.into_iter().chain(bound) {
            let middle = left.max(from).midpoint(right.min(to));
            if (from..=to).contains(&middle) && middle > left {
                ticks.retain(|(place, _)| middle - place > 1.2 * gap);
                ticks.push((middle, name.into()));
            }
        }
        ticks
    }
}

impl Ticks {
    /// The number that a place on such an axis stands for.
    pub fn value(&self, place: f64) -> f64 {
        match self {
            Self::Gap(floor) if place <= *floor => 0.0,
            Self::Log | Self::Gap(_) => 10f64.powf(place),
            Self::Root => place.max(0.0).powi(2),
            Self::Timeline(timeline) => match timeline.steps_at(place) {
                Some(steps) => timeline.iterations as f64 + steps,
                None if timeline.steps > 0 => {
                    Self::Root.value(place).min(timeline.iterations as f64)
                }
                None => Self::Root.value(place),
            },
            _ => place,
        }
    }
}

/// The least of 1, 2, 5, 10, 20… (times a power of ten) that is at least `rough`.
pub(crate) fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| *step >= rough * (1.0 - 1e-9))
        .unwrap_or(rough)
}

/// A range around the finite `values`, with a little room.
pub(crate) fn round_range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values
        .into_iter()
        .filter(|value| value.is_finite())
        .map(|value| value.clamp(-1e300, 1e300));
    let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    if low > high {
        return [0.0, 1.0];
    }
    let size = low.abs().max(high.abs());
    let span = if high - low > 1e-7 * size {
        high - low
    } else {
        0.2 * if size > 1e-200 { size } else { 1.0 }
    };
    let step = round_step(span / 10.0);
    // Values of one sign need only a sliver of the other side.
    let floor = if low >= 0.0 { -0.3 * step } else { f64::MIN };
    [
        (((low - 0.02 * span) / step).floor() * step).max(floor),
        ((high + 0.04 * span) / step).ceil() * step,
    ]
}

/// Labels for `values` that are `step` apart, all in one notation and to the same decimal place.
fn labels(values: &[f64], step: f64) -> Vec<String> {
    let largest = values
        .iter()
        .fold(step, |most, value| most.max(value.abs()));
    let (power, suffix) = match largest {
        1e6..1e9 if step >= 1e4 => (6, "M".into()),
        1e4..1e6 if step >= 1e3 => (3, "k".into()),
        1e-3..1e9 => (0, String::new()),
        _ => {
            let power = largest.log10().floor() as i32;
            (power, format!("e{power}"))
        }
    };
    // In two halves, since a power near the end of the floats has no inverse.
    let scaled = |value: f64| value / 10f64.powi(power / 2) / 10f64.powi(power - power / 2);
    let decimals = (-(scaled(step).log10() + 1e-6).floor()).clamp(0.0, 16.0) as usize;
    let label = |&value: &f64| match value.abs() < 0.5 * step {
        true => "0".into(),
        false => format!("{:.decimals$}{suffix}", scaled(value)).replace('-', "−"),
    };
    values.iter().map(label).collect()
}

/// Labels for these `powers` of ten: all written out, or else all but 1 with exponents.
fn log_labels(powers: &[f64], step: f64) -> Vec<String> {
    let digits = 1 + (-step.log10().floor()).clamp(0.0, 15.0) as usize;
    let are_short = powers.iter().all(|power| (-4.0..=6.0).contains(power));
    let label = |&power: &f64| match are_short {
        true => number::significant(10f64.powf(power), digits),
        false if power == 0.0 => "1".into(),
        false if step >= 1.0 => format!("1e{power}").replace('-', "−"),
        false => format!("{:.*e}", digits - 1, 10f64.powf(power)).replace('-', "−"),
    };
    powers.iter().map(label).collect()
}

/// Round numbers whose square roots lie about evenly between `from` and `to`.
fn root_ticks([from, to]: [f64; 2], most: f32) -> Vec<(f64, String)> {
    let value = |place: f64| Ticks::Root.value(place);
    if from > 0.5 * to || to <= 0.0 {
        let even = ticks(&Ticks::Whole, [value(from), value(to)], 0.8 * most);
        return even
            .into_iter()
            .map(|(value, text)| (value.sqrt(), text))
            .collect();
    }
    let gap = (to - from) / f64::from(most.max(2.0));
    let next = |&last: &f64| {
        let least = value(last.sqrt() + gap);
        let step = round_step(0.7 * (least - last)).max(1.0);
        Some((least / step).ceil() * step)
    };
    let values = std::iter::successors(Some(0.0), next)
        .take(80)
        .take_while(|&at| at <= value(to) * (1.0 + 1e-9));
    values
        .filter(|at| at.sqrt() >= from)
        .map(|at| (at.sqrt(), format!("{at:.0}")))
        .collect()
}

/// At most about `most` places in a range, with their labels.
pub(crate) fn ticks(kind: &Ticks, [from, to]: [f64; 2], most: f32) -> Vec<(f64, String)> {
    let mut step = round_step((to - from) / f64::from(most.max(2.0)));
    match kind {
        Ticks::None => return Vec::new(),
        Ticks::Named(named) => {
            let shown = || {
                named
                    .iter()
                    .filter(|(place, _)| (from..=to).contains(place))
            };
            let stride = (shown().count() as f32 / most.max(1.0)).ceil().max(1.0) as usize;
            return shown().step_by(stride).cloned().collect();
        }
        Ticks::Root => return root_ticks([from, to], most),
        Ticks::Timeline(timeline) => return timeline.ticks([from, to], most),
        Ticks::Gap(floor) => {
            let mut powers = ticks(&Ticks::Log, [from, to], most);
            powers.retain(|(place, _)| *place >= floor + step.min(2.0) * 0.9);
            powers.splice(..0, (from <= *floor).then(|| (*floor, "≈ 0".into())));
            return powers;
        }
        Ticks::Log if to - from < 2.0 => {}
        Ticks::Whole | Ticks::Log => step = step.max(1.0),
        Ticks::Linear => {}
    }
    let first = (from / step - 1e-9).ceil();
    let mut places: Vec<f64> = (0..40)
        .map(|index| (first + f64::from(index)) * step)
        .filter(|place| *place <= to + 1e-9 * step)
        .collect();
    places.dedup();
    if places.len() < 2 && most < 6.0 {
        return ticks(kind, [from, to], most.max(2.0) * 1.4);
    }
    let texts = match kind {
        Ticks::Log => log_labels(&places, step),
        _ => labels(&places, step),
    };
    places.into_iter().zip(texts).collect()
}
