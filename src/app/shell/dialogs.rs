//! Questions that need an answer: a path, a link, whether data were read rightly, or what to do with unsaved edits.

use super::keys;
use super::path_dialog::PathDialog;
use crate::app::action::{Action, Purpose};
use crate::app::editor::preview;
use crate::app::host::Picker;
use crate::app::model::import::Import;
use crate::app::model::prefs::Source;
use crate::app::widgets::{buttons, named};
use crate::run::Wake;
use eframe::egui::{self, Context, Id, Key, Modal, RichText, TextEdit, Ui};
use std::path::Path;

pub(crate) enum Dialog {
    Path(Box<PathDialog>),
    /// With what was about to be done, and the name of the game that it would leave.
    Unsaved(Action, String),
    /// With the link so far.
    OpenLink(String),
    /// With the address that the link leads to.
    CopyLink(String),
    Preview(Box<Import>),
    Keys,
}

impl Dialog {
    pub fn path(purpose: Purpose, folder: Option<&Path>, name: &str) -> Self {
        Self::Path(Box::new(PathDialog::new(purpose, folder, name)))
    }

    /// Shows it, and gives it back if it is still open.
    pub fn ui(
        mut self,
        context: &Context,
        picker: &mut Picker,
        wake: &Wake,
        actions: &mut Vec<Action>,
    ) -> Option<Self> {
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
        let modal = Modal::new(Id::unique(std::mem::discriminant(&self))).frame(frame).show(context, |ui| {
            ui.set_width(480.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            match &mut self {
                Self::Path(dialog) => dialog.ui(ui, picker, wake),
                Self::Unsaved(_, name) => {
                    ui.heading(format!("Save your changes to “{name:.40}”?"));
                    buttons(ui, &["Save", "Don't save", "Cancel"])
                }
                Self::OpenLink(link) => {
                    ui.heading("Open a link to a run");
                    one_field(ui, link, "Link", "Open")
                }
                Self::CopyLink(address) => {
                    ui.heading("Copy a link");
                    let advice = "If you have put ipso on the web, give its address, and the link opens in a browser. \
                                  Leave this blank for a link to paste into ipso.";
                    ui.label(RichText::new(advice).weak());
                    one_field(ui, address, "Web address", "Copy")
                }
                Self::Preview(import) => preview::ui(ui, import),
                Self::Keys => {
                    keys::list(ui);
                    buttons(ui, &["Close"])
                }
            }
        });
        match (self, modal.inner) {
            (Self::Path(dialog), Some(0)) => actions.push(dialog.into_action()),
            (Self::Unsaved(next, _), Some(0)) => actions.push(Action::Save(Some(Box::new(next)))),
            (Self::Unsaved(next, _), Some(1)) => actions.push(Action::Anyway(Box::new(next))),
            (Self::OpenLink(link), Some(0)) => actions.push(Action::Load(Source::Link(link))),
            (Self::CopyLink(address), Some(0)) => actions.push(Action::CopyLink(address)),
            (Self::Preview(import), Some(0)) => actions.push(Action::Import(import)),
            (dialog, None) if !modal.should_close() => return Some(dialog),
            _ => context.request_repaint(),
        }
        picker.abandon();
        None
    }
}

/// 0 to go ahead, 1 to cancel.
fn one_field(ui: &mut Ui, text: &mut String, name: &str, verb: &str) -> Option<usize> {
    let field = named(
        ui.add(
            TextEdit::singleline(text)
                .hint_text(name)
                .desired_width(f32::INFINITY),
        ),
        name,
    );
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    buttons(ui, &[verb, "Cancel"]).or(is_entered.then_some(0))
}
