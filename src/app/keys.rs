//! The keyboard: one table gives both what a key does and the list under `?`.

use super::actions::Action;
use super::dialogs::Purpose;
use super::playback::Mode;
use super::{App, Source, View, editor};
use crate::game::PRESETS;
use eframe::egui::{Context, Grid, Key, Modifiers, Popup, Ui};

struct Binding {
    keys: &'static [Key],
    modifiers: Modifiers,
    /// The keys and their meaning as listed.
    words: (&'static str, &'static str),
    /// Gets the index of the key that was pressed.
    run: fn(&mut App, usize),
}

const fn plain(keys: &'static [Key], words: (&'static str, &'static str), run: fn(&mut App, usize)) -> Binding {
    Binding { keys, modifiers: Modifiers::NONE, words, run }
}

const fn command(keys: &'static [Key], words: (&'static str, &'static str), run: fn(&mut App, usize)) -> Binding {
    Binding { keys, modifiers: Modifiers::COMMAND, words, run }
}

const DIGITS: &[Key] = &[Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7];

const BINDINGS: &[Binding] = &[
    plain(&[Key::Space], ("Space", "Play or pause"), |app, _| app.watch.toggle(&mut app.stage.session)),
    plain(&[Key::ArrowRight, Key::PageDown], ("→ or PageDown", "Step; in a walk, the next phase"), |app, _| {
        app.watch.step(&mut app.stage.session, true);
    }),
    plain(&[Key::ArrowLeft, Key::PageUp], ("← or PageUp", "Step back"), |app, _| {
        app.watch.step(&mut app.stage.session, false)
    }),
    plain(&[Key::P], ("P", "Walk through an iteration: the next phase"), |app, _| {
        app.watch.next_phase(&mut app.stage.session)
    }),
    plain(&[Key::R, Key::Home], ("R", "Restart"), |app, _| app.watch.restart(&mut app.stage.session)),
    plain(&[Key::End], ("End", "Skip to the result"), |app, _| {
        app.watch.walk = None;
        app.stage.session.playback.mode = Mode::Following;
    }),
    plain(DIGITS, ("1 to 7", "Pick a preset"), |app, index| {
        app.stage.actions.extend(PRESETS.get(index).map(|preset| Action::Load(Source::Preset(preset.key.into()))));
    }),
    plain(&[Key::L], ("L", "Play the leader"), |app, _| app.watch.toggle_hand(&mut app.stage.session)),
    plain(&[Key::D], ("D", "Show diversity"), |app, _| app.watch.shows_diversity ^= true),
    plain(&[Key::N, Key::B], ("N, B", "A lesson's next or previous caption"), |app, index| {
        app.stage.actions.extend(app.lessons.neighbour(index == 0));
    }),
    plain(&[Key::F5, Key::F11, Key::F], ("F or F5", "Presenter mode"), |app, _| {
        app.stage.actions.push(Action::Present(!app.is_presenting))
    }),
    plain(&[Key::T], ("T", "Light or dark theme"), |app, _| app.prefs.stored.dark ^= true),
    plain(&[Key::Escape], ("Esc", "Close what is open; leave presenter mode"), |app, _| {
        if app.notice.take_if(|notice| notice.is_error).is_none() && !app.watch.close_one() && app.is_presenting {
            app.stage.actions.push(Action::Present(false));
        }
    }),
    plain(&[Key::Questionmark, Key::F1], ("?", "This list"), |app, _| app.stage.actions.push(Action::ShowKeys)),
    command(&[Key::Minus, Key::Num0, Key::Plus, Key::Equals], ("Ctrl + −, 0, +", "Zoom"), |app, index| {
        let zoom = app.prefs.stored.zoom;
        app.stage.actions.push(Action::Zoom([zoom - 0.1, 1.0, zoom + 0.1, zoom + 0.1][index]));
    }),
    command(&[Key::O], ("Ctrl + O", "Open"), |app, _| app.stage.actions.push(Action::Ask(Purpose::Open))),
    command(&[Key::S], ("Ctrl + S", "Save the game"), |app, _| app.stage.actions.push(Action::Save(None))),
    command(&[Key::Z, Key::Y], ("Ctrl + Z, Y", "Undo and redo in the editor"), |app, index| {
        if app.view == View::Edit {
            editor::travel(&mut app.document, &mut app.stage, index == 1);
        }
    }),
];

pub(super) fn list(ui: &mut Ui) {
    ui.heading("Keys");
    Grid::new("keys").spacing([24.0, 3.0]).striped(true).show(ui, |ui| {
        for Binding { words: (keys, meaning), .. } in BINDINGS {
            ui.label(super::widgets::heading(*keys));
            ui.label(*meaning);
            ui.end_row();
        }
    });
}

impl App {
    pub(super) fn read_keys(&mut self, context: &Context) {
        if self.dialog.is_some() || Popup::is_any_open(context) {
            return;
        }
        if self.view == View::Edit
            && context.input_mut(|input| input.consume_key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z))
        {
            editor::travel(&mut self.document, &mut self.stage, true);
        }
        let (is_typing, has_focus) = (context.text_edit_focused(), context.memory(|memory| memory.focused().is_some()));
        for binding in BINDINGS.iter().filter(|binding| !is_typing || binding.modifiers != Modifiers::NONE) {
            for (index, &key) in binding.keys.iter().enumerate() {
                // A widget reached with Tab keeps the keys that work it.
                let is_for_widget = has_focus && matches!(key, Key::ArrowLeft | Key::ArrowRight);
                // In the editor, typing that misses its field must not switch the game.
                let is_stray = self.view == View::Edit && binding.modifiers == Modifiers::NONE && key.name().len() == 1;
                let is_taken = is_for_widget || is_stray;
                let presses = if is_taken {
                    0
                } else {
                    context.input_mut(|input| input.count_and_consume_key(binding.modifiers, key))
                };
                (0..presses).for_each(|_| (binding.run)(self, index));
            }
        }
    }
}
