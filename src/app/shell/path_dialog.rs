//! Asking for a path. In a browser that is only the name of a download.

use super::page_form::PageForm;
use crate::app::action::{Action, Purpose};
use crate::app::host::{IS_BROWSER, Picker, users_folder};
use crate::app::model::lesson::ENDING;
use crate::app::widgets::{self, buttons};
use crate::export::tables::{EXCEL_ENDING, is_for_excel};
use crate::files::ending;
use crate::run::Wake;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::text_edit::TextEditState;
use eframe::egui::{self, Id, Key, RichText, TextEdit, Ui};
use std::path::{Path, PathBuf};

impl Purpose {
    /// The dialog's title, its button, and the endings that the file may have.
    pub fn wording(&self) -> (&'static str, &'static str, &[&'static str]) {
        match self {
            Self::Open => (
                "Open a game, a saved run, a lesson or data",
                "Open",
                &["ron", "RON", "ipso", "csv", "tsv", ENDING],
            ),
            Self::SaveGame(_) => ("Save the game", "Save", &["ron"]),
            Self::SaveLesson => ("Save your lesson", "Save", &[ENDING]),
            Self::SaveRun => ("Save this run", "Save", &["ipso"]),
            Self::Export(_, ending) => ("Export this run", "Export", std::slice::from_ref(ending)),
            Self::Picture(_) => ("Export the plot", "Export", &["pdf", "svg", "png"]),
            Self::Table(_) => ("Export every run", "Export", &["csv"]),
            Self::Comparison(_) | Self::Statics(..) => {
                ("Export the table", "Export", &["tex", "md", "csv"])
            }
        }
    }

    fn has_page(&self) -> bool {
        matches!(self, Self::Picture(_) | Self::Export(_, "gif"))
    }
}

pub(crate) struct PathDialog {
    purpose: Purpose,
    text: String,
    folder: PathBuf,
    /// An existing file that the user has been warned of.
    warned: Option<PathBuf>,
    hint: String,
    is_new: bool,
}

impl PathDialog {
    /// Asks for a path, suggesting a file in `folder` that is named after `name`.
    pub fn new(purpose: Purpose, folder: Option<&Path>, name: &str) -> Self {
        let folder = folder
            .map(Path::to_owned)
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default();
        let words: Vec<&str> = name
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(6)
            .collect();
        let stem = if words.is_empty() {
            "game".into()
        } else {
            words.join("-").to_lowercase()
        };
        let text = if matches!(purpose, Purpose::Open) {
            String::new()
        } else {
            format!("{stem}.{}", purpose.wording().2[0])
        };
        Self {
            purpose,
            text,
            folder,
            warned: None,
            hint: String::new(),
            is_new: true,
        }
    }

    pub fn into_action(self) -> Action {
        let path = self.typed_path();
        Action::Use(self.purpose, path)
    }

    /// The path as typed or pasted, with one ending.
    fn typed_path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches(['"', '\'']);
        // In a browser, a slash would name an entry of local storage.
        let text = &if IS_BROWSER {
            text.replace('/', "-")
        } else {
            text.to_owned()
        };
        let from_home = text
            .strip_prefix("~/")
            .and_then(|rest| Some(users_folder()?.join(rest)));
        let path = self.folder.join(from_home.unwrap_or_else(|| text.into()));
        let endings = self.purpose.wording().2;
        let shorter = path.with_extension("");
        if path.exists() {
            path
        } else if ending(&path).is_empty() {
            path.with_extension(endings[0])
        } else if endings.contains(&ending(&shorter).as_str()) {
            // A whole name was typed over the selected stem, as in `firms.ron.ron` or `plot.png.pdf`.
            shorter
        } else {
            path
        }
    }

