//! Lemke's complementary pivoting (1965), for z ≥ 0 with w = q + M z ≥ 0 and z·w = 0.
//!
//! An artificial variable z₀ times a positive *covering vector* is added to w, large enough that z = 0 solves the
//! problem. Each pivot then brings in the complement of the variable that last left, until z₀ itself leaves.

/// Paths are a few times as long as the problem is large. A far longer one is cycling.
const PIVOTS_PER_ROW: usize = 100;
/// A smaller entry is rounding, in a matrix whose entries are near 1.
const SMALLEST_PIVOT: f64 = 1e-11;

/// A solution z, with `matrix` by row; `None` if the path runs off or does not end.
pub(crate) fn lemke(matrix: &[f64], q: &[f64], covering: &[f64]) -> Option<Vec<f64>> {
    let n = q.len();
    // The columns of w − M z − d z₀ = q: first w, then z, z₀ and the right side.
    let [artificial, right] = [2 * n, 2 * n + 1];
    let row = |i: usize| -> Vec<f64> {
        let unit = (0..n).map(|j| f64::from(i == j));
        let negated = matrix[i * n..][..n].iter().map(|entry| -entry);
        unit.chain(negated).chain([-covering[i], q[i]]).collect()
    };
    let mut tableau: Vec<Vec<f64>> = (0..n).map(row).collect();
    let mut basic: Vec<usize> = (0..n).collect();
    let mut entering = artificial;
    let mut leaving =
        (0..n).min_by(|&a, &b| (q[a] / covering[a]).total_cmp(&(q[b] / covering[b])))?;
    if q[leaving] >= 0.0 {
        return Some(vec![0.0; n]);
    }
    for _ in 0..PIVOTS_PER_ROW * n {
        let pivot = tableau[leaving][entering];
        let pivot_row: Vec<f64> = tableau[leaving].iter().map(|entry| entry / pivot).collect();
        for row in &mut tableau {
            let factor = row[entering];
            super::dense::add_scaled(row, -factor, &pivot_row);
        }
        tableau[leaving] = pivot_row;
        let left = std::mem::replace(&mut basic[leaving], entering);
        if left == artificial {
            let value = |k: usize| {
                basic
                    .iter()
                    .position(|it| *it == n + k)
                    .map_or(0.0, |row| tableau[row][right].max(0.0))
            };
            return Some((0..n).map(value).collect());
        }
        entering = (left + n) % (2 * n);
        // Ties in the ratio are broken by the columns of w in turn, which keeps a degenerate path from cycling.
        let ratio = |row: usize, column: usize| tableau[row][column] / tableau[row][entering];
        let compared = |a: &usize, b: &usize| {
            let differences = [right]
                .into_iter()
                .chain(0..n)
                .map(|column| ratio(*a, column) - ratio(*b, column));
            let first = differences.into_iter().find(|it| it.abs() > SMALLEST_PIVOT);
            first.unwrap_or(0.0).total_cmp(&0.0)
        };
        leaving = (0..n)
            .filter(|&row| tableau[row][entering] > SMALLEST_PIVOT)
            .min_by(compared)?;
    }
    None
}
