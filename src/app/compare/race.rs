//! Up to four contenders on one landscape, from one seed and in step by the leader's evaluations.

use super::contenders::Contender;
use super::ranking;
use crate::app::action::Action;
use crate::app::model::lesson::caption::Board;
use crate::app::model::playback::pace;
use crate::app::model::playback::session::{Snapshot, moment_in};
use crate::app::model::playback::{Mode, Playback};
use crate::app::shell::transport;
use crate::app::shell::transport::SPEEDS;
use crate::app::stage::Stage;
use crate::app::watch::LeaderPanel;
use crate::app::widgets::card::Card;
use crate::app::widgets::theme;
use crate::app::widgets::{choice, named};
use crate::figure::{Figure, LeaderView, Moment, RaceView, Racer, Scenery};
use crate::run::{Live, Recipe, Run, Standing};
use eframe::egui::{Align, Label, Layout, Panel, Rect, Slider, SliderClamping, Ui};

/// More swarms than this cannot be told apart on one landscape.
const MOST_RACERS: usize = 4;
/// In seconds: one frame.
const BRIEFEST_STRIDE: f64 = 1.0 / 60.0;
const LANDSCAPE: &str = "Race on the landscape";
const CURVES: &str = "Race by evaluations";

pub(crate) struct Race {
    pub lanes: Vec<Live>,
    /// It counts strides, and not iterations.
    playback: Playback,
    /// How many strides the timeline spans.
    horizon: usize,
    panel: LeaderPanel,
    shows_gap: bool,
}

impl Default for Race {
    fn default() -> Self {
        let playback = Playback {
            mode: Mode::Playing,
            position: 0.0,
            speed: 1.0,
        };
        Self {
            lanes: Vec::new(),
            playback,
            horizon: 1,
            panel: LeaderPanel::default(),
            shows_gap: true,
        }
    }
}

impl Race {
    pub fn rewind(&mut self) {
        self.playback.rewind();
    }

    /// Does what a key or a button asks of the playhead. False if `action` is of another kind.
    pub fn obey(&mut self, action: &Action) -> bool {
        let playback = &mut self.playback;
        match action {
            Action::Restart => playback.rewind(),
            Action::PlayOrPause if playback.is_playing() => playback.pause(),
            Action::PlayOrPause if playback.goal() >= self.horizon => playback.rewind(),
            Action::PlayOrPause => playback.mode = Mode::Playing,
            Action::SkipToEnd => playback.mode = Mode::Following,
            Action::Step(true) => playback.step(),
            Action::Step(false) => playback.seek(playback.goal().saturating_sub(1)),
            _ => return false,
        }
        true
    }

    /// The evaluations in one step of the timeline: those of the longest first iteration.
    fn stride(&self) -> u64 {
        let firsts = self.lanes.iter().filter_map(|lane| lane.run.curve.first());
        firsts
            .map(|first| first.evaluations.leader)
            .max()
            .unwrap_or(1)
            .max(1)
    }

    pub fn evaluations(&self) -> f64 {
        self.playback.position * self.stride() as f64
    }

