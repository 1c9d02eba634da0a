//! The table of the efficient set.

use super::{CELL_TEXT, ResultPanel};
use crate::app::picks::Pick;
use crate::app::widgets::heading;
use crate::number;
use crate::solver::Outcome;
use eframe::egui::{Button, Grid, Label, RichText, Ui};

const EFFICIENT: &str = "Of the equilibria that tie for the leader, those with the best total for the followers, and then the smallest gap.";

/// A row of small grey column names, each with its tooltip.
fn header(ui: &mut Ui, columns: &[(&str, &str)]) {
    for (name, help) in columns {
        ui.label(RichText::new(*name).small().weak())
            .on_hover_text(*help);
    }
    ui.end_row();
}

impl ResultPanel {
    pub(super) fn efficient_set(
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
                            "followers'\ntotal", "The followers' payoffs added up; a cost counts down",),
                        ("gap", "Between the best-off and the worst-off follower"),
                        ("all players'\ntotal", "The leader's and the followers' together. Anyone who is no player, such as consumers, is left out"),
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
