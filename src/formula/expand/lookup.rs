//! A table looked up by whole variables, as in `A_{r,s}`: a tree of `if`s with an entry at each leaf.

use super::expander::{Expanded, Expander};
use crate::formula::FormulaError;
use crate::formula::function::Function;
use crate::formula::syntax::{Name, Term};

/// A variable with more values than this is no index of a table that anyone typed.
const MOST_VALUES: f64 = 10_000.0;

/// The variables in one name's subscripts.
#[derive(Debug)]
pub(super) struct Lookup {
    held: Vec<(usize, f64)>,
    /// The first that has no value yet, with its name.
    wanted: Option<(usize, String)>,
}

impl Lookup {
    /// The value at which `variable` is held. If there is none, it is noted as wanted.
    pub fn value_of(&mut self, variable: usize, name: &str) -> Option<f64> {
        let held = self.held.iter().find(|(known, _)| *known == variable);
        if held.is_none() {
            self.wanted = Some((variable, name.to_owned()));
        }
        held.map(|(_, value)| *value)
    }
}

impl Expander {
    /// What `name` stands for, with the `held` variables in its subscripts at those values.
    pub(super) fn look_up(&mut self, name: &Name, term: &Term, held: &[(usize, f64)]) -> Expanded {
        self.lookup = Some(Lookup {
            held: held.to_vec(),
            wanted: None,
        });
        let text = self.name(name);
        let Some((variable, its_name)) = self.lookup.take().and_then(|it| it.wanted) else {
            return self.symbol(text?, name, term).map_err(|mut error| {
                if !held.is_empty() {
                    error.message +=
                        " The bounds of a variable in a subscript must lie within the table.";
                    error.missing = None;
                }
                error
            });
        };
        let range = self.whole_ranges.get(variable).copied().flatten();
        let Some(range) = range.filter(|[low, high]| (0.0..MOST_VALUES).contains(&(high - low)))
        else {
            let message = format!(
                "`{its_name}` is a variable. To look up a table by it, list it in `integers`, with bounds that lie within the table."
            );
            return Err(FormulaError::new(message, name.span.clone()));
        };
        self.context.format_4_form = Some("A table looked up by a variable");
        self.entries(name, term, held, variable, range)
    }

    /// The entry at the value of `variable`, which is from `low` to `high`.
    fn entries(
        &mut self,
        name: &Name,
        term: &Term,
        held: &[(usize, f64)],
        variable: usize,
        [low, high]: [f64; 2],
    ) -> Expanded {
        self.steps += 1;
        self.check_work(0.0, &name.span)?;
        if low == high {
            return self.look_up(name, term, &[held, &[(variable, low)]].concat());
        }
        let last_below = low.midpoint(high).floor();
        let lower = self.entries(name, term, held, variable, [low, last_below])?;
        let upper = self.entries(name, term, held, variable, [last_below + 1.0, high])?;
        // The test lies between two whole numbers, so no move is on its jump.
        let at = self.graph.variable(variable);
        let excess = self.graph.plus(-(last_below + 0.5), at);
        let is_above = self.graph.call(Function::POSITIVE, excess);
        Ok(self.graph.choose(is_above, upper, lower))
    }
}
