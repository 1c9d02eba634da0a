//! The Watch view: which panels are on show, and where.

mod bars;
mod bound;
mod diagram;
mod error_and_gain;
mod fitness;
mod followers;
mod ghost;
mod landscape_view;
mod layout;
mod leader;
mod link;
mod off_line;
mod orders;
mod phases;
mod plots;
mod result;
mod selection;
mod statics;
mod switch;
mod walk;

pub(crate) use leader::LeaderPanel;
#[cfg(test)]
pub(crate) use plots::overlays;

use super::action::Action;
use super::meanings;
use super::model::lesson::Look;
use super::model::lesson::caption::Cue;
use super::model::picks::Pick;
use super::model::picks::panes::{Pane, Panes};
use super::model::picks::walk::Level;
use super::stage::Stage;
use super::widgets::{Icon, icon_button};
use crate::app::widgets::card::Card;
use crate::figure::{Figure, Indexed};
use crate::formula::pretty_name;
use crate::game::{Game, Play};
use crate::run::SharedGame;
use eframe::egui::{Rect, Ui};
use eframe::egui::{Vec2, vec2};
use layout::Layout;
use link::Link;

/// A smaller panel has no room for a legend and controls.
const LEAST_READABLE: Vec2 = vec2(250.0, 150.0);
/// The width at which a landscape's title and controls share a row; at which the leader's do, whose title says more; and
/// at which the many controls of the plot against a constant do.
const ONE_ROW: [f32; 3] = [470.0, 600.0, 640.0];

#[derive(Default)]
pub(crate) struct Watch {
    pub leader: LeaderPanel,
    pub followers: followers::FollowersPanel,
    pub selection: selection::SelectionPanel,
    pub curves: off_line::OffLinePanel,
    pub error_and_gain: error_and_gain::ErrorAndGainPanel,
    pub diagram: diagram::DiagramPanel,
    pub statics: statics::StaticsPanel,
    orders: orders::Orders,
    replies: followers::replies::RepliesPanel,
    result: result::ResultPanel,
    /// The game that the panels were last drawn for.
    game: Option<SharedGame>,
}

/// The leader's variables by name. A long family beside others is named once.
fn move_names(game: &Game) -> Vec<String> {
    let own = game.movers_variables();
    let mut names: Vec<String> = game.variables()[own.clone()]
        .iter()
        .map(|variable| pretty_name(&variable.name))
        .collect();
    for family in Indexed::of(game, own.clone()) {
        if family.is_long() && family.members.len() < own.len() {
            family
                .members
                .iter()
                .for_each(|member| names[member.place - own.start] = family.name.clone());
        }
    }
    names.dedup();
    names
}

/// Who is searching for what, at length and in brief.
fn quest(game: &Game) -> [String; 2] {
    let leader = game.leader();
    let names = move_names(game);
    let what = match &names[..] {
        [] => return ["picks among the equilibria".into(), String::new()],
        [only] => only.clone(),
        [first, second] => format!("{first} and {second}"),
        [first, middle @ .., last]
            if names.len() < game.movers_variables().len() && middle.len() < 4 =>
        {
            format!("{first}, {} and {last}", middle.join(", "))
        }
        [first, .., last] => format!("{first} … {last}"),
    };
    let whose = if game.seat().is_none() && game.spec().players[0].name.is_empty() {
        "the leader"
    } else {
        &leader.name
    };
    let extreme = if leader.sign < 0.0 {
        "highest"
    } else {
        "lowest"
    };
    match game.followers() {
        [] if game.play() == Play::Together => [
            format!("seeks the {what} with the best total for all players"),
            "seeks the best total".into(),
        ],
        [] => [
            format!("seeks the {what} with the {extreme} value"),
            format!("seeks the {extreme} value"),
        ],
        _ => [
            format!("seeks the best {what} for {whose}"),
            format!("seeks the best {what}"),
        ],
    }
}

/// A rival's chances owe nothing to concentration.
fn is_of_breeding(stage: &Stage, pane: Pane) -> bool {
    pane == Pane::Selection && stage.session.recipe().settings.method.is_rival()
}

fn title(stage: &Stage, pane: Pane) -> &'static str {
    if is_of_breeding(stage, pane) {
        "Chances to breed"
    } else {
        pane.title(stage.session.run().game())
    }
}

