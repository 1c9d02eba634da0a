//! The check's look at the points beside one: the feasible one that it stands for, and the one that is printed.

use super::check::{Checker, KEY, best_move};
use crate::certify::Answer;
use crate::formula::Scratch;
use crate::game::Play;
use crate::number;
use crate::solver::criteria::{
    Measure, ROUNDING_ERRORS, Rows, is_cornered, measure, onto_multiple_roots, step_back,
    step_back_holding, still_hold,
};

/// Six digits of a payoff, as a share of its gap.
const SAME_PAYOFF: f64 = 1e-3;

impl Checker {
    /// Where each player's constraints are among the formulas.
    fn rows(&self) -> Vec<Rows<'_>> {
        let mut next_output = 0;
        let rows = self.game.players().iter().map(|player| {
            let first_output = next_output + 1;
            next_output = first_output + player.conditions.len();
            Rows {
                player,
                first_output,
            }
        });
        rows.collect()
    }

    /// The first player whose payoff at the feasible point beside `point` is another, with that payoff, which is NaN
    /// if there is no such point. `measures` are those of all formulas.
    pub(super) fn unearned(&self, point: &[f64], measures: &[Measure]) -> Option<(String, f64)> {
        let game = &self.game;
        let rows = self.rows();
        let cost = |rows: &Rows| measures[rows.cost_output()];
        let is_walled = rows
            .iter()
            .any(|it| cost(it).is_walled() || cost(it).is_at_pole());
        let mut beside = step_back(game, &self.formulas, &rows, point, is_walled)
            .unwrap_or_else(|| point.to_vec());
        onto_multiple_roots(game, &self.formulas, &rows, &mut beside, measures);
        // A constraint may hold only by rounding, as `L + 100 >= 150` does a last place short of 50.
        let mut constraints = rows
            .iter()
            .flat_map(|it| &measures[it.first_output..][..it.player.conditions.len()]);
        let is_on_edge =
            beside != point || constraints.any(|row| row.value >= -ROUNDING_ERRORS * row.noise);
        if is_on_edge {
            self.onto_jumps(&rows, &mut beside, is_walled);
        }
        let written = &game.cast().players;
        // Steps creep away from a pole in a constraint, so the point itself is asked too.
        let has_no_room = |at: &[f64]| is_cornered(game, &self.formulas, &rows, at, measures);
        if is_on_edge && (has_no_room(&beside) || (beside != point && has_no_room(point))) {
            return Some((written[0].name.clone(), f64::NAN));
        }
        if beside == point {
            return None;
        }
        let scratch = &mut Scratch::default();
        self.formulas.evaluate_at(scratch, &beside);
        if !still_hold(&self.formulas, scratch, &rows, measures) {
            return Some((written[0].name.clone(), f64::NAN));
        }
        // Where the solver's leader stands for several players, their sum may dwarf the jump in one payoff.
        if matches!(game.play(), Play::Together | Play::InTurns) {
            let payoffs = game.payoffs(point).into_iter().zip(game.payoffs(&beside));
            for (player, (value, there)) in written.iter().zip(payoffs) {
                // One payoff may be constant where the sum is not, so it is compared to 0.1% of itself, or of 1.
                let own = Measure {
                    value,
                    scale: 1.0,
                    noise: 0.0,
                };
                if !own.agrees_with(there) {
                    return Some((player.name.clone(), there));
                }
            }
        }
        rows.iter().find_map(|it| {
            let there = self.formulas.value(scratch, it.cost_output());
            (!cost(it).agrees_with(there))
                .then(|| (it.player.name.clone(), it.player.payoff(there)))
        })
    }

    /// Moves `point` onto any jump that it stands for, and mends the constraints that this breaks.
    fn onto_jumps(&self, rows: &[Rows], point: &mut Vec<f64>, is_walled: bool) {
        let Some(jumps) = &self.jumps else { return };
        let game = &self.game;
        let bounds: Vec<_> = game.variables().iter().map(|it| it.bounds()).collect();
        let scratch = &mut Scratch::default();
        let mut stairs = jumps.at(scratch, &[], &bounds);
        let before = point.clone();
        stairs.snap(point);
        // A variable that a jump has taken back cannot mend a constraint, so the others must.
        let held = Vec::from_iter((0..before.len()).filter(|&it| before[it] != point[it]));
        if !held.is_empty()
            && let Some(mended) =
                step_back_holding(game, &self.formulas, rows, point, is_walled, &held)
        {
            *point = mended;
            stairs.snap(point);
        }
    }

    /// Whether `point` is feasible, and no follower gains by a descent from it.
    fn passes_locally(&self, point: &[f64]) -> bool {
        let report = self.measure(point);
        let mut buffers = Default::default();
        let point = self.aggregates.completed(&mut buffers, point);
        let mut followers = self.followers.iter().zip(&report.tolerances);
        report.is_feasible()
            && followers.all(|(follower, &tolerance)| {
                best_move(follower, point, &Answer::Proved, KEY).0 <= tolerance
            })
    }

    /// The fewest significant digits, from `least`, with which `point` can be typed back in: it has the same payoffs
    /// to six digits, and still passes if it did.
    pub fn faithful_digits(&self, point: &[f64], least: usize) -> usize {
        let rows = self.rows();
        let measured =
            |point: &[f64]| measure(&self.game, &self.formulas, &mut Scratch::default(), point);
        let exact = measured(point);
        let must_pass = self.passes_locally(point);
        number::fewest_digits(point, least, |typed| {
            let there = measured(typed);
            let mut costs = rows.iter().map(|it| it.cost_output());
            costs.all(|cost| {
                (exact[cost].value - there[cost].value).abs() <= SAME_PAYOFF * exact[cost].gap()
            }) && (!must_pass || self.passes_locally(typed))
        })
    }
}