    pub fn ranking(&self) -> Vec<Standing<'_>> {
        Standing::ranking(
            &self.lanes.iter().map(|lane| &lane.run).collect::<Vec<_>>(),
            self.evaluations(),
        )
    }

    /// Starts afresh when the field changes, keeping the runs that are still in it.
    fn line_up(&mut self, contenders: &[Contender], stage: &Stage) {
        let recipes = || contenders.iter().map(|contender| &contender.recipe);
        if self.lanes.iter().map(|lane| &lane.run.recipe).eq(recipes()) {
            return;
        }
        if self
            .lanes
            .first()
            .is_some_and(|lane| lane.run.recipe.game != contenders[0].recipe.game)
        {
            let is_solid = std::mem::take(&mut self.panel).is_solid;
            self.panel.is_solid = is_solid;
            stage.canvas.reset_view(LANDSCAPE);
        }
        let mut old = std::mem::take(&mut self.lanes);
        let lane = |recipe: &Recipe| match old.iter().position(|lane| lane.run.recipe == *recipe) {
            Some(place) => old.swap_remove(place),
            None => Live::new(Run::new(recipe.clone()), &stage.wake),
        };
        self.lanes = recipes().map(lane).collect();
        self.horizon = 1;
        self.playback.rewind();
    }

    /// Takes in the workers' frames, and moves the playhead no further than every run has come. True if it moved.
    fn tick(&mut self, seconds: f64) -> bool {
        let stride = self.stride();
        let ahead = self.playback.wanted();
        for lane in &mut self.lanes {
            let own = lane
                .run
                .curve
                .first()
                .map_or(stride, |first| first.evaluations.leader.max(1));
            lane.want(
                ahead
                    .saturating_add(1)
                    .saturating_mul(stride.div_ceil(own) as usize),
            );
        }
        let stride = self.stride();
        let slowest = self
            .lanes
            .iter()
            .filter(|lane| !lane.is_over())
            .map(|lane| lane.run.spent() / stride)
            .min();
        let longest = self
            .lanes
            .iter()
            .map(|lane| lane.run.spent().div_ceil(stride))
            .max()
            .unwrap_or(0) as usize;
        self.horizon = if slowest.is_none() {
            longest.max(1)
        } else {
            (longest + 1).next_power_of_two().max(64)
        };
        // A stride plays for as long as the liveliest run would take over it.
        let pace = |strides: usize| {
            let under_way = self.lanes.iter().map(|lane| {
                (
                    &lane.run,
                    lane.run.paid_by((strides as u64 * stride) as f64),
                )
            });
            let durations = under_way.map(|(run, iteration)| {
                (iteration < run.iterations(), pace::seconds(run, iteration))
            });
            durations
                .filter(|(is_searching, _)| *is_searching)
                .map(|(_, seconds)| seconds)
                .fold(BRIEFEST_STRIDE, f64::max)
        };
        self.playback.advance(
            seconds,
            slowest.map_or(longest, |strides| strides as usize),
            slowest.is_none(),
            pace,
        )
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        contenders: &[Contender],
    ) -> Vec<Action> {
        let field = &contenders[..contenders.len().min(MOST_RACERS)];
        self.line_up(field, stage);
        if self.tick(f64::from(ui.input(|input| input.stable_dt).min(0.25))) {
            ui.ctx().request_repaint();
        }
        let frame = theme::bar(stage.canvas.palette())
            .corner_radius(8)
            .outer_margin(3);
        let mut actions = Panel::bottom("race")
            .frame(frame)
            .show_separator_line(false)
            .show(ui, |ui| self.transport(ui))
            .inner;

        let place = ui.available_rect_before_wrap();
        let (left, right) =
            place.split_left_right_at_x(place.right() - (0.4 * place.width()).min(460.0));
        let (top, bottom) = right.split_top_bottom_at_y(right.top() + ranking::height(field.len()));
        if let Some(card) = Card::board(ui, stage, top, Board::Ranking) {
            ranking::ui(
                &mut card.inside(ui),
                stage,
                field,
                &self.lanes,
                &self.ranking(),
            );
            card.finish(if contenders.len() > field.len() {
                "the first four race"
            } else {
                "swarms alone; ties by evaluations"
            });
        }
        actions.extend(self.plots(ui, stage, field, [left, bottom]));
        actions
    }

    fn plots(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        field: &[Contender],
        [left, right]: [Rect; 2],
    ) -> Vec<Action> {
        let evaluations = self.evaluations();
        let horizon = (self.horizon as u64 * self.stride()) as f64;
        let Self {
            lanes,
            panel,
            shows_gap,
            ..
        } = self;
        let runs: Vec<&Run> = lanes.iter().map(|lane| &lane.run).collect();
        let mut standings = Standing::ranking(&runs, evaluations);
        standings.sort_by_key(|standing| standing.lane);
        let racer = |standing: &Standing| Racer {
            name: &field[standing.lane].name,
            run: runs[standing.lane],
            moment: moment_in(runs[standing.lane], standing.position).map(|(_, moment)| moment),
            has_stopped: standing.outcome.is_some(),
        };
        let view = RaceView {
            racers: &standings.iter().map(racer).collect::<Vec<_>>(),
            evaluations,
            horizon,
        };

        let mut actions = Vec::new();
        if let Some(mut card) = Card::board(ui, stage, left, Board::Race) {
            // The slice goes through the winner's best, so that the ground stands still while the race plays.
            let run = runs[Standing::ranking(&runs, f64::MAX)[0].lane];
            let (figure, terrain) = match run.frames().last() {
                Some(frame) => {
                    let moment = Moment::of(&frame.trace);
                    let outcome = run.outcome.as_deref();
                    let winner = LeaderView {
                        game: run.game(),
                        moment,
                        outcome,
                        row: None,
                        hand: None,
                    };
                    let draw = |scenery: Scenery, highest| view.on(scenery, highest);
                    panel.figure(
                        &Snapshot {
                            run,
                            frame,
                            moment,
                            polishing: None,
                            outcome,
                        },
                        &winner,
                        &stage.wake,
                        draw,
                    )
                }
                None => (Figure::message("", "starting…"), None),
            };
            panel.heed(&stage.canvas.show(ui, card.body, LANDSCAPE, &figure));
            actions.extend(card.offer(|| vec![figure]));
            card.controls.spacing_mut().button_padding.y = 1.0;
            if terrain.is_some_and(|terrain| terrain.slice.axes.len() == 2) {
                card.controls.toggle_value(&mut panel.is_solid, "3-D");
            }
            card.finish(&format!(
                "seed {}; a star is a swarm's best",
                field[0].recipe.seed
            ));
        }
        if let Some(mut card) = Card::board(ui, stage, right, Board::RaceCurves) {
            let figure = if *shows_gap {
                view.gaps()
            } else {
                view.curves()
            };
            // The ranking above names the colours.
            stage.canvas.show(
                ui,
                card.body,
                CURVES,
                &Figure {
                    legend: Vec::new(),
                    ..figure.clone()
                },
            );
            actions.extend(card.offer(|| vec![figure]));
            card.controls.spacing_mut().button_padding.y = 1.0;
            if card.controls.toggle_value(shows_gap, "Log gap").changed() {
                stage.canvas.reset_view(CURVES);
            }
            card.finish("");
        }
        actions
    }

    fn transport(&mut self, ui: &mut Ui) -> Vec<Action> {
        let mut actions = Vec::new();
        ui.horizontal(|ui| {
            transport::buttons(ui, self.playback.is_playing(), &mut actions);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                choice(
                    ui,
                    "Speed",
                    &mut self.playback.speed,
                    SPEEDS.map(|(speed, label)| (speed, label.into())),
                );
                ui.add_sized(
                    [150.0, 20.0],
                    Label::new(format!("{:.0} evaluations each", self.evaluations())),
                );
                ui.spacing_mut().slider_width = (ui.available_width() - 12.0).max(40.0);
                let mut strides = self.playback.iteration();
                let slider = Slider::new(&mut strides, 1..=self.horizon.max(2))
                    .show_value(false)
                    .smart_aim(false);
                if named(ui.add(slider.clamping(SliderClamping::Edits)), "Timeline").changed() {
                    self.playback.seek(strides);
                    ui.ctx().request_repaint();
                }
            });
        });
        actions
    }
}
