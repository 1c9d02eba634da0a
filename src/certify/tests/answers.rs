//! What is proved, refuted and left unknown, on problems with known answers.

use super::lone::{BUDGET, FREE, judge, lone};
use crate::certify::{Answer, Certifier, Observer};
use crate::game::Game;
use crate::interval::Interval;

const INF: f64 = f64::INFINITY;

#[derive(Default)]
struct Tally {
    spent: usize,
    cancels_at: Option<usize>,
    area: f64,
}

impl Observer for Tally {
    fn goes_on(&mut self, spent: usize) -> bool {
        self.spent = spent;
        self.cancels_at.is_none_or(|limit| spent < limit)
    }

    fn examined(&mut self, _: usize, whole: &[Interval], left: Option<&[Interval]>) {
        let area = |region: &[Interval]| region.iter().map(|range| range.width()).product::<f64>();
        self.area += area(whole) - left.map_or(0.0, area);
    }
}

/// The boxes that the proof took.
#[track_caller]
fn proved(bounds: &[(f64, f64)], cost: &str, constraints: &[&str], point: &[f64]) -> usize {
    let mut tally = Tally::default();
    let answers = Certifier::new(&lone(bounds, cost, constraints)).judge(
        point,
        &[(0, 1e-6)],
        BUDGET,
        &mut tally,
    );
    assert_eq!(answers, [Answer::Proved], "{cost}");
    tally.spent
}

#[track_caller]
fn better_move(game: &Game, point: &[f64]) -> Vec<f64> {
    match judge(game, point, 1e-6, BUDGET) {
        Answer::Refuted { better, .. } => better,
        answer => panic!("{answer:?}"),
    }
}

fn joined(count: usize, term: impl Fn(usize) -> String) -> String {
    (1..=count).map(term).collect::<Vec<_>>().join(" + ")
}

#[test]
fn example_2_is_proved_at_its_solution_and_refuted_beside_it() {
    let certifier = Certifier::new(&Game::preset("example2").unwrap());
    let judge = |point: &[f64]| certifier.judge(point, &[(0, 1e-6), (1, 1e-6)], BUDGET, &mut ());
    assert_eq!(
        judge(&[7.0, 3.0, 12.0, 18.0, 0.0, 10.0, 30.0, 0.0]),
        [Answer::Proved, Answer::Proved]
    );
    let answers = judge(&[7.0, 3.0, 12.0, 18.0, 0.0, 10.0, 29.0, 0.5]);
    assert!(
        matches!(answers[..], [Answer::Proved, Answer::Refuted { gain, .. }] if (gain - 9.25).abs() < 1e-5)
    );
}

#[test]
fn convex_problems_need_no_search() {
    let free = (-INF, INF);
    assert_eq!(
        proved(
            &[free; 2],
            "y1^2 + y1*y2 + y2^2 - y1",
            &[],
            &[2.0 / 3.0, -1.0 / 3.0]
        ),
        0
    );
    assert_eq!(
        proved(
            &[(0.0, INF); 2],
            "-3*y1 - 5*y2",
            &["y2 <= 6", "3*y1 + 2*y2 <= 18"],
            &[2.0, 6.0]
        ),
        0
    );
    assert_eq!(
        proved(
            &[(0.0, 9.0); 2],
            "-min(y1, 2*y2)",
            &["y1 + y2 <= 3"],
            &[2.0, 1.0]
        ),
        0
    );
    assert_eq!(
        proved(
            &[(-2.0, 2.0); 2],
            "3*y1 + 4*y2",
            &["y1^2 + y2^2 <= 1"],
            &[-0.6, -0.8]
        ),
        0
    );
    let budget = joined(40, |k| format!("y{k}")) + " = 1";
    for term in ["-log(y#)", "y#*log(y#)", "-sqrt(y#)", "exp(y#)", "1/y#"] {
        let cost = joined(40, |k| term.replace('#', &k.to_string()));
        assert_eq!(
            proved(&[(0.0, 1.0); 40], &cost, &[&budget], &[0.025; 40]),
            0,
            "{term}"
        );
    }
}

