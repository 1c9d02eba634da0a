//! Questions that need an answer: a path, or what to do with unsaved edits.

use super::action::{Action, Purpose};
use super::page_form::PageForm;
use super::stage::Stage;
use super::{keys, widgets};
use crate::files::ending;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::text_edit::TextEditState;
use eframe::egui::{self, Context, Id, Key, Modal, RichText, TextEdit, Ui};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

impl Purpose {
    /// The dialog's title, its button, and the endings that the file may have.
    fn wording(&self) -> (&'static str, &'static str, &[&'static str]) {
        match self {
            Self::Open => ("Open a game or a saved run", "Open", &["ron", "RON", "ipso"]),
            Self::SaveGame(_) => ("Save the game", "Save", &["ron"]),
            Self::SaveRun => ("Save this run", "Save", &["ipso"]),
            Self::Export(_, ending) => ("Export this run", "Export", std::slice::from_ref(ending)),
            Self::Picture(_) => ("Export the plot", "Export", &["pdf", "svg", "png"]),
            Self::Table(_) => ("Export every run", "Export", &["csv"]),
            Self::Comparison(_) => ("Export the table", "Export", &["tex", "md", "csv"]),
        }
    }

    fn has_page(&self) -> bool {
        matches!(self, Self::Picture(_) | Self::Export(_, "gif"))
    }
}

pub(super) enum Dialog {
    Path(Box<PathDialog>),
    /// With what was about to be done.
    Unsaved(Action),
    Keys,
}

pub(super) struct PathDialog {
    purpose: Purpose,
    text: String,
    folder: PathBuf,
    /// An existing file that the user has been warned of.
    warned: Option<PathBuf>,
    hint: String,
    browsing: Option<Receiver<Option<PathBuf>>>,
    is_new: bool,
}

impl Dialog {
    /// Asks for a path, suggesting a file in `folder` that is named after `name`.
    pub fn path(purpose: Purpose, folder: Option<&Path>, name: &str) -> Self {
        let folder = folder.map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let words: Vec<&str> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(6).collect();
        let stem = if words.is_empty() { "game".into() } else { words.join("-").to_lowercase() };
        let text =
            if matches!(purpose, Purpose::Open) { String::new() } else { format!("{stem}.{}", purpose.wording().2[0]) };
        Self::Path(Box::new(PathDialog {
            purpose,
            text,
            folder,
            warned: None,
            hint: String::new(),
            browsing: None,
            is_new: true,
        }))
    }

    /// Shows it, and gives it back if it is still open.
    pub fn ui(mut self, context: &Context, stage: &Stage, actions: &mut Vec<Action>) -> Option<Self> {
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
        let modal = Modal::new(Id::unique(std::mem::discriminant(&self))).frame(frame).show(context, |ui| {
            ui.set_width(480.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            match &mut self {
                Self::Path(dialog) => dialog.ui(ui, stage),
                Self::Unsaved(_) => {
                    ui.heading("Save your changes to the game?");
                    buttons(ui, &["Save", "Don't save", "Cancel"])
                }
                Self::Keys => {
                    keys::list(ui);
                    buttons(ui, &["Close"])
                }
            }
        });
        match (self, modal.inner) {
            (Self::Path(dialog), Some(0)) => {
                let path = dialog.typed_path();
                actions.push(Action::Use(dialog.purpose, path));
            }
            (Self::Unsaved(next), Some(0)) => actions.push(Action::Save(Some(Box::new(next)))),
            (Self::Unsaved(next), Some(1)) => actions.push(Action::Anyway(Box::new(next))),
            (dialog, None) if !modal.should_close() => return Some(dialog),
            _ => context.request_repaint(),
        }
        None
    }
}

fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.horizontal(|ui| {
        labels.iter().map(|label| ui.button(*label).clicked()).collect::<Vec<_>>().iter().position(|clicked| *clicked)
    })
    .inner
}

impl PathDialog {
    /// The path as typed or pasted, with its ending added if it has none.
    fn typed_path(&self) -> PathBuf {
        let text = self.text.trim().trim_matches(['"', '\'']);
        let from_home = text.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
        let path = self.folder.join(from_home.unwrap_or_else(|| text.into()));
        let lacks_ending = ending(&path).is_empty() && !path.exists();
        if lacks_ending { path.with_extension(self.purpose.wording().2[0]) } else { path }
    }