    /// 0 to go ahead, 1 to cancel.
    pub fn ui(&mut self, ui: &mut Ui, picker: &mut Picker, wake: &Wake) -> Option<usize> {
        let (title, verb, _) = self.purpose.wording();
        ui.heading(title);
        let advice = match IS_BROWSER {
            true => "It goes to the browser's downloads.".into(),
            false => format!("Type a full path, or a name in {}", self.folder.display()),
        };
        ui.label(RichText::new(advice).weak());
        let mut is_entered = picker
            .take_answer(wake)
            .is_some_and(|chosen| self.take_browsed(chosen));
        ui.horizontal(|ui| {
            if self.is_new {
                // The suggested name is selected up to its ending, ready to be typed over.
                let mut state = TextEditState::default();
                let stem = self.text.split('.').next().unwrap_or_default();
                state.cursor.set_char_range(Some(CCursorRange::two(
                    CCursor::new(0usize),
                    CCursor::new(stem.chars().count()),
                )));
                state.store(ui.ctx(), Id::unique("path"));
                ui.memory_mut(|memory| memory.request_focus(Id::unique("path")));
            }
            let field = TextEdit::singleline(&mut self.text)
                .id(Id::unique("path"))
                .desired_width(390.0);
            let field = widgets::named(ui.add(field), "Path");
            is_entered |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if (std::mem::take(&mut self.is_new)
                || is_entered
                || ui.memory(|memory| memory.focused().is_none()))
                && !picker.is_open()
            {
                field.request_focus();
            }
            if field.changed() {
                self.hint.clear();
            }
            if !IS_BROWSER
                && ui
                    .add_enabled(!picker.is_open(), egui::Button::new("Browse…"))
                    .clicked()
            {
                let name = (!matches!(self.purpose, Purpose::Open)).then_some(self.text.as_str());
                picker.open(title, self.purpose.wording().2, &self.folder, name);
                // It starts when it is first polled.
                ui.ctx().request_repaint();
            }
        });
        self.options(ui);
        if !self.hint.is_empty() {
            ui.colored_label(ui.visuals().error_fg_color, &self.hint);
        }
        if let Some(error) = PageForm::last(ui.ctx())
            .page()
            .err()
            .filter(|_| self.purpose.has_page())
        {
            ui.colored_label(ui.visuals().error_fg_color, error.to_string());
            return buttons(ui, &["Cancel"]).map(|_| 1);
        }
        let is_warned = self.warned == Some(self.typed_path());
        match buttons(ui, &[if is_warned { "Replace" } else { verb }, "Cancel"])
            .or(is_entered.then_some(0))
        {
            Some(0) if !is_warned => self.objection().map_or(Some(0), |hint| {
                self.hint = hint;
                None
            }),
            choice => choice,
        }
    }

    /// The file's kind, which is its ending, and a picture's page.
    fn options(&mut self, ui: &mut Ui) {
        let endings = self.purpose.wording().2.to_vec();
        if endings.len() > 1 && !matches!(self.purpose, Purpose::Open) {
            ui.horizontal(|ui| {
                for option in endings {
                    if ui
                        .selectable_label(
                            ending(&self.typed_path()) == option,
                            format!(".{option}"),
                        )
                        .clicked()
                    {
                        self.end_with(&format!(".{option}"));
                    }
                }
            });
        }
        if ending(&self.typed_path()) == "csv" && !matches!(self.purpose, Purpose::Open) {
            let mut for_excel = is_for_excel(&self.typed_path());
            let choice = ui.checkbox(&mut for_excel, "For Excel").on_hover_text(
                "Starts the file with a byte-order mark, so that Excel shows ε and accents. Scripts do better without.",
            );
            if choice.changed() {
                self.end_with(if for_excel { EXCEL_ENDING } else { ".csv" });
            }
        }
        if self.purpose.has_page() {
            PageForm::ui(ui);
        }
    }

    fn end_with(&mut self, ending: &str) {
        let path = Path::new(self.text.trim());
        let mut stem = path.with_extension("");
        let endings = self.purpose.wording().2;
        if is_for_excel(path) || endings.contains(&crate::files::ending(&stem).as_str()) {
            stem.set_extension("");
        }
        self.text = format!("{}{ending}", stem.display());
        self.hint.clear();
    }

    fn objection(&mut self) -> Option<String> {
        let path = self.typed_path();
        let endings = self.purpose.wording().2;
        if self.text.trim().is_empty() || path.is_dir() {
            Some("Give a file's name.".into())
        } else if matches!(self.purpose, Purpose::Open) {
            (!path.exists()).then(|| format!("There is no file {}.", path.display()))
        } else if !endings.contains(&ending(&path).as_str()) {
            Some(format!("End the name with .{}.", endings.join(" or .")))
        } else if !IS_BROWSER && !path.parent().is_some_and(Path::is_dir) {
            Some("That folder does not exist.".into())
        } else {
            self.warned = path.exists().then_some(path);
            self.warned
                .as_ref()
                .map(|_| "That file exists. Replace it?".into())
        }
    }

    /// Takes what the system's dialog has closed with, and says whether that is a file.
    fn take_browsed(&mut self, chosen: Option<PathBuf>) -> bool {
        match &chosen {
            // The system's dialog has asked about replacing.
            Some(path) => {
                self.text = path.display().to_string();
                self.warned = chosen.clone().filter(|path| path.exists());
            }
            None => {
                self.hint =
                    "No file was chosen. If no dialog opened, this system has none: type the path."
                        .into()
            }
        }
        chosen.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gets_one_ending_however_it_is_typed() {
        let folder = tempfile::tempdir().unwrap();
        for (typed, name) in [
            ("firms", "firms.ron"),
            ("firms.ron", "firms.ron"),
            ("firms.ron.ron", "firms.ron"),
            ("firms.v2.ron", "firms.v2.ron"),
        ] {
            let mut dialog = PathDialog::new(Purpose::SaveGame(None), Some(folder.path()), "");
            dialog.text = typed.into();
            assert_eq!(dialog.typed_path(), folder.path().join(name));
        }
    }
}
