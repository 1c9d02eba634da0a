//! The batched tape against the same F = ‖Θ‖² written by hand, for each example's first follower.

use crate::{in_turn, preset, seconds};
use ipso::probe::Fitness;
use std::hint::black_box;

const COUNT: usize = 40;
const REPEATS: usize = 5000;

fn fb(a: f64, b: f64) -> f64 {
    a + b - (a * a + b * b).sqrt()
}

fn example2(x: &[f64], [y1, y2, l1, l2, low1, high1, low2, high2]: [f64; 8]) -> f64 {
    let slopes = [
        2.0 * (y1 - 4.0) + 0.4 * l1 + 0.6 * l2 - low1 + high1,
        2.0 * (y2 - 13.0) + 0.7 * l1 + 0.3 * l2 - low2 + high2,
    ];
    let constraints = [
        fb(x[0] - 0.4 * y1 - 0.7 * y2, l1),
        fb(x[1] - 0.6 * y1 - 0.3 * y2, l2),
    ];
    let bounds = [
        fb(y1, low1),
        fb(20.0 - y1, high1),
        fb(y2, low2),
        fb(20.0 - y2, high2),
    ];
    squares(slopes) + squares(constraints) + squares(bounds)
}

fn example3(x: &[f64], [y1, y2, l, low1, low2]: [f64; 5]) -> f64 {
    let (sin1, cos1) = y1.sin_cos();
    let (sin2, cos2) = y2.sin_cos();
    squares([
        l - low1 - sin2 - y2 * cos1,
        l - low2 - sin1 - y1 * cos2,
        fb(x[0] - y1 - y2, l),
        fb(y1, low1),
        fb(y2, low2),
    ])
}

fn squares<const N: usize>(rows: [f64; N]) -> f64 {
    rows.iter().map(|row| row * row).sum()
}

fn compare<const N: usize>(name: &str, x: &[f64], by_hand: impl Fn(&[f64], [f64; N]) -> f64) {
    let columns: [[f64; COUNT]; N] = std::array::from_fn(|d| {
        std::array::from_fn(|i| ((d * COUNT + i) as f64 * 0.618).fract() * 10.0)
    });
    let mut fitness = Fitness::new(&preset(name), x);
    let mut batched = Vec::new();
    let mut written = [0.0; COUNT];
    let tape = |_| {
        seconds(|| {
            (0..REPEATS).for_each(|_| {
                fitness.evaluate(
                    black_box(columns.as_flattened()),
                    COUNT,
                    black_box(&mut batched),
                )
            })
        })
    };
    let mut once = || {
        let columns = black_box(&columns);
        let x = black_box(x);
        written
            .iter_mut()
            .enumerate()
            .for_each(|(i, out)| *out = by_hand(x, std::array::from_fn(|d| columns[d][i])));
        black_box(&mut written);
    };
    let (tape, hand) = in_turn(21, tape, |_| seconds(|| (0..REPEATS).for_each(|_| once())));
    assert!(
        batched
            .iter()
            .zip(written)
            .all(|(a, b)| (a - b).abs() <= 1e-12 * b),
        "the two disagree"
    );
    let nanoseconds = 1e9 / (REPEATS * COUNT) as f64;
    println!(
        "  {name}: tape {:.1} ns a point, by hand {:.1} ns, ratio {:.2}",
        tape * nanoseconds,
        hand * nanoseconds,
        tape / hand
    );
}

pub fn against_hand_written() {
    compare("example2", &[7.0, 3.0, 12.0, 18.0], example2);
    compare("example3", &[8.0, 2.0, 0.0], example3);
}
