use super::sqp::Written;
use super::*;

fn solve(problem: &mut Written, at: &mut [f64]) -> (Option<Status>, Vec<f64>) {
    let mut sqp = Sqp::default();
    let status = sqp.solve_by_simplex(problem, problem.degree(), at);
    (status, sqp.multipliers.into_iter().skip(1).collect())
}

#[test]
fn it_finds_the_vertex_and_its_shadow_prices_from_inside_and_from_outside() {
    let rows = ["a <= 4", "2*b <= 12", "3*a + 2*b <= 18"];
    for mut at in [[1.0, 1.0], [50.0, 70.0]] {
        let (status, multipliers) = solve(
            &mut Written::new("-3*a - 5*b", &rows, "(0, inf)", 2),
            &mut at,
        );
        assert_eq!(status, Some(Status::Converged));
        assert_near(&at, &[2.0, 6.0], 1e-13);
        assert_near(&multipliers, &[0.0, 1.5, 1.0], 1e-13);
    }
}

#[test]
fn beales_degenerate_programme_does_not_cycle() {
    let rows = [
        "a/4 - 60*b - c/25 + 9*d <= 0",
        "a/2 - 90*b - c/50 + 3*d <= 0",
        "c <= 1",
    ];
    let mut at = [0.0; 4];
    solve(
        &mut Written::new("-3*a/4 + 150*b - c/50 + 6*d", &rows, "(0, inf)", 4),
        &mut at,
    );
    assert_near(&at, &[0.04, 0.0, 1.0, 0.0], 1e-13);
}

#[test]
fn a_tie_is_left_where_it_was() {
    let mut at = [0.25, 0.75];
    solve(
        &mut Written::new("a + b", &["a + b >= 1"], "(0, 1)", 2),
        &mut at,
    );
    assert_eq!(at, [0.25, 0.75]);
}

#[test]
fn clashing_rows_are_infeasible_and_an_unbounded_or_curved_problem_is_left_alone() {
    let mut clashing = Written::new("a", &["a + b <= 3", "2*a + 2*b = 8"], "(0, 9)", 2);
    assert_eq!(
        solve(&mut clashing, &mut [0.0; 2]).0,
        Some(Status::Infeasible)
    );
    for (cost, bounds) in [("-a", "(0, inf)"), ("(a - 3)^4", "(0, 9)")] {
        let mut at = [1.0];
        assert_eq!(
            solve(&mut Written::new(cost, &[], bounds, 1), &mut at).0,
            None
        );
        assert_eq!(at, [1.0]);
    }
}

#[test]
fn it_agrees_with_sqp_on_random_linear_and_quadratic_programmes() {
    let mut stream = Key::new(7).stream();
    for case in 0..120 {
        let mut form = || {
            let terms =
                ('a'..='f').map(|name| format!("({})*{name}", stream.below(7) as f64 - 3.0));
            terms.collect::<Vec<_>>().join(" + ")
        };
        let rows =
            ["= 0", "<= 0", "<= 1", "<= 2", ">= -1"].map(|side| format!("{} {side}", form()));
        let rows = rows.each_ref().map(String::as_str);
        let cost = if case % 2 == 0 {
            form()
        } else {
            format!("{} + ({})^2 + ({})^2 + a^2", form(), form(), form())
        };
        let mut problem = Written::new(&cost, &rows, "(-2, 3)", 6);
        let mut by_simplex = [2.5; 6];
        let mut by_sqp = [0.0; 6];
        assert_eq!(
            solve(&mut problem, &mut by_simplex).0,
            Some(Status::Converged)
        );
        Sqp::default().solve(&mut problem, &mut by_sqp, 200);
        let [ours, theirs] = [by_simplex, by_sqp].map(|at| {
            let mut values = [0.0; 6];
            problem.values(&at, &mut values);
            values
        });
        assert!(ours[1].abs() < 1e-11 && ours[2..].iter().all(|&row| row < 1e-11));
        assert_near(&ours[..1], &theirs[..1], 1e-8);
    }
}
