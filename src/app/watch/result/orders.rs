//! The orders of play side by side: every move, payoff and definition.

use super::{CELL_TEXT, small};
use crate::app::action::Action;
use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::watch::orders::Orders;
use crate::app::widgets::{explained, fixed_row, heading, text_width};
use crate::game::{Game, Order};
use crate::number;
use crate::run::{Quantity, Solved};
use eframe::egui::{CollapsingHeader, RichText, Sense, Ui};

/// A game with more variables is played in the other orders only on request.
const MOST_UNASKED: usize = 12;
const MOST_ROWS: usize = 60;
const HEAD_TEXT: f32 = 11.0;
/// A column holds a number of five digits, and its head with a gap after it.
const LEAST_WIDTH: f32 = 60.0;
const GAP: f32 = 9.0;
/// Totals that differ by a smaller share are the same.
const SAME_TOTAL: f64 = 1e-4;

pub(super) fn ui(
    ui: &mut Ui,
    stage: &Stage,
    snapshot: &Snapshot,
    orders: &mut Orders,
) -> Option<Action> {
    let game = snapshot.run.game();
    if game.orders().len() < 2 {
        return None;
    }
    ui.add_space(8.0);
    let is_small = game.variables().len() <= MOST_UNASKED;
    CollapsingHeader::new(heading("Orders of play").size(CELL_TEXT))
        .id_salt(("orders", is_small))
        .default_open(is_small)
        .show_unindented(ui, |ui| table(ui, stage, snapshot, orders))
        .body_returned?
}

fn table(ui: &mut Ui, stage: &Stage, snapshot: &Snapshot, orders: &mut Orders) -> Option<Action> {
    let game = snapshot.run.game();
    let (outcomes, _) = orders.outcomes(stage, snapshot);
    let columns = game.orders().iter();
    let columns = columns.map(|&order| (order, outcomes.iter().find(|it| it.order == order)));
    let width = |&order| LEAST_WIDTH.max(text_width(ui, game.order_name(order), HEAD_TEXT) + GAP);
    let of_orders: Vec<f32> = game.orders().iter().map(width).collect();
    let first = ui.available_width() - of_orders.iter().sum::<f32>();
    let widths = || std::iter::once(first).chain(of_orders.iter().copied());
    ui.spacing_mut().item_spacing.y = 0.0;
    let heads = columns.clone().map(|(order, _)| {
        let name = RichText::new(game.order_name(order)).size(HEAD_TEXT);
        if order == game.order_in_effect() {
            name.strong()
        } else {
            name.weak()
        }
    });
    let heads = fixed_row(
        ui,
        std::iter::once(RichText::new(""))
            .chain(heads)
            .zip(widths()),
    );
    let mut action = None;
    for (head, (order, solved)) in heads.into_iter().skip(1).zip(columns.clone()) {
        let state = solved.map_or("Still solving", |solved| &solved.headline);
        let help = format!("{state}. Click to watch this run.");
        if explained(head.interact(Sense::CLICK), &help).clicked() {
            action = Some(Action::Order(order));
        }
    }
    let quantities = Quantity::all(game);
    for quantity in quantities.iter().take(MOST_ROWS) {
        let cells =
            columns.clone().map(
                |(_, solved)| match solved.map(|it| it.values.get(quantity)) {
                    Some(Some(value)) => number::tuple(&[*value], 5),
                    Some(None) => "–".into(),
                    None => "…".into(),
                },
            );
        let name = quantity.label();
        let size = if text_width(ui, &name, CELL_TEXT) < first - 4.0 {
            CELL_TEXT
        } else {
            11.0
        };
        let cells = cells.map(|text| RichText::new(text).size(CELL_TEXT));
        fixed_row(
            ui,
            std::iter::once(RichText::new(name).size(size))
                .chain(cells)
                .zip(widths()),
        );
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    if quantities.len() > MOST_ROWS {
        small(
            ui,
            format!(
                "and {} more, from `ipso solve --order`",
                quantities.len() - MOST_ROWS
            ),
        );
    }
    for solved in outcomes.iter().filter(|solved| !solved.is_proved()) {
        small(
            ui,
            format!("{}: {}", game.order_name(solved.order), solved.headline),
        );
    }
    if is_cooperation_beaten(game, &outcomes) {
        small(
            ui,
            "Another order has a higher total, so that search missed the best.",
        );
    }
    action
}

/// Whether another order's point, which cooperating players could also choose, has a better total than theirs.
fn is_cooperation_beaten(game: &Game, outcomes: &[Solved]) -> bool {
    let total = |solved: &Solved| -> f64 { game.utilities(&solved.point).iter().sum() };
    let mut found = outcomes.iter().filter(|solved| !solved.point.is_empty());
    let together = found.clone().find(|it| it.order == Order::Cooperative);
    together
        .filter(|together| !together.is_proved())
        .map(total)
        .is_some_and(|own| found.any(|other| total(other) > own + SAME_TOTAL * own.abs()))
}
