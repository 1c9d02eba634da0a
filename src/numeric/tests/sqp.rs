use super::*;
use crate::formula::{Scratch, Tape};
use crate::game::Game;

/// A plain function's problem, from its text.
pub(super) struct Written {
    game: Game,
    tape: Tape,
    scratch: Scratch,
}

impl Problem for Written {
    fn bounds(&self, variable: usize) -> Bounds {
        self.game.variables()[variable].bounds()
    }

    fn row_count(&self) -> usize {
        self.tape.output_count()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.game.leader().conditions[row - 1].equality
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        self.tape.evaluate_at(&mut self.scratch, at);
        values
            .iter_mut()
            .enumerate()
            .for_each(|(row, value)| *value = self.tape.value(&self.scratch, row));
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        self.tape.evaluate_at(&mut self.scratch, at);
        self.tape.differentiate(&mut self.scratch);
        (0..self.row_count()).for_each(|row| out.copy(row, 1.0, &self.tape, &self.scratch, row));
    }

    fn is_linear(&self) -> bool {
        let degree = |row| self.game.graph().degree(row, |_| true);
        self.game
            .leader()
            .conditions
            .iter()
            .all(|row| degree(row.expr) <= 1)
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        self.tape.hessian(
            &mut self.scratch,
            weights.iter().copied().enumerate(),
            hessian,
        );
    }
}

impl Written {
    pub fn degree(&self) -> u32 {
        self.game.graph().degree(self.game.leader().cost, |_| true)
    }

    /// With `count` variables a, b, … each in `bounds`.
    pub fn new(cost: &str, constraints: &[&str], bounds: &str, count: usize) -> Self {
        let variables: String = ('a'..)
            .take(count)
            .map(|name| format!(r#""{name}": {bounds},"#))
            .collect();
        let leader = format!(
            r#"(variables: {{{variables}}}, objective: Minimize("{cost}"), subject_to: {constraints:?})"#
        );
        let game = Game::parse(&format!(r#"(format: 2, name: "", leader: {leader})"#)).unwrap();
        let tape = Tape::new(game.graph(), &game.leader().formulas(), 0..count);
        Self {
            game,
            tape,
            scratch: Scratch::default(),
        }
    }
}

/// Where it ends from `at`, and its multipliers.
fn solve(
    cost: &str,
    constraints: &[&str],
    bounds: &str,
    at: &[f64],
) -> (Status, Vec<f64>, Vec<f64>) {
    let mut problem = Written::new(cost, constraints, bounds, at.len());
    let mut sqp = Sqp::default();
    let mut at = at.to_vec();
    let status = sqp.solve(&mut problem, &mut at, 200);
    (status, at, sqp.multipliers[1..].to_vec())
}

const FREE: &str = "(-inf, inf)";

#[test]
fn it_solves_rosenbrocks_valley_and_hock_and_schittkowskis_problem_71() {
    let (status, at, _) = solve("100*(b - a^2)^2 + (1 - a)^2", &[], FREE, &[-1.2, 1.0]);
    assert_eq!(status, Status::Converged);
    assert_near(&at, &[1.0, 1.0], 1e-12);
    let constraints = ["a*b*c*d >= 25", "a^2 + b^2 + c^2 + d^2 = 40"];
    let (status, at, _) = solve(
        "a*d*(a + b + c) + c",
        &constraints,
        "(1, 5)",
        &[1.0, 5.0, 5.0, 1.0],
    );
    assert_eq!(status, Status::Converged);
    assert_near(&at, &[1.0, 4.7429996, 3.8211500, 1.3794083], 1e-6);
}

#[test]
fn the_answer_and_its_multiplier_follow_the_units() {
    for unit in [1e-14, 1.0, 1e14] {
        let (_, at, multipliers) = solve(
            &format!("{unit:e}*(a + b)"),
            &["a^2 + b^2 <= 2"],
            FREE,
            &[0.3, 0.1],
        );
        assert_near(
            &[at[0], at[1], multipliers[0] / unit],
            &[-1.0, -1.0, 0.5],
            1e-10,
        );
    }
}

#[test]
fn a_flat_optimum_is_found_as_exactly_as_a_sharp_one() {
    assert_near(&solve("1e6 + (a - 3)^4", &[], FREE, &[0.0]).1, &[3.0], 1e-9);
}

#[test]
fn a_linear_programme_ends_on_its_degenerate_vertex() {
    let (status, at, _) = solve(
        "-a - b",
        &["a <= 1", "b <= 1", "a + b <= 2", "2*a + b <= 3"],
        "(0, 9)",
        &[0.0; 2],
    );
    assert_eq!(status, Status::Converged);
    assert_near(&at, &[1.0, 1.0], 1e-14);
}

#[test]
fn it_leaves_a_bound_with_an_infinite_slope_and_stays_put_when_indifferent() {
    assert_near(
        &solve("a - 4*sqrt(a)", &[], "(0, 9)", &[0.0]).1,
        &[4.0],
        1e-10,
    );
    assert_eq!(
        solve("0*a", &[], "(0, 9)", &[2.5]),
        (Status::Converged, vec![2.5], vec![])
    );
}

#[test]
fn what_has_no_answer_is_not_called_converged() {
    assert_eq!(
        solve("a", &["a + b >= 3", "a + b <= 1"], FREE, &[0.0; 2]).0,
        Status::Infeasible
    );
    assert_eq!(solve("log(a)", &[], FREE, &[-1.0]).0, Status::Undefined);
    assert_eq!(solve("a", &[], FREE, &[0.0]).0, Status::Stalled);
}
