//! Walking through one iteration, phase by phase, at either level.

mod generation;
pub(super) mod story;

use super::fitness::Fitness;
use super::phases::assignments;
use crate::app::action::Action;
use crate::app::canvas;
use crate::app::model::picks::Pick;
use crate::app::model::picks::replay::Leg;
use crate::app::model::picks::walk::{Level, Walk, phases};
use crate::app::stage::Stage;
use crate::app::watch::walk::story::{Story, sentence};
use crate::app::widgets::theme;
use crate::figure::{Phase, Role};
use crate::game::Game;
use crate::run::Run;
use crate::solver::Frame;
use eframe::egui::{Align, Button, Label, LayerId, Layout, Order, Panel, RichText, Ui};

/// The phases, a sentence and a formula; and one more line of text.
const HEIGHTS: [f32; 2] = [92.0, 19.0];
/// In a narrower strip the formula takes two lines, and then the sentence too and the phases lose their arrows.
const WIDTHS: [f32; 2] = [940.0, 940.0];

type Targets = [(usize, [[f32; 2]; 2])];

pub(super) fn strip(ui: &mut Ui, stage: &Stage) -> Vec<Action> {
    let palette = stage.canvas.palette();
    let mut actions = Vec::new();
    let Some(walk) = stage.picks.walk.place else {
        return actions;
    };
    let frame = theme::bar(palette).corner_radius(8).outer_margin(3);
    // The height depends on the width alone, so the picture holds still from phase to phase.
    let [wraps_formula, is_narrow] = WIDTHS.map(|width| ui.available_width() < width);
    let height = HEIGHTS[0] + HEIGHTS[1] * f32::from(u8::from(wraps_formula) + u8::from(is_narrow));
    let fitted = |text: RichText, wraps: bool| {
        if wraps {
            Label::new(text).wrap()
        } else {
            Label::new(text).truncate()
        }
    };
    Panel::bottom("walk")
        .frame(frame)
        .show_separator_line(false)
        .exact_size(height)
        .show(ui, |ui| {
            ui.horizontal(|ui| flow_chart(ui, walk, stage.session.run(), is_narrow, &mut actions));
            if let Some((sentence, formula)) = story(walk, stage) {
                ui.add(fitted(RichText::new(sentence).size(15.0), is_narrow));
                ui.add(fitted(
                    RichText::new(formula)
                        .size(14.0)
                        .color(theme::colour(palette, Role::Accent)),
                    wraps_formula,
                ));
            }
        });
    actions
}

fn flow_chart(ui: &mut Ui, walk: Walk, run: &Run, is_narrow: bool, actions: &mut Vec<Action>) {
    let has_followers = !run.game().followers().is_empty() && run.game().shown().has_leaders_swarm;
    ui.spacing_mut().item_spacing.x = 3.0;
    if is_narrow {
        ui.spacing_mut().button_padding.x = 3.0;
    }
    for (phase, name) in phases(walk.level, run) {
        if ui
            .add(Button::new(name).selected(phase == walk.phase))
            .clicked()
        {
            actions.push(Action::Pick(Pick::Phase(phase)));
        }
        if !is_narrow {
            ui.weak(if phase == Phase::Stop { "↺" } else { "→" });
        }
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if ui.button("Next phase").clicked() {
            actions.push(Action::Step(true));
        }
        ui.separator();
        for (level, name) in [(Level::Followers, "Followers"), (Level::Leader, "Leader")]
            .into_iter()
            .filter(|_| has_followers)
        {
            if ui.selectable_label(walk.level == level, name).clicked() {
                actions.push(Action::Pick(Pick::WalkAt(level)));
            }
        }
    });
}

