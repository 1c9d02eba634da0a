//! The game, the method, the menus and the three views.

use crate::app::action::{Action, Purpose, View};
use crate::app::host::IS_BROWSER;
use crate::app::lessons;
use crate::app::lessons::form;
use crate::app::model::document::Document;
use crate::app::model::lesson::author::Author;
use crate::app::model::prefs::{Source, Stored};
use crate::app::paper;
use crate::app::stage::Stage;
use crate::app::widgets;
use crate::export::Subject;
use crate::game::{Game, Method, PresetGroup};
use eframe::egui::Button;
use eframe::egui::containers::menu::MenuBar;
use eframe::egui::{Align, Layout, Ui};
use std::sync::LazyLock;

/// With less room, the first lesson's button would run into the views.
const ROOM_FOR_OFFER: f32 = 415.0;

/// A heading, and its presets' keys and names.
type Group = (&'static str, Vec<(&'static str, String)>);

static GROUPS: LazyLock<[Group; PresetGroup::ALL.len()]> = LazyLock::new(|| {
    let named = |key| Some((key, Game::preset(key)?.name().to_owned()));
    PresetGroup::ALL.map(|group| {
        (
            group.label(),
            group
                .presets()
                .filter_map(|preset| named(preset.key))
                .collect(),
        )
    })
});

pub(crate) struct TopBar<'a> {
    pub stage: &'a Stage,
    pub document: &'a Document,
    pub stored: &'a Stored,
    pub author: &'a Author,
    pub view: View,
    pub is_presenting: bool,
    pub actions: Vec<Action>,
}

