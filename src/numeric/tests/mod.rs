//! Each routine on problems with known answers, degenerate ones too.

mod dense;
mod nelder_mead;
mod qp;
mod simplex;
mod sqp;

use super::*;

#[track_caller]
fn assert_near(found: &[f64], known: &[f64], tolerance: f64) {
    assert_eq!(found.len(), known.len());
    assert!(
        found
            .iter()
            .zip(known)
            .all(|(a, b)| (a - b).abs() <= tolerance),
        "{found:?} is not {known:?}"
    );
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
    assert!(
        ranked
            .windows(2)
            .all(|pair| pair[0].beats(pair[1]) && pair[0].key() < pair[1].key())
    );
}

#[test]
fn joined_sets_go_by_their_least_member() {
    let mut sets = UnionFind::new(6);
    sets.union(5, 3);
    sets.union(4, 1);
    assert_eq!(sets.union(5, 4), 1);
    assert_eq!(sets.into_sets(), [vec![0], vec![1, 3, 4, 5], vec![2]]);
}
