use super::*;
use crate::numeric::primal_dual::{PrimalDual, Programme};
use crate::numeric::qp::{Qp, Rows};

/// The point nearest to `target` that meets each row a·d + c ≤ 0, or = 0 for the first `equalities`.
fn nearest(target: [f64; 2], rows: &[[f64; 3]], equalities: usize) -> Option<Qp> {
    let normals: Vec<f64> = rows.iter().flat_map(|row| [row[0], row[1]]).collect();
    let constants: Vec<f64> = rows.iter().map(|row| row[2]).collect();
    let equality: Vec<bool> = (0..rows.len()).map(|row| row < equalities).collect();
    let rows = Rows {
        normals: &normals,
        constants: &constants,
        equality: &equality,
    };
    let mut qp = Qp::default();
    qp.solve(&[1.0, 0.0, 0.0, 1.0], &target.map(|at| -at), rows)
        .then_some(qp)
}

#[test]
fn with_no_rows_the_step_is_newtons() {
    // L Lᵀ = [[4, 2], [2, 10]]
    let mut qp = Qp::default();
    assert!(qp.solve(
        &[2.0, 0.0, 1.0, 3.0],
        &[-8.0, -22.0],
        Rows {
            normals: &[],
            constants: &[],
            equality: &[]
        }
    ));
    assert_near(&qp.step, &[1.0, 2.0], 1e-14);
}

#[test]
fn a_row_that_stops_binding_is_dropped() {
    let qp = nearest([0.0; 2], &[[-1.0, 0.0, 1.0], [-0.1, -0.1, 0.4]], 0).unwrap();
    assert_near(&qp.step, &[2.0, 2.0], 1e-12);
    assert_eq!(qp.active, [1]);
    assert_near(&qp.multipliers, &[20.0], 1e-10);
}

#[test]
fn an_equality_may_have_a_negative_multiplier() {
    let qp = nearest([0.0; 2], &[[1.0, 1.0, -2.0]], 1).unwrap();
    assert_near(
        &[qp.step, qp.multipliers].concat(),
        &[1.0, 1.0, -1.0],
        1e-14,
    );
}

#[test]
fn more_rows_than_variables_may_meet_at_the_answer() {
    let qp = nearest(
        [5.0, 4.0],
        &[
            [1.0, 0.0, -1.0],
            [0.0, 1.0, -1.0],
            [1.0, 1.0, -2.0],
            [1.0, 0.0, -1.0],
        ],
        0,
    )
    .unwrap();
    assert_near(&qp.step, &[1.0, 1.0], 1e-14);
    assert!(qp.active.len() == 2 && qp.multipliers.iter().all(|multiplier| *multiplier >= 0.0));
}

#[test]
fn repeated_equalities_and_opposite_inequalities_leave_a_line() {
    for (rows, equalities) in [
        ([[1.0, -1.0, 0.0]; 2], 2),
        ([[1.0, -1.0, 0.0], [-1.0, 1.0, 0.0]], 0),
    ] {
        assert_near(
            &nearest([3.0, 1.0], &rows, equalities).unwrap().step,
            &[2.0, 2.0],
            1e-14,
        );
    }
}

#[test]
fn rows_that_cannot_all_hold_are_reported() {
    assert!(nearest([0.0; 2], &[[1.0, 0.0, 1.0], [-1.0, 0.0, 1.0]], 0).is_none());
    assert!(nearest([0.0; 2], &[[1.0, 1.0, 1.0], [1.0, 1.0, -1.0]], 2).is_none());
}

#[test]
fn the_primal_dual_method_agrees_with_the_dual_one_on_banded_programmes() {
    let n = 40usize;
    let mut stream = Key::new(1).stream();
    for case in 0..20 {
        let hessian: Vec<f64> = (0..n * n)
            .map(|at| {
                [2.5, -1.0]
                    .get((at / n).abs_diff(at % n))
                    .copied()
                    .unwrap_or(0.0)
            })
            .collect();
        let gradient: Vec<f64> = (0..n).map(|_| 3.0 * stream.normal() - 1.0).collect();
        // A budget, a looser one, and the box from 0 to 1.
        let bounds = (0..2 * n).flat_map(|row| {
            (0..n).map(move |column| f64::from(column == row / 2) * [-1.0, 1.0][row % 2])
        });
        let normals: Vec<f64> = std::iter::repeat_n(1.0, 2 * n).chain(bounds).collect();
        let constants: Vec<f64> = [-12.0, -13.0]
            .into_iter()
            .chain((0..2 * n).map(|row| [0.0, -1.0][row % 2]))
            .collect();
        let equality: Vec<bool> = (0..constants.len())
            .map(|row| row == 0 && case % 2 == 0)
            .collect();
        let rows = Rows {
            normals: &normals,
            constants: &constants,
            equality: &equality,
        };
        let bounded = (0..2 * n).map(|row| row / 2).collect::<Vec<_>>();
        let mut factor = hessian.clone();
        let mut dual = Qp::default();
        let mut primal_dual = PrimalDual::default();
        primal_dual.is_active = equality.clone();
        assert!(cholesky(&mut factor, n, 0.0) && dual.solve(&factor, &gradient, rows));
        assert!(
            primal_dual.solve(Programme {
                hessian: &hessian,
                shift: 0.0,
                gradient: &gradient,
                rows,
                bounded: &bounded
            }),
            "{case}"
        );
        assert_near(&primal_dual.step, &dual.step, 1e-11);
    }
}
