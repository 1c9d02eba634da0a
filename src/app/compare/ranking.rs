//! Who leads a race, as rows that slide past one another.

use super::contenders::Contender;
use crate::app::stage::Stage;
use crate::app::widgets::theme;
use crate::figure::Role;
use crate::number;
use crate::run::{Live, Standing, Target};
use crate::solver::SolverOutcome;
use eframe::egui::{Align, Label, Layout, Rect, RichText, Ui, UiBuilder, vec2};

const ROW: f32 = 42.0;
/// What a card's heading and margins take.
const HEADING: f32 = 40.0;
const SECONDS_TO_OVERTAKE: f32 = 0.25;

pub(super) fn height(racers: usize) -> f32 {
    HEADING + ROW * racers as f32
}

/// What a racer's own method came to, against the proved `optimum` if there is one.
fn result(outcome: &SolverOutcome, optimum: Option<Target>) -> String {
    let own = if outcome.found_by_bound {
        outcome.polished_value
    } else {
        outcome.checked_value()
    };
    let Some(value) = own else {
        return "✗ fails the check".into();
    };
    let reached = if outcome.method.is_polished() {
        format!("polished {}", number::tuple(&[value], 6))
    } else {
        "checked".into()
    };
    match optimum {
        Some(optimum) if optimum.is_reached_by(value) => format!("{reached} ✓ optimum"),
        Some(optimum) => format!(
            "{reached}; the optimum is {}",
            number::tuple(&[optimum.value], 4)
        ),
        None => format!("{reached}; no optimum is proved"),
    }
}

/// What there is to say of a racer beside its value.
fn status(standing: &Standing, lane: &Live, has_company: bool) -> String {
    let mut parts = Vec::new();
    if let Some(evaluations) = standing.level_since.filter(|_| has_company) {
        parts.push(format!("there in {evaluations}"));
    }
    match standing.outcome {
        None if standing.is_trusted => parts.push("searching".into()),
        None => parts.push("unchecked, so ranked last".into()),
        Some(outcome) => parts.extend([
            format!("stopped at {}", lane.run.spent()),
            result(outcome, standing.optimum),
        ]),
    }
    lane.error.clone().unwrap_or_else(|| parts.join(" · "))
}

pub(super) fn ui(
    ui: &mut Ui,
    stage: &Stage,
    field: &[Contender],
    lanes: &[Live],
    ranking: &[Standing],
) {
    let palette = stage.canvas.palette();
    let place = ui.available_rect_before_wrap();
    let has_company = ranking
        .iter()
        .filter(|standing| standing.level_since.is_some())
        .count()
        > 1;
    for (rank, standing) in ranking.iter().enumerate() {
        let id = ui.scope_id().with(standing.lane);
        let top = place.top()
            + ROW
                * ui.ctx()
                    .animate_value_with_time(id, rank as f32, SECONDS_TO_OVERTAKE);
        let row = Rect::from_min_size(
            [place.left(), top + 2.0].into(),
            vec2(place.width(), ROW - 4.0),
        );
        let colour = theme::text_colour(palette, Role::Series(standing.lane));
        ui.painter().rect_filled(
            row,
            6.0,
            theme::text_colour(palette, Role::Paper).lerp_to_gamma(colour, 0.12),
        );
        ui.painter()
            .rect_filled(row.with_max_x(row.left() + 5.0), 2.0, colour);

        let (upper, lower) = row
            .shrink2(vec2(12.0, 1.0))
            .split_top_bottom_at_fraction(0.56);
        let mut line = ui.new_child(
            UiBuilder::new()
                .max_rect(upper)
                .layout(Layout::right_to_left(Align::Center)),
        );
        let value = standing
            .best
            .map_or("none yet".into(), |best| number::significant(best, 6));
        line.label(RichText::new(value).font(theme::heavy(15.0)));
        let name = RichText::new(format!("{}. {}", rank + 1, field[standing.lane].name))
            .font(theme::heavy(15.0));
        line.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(name.color(colour)).truncate())
        });
        let status = RichText::new(status(standing, &lanes[standing.lane], has_company))
            .size(12.0)
            .weak();
        ui.new_child(
            UiBuilder::new()
                .max_rect(lower)
                .layout(Layout::left_to_right(Align::Center)),
        )
        .add(Label::new(status).truncate());
    }
}
