//! The export dialog's choice of a picture's size and theme.

use crate::app::widgets::named;
use crate::export::{Page, SizeError};
use crate::figure::Palette;
use eframe::egui::{Context, Id, Label, RichText, TextEdit, Ui};

const SIZES: [(&str, &str); 3] = [
    ("Slide", ""),
    ("One column", "8x6cm"),
    ("Two columns", "17x9cm"),
];

#[derive(Clone, Default)]
pub(crate) struct PageForm {
    /// Empty for a slide's.
    size: String,
    is_dark: bool,
    lacks_title: bool,
}

impl PageForm {
    /// As it was last left, since a paper's figures are exported one after another.
    pub fn last(context: &Context) -> Self {
        context
            .data(|data| data.get_temp(Id::unique("page")))
            .unwrap_or_default()
    }

    pub fn page(&self) -> Result<Page, SizeError> {
        let size = Some(self.size.trim())
            .filter(|size| !size.is_empty())
            .map(str::parse)
            .transpose()?;
        Ok(Page {
            size,
            palette: Palette {
                is_dark: self.is_dark,
            },
            has_title: !self.lacks_title,
        })
    }

    /// Shows the form as it was last left, and keeps what is changed.
    pub fn ui(ui: &mut Ui) {
        let mut form = Self::last(ui.ctx());
        let name = |ui: &mut Ui, name: &str| {
            ui.add_sized([44.0, 18.0], Label::new(RichText::new(name).weak()))
        };
        ui.horizontal(|ui| {
            name(ui, "Size");
            for (name, size) in SIZES {
                ui.selectable_value(&mut form.size, size.into(), name);
            }
            named(
                ui.add(
                    TextEdit::singleline(&mut form.size)
                        .hint_text("or 1600x900")
                        .desired_width(100.0),
                ),
                "Size",
            );
        });
        ui.horizontal(|ui| {
            name(ui, "Theme");
            ui.selectable_value(&mut form.is_dark, false, "Light");
            ui.selectable_value(&mut form.is_dark, true, "Dark");
            ui.add_space(12.0);
            ui.checkbox(&mut form.lacks_title, "No title");
        });
        ui.ctx()
            .data_mut(|data| data.insert_temp(Id::unique("page"), form));
    }
}
