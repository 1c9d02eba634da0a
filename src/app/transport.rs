//! Play, pause, step, the timeline, and the switches that open the teaching tools.

use super::watch::Watch;
use super::widgets::{self, Icon, icon_button};
use super::{Stage, View};
use eframe::egui::{Align, Button, Label, Layout, Slider, Ui};

const SPEEDS: [(f64, &str); 6] =
    [(0.25, "¼×"), (0.5, "½×"), (1.0, "1×"), (2.0, "2×"), (4.0, "4×"), (f64::INFINITY, "Flat out")];

pub(super) fn ui(ui: &mut Ui, stage: &mut Stage, watch: &mut Watch, view: View) {
    ui.horizontal(|ui| {
        let session = &mut stage.session;
        if icon_button(ui, Icon::Restart, "Restart", "R").clicked() {
            watch.restart(session);
        }
        if icon_button(ui, Icon::Back, "Step back", "←").clicked() {
            watch.step(session, false);
        }
        let (icon, label) = if session.playback.is_playing() { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
        if icon_button(ui, icon, label, "Space").clicked() {
            watch.toggle(session);
        }
        if icon_button(ui, Icon::Step, "Step", "→").clicked() {
            watch.step(session, true);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if view == View::Watch {
                tools(ui, stage, watch);
            }
            widgets::choice(
                ui,
                "Speed",
                &mut stage.session.playback.speed,
                SPEEDS.map(|(speed, label)| (speed, label.into())),
            );
            timeline(ui, stage);
        });
    });
}

/// Laid out from the right.
fn tools(ui: &mut Ui, stage: &mut Stage, watch: &mut Watch) {
    let switch = |ui: &mut Ui, is_on: bool, label: &str, help: &str| {
        ui.add(Button::new(label).selected(is_on)).on_hover_text(help).clicked()
    };
    let is_pinned = stage.pins.runs.iter().position(|pinned| pinned.run.recipe == stage.session.run().recipe);
    if switch(ui, is_pinned.is_some(), "Pin", "Keep this run's curve, so that later runs draw over it") {
        match is_pinned {
            Some(index) => drop(stage.pins.runs.remove(index)),
            None => stage.pins.pin(stage.session.run().clone(), &stage.wake),
        }
    }
    watch.shows_diversity ^=
        switch(ui, watch.shows_diversity, "Diversity", "How spread out the leader's swarm is over time (D)");
    if switch(
        ui,
        watch.hand.is_some(),
        "Play the leader",
        "Choose the leader's move yourself, and see the followers answer (L)",
    ) {
        watch.toggle_hand(&mut stage.session);
    }
    if switch(ui, watch.walk.is_some(), "Walk through", "Take one iteration apart, phase by phase (P)")
        && watch.walk.take().is_none()
    {
        watch.next_phase(&mut stage.session);
    }
    ui.separator();
}

fn timeline(ui: &mut Ui, stage: &mut Stage) {
    let session = &mut stage.session;
    let (mut iteration, horizon) = (session.playback.iteration(), session.horizon);
    let count =
        if session.run().outcome.is_some() { format!("{iteration} / {horizon}") } else { format!("{iteration} / …") };
    ui.add_sized([16.0 * horizon.max(100).to_string().len() as f32 + 18.0, 20.0], Label::new(count));
    ui.spacing_mut().slider_width = (ui.available_width() - 12.0).max(40.0);
    let slider = ui.add(
        Slider::new(&mut iteration, 1..=horizon.max(2))
            .show_value(false)
            .smart_aim(false)
            .clamping(eframe::egui::SliderClamping::Edits),
    );
    if widgets::named(slider, "Timeline").changed() {
        session.playback.seek(iteration);
    }
}
