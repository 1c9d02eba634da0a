//! The first half of building a game: every name is declared, and every family counted out.

use super::definitions::index_names;
use super::limits::{self, LONGEST_NAME};
use crate::formula::{self, Expander, Formula, FormulaError, Graph, Index, Limit, Loop, Symbol};
use crate::game::error::{Entry, Fault, Place};
use crate::game::player::Variable;
use crate::game::spec::{Bound, GameSpec};
use crate::game::spec::{Value, exact};
use crate::number;
use crate::optimiser::Extent;
use std::collections::HashMap;
use std::ops::Range;

/// Past this many faults the rest go unread, since each costs a search for the name that was meant.
const MOST_FAULTS: usize = 20;

/// Beyond 2⁵³ a float skips whole numbers.
const LARGEST_WHOLE: f64 = 9_007_199_254_740_992.0;
/// A bound within this share of itself of a whole number is that number.
const ROUNDED_BOUND: f64 = 4.0 * f64::EPSILON;

/// One player of the spelled-out game.
pub(super) struct Member {
    pub indices: Vec<Index>,
    pub variables: Range<usize>,
}

/// A player as written, and those that it stands for.
pub(super) struct Roster {
    pub index_names: Vec<String>,
    pub members: Vec<Member>,
}

/// A variable whose bounds are still to be worked out.
struct Declared {
    name: String,
    entry: Entry,
    indices: Vec<Index>,
    is_whole: bool,
}

/// A bound is read once for a whole family.
type ParsedBounds = HashMap<Place, Option<Formula>>;

pub(super) struct Builder {
    pub expander: Expander,
    pub faults: Vec<Fault>,
    pub warnings: Vec<Fault>,
    declared: Vec<Declared>,
}

