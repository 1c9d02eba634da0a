//! Is this point an equilibrium? Uses the game and the point, and no state of the solver.
//!
//! The answer is numerical evidence, not proof: a global search finds no better move.

use super::budgets::Effort;
use super::compiled::Follower;
use super::lower::{LocalSearch, ReplyBuffers, search_globally};
use super::tolerances::VERDICT;
use crate::formula::{Scratch, Tape};
use crate::game::{Game, Player};
use crate::number;
use crate::numeric::Key;

/// The check's own random numbers, whatever the run's seed.
const KEY: Key = Key::new(0x636865636b);

pub(crate) struct Checker {
    pub game: Game,
    followers: Vec<Follower>,
    formulas: Vec<Tape>,
}

/// What the formulas give at a point, and what each follower could gain there.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    /// In each player's own sense, the leader's first.
    pub payoffs: Vec<f64>,
    pub regrets: Vec<f64>,
    /// The most by which a bound or constraint is broken, and whose it is. Infinite if a formula has no value.
    pub violation: (f64, usize),
    /// The follower who gains most beyond its tolerance, and its better move.
    pub deviation: Option<(usize, Vec<f64>)>,
}

impl Report {
    pub fn is_equilibrium(&self) -> bool {
        self.violation.0 <= VERDICT && self.deviation.is_none()
    }

    /// Why the point is no equilibrium, in a sentence or two.
    pub fn objection(&self, game: &Game) -> String {
        let (amount, player) = self.violation;
        let broken = (amount > VERDICT).then(|| {
            format!("A constraint of {} is broken by {}.", game.players()[player].name, number::significant(amount, 3))
        });
        let gain = self.deviation.as_ref().map(|(follower, better)| {
            let (name, gain) = (&game.followers()[*follower].name, number::significant(self.regrets[*follower], 3));
            format!("{name} gains {gain} by moving to {}.", number::tuple(better, 5))
        });
        broken.into_iter().chain(gain).collect::<Vec<_>>().join(" ")
    }
}

impl Checker {
    pub fn new(game: &Game) -> Self {
        let followers = Follower::all(game, &mut game.graph().clone());
        let formulas = game.players().iter().map(|player| Tape::new(game.graph(), &player.formulas(), [])).collect();
        Self { game: game.clone(), followers, formulas }
    }

    /// Checks `point`, which holds every variable of the game.
    pub fn check(&self, point: &[f64]) -> Report {
        let mut report = Report { payoffs: Vec::new(), regrets: Vec::new(), violation: (0.0, 0), deviation: None };
        for (index, player) in self.game.players().iter().enumerate() {
            let (cost, violation) = self.measure(index, player, point);
            report.payoffs.push(player.payoff(cost));
            if violation > report.violation.0 {
                report.violation = (violation, index);
            }
        }
        let mut worst = 1.0;
        for (index, follower) in self.followers.iter().enumerate() {
            let (regret, noise, better) = best_move(follower, point, KEY.child(index));
            // A payoff near zero still has a scale: a hundredth of how much it varies, and at most 1.
            let scale = report.payoffs[index + 1].abs().max((0.01 / follower.weight).min(1.0));
            let excess = regret / (VERDICT * scale).max(noise);
            if excess > worst {
                (worst, report.deviation) = (excess, Some((index, better)));
            }
            report.regrets.push(regret);
        }
        report
    }

    /// A player's cost, and the most by which it breaks a bound or constraint.
    fn measure(&self, index: usize, player: &Player, point: &[f64]) -> (f64, f64) {
        let (tape, mut scratch) = (&self.formulas[index], Scratch::default());
        tape.evaluate_at(&mut scratch, point);
        if !(0..tape.output_count()).all(|row| tape.value(&scratch, row).is_finite()) {
            return (tape.value(&scratch, 0), f64::INFINITY);
        }
        let conditions = (1..).zip(&player.conditions).map(|(row, condition)| {
            let value = tape.value(&scratch, row);
            if condition.equality { value.abs() } else { value }
        });
        let bounds = player.variables.clone().map(|v| {
            let variable = &self.game.variables()[v];
            (variable.low - point[v]).max(point[v] - variable.high)
        });
        (tape.value(&scratch, 0), conditions.chain(bounds).fold(0.0, f64::max))
    }
}

/// What a follower gains by its best move, how much of that may be rounding, and the move.
fn best_move(follower: &Follower, point: &[f64], key: Key) -> (f64, f64, Vec<f64>) {
    let mut buffers = ReplyBuffers::default();
    let mut local = LocalSearch::at(follower, &mut buffers, point);
    let now = local.assess(point[follower.variables.clone()].to_vec());
    let mut optima = vec![local.descend(&now.at, true)];
    search_globally(&mut local, Effort::CHECK, &mut key.stream(), &mut optima);
    let best = optima.swap_remove(0);
    let gain = if best.score.is_feasible() && now.score.is_defined() { now.score.cost - best.score.cost } else { 0.0 };
    ((gain / follower.weight).clamp(0.0, f64::MAX) + 0.0, 0.04 * now.tie / follower.weight, best.at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(preset: &str, point: &[f64]) -> Report {
        Checker::new(&Game::preset(preset).unwrap()).check(point)
    }

    fn lone_follower(cost: &str, y: f64) -> Report {
        let text = format!(
            r#"(format: 1, name: "", leader: (objective: Minimize("y")),
                followers: [(variables: {{"y": (0, 10)}}, objective: Minimize("{cost}"))])"#
        );
        Checker::new(&Game::parse(&text).unwrap()).check(&[y])
    }

    #[test]
    fn the_efficient_point_of_example_2_passes() {
        let report = check("example2", &[7.0, 3.0, 12.0, 18.0, 0.0, 10.0, 30.0, 0.0]);
        assert!(report.is_equilibrium());
        assert_eq!(report.payoffs, [6600.0, 25.0, 29.0]);
    }

    #[test]
    fn a_failure_names_the_follower_its_move_and_its_gain() {
        let report = check("example1", &[5.0, 4.0, 7.0]);
        assert_eq!(report.objection(&Game::preset("example1").unwrap()), "Follower 2 gains 4 by moving to 5.");
    }

    #[test]
    fn a_broken_constraint_fails() {
        let report = check("example1", &[7.5001, 4.0, 5.0]);
        assert!(!report.is_equilibrium());
        assert!((report.violation.0 - 2e-4).abs() < 1e-12 && report.violation.1 == 2);
    }

    #[test]
    fn a_well_a_millionth_of_the_range_wide_is_found() {
        let report = lone_follower("0.01*(y - 2)^2 - exp(-((y - 7.654321)/1e-5)^2)", 2.0);
        assert!((report.deviation.unwrap().1[0] - 7.654321).abs() < 1e-6);
    }

    #[test]
    fn a_stationary_point_that_is_a_maximum_fails() {
        assert_eq!(lone_follower("-(y - 5)^2", 5.0).regrets, [25.0]);
    }

    #[test]
    fn regret_is_judged_against_a_tiny_payoffs_own_scale() {
        assert!(!lone_follower("1e-9*(y - 5)^2", 5.1).is_equilibrium());
        assert!(lone_follower("1e-9*(y - 5)^2", 5.0).is_equilibrium());
    }
}
