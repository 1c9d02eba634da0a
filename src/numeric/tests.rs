use super::qp::{Qp, Rows};
use super::*;

#[test]
fn the_quadratic_programme_drops_a_row_that_stops_binding() {
    // The point nearest to (0, 0) with d1 ≥ 1 and d1 + d2 ≥ 4 is (2, 2), where only the second binds.
    let rows = Rows { normals: &[-1.0, 0.0, -0.1, -0.1], constants: &[1.0, 0.4], equality: &[false; 2] };
    let mut qp = Qp::default();
    assert!(qp.solve(&[1.0, 0.0, 0.0, 1.0], &[0.0; 2], rows));
    assert!(qp.step.iter().all(|step| (step - 2.0).abs() < 1e-12) && qp.active == [1]);
}

#[test]
fn rows_that_cannot_all_hold_are_reported() {
    let rows = Rows { normals: &[1.0, -1.0], constants: &[1.0, 1.0], equality: &[false; 2] };
    assert!(!Qp::default().solve(&[1.0], &[0.0], rows));
}

#[test]
fn the_simplex_search_finds_the_tip_of_a_cone() {
    let mut point = [0.0, 0.0];
    simplex_search(&mut point, &[0.1; 2], 1000, |at| Score::new(0.0, (at[0] - 3.0).hypot(at[1] + 1.0)));
    assert!((point[0] - 3.0).hypot(point[1] + 1.0) < 1e-10);
}

#[test]
fn a_pole_is_told_from_a_cusp_and_a_narrow_well() {
    let test = |cost: fn(f64) -> f64| is_pole(&[1e-15], |_| 1.0, |at| cost(at[0]));
    assert!(test(|x| x.abs().ln()) && test(|x| -1.0 / x));
    assert!(!test(|x| x.abs().sqrt()) && !test(|x| -(-(x / 1e-7).powi(2)).exp()));
}

#[test]
fn keys_order_scores_as_beats_does() {
    let ranked = [
        Score::new(0.0, -5.0),
        Score::new(0.0, 1e100),
        Score::new(1e-12, -9.0),
        Score::new(3.0, 0.0),
        Score::UNDEFINED,
    ];
    assert!(ranked.windows(2).all(|pair| pair[0].beats(pair[1]) && pair[0].key() < pair[1].key()));
}
