//! Where a function of one variable changes sign.

/// A game has few such places, and they are far apart.
const SCANNED: usize = 32;
/// Enough to bring an interval down to adjacent floats.
const BISECTIONS: usize = 60;

/// Each place in `low..=high` at which a scan sees `function` change sign, found by bisection. The function is
/// at least 0 there.
pub(crate) fn sign_changes(low: f64, high: f64, mut function: impl FnMut(f64) -> f64) -> Vec<f64> {
    let places = (0..=SCANNED).map(|k| low + (high - low) * k as f64 / SCANNED as f64);
    // A zero says nothing of the sign, so the places on either side of it are compared.
    let scan: Vec<(f64, f64)> = places
        .map(|at| (at, function(at)))
        .filter(|(_, value)| value.abs() > 0.0)
        .collect();
    let mut roots = Vec::new();
    for pair in scan
        .windows(2)
        .filter(|pair| (pair[0].1 < 0.0) != (pair[1].1 < 0.0))
    {
        let [mut negative, mut other] = if pair[0].1 < 0.0 {
            [pair[0].0, pair[1].0]
        } else {
            [pair[1].0, pair[0].0]
        };
        for _ in 0..BISECTIONS {
            let middle = negative.midpoint(other);
            if function(middle) < 0.0 {
                negative = middle;
            } else {
                other = middle;
            }
        }
        roots.push(other);
    }
    roots
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_root_on_a_scanned_place_and_one_between_are_both_found() {
        let roots = super::sign_changes(0.0, 32.0, |t| (t - 7.0) * (t - 20.3));
        assert!(roots.len() == 2 && roots[0] == 7.0 && (roots[1] - 20.3).abs() < 1e-13);
    }
}