#[test]
fn nor_do_problems_that_are_convex_inside() {
    let budget = joined(8, |k| format!("y{k}")) + " = 8";
    let inside = |term: &str| joined(8, |k| term.replace('#', &k.to_string()));
    let cobb_douglas = format!("-3*{}", inside("y#^0.125").replace('+', "*"));
    let ces = format!("-({})^2", inside("sqrt(y#)"));
    for cost in [
        cobb_douglas,
        ces,
        format!("sqrt({})", inside("y#^2")),
        format!("log({})", inside("exp(y#)")),
    ] {
        assert_eq!(
            proved(&[(0.0, INF); 8], &cost, &[&budget], &[1.0; 8]),
            0,
            "{cost}"
        );
    }
}

#[test]
fn awkward_problems_are_proved() {
    proved(&[(-9.0, 9.0)], "y1 - 2*log(y1)", &[], &[2.0]);
    proved(&[(0.0, 5.0)], "y1 + sqrt(y1 - 1)", &[], &[1.0]);
    proved(&[(0.0, 4.0)], "sqrt(abs(y1 - 1.3))", &[], &[1.3]);
    proved(&[(0.0, 1.0)], "0*y1", &[], &[0.3]);
    proved(&[(0.0, INF)], "y1 - 4*y1/(y1 + 1)", &[], &[1.0]);
    proved(&[(-INF, INF)], "y1^4 - 2*y1^2", &[], &[-1.0]);
    proved(&[(0.0, INF)], "y1^3 - 6*y1^2 + 15*y1 - 15*y1", &[], &[4.0]);
    proved(&[(-5.0, 5.0)], "y1", &["(y1 - 2)^2 <= 0"], &[2.0]);
    proved(
        &[(-2.0, 2.0); 2],
        "3*y1 + 4*y2",
        &["y1^2 + y2^2 = 1"],
        &[-0.6, -0.8],
    );
    proved(
        &[(0.0, INF); 3],
        "-y1^0.2*y2^0.3*y3^0.5",
        &["y1 + y2 + y3 <= 10"],
        &[2.0, 3.0, 5.0],
    );
    proved(
        &[(-5.0, 5.0); 30],
        &joined(30, |k| format!("y{k}^4 - 2*y{k}^2")),
        &[],
        &[1.0; 30],
    );
}

#[test]
fn an_infinite_range_is_never_cut_off() {
    let far_well = lone(&[(0.0, INF)], "atan(y1) - 2*exp(-(y1/1e30 - 5)^2)", FREE);
    assert!((better_move(&far_well, &[0.0])[0] / 5e30 - 1.0).abs() < 0.1);
    let beyond_reach = lone(&[(0.0, INF)], "atan(y1) - y1/1e250", FREE);
    assert_ne!(judge(&beyond_reach, &[0.0], 1e-6, BUDGET), Answer::Proved);
}

#[test]
fn constants_are_not_folded_in_floats() {
    // In floats the factor is 0, and the follower seems indifferent.
    let game = lone(&[(0.0, 1.0)], "(1e16 + 1 - 1e16)*y1", FREE);
    assert_ne!(judge(&game, &[1.0], 1e-6, BUDGET), Answer::Proved);
    let game = lone(&[(0.0, 1.0)], "1e20*(0.1 + 0.2 - 0.3 - 1e-17)*y1", FREE);
    assert_ne!(judge(&game, &[0.0], 1e-6, BUDGET), Answer::Proved);
}

#[test]
fn a_constraint_missed_by_rounding_proves_nothing() {
    let game = lone(&[(0.0, 1.0); 2], "y2", &["y1 <= -1e-12"]);
    assert_ne!(judge(&game, &[0.0, 1.0], 1e-6, BUDGET), Answer::Proved);
}

#[test]
fn rounding_far_out_refutes_nothing() {
    let game = lone(&[(0.0, INF); 2], "0.3*y2 - 0.1*y1", &["y1 <= 3*y2 + 1"]);
    assert!(!matches!(
        judge(&game, &[1.0, 0.0], 1e-6, 2000),
        Answer::Refuted { .. }
    ));
}

