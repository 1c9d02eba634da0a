//! The table of the efficient set.

use super::{CELL_TEXT, ResultPanel, small};
use crate::app::model::picks::Pick;
use crate::app::widgets::{explained, heading};
use crate::game::{Game, Play};
use crate::number;
use crate::play::efficiency_columns;
use crate::solver::SolverOutcome;
use eframe::egui::{Button, Grid, Label, RichText, Ui};

/// A small grey column name, with its tooltip.
fn head(ui: &mut Ui, name: &str, help: &str) {
    let name = name.to_lowercase().replace(" total", "\ntotal");
    explained(ui.label(RichText::new(name).small().weak()), help);
}

/// Only the rows of the run on show can be picked out on its plots.
#[derive(Clone, Copy)]
pub(super) enum Rows {
    Plain,
    Picked(Option<usize>),
}

impl ResultPanel {
    pub(super) fn efficient_set(
        &mut self,
        ui: &mut Ui,
        game: &Game,
        outcome: &SolverOutcome,
        rows: Rows,
    ) -> Option<Pick> {
        let row = match rows {
            Rows::Picked(row) => row,
            Rows::Plain => None,
        };
        let mut pick = None;
        let efficient = outcome.solutions.len();
        let set_aside = outcome.set_aside.len();
        ui.add_space(10.0);
        let rest = if set_aside > 0 {
            format!(", {set_aside} set aside")
        } else {
            String::new()
        };
        let title = ui.label(
            heading(format!(
                "{}: {efficient} {}{rest}",
                outcome.efficient_set_title(),
                if efficient == 1 { "point" } else { "points" }
            ))
            .size(CELL_TEXT),
        );
        explained(title, game.shown().efficiency);
        // Its one column cannot show why the others are set aside.
        if game.play() == Play::Together && set_aside > 0 {
            small(ui, "Many splits reach this total. The evenest comes first.");
        }
        let columns = efficiency_columns(game);
        ui.spacing_mut().button_padding = [4.0, 0.0].into();
        ui.spacing_mut().interact_size.y = 15.0;
        Grid::new("efficient")
            .spacing([8.0, 1.0])
            .min_col_width(10.0)
            .min_row_height(15.0)
            .show(ui, |ui| {
                head(ui, "", "Click a row to show it on the plots");
                columns.iter().for_each(|it| head(ui, it.name, it.help));
                ui.end_row();
                for (index, solution) in outcome.rows().enumerate() {
                    let name = if index < efficient {
                        format!("efficient {}", index + 1)
                    } else {
                        format!("set aside {}", index + 1 - efficient)
                    };
                    let name = RichText::new(name).size(CELL_TEXT);
                    let button = match rows {
                        Rows::Picked(_) => ui.add(Button::new(name).selected(row == Some(index))),
                        Rows::Plain => ui.label(name),
                    };
                    if row == Some(index) && std::mem::replace(&mut self.row_in_view, row) != row {
                        button.scroll_to_me(None);
                    }
                    let mut clicked = button.clicked();
                    for figure in columns.iter().map(|column| (column.value)(solution)) {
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
