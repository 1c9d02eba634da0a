//! Opening a lesson's step, and putting back what was there before.

use super::state::{App, Shelved};
use crate::app::action::{Action, View};
use crate::app::model::document::Document;
use crate::app::model::lesson::Look;
use crate::app::model::lesson::caption::Cue;
use crate::app::model::lesson::{Bookmark, Show};
use crate::app::model::picks::Pick;
use crate::app::model::picks::panes::Panes;
use crate::app::model::picks::walk::Level;
use crate::app::model::playback::Mode;
use crate::app::model::playback::session::Session;
use crate::run::Recipe;
use std::mem::{replace, take};

impl App {
    pub(crate) fn teach(&mut self, place: Bookmark) {
        if let Some(recipe) = place.step().recipe() {
            self.teach_with(place, recipe);
        }
    }

    /// A step with `recipe` in place of its own. The user's own game is put on the shelf, with its edits.
    pub(crate) fn teach_with(&mut self, place: Bookmark, recipe: Recipe) {
        self.prefs.stored.has_started = true;
        let step = place.step();
        let stage = &mut self.stage;
        let before = Shelved {
            document: replace(&mut self.document, Document::of(&recipe.game.game)),
            session: replace(
                &mut stage.session,
                Session::new(recipe.game.game.clone(), &stage.wake),
            ),

            picks: take(&mut stage.picks),
            watch: take(&mut self.watch),
            compare: take(&mut self.compare),
            view: take(&mut self.view),
        };
        self.shelved.get_or_insert(before);
        stage.lesson = Some(place.clone());
        stage.canvas.start_afresh();

        let session = &mut stage.session;
        let picks = &mut stage.picks;
        session.play(recipe.clone());
        picks.follow(session);
        if place.is_asking() {
            // The first swarm on its landscape is the question's picture.
            picks.panes = Panes::only([Panes::usual(&recipe.game.game).first()]);
            return session.playback.seek(1);
        }
        picks.panes = Panes::only(step.shown().filter_map(|cue| match cue {
            Cue::Pane(pane) if pane.applies_to(&recipe.game.game) => Some(pane),
            _ => None,
        }));
        picks.panes.shows_details = step.shown().any(|cue| cue == Cue::Details);
        picks.swept.clone_from(&step.swept);
        self.watch.switch_on(&step.looks);
        self.watch.statics.plot(step.plotted.clone());
        match &step.show {
            Show::Play => {}
            Show::End => session.playback.mode = Mode::Following,
            Show::At(iteration) => session.playback.seek(*iteration),
            Show::Walk(iteration, phase) => {
                session.playback.seek(*iteration);
                picks.start_walk(session, Level::Leader, *phase);
            }
            Show::Hand(x) => {
                session.playback.mode = Mode::Following;
                picks.hand.x = Some(x.clone());
                picks.hand.is_alone = step.looks.contains(&Look::NoSwarms);
            }
            Show::Challenge => picks.apply(Pick::Challenge, session),
            Show::Row(row) => {
                session.playback.mode = Mode::Following;
                picks.focus.row = Some(*row);
            }
            Show::Seeds => self.view = View::Compare,
            Show::Compare(kind) => self.actions.push_back(Action::Compare(*kind)),
        }
    }

    pub(crate) fn close_lesson(&mut self) {
        let Some(Shelved {
            document,
            session,
            picks,
            watch,
            compare,
            view,
        }) = self.shelved.take()
        else {
            return;
        };
        let stage = &mut self.stage;
        stage.session = session;

        stage.picks = picks;
        stage.lesson = None;
        stage.canvas.start_afresh();
        self.document = document;
        self.watch = watch;
        self.compare = compare;
        self.view = view;
    }
}
