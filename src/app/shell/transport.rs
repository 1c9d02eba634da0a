//! Play, pause, step, the timeline, and the switches that open the teaching tools.

use super::timeline;
use crate::app::action::{Action, View};
use crate::app::model::lesson::Match;
use crate::app::model::picks::Pick;
use crate::app::model::picks::panes::Pane;
use crate::app::stage::Stage;
use crate::app::widgets::{self, Icon, icon_button};
use crate::figure::Group;
use eframe::egui::{Align, Button, Label, Layout, Ui};

pub(crate) const SPEEDS: [(f64, &str); 6] = [
    (0.25, "¼×"),
    (0.5, "½×"),
    (1.0, "1×"),
    (2.0, "2×"),
    (4.0, "4×"),
    (f64::INFINITY, "Flat out"),
];

/// Restart, back, play or pause, and step.
pub(crate) fn buttons(ui: &mut Ui, is_playing: bool, actions: &mut Vec<Action>) {
    let (play, verb) = if is_playing {
        (Icon::Pause, "Pause")
    } else {
        (Icon::Play, "Play")
    };
    for (icon, label, key, action) in [
        (Icon::Restart, "Restart", "R", Action::Restart),
        (Icon::Back, "Step back", "←", Action::Step(false)),
        (play, verb, "Space", Action::PlayOrPause),
        (Icon::Step, "Step", "→", Action::Step(true)),
    ] {
        actions.extend(
            icon_button(ui, icon, label, key)
                .clicked()
                .then_some(action),
        );
    }
}

pub(crate) fn ui(ui: &mut Ui, stage: &Stage, view: View) -> Vec<Action> {
    let playback = stage.session.playback;
    let mut actions = Vec::new();
    ui.horizontal(|ui| {
        buttons(ui, playback.is_playing(), &mut actions);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if view == View::Watch && stage.lesson.is_none() {
                tools(ui, stage, &mut actions);
            }
            let mut speed = playback.speed;
            if widgets::choice(
                ui,
                "Speed",
                &mut speed,
                SPEEDS.map(|(speed, label)| (speed, label.into())),
            ) {
                actions.push(Action::Speed(speed));
            }
            count(ui, stage);
            actions.extend(timeline::ui(ui, stage));
        });
    });
    actions
}

/// Laid out from the right.
fn tools(ui: &mut Ui, stage: &Stage, actions: &mut Vec<Action>) {
    let run = stage.session.run();
    let picks = &stage.picks;
    ui.menu_button("Panels", |ui| {
        for (group, name) in Group::ALL {
            let mut panes = Pane::of(run.game())
                .filter(|pane| pane.plot().group == group)
                .peekable();
            if panes.peek().is_some() {
                widgets::menu_heading(ui, name);
            }
            for pane in panes {
                if ui
                    .checkbox(&mut picks.panes.shows(pane), pane.title(run.game()))
                    .clicked()
                {
                    actions.push(Action::Pick(Pick::TogglePane(pane)));
                }
            }
        }
    });
    let mut switch = |is_on: bool, label: &str, help: &str| {
        ui.add(Button::new(label).selected(is_on))
            .on_hover_text(help)
            .clicked()
    };
    if run.game().has_one_goal() {
        let help = "Race this swarm against its rivals, on one landscape from one seed";
        actions.extend(switch(false, "Race", help).then_some(Action::Compare(Match::Race)));
        let (by_hand, help) = match run.game().followers() {
            [] => ("Search by hand", "Choose the point yourself (L)"),
            _ => (
                "Play the leader",
                "Choose the leader's move yourself, and see the followers answer (L)",
            ),
        };
        let is_asked = switch(picks.hand.is_on(), by_hand, help);
        actions.extend(is_asked.then_some(Action::Pick(Pick::ToggleHand)));
    }
    let help = "Take one iteration apart, phase by phase (P)";
    let is_asked = switch(picks.walk.place.is_some(), "Walk through", help);
    actions.extend(is_asked.then_some(Action::Pick(Pick::ToggleWalk)));
    ui.separator();
}

/// The iteration under the playhead, of how many.
fn count(ui: &mut Ui, stage: &Stage) {
    let iteration = stage
        .session
        .playback
        .iteration()
        .min(stage.session.horizon);
    let horizon = stage.session.horizon;
    let limit = stage.session.iteration_limit();
    let end = match limit {
        _ if stage.session.run().outcome.is_some() => horizon.to_string(),
        Some(limit) => format!("≤{limit}"),
        None => "…".into(),
    };
    let width = 17.0 * limit.unwrap_or(0).max(horizon).max(100).to_string().len() as f32 + 24.0;
    ui.add_sized([width, 20.0], Label::new(format!("{iteration} / {end}")))
        .on_hover_text("Iterations");
}
