//! A game's description → the text of its file.

use super::shape::SettingsFile;
use crate::formula::starts_with_command;
use crate::game::spec::{Bound, GameSpec, Objective, Order, PlayerSpec};
use crate::game::spec::{Value, exact};

fn quoted(text: &str) -> String {
    let escape = |(at, c): (usize, char)| match c {
        '"' | '\\' => format!("\\{c}"),
        // A new line before a u must not read back as LaTeX's \nu.
        '\n' if !starts_with_command(&format!("n{:.20}", &text[at + 1..])) => "\\n".to_owned(),
        _ if c.is_control() => format!("\\u{{{:x}}}", u32::from(c)),
        _ => c.to_string(),
    };
    format!(
        "\"{}\"",
        text.char_indices().map(escape).collect::<String>()
    )
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn value(constant: &Value) -> String {
    match constant {
        Value::Number(number) => exact(*number),
        Value::List(items) => format!("[{}]", joined(items.iter().map(value))),
        Value::Unread(text) => quoted(text),
    }
}

fn bound(bound: &Bound) -> String {
    match bound {
        Bound::Number(number) => exact(*number),
        Bound::Formula(text) => quoted(text),
    }
}

fn player_fields(player: &PlayerSpec, indent: &str) -> String {
    let mut fields = Vec::new();
    if player.is_family() {
        fields.push(format!("for: {}", quoted(&player.family)));
    }
    if !player.name.is_empty() {
        fields.push(format!("name: {}", quoted(&player.name)));
    }
    let bounds = |(name, [low, high]): &(String, [Bound; 2])| {
        format!("{}: ({}, {})", quoted(name), bound(low), bound(high))
    };
    fields.push(format!(
        "variables: {{{}}}",
        joined(player.variables.iter().map(bounds))
    ));
    if !player.integers.is_empty() {
        let names = player.integers.iter().map(|text| quoted(text));
        fields.push(format!("integers: [{}]", joined(names)));
    }
    fields.push(match &player.objective {
        Objective::Maximize(formula) => format!("objective: Maximize({})", quoted(formula)),
        Objective::Minimize(formula) => format!("objective: Minimize({})", quoted(formula)),
    });
    if !player.subject_to.is_empty() {
        fields.push(format!(
            "subject_to: [{}]",
            joined(player.subject_to.iter().map(|text| quoted(text)))
        ));
    }
    fields
        .iter()
        .map(|field| format!("{indent}{field},\n"))
        .collect()
}

/// The field that lists `players`; nothing if there are none.
fn list(field: &str, players: &[PlayerSpec]) -> String {
    if players.is_empty() {
        return String::new();
    }
    let entry = |player| {
        format!(
            "        (\n{}        ),\n",
            player_fields(player, "            ")
        )
    };
    let entries: String = players.iter().map(entry).collect();
    format!("    {field}: [\n{entries}    ],\n")
}

fn changed_settings(changed: &SettingsFile) -> String {
    let method = (changed.method).map(|method| format!("method: {method:?}"));
    let values = (changed.values.iter())
        .map(|(setting, value)| format!("{}: {}", setting.info().key, exact(*value)));
    joined(method.into_iter().chain(values))
}

impl GameSpec {
    /// The text of its file, in the lowest format that holds it.
    pub fn to_text(&self) -> String {
        let format = self.format();
        let mut text = format!(
            "(\n    format: {format},\n    name: {},\n",
            quoted(&self.name)
        );
        if !self.about.is_empty() {
            text += &format!("    about: {},\n", quoted(&self.about));
        }
        if !self.constants.written().is_empty() {
            let constants = self
                .constants
                .written()
                .iter()
                .map(|(name, constant)| format!("{}: {}", quoted(name), value(constant)));
            text += &format!("    constants: {{{}}},\n", joined(constants));
        }
        if !self.definitions.is_empty() {
            text += "    definitions: {\n";
            for (name, formula) in &self.definitions {
                text += &format!("        {}: {},\n", quoted(name), quoted(formula));
            }
            text += "    },\n";
        }
        let (leaders, followers) = self.players.split_at(self.leaders);
        if self.has_one_leader() {
            let fields = player_fields(&leaders[0], "        ");
            text += &format!("    leader: (\n{fields}    ),\n");
        } else {
            text += &list("leaders", leaders);
        }
        let has_players = format >= 4 && leaders.is_empty();
        text += &list(if has_players { "players" } else { "followers" }, followers);
        if !self.shared.is_empty() {
            let shared = self.shared.iter().map(|text| quoted(text));
            text += &format!("    subject_to: [{}],\n", joined(shared));
        }
        if self.order != Order::Sequential {
            text += &format!("    order: {},\n", self.order.label());
        }
        let settings = SettingsFile::of(&self.settings);
        if !settings.is_empty() {
            text += &format!("    settings: ({}),\n", changed_settings(&settings));
        }
        text + ")\n"
    }
}
