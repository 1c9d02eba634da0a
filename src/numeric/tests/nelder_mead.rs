use super::*;

fn search(mut point: [f64; 2], steps: [f64; 2], score: impl Fn(f64, f64) -> Score) -> [f64; 2] {
    nelder_mead(&mut point, &steps, 2000, |at| score(at[0], at[1]));
    point
}

#[test]
fn it_finds_the_tip_of_a_cone_and_the_end_of_a_curved_valley() {
    assert_near(
        &search([0.0; 2], [0.1; 2], |x, y| {
            Score::new(0.0, (x - 3.0).hypot(y + 1.0))
        }),
        &[3.0, -1.0],
        1e-10,
    );
    let valley = |x: f64, y: f64| Score::new(0.0, 100.0 * (y - x * x).powi(2) + (1.0 - x).powi(2));
    assert_near(&search([-1.2, 1.0], [0.1; 2], valley), &[1.0, 1.0], 1e-8);
}

#[test]
fn it_stops_at_the_edge_of_a_domain_and_leaves_a_fixed_variable_alone() {
    assert_near(
        &search([5.0, 7.0], [0.1, 0.0], |x, y| {
            Score::new(0.0, (x - 2.0).sqrt() + y)
        }),
        &[2.0, 7.0],
        1e-10,
    );
}

#[test]
fn it_reaches_the_feasible_set_from_outside() {
    let found = search([0.0; 2], [0.1; 2], |x, y| {
        Score::new((1.0 - x).max(0.0), (x - 2.0).powi(2) + y * y)
    });
    assert_near(&found, &[2.0, 0.0], 1e-7);
}

#[test]
fn on_a_plateau_it_stays_where_it_was_and_keeps_to_its_budget() {
    let mut point = [1.0, 2.0];
    let mut spent = 0;
    nelder_mead(&mut point, &[0.1; 2], 50, |_| {
        spent += 1;
        Score::new(0.0, 1.0)
    });
    assert!(point == [1.0, 2.0] && spent <= 55);
}