#[test]
fn whole_numbers_can_be_written_with_a_sine() {
    let limits = [
        "2*y1 + 3*y2 + 4*y3 <= 7",
        "sin(pi*y1) = 0",
        "sin(pi*y2) = 0",
        "sin(pi*y3) = 0",
    ];
    let game = lone(&[(0.0, 1.0); 3], "-3*y1 - 5*y2 - 6*y3", &limits);
    let better = better_move(&game, &[1.0, 1.0, 0.0]);
    assert!(
        better
            .iter()
            .zip([0.0, 1.0, 1.0])
            .all(|(found, known)| (found - known).abs() < 1e-14),
        "{better:?}"
    );
}

#[test]
fn a_point_without_a_value_is_unknown() {
    let game = lone(&[(-1.0, 1.0)], "log(y1)^2", FREE);
    for y in [-0.5, 0.0, f64::NAN, INF] {
        assert_eq!(
            judge(&game, &[y], 1e-6, BUDGET),
            Answer::Unknown { gap: INF }
        );
    }
}

#[test]
fn a_turned_needle_in_six_variables_is_found() {
    let centre = [2.3, -3.1, 1.7, 3.9, -2.2, 2.8];
    let offset = |k: usize| format!("(y{} - {})", k % 6 + 1, centre[k % 6]);
    let axis = |k: usize| {
        format!(
            "(0.6*{} - 0.7*{} + 0.4*{})",
            offset(k),
            offset(k + 1),
            offset(k + 3)
        )
    };
    let waves = joined(6, |k| format!("cos({0}/4)*cos(3*{0})", axis(k)));
    let bowl = joined(6, |k| format!("y{k}^2"));
    let game = lone(
        &[(-5.0, 5.0); 6],
        &format!("(1 + 0.05*({bowl}))*(1 - (0.5 + ({waves})/12)^120)"),
        FREE,
    );
    let better = better_move(&game, &[0.0; 6]);
    assert!(
        better
            .iter()
            .zip(centre)
            .all(|(found, known)| (found - known).abs() < 0.01),
        "{better:?}"
    );
    assert_eq!(judge(&game, &centre, 1e-6, BUDGET), Answer::Proved);
}

#[test]
fn the_boxes_of_a_proof_tile_the_region_and_cancelling_leaves_a_gap() {
    let game = lone(&[(0.0, 4.0); 2], "-y1*sin(y2) - y2*sin(y1)", FREE);
    let certifier = Certifier::new(&game);
    let point = better_move(&game, &[0.0; 2]);
    let mut tally = Tally::default();
    assert_eq!(
        certifier.judge(&point, &[(0, 1e-5)], BUDGET, &mut tally),
        [Answer::Proved]
    );
    assert!((tally.area - 16.0).abs() < 1e-9, "{}", tally.area);
    let mut tally = Tally {
        cancels_at: Some(1),
        ..Tally::default()
    };
    assert!(
        matches!(certifier.judge(&point, &[(0, 1e-5)], BUDGET, &mut tally)[0], Answer::Unknown { gap } if gap > 1e-5)
    );
}

#[test]
fn a_firms_problem_does_not_grow_with_its_market() {
    let total = joined(200, |k| format!("q{k}"));
    let firm = |k| {
        format!(
            r#"(variables: {{"q{k}": (0, inf)}}, objective: Maximize("q{k}*(201 - ({total}))"))"#
        )
    };
    let firms = (1..=200).map(firm).collect::<Vec<_>>().join(",");
    let text = format!(
        r#"(format: 1, name: "", leader: (objective: Minimize("q1")), followers: [{firms}])"#
    );
    let game = Game::parse(&text).unwrap();
    let point = [1.0; 200];
    let formulas = crate::certify::problem::formulas::Formulas::of_followers(&game);
    assert!(
        formulas
            .problem(77, &point, &formulas.values(&point))
            .unwrap()
            .nodes
            .len()
            < 6
    );
    assert_eq!(
        Certifier::new(&game).judge(
            &point,
            &(0..200).map(|firm| (firm, 1e-9)).collect::<Vec<_>>(),
            0,
            &mut ()
        ),
        vec![Answer::Proved; 200]
    );
}