fn help(stage: &Stage, pane: Pane) -> &'static str {
    if is_of_breeding(stage, pane) {
        meanings::BREEDING
    } else {
        pane.plot().help
    }
}

impl Watch {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let picks = &stage.picks;
        let mut actions = walk::strip(ui, stage);
        // The other panels would give the hidden landscape away.
        let alone = Panes::only([Pane::Leader]);
        let panes = if picks.hand.is_blind {
            &alone
        } else {
            &picks.panes
        };
        let layout = Layout {
            game: stage.session.run().game(),
            panes,
            has_line: picks.walk.place.is_none() && !stage.is_asking(),
            is_lesson: stage.lesson.is_some(),
        };
        let places = layout.places(ui.available_rect_before_wrap());
        actions.extend(self.show(ui, stage, &places, true));
        if let Some((gutter, &(_, followers))) = places.gutter.zip(places.panes.get(1)) {
            let is_asked = |(tag, _): &&(usize, _)| Some(*tag) == picks.asked;
            // The last is the one in the close-up, if it is there.
            let ring = self
                .leader
                .targets
                .iter()
                .rfind(is_asked)
                .map(|(_, [at, _])| at.into());
            Link {
                gutter,
                followers,
                ring,
            }
            .ui(ui, stage);
        }
        let particles = if picks.walk.is_at(Level::Followers) {
            &self.followers.targets
        } else {
            &self.leader.targets
        };
        walk::draw_links(ui, stage, particles, &self.selection.targets);
        actions
    }

    /// The few panels that stand beside the editor.
    pub fn preview(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let places = layout::beside_editor(ui.available_rect_before_wrap(), &stage.picks.panes);
        self.show(ui, stage, &places, false)
    }

    fn show(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        places: &layout::Places,
        is_whole: bool,
    ) -> Vec<Action> {
        self.follow(stage);
        let mut actions = Vec::new();
        for &(pane, place) in &places.panes {
            actions.extend(self.pane(ui, stage, pane, place, is_whole));
        }
        if let Some(place) = places.details {
            let card = Card::new(ui, stage, place, "The result").pointed_at(stage, Cue::Details);
            actions.extend(self.result.ui(ui, stage, &card, &mut self.orders));
            card.finish("");
        }
        actions.extend(
            places
                .line
                .into_iter()
                .flat_map(|place| result::line::ui(ui, stage, place, is_whole)),
        );
        actions
    }

    fn pane(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        pane: Pane,
        place: Rect,
        may_enlarge: bool,
    ) -> Vec<Action> {
        let picks = &stage.picks;
        let mut actions = Vec::new();
        let title = title(stage, pane);
        let mut card = Card::new(ui, stage, place, title).pointed_at(stage, Cue::Pane(pane));
        card.is_small = place.width() < LEAST_READABLE.x || place.height() < LEAST_READABLE.y;
        card.help = help(stage, pane);
        let one_row = match pane {
            Pane::Leader => ONE_ROW[1],
            Pane::Followers | Pane::Diagram => ONE_ROW[0],
            Pane::Statics => ONE_ROW[2],
            _ => 0.0,
        };
        // The switches of a narrow landscape wait until it is enlarged, unless a lesson is about it.
        let is_pointed_at = stage.badge(Cue::Pane(pane)).is_some() && !self.looks().is_empty();
        let needs_switches = is_pointed_at || matches!(pane, Pane::Statics | Pane::Diagram);
        card.has_switches = !card.is_small && (place.width() >= one_row || needs_switches);
        if card.has_switches && place.width() < one_row {
            card.stack_controls(ui);
        }
        let is_alone = picks.panes.alone.is_some();
        if may_enlarge && !picks.hand.is_blind && (is_alone || picks.panes.in_view().len() > 1) {
            let (icon, verb) = if is_alone {
                (Icon::Restore, "Restore")
            } else {
                (Icon::Maximise, "Enlarge")
            };
            let button = icon_button(&mut card.controls, icon, &format!("{verb} {title}"), "");
            actions.extend(
                button
                    .clicked()
                    .then_some(Action::Pick(Pick::ToggleAlone(pane))),
            );
        }
        actions.extend(match pane {
            _ if stage.session.snapshot().is_none() => {
                let state =
                    match stage.session.playback.is_playing() && stage.session.error().is_none() {
                        true => "starting…",
                        false => "no run",
                    };
                let name = format!("{title} plot");
                stage
                    .canvas
                    .show(ui, card.body, &name, &Figure::message("", state));
                Vec::new()
            }
            Pane::Leader => self.leader.ui(ui, stage, &mut card),
            Pane::Followers => self.followers.ui(ui, stage, &mut card),
            Pane::Selection => self.selection.ui(ui, stage, &mut card),
            Pane::Replies => self.replies.ui(ui, stage, &mut card),
            Pane::ErrorAndGain => self.error_and_gain.ui(ui, stage, &mut card),
            Pane::OffLine => {
                let bound = self.leader.bound.view(ui, stage);
                let bounding = bound.map(|bound| bound.progress);
                self.curves.ui(ui, stage, &mut card, bounding)
            }
            Pane::Diagram => self.diagram.ui(ui, stage, &mut card, &mut self.orders),
            Pane::Statics => self.statics.ui(ui, stage, &mut card),
            _ => plots::listed(ui, stage, &mut card, pane),
        });
        if pane == Pane::Leader && !picks.hand.is_on() {
            let seated = stage
                .session
                .run()
                .game_at(stage.session.playback.iteration());
            card.finish_with_first_that_fits(&quest(&seated.game));
        } else if pane == Pane::Leader && picks.hand.is_blind {
            card.finish("is hidden: you search alone");
        } else {
            card.finish("");
        }
        actions
    }

    pub fn switch_on(&mut self, looks: &[Look]) {
        self.leader.is_solid = looks.contains(&Look::Surface);
        self.leader.follows = looks.contains(&Look::Follow);
        self.leader.bound = Default::default();
        self.leader.bound.is_on = looks.contains(&Look::RuledOut);
        self.curves.shows_gap = looks.contains(&Look::Gap);
        self.curves.shows_finish = looks.contains(&Look::Finish);
        self.followers.proof.is_on = looks.contains(&Look::Proof);
        self.diagram.start = looks.iter().find_map(|look| match look {
            Look::StepsFrom(across, up) => Some([*across, *up]),
            _ => None,
        });
    }

    /// The switches that are on.
    pub fn looks(&self) -> Vec<Look> {
        let switches = [
            (Look::Surface, self.leader.is_solid),
            (Look::Follow, self.leader.follows),
            (Look::RuledOut, self.leader.bound.is_on),
            (Look::Gap, self.curves.shows_gap),
            (Look::Finish, self.curves.shows_finish),
            (Look::Proof, self.followers.proof.is_on),
        ];
        let on = switches
            .into_iter()
            .filter_map(|(look, is_on)| is_on.then_some(look));
        let start = self
            .diagram
            .start
            .map(|[across, up]| Look::StepsFrom(across, up));
        on.chain(start).collect()
    }

    /// Forgets where the panels drew, and what they drew for another game.
    fn follow(&mut self, stage: &Stage) {
        let game = &stage.session.run().recipe.game;
        self.leader.targets = Default::default();
        self.followers.targets = Default::default();
        self.selection.targets = Default::default();
        let old = self.game.replace(game.clone());
        let Some(old) = old.filter(|old| old != game && !old.game.has_shape_of(&game.game)) else {
            return;
        };
        self.leader = Default::default();
        self.followers = Default::default();
        self.error_and_gain = Default::default();
        stage.canvas.start_afresh();
        // Another order of play leaves the diagram its axes, and another count leaves the plot against it.
        let is_same_game = old.game.spec().players == game.game.spec().players;
        if !is_same_game || !old.game.has_variables_of(&game.game) {
            self.diagram = Default::default();
            self.orders = Default::default();
        }
        if !is_same_game {
            self.statics = Default::default();
        }
    }

    pub fn error(&self) -> Option<&String> {
        self.leader
            .error()
            .or(self.error_and_gain.audits.error.as_ref())
            .or(self.diagram.task.error.as_ref())
            .or(self.statics.task.error.as_ref())
            .or(self.orders.task.error.as_ref())
    }

    /// Whether every landscape on show is final.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.error_and_gain.audits.is_idle()
            && self.leader.is_idle()
            && self.followers.is_idle()
            && self.diagram.task.is_idle()
            && self.statics.task.is_idle()
            && self.orders.task.is_idle()
    }
}
