//! The result's details: why it holds, each player's move, and the efficient set.

pub(super) mod line;

use super::phases::assignments;
use crate::app::action::Action;
use crate::app::picks::{Pick, Picks};
use crate::app::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::{Dial, fixed_row, heading, text_width};
use crate::formula::pretty_name;
use crate::game::{Game, Method, Variable};
use crate::number;
use crate::solver::{Outcome, Verdict};
use eframe::egui::{Button, Grid, Label, RichText, ScrollArea, Ui};

const MOST_PLAYERS: usize = 40;
const CELL_TEXT: f32 = 13.0;
const EFFICIENT: &str = "Of the equilibria that tie for the leader, those with the best total for the followers, and then the smallest gap.";

fn small(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).size(12.5).weak());
}

/// A row of small grey column names, each with its tooltip.
fn header(ui: &mut Ui, columns: &[(&str, &str)]) {
    for (name, help) in columns {
        ui.label(RichText::new(*name).small().weak())
            .on_hover_text(*help);
    }
    ui.end_row();
}

/// The width of a column that holds `text` and keeps it clear of the next.
fn cell_width(ui: &Ui, text: &str) -> f32 {
    text_width(ui, text, CELL_TEXT) + 8.0
}

/// Each player's move and value, the leader's value first, and the followers' regrets where checked.
fn players(ui: &mut Ui, game: &Game, point: &[f64], values: &[f64], regrets: Option<&[f64]>) {
    let widest = game
        .players()
        .iter()
        .take(MOST_PLAYERS)
        .map(|player| cell_width(ui, &player.name))
        .fold(0.0, f32::max);
    let name_width = widest.clamp(44.0, 90.0);
    let regret_width = if regrets.is_some() { 46.0 } else { 0.0 };
    let room = (ui.available_width() - name_width - 58.0 - regret_width).clamp(50.0, 260.0);
    let widths = [name_width, room, 58.0, regret_width];
    let columns = [
        ("player", "Who moves"),
        ("move", "Its variables, in order"),
        ("value", "Its payoff or cost"),
        ("regret", "What it could gain by moving alone"),
    ];
    let names = columns
        .iter()
        .take(3 + usize::from(regrets.is_some()))
        .map(|(name, _)| RichText::new(*name).small().weak());
    ui.spacing_mut().item_spacing.y = 0.0;
    fixed_row(ui, names.zip(widths))
        .into_iter()
        .zip(columns)
        .for_each(|(cell, (_, help))| drop(cell.on_hover_text(help)));
    for (index, (player, value)) in game
        .players()
        .iter()
        .zip(values)
        .enumerate()
        .take(MOST_PLAYERS)
    {
        let own = &point[player.variables.clone()];
        let fitting = [6, 5, 4]
            .map(|digits| number::tuple(own, digits))
            .into_iter()
            .find(|text| cell_width(ui, text) <= room);
        let digits = if value.abs() < 0.1 { 2 } else { 5 };
        let value = if value.is_finite() {
            number::significant(*value, digits)
        } else {
            "none".into()
        };
        let regret = regrets
            .and_then(|regrets| regrets.get(index.checked_sub(1)?))
            .map(|regret| number::significant(*regret, 1));
        let cells = [
            player.name.clone(),
            fitting.unwrap_or_else(|| number::tuple(own, 3)),
            value,
        ]
        .into_iter()
        .chain(regret);
        let cells = fixed_row(
            ui,
            cells
                .map(|text| RichText::new(text).size(CELL_TEXT))
                .zip(widths),
        );
        cells[1]
            .clone()
            .on_hover_ui(|ui| drop(ui.label(assignments(game, player.variables.clone(), own, 7))));
    }
    if let Some(more) = game
        .players()
        .len()
        .checked_sub(MOST_PLAYERS)
        .filter(|more| *more > 0)
    {
        small(
            ui,
            format!("and {more} more, under File ▸ Export solutions"),
        );
    }
    ui.spacing_mut().item_spacing.y = 2.0;
}

/// The variables that a bound other than zero holds back, as that may not be what the game's author meant.
fn at_bounds(game: &Game, point: &[f64]) -> Option<String> {
    let is_held = |(variable, at): &(&Variable, &f64)| {
        variable.low < variable.high && **at != 0.0 && [variable.low, variable.high].contains(at)
    };
    let held = game.variables().iter().zip(point).filter(is_held).take(6);
    let held: Vec<String> = held
        .map(|(variable, at)| format!("{} = {}", pretty_name(&variable.name), number::short(*at)))
        .collect();
    (!held.is_empty()).then(|| format!("At a bound: {}.", held.join(", ")))
}

/// The table for a point that has not been checked.
fn unchecked(ui: &mut Ui, snapshot: &Snapshot, point: &[f64], leader: Option<f64>) {
    if snapshot.run.game().followers().is_empty() {
        return drop(ui.label(assignments(snapshot.run.game(), 0..point.len(), point, 6)));
    }
    let values = [
        vec![leader.unwrap_or(f64::NAN)],
        snapshot.run.recipe.game.model().follower_payoffs(point),
    ]
    .concat();
    players(ui, snapshot.run.game(), point, &values, None);
}

fn so_far(ui: &mut Ui, snapshot: &Snapshot) {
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
    unchecked(ui, snapshot, &best.variables, snapshot.frame.progress.best);
}

