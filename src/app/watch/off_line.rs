//! Off-line performance at both levels, side by side as in the paper's Figure 3.

use super::plots::{curves, seek};
use super::switch::switch;
use crate::app::action::Action;
use crate::app::canvas::Manner;
use crate::app::model::tuning::Tuning;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::figure::draw_band;
use crate::figure::{Figure, follower_curves};
use eframe::egui::Ui;

const NAME: &str = "Leader's curves";
/// The leader's share of the width beside the followers, and the least width at which there is room for them.
const LEADERS_SHARE: f32 = 0.71;
const LEAST_FOR_BOTH: f32 = 520.0;

#[derive(Default)]
pub(crate) struct OffLinePanel {
    /// Whether the leader's progress is shown as its gap to the best, on a log axis.
    pub shows_gap: bool,
    /// Whether the polish and the bound follow the swarm's iterations.
    pub shows_finish: bool,
}

impl OffLinePanel {
    /// `bounding` is how far the search for the bound has played, from 0 to 1, if it is switched on.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        card: &mut Card,
        bounding: Option<f64>,
    ) -> Vec<Action> {
        let curves = curves(stage);
        let run = curves.run;
        let has_one_goal = run.game().has_one_goal();
        let shows_finish = self.shows_finish || bounding.is_some();
        let mut leader = match (self.shows_gap && has_one_goal, shows_finish) {
            (true, _) => curves.gap(bounding.unwrap_or(1.0)),
            (_, true) => curves.leader_bounded(bounding),
            _ => {
                let mut figure = curves.off_line(stage.yardstick());
                if let Some((band, seeds)) = stage.tuning().and_then(Tuning::band) {
                    draw_band(&mut figure, band, seeds);
                }
                figure
            }
        };
        let replay = &stage.picks.followers;
        let has_room = card.body.width() >= LEAST_FOR_BOTH && !shows_finish && !self.shows_gap;
        let has_followers = has_room && has_one_goal && replay.is_wanted;
        let inside = replay.inside.as_deref().filter(|_| has_followers);
        let followers = inside.map(|inside| follower_curves(inside, Some(replay.iteration())));
        if has_followers {
            leader.y.label = format!("leader's {}", leader.y.label);
        }

        let room = match card.is_small {
            true => card.body,
            false => stage.canvas.legend(ui, card.body, NAME, &leader),
        };
        let (left, right) =
            room.split_left_right_at_fraction(if has_followers { LEADERS_SHARE } else { 1.0 });
        let manner = Manner {
            legend: Some(NAME),
            ..Manner::of(card.is_small)
        };
        let shown = stage.canvas.show_as(ui, left, NAME, &leader, manner);
        if let Some(followers) = &followers {
            let noted = Figure {
                note: format!("Followers' {}", followers.y.label),
                ..followers.clone()
            };
            let place = right.with_min_x(right.left() + 8.0);
            stage
                .canvas
                .show_as(ui, place, "Followers' curves", &noted, manner);
        }
        let mut actions = Vec::from_iter(seek(&leader, &shown));
        actions.extend(card.offer(|| {
            [shown.cropped(leader)]
                .into_iter()
                .chain(followers)
                .collect()
        }));
        if has_one_goal && card.has_switches {
            let help = "The gap to the best on a log axis, where late progress shows";
            switch(&mut card.controls, &mut self.shows_gap, "Log gap", help);
            let (name, help) = match run.recipe.settings.method.is_polished() {
                true => (
                    "Polish and bound",
                    "What the local searches and the bound did after the swarm",
                ),
                false => (
                    "Bound",
                    "How the bound on the leader closed in after the swarm",
                ),
            };
            switch(&mut card.controls, &mut self.shows_finish, name, help);
        }
        actions
    }
}
