//! The keyboard: one table gives both what a key does and the list under `?`.

use crate::app::action::{Action, Purpose, View};
use crate::app::lessons::form;
use crate::app::model::lesson::author::Change;
use crate::app::model::link::Link;
use crate::app::model::picks::Pick;
use crate::app::model::picks::panes::Pane;
use crate::app::model::prefs::Source;
use crate::export::Subject;
use crate::game::PRESETS;
use eframe::egui::Id;
use eframe::egui::{Context, Event, Grid, Key, Modifiers, Popup, Ui};

struct Binding {
    keys: &'static [Key],
    modifiers: Modifiers,
    /// The keys as they are listed.
    label: &'static str,
    meaning: &'static str,
    /// Gets the index of the key that was pressed.
    action: fn(usize) -> Action,
}

const fn plain(
    keys: &'static [Key],
    label: &'static str,
    meaning: &'static str,
    action: fn(usize) -> Action,
) -> Binding {
    Binding {
        keys,
        modifiers: Modifiers::NONE,
        label,
        meaning,
        action,
    }
}

const fn command(
    keys: &'static [Key],
    label: &'static str,
    meaning: &'static str,
    action: fn(usize) -> Action,
) -> Binding {
    Binding {
        keys,
        modifiers: Modifiers::COMMAND,
        label,
        meaning,
        action,
    }
}

const DIGITS: &[Key] = &[
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
];

const BINDINGS: &[Binding] = &[
    plain(&[Key::Space], "Space", "Play or pause", |_| {
        Action::PlayOrPause
    }),
    plain(
        &[Key::ArrowRight, Key::ArrowLeft],
        "→, ←",
        "Step on or back; in a walk, by a phase",
        |index| Action::Step(index == 0),
    ),
    plain(
        &[Key::PageDown, Key::PageUp],
        "PageDown, PageUp",
        "A clicker: the same, and in a lesson by a caption",
        |index| Action::Click(index == 0),
    ),
    plain(
        &[Key::P],
        "P",
        "Walk through an iteration: the next phase",
        |_| Action::Pick(Pick::NextPhase),
    ),
    plain(&[Key::R, Key::Home], "R", "Restart", |_| Action::Restart),
    plain(&[Key::End], "End", "Skip to the result", |_| {
        Action::SkipToEnd
    }),
    plain(DIGITS, "1 to 7", "Pick a preset", |index| {
        Action::Load(Source::Preset(PRESETS[index].key.into()))
    }),
    plain(&[Key::L], "L", "Make the move yourself", |_| {
        Action::Pick(Pick::ToggleHand)
    }),
    plain(&[Key::S], "S", "Enlarge each panel in turn", |_| {
        Action::Pick(Pick::NextPane)
    }),
    plain(&[Key::I], "I", "Show the result's details", |_| {
        Action::Pick(Pick::ToggleDetails)
    }),
    plain(&[Key::D], "D", "Show diversity", |_| {
        Action::Pick(Pick::TogglePane(Pane::Diversity))
    }),
    plain(
        &[Key::N, Key::B],
        "N, B",
        "A lesson's next or previous caption",
        |index| Action::Turn(index == 0),
    ),
    plain(&[Key::A], "A", form::ADD, |_| Action::Author(Change::Add)),
    plain(
        &[Key::F5, Key::F11, Key::F],
        "F or F5",
        "Presenter mode",
        |_| Action::TogglePresenting,
    ),
    plain(&[Key::T], "T", "Light or dark theme", |_| {
        Action::ToggleTheme
    }),
    plain(&[Key::C], "C", "Copy a link to this run", |_| Action::Share),
    plain(
        &[Key::Escape],
        "Esc",
        "Close what is open; leave presenter mode",
        |_| Action::Escape,
    ),
    plain(&[Key::Questionmark, Key::F1], "?", "This list", |_| {
        Action::ShowKeys
    }),
    command(
        &[Key::Minus, Key::Num0, Key::Plus, Key::Equals],
        "−, 0, +",
        "Zoom",
        |index| Action::Zoom([-1, 0, 1, 1][index]),
    ),
    command(&[Key::O], "O", "Open", |_| Action::Ask(Purpose::Open)),
    command(&[Key::S], "S", "Save the game", |_| Action::Save(None)),
    command(&[Key::E], "E", "Export the result", |_| {
        Action::Ask(Purpose::Export(Subject::Solutions, "json"))
    }),
    command(&[Key::Z, Key::Y], "Z, Y", "Undo and redo", |index| {
        Action::Travel(None, index == 1)
    }),
];

