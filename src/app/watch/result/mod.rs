//! The result's details: why it holds, each player's move, and the efficient set.

mod efficient;
pub(super) mod line;
mod orders;
mod players;
pub(super) mod sentence;
mod values;

use super::orders::Orders;
use super::phases::assignments;
use crate::app::action::Action;
use crate::app::model::picks::{Pick, Picks};
use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::{Dial, heading};
use crate::figure::Palette;
use crate::formula::pretty_name;
use crate::game::{Game, Method, Variable};
use crate::number;
use crate::play::{Standing, standings};
use crate::solver::{SolverOutcome, Verdict};
use efficient::Rows;
use eframe::egui::{Button, RichText, ScrollArea, Ui};
use players::players;

const MOST_PLAYERS: usize = 40;
const MOST_AT_BOUNDS: usize = 6;
const MOVE_DIGITS: usize = 6;
const CELL_TEXT: f32 = 13.0;
/// Rounding a move changes a payoff by more than this share of it, or of 1, only across a jump or up a wall.
const JUMP: f64 = 0.01;

fn small(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).size(12.5).weak());
}

/// The digits, from `least`, that keep `point` on its own side of every jump: 49.99999999 is not 50 if a fee begins there.
fn digits_of(game: &Game, point: &[f64], least: usize) -> usize {
    // Nobody reads off so long a point, and this runs in every frame.
    if point.len() > MOST_PLAYERS {
        return least;
    }
    let exact = game.payoffs(point);
    if exact.iter().any(|payoff| !payoff.is_finite()) {
        return least;
    }
    number::fewest_digits(point, least, |typed| {
        let mut payoffs = exact.iter().zip(game.payoffs(typed));
        payoffs.all(|(exact, there)| (exact - there).abs() <= JUMP * exact.abs().max(1.0))
    })
}

/// The moves in full, where the table's digits would put them across a jump.
fn in_full(game: &Game, point: &[f64]) -> Option<String> {
    let digits = digits_of(game, point, MOVE_DIGITS);
    (digits > MOVE_DIGITS).then(|| {
        let moves = assignments(game, 0..point.len(), point, digits);
        format!("Rounded, the moves pay otherwise. In full: {moves}.")
    })
}

/// The variables that a bound other than zero holds back, as that may not be what the game's author meant.
fn at_bounds(game: &Game, point: &[f64]) -> Option<String> {
    let is_held = |(variable, at): &(&Variable, &f64)| **at != 0.0 && variable.rests_on_bound(**at);
    let mut held = game.variables().iter().zip(point).filter(is_held);
    let named = held.by_ref().take(MOST_AT_BOUNDS);
    let named: Vec<String> = named
        .map(|(variable, at)| format!("{} = {}", pretty_name(&variable.name), number::short(*at)))
        .collect();
    let rest = match held.count() {
        0 => String::new(),
        more => format!(", and {more} more"),
    };
    (!named.is_empty()).then(|| format!("At a bound: {}{rest}.", named.join(", ")))
}

/// The table for a point that has not been checked.
fn unchecked(ui: &mut Ui, game: &Game, point: &[f64], palette: Palette) {
    values::show(ui, game, point, palette);
    if game.is_plain_function() {
        ui.label(assignments(game, 0..point.len(), point, 6));
    } else {
        let standing = |payoff| Standing {
            payoff,
            regret: None,
        };
        let standings: Vec<_> = game.payoffs(point).into_iter().map(standing).collect();
        players(ui, game, point, &standings);
    }
}

fn so_far(ui: &mut Ui, snapshot: &Snapshot, palette: Palette) {
    let Some(best) = snapshot
        .frame
        .best
        .as_ref()
        .filter(|_| snapshot.frame.progress.best.is_some())
    else {
        return small(ui, "No particle has found a feasible point yet.");
    };
    let words = match snapshot.frame.settings.method {
        _ if snapshot.run.game().followers().is_empty() => "The best so far.",
        Method::Paper => {
            "The best so far, if the followers' swarms are right. Nothing is checked until the end."
        }
        _ => {
            "The best so far, with the followers' replies confirmed. The full check comes at the end."
        }
    };
    small(ui, words);
    unchecked(ui, snapshot.run.game(), &best.variables, palette);
}

/// A plain function's best points.
fn optima(
    ui: &mut Ui,
    game: &Game,
    outcome: &SolverOutcome,
    row: Option<usize>,
    palette: Palette,
) -> Option<Pick> {
    ui.label(outcome.account(game).explanation());
    if let Some(miss) = outcome.miss() {
        ui.label(miss);
    }
    let first = outcome.solutions.first()?;
    let mut pick = None;
    values::show(ui, game, &first.point(), palette);
    notes(ui, game, &first.point());
    let count = outcome.solutions.len();
    ui.add_space(4.0);
    ui.label(heading(format!(
        "Value {}, at {count} {}",
        number::full(first.leader_value),
        if count == 1 { "point" } else { "points" }
    )));
    for (index, solution) in outcome.solutions.iter().enumerate() {
        let button = Button::new(assignments(
            game,
            game.leader().variables.clone(),
            &solution.point(),
            MOVE_DIGITS,
        ));
        if ui.add(button.selected(row == Some(index)).wrap()).clicked() {
            pick = Some(Pick::Row((row != Some(index)).then_some(index)));
        }
    }
    pick
}

