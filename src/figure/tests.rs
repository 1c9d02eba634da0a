use super::ticks::{round_range, ticks};
use super::*;

fn labels(range: [f64; 2], kind: Ticks) -> Vec<String> {
    ticks(&Axis::new("", range, kind), 4.0).into_iter().map(|(_, label)| label).collect()
}

#[test]
fn ticks_are_round_and_can_be_told_apart() {
    assert_eq!(labels([0.0, 40.0], Ticks::Linear), ["0", "10", "20", "30", "40"]);
    assert_eq!(labels([6599.98, 6600.02], Ticks::Linear), ["6599.98", "6599.99", "6600", "6600.01", "6600.02"]);
    assert_eq!(labels([-4.0, 4.0], Ticks::Log), ["0.0001", "0.01", "1", "100", "10000"]);
}

#[test]
fn an_axis_has_a_width_whatever_its_values() {
    for values in [vec![], vec![0.0], vec![5.0, 5.0], vec![f64::NAN, f64::INFINITY], vec![-1e308, 1e308], vec![1e-300]]
    {
        let [low, high] = round_range(values);
        assert!(low < high && (high - low).is_finite() && labels([low, high], Ticks::Linear).len() >= 2);
    }
}

#[test]
fn a_better_move_that_the_check_found_is_drawn_as_an_arrow() {
    let recipe = crate::testing::recipe("example1", Default::default());
    let origin = crate::solver::Origin { key: crate::numeric::Key::new(0), settings: recipe.settings, patient: false };
    let inside = crate::run::Inside::new(
        recipe.game.model(),
        &[5.0, 4.0, 7.0],
        origin,
        1..2,
        &crate::solver::Executor::new(false),
    );
    let better = crate::solver::Deviation { follower: 1, variables: [("y2".to_owned(), 5.0)].into(), gain: 4.0 };
    let figure = follower_figure(&recipe.game.game, &inside, &inside.followers[0], None, Some(&better));
    assert!(figure.marks.contains(&Mark::Arrow { from: [7.0, 4.0], to: [5.0, 0.0], ink: Role::Bad.into() }));
}
