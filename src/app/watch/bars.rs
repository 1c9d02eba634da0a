//! The panels for players with long families of variables, whose moves are shown as bars.

use super::phases::{self, assignments};
use crate::app::action::Action;
use crate::app::canvas::{Manner, Shown};
use crate::app::model::picks::Pick;
use crate::app::model::picks::walk::Level;
use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::figure::{Figure, Indexed, MOST_CHARTS, Ticks, legend_only};
use crate::game::Game;
use eframe::egui::{Rect, Ui, vec2};

const LEGEND: &str = "Leader's bars";
/// A lower chart cannot be read.
const LEAST_HEIGHT: f32 = 70.0;
/// A plain function of up to this many variables is known by its landscape.
const MOST_ON_LANDSCAPE: usize = 10;
/// So many of the variables that are in no chart are named.
const MOST_NAMED: usize = 4;

/// Whether the leader's move can be shown as bars.
pub(super) fn are_offered(game: &Game) -> bool {
    Indexed::is_called_for(game, game.movers_variables())
}

/// Whether it is shown so at first.
pub(super) fn are_usual(game: &Game) -> bool {
    are_offered(game)
        && (!game.followers().is_empty()
            || game.has_wholes(game.movers_variables())
            || game.variables().len() > MOST_ON_LANDSCAPE)
}

/// Places for as many of `count` charts as fit in `room`. They are wide, and stand over one another so that
/// their hours line up.
pub(super) fn places(room: Rect, count: usize) -> Vec<Rect> {
    let columns = if count > 3 && room.width() > 480.0 {
        2
    } else {
        1
    };
    let fitting = ((room.height() / LEAST_HEIGHT) as usize).max(1);
    let count = count.min(columns * fitting);
    let rows = count.div_ceil(columns);
    let height = room.height() / rows as f32;
    let place = |chart: usize| {
        // With an odd number the first has a row to itself.
        let spare = rows * columns - count;
        let is_wide = chart == 0 && spare > 0;
        let cell = if is_wide { 0 } else { chart + spare };
        let width = room.width() / if is_wide { 1.0 } else { columns as f32 };
        let corner = vec2(
            width * (cell % columns) as f32,
            height * (cell / columns) as f32,
        );
        Rect::from_min_size(room.min + corner, vec2(width, height)).shrink2(vec2(2.0, 1.0))
    };
    (0..count).map(place).collect()
}

/// The leader's variables that none of the `charted` families holds, with their values.
fn others(game: &Game, charted: &[Indexed], point: &[f64]) -> String {
    let mut is_charted = vec![false; game.leader().variables.len()];
    for member in charted.iter().flat_map(|family| &family.members) {
        is_charted[member.place] = true;
    }
    let rest = game
        .leader()
        .variables
        .clone()
        .filter(|&variable| !is_charted[variable]);
    let named = rest
        .take(MOST_NAMED)
        .map(|variable| assignments(game, variable..variable + 1, &point[variable..], 4));
    named.collect::<Vec<_>>().join(", ")
}

/// The move by hand, with the bar under the pointer brought to it.
fn dragged(game: &Game, family: &Indexed, hand: &[f64], shown: &Shown) -> Option<Action> {
    let [x, y] = shown.pointer.filter(|_| family.rows.len() == 1)?;
    let member = family
        .members
        .iter()
        .find(|member| f64::from(member.index) == x.round())?;
    let mut hand = hand.to_vec();
    let variable = &game.variables()[member.place];
    // In the grid of yes-or-no choices a click flips one.
    hand[member.place] = match variable.is_binary() {
        true => shown
            .is_clicked
            .then(|| 1.0 - variable.rounded(hand[member.place]))?,
        false => variable.rounded(variable.extent.clamp(y)),
    };
    Some(Action::Pick(Pick::Hand(hand)))
}

/// The leader's swarm over the bars of its best move.
pub(super) fn leader(
    ui: &mut Ui,
    stage: &Stage,
    card: &mut Card,
    snapshot: &Snapshot,
) -> Vec<Action> {
    let game = &snapshot.seated().game;
    let hand = &stage.picks.hand;
    let view = stage.picks.leader_view(snapshot);
    let mut families = Indexed::of(game, game.movers_variables());
    families.truncate(MOST_CHARTS);
    let figures: Vec<Figure> = families.iter().map(|family| view.bars(family)).collect();
    let mut legend = legend_only(figures.iter());
    let rest = view
        .whole_point()
        .map_or(String::new(), |point| others(game, &families, &point));
    let model = snapshot.seated().model();
    let credit = model.recourse_credit(snapshot.frame.settings.method);
    let is_grid = figures
        .iter()
        .all(|figure| matches!(figure.y.ticks, Ticks::Named(_)));
    let how = match is_grid {
        true => "A particle is one row, and a filled cell is a yes.",
        false => "A particle is one dot on every bar.",
    };
    legend.note = credit.unwrap_or(how).into();
    if !rest.is_empty() {
        legend.note = format!("Also {rest}. {}", legend.note);
    }
    let room = match card.is_small {
        true => card.body,
        false => stage.canvas.legend(ui, card.body, LEGEND, &legend),
    };
    let manner = Manner {
        is_small: card.is_small,
        is_steered: hand.is_on(),
        names_axes: true,
        legend: Some(LEGEND),
    };
    let mut actions = Vec::new();
    for ((family, figure), place) in families
        .iter()
        .zip(&figures)
        .zip(places(room, figures.len()))
    {
        let name = format!("Bars of {}", family.name);
        let shown = stage.canvas.show_as(ui, place, &name, figure, manner);
        if let Some(hand) = &hand.x {
            actions.extend(dragged(game, family, hand, &shown));
            continue;
        }
        let describe = |particle| phases::describe_leader(game, snapshot.frame, particle);
        actions.extend(phases::hover(&shown, Level::Leader, describe));
        if shown.is_clicked {
            actions.push(Action::Pick(Pick::Particle(Level::Leader, shown.pointed)));
        }
    }
    actions.extend(card.offer(|| figures));
    card.detail = if hand.is_on() {
        "drag over the bars"
    } else {
        "click a particle"
    }
    .into();
    actions
}