/// The phase's sentence, and its formula with the chosen particle's numbers.
fn story(walk: Walk, stage: &Stage) -> Option<(String, String)> {
    let snapshot = stage.session.snapshot()?;
    let game = &snapshot.seated().game;
    let (mut story, whose) = match walk.level {
        Level::Leader if walk.phase == Phase::Ask => {
            return Some(asking(
                game,
                snapshot.frame,
                stage.picks.asked?,
                stage.picks.followers.leg(),
            ));
        }
        Level::Leader if snapshot.frame.trace.is_bred() => {
            let moment = stage.picks.picked(snapshot.moment, Level::Leader);
            return Some(generation::story(game, snapshot.frame, moment, walk.phase));
        }
        Level::Leader => {
            let is_last = snapshot.run.outcome.is_some()
                && snapshot.frame.iteration == snapshot.run.iterations();
            let mut story = Story::of_leader(
                game,
                snapshot.frame,
                stage.picks.picked(snapshot.moment, Level::Leader),
                is_last,
            );
            story.restarts = snapshot
                .run
                .curve
                .get(snapshot.frame.iteration)
                .is_some_and(|next| next.restarts > snapshot.frame.progress.restarts);
            (story, String::new())
        }
        Level::Followers => {
            let inside = stage.picks.followers.inside.as_deref()?;
            let view = stage.picks.followers.focused(inside)?;
            let iteration = stage
                .picks
                .followers
                .iteration()
                .min(view.replay.traces.len());
            let moment = stage
                .picks
                .picked(stage.picks.followers.moment(view)?, Level::Followers);
            (
                Story::of_follower(game, inside, view, moment, iteration),
                format!("{}: ", game.players()[view.terrain.slice.player].name),
            )
        }
    };
    if stage.picks.walk.preview.is_some() {
        story.preview_with(stage.session.recipe().settings);
    }
    Some((
        whose + sentence(walk.phase, &story),
        story.formula(walk.phase),
    ))
}

/// The phase in which the followers answer `particle`, as far as their errand has come.
fn asking(game: &Game, frame: &Frame, particle: usize, leg: Leg) -> (String, String) {
    let point = frame.particle(particle).variables;
    let named = |variables: std::ops::Range<usize>| {
        assignments(game, variables.clone(), &point[variables], 3)
    };
    let mut steps = format!(
        "Particle {} sends {}",
        particle + 1,
        named(game.movers_variables())
    );
    if matches!(leg, Leg::Back(_) | Leg::Home) {
        steps += &format!(
            "  →  they reply {}",
            named(game.leader().variables.end..point.len())
        );
    }
    if leg == Leg::Home {
        steps += &format!(
            "  →  {}",
            Fitness::of_leader(game).words(frame.trace.scores[particle])
        );
    }
    let sentence = "Every particle is put to the followers. Each one's swarm seeks its best reply, and the replies decide the payoff.";
    (sentence.into(), steps)
}

/// In the selection phase, a line between the particle under the pointer and its bar. More would cross other plots.
pub(super) fn draw_links(ui: &Ui, stage: &Stage, particles: &Targets, bars: &Targets) {
    let Some((walk, snapshot)) = stage
        .picks
        .walk
        .place
        .filter(|walk| walk.phase == Phase::Select)
        .zip(stage.session.snapshot())
    else {
        return;
    };
    let follower = || {
        stage.picks.followers.moment(
            stage
                .picks
                .followers
                .focused(stage.picks.followers.inside.as_deref()?)?,
        )
    };
    let Some(moment) = (if walk.level == Level::Leader {
        Some(snapshot.moment)
    } else {
        follower()
    }) else {
        return;
    };
    let moment = stage.picks.picked(moment, walk.level);
    let painter = ui
        .ctx()
        .layer_painter(LayerId::new(Order::Background, ui.scope_id().with("links")));
    let target = |targets: &Targets| {
        let found = targets.iter().find(|(tag, _)| Some(*tag) == moment.hovered);
        found.map(|(_, area)| *area)
    };
    if let Some((bar, [at, _])) = target(bars).zip(target(particles)) {
        let colour = theme::colour(stage.canvas.palette(), Role::Text.faded(0.9));
        painter.line_segment([canvas::rect(bar).center_top(), at.into()], (1.0, colour));
    }
}