    /// 0 to go ahead, 1 to cancel.
    fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Option<usize> {
        let (title, verb, _) = self.purpose.wording();
        ui.heading(title);
        ui.label(RichText::new(format!("Type a full path, or a name in {}", self.folder.display())).weak());
        let mut is_entered = self.take_browsed();
        ui.horizontal(|ui| {
            if self.is_new {
                // The suggested name is selected up to its ending, ready to be typed over.
                let (mut state, stem) = (TextEditState::default(), self.text.split('.').next().unwrap_or_default());
                state
                    .cursor
                    .set_char_range(Some(CCursorRange::two(CCursor::new(0usize), CCursor::new(stem.chars().count()))));
                state.store(ui.ctx(), Id::unique("path"));
                ui.memory_mut(|memory| memory.request_focus(Id::unique("path")));
            }
            let field = TextEdit::singleline(&mut self.text).id(Id::unique("path")).desired_width(390.0);
            let field = widgets::named(ui.add(field), "Path");
            is_entered |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if (std::mem::take(&mut self.is_new) || is_entered || ui.memory(|memory| memory.focused().is_none()))
                && self.browsing.is_none()
            {
                field.request_focus();
            }
            if field.changed() {
                self.hint.clear();
            }
            if ui.add_enabled(self.browsing.is_none(), egui::Button::new("Browse…")).clicked() {
                self.browse(stage);
            }
        });
        self.options(ui);
        if !self.hint.is_empty() {
            ui.colored_label(ui.visuals().error_fg_color, &self.hint);
        }
        if let Some(error) = PageForm::last(ui.ctx()).page().err().filter(|_| self.purpose.has_page()) {
            ui.colored_label(ui.visuals().error_fg_color, error.to_string());
            return buttons(ui, &["Cancel"]).map(|_| 1);
        }
        let is_warned = self.warned == Some(self.typed_path());
        match buttons(ui, &[if is_warned { "Replace" } else { verb }, "Cancel"]).or(is_entered.then_some(0)) {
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
                    if ui.selectable_label(ending(&self.typed_path()) == option, format!(".{option}")).clicked() {
                        self.text = Path::new(self.text.trim()).with_extension(option).display().to_string();
                        self.hint.clear();
                    }
                }
            });
        }
        if self.purpose.has_page() {
            PageForm::ui(ui);
        }
    }

    fn objection(&mut self) -> Option<String> {
        let (path, endings) = (self.typed_path(), self.purpose.wording().2);
        if self.text.trim().is_empty() || path.is_dir() {
            Some("Give a file's name.".into())
        } else if matches!(self.purpose, Purpose::Open) {
            (!path.exists()).then(|| format!("There is no file {}.", path.display()))
        } else if !endings.contains(&ending(&path).as_str()) {
            Some(format!("End the name with .{}.", endings.join(" or .")))
        } else if !path.parent().is_some_and(Path::is_dir) {
            Some("That folder does not exist.".into())
        } else {
            self.warned = path.exists().then_some(path);
            self.warned.as_ref().map(|_| "That file exists. Replace it?".into())
        }
    }

    /// Opens the system's dialog on a thread, so that the run goes on behind it.
    fn browse(&mut self, stage: &Stage) {
        let ((title, _, endings), (sender, receiver)) = (self.purpose.wording(), channel());
        let dialog =
            rfd::FileDialog::new().set_title(title).set_directory(&self.folder).add_filter(endings.join(", "), endings);
        let (name, wake) = ((!matches!(self.purpose, Purpose::Open)).then(|| self.text.clone()), stage.wake.clone());
        self.browsing = Some(receiver);
        std::thread::spawn(move || {
            let chosen = match name {
                Some(name) => dialog.set_file_name(name).save_file(),
                None => dialog.pick_file(),
            };
            if sender.send(chosen).is_ok() {
                wake();
            }
        });
    }

    /// Whether the system's dialog has just chosen a file.
    fn take_browsed(&mut self) -> bool {
        let Some(chosen) = self.browsing.as_ref().and_then(|receiver| receiver.try_recv().ok()) else { return false };
        self.browsing = None;
        match &chosen {
            // The system's dialog has asked about replacing.
            Some(path) => {
                (self.text, self.warned) = (path.display().to_string(), chosen.clone().filter(|path| path.exists()))
            }
            None => self.hint = "No file was chosen. If no dialog opened, this system has none: type the path.".into(),
        }
        chosen.is_some()
    }
}