const TYPING: &str = "typing";
const ESCAPED: &str = "escaped";

/// Notes, at the end of a frame, whether a field has the keyboard.
pub(crate) fn note_typing(context: &Context) {
    let is_typing = context.text_edit_focused();
    context.data_mut(|data| data.insert_temp(Id::unique(TYPING), is_typing));
}

/// Whether Esc is a field's own, and drops what was typed there. The field has lost the keyboard before this runs.
/// egui's number box sees that loss in the next frame too, and would commit its text then, so the key is repeated.
fn drops_typing(context: &Context) -> bool {
    let take = |name| context.data_mut(|data| data.remove_temp(Id::unique(name))) == Some(true);
    let is_repeat = take(ESCAPED);
    let is_first = take(TYPING) && context.input(|input| input.key_pressed(Key::Escape));
    if is_first {
        context.data_mut(|data| data.insert_temp(Id::unique(ESCAPED), true));
        context.request_repaint();
    } else if is_repeat {
        let escape = Event::Key {
            key: Key::Escape,
            physical_key: None,
            pressed: true,
            repeat: true,
            modifiers: Modifiers::NONE,
        };
        context.input_mut(|input| input.events.push(escape));
    }
    is_first || is_repeat
}

pub(crate) fn list(ui: &mut Ui) {
    ui.heading("Keys");
    Grid::new("keys")
        .spacing([24.0, 3.0])
        .striped(true)
        .show(ui, |ui| {
            let command = if ui.ctx().os().is_mac() {
                "Cmd + "
            } else {
                "Ctrl + "
            };
            for Binding {
                label: keys,
                meaning,
                modifiers,
                ..
            } in BINDINGS
            {
                ui.label(crate::app::widgets::heading(format!(
                    "{}{keys}",
                    if modifiers.command { command } else { "" }
                )));
                ui.label(*meaning);
                ui.end_row();
            }
        });
}

fn pasted_link(event: &Event) -> Option<Action> {
    let Event::Paste(text) = event else {
        return None;
    };
    Link::is_in(text).then(|| Action::Load(Source::Link(text.clone())))
}

/// What the keys pressed since the last frame ask for.
pub(crate) fn read(context: &Context, view: View) -> Vec<Action> {
    let mut actions = Vec::new();
    if Popup::is_any_open(context) {
        return actions;
    }
    if context.input_mut(|input| input.consume_key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)) {
        actions.push(Action::Travel(None, true));
    }
    let is_dropping = drops_typing(context);
    let is_typing = context.text_edit_focused() || is_dropping;
    let has_focus = context.memory(|memory| memory.focused().is_some());
    if !is_typing {
        context.input(|input| actions.extend(input.events.iter().filter_map(pasted_link)));
    }
    for binding in BINDINGS
        .iter()
        .filter(|binding| !is_typing || binding.modifiers != Modifiers::NONE)
    {
        for (index, &key) in binding.keys.iter().enumerate() {
            // A widget reached with Tab keeps the keys that work it.
            let is_for_widget = has_focus && matches!(key, Key::ArrowLeft | Key::ArrowRight);
            // In the editor, typing that misses its field must not switch the game.
            let is_stray =
                view == View::Edit && binding.modifiers == Modifiers::NONE && key.name().len() == 1;
            let is_taken = is_for_widget || is_stray;
            let presses = if is_taken {
                0
            } else {
                context.input_mut(|input| input.count_and_consume_key(binding.modifiers, key))
            };
            actions.extend((0..presses).map(|_| (binding.action)(index)));
        }
    }
    // What is typed straight after A is meant for the caption.
    if actions
        .iter()
        .any(|it| matches!(it, Action::Author(Change::Add)))
    {
        return vec![Action::Author(Change::Add)];
    }
    actions
}
