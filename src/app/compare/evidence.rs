//! A comparison's table on screen.

use crate::app::action::{Action, Purpose};
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::theme;
use crate::app::widgets::{Icon, choice, explained, heading, icon_button};
use crate::export::Wording;
use crate::figure::Role;
use crate::number;
use crate::run::{Entry, Finding, Judgement, Table};
use eframe::egui::{Grid, RichText, ScrollArea, Ui};

/// The columns that hold the two shares, and the two that carry a mark.
const SHARES: [usize; 2] = [6, 1];
const JUDGED: [usize; 2] = [2, 4];

/// Fills `card` with the table, a choice of its baseline, and once it is whole its export.
pub(super) fn ui(
    ui: &mut Ui,
    stage: &Stage,
    card: &mut Card,
    table: &Table,
    baseline: &mut usize,
) -> Option<Action> {
    let wording = Wording::of(table);
    ScrollArea::both()
        .auto_shrink(false)
        .show(&mut card.inside(ui), |ui| {
            Grid::new("evidence")
                .spacing([20.0, 2.0])
                .min_row_height(17.0)
                .show(ui, |ui| {
                    for (name, help) in Wording::COLUMNS {
                        explained(ui.label(RichText::new(name).size(12.0).weak()), help);
                    }
                    ui.end_row();
                    for (section, (title, rows)) in table.sections.iter().zip(&wording.sections) {
                        if table.sections.len() > 1 {
                            ui.label(heading(title));
                            ui.end_row();
                        }
                        section
                            .entries
                            .iter()
                            .zip(rows)
                            .for_each(|(entry, cells)| row(ui, stage, entry, cells));
                    }
                });
            if !table.is_whole() {
                ui.weak("No verdict until every run is done.");
            } else if let [section] = &table.sections[..] {
                section
                    .entries
                    .iter()
                    .filter_map(|entry| verdict(table, entry))
                    .for_each(|text| drop(ui.label(text)));
            }
            for note in Wording::warnings(table)
                .into_iter()
                .chain(Wording::key(table))
            {
                ui.label(RichText::new(note).size(11.5).weak());
            }
        });
    let label = "Export the table";
    let export = card.controls.add_enabled_ui(table.is_whole(), |ui| {
        icon_button(ui, Icon::Export, label, "").clicked()
    });
    card.controls.spacing_mut().button_padding.y = 0.0;
    if table.contenders.len() > 1 {
        if choice(
            &mut card.controls,
            "Baseline",
            baseline,
            table.contenders.iter().cloned().enumerate(),
        ) {
            ui.ctx().request_repaint();
        }
        card.controls.weak("baseline");
    }
    export
        .inner
        .then(|| Action::Ask(Purpose::Comparison(Box::new(table.clone()))))
}

fn row(ui: &mut Ui, stage: &Stage, entry: &Entry, cells: &[String; 7]) {
    let summary = entry.summary;
    let colour = |role| theme::text_colour(stage.canvas.palette(), role);
    ui.label(heading(&cells[0]).color(colour(Role::Series(entry.contender))));
    for (column, cell) in cells.iter().enumerate().skip(1) {
        let share = SHARES
            .into_iter()
            .zip([
                (summary.successes(), summary.credit()),
                (summary.by_swarm, String::new()),
            ])
            .find(|(at, _)| *at == column && summary.runs > 0);
        let judgement = JUDGED
            .into_iter()
            .zip(entry.judgements.into_iter().flatten())
            .find(|(at, _)| *at == column);
        match (share, judgement) {
            (Some((_, (successes, credit))), _) => ui
                .label(summary.share(successes) + &credit)
                .on_hover_text("With its 95% interval."),
            (_, Some((_, judgement))) => {
                let role = match judgement.finding() {
                    Finding::Better => Role::Good,
                    Finding::Worse => Role::Bad,
                    Finding::NoDifferent => Role::Text,
                };
                let help = format!("{} ({})", judgement.finding().words(), p_value(judgement));
                ui.label(RichText::new(cell).color(colour(role)))
                    .on_hover_text(help)
            }
            _ => ui.label(cell),
        };
    }
    ui.end_row();
}

fn p_value(judgement: Judgement) -> String {
    format!("p = {}", number::significant(judgement.adjusted, 2))
}

/// Whether a contender differs from the baseline beyond noise, in a sentence.
fn verdict(table: &Table, entry: &Entry) -> Option<String> {
    let name = &table.contenders[entry.contender];
    let baseline = &table.contenders[table.baseline];
    let finding = |judgement: Judgement, better: &str, measure: &str| match judgement.finding() {
        Finding::Better => format!("{name} {better}, beyond noise ({})", p_value(judgement)),
        Finding::Worse => format!("{baseline} {better}, beyond noise ({})", p_value(judgement)),
        Finding::NoDifferent => format!("{measure} is within noise ({})", p_value(judgement)),
    };
    let [near, soon] = entry.judgements?;
    Some(format!(
        "{baseline} against {name}: {}; {}.",
        finding(near, "ends nearer the best", "how near they end"),
        finding(soon, "gets there sooner or more often", "how soon")
    ))
}