impl TopBar<'_> {
    pub fn ui(mut self, ui: &mut Ui) -> Vec<Action> {
        ui.horizontal(|ui| {
            self.game_picker(ui);
            self.method_picker(ui);
            ui.add_space(6.0);
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding = [8.0, 3.0].into();
                ui.menu_button("File", |ui| self.file_menu(ui));
                ui.menu_button("Lessons", |ui| {
                    self.actions.extend(lessons::panel::menu(ui));
                    ui.separator();
                    self.item(ui, paper::TITLE, Action::Show(View::Paper));
                    ui.separator();
                    self.actions.extend(form::menu(ui, self.stage, self.author));
                });
                ui.menu_button("View", |ui| self.view_menu(ui));
                if !self.stored.has_started && ui.available_width() > ROOM_FOR_OFFER {
                    self.actions.extend(lessons::panel::offer(ui, self.stage));
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.views(ui));
            });
        });
        self.actions
    }

    fn game_picker(&mut self, ui: &mut Ui) {
        let name: String = self.document.draft.name.chars().take(28).collect();
        let shown = if self.document.is_edited() {
            format!("{name} (unsaved)")
        } else {
            name
        };
        let list = eframe::egui::ComboBox::from_id_salt("game")
            .selected_text(widgets::heading(shown))
            .width(120.0)
            .height(600.0);
        let list = list.show_ui(ui, |ui| {
            ui.set_min_width(170.0);
            for (heading, presets) in GROUPS.iter() {
                widgets::menu_heading(ui, heading);
                for (key, name) in presets {
                    if ui
                        .selectable_label(*name == self.document.draft.name, name)
                        .clicked()
                    {
                        self.actions
                            .push(Action::Load(Source::Preset((*key).into())));
                    }
                }
            }
        });
        widgets::named(list.response, "Game");
    }

    /// The ladder, each rung with its line, and the rivals below it.
    fn method_picker(&mut self, ui: &mut Ui) {
        let settings = self.stage.session.recipe().settings;
        let list = eframe::egui::ComboBox::from_id_salt("method")
            .selected_text(settings.method.label())
            .width(20.0)
            .height(600.0);
        let mut chosen = settings.method;
        let list = list.show_ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
            for (place, method) in Method::listed().enumerate() {
                let help = method.profile().help;
                if place == Method::LADDER.len() {
                    ui.separator();
                    widgets::menu_heading(ui, "Rivals for the leader's swarm");
                }
                ui.horizontal(|ui| {
                    let entry = Button::selectable(method == chosen, method.label());
                    let entry = ui.add(entry.min_size([68.0, 0.0].into()));
                    if entry.clicked() {
                        chosen = method;
                    }
                    match place < Method::LADDER.len() {
                        true => ui.weak(help),
                        false => entry.on_hover_text(help),
                    }
                });
            }
        });
        let is_changed = chosen != settings.method;
        widgets::name_list(
            list.response,
            "Method",
            chosen.label(),
            is_changed,
            Some(chosen.profile().help),
        );
        self.actions
            .extend(is_changed.then_some(Action::Method(chosen)));
    }

    fn item(&mut self, ui: &mut Ui, label: &str, action: Action) {
        if ui.button(label).clicked() {
            self.actions.push(action);
        }
    }

    fn file_menu(&mut self, ui: &mut Ui) {
        ui.menu_button("New game", |ui| {
            self.item(ui, "Blank", Action::NewGame);
            eframe::egui::ScrollArea::vertical().show(ui, |ui| {
                for (heading, presets) in GROUPS.iter() {
                    widgets::menu_heading(ui, heading);
                    for (key, name) in presets {
                        self.item(ui, name, Action::NewGameFrom(key));
                    }
                }
            });
        });
        self.item(ui, "Open…", Action::Ask(Purpose::Open));
        if !IS_BROWSER {
            ui.add_enabled_ui(!self.stored.recent.is_empty(), |ui| {
                ui.menu_button("Recent", |ui| self.recent_menu(ui))
            });
        }
        ui.separator();
        self.item(
            ui,
            if IS_BROWSER {
                "Copy link"
            } else {
                "Copy link…"
            },
            Action::Share,
        );
        self.item(ui, "Open link…", Action::AskLink);
        ui.separator();
        self.item(ui, "Save game", Action::Save(None));
        self.item(ui, "Save game as…", Action::Ask(Purpose::SaveGame(None)));
        self.item(ui, "Save run…", Action::Ask(Purpose::SaveRun));
        ui.separator();
        for (label, subject, ending) in [
            ("Export curves (CSV)…", Subject::CURVES, "csv"),
            ("Export particles (CSV)…", Subject::Particles, "csv"),
            ("Export solutions (CSV)…", Subject::Solutions, "csv"),
            ("Export result (JSON)…", Subject::Solutions, "json"),
            ("Export animation (GIF)…", Subject::SWARM, "gif"),
        ] {
            self.item(ui, label, Action::Ask(Purpose::Export(subject, ending)));
        }
    }

    fn recent_menu(&mut self, ui: &mut Ui) {
        ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Extend);
        for path in &self.stored.recent {
            self.item(
                ui,
                &path.display().to_string(),
                Action::Load(Source::File(path.clone())),
            );
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        for (is_dark, label) in [(false, "Light theme"), (true, "Dark theme")] {
            if ui.radio(self.stored.dark == is_dark, label).clicked() && self.stored.dark != is_dark
            {
                self.actions.push(Action::ToggleTheme);
            }
        }
        ui.separator();
        self.item(ui, "Zoom in", Action::Zoom(1));
        self.item(ui, "Zoom out", Action::Zoom(-1));
        self.item(ui, "Actual size", Action::Zoom(0));
    }

    /// Laid out from the right.
    fn views(&mut self, ui: &mut Ui) {
        if ui.button("?").on_hover_text("The keys").clicked() {
            self.actions.push(Action::ShowKeys);
        }
        self.item(
            ui,
            if self.is_presenting {
                "Stop presenting"
            } else {
                "Present"
            },
            Action::TogglePresenting,
        );
        ui.separator();
        for (view, label) in [
            (View::Edit, "Edit game"),
            (View::Compare, "Compare"),
            (View::Watch, "Watch"),
        ] {
            if ui.selectable_label(self.view == view, label).clicked() {
                self.actions.push(Action::Show(view));
            }
        }
    }
}
