//! The followers' swarms answering one leader particle, each on its own landscape.

mod proof;
pub(super) mod replies;

use super::landscape_view::LandscapeView;
use super::phases;
use super::switch::switch;
use crate::app::action::Action;
use crate::app::canvas::{self, Manner};
use crate::app::model::picks::Pick;
use crate::app::model::picks::replay::PAGE;
use crate::app::model::picks::walk::Level;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::{choice, named};
use crate::figure::{FEWEST_BARS, Figure, FollowerPlot, Moment, legend_only, tiles};
use crate::figure::{Marker, Pane, Swatch};
use crate::run::FollowerView;
use eframe::egui::{Slider, SliderClamping, Ui};
use proof::ProofPlayer;
use std::collections::HashMap;

const LEGEND: &str = "Followers";

#[derive(Default)]
pub(crate) struct FollowersPanel {
    /// Where each particle of the follower in focus was drawn.
    pub targets: Vec<(usize, [[f32; 2]; 2])>,
    /// The page of a follower that fails the check, which is turned to once.
    turned_to: Option<usize>,
    /// Whether landscapes over two variables are drawn as surfaces.
    pub is_solid: bool,
    pub proof: ProofPlayer,
    /// By player, for those on show.
    landscape_views: HashMap<usize, LandscapeView>,
}

