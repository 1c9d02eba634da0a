//! Dense algebra on small row-major matrices, in the caller's memory: these run millions of times a solve.

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    if a.len() < 8 {
        return a.iter().zip(b).map(|(a, b)| a * b).sum();
    }
    // Four running sums let the loop vectorise.
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b[..a.len()].as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// target += factor · source
#[inline]
pub(super) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(target, source)| *target += factor * source);
}

/// The largest absolute value; NaN if any is.
#[inline]
pub(crate) fn largest(values: &[f64]) -> f64 {
    // Without its sign a float's bits order as it does, with NaN last, and whole numbers compare faster.
    let bits = values.iter().map(|value| value.abs().to_bits());
    f64::from_bits(bits.fold(0, u64::max))
}

/// The least of `map` over `values`, in four running minima so that the loop vectorises.
#[inline(always)]
pub(crate) fn least_of(values: &[f64], map: impl Fn(f64) -> f64) -> f64 {
    let lesser = |a: f64, b: f64| if b < a { b } else { a };
    let (fours, rest) = values.as_chunks::<4>();
    let mut minima = [f64::INFINITY; 4];
    for four in fours {
        for lane in 0..4 {
            minima[lane] = lesser(minima[lane], map(four[lane]));
        }
    }
    rest.iter()
        .map(|&value| map(value))
        .chain(minima)
        .fold(f64::INFINITY, lesser)
}

/// The middle one of the finite `values`.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values
        .into_iter()
        .filter(|value| value.is_finite())
        .collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Whether Gaussian elimination with partial pivoting meets a pivot below `floor`. Overwrites the matrix.
pub(crate) fn is_singular(matrix: &mut [f64], n: usize, floor: f64) -> bool {
    for k in 0..n {
        let size = |row: &usize| matrix[row * n + k].abs();
        let pivot_row = (k..n)
            .max_by(|a, b| size(a).total_cmp(&size(b)))
            .unwrap_or(k);
        if size(&pivot_row) < floor {
            return true;
        }
        (k..n).for_each(|column| matrix.swap(k * n + column, pivot_row * n + column));
        let (upper, lower) = matrix.split_at_mut((k + 1) * n);
        let pivot = &upper[k * n + k..];
        for row in lower.chunks_exact_mut(n) {
            let factor = -row[k] / pivot[0];
            add_scaled(&mut row[k..], factor, pivot);
        }
    }
    false
}
