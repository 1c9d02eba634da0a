//! Where a swarm settles: inertia against c1 + c2.
//!
//! While its bests stand still, a particle's distance from them follows x' = (1 + w − φ) x − w x_before, where
//! φ = c1 r1 + c2 r2. Its variance dies down if and only if |w| < 1 and
//!
//! ```text
//! c1 + c2 < 12 (1 − w²) / (3 (1 − w) + k (1 + w)),   k = (c1² + c2²) / (c1 + c2)²
//! ```
//!
//! With c1 = c2 that is Poli's second-order bound (2009), 24 (1 − w²) / (7 − 5 w).

use crate::figure::plots::list::Plot;
use crate::figure::{Axis, Figure, Mark, Marker, Place, Role, Swatch, Ticks};
use crate::game::Settings;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["stability"],
    title: |_| TITLE,
    help: "In the shaded part a swarm's steps die down, and outside it they need not.\n\n\
           With c1 = c2 its edge is Poli's bound, c1 + c2 < 24 (1 − w²) / (7 − 5w).",
    draw: |data| vec![stability(&data.settings)],
    drag: Some(dragged),
    ..Plot::STRIP
};

const TITLE: &str = "Where a swarm settles";

/// The sliders' usual ranges.
const INERTIAS: [f64; 2] = [0.0, 1.2];
const PULLS: [f64; 2] = [0.0, 6.0];
const COLUMNS: u8 = 50;

/// c1's share of c1 + c2.
fn own_share(settings: &Settings) -> f64 {
    let sum = settings.c1 + settings.c2;
    if sum > 0.0 { settings.c1 / sum } else { 0.5 }
}

/// The c1 + c2 below which a swarm settles.
fn strongest_pull(w: f64, own_share: f64) -> f64 {
    let k = own_share.powi(2) + (1.0 - own_share).powi(2);
    12.0 * (1.0 - w * w) / (3.0 * (1.0 - w) + k * (1.0 + w))
}

fn stability(settings: &Settings) -> Figure {
    if settings.method.is_rival() {
        return Figure::message(TITLE, "This method has no inertia and no pulls.");
    }
    let mut figure = Figure {
        title: TITLE.into(),
        x: Axis::new("inertia, w", INERTIAS, Ticks::Linear),
        y: Axis::new("pulls, c1 + c2", PULLS, Ticks::Linear),
        is_plane: true,
        ..Figure::default()
    };
    let column = |column: u8| {
        let w = f64::from(column) / f64::from(COLUMNS);
        [w, 0.0, strongest_pull(w, own_share(settings))]
    };
    figure.marks.push(Mark::Band {
        columns: (0..=COLUMNS).map(column).collect(),
        ink: Role::Payoff.faded(0.35),
    });
    figure.explain(Swatch::Patch(Role::Payoff), "settles");
    let pulls = settings.c1 + settings.c2;
    let first = [settings.w_max, pulls];
    if settings.w_min != settings.w_max {
        let last = [settings.w_min, pulls];
        figure.marks.push(Mark::Arrow {
            from: figure.pin(first),
            to: figure.pin(last),
            ink: Role::Text.into(),
        });
        figure.explain(Swatch::Line(Role::Text), "over the run");
    }
    figure.spot(first, Marker::Triangle, Role::Accent.into(), None);
    figure.explain(Swatch::Dot(Marker::Triangle, Role::Accent), "the sliders");
    figure
}

/// `settings` with its point dragged to a place on the map. c1 and c2 keep their ratio, and so do the two inertias.
fn dragged(settings: Settings, [w, pulls]: Place) -> Settings {
    let hundredths = |value: f64| (100.0 * value).round() / 100.0;
    let w = w.clamp(INERTIAS[0], INERTIAS[1]);
    let pulls = pulls.clamp(PULLS[0], PULLS[1]);
    let fall = if settings.w_max > settings.w_min {
        settings.w_min / settings.w_max
    } else {
        1.0
    };
    let share = own_share(&settings);
    Settings {
        w_max: hundredths(w),
        w_min: hundredths(fall * w),
        c1: hundredths(share * pulls),
        c2: hundredths((1.0 - share) * pulls),
        ..settings
    }
}

#[cfg(test)]
mod tests {
    use super::strongest_pull;

    /// The particle's second moments after many steps, worked out exactly.
    fn variance(w: f64, c1: f64, c2: f64) -> f64 {
        let mean = 1.0 + w - (c1 + c2) / 2.0;
        let square = mean * mean + (c1 * c1 + c2 * c2) / 12.0;
        let step = |[now, cross, before]: [f64; 3], _| {
            let next = square * now - 2.0 * mean * w * cross + w * w * before;
            [next, mean * now - w * cross, now]
        };
        (0..5000).fold([1.0; 3], step)[0]
    }

    #[test]
    fn the_variance_dies_just_inside_the_bound_and_grows_just_outside() {
        for w in [0.0, 0.4, 0.729, 0.9] {
            let polis = 24.0 * (1.0 - w * w) / (7.0 - 5.0 * w);
            assert!((strongest_pull(w, 0.5) - polis).abs() < 1e-12);
            for share in [0.0, 0.3, 0.5] {
                let at = |factor: f64| {
                    let sum = factor * strongest_pull(w, share);
                    variance(w, share * sum, (1.0 - share) * sum)
                };
                assert!(at(0.98) < 1e-3 && at(1.02) > 1e3, "{w} {share}");
            }
        }
    }
}
