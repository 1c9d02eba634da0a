//! Handing the run on show to others as a link, and opening theirs.

use super::link::{Link, LinkError};
use crate::app::action::View;
use crate::app::editor::document::Document;
use crate::app::editor::draft::Draft;
use crate::app::host;
use crate::app::state::App;
use eframe::egui::Context;

impl App {
    /// Copies a link to the page at `address`.
    pub(crate) fn copy_link(&mut self, address: &str, context: &Context) -> Result<(), LinkError> {
        let link = Link {
            recipe: self.stage.session.run().recipe.clone(),
            lesson: self.stage.lesson.clone(),
        };
        let done = match link.lesson {
            Some(_) => "Copied a link to this lesson.",
            None => "Copied a link to this run.",
        };
        self.notice = host::share(context, link.to_text(address)?, done);
        Ok(())
    }

    pub(crate) fn open_link(&mut self, text: &str) -> Result<(), LinkError> {
        let Link { recipe, lesson } = Link::parse(text)?;
        if let Some(place) = lesson {
            self.teach_with(place, recipe);
        } else {
            self.document = Document::new(Draft::of(&recipe.game.game));
            self.view = View::Watch;
            self.stage.session.open_recipe(recipe);
        }
        Ok(())
    }
}
