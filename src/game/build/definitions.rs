//! A game's definitions: their names are declared with the others, and their formulas spelled out before any player's.

use super::declare::Builder;
use super::limits;
use crate::formula::{self, Expr, Index};
use crate::game::error::Place;
use crate::game::player::Definition;
use crate::game::spec::GameSpec;

/// A definition whose formula is still to be spelled out.
pub(super) struct Named {
    name: String,
    entry: usize,
    index_names: Vec<String>,
}

impl Builder {
    /// Declares every definition's name. Families come last, as a definition may end their range.
    pub fn declare_definitions(&mut self, spec: &GameSpec) -> Vec<Named> {
        let mut entries: Vec<usize> = (0..spec.definitions.len()).collect();
        entries.sort_by_key(|&entry| formula::has_range(&spec.definitions[entry].0));
        for (_, text) in &spec.definitions {
            self.expander.add_definition(text);
        }
        let mut named = Vec::new();
        for entry in entries {
            let place = Place::DefinitionName(entry);
            let text = &spec.definitions[entry].0;
            if let Some((name, _)) = text
                .split_once('(')
                .filter(|(name, _)| formula::is_name(name))
            {
                let message = format!(
                    "A definition takes no arguments. Call it `{name:.80}`, and use any variables in its formula."
                );
                self.fault(place, message);
            }
            for (name, indices) in self.names(place, text, &[], named.len(), limits::DEFINITIONS) {
                let index_names = index_names(&indices);
                let symbol = self.expander.add_member(entry, &name, indices);
                self.declare(place, &name, symbol, !index_names.is_empty());
                named.push(Named {
                    name,
                    entry,
                    index_names,
                });
            }
        }
        named
    }

    /// Every definition with its formula, in the order in which they were written.
    pub fn definitions(&mut self, spec: &GameSpec, named: Vec<Named>) -> Vec<Definition> {
        let mut definitions: Vec<Definition> = Vec::new();
        for (
            member,
            Named {
                name,
                entry,
                index_names,
            },
        ) in named.into_iter().enumerate()
        {
            let place = Place::Definition(entry);
            if definitions.last().is_none_or(|last| last.entry != entry) {
                // Reading it here gives its warnings their own place.
                let text = &spec.definitions[entry].1;
                self.attempt(place, |expander| {
                    formula::parse_formula(text, &mut expander.context, &index_names)
                });
            }
            let expr: Option<Expr> = self.attempt(place, |expander| expander.definition(member));
            match expr {
                Some(expr) => definitions.push(Definition { name, expr, entry }),
                None if index_names.is_empty() => self.suggest_family(place, &name),
                None => {}
            }
        }
        definitions.sort_by_key(|definition| definition.entry);
        definitions
    }

    /// `profit_i` with no range is one name, whose formula then knows no index i.
    fn suggest_family(&mut self, place: Place, name: &str) {
        let Some((_, index)) = name.rsplit_once('_') else {
            return;
        };
        let cause = format!("`{index}` is no index here.");
        for fault in self.faults.iter_mut().filter(|fault| fault.place == place) {
            if let Some(at) = fault.message.find(&cause) {
                fault.message.truncate(at + cause.len());
                fault.message += &format!(
                    " To define one for each {index}, call it `{name} for {index} in 1..n`."
                );
            }
        }
    }
}

pub(super) fn index_names(indices: &[Index]) -> Vec<String> {
    indices.iter().map(|index| index.name.clone()).collect()
}
