//! The game, the method, the menus and the three views.

use super::actions::Action;
use super::dialogs::Purpose;
use super::{App, Source, View, widgets};
use crate::export::Subject;
use crate::game::{Game, Method, PRESETS, Settings};
use eframe::egui::containers::menu::MenuBar;
use eframe::egui::{Align, Layout, Ui};
use std::sync::LazyLock;

static PRESET_NAMES: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    PRESETS.iter().filter_map(|preset| Some((preset.key, Game::preset(preset.key)?.name().to_owned()))).collect()
});

impl App {
    pub(super) fn top_bar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            self.game_picker(ui);
            let settings = self.stage.session.recipe().settings;
            let mut method = settings.method;
            if widgets::choice(
                ui,
                "Method",
                &mut method,
                [Method::Refined, Method::Paper].map(|method| (method, method.label().into())),
            ) {
                self.stage.session.edit(Settings { method, ..settings });
            }
            ui.add_space(6.0);
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding = [8.0, 3.0].into();
                ui.menu_button("File", |ui| self.file_menu(ui));
                ui.menu_button("Lessons", |ui| self.lessons.menu(ui, &mut self.stage));
                ui.menu_button("View", |ui| self.view_menu(ui));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.views(ui));
            });
        });
    }

    fn game_picker(&mut self, ui: &mut Ui) {
        let name: String = self.document.draft.name.chars().take(28).collect();
        let shown = if self.document.is_edited() { format!("{name} (unsaved)") } else { name };
        let list = eframe::egui::ComboBox::from_id_salt("game")
            .selected_text(widgets::heading(shown))
            .width(120.0)
            .height(400.0);
        let list = list.show_ui(ui, |ui| {
            for (key, name) in PRESET_NAMES.iter() {
                if ui.selectable_label(name == self.stage.session.run().game().name(), name).clicked() {
                    self.stage.actions.push(Action::Load(Source::Preset((*key).into())));
                }
            }
        });
        widgets::named(list.response, "Game");
    }

    fn item(&mut self, ui: &mut Ui, label: &str, action: Action) {
        if ui.button(label).clicked() {
            self.stage.actions.push(action);
        }
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        self.item(ui, "New game", Action::NewGame);
        self.item(ui, "Open…", Action::Ask(Purpose::Open));
        ui.add_enabled_ui(!self.prefs.stored.recent.is_empty(), |ui| {
            ui.menu_button("Recent", |ui| {
                ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
                for path in self.prefs.stored.recent.clone() {
                    self.item(ui, &path.display().to_string(), Action::Load(Source::File(path.clone())));
                }
            });
        });
        ui.separator();
        self.item(ui, "Save game", Action::Save(None));
        self.item(ui, "Save game as…", Action::Ask(Purpose::SaveGame(None)));
        self.item(ui, "Save run…", Action::Ask(Purpose::SaveRun));
        ui.separator();
        for (label, subject, ending) in [
            ("Export curves (CSV)…", Subject::Curves, "csv"),
            ("Export particles (CSV)…", Subject::Particles, "csv"),
            ("Export solutions (CSV)…", Subject::Solutions, "csv"),
            ("Export result (JSON)…", Subject::Solutions, "json"),
            ("Export animation (GIF)…", Subject::Swarm, "gif"),
        ] {
            self.item(ui, label, Action::Ask(Purpose::Export(subject, ending)));
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        let (zoom, stored) = (self.prefs.stored.zoom, &mut self.prefs.stored);
        ui.radio_value(&mut stored.dark, false, "Light theme");
        ui.radio_value(&mut stored.dark, true, "Dark theme");
        ui.separator();
        self.item(ui, "Zoom in", Action::Zoom(zoom + 0.1));
        self.item(ui, "Zoom out", Action::Zoom(zoom - 0.1));
        self.item(ui, "Actual size", Action::Zoom(1.0));
    }

    /// Laid out from the right.
    fn views(&mut self, ui: &mut Ui) {
        if ui.button("?").on_hover_text("The keys").clicked() {
            self.stage.actions.push(Action::ShowKeys);
        }
        self.item(
            ui,
            if self.is_presenting { "Stop presenting" } else { "Present" },
            Action::Present(!self.is_presenting),
        );
        ui.separator();
        for (view, label) in [(View::Edit, "Edit game"), (View::Compare, "Compare"), (View::Watch, "Watch")] {
            ui.selectable_value(&mut self.view, view, label);
        }
        if self.view != View::Compare || !self.compare.has_timeline() {
            self.stage.session.partner = None;
        }
    }
}