fn notes(ui: &mut Ui, game: &Game, point: &[f64]) {
    at_bounds(game, point)
        .into_iter()
        .chain(in_full(game, point))
        .chain(game.boundary_notes(point))
        .for_each(|note| small(ui, note));
}

#[derive(Default)]
pub(super) struct ResultPanel {
    /// The row that the table was last scrolled to.
    row_in_view: Option<usize>,
}

impl ResultPanel {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        card: &Card,
        orders: &mut Orders,
    ) -> Vec<Action> {
        let picks = &stage.picks;
        let palette = stage.canvas.palette();
        let mut pick = None;
        let mut order = None;
        let mut exact = None;
        let Some(snapshot) = stage.session.snapshot() else {
            return Vec::new();
        };
        ScrollArea::vertical()
            .auto_shrink(false)
            .show(&mut card.inside(ui), |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                pick = match snapshot.outcome {
                    _ if picks.hand.is_on() => by_hand(ui, &snapshot, picks, palette),
                    Some(outcome) if snapshot.run.game().is_plain_function() => {
                        optima(ui, snapshot.run.game(), outcome, picks.focus.row, palette)
                    }
                    Some(outcome) => self.verdict(ui, &snapshot, picks, outcome, palette),
                    None => {
                        so_far(ui, &snapshot, palette);
                        None
                    }
                };
                if snapshot.outcome.is_some() && !picks.hand.is_on() {
                    exact = stage
                        .exact()
                        .and_then(|exact| self.exact(ui, snapshot.run.game(), exact));
                    order = orders::ui(ui, stage, &snapshot, orders);
                }
            });
        pick.map(Action::Pick)
            .into_iter()
            .chain(exact)
            .chain(order)
            .collect()
    }

    /// What `Refined` makes of the game, under the answer of a method that has no polish.
    fn exact(&mut self, ui: &mut Ui, game: &Game, exact: &SolverOutcome) -> Option<Action> {
        let first = exact
            .solutions
            .first()
            .filter(|_| exact.verdict == Verdict::Equilibrium)?;
        ui.separator();
        ui.label(heading("The exact answer, by Refined"));
        small(
            ui,
            format!(
                "{}. It was computed off screen.",
                exact.account(game).headline()
            ),
        );
        let point = first.point();
        ui.label(assignments(game, 0..point.len(), &point, 6));
        if !game.shown().has_turns && !game.is_plain_function() {
            self.efficient_set(ui, game, exact, Rows::Plain);
        }
        ui.button("Watch Refined")
            .clicked()
            .then_some(Action::Method(Method::Refined))
    }

    fn verdict(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        picks: &Picks,
        outcome: &SolverOutcome,
        palette: Palette,
    ) -> Option<Pick> {
        if let Some(miss) = outcome.miss() {
            ui.label(miss);
        }
        let solution = picks.focus.solution(snapshot).or(outcome.solutions.first());
        if let Some(solution) = solution {
            values::show(ui, snapshot.run.game(), &solution.point(), palette);
        }
        match &outcome.reason {
            Some(reason) => drop(ui.label(reason)),
            None => small(ui, outcome.account(snapshot.run.game()).explanation()),
        }
        outcome
            .expectation()
            .into_iter()
            .for_each(|why| small(ui, why));
        let solution = solution?;
        let mut pick = None;

        let game = snapshot.run.game();
        players(ui, game, &solution.point(), &standings(game, solution));

        if outcome.verdict == Verdict::Equilibrium {
            notes(ui, snapshot.run.game(), &solution.point());
            let model = snapshot.run.recipe.game.model();
            if let Some(credit) = model.recourse_credit(outcome.method) {
                small(ui, credit);
            }
            // Several leaders have one point, which no rule ranks.
            if game.shown().has_turns || !outcome.method.is_polished() {
                return None;
            }
            pick = self.efficient_set(ui, game, outcome, Rows::Picked(picks.focus.row));
            if game.cast().players.iter().any(|player| player.sign > 0.0) {
                small(ui, "In the totals, a cost counts as negative.");
            }
        }
        pick
    }
}

fn by_hand(ui: &mut Ui, snapshot: &Snapshot, picks: &Picks, palette: Palette) -> Option<Pick> {
    let mut hand = picks.hand.x.clone()?;
    let game = snapshot.run.game();
    for (at, variable) in hand.iter_mut().zip(game.variables()).take(MOST_PLAYERS) {
        let label = format!("Your {}", pretty_name(&variable.name));
        let extent = variable.extent;
        if let Some(value) = (Dial {
            legal: extent.low..=extent.high,
            label_width: 64.0,
            whole: variable.is_whole,
            ..Dial::free(&label, extent.from..=extent.to)
        })
        .ui(ui, *at)
        {
            *at = value;
        }
    }
    if let Some(reading) = picks
        .hand
        .reading
        .as_ref()
        .filter(|reading| reading.payoff.is_ok())
    {
        unchecked(ui, game, &reading.variables, palette);
    }
    (picks.hand.x.as_ref() != Some(&hand)).then_some(Pick::Hand(hand))
}
