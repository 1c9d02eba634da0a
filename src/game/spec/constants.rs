//! A game's constants: numbers, lists and tables.

use crate::number;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    /// A table is a list of lists.
    List(Vec<Value>),
    /// What a draft holds where a number should be. No valid game has one.
    Unread(String),
}

/// The constants as they were written. As a slice they are spelled out: `"c": [1, 2]` is `c_1` and `c_2`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Constants {
    written: Vec<(String, Value)>,
    spelled: Vec<(String, f64)>,
}

/// The shortest text that reads back as the same number.
pub(crate) fn exact(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

impl Value {
    /// Deeper than any table, and shallow enough for a file to hold.
    pub const DEEPEST: usize = 8;

    /// Reads a number or a list as it is typed: `2.5`, `[1, 2]`, `1, 2` or `[[1, 2], [3, 4]]`.
    pub fn read(text: &str) -> Self {
        let text = text.trim();
        // Without a space, 1,5 is more likely one number than two.
        let bare_list =
            (text.contains(", ") && !text.starts_with('[')).then(|| format!("[{text}]"));
        Self::read_item(bare_list.as_deref().unwrap_or(text), Self::DEEPEST)
            .unwrap_or_else(|| Self::Unread(text.into()))
    }

    fn read_item(text: &str, depth_left: usize) -> Option<Self> {
        let Some(inside) = text.trim().strip_prefix('[') else {
            return number::parse(text).ok().map(Self::Number);
        };
        let inside = inside.strip_suffix(']')?.trim();
        let depth_left = depth_left.checked_sub(1)?;
        let mut open = 0;
        let items = inside.split_terminator(|c| {
            open += i32::from(c == '[') - i32::from(c == ']');
            c == ',' && open == 0
        });
        items
            .map(|item| Self::read_item(item, depth_left))
            .collect::<Option<_>>()
            .map(Self::List)
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Self::Number(value) = self {
            Some(*value)
        } else {
            None
        }
    }

    /// How many numbers it holds.
    pub fn count(&self) -> usize {
        if let Self::List(items) = self {
            items.iter().map(Self::count).sum()
        } else {
            1
        }
    }

    /// 0 for a number, 1 for a list and 2 for a table.
    pub fn depth(&self) -> usize {
        if let Self::List(items) = self {
            1 + items.iter().map(Self::depth).max().unwrap_or(0)
        } else {
            0
        }
    }

    /// Each number or unread text in it, with its name.
    pub fn members(&self, name: &str) -> Vec<(String, &Self)> {
        match self {
            Self::List(items) => (1..)
                .zip(items)
                .flat_map(|(place, item): (usize, _)| item.members(&format!("{name}_{place}")))
                .collect(),
            _ => vec![(name.to_owned(), self)],
        }
    }

    fn members_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::List(items) => items.iter_mut().flat_map(Self::members_mut).collect(),
            _ => vec![self],
        }
    }
}

/// As it is typed in the editor.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => f.write_str(&exact(*value)),
            Self::List(items) => write!(
                f,
                "[{}]",
                items
                    .iter()
                    .map(Self::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            Self::Unread(text) => f.write_str(text),
        }
    }
}

impl Constants {
    pub fn new(written: Vec<(String, Value)>) -> Self {
        // A name past the limit is refused later, and must not be copied for every member first.
        let members = written
            .iter()
            .flat_map(|(name, value)| value.members(&name[..name.floor_char_boundary(300)]));
        let spelled = members
            .map(|(name, value)| (name, value.as_number().unwrap_or(f64::NAN)))
            .collect();
        Self { written, spelled }
    }

    pub fn written(&self) -> &[(String, Value)] {
        &self.written
    }

    /// The constant that was written as `name`.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.written
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, value)| value)
    }

    /// Replaces those of `changes` that it has, and adds the others.
    pub fn merge(&mut self, changes: Vec<(String, Value)>) {
        let mut written = std::mem::take(&mut self.written);
        for (name, value) in changes {
            match written.iter_mut().find(|(known, _)| *known == name) {
                Some((_, old)) => *old = value,
                None => written.push((name, value)),
            }
        }
        *self = Self::new(written);
    }

    pub fn value_of(&self, name: &str) -> Option<f64> {
        self.spelled
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, value)| *value)
    }

    /// Changes a number, or one member of a list. Says whether there is one called `name`.
    pub fn set(&mut self, name: &str, value: f64) -> bool {
        let Some(place) = self.spelled.iter().position(|(known, _)| known == name) else {
            return false;
        };
        self.spelled[place].1 = value;
        let member = self
            .written
            .iter_mut()
            .flat_map(|(_, value)| value.members_mut())
            .nth(place);
        member
            .map(|member| *member = Value::Number(value))
            .is_some()
    }
}

impl std::ops::Deref for Constants {
    type Target = [(String, f64)];

    fn deref(&self) -> &Self::Target {
        &self.spelled
    }
}

impl<'a> IntoIterator for &'a Constants {
    type Item = &'a (String, f64);
    type IntoIter = std::slice::Iter<'a, (String, f64)>;

    fn into_iter(self) -> Self::IntoIter {
        self.spelled.iter()
    }
}
