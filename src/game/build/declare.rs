//! The first half of building a game: every name is declared, and every family counted out.

use super::limits::{self, LONGEST_NAME, Limit};
use crate::formula::{self, FormulaError, Graph, Index, Loop, Speller, Symbol};
use crate::game::bounds::Extent;
use crate::game::error::{Fault, Place};
use crate::game::player::Variable;
use crate::game::spec::{Bound, GameSpec, PlayerSpec};
use crate::game::spec::{Value, exact};
use crate::number;
use std::ops::Range;

/// Past this many faults the rest go unread, since each costs a search for the name that was meant.
const MOST_FAULTS: usize = 20;

/// One player of the spelled-out game.
pub(super) struct Member {
    pub indices: Vec<Index>,
    pub variables: Range<usize>,
}

/// A player as written, and those that it stands for.
pub(super) struct Cast {
    pub index_names: Vec<String>,
    pub members: Vec<Member>,
}

/// A variable whose bounds are still to be worked out.
struct Declared {
    name: String,
    /// Its player and its place there, as written.
    place: (usize, usize),
    indices: Vec<Index>,
}

pub(super) struct Builder {
    pub speller: Speller,
    pub faults: Vec<Fault>,
    pub warnings: Vec<Fault>,
    declared: Vec<Declared>,
}

impl Builder {
    pub fn new(graph: Graph) -> Self {
        Self {
            speller: Speller::new(graph),
            faults: Vec::new(),
            warnings: Vec::new(),
            declared: Vec::new(),
        }
    }

    /// Each place has one fault at most, though a whole family may share it.
    fn is_closed(&self, place: Place) -> bool {
        self.faults.len() >= MOST_FAULTS || self.faults.iter().any(|fault| fault.place == place)
    }

    pub fn fault(&mut self, place: Place, message: impl Into<String>) {
        if !self.is_closed(place) {
            self.faults.push(Fault::new(place, message));
        }
    }

    /// Reads or spells out the text at `place`, and notes what is wrong or doubtful in it.
    pub fn attempt<T>(
        &mut self,
        place: Place,
        work: impl FnOnce(&mut Speller) -> Result<T, FormulaError>,
    ) -> Option<T> {
        if self.is_closed(place) {
            return None;
        }
        let result = work(&mut self.speller);
        for warning in std::mem::take(&mut self.speller.context.warnings) {
            if self.warnings.len() < MOST_FAULTS
                && self.warnings.iter().all(|known| known.place != place)
            {
                self.warnings.push(Fault::of_formula(place, warning));
            }
        }
        result
            .map_err(|error| self.faults.push(Fault::of_formula(place, error)))
            .ok()
    }

    /// The indices for each member that `loops` make inside `outer`, when the game has `so_far` of its `limit`.
    pub fn repeat(
        &mut self,
        place: Place,
        outer: &[Index],
        loops: &[Loop],
        so_far: usize,
        limit: Limit,
    ) -> Vec<Vec<Index>> {
        self.speller.indices = outer.to_vec();
        if so_far >= limit.0 && loops.is_empty() {
            self.fault(
                Place::Whole,
                format!(
                    "The game has too many {}; the limit is {}.",
                    limit.1, limit.0
                ),
            );
            return Vec::new();
        }
        self.attempt(place, |speller| {
            speller.members(loops, limit.0.saturating_sub(so_far), limit)
        })
        .unwrap_or_default()
    }

    fn check_name(&mut self, place: Place, name: &str) -> bool {
        let message = if name.chars().count() > LONGEST_NAME {
            format!("A name may have up to {LONGEST_NAME} characters.")
        } else if name.is_empty() {
            "A name is missing. Give one, such as x or q1.".into()
        } else if !formula::is_name(name) {
            format!(
                "`{name}` cannot be a name. Start with a letter, then use letters, digits or _."
            )
        } else if formula::is_reserved(name) {
            format!("`{name}` already has a meaning in formulas. Choose another name.")
        } else {
            return true;
        };
        self.fault(place, message);
        false
    }

    fn declare(&mut self, place: Place, name: &str, symbol: Symbol, is_member: bool) {
        if self.check_name(place, name)
            && !self.speller.context.scope.declare(name, symbol, is_member)
        {
            self.fault(
                place,
                format!("The name `{name}` is a duplicate. Rename one: names are unique in the whole game."),
            );
        }
        // Made now, so that the order of the nodes is that of the declarations.
        match symbol {
            Symbol::Constant(value) => self.speller.graph.number(value),
            Symbol::Variable(index) => self.speller.graph.variable(index),
        };
    }

    pub fn constants(&mut self, spec: &GameSpec) {
        for (index, (list, value)) in spec.constants.written().iter().enumerate() {
            let (place, is_list) = (Place::Constant(index), matches!(value, Value::List(_)));
            if !self.check_name(place, list) {
                continue;
            }
            for (name, member) in value.members(list) {
                match member {
                    Value::Unread(text) if text.starts_with('[') || text.contains(", ") => {
                        self.fault(
                            place,
                            "Write a list as [1, 2, 3], and a table as [[1, 2], [3, 4]].",
                        );
                    }
                    Value::Unread(text) if !text.is_empty() => {
                        let reason = number::parse(text).err().map(|error| error.to_string());
                        self.fault(place, reason.unwrap_or_default());
                    }
                    Value::Number(value) if value.is_finite() => {}
                    _ => self.fault(
                        place,
                        format!("The constant `{name}` must be a finite number."),
                    ),
                }
                self.declare(
                    place,
                    &name,
                    Symbol::Constant(member.as_number().unwrap_or(1.0)),
                    is_list,
                );
            }
        }
    }

