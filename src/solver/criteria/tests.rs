//! The criteria on single points, through the check.

use crate::game::Game;
use crate::play::judge;
use crate::solver::{Executor, Judgement, PROOF_BOXES, Proof, Verdict};

fn judged(leader: &str, followers: &str, point: &[f64]) -> Judgement {
    let text = format!(r#"(format: 3, name: "", leader: ({leader}), followers: [{followers}])"#);
    let game = Game::parse(&text).unwrap();
    judge(&game, point, PROOF_BOXES, &Executor::new(false), &mut ()).unwrap()
}

fn is_proved(judgement: &Judgement) -> bool {
    judgement.leader_proof == Some(Proof::Proved)
}

#[test]
fn no_kind_of_wall_widens_the_leaders_gap() {
    for cost in [
        "if(x*y < 4, 1e12, x + 4*y)",
        "x + 4*y + 1e15*max(0, 4 - x*y)",
        "x + 4*y + 1e15*(x*y - 4)^2",
        "x + 4*y + 1e12*abs(x*y - 4)",
        "(x + 4*y)*(1 + 1e12*max(0, 4 - x*y))",
        "max(x + 4*y, 1e15*(4 - x*y))",
        "1e-9*(x + 4*y) + 1e3*max(0, 4 - x*y)",
    ] {
        let leader =
            format!(r#"variables: {{"x": (0, 10), "y": (0, 10)}}, objective: Minimize("{cost}")"#);
        let judgement = judged(&leader, "", &[1.0, 4.0]);
        let share = judgement.leader_tolerance / judgement.solution.leader_value;
        assert!(
            share <= 1.001e-3 && !is_proved(&judgement),
            "{cost}: {share}"
        );
    }
}

#[test]
fn a_ban_that_is_switched_off_excuses_no_follower() {
    let leader = r#"variables: {"z": (0, 1)}, integers: ["z"], objective: Maximize("q")"#;
    for ban in ["1e15*z*q", "1e15*max(0, q - 10)", "if(q > 10, 1e15, 0)"] {
        let follower =
            format!(r#"(variables: {{"q": (0, 20)}}, objective: Minimize("q^2/2 + {ban}"))"#);
        assert_eq!(
            judged(leader, &follower, &[0.0, 10.0]).verdict,
            Verdict::NotEquilibrium,
            "{ban}"
        );
        assert_eq!(
            judged(leader, &follower, &[0.0, 0.0]).verdict,
            Verdict::Equilibrium,
            "{ban}"
        );
    }
}

#[test]
fn a_big_m_that_is_switched_off_leaves_its_constraint_exact() {
    for row in ["s + 3 <= t + 1e15*(1 - z)", "s + 3 + 1e15*z <= t + 1e15"] {
        let leader = format!(
            r#"variables: {{"z": (0, 1), "s": (0, 10), "t": (0, 10)}}, integers: ["z"],
               objective: Maximize("s + t"), subject_to: ["{row}"]"#
        );
        assert_eq!(
            judged(&leader, "", &[1.0, 7.0, 10.0]).verdict,
            Verdict::Equilibrium,
            "{row}"
        );
        assert_eq!(
            judged(&leader, "", &[1.0, 7.001, 10.0]).verdict,
            Verdict::NotEquilibrium,
            "{row}"
        );
    }
}

#[test]
fn a_constraints_tolerance_buys_no_jump() {
    for row in ["2*L >= 100", "L + 100 >= 150", "0.1*L >= 5"] {
        let verdict = |fee: f64, at: f64| {
            let leader = format!(
                r#"variables: {{"L": (0, 200)}}, objective: Minimize("10*L + if(L >= 50, {fee}, 0)"), subject_to: ["{row}"]"#
            );
            judged(&leader, "", &[at]).verdict
        };
        assert_eq!(verdict(300.0, 50.0), Verdict::Equilibrium, "{row}");
        for short in [50f64.next_down(), 49.99999999] {
            assert_eq!(verdict(300.0, short), Verdict::NotEquilibrium, "{row}");
            assert_eq!(verdict(0.0, short), Verdict::Equilibrium, "{row}");
        }
    }
}

#[test]
fn a_jump_that_a_followers_tolerance_buys_is_not_proved() {
    let leader = r#"variables: {"p": (0, 60)}, objective: Minimize("p + if(q >= 40, 500, 0)")"#;
    let follower = r#"(variables: {"q": (0, 100)}, objective: Maximize("(100 - p)*q - q^2/2"))"#;
    for reply in [40f64.next_down(), 39.99999] {
        assert!(
            !is_proved(&judged(leader, follower, &[60.0, reply])),
            "{reply}"
        );
    }
}

#[test]
fn a_constraint_that_jumps_on_the_way_back_is_broken() {
    let leader = r#"variables: {"a": (0, 4)}, objective: Minimize("a"), subject_to: ["if(a <= 0, 3, a) <= 0"]"#;
    assert_eq!(
        judged(leader, "", &[1e-10]).verdict,
        Verdict::NotEquilibrium
    );
}

#[test]
fn a_move_is_printed_with_the_digits_that_keep_it_short_of_a_jump() {
    let text = r#"(format: 3, name: "", leader: (variables: {"q": (0, 50)}, objective: Maximize("q - 20*floor(q/48)")))"#;
    let checker = crate::solver::Checker::new(&Game::parse(text).unwrap());
    assert_eq!(checker.faithful_digits(&[47.123456789], 7), 7);
    assert_eq!(checker.faithful_digits(&[47.9999999997], 7), 12);
}

#[test]
fn rounding_excuses_no_constraint_at_its_pole() {
    for constraint in ["1/a^2 <= 1", "a + a/a^2 <= 3", "1/a^3 <= 8"] {
        let leader = format!(
            r#"variables: {{"a": (0, 4)}}, objective: Minimize("a"), subject_to: ["{constraint}"]"#
        );
        for a in (0..40).map(|step| 1e-17 * 1.3f64.powi(step)) {
            let verdict = judged(&leader, "", &[a]).verdict;
            assert_eq!(verdict, Verdict::NotEquilibrium, "{constraint} at {a:e}");
        }
    }
}
