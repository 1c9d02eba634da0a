//! Finds the equalities that only define a variable, such as `P = a - Q - q`.
//!
//! The other players take that variable as given, so they do not see that their own moves change it. Mostly a
//! definition was meant.

use crate::formula::{self, Expr, Graph, Node};
use crate::game::error::{Define, Entry, Fault, Place};
use crate::game::player::{Player, Variable};
use crate::game::spec::GameSpec;
use std::collections::{HashMap, HashSet};

/// Each costs a walk over the formulas, and a longer list of warnings helps nobody.
const MOST_EXAMINED: usize = 20;

/// A constraint of the form `left = right`, once it is spelled out.
pub(super) struct Equality {
    pub entry: Entry,
    /// Its player, among those spelled out.
    pub player: usize,
    pub sides: [Expr; 2],
}

pub(super) struct EqualitySearch<'a> {
    pub spec: &'a GameSpec,
    pub graph: &'a Graph,
    pub players: &'a [Player],
    pub leaders: usize,
    pub variables: &'a [Variable],
    /// Where each variable was written.
    pub entries: &'a [Entry],
}

impl EqualitySearch<'_> {
    /// One warning for each written constraint that only defines variables which other players name.
    pub fn warnings(&self, equalities: &[Equality]) -> Vec<Fault> {
        let mut members: HashMap<Entry, usize> = HashMap::new();
        for equality in equalities {
            *members.entry(equality.entry).or_default() += 1;
        }
        let mut seen = HashSet::new();
        equalities
            .iter()
            .filter(|equality| (0..2).any(|side| self.own_variable(equality, side).is_some()))
            .filter(|equality| seen.insert(equality.entry))
            .take(MOST_EXAMINED)
            .filter_map(|equality| {
                (0..2).find_map(|side| self.warning(equality, side, members[&equality.entry]))
            })
            .collect()
    }

    /// The variable that is all of one side, if it is the player's own.
    fn own_variable(&self, equality: &Equality, side: usize) -> Option<usize> {
        let Node::Variable(variable) = self.graph.node(equality.sides[side]) else {
            return None;
        };
        self.players[equality.player]
            .variables
            .contains(&variable)
            .then_some(variable)
    }

    /// `members` is how many equalities the written constraint spells out to.
    fn warning(&self, equality: &Equality, side: usize, members: usize) -> Option<Fault> {
        let variable = self.own_variable(equality, side)?;
        let named = self.graph.variables_in(&[equality.sides[1 - side]]);
        if named.is_empty() || named.contains(&variable) {
            return None;
        }
        let others = || (0..self.players.len()).filter(|&player| player != equality.player);
        let formulas: Vec<Expr> = others()
            .flat_map(|player| self.players[player].formulas())
            .collect();
        let order = self.graph.reachable(&formulas);
        let naming = self.graph.dependent(&order, |other| other == variable);
        let namers: Vec<usize> = others()
            .filter(|&player| {
                self.players[player]
                    .formulas()
                    .iter()
                    .any(|formula| naming.contains(formula))
            })
            .collect();
        let moves_it = |&&player: &&usize| {
            player >= self.leaders
                && named
                    .iter()
                    .any(|own| self.players[player].variables.contains(own))
        };
        let name = &self.variables[variable].name;
        let effect = match namers.iter().find(moves_it) {
            Some(&player) => format!(
                "{} takes it as given, and does not see its own move change it",
                self.players[player].name
            ),
            None => format!(
                "{} names it, and its owner has to search for it",
                self.players[*namers.first()?].name
            ),
        };
        let message = format!(
            "This equality only defines `{name}`. {effect}. Make `{name}` a definition, which every player sees through."
        );
        let Entry { owner, position } = equality.entry;
        let is_whole = self
            .entries
            .iter()
            .filter(|&&entry| entry == self.entries[variable])
            .count()
            == members;
        Some(Fault {
            offer: self
                .offer(equality.entry, side, self.entries[variable])
                .filter(|_| is_whole),
            ..Fault::new(Place::Constraint(owner, position), message)
        })
    }

    fn offer(&self, constraint: Entry, side: usize, variable: Entry) -> Option<Define> {
        let player = &self.spec.players[constraint.owner];
        let equation = formula::split_equation(&player.subject_to[constraint.position])?;
        let family = player.family.trim().trim_start_matches("for ");
        let ranges: Vec<&str> = [family, equation.ranges]
            .into_iter()
            .filter(|range| !range.is_empty())
            .collect();
        let mut name = equation.sides[side].to_owned();
        if !ranges.is_empty() {
            name += &format!(" for {}", ranges.join(", "));
        }
        Some(Define {
            player: constraint.owner,
            variable: variable.position,
            constraint: constraint.position,
            name,
            formula: equation.sides[1 - side].to_owned(),
        })
    }
}