    /// Counts out the player at `owner`, when there are `so_far` followers before it, and declares its variables.
    pub fn cast(&mut self, owner: usize, player: &PlayerSpec, so_far: usize) -> Cast {
        let place = Place::Family(owner);
        if owner == 0 && player.is_family() {
            self.fault(
                place,
                "There is one leader. To repeat its variables, write \"x_j for j in 1..m\".",
            );
        }
        let loops = match player.is_family() {
            true => self.attempt(place, |speller| {
                formula::parse_family(&player.family, &mut speller.context)
            }),
            false => Some(Vec::new()),
        };
        let Some(loops) = loops else {
            return Cast {
                index_names: Vec::new(),
                members: Vec::new(),
            };
        };
        let index_names: Vec<String> = loops.iter().map(|over| over.index.clone()).collect();
        let mut members = Vec::new();
        for indices in self.repeat(place, &[], &loops, so_far, limits::FOLLOWERS) {
            let first = self.declared.len();
            for (position, (text, _)) in player.variables.iter().enumerate() {
                self.variable((owner, position), text, &index_names, &indices);
            }
            if owner > 0 && self.declared.len() == first && self.faults.is_empty() {
                self.fault(
                    Place::Objective(owner),
                    "A follower needs at least one variable. Add one.",
                );
            }
            members.push(Member {
                indices,
                variables: first..self.declared.len(),
            });
        }
        Cast {
            index_names,
            members,
        }
    }

    fn variable(
        &mut self,
        (owner, position): (usize, usize),
        text: &str,
        names: &[String],
        outer: &[Index],
    ) {
        let place = Place::Variable(owner, position);
        if text.trim().is_empty() || text.trim() != text {
            self.check_name(place, text);
            return;
        }
        let parsed = self.attempt(place, |speller| {
            formula::parse_declaration(text, &mut speller.context, names)
        });
        let Some(declaration) = parsed else { return };
        for indices in self.repeat(
            place,
            outer,
            &declaration.loops,
            self.declared.len(),
            limits::VARIABLES,
        ) {
            self.speller.indices.clone_from(&indices);
            let Some(name) = self.attempt(place, |speller| speller.name(&declaration.name)) else {
                return;
            };
            if let Some(index) = indices.last().filter(|_| !declaration.name.is_member()) {
                let advice = format!("{name:.LONGEST_NAME$}_{}", index.name);
                self.fault(
                    place,
                    format!("Each member of a family needs a name of its own. Write {advice}."),
                );
            }
            self.declare(
                place,
                &name,
                Symbol::Variable(self.declared.len()),
                !indices.is_empty(),
            );
            self.declared.push(Declared {
                name,
                place: (owner, position),
                indices,
            });
        }
    }

    /// Every variable with its bounds, which are worked out last so that a variable named in one is known as such.
    pub fn variables(&mut self, spec: &GameSpec) -> Vec<Variable> {
        let mut variables = Vec::new();
        let mut formulas = std::collections::HashMap::new();
        for Declared {
            name,
            place: (owner, position),
            indices,
        } in std::mem::take(&mut self.declared)
        {
            let names: Vec<String> = indices.iter().map(|index| index.name.clone()).collect();
            self.speller.indices = indices;
            let [low, high] =
                [0, 1].map(
                    |side| match &spec.players[owner].variables[position].1[side] {
                        Bound::Number(value) => Some(*value),
                        Bound::Formula(text) => {
                            let place = Place::Bound(owner, position, side);
                            let parsed =
                                formulas.entry((owner, position, side)).or_insert_with(|| {
                                    self.attempt(place, |speller| {
                                        formula::parse_formula(text, &mut speller.context, &names)
                                    })
                                });
                            parsed.as_ref().and_then(|parsed| {
                                self.attempt(place, |speller| speller.number(parsed))
                            })
                        }
                    },
                );
            let (low, high) = (
                low.unwrap_or(f64::NEG_INFINITY),
                high.unwrap_or(f64::INFINITY),
            );
            let place = Place::Variable(owner, position);
            if low.is_nan() || high.is_nan() || (low.is_infinite() && low == high) {
                self.fault(
                    place,
                    format!(
                        "The bounds of `{name}` hold no number. Write them as (0, 10) or (0, inf)."
                    ),
                );
            } else if low > high {
                let (low, high) = (exact(low), exact(high));
                self.fault(
                    place,
                    format!("The bounds of `{name}` are reversed. Did you mean ({high}, {low})?"),
                );
            }
            variables.push(Variable {
                name,
                low,
                high,
                extent: Extent::new(low, high),
            });
        }
        variables
    }
}
