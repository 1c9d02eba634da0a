use super::*;

#[test]
fn products_and_extremes_agree_with_plain_loops_at_every_length() {
    for length in 0..20 {
        let values: Vec<f64> = (0..length).map(|k| f64::from(k * k % 7) - 4.0).collect();
        assert_eq!(
            dot(&values, &values),
            values.iter().map(|v| v * v).sum::<f64>()
        );
        assert_eq!(
            least_of(&values, |v| -v),
            values.iter().map(|v| -v).fold(f64::INFINITY, f64::min)
        );
        assert_eq!(
            largest(&values),
            values.iter().map(|v| v.abs()).fold(0.0, f64::max)
        );
    }
    assert!(largest(&[1.0, f64::NAN, 2.0]).is_nan());
    assert_eq!(
        (
            median([3.0, f64::NAN, 1.0, f64::INFINITY, 2.0]),
            median([f64::NAN])
        ),
        (Some(2.0), None)
    );
}

#[test]
fn cholesky_factors_and_solves_a_definite_matrix() {
    let mut matrix = [4.0, 2.0, -2.0, 2.0, 10.0, 5.0, -2.0, 5.0, 21.0];
    assert!(cholesky(&mut matrix, 3, 0.0));
    assert_eq!(
        [0, 3, 4, 6, 7, 8].map(|at| matrix[at]),
        [2.0, 1.0, 3.0, -1.0, 2.0, 4.0]
    );
    let mut right = [2.0, 37.0, 71.0];
    cholesky_solve(&matrix, &mut right);
    assert_near(&right, &[1.0, 2.0, 3.0], 1e-14);
}

#[test]
fn cholesky_refuses_what_is_indefinite_semidefinite_or_undefined() {
    for mut matrix in [
        [1.0, 2.0, 2.0, 1.0],
        [0.1, 0.3, 0.3, 0.9],
        [1.0, 0.0, 0.0, f64::NAN],
    ] {
        assert!(!cholesky(&mut matrix, 2, 0.0));
    }
}

#[test]
fn a_singular_matrix_is_told_from_one_that_only_needs_pivoting() {
    assert!(is_singular(
        &mut [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0],
        3,
        1e-9
    ));
    assert!(!is_singular(&mut [0.0, 1.0, 1.0, 0.0], 2, 1e-9) && !is_singular(&mut [], 0, 1e-9));
}

#[test]
fn least_squares_on_a_diagonal_plus_rank_one_gives_the_cournot_outputs() {
    // q_i + Σq = i has q_i = i − n/2. The small size is factored, and the large one is not.
    for n in [4, 400] {
        let mut matrix = Structured::default();
        let mut step = Vec::new();
        matrix.reset(n, 1);
        matrix.sparse.extend((0..n).map(|i| (i, i, 1.0)));
        matrix.left.extend((0..n).map(|i| (i, 0, 1.0)));
        matrix.right.extend((0..n).map(|i| (0, i, 1.0)));
        assert!(matrix.least_squares(
            &(1..=n).map(|i| -(i as f64)).collect::<Vec<_>>(),
            0.0,
            &mut step
        ));
        assert_near(
            &step,
            &(1..=n)
                .map(|i| i as f64 - n as f64 / 2.0)
                .collect::<Vec<_>>(),
            1e-6,
        );
    }
}

#[test]
fn damped_least_squares_takes_the_shortest_step_onto_a_continuum() {
    for n in [4, 400] {
        let mut matrix = Structured::default();
        let mut step = Vec::new();
        matrix.reset(n, 1);
        matrix.left.extend((0..n).map(|i| (i, 0, 1.0)));
        matrix.right.extend((0..n).map(|i| (0, i, 1.0)));
        assert!(matrix.least_squares(&vec![-(n as f64); n], 1e-7, &mut step));
        assert_near(&step, &vec![1.0; n], 1e-6);
    }
}
