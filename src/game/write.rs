//! A game's description → the text of its file.

use super::read::FORMAT;
use super::{GameSpec, Objective, PlayerSpec, Setting, Settings};

fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_control() => format!("\\u{{{:x}}}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The shortest text that reads back as the same number.
pub(crate) fn exact(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn player_fields(player: &PlayerSpec, indent: &str) -> String {
    let mut fields = Vec::new();
    if !player.name.is_empty() {
        fields.push(format!("name: {}", quoted(&player.name)));
    }
    let bounds =
        |(name, (low, high)): &(String, (f64, f64))| format!("{}: ({}, {})", quoted(name), exact(*low), exact(*high));
    fields.push(format!("variables: {{{}}}", joined(player.variables.iter().map(bounds))));
    fields.push(match &player.objective {
        Objective::Maximize(formula) => format!("objective: Maximize({})", quoted(formula)),
        Objective::Minimize(formula) => format!("objective: Minimize({})", quoted(formula)),
    });
    if !player.subject_to.is_empty() {
        fields.push(format!("subject_to: [{}]", joined(player.subject_to.iter().map(|text| quoted(text)))));
    }
    fields.iter().map(|field| format!("{indent}{field},\n")).collect()
}

fn changed_settings(settings: &Settings) -> String {
    let defaults = Settings::default();
    let method = (settings.method != defaults.method).then(|| format!("method: {}", settings.method.label()));
    let changed = Setting::ALL.into_iter().filter(|&setting| settings.get(setting) != defaults.get(setting));
    joined(method.into_iter().chain(changed.map(|s| format!("{}: {}", s.info().key, exact(settings.get(s))))))
}

impl GameSpec {
    pub fn to_text(&self) -> String {
        let mut text = format!("(\n    format: {FORMAT},\n    name: {},\n", quoted(&self.name));
        if !self.about.is_empty() {
            text += &format!("    about: {},\n", quoted(&self.about));
        }
        if !self.constants.is_empty() {
            let constants = self.constants.iter().map(|(name, value)| format!("{}: {}", quoted(name), exact(*value)));
            text += &format!("    constants: {{{}}},\n", joined(constants));
        }
        text += &format!("    leader: (\n{}    ),\n    followers: [\n", player_fields(&self.players[0], "        "));
        for follower in &self.players[1..] {
            text += &format!("        (\n{}        ),\n", player_fields(follower, "            "));
        }
        text += "    ],\n";
        if self.settings != Settings::default() {
            text += &format!("    settings: ({}),\n", changed_settings(&self.settings));
        }
        text + ")\n"
    }
}
