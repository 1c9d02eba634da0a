//! Handing the run on show to others as a link, and opening theirs.

use super::state::App;
use crate::app::action::View;
use crate::app::host;
use crate::app::model::document::Document;
use crate::app::model::lesson::Bookmark;
use crate::app::model::link::{Link, LinkError};
use crate::app::model::notice::Notice;
use eframe::egui::Context;
use std::sync::Arc;

impl App {
    /// Copies a link to the page at `address`.
    pub(crate) fn copy_link(&mut self, address: &str, context: &Context) -> Result<(), LinkError> {
        let link = Link {
            recipe: self.stage.session.whole_recipe().clone(),
            lesson: self.stage.lesson.clone(),
        };
        let done = match link.lesson {
            Some(_) => "Copied a link to this lesson.",
            None => "Copied a link to this run.",
        };
        self.notice = host::share(context, link.to_text(address)?, done).map(Notice::passing);
        self.linked = Some(link);
        Ok(())
    }

    /// Takes the link out of a page's address bar once something else is on show, or a reload would bring it back.
    pub(super) fn forget_stale_link(&mut self) {
        let is_stale = |link: &mut Link| {
            let step = |place: &Bookmark| (Arc::as_ptr(&place.lesson), place.step);
            link.recipe != *self.stage.session.whole_recipe()
                || link.lesson.as_ref().map(step) != self.stage.lesson.as_ref().map(step)
                || self.document.game().is_none()
        };
        if self.linked.take_if(is_stale).is_some() {
            host::forget_link();
        }
    }

    pub(crate) fn open_link(&mut self, text: &str) -> Result<(), LinkError> {
        let Link { recipe, lesson } = Link::parse(text)?;
        self.linked = Some(Link {
            recipe: recipe.clone(),
            lesson: lesson.clone(),
        });
        if let Some(place) = lesson {
            self.teach_with(place, recipe);
        } else {
            self.document = Document::of(&recipe.game.game);
            self.view = View::Watch;
            self.stage.session.open_recipe(recipe);
        }
        Ok(())
    }
}