impl Builder {
    pub fn new(graph: Graph) -> Self {
        Self {
            expander: Expander::new(graph),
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
        work: impl FnOnce(&mut Expander) -> Result<T, FormulaError>,
    ) -> Option<T> {
        if self.is_closed(place) {
            return None;
        }
        let result = work(&mut self.expander);
        for warning in std::mem::take(&mut self.expander.context.warnings) {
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
        self.expander.indices = outer.to_vec();
        if so_far >= limit.most && loops.is_empty() {
            self.fault(
                Place::Whole,
                format!(
                    "The game has too many {}; the limit is {}.",
                    limit.things, limit.most
                ),
            );
            return Vec::new();
        }
        self.attempt(place, |expander| {
            expander.members(loops, limit.most.saturating_sub(so_far), limit)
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

    pub fn declare(&mut self, place: Place, name: &str, symbol: Symbol, is_member: bool) {
        if self.check_name(place, name)
            && !self.expander.context.scope.declare(name, symbol, is_member)
        {
            self.fault(
                place,
                format!("The name `{name}` is a duplicate. Rename one: names are unique in the whole game."),
            );
        }
        // Made now, so that the order of the nodes is that of the declarations.
        match symbol {
            Symbol::Constant(value) => drop(self.expander.graph.number(value)),
            Symbol::Variable(index) => drop(self.expander.graph.variable(index)),
            Symbol::Definition(_) => {}
        }
    }

    pub fn constants(&mut self, spec: &GameSpec) {
        for (index, (list, value)) in spec.constants.written().iter().enumerate() {
            let place = Place::Constant(index);
            let is_list = matches!(value, Value::List(_));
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

    /// Counts out the player at `owner` and declares its variables. `so_far` of its kind come before it.
    pub fn roster(&mut self, spec: &GameSpec, owner: usize, so_far: usize, limit: Limit) -> Roster {
        let player = &spec.players[owner];
        let place = Place::Family(owner);
        let lack = match owner < spec.leaders {
            true if spec.has_one_leader() => None,
            true => Some("Each of several leaders needs at least one variable. Add one."),
            false => Some("A follower needs at least one variable. Add one."),
        };
        let loops = match player.is_family() {
            true => self.attempt(place, |expander| {
                formula::parse_family(&player.family, &mut expander.context)
            }),
            false => Some(Vec::new()),
        };
        let Some(loops) = loops else {
            return Roster {
                index_names: Vec::new(),
                members: Vec::new(),
            };
        };
        let index_names: Vec<String> = loops.iter().map(|over| over.index.clone()).collect();
        let mut members = Vec::new();
        for indices in self.repeat(place, &[], &loops, so_far, limit) {
            let first = self.declared.len();
            for (position, (text, _)) in player.variables.iter().enumerate() {
                self.variable(Entry { owner, position }, text, &indices);
            }
            for (position, text) in player.integers.iter().enumerate() {
                self.make_whole(Place::Integer(owner, position), text, &indices, first);
            }
            if let Some(lack) =
                lack.filter(|_| self.declared.len() == first && self.faults.is_empty())
            {
                self.fault(Place::Objective(owner), lack);
            }
            members.push(Member {
                indices,
                variables: first..self.declared.len(),
            });
        }
        Roster {
            index_names,
            members,
        }
    }

    fn variable(&mut self, entry: Entry, text: &str, outer: &[Index]) {
        let place = Place::Variable(entry.owner, entry.position);
        for (name, indices) in
            self.names(place, text, outer, self.declared.len(), limits::VARIABLES)
        {
            self.declare(
                place,
                &name,
                Symbol::Variable(self.declared.len()),
                !indices.is_empty(),
            );
            self.declared.push(Declared {
                name,
                entry,
                indices,
                is_whole: false,
            });
        }
    }

    /// Marks the variables that `text` names, among those declared from `first` on.
    fn make_whole(&mut self, place: Place, text: &str, outer: &[Index], first: usize) {
        let own = self.declared.iter().enumerate().skip(first);
        let own: HashMap<String, usize> = own
            .map(|(index, it)| (formula::canonical_name(&it.name), index))
            .collect();
        for (name, _) in self.names(place, text, outer, 0, limits::VARIABLES) {
            let Some(&index) = own.get(&formula::canonical_name(&name)) else {
                let known = self.declared[first..].iter().map(|it| it.name.as_str());
                let nearest = formula::did_you_mean(&name, known);
                let message = format!(
                    "`{name}` is in `integers`, but is not one of this player's variables.{nearest}"
                );
                return self.fault(place, message);
            };
            self.declared[index].is_whole = true;
        }
    }

    /// Each name that `text` declares inside `outer`, with its indices, when the game has `so_far` of its `limit`.
    pub fn names(
        &mut self,
        place: Place,
        text: &str,
        outer: &[Index],
        so_far: usize,
        limit: Limit,
    ) -> Vec<(String, Vec<Index>)> {
        if text.trim().is_empty() || text.trim() != text {
            self.check_name(place, text);
            return Vec::new();
        }
        let parsed = self.attempt(place, |expander| {
            formula::parse_declaration(text, &mut expander.context, &index_names(outer))
        });
        let Some(declaration) = parsed else {
            return Vec::new();
        };
        let mut names = Vec::new();
        for indices in self.repeat(place, outer, &declaration.loops, so_far, limit) {
            self.expander.indices.clone_from(&indices);
            let Some(name) = self.attempt(place, |expander| expander.name(&declaration.name))
            else {
                break;
            };
            if let Some(index) = indices.last().filter(|_| !declaration.name.is_member()) {
                let advice = format!("{name:.LONGEST_NAME$}_{}", index.name);
                self.fault(
                    place,
                    format!("Each member of a family needs a name of its own. Write {advice}."),
                );
            }
            names.push((name, indices));
        }
        names
    }

    /// Where each variable was written.
    pub fn variable_entries(&self) -> Vec<Entry> {
        self.declared
            .iter()
            .map(|declared| declared.entry)
            .collect()
    }

    /// Every variable with its bounds, which are worked out last so that a variable named in one is known as such.
    pub fn variables(&mut self, spec: &GameSpec) -> Vec<Variable> {
        let mut parsed = ParsedBounds::new();
        let declared = std::mem::take(&mut self.declared);
        let bounded = |Declared {
                           name,
                           entry,
                           indices,
                           is_whole,
                       }| {
            self.expander.indices = indices;
            let written = &spec.players[entry.owner].variables[entry.position].1;
            let [low, high] = [0, 1].map(|side| {
                let place = Place::Bound(entry.owner, entry.position, side);
                self.bound(place, &written[side], &mut parsed)
            });
            let low = low.unwrap_or(f64::NEG_INFINITY);
            let high = high.unwrap_or(f64::INFINITY);
            let fault = fault_in_bounds(&name, low, high);
            let fault =
                fault.or_else(|| fault_in_whole_bounds(&name, low, high).filter(|_| is_whole));
            if let Some(message) = fault {
                self.fault(Place::Variable(entry.owner, entry.position), message);
            }
            let [low, high] = if is_whole {
                inward(low, high)
            } else {
                [low, high]
            };
            Variable {
                name,
                is_whole,
                low,
                high,
                extent: Extent::new(low, high),
            }
        };
        declared.into_iter().map(bounded).collect()
    }

    /// The value of a bound for the indices in force; `None` if it has a fault.
    fn bound(&mut self, place: Place, bound: &Bound, parsed: &mut ParsedBounds) -> Option<f64> {
        let text = match bound {
            Bound::Number(value) => return Some(*value),
            Bound::Formula(text) => text,
        };
        let formula = parsed.entry(place).or_insert_with(|| {
            self.attempt(place, |expander| {
                let names = index_names(&expander.indices);
                formula::parse_formula(text, &mut expander.context, &names)
            })
        });
        let formula = formula.as_ref()?;
        self.attempt(place, |expander| expander.number(formula))
    }
}

fn fault_in_bounds(name: &str, low: f64, high: f64) -> Option<String> {
    if low.is_nan() || high.is_nan() || (low.is_infinite() && low == high) {
        return Some(format!(
            "The bounds of `{name}` hold no number. Write them as (0, 10) or (0, inf)."
        ));
    }
    (low > high).then(|| {
        format!(
            "The bounds of `{name}` are reversed. Did you mean ({}, {})?",
            exact(high),
            exact(low)
        )
    })
}

/// The least and the greatest whole number within bounds. A bound such as 0.3/0.1 misses its own by rounding.
fn inward(low: f64, high: f64) -> [f64; 2] {
    let is_whole = |bound: f64| (bound - bound.round()).abs() <= ROUNDED_BOUND * bound.abs();
    let end = |bound: f64, inner: f64| {
        0.0 + if is_whole(bound) {
            bound.round()
        } else {
            inner
        }
    };
    [end(low, low.ceil()), end(high, high.floor())]
}

fn fault_in_whole_bounds(name: &str, low: f64, high: f64) -> Option<String> {
    if [low, high]
        .iter()
        .any(|bound| bound.is_finite() && bound.abs() > LARGEST_WHOLE)
    {
        return Some(format!(
            "Whole numbers are counted exactly only up to {}. Narrow the bounds of `{name}`, or let it take any number.",
            exact(LARGEST_WHOLE)
        ));
    }
    let [least, greatest] = inward(low, high);
    (least > greatest).then(|| {
        let [low, high] = [low, high].map(exact);
        format!("The bounds of `{name}`, ({low}, {high}), hold no whole number.")
    })
}
