//! Each route by structure against enumeration, with a scout that claims a worse point than the optimum.

use crate::certify::leader::bound_by_structure;
use crate::certify::problem::formulas::Formulas;
use crate::certify::{BestKnown, Scout, Visit};
use crate::game::Game;
use crate::interval::Interval;
use crate::testing::seeded;
use proptest::prelude::*;

/// Claims a cost, and answers a visit with `reply`.
struct Claiming<F> {
    best: BestKnown,
    reply: F,
}

impl<F: Fn(&[f64]) -> Vec<f64>> Scout for Claiming<F> {
    fn best(&self) -> Option<&BestKnown> {
        Some(&self.best)
    }

    fn visit(&mut self, point: &[f64]) -> Visit {
        Visit {
            replies: (self.reply)(point),
            boxes: 1.0,
        }
    }

    fn goes_on(&mut self, _: usize) -> bool {
        true
    }

    fn bounded(&mut self, _: f64, _: &mut dyn Iterator<Item = &[Interval]>) {}
}

/// Holds the bound below `optimum` when the scout claims a worse cost, and near it when it claims that one.
fn check(
    text: &str,
    (optimum, point): (f64, Vec<f64>),
    slack: f64,
    reply: impl Fn(&[f64]) -> Vec<f64>,
) {
    let formulas = Formulas::of_all(&Game::parse(text).unwrap());
    let bound = |cost: f64, point: Vec<f64>| {
        let best = BestKnown {
            point,
            cost,
            resolution: 1e-9,
            tolerance: 1e-3,
        };
        bound_by_structure(
            &formulas,
            300,
            &mut Claiming {
                best,
                reply: &reply,
            },
        )
    };
    let misled = bound(optimum + 3.0, reply(&vec![0.0; point.len()]));
    assert!(
        misled <= optimum + 1e-9,
        "{misled} cuts off {optimum} in {text}"
    );
    let told = bound(optimum, point);
    assert!(
        (optimum - slack..=optimum + 1e-9).contains(&told),
        "{told} for {optimum} in {text}"
    );
}

/// Every list of `length` numbers from `values`.
fn lists(values: &[f64], length: usize) -> Vec<Vec<f64>> {
    let extended = |all: Vec<Vec<f64>>, _| {
        all.iter()
            .flat_map(|it| values.iter().map(move |v| [&it[..], &[*v]].concat()))
            .collect()
    };
    (0..length).fold(vec![Vec::new()], extended)
}

fn dot(a: &[i32], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| f64::from(*a) * b).sum()
}

