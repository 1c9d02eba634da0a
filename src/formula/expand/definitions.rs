//! Spells out each definition once, when it is first needed.
//!
//! A recurrence may be thousands of members long, so this does not recurse. An attempt at a formula notes the
//! definitions that it lacks; those are worked off a stack, depth first, and the attempt is made again.

use super::expander::{Expanded, Expander, Index, Purpose};
use crate::formula::error::FormulaError;
use crate::formula::graph::Expr;
use crate::formula::parse::parse_formula;
use crate::formula::scope::Symbol;
use crate::formula::syntax::Formula;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

/// A longer circle is shown by its ends.
const LONGEST_CIRCLE: usize = 6;

/// A definition as it was written, which may stand for a family.
#[derive(Debug)]
struct Written {
    text: String,
    parsed: Option<Rc<Formula>>,
}

#[derive(Debug)]
struct Member {
    name: String,
    written: usize,
    indices: Vec<Index>,
}

/// A member, for one purpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Need {
    member: usize,
    purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Progress {
    /// It has been attempted, and waits for others.
    Waiting,
    Done(Expr),
}

#[derive(Debug, Default)]
pub(super) struct Definitions {
    written: Vec<Written>,
    members: Vec<Member>,
    progress: HashMap<Need, Progress>,
    /// The first fault in each written definition, for each purpose. It stands for all of its members.
    faults: HashMap<(usize, Purpose), FormulaError>,
    /// What the attempt in hand has found missing.
    lacking: Vec<Need>,
    /// Those that wait, each for the next.
    chain: Vec<Need>,
    is_attempting: bool,
}

impl Definitions {
    /// Whether what the attempt in hand has built so far is of no use.
    pub fn are_lacking(&self) -> bool {
        !self.lacking.is_empty()
    }

    fn fault(&self, need: Need) -> Option<&FormulaError> {
        self.faults
            .get(&(self.members[need.member].written, need.purpose))
    }

    fn circle(&self, start: Need, span: Range<usize>) -> FormulaError {
        let circle = self
            .chain
            .iter()
            .skip_while(|&&need| need != start)
            .chain([&start]);
        let mut names: Vec<&str> = circle
            .map(|need| &*self.members[need.member].name)
            .collect();
        if names.len() > LONGEST_CIRCLE {
            names.splice(LONGEST_CIRCLE / 2..names.len() - 2, ["…"]);
        }
        let message = format!(
            "`{}` is defined by itself, in a circle: {}. Write one of them out, or make it a variable.",
            names[0],
            names.join(" → ")
        );
        FormulaError::new(message, span)
    }
}

impl Expander {
    /// Takes in the next definition's formula, which is read when it is first needed.
    pub fn add_definition(&mut self, text: &str) {
        self.definitions.written.push(Written {
            text: text.to_owned(),
            parsed: None,
        });
    }

    /// Adds a member of the `written`-th definition, and gives what its name is to stand for.
    pub fn add_member(&mut self, written: usize, name: &str, indices: Vec<Index>) -> Symbol {
        let members = &mut self.definitions.members;
        members.push(Member {
            name: name.to_owned(),
            written,
            indices,
        });
        Symbol::Definition(members.len() - 1)
    }

    /// A member's formula, or the fault in its own text. One that only uses a faulty definition has no fault.
    pub fn definition(&mut self, member: usize) -> Expanded {
        let need = Need {
            member,
            purpose: Purpose::Formula,
        };
        self.supply(vec![need]);
        match self.definitions.fault(need) {
            Some(fault) => Err(fault.clone()),
            None => self.use_definition(member, &(0..0)),
        }
    }

    /// The member that the bytes `span` name. Until it is known, a number that is no number stands in.
    pub(super) fn use_definition(&mut self, member: usize, span: &Range<usize>) -> Expanded {
        let need = Need {
            member,
            purpose: self.purpose,
        };
        let definitions = &mut self.definitions;
        match (definitions.progress.get(&need), definitions.fault(need)) {
            (Some(&Progress::Done(expr)), _) => return Ok(expr),
            (Some(Progress::Waiting), _) => return Err(definitions.circle(need, span.clone())),
            // That fault is reported where it stands.
            (None, Some(_)) if need.purpose == Purpose::Formula => {}
            (None, Some(fault)) => {
                let name = &definitions.members[member].name;
                let cause = fault
                    .message
                    .split_once(" must be known here. ")
                    .map_or(&*fault.message, |(_, cause)| cause);
                let message = format!("The value of `{name}` must be known here. {cause}");
                return Err(FormulaError::new(message, span.clone()));
            }
            (None, None) => definitions.lacking.push(need),
        }
        Ok(self.target().number(f64::NAN))
    }

    /// What `attempt` gives once it lacks no definition.
    pub(super) fn with_definitions(&mut self, attempt: impl Fn(&mut Self) -> Expanded) -> Expanded {
        if self.definitions.is_attempting {
            return attempt(self);
        }
        loop {
            self.definitions.is_attempting = true;
            let result = attempt(self);
            self.definitions.is_attempting = false;
            if !self.definitions.are_lacking() {
                return result;
            }
            let lacking = std::mem::take(&mut self.definitions.lacking);
            self.supply(lacking);
        }
    }

    /// Spells out each of `stack`, or finds its fault.
    fn supply(&mut self, mut stack: Vec<Need>) {
        let indices = std::mem::take(&mut self.indices);
        let purpose = self.purpose;
        self.definitions.is_attempting = true;
        stack.reverse();
        while let Some(&need) = stack.last() {
            if self.settle(need) {
                stack.pop();
                self.definitions.chain.pop_if(|last| *last == need);
            }
            stack.extend(self.definitions.lacking.drain(..).rev());
        }
        self.definitions.is_attempting = false;
        self.purpose = purpose;
        self.indices = indices;
    }

    /// Attempts `need`, and says whether that is the end of it.
    fn settle(&mut self, need: Need) -> bool {
        let definitions = &mut self.definitions;
        match definitions.progress.get(&need) {
            Some(Progress::Done(_)) => return true,
            _ if definitions.fault(need).is_some() => {
                definitions.progress.remove(&need);
                return true;
            }
            Some(Progress::Waiting) => {}
            None => {
                definitions.progress.insert(need, Progress::Waiting);
                definitions.chain.push(need);
            }
        }
        let result = self.attempt_member(need);
        let definitions = &mut self.definitions;
        match result {
            _ if definitions.are_lacking() => return false,
            Ok(expr) => drop(definitions.progress.insert(need, Progress::Done(expr))),
            Err(fault) => {
                let written = definitions.members[need.member].written;
                definitions.faults.insert((written, need.purpose), fault);
                definitions.progress.remove(&need);
            }
        }
        true
    }

    fn attempt_member(&mut self, need: Need) -> Expanded {
        let member = &self.definitions.members[need.member];
        self.indices.clone_from(&member.indices);
        self.purpose = need.purpose;
        let written = &mut self.definitions.written[member.written];
        let formula = match &written.parsed {
            Some(formula) => Rc::clone(formula),
            None => {
                let names: Vec<String> = self
                    .indices
                    .iter()
                    .map(|index| index.name.clone())
                    .collect();
                // Its warnings are not those of the formula that needed it.
                let known = self.context.warnings.len();
                let parsed = parse_formula(&written.text, &mut self.context, &names);
                self.context.warnings.truncate(known);
                Rc::clone(written.parsed.insert(Rc::new(parsed?)))
            }
        };
        self.formula(&formula)
    }
}
