//! Quantiles, a confidence interval for a share, a paired rank test, and a correction for making many.

/// The `fraction` quantile of `sorted`, interpolated; 0 if it is empty.
pub(crate) fn quantile(sorted: &[f64], fraction: f64) -> f64 {
    let place = fraction * sorted.len().saturating_sub(1) as f64;
    match (
        sorted.get(place as usize),
        sorted.get(place.ceil() as usize),
    ) {
        (Some(low), Some(high)) if low < high => low + place.fract() * (high - low),
        (low, _) => low.copied().unwrap_or(0.0),
    }
}

/// Wilson's 95% interval for `successes` of `count`.
pub(super) fn wilson_interval(successes: usize, count: usize) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let successes = successes as f64;
    let count = count as f64;
    let spread = Z * (successes * (count - successes) / count.max(1.0) + Z * Z / 4.0).sqrt();
    [-spread, spread]
        .map(|spread| ((successes + Z * Z / 2.0 + spread) / (count + Z * Z)).clamp(0.0, 1.0))
}

/// Wilcoxon's signed-rank test of paired `differences`: the two-sided p-value, and whether the positive
/// ones outrank the negative. Zeros are dropped. As in SciPy, it is exact for up to 50 pairs with no
/// tie or zero and for up to 13 with them, and otherwise uses the normal approximation.
pub(super) fn signed_rank_test(differences: &[f64]) -> (f64, bool) {
    let mut signed: Vec<f64> = differences
        .iter()
        .copied()
        .filter(|difference| *difference != 0.0)
        .collect();
    signed.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Doubled, so that the mean rank of a tie is whole.
    let mut ranks: Vec<usize> = Vec::new();
    for tie in signed.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(std::iter::repeat_n(
            2 * ranks.len() + tie.len() + 1,
            tie.len(),
        ));
    }
    let total: usize = ranks.iter().sum();
    let positive: usize = ranks
        .iter()
        .zip(&signed)
        .filter(|(_, difference)| **difference > 0.0)
        .map(|(rank, _)| rank)
        .sum();
    let smaller = positive.min(total - positive);
    let is_plain = signed.len() == differences.len() && ranks.is_sorted_by(|a, b| a < b);
    let p = if total == 0 || differences.len() <= if is_plain { 50 } else { 13 } {
        let mut chances = vec![0.0; total + 1];
        chances[0] = 1.0;
        for &rank in &ranks {
            for sum in (0..=total).rev() {
                chances[sum] = 0.5
                    * (chances[sum]
                        + sum
                            .checked_sub(rank)
                            .map_or(0.0, |without| chances[without]));
            }
        }
        2.0 * chances[..=smaller].iter().sum::<f64>()
    } else {
        let deviation = ranks
            .iter()
            .map(|&rank| (rank as f64).powi(2) / 4.0)
            .sum::<f64>()
            .sqrt();
        libm::erfc((total as f64 / 2.0 - smaller as f64) / deviation / std::f64::consts::SQRT_2)
    };
    (p.min(1.0), 2 * positive > total)
}

/// Holm's step-down adjustment. Rejecting where the result is below a level keeps the chance of any false
/// rejection among all of `p_values` below that level.
pub(super) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = p_values.to_vec();
    let mut highest = 0f64;
    for (rank, index) in order.into_iter().enumerate() {
        highest = highest.max((p_values.len() - rank) as f64 * p_values[index]);
        adjusted[index] = highest.min(1.0);
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(found: &[f64], expected: &[f64]) {
        let is_near =
            |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-11 * expected + 1e-16;
        assert!(
            found.len() == expected.len() && found.iter().zip(expected).all(is_near),
            "{found:?}, not {expected:?}"
        );
    }

    #[test]
    fn the_rank_test_gives_scipys_values() {
        let assert_p = |differences: &[f64], expected| {
            assert_near(&[signed_rank_test(differences).0], &[expected])
        };
        // From scipy.stats.wilcoxon with its defaults. Exact:
        assert_p(
            &[1.5, -0.4, 2.2, 3.1, -0.9, 4.0, 2.8, 0.7, 5.5, -1.1],
            0.048828125,
        );
        assert_p(&[1.0, 2.0, 3.0, 4.0, 5.0], 0.0625);
        assert_p(
            &(1..=30).map(f64::from).collect::<Vec<_>>(),
            1.862645149230957e-9,
        );
        // By permutation:
        assert_p(&[1.0, 1.0, -1.0, 0.0, 2.0, 3.0, 3.0, -2.0, 4.0], 0.140625);
        // By the normal approximation:
        assert_p(
            &[&[40.0; 20][..], &[-40.0; 5], &[0.0; 5]].concat(),
            0.0026997960632601866,
        );
        assert_p(
            &(0..30)
                .map(|k| f64::from(k * 7 % 11 - 4))
                .collect::<Vec<_>>(),
            0.09072862705511989,
        );
        assert_p(
            &(1..=60)
                .map(|k| f64::from(if k % 3 == 0 { -k } else { k }))
                .collect::<Vec<_>>(),
            0.03590012321587811,
        );
        assert_eq!(signed_rank_test(&[0.0; 30]), (1.0, false));
        assert!(signed_rank_test(&[1.0, 2.0, -0.5]).1);
    }

    #[test]
    fn the_interval_for_a_share_gives_scipys_values() {
        // From scipy.stats.binomtest(k, n).proportion_ci(method="wilson").
        assert_near(
            &wilson_interval(27, 30),
            &[0.7437891742081592, 0.9654001112526657],
        );
        assert_near(&wilson_interval(0, 30), &[0.0, 0.11351339317396875]);
        assert_near(&wilson_interval(30, 30), &[0.8864866068260312, 1.0]);
        assert_near(
            &wilson_interval(1, 5),
            &[0.036224108632430196, 0.6244653702374747],
        );
    }

    #[test]
    fn the_quartiles_are_numpys() {
        let sorted = [1.0, 2.0, 4.0, 8.0, 16.0, 23.5, 42.0, 100.25];
        assert_near(
            &[0.25, 0.5, 0.75].map(|fraction| quantile(&sorted, fraction)),
            &[3.5, 12.0, 28.125],
        );
    }

    #[test]
    fn holms_values_never_fall_in_rank_order_and_never_pass_one() {
        // In rank order the factors are 6, 5, 4, 3, 2 and 1; the second 0.04 is lifted from 0.08.
        assert_near(
            &holm(&[0.01, 0.04, 0.03, 0.005, 0.04, 0.7]),
            &[0.05, 0.12, 0.12, 0.03, 0.12, 0.7],
        );
        assert_near(&holm(&[0.6, 0.9]), &[1.0, 1.0]);
    }
}
