//! The orders of play side by side: every move, payoff and definition.

use super::{CELL_TEXT, small};
use crate::app::action::Action;
use crate::app::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::watch::orders::Orders;
use crate::app::widgets::{explained, fixed_row, heading, text_width};
use crate::number;
use crate::run::Quantity;
use eframe::egui::{CollapsingHeader, RichText, Sense, Ui};

/// A game with more variables is played in the other orders only on request.
const MOST_UNASKED: usize = 12;
const MOST_ROWS: usize = 60;
const COLUMN_WIDTH: f32 = 68.0;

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
    let first = ui.available_width() - COLUMN_WIDTH * game.orders().len() as f32;
    let widths = || std::iter::once(first).chain(std::iter::repeat(COLUMN_WIDTH));
    ui.spacing_mut().item_spacing.y = 0.0;
    let heads = columns.clone().map(|(order, _)| {
        let name = RichText::new(game.order_name(order)).size(11.0);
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
    action
}