fn least(costed: impl Iterator<Item = (f64, Vec<f64>)>) -> (f64, Vec<f64>) {
    costed.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn parts_with_a_shared_constraint_or_none(a in [1..4, 1..4, 1..4], b in [-6..3, -6..3, -6..3], supply in 2..9, kind in 0..3usize) {
        // Each follower tracks a − x within [0, 4], and the leader's cost is not convex in x.
        let row = ["", r#""sum(i in 1..3, x_i) <= S""#, r#""sum(i in 1..3, x_i) = S""#][kind];
        let text = format!(
            r#"(format: 3, name: "", constants: {{"a": {a:?}, "b": {b:?}, "S": {supply}}},
            leader: (variables: {{"x_i for i in 1..3": (0, 4)}}, objective: Minimize("sum(i in 1..3, x_i*(b_i + 2*y_i))"), subject_to: [{row}]),
            followers: [(for: "i in 1..3", variables: {{"y_i": (0, 4)}}, objective: Minimize("(y_i + x_i - a_i)^2"))])"#
        );
        let reply = |x: &[f64]| x[..3].iter().copied().chain((0..3).map(|i| (f64::from(a[i]) - x[i]).max(0.0))).collect::<Vec<_>>();
        // The cost is concave between whole numbers, so its least is at a whole point.
        let moves = lists(&[0.0, 1.0, 2.0, 3.0, 4.0], 3).into_iter().filter(|x| {
            let excess = x.iter().sum::<f64>() - f64::from(supply);
            [true, excess <= 0.0, excess == 0.0][kind]
        });
        let cost = |point: &[f64]| (0..3).map(|i| point[i] * (f64::from(b[i]) + 2.0 * point[3 + i])).sum::<f64>();
        check(&text, least(moves.map(|x| reply(&x)).map(|point| (cost(&point), point))), 0.05, reply);
    }

    #[test]
    fn a_leader_who_forbids_items(worth in [1..20, 1..20, 1..20, 1..20, 1..20], harm in [1..20, 1..20, 1..20, 1..20, 1..20], size in [1..9, 1..9, 1..9, 1..9, 1..9]) {
        let text = format!(
            r#"(format: 3, name: "", constants: {{"w": {worth:?}, "h": {harm:?}, "s": {size:?}}},
            leader: (variables: {{"x_i for i in 1..5": (0, 1)}}, integers: ["x_i for i in 1..5"], objective: Minimize("sum(i in 1..5, h_i*y_i)"), subject_to: ["sum(i in 1..5, x_i) <= 2"]),
            followers: [(variables: {{"y_i for i in 1..5": (0, 1)}}, integers: ["y_i for i in 1..5"], objective: Maximize("sum(i in 1..5, w_i*y_i)"),
                subject_to: ["sum(i in 1..5, s_i*y_i) <= 11", "y_i + x_i <= 1 for i in 1..5"])])"#
        );
        let all = lists(&[0.0, 1.0], 5);
        let reply = |x: &[f64]| {
            let loads = all.iter().filter(|y| dot(&size, y) <= 11.0 && y.iter().zip(x).all(|(y, x)| y + x <= 1.0));
            // Ties go to the leader.
            [&x[..5], &least(loads.map(|y| (dot(&harm, y) - 1e3 * dot(&worth, y), y.clone()))).1].concat()
        };
        let points = all.iter().filter(|x| x.iter().sum::<f64>() <= 2.0).map(|x| reply(x));
        check(&text, least(points.map(|point| (dot(&harm, &point[5..]), point))), 0.01, reply);
    }

    #[test]
    fn buyers_who_each_pick_a_product(value in [[0..7, 0..7], [0..7, 0..7], [0..7, 0..7]], is_whole in any::<bool>()) {
        let wholes = if is_whole { r#""y_{i,j} for j in 1..2""# } else { "" };
        let text = format!(
            r#"(format: 3, name: "", constants: {{"v": {value:?}}},
            leader: (variables: {{"p_j for j in 1..2": (0, 7)}}, objective: Minimize("-sum(i in 1..3, j in 1..2, p_j*y_{{i,j}})")),
            followers: [(for: "i in 1..3", variables: {{"y_{{i,j}} for j in 1..2": (0, 1)}}, integers: [{wholes}],
                objective: Maximize("sum(j in 1..2, (v_{{i,j}} - p_j)*y_{{i,j}})"), subject_to: ["y_{{i,1}} + y_{{i,2}} <= 1"])])"#
        );
        let reply = |p: &[f64]| {
            let choice = |v: &[i32; 2]| {
                let ranked = |y: [f64; 2]| (1e3 * (y[0] * p[0] + y[1] * p[1] - dot(v, &y)) - y[0] * p[0] - y[1] * p[1], y.to_vec());
                least([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].into_iter().map(ranked)).1
            };
            p[..2].iter().copied().chain(value.iter().flat_map(choice)).collect::<Vec<_>>()
        };
        // Every patch has whole vertices.
        let points = lists(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], 2).into_iter().map(|p| reply(&p));
        let cost = |point: &[f64]| -(2..8).map(|k| point[k % 2] * point[k]).sum::<f64>();
        check(&text, least(points.map(|point| (cost(&point), point))), 0.01, reply);
    }
}
