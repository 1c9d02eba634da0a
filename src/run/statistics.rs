//! Quantiles, a confidence interval for a share, and a paired rank test.

/// The `fraction` quantile of `sorted`, interpolated; 0 if it is empty.
pub(crate) fn quantile(sorted: &[f64], fraction: f64) -> f64 {
    let place = fraction * sorted.len().saturating_sub(1) as f64;
    match (sorted.get(place as usize), sorted.get(place.ceil() as usize)) {
        (Some(low), Some(high)) if low < high => low + place.fract() * (high - low),
        (low, _) => low.copied().unwrap_or(0.0),
    }
}

/// Wilson's 95% interval for `successes` of `count`.
pub(super) fn wilson_interval(successes: usize, count: usize) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let (successes, count) = (successes as f64, count as f64);
    let spread = Z * (successes * (count - successes) / count.max(1.0) + Z * Z / 4.0).sqrt();
    [-spread, spread].map(|spread| ((successes + Z * Z / 2.0 + spread) / (count + Z * Z)).clamp(0.0, 1.0))
}

/// Wilcoxon's signed-rank test of paired `differences`: the two-sided p-value, and whether the positive
/// ones outrank the negative. Zeros are dropped. As in SciPy, it is exact for up to 50 pairs with no
/// tie or zero and for up to 13 with them, and otherwise uses the normal approximation.
pub(super) fn signed_rank_test(differences: &[f64]) -> (f64, bool) {
    let mut signed: Vec<f64> = differences.iter().copied().filter(|difference| *difference != 0.0).collect();
    signed.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Doubled, so that the mean rank of a tie is whole.
    let mut ranks: Vec<usize> = Vec::new();
    for tie in signed.chunk_by(|a, b| a.abs() == b.abs()) {
        ranks.extend(std::iter::repeat_n(2 * ranks.len() + tie.len() + 1, tie.len()));
    }
    let total: usize = ranks.iter().sum();
    let positive: usize =
        ranks.iter().zip(&signed).filter(|(_, difference)| **difference > 0.0).map(|(rank, _)| rank).sum();
    let smaller = positive.min(total - positive);
    let is_plain = signed.len() == differences.len() && ranks.is_sorted_by(|a, b| a < b);
    let p = if total == 0 || differences.len() <= if is_plain { 50 } else { 13 } {
        let mut chances = vec![0.0; total + 1];
        chances[0] = 1.0;
        for &rank in &ranks {
            for sum in (0..=total).rev() {
                chances[sum] = 0.5 * (chances[sum] + sum.checked_sub(rank).map_or(0.0, |without| chances[without]));
            }
        }
        2.0 * chances[..=smaller].iter().sum::<f64>()
    } else {
        let deviation = ranks.iter().map(|&rank| (rank as f64).powi(2) / 4.0).sum::<f64>().sqrt();
        libm::erfc((total as f64 / 2.0 - smaller as f64) / deviation / std::f64::consts::SQRT_2)
    };
    (p.min(1.0), 2 * positive > total)
}
