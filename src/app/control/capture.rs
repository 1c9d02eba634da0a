//! The window as a lesson's step: the reverse of `teach`.

use super::state::App;
use crate::app::action::View;
use crate::app::model::lesson::Look;
use crate::app::model::lesson::Match;
use crate::app::model::lesson::caption::{Board, Caption, Cue};
use crate::app::model::lesson::step::StepGame;
use crate::app::model::lesson::{Show, Step};
use crate::app::model::picks::walk::Level;
use crate::figure::Pane;
use crate::game::{Game, PRESETS};
use indexmap::IndexMap;

const NO_STEP: &str = "A step can show the Watch view, a race against the rivals, or Many seeds.";

fn carried(game: &Game) -> StepGame {
    let is_it = |key| Game::preset(key).is_some_and(|preset| preset.spec() == game.spec());
    match PRESETS.iter().find(|preset| is_it(preset.key)) {
        Some(preset) => StepGame::Preset(preset.key.into()),
        None => StepGame::Own {
            name: game.name().into(),
            text: game.spec().to_text().into(),
        },
    }
}

impl App {
    /// With no caption yet.
    pub(super) fn capture(&self) -> Result<Step, String> {
        let stage = &self.stage;
        let recipe = stage.session.whole_recipe();
        let (swept, plotted) = self
            .watch
            .statics
            .plotted(&recipe.game.game)
            .filter(|_| stage.picks.panes.shows(Pane::Statics))
            .unzip();
        let ghost = stage
            .session
            .ghost
            .iter()
            .map(|(before, _)| before)
            .filter(|it| it.edits.is_empty() && it.settings != recipe.settings);
        let against = match stage.lesson.is_some() || self.view == View::Compare {
            true => stage.other_settings(),
            false => ghost.map(|before| before.settings).collect(),
        };
        let panes = &stage.picks.panes;
        let shown = panes.in_view().iter().copied();
        let details = panes.shows_details.then_some(Cue::Details);
        let mut step = Step {
            text: Caption::new(String::new()),
            ask: String::new(),
            game: carried(&recipe.game.game),
            constants: IndexMap::new(),
            order: None,
            swept,
            plotted,
            settings: recipe.settings,
            edits: recipe.edits.clone(),
            against,
            seed: recipe.seed,
            show: self.playhead(),
            looks: self
                .watch
                .looks()
                .into_iter()
                .chain(stage.picks.hand.is_alone.then_some(Look::NoSwarms))
                .collect(),
            panels: shown.map(Cue::Pane).chain(details).collect(),
        };
        if self.view == View::Compare {
            let (show, budget) = self.compare.as_step().ok_or(NO_STEP)?;
            let boards = match show {
                Show::Compare(Match::Race) => [Board::Race, Board::Ranking, Board::RaceCurves],
                _ => [Board::Medians, Board::Runs, Board::Evidence],
            };
            step.show = show;
            step.panels = boards.map(Cue::Board).to_vec();
            step.settings = stage.session.recipe().settings;
            step.edits.clear();
            for settings in step.against.iter_mut().chain([&mut step.settings]) {
                settings.leader_budget = budget.unwrap_or(settings.leader_budget);
            }
        }
        step.check()
            .map_err(|message| format!("This cannot be a step: {message}"))?;
        Ok(step)
    }

    fn playhead(&self) -> Show {
        let picks = &self.stage.picks;
        let session = &self.stage.session;
        let iteration = session.playback.goal().max(1);
        let has_ended = session.snapshot().is_some_and(|now| now.outcome.is_some());
        let walk = picks.walk.place.filter(|walk| walk.level == Level::Leader);
        match (&picks.hand.x, walk, picks.focus.row) {
            _ if picks.hand.is_blind => Show::Challenge,
            (Some(x), ..) => Show::Hand(x.clone()),
            (_, Some(walk), _) => Show::Walk(iteration, walk.phase),
            (.., Some(row)) => Show::Row(row),
            _ if has_ended => Show::End,
            _ if session.playback.is_playing() => Show::Play,
            _ => Show::At(iteration),
        }
    }
}
