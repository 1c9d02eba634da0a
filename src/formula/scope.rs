//! The names that a game declares.

use super::text::names::{canonical_name, is_digits};
use indexmap::IndexMap;
use std::collections::HashSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symbol {
    Constant(f64),
    Variable(usize),
    Definition(usize),
}

#[derive(Debug, Default)]
pub(crate) struct Scope {
    symbols: IndexMap<String, Symbol>,
    /// What comes before a number, as the `q` of `q_2`.
    stems: HashSet<String>,
    /// Those of them that a list or a `for` made.
    families: HashSet<String>,
    /// Each stem with each word that follows it: `q_max_2` gives `q_max`.
    worded: HashSet<String>,
}

impl Scope {
    /// Says whether `name` was free. `is_member` is for the names that a list or a `for` makes.
    pub fn declare(&mut self, name: &str, symbol: Symbol, is_member: bool) -> bool {
        let name = canonical_name(name);
        if self.has(&name) {
            return false;
        }
        let stem = name.split('_').next().unwrap_or_default();
        for (at, _) in name.match_indices('_') {
            match name[at + 1..].split('_').next().unwrap_or_default() {
                number if is_digits(number) => {
                    self.stems.insert(name[..at].to_owned());
                    self.families
                        .extend(is_member.then(|| name[..at].to_owned()));
                }
                word => drop(self.worded.insert(format!("{stem}_{word}"))),
            }
        }
        self.symbols.insert(name, symbol);
        true
    }

    pub(super) fn get(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.symbols.contains_key(name)
    }

    /// Whether some name is `stem` with a number as its subscript.
    pub(super) fn has_members(&self, stem: &str) -> bool {
        self.stems.contains(stem)
    }

    pub(super) fn is_family(&self, stem: &str) -> bool {
        self.families.contains(stem)
    }

    pub(super) fn has_word(&self, stem: &str, word: &str) -> bool {
        self.worded.contains(&format!("{stem}_{word}"))
    }

    pub(super) fn names(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        self.symbols.keys().map(String::as_str)
    }
}
