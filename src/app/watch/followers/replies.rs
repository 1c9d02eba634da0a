//! Every follower's reply in one picture, for games with too many to draw each one's swarm.

use crate::app::action::Action;
use crate::app::canvas::Manner;
use crate::app::model::picks::Pick;
use crate::app::model::picks::panes::{Pane, has_long_replies};
use crate::app::model::picks::replay::PAGE;
use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::watch::bars;
use crate::app::watch::phases::assignments;
use crate::app::widgets::card::Card;
use crate::app::widgets::choice;
use crate::figure::{replies, reply_bars};
use crate::formula::pretty_name;
use crate::game::{Game, Player};
use crate::number;
use eframe::egui::Ui;

/// So many of a follower's variables are offered.
const MOST_CHOICES: usize = 30;

#[derive(Default)]
pub(crate) struct RepliesPanel {
    /// Which of each follower's variables is shown.
    variable: usize,
}

/// What the followers' `index`-th variables are called: their common stem, if they have one.
fn stem(game: &Game, index: usize) -> String {
    let mut names = game
        .followers()
        .iter()
        .filter_map(|player| player.variables.clone().nth(index))
        .map(|variable| {
            game.variables()[variable]
                .name
                .trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '_')
        });
    let first = names.next().unwrap_or_default();
    let is_only = game.followers()[0]
        .variables
        .clone()
        .filter(|&v| game.variables()[v].name.starts_with(first))
        .count()
        == 1;
    if is_only && names.all(|name| name == first) {
        pretty_name(first)
    } else {
        format!("variable {}", index + 1)
    }
}

/// Turns to the swarm of `follower`.
fn look_inside(follower: usize) -> [Action; 3] {
    [
        Pick::FollowersPage(follower / PAGE),
        Pick::Follower(follower % PAGE),
        Pick::BringForward(Pane::Followers),
    ]
    .map(Action::Pick)
}

/// A chart for each family of variables, in which the followers' bars are stacked.
fn by_family(
    ui: &mut Ui,
    stage: &Stage,
    card: &mut Card,
    snapshot: &Snapshot,
    point: &[f64],
) -> Vec<Action> {
    let game = snapshot.run.game();
    let figures = reply_bars(
        game,
        point,
        stage.picks.leader_view(snapshot).latest_point(),
    );
    let mut actions = Vec::new();
    let manner = Manner {
        names_axes: true,
        ..Manner::of(card.is_small)
    };
    for (figure, place) in figures.iter().zip(bars::places(card.body, figures.len())) {
        let name = format!("Replies: {}", figure.y.label);
        let shown = stage.canvas.show_as(ui, place, &name, figure, manner);
        let Some(variable) = shown.pointed else {
            continue;
        };
        let follower = game
            .followers()
            .partition_point(|player| player.variables.end <= variable);
        let value = assignments(game, variable..variable + 1, &point[variable..], 6);
        shown
            .response
            .on_hover_text_at_pointer(format!("{}: {value}", game.followers()[follower].name));
        if shown.is_clicked {
            actions.extend(look_inside(follower));
        }
    }
    actions.extend(card.offer(|| figures));
    actions
}

impl RepliesPanel {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let Some(snapshot) = stage.session.snapshot() else {
            return Vec::new();
        };
        let Some((point, _)) = stage.picks.question(&snapshot) else {
            return Vec::new();
        };
        let game = snapshot.run.game();
        card.detail = "click a bar to see that follower's swarm".into();
        if has_long_replies(game) {
            return by_family(ui, stage, card, &snapshot, &point);
        }
        let count = game
            .followers()
            .iter()
            .map(|player| player.variables.len())
            .max()
            .unwrap_or(0)
            .min(MOST_CHOICES);
        let index = self.variable.min(count.saturating_sub(1));
        let value = |player: &Player| {
            player
                .variables
                .clone()
                .nth(index)
                .map_or(f64::NAN, |variable| point[variable])
        };
        let values: Vec<f64> = game.followers().iter().map(value).collect();
        let label = stem(game, index);
        let figure = replies(game, &label, &values);
        let shown = stage.canvas.show_as(
            ui,
            card.body,
            "Every follower's reply",
            &figure,
            Manner::of(card.is_small),
        );

        let mut actions = Vec::new();
        if let Some(follower) = shown.pointed {
            let words = format!(
                "{}: {label} = {}",
                game.followers()[follower].name,
                number::full(values[follower])
            );
            shown.response.clone().on_hover_text_at_pointer(words);
        }
        let clicked = shown
            .pointer
            .filter(|_| shown.is_clicked)
            .map(|[x, _]| (x.round() as usize).clamp(1, values.len()) - 1);
        actions.extend(clicked.into_iter().flat_map(look_inside));
        actions.extend(card.offer(|| vec![shown.cropped(figure)]));
        if count > 1 && !card.is_small {
            card.controls.spacing_mut().button_padding.y = 0.0;
            choice(
                &mut card.controls,
                "Variable shown",
                &mut self.variable,
                (0..count).map(|index| (index, stem(game, index))),
            );
        }
        actions
    }
}