impl FollowersPanel {
    /// Whether the landscapes on show are final.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.proof.is_idle()
            && self
                .landscape_views
                .values()
                .all(|landscape_view| landscape_view.close_up.is_idle())
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let picks = &stage.picks;
        let mut actions = Vec::new();
        let Some(snapshot) = stage.session.snapshot() else {
            return actions;
        };
        let Some(inside) = picks.followers.inside.as_deref() else {
            return actions;
        };
        let game = snapshot.run.game();
        let failed = snapshot
            .outcome
            .and_then(|outcome| outcome.solutions.first())
            .filter(|first| first.point() == inside.variables);
        let better = failed.and_then(|solution| solution.deviation.as_ref());
        let is_walked = picks.walk.is_at(Level::Followers);
        let focus = picks.followers.focus;
        let moment_of = |(index, view)| {
            let moment = Moment {
                has_trails: !card.is_small,
                ..picks.followers.moment(view)?
            };
            Some(if index == focus {
                picks.picked(moment, Level::Followers)
            } else {
                moment
            })
        };
        let moments: Vec<Option<Moment>> =
            inside.followers.iter().enumerate().map(moment_of).collect();
        self.landscape_views.retain(|player, _| {
            inside
                .followers
                .iter()
                .any(|view| view.terrain.slice.player == *player)
        });
        self.proof
            .follow(ui, &snapshot.run.recipe.game, inside, &stage.wake);
        let figure_of = |(view, &moment): (&FollowerView, _)| {
            let landscape_view = self
                .landscape_views
                .entry(view.terrain.slice.player)
                .or_default();
            let close_up = landscape_view.close_up(
                &snapshot.run.recipe.game,
                &view.terrain.slice,
                &stage.wake,
            );
            let scenery =
                landscape_view.scenery(close_up.as_deref().unwrap_or(&view.terrain), self.is_solid);
            let proof = self
                .proof
                .views()
                .find(|proof| proof.record.follower + 1 == view.terrain.slice.player);
            FollowerPlot {
                game,
                inside,
                view,
                moment,
                better,
                proof,
                descended: picks.followers.descended(),
                has_replied: picks.followers.has_replied(view),
                shows_search: !picks.hand.is_alone,
            }
            .on(scenery)
        };
        let mut figures: Vec<Figure> = inside
            .followers
            .iter()
            .zip(&moments)
            .map(figure_of)
            .collect();
        let explained = figures
            .iter()
            .enumerate()
            .filter(|(index, _)| !is_walked || *index == focus);
        let mut legend = legend_only(explained.map(|(_, figure)| figure));
        let descent = picks
            .followers
            .focused(inside)
            .and_then(|view| view.replay.descent.as_ref())
            .filter(|_| !picks.hand.is_alone);
        legend.note = descent.map_or(String::new(), |descent| descent.words());
        if picks.panes.in_view().contains(&Pane::Leader) && !is_walked {
            // The leader's panel, beside it, explains the particles.
            legend.legend.retain(
                |(swatch, _)| !matches!(swatch, Swatch::Dot(marker, _) if *marker != Marker::Star),
            );
        }
        let plots = if card.is_small {
            card.body
        } else {
            stage.canvas.legend(ui, card.body, LEGEND, &legend)
        };
        let manner = Manner {
            legend: Some(LEGEND),
            ..Manner::of(card.is_small)
        };
        for (index, (view, tile)) in inside
            .followers
            .iter()
            .zip(tiles(canvas::area(plots), figures.len()))
            .enumerate()
        {
            let player = view.terrain.slice.player;
            let tile = canvas::rect(tile).shrink2([2.0, 1.0].into());
            let name = format!("Landscape of follower {player}");
            if card.is_small
                && view.payoff.is_some()
                && !stage.canvas.fits_note(ui, tile, &figures[index])
            {
                figures[index].note.clone_from(&game.players()[player].name);
            }
            let shown = stage
                .canvas
                .show_as(ui, tile, &name, &figures[index], manner);
            self.landscape_views.entry(player).or_default().heed(&shown);
            if index != focus
                && shown.pointed.is_some()
                && (picks.walk.place.is_none() || shown.is_clicked)
            {
                actions.push(Action::Pick(Pick::Follower(index)));
            }
            if let Some(moment) = moments[index].filter(|_| index == focus) {
                actions.extend(phases::hover(&shown, Level::Followers, |particle| {
                    phases::describe_follower(game, inside, view, moment.trace, particle)
                }));
            }
            if shown.is_clicked {
                actions.push(Action::Pick(Pick::Particle(
                    Level::Followers,
                    shown.pointed,
                )));
            }
            if index == focus {
                self.targets = shown.targets;
            }
        }
        let deviant = better.map(|better| better.follower / PAGE);
        if std::mem::replace(&mut self.turned_to, deviant) != deviant {
            actions.extend(deviant.map(|page| Action::Pick(Pick::FollowersPage(page))));
        }
        actions.extend(card.offer(|| figures));
        if card.has_switches {
            if inside
                .followers
                .iter()
                .any(|view| view.terrain.raster.is_some())
            {
                switch(
                    &mut card.controls,
                    &mut self.is_solid,
                    "3-D",
                    "Surfaces: drag to turn them, scroll to zoom",
                );
            }
            let help = "Draws the boxes of moves that the proof rules out, at the point on show";
            card.controls.spacing_mut().button_padding.y = 1.0;
            card.controls
                .toggle_value(&mut self.proof.is_on, "Proof")
                .on_hover_text(help);
            actions.extend(controls(&mut card.controls, stage).map(Action::Pick));
        }
        let x = &inside.variables[game.leader().variables.clone()];
        let asked = picks.asked.map_or("the best".into(), |particle| {
            format!("particle {}", particle + 1)
        });
        card.detail = match x.len() {
            _ if picks.hand.is_on() => "answering you".into(),
            0 => String::new(),
            FEWEST_BARS.. => format!("answering ◎ {asked}"),
            // The replay's controls take the room.
            _ if picks.focus.particle.is_some() => format!("answering ◎ {asked}"),
            _ => format!("answering ◎ {asked}, at {}", game.move_in_brief(0, x)),
        };
        actions
    }
}

fn controls(ui: &mut Ui, stage: &Stage) -> Option<Pick> {
    let replay = &stage.picks.followers;
    let count = stage.session.run().game().followers().len();
    let mut page = replay.page;
    let mut iteration = replay.iteration();
    let mut pick = None;
    ui.spacing_mut().button_padding.y = 0.0;
    let label = |page: usize| {
        format!(
            "{}–{} of {count}",
            page * PAGE + 1,
            count.min((page + 1) * PAGE)
        )
    };
    let pages = (0..count.div_ceil(PAGE)).map(|page| (page, label(page)));
    if count > PAGE && choice(ui, "Followers shown", &mut page, pages) {
        pick = Some(Pick::FollowersPage(page));
    }
    if stage.picks.focus.particle.is_some() {
        if ui.small_button("Replay").clicked() {
            pick = Some(Pick::ReplayFollowers);
        }
        ui.spacing_mut().slider_width = 70.0;
        let slider = Slider::new(&mut iteration, 1..=replay.length())
            .show_value(false)
            .clamping(SliderClamping::Edits);
        if named(ui.add(slider), "Followers' iteration").changed() {
            pick = Some(Pick::FollowersIteration(iteration));
        }
    }
    pick
}