/// A plain function's best points.
fn optima(ui: &mut Ui, game: &Game, outcome: &Outcome, row: Option<usize>) -> Option<Pick> {
    ui.label(
        outcome
            .reason
            .as_deref()
            .unwrap_or("The best that the search found. A search cannot rule out a better point."),
    );
    let first = outcome.solutions.first()?;
    let mut pick = None;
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
            6,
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
        .chain(game.boundary_notes(point))
        .for_each(|note| small(ui, note));
}

#[derive(Default)]
pub(super) struct ResultPanel {
    /// The row that the table was last scrolled to.
    row_in_view: Option<usize>,
}

impl ResultPanel {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &Card) -> Vec<Action> {
        let picks = &stage.picks;
        let mut pick = None;
        let Some(snapshot) = stage.session.snapshot() else {
            return Vec::new();
        };
        ScrollArea::vertical()
            .auto_shrink(false)
            .show(&mut card.inside(ui), |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                pick = match snapshot.outcome {
                    _ if picks.hand.is_on() => by_hand(ui, &snapshot, picks),
                    Some(outcome) if snapshot.run.game().followers().is_empty() => {
                        optima(ui, snapshot.run.game(), outcome, picks.focus.row)
                    }
                    Some(outcome) => self.verdict(ui, &snapshot, picks, outcome),
                    None => {
                        so_far(ui, &snapshot);
                        None
                    }
                };
            });
        pick.map(Action::Pick).into_iter().collect()
    }

    fn verdict(
        &mut self,
        ui: &mut Ui,
        snapshot: &Snapshot,
        picks: &Picks,
        outcome: &Outcome,
    ) -> Option<Pick> {
        match &outcome.reason {
            Some(reason) => drop(ui.label(reason)),
            None if snapshot.run.game().followers().is_empty() => {}
            None => small(ui, outcome.explanation(snapshot.run.game())),
        }
        let solution = picks
            .focus
            .solution(snapshot)
            .or(outcome.solutions.first())?;
        let mut pick = None;
        let values = [&[solution.leader_value], &solution.follower_values[..]].concat();
        players(
            ui,
            snapshot.run.game(),
            &solution.point(),
            &values,
            Some(&solution.regrets),
        );
        if outcome.verdict == Verdict::Equilibrium {
            notes(ui, snapshot.run.game(), &solution.point());
            pick = self.efficient_set(ui, outcome, picks.focus.row);
            if snapshot
                .run
                .game()
                .players()
                .iter()
                .any(|player| player.sign > 0.0)
            {
                small(
                    ui,
                    "In the total and the welfare, a cost counts as negative.",
                );
            }
        }
        pick
    }

    fn efficient_set(
        &mut self,
        ui: &mut Ui,
        outcome: &Outcome,
        row: Option<usize>,
    ) -> Option<Pick> {
        let mut pick = None;
        let efficient = outcome.solutions.len();
        let set_aside = outcome.set_aside.len();
        ui.add_space(10.0);
        let rest = if set_aside > 0 {
            format!(", {set_aside} set aside")
        } else {
            String::new()
        };
        ui.label(
            heading(format!(
                "Efficient set: {efficient} {}{rest}",
                if efficient == 1 { "point" } else { "points" }
            ))
            .size(CELL_TEXT),
        )
        .on_hover_text(EFFICIENT);
        ui.spacing_mut().button_padding = [4.0, 0.0].into();
        ui.spacing_mut().interact_size.y = 15.0;
        Grid::new("efficient")
            .spacing([8.0, 1.0])
            .min_col_width(10.0)
            .min_row_height(15.0)
            .show(ui, |ui| {
                header(
                    ui,
                    &[
                        ("", "Click a row to show it on the plots"),
                        ("leader", "The leader's payoff or cost"),
                        (
                            "total",
                            "The followers' payoffs added up; a cost counts down",
                        ),
                        ("gap", "Between the best-off and the worst-off follower"),
                        ("welfare", "The leader's and the followers' together"),
                    ],
                );
                for (index, solution) in outcome.rows().enumerate() {
                    let name = if index < efficient {
                        format!("efficient {}", index + 1)
                    } else {
                        format!("set aside {}", index + 1 - efficient)
                    };
                    let button = ui.add(
                        Button::new(RichText::new(name).size(CELL_TEXT))
                            .selected(row == Some(index)),
                    );
                    if row == Some(index) && std::mem::replace(&mut self.row_in_view, row) != row {
                        button.scroll_to_me(None);
                    }
                    let mut clicked = button.clicked();
                    for figure in [
                        solution.leader_value,
                        solution.followers_total,
                        solution.followers_gap,
                        solution.welfare,
                    ] {
                        clicked |= ui
                            .add(
                                Label::new(
                                    RichText::new(number::significant(figure, 5)).size(CELL_TEXT),
                                )
                                .sense(eframe::egui::Sense::CLICK),
                            )
                            .clicked();
                    }
                    if clicked {
                        pick = Some(Pick::Row((row != Some(index)).then_some(index)));
                    }
                    ui.end_row();
                }
            });
        pick
    }
}

fn by_hand(ui: &mut Ui, snapshot: &Snapshot, picks: &Picks) -> Option<Pick> {
    let mut hand = picks.hand.x.clone()?;
    let game = snapshot.run.game();
    for (at, variable) in hand.iter_mut().zip(game.variables()).take(MOST_PLAYERS) {
        let label = format!("Your {}", pretty_name(&variable.name));
        let extent = variable.extent;
        if let Some(value) = (Dial {
            legal: extent.low..=extent.high,
            label_width: 64.0,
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
        unchecked(ui, snapshot, &reading.variables, reading.payoff.ok());
    }
    (picks.hand.x.as_ref() != Some(&hand)).then_some(Pick::Hand(hand))
}
