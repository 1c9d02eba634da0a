//! The result in one line: whether it is found, what it is, and what can be done about it.

use super::sentence::{Line, best_words, by_hand, figure, of_run};
use crate::app::action::Action;
use crate::app::model::picks::Pick;
use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::widgets::{abridged, fitting_size, region, theme};
use crate::figure::Role;
use eframe::egui::{Align, Button, Label, Layout, ProgressBar, Rect, RichText, Ui, vec2};

/// The smallest and the largest type of the figures.
const FIGURES_SIZES: [f32; 2] = [12.5, 16.0];

/// While the window waits for the solver.
fn waiting(stage: &Stage) -> Option<Line> {
    let session = &stage.session;
    let done = stage.session.run().iterations();
    if session.error().is_some() {
        return Some(Line {
            state: if done == 0 { "No run" } else { "Stopped" }.into(),
            role: Role::Faint,
            figures: "The message below says why.".into(),
        });
    }
    if session.is_cancelled() {
        return Some(Line {
            state: "Cancelled".into(),
            role: Role::Faint,
            figures: "Press Play to go on.".into(),
        });
    }
    let waited = session.waited()?.as_secs();
    let limit = session.iteration_limit();
    let limit = limit.map_or(String::new(), |limit| format!(" of at most {limit}"));
    let best = session
        .run()
        .curve
        .last()
        .and_then(|progress| progress.best)
        .filter(|_| !stage.picks.hand.is_blind);
    let best = best.map_or(String::new(), |best| {
        format!(
            ". {} {}",
            best_words(session.run().game(), session.recipe().settings.method),
            figure(best)
        )
    });
    let figures = format!("{done}{limit} iterations in {waited} s{best}");
    Some(Line {
        state: "Working…".into(),
        role: Role::Text,
        figures,
    })
}

/// `is_foldable` says whether the details can be opened and closed from here.
pub(crate) fn ui(ui: &mut Ui, stage: &Stage, place: Rect, is_foldable: bool) -> Vec<Action> {
    let palette = stage.canvas.palette();
    let picks = &stage.picks;
    let mut actions = Vec::new();
    let told = |snapshot: Snapshot| {
        if picks.hand.is_on() {
            by_hand(stage, &snapshot)
        } else {
            of_run(stage, &snapshot)
        }
    };
    let starting = || Line {
        state: if stage.session.playback.is_playing() {
            "Starting…"
        } else {
            "Paused"
        }
        .into(),
        role: Role::Faint,
        figures: String::new(),
    };
    let line = waiting(stage)
        .or_else(|| stage.session.snapshot().map(told))
        .unwrap_or_else(starting);
    let paper = theme::colour(palette, Role::Paper);
    let ink = theme::text_colour(palette, line.role);
    let tint = if matches!(line.role, Role::Text | Role::Faint) {
        0.0
    } else {
        0.13
    };
    ui.painter()
        .rect_filled(place.shrink(3.0), 8.0, paper.lerp_to_gamma(ink, tint));

    let row = region(ui, "line").max_rect(place.shrink2(vec2(14.0, 5.0)));
    let ui = &mut ui.new_child(row.layout(Layout::right_to_left(Align::Center)));
    let outcome = stage
        .session
        .snapshot()
        .and_then(|snapshot| snapshot.outcome);
    let mut offer = |ui: &mut Ui, button: Button, help: &str, action: Action| {
        actions.extend(
            ui.add(button)
                .on_hover_text(help)
                .clicked()
                .then_some(action),
        );
    };
    if is_foldable && !picks.hand.is_blind {
        let button = Button::new("Details").selected(picks.panes.shows_details);
        offer(
            ui,
            button,
            "The whole answer, and every point that ties (I)",
            Action::Pick(Pick::ToggleDetails),
        );
    }
    if stage.session.waited().is_some() {
        offer(
            ui,
            Button::new("Cancel"),
            "Stop computing, and keep what there is",
            Action::Cancel,
        );
        let done = stage.session.run().iterations() as f32
            / stage
                .session
                .iteration_limit()
                .unwrap_or(stage.session.horizon) as f32;
        ui.add(
            ProgressBar::new(done)
                .desired_width(110.0)
                .desired_height(6.0),
        );
    } else if let Some((spent, boxes)) = stage.session.proving() {
        offer(
            ui,
            Button::new("Cancel"),
            "Stop the proof, and keep the verdict as it is",
            Action::Cancel,
        );
        ui.add(
            ProgressBar::new(spent as f32 / boxes as f32)
                .desired_width(110.0)
                .desired_height(6.0),
        )
        .on_hover_text(format!("{spent} of at most {boxes} boxes"));
    } else if !picks.hand.is_on()
        && outcome.is_some_and(|outcome| {
            outcome.leader_proof.is_some() && outcome.account(stage.session.run().game()).is_open()
        })
    {
        offer(
            ui,
            Button::new("Prove harder"),
            "Spends ten times as much on the proof",
            Action::ProveFurther,
        );
    } else if picks.hand.is_blind {
        offer(
            ui,
            Button::new("Show the swarm's score"),
            "Ends your tries, and shows the landscape",
            Action::Pick(Pick::Reveal),
        );
    } else if picks.hand.is_on() && (stage.lesson.is_none() || !picks.hand.tries.is_empty()) {
        let label = if picks.hand.tries.is_empty() {
            "Play blind"
        } else {
            "Play again"
        };
        offer(
            ui,
            Button::new(label),
            "Hides the landscape, and gives you a few tries",
            Action::Pick(Pick::Challenge),
        );
    }
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 16.0;
        let state = ui.add(
            Label::new(
                RichText::new(line.state)
                    .font(theme::heavy(18.0))
                    .color(ink),
            )
            .truncate(),
        );
        let game = stage.session.run().game();
        if let Some(outcome) = outcome.filter(|_| !picks.hand.is_on()) {
            state.on_hover_ui(|ui| drop(ui.label(outcome.account(game).explanation())));
        }
        let figures = abridged(ui, &line.figures, ui.available_width(), FIGURES_SIZES[0]);
        let size = fitting_size(ui, &figures, ui.available_width(), FIGURES_SIZES);
        ui.add(Label::new(RichText::new(figures).size(size)).truncate());
    });
    actions
}
