//! Lines such as `P = a - Q` or `a = 100`, as they stand on a blackboard, and where they belong in a draft.

use super::draft::Draft;
use crate::formula::{canonical_name, has_range, is_name, renamed};
use crate::game::{Place, Value};

/// A name, and the number, list or formula that it stands for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Statement {
    pub name: String,
    formula: String,
}

/// A statement that was typed into a field for something else.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Misplaced {
    pub place: Place,
    pub statement: Statement,
    /// Whether it can mean nothing else, and so moves without being asked to.
    pub is_certain: bool,
}

impl Statement {
    /// A range that follows the formula, as in `r_i = P*q_i for i in 1..n`, belongs to the name.
    fn new(name: &str, formula: &str) -> Self {
        let name = name.trim();
        match formula.split_once(" for ") {
            Some((formula, range)) => Self {
                name: format!("{name} for {}", range.trim()),
                formula: formula.trim().into(),
            },
            None => Self {
                name: name.into(),
                formula: formula.trim().into(),
            },
        }
    }

    /// Splits `text` at its first `=` that is not part of a comparison such as `<=`.
    pub fn read(text: &str) -> Option<Self> {
        let stands_alone = |at: &usize| {
            !text[..*at].ends_with(['<', '>', '!', '=']) && !text[at + 1..].starts_with('=')
        };
        let at = text
            .match_indices('=')
            .map(|(at, _)| at)
            .find(stands_alone)?;
        let name = text[..at].trim_end_matches(':').trim();
        (!name.is_empty()).then(|| Self::new(name, &text[at + 1..]))
    }

    /// As `read`, where an `=` may also be part of a formula: the left side must be a name.
    fn read_named(text: &str) -> Option<Self> {
        Self::read(text).filter(|statement| is_name(&statement.head()))
    }

    /// The name without its range.
    fn head(&self) -> String {
        canonical_name(self.name.split(" for ").next().unwrap_or_default().trim())
    }

    pub fn is_constant(&self) -> bool {
        !has_range(&self.name) && !matches!(Value::read(&self.formula), Value::Unread(_))
    }
}

/// Whether a constant's `value` is a formula, and not a number or a list that is mistyped.
fn is_formula(value: &str) -> bool {
    !value.trim_start().starts_with('[')
        && value.contains(|c: char| c.is_alphabetic() || "*/^(".contains(c))
        && matches!(Value::read(value), Value::Unread(_))
}

pub(crate) fn has_name(formula: &str, name: &str) -> bool {
    renamed(formula, |found| (found == name).then(String::new)) != formula
}

impl Draft {
    /// Adds `statement` as a constant or a definition, in the place of any that has its name.
    pub fn state(&mut self, statement: Statement) {
        let is_it = |[name, _]: &[String; 2]| Statement::new(name, "").head() == statement.head();
        let rows = if statement.is_constant() {
            self.definitions.retain(|row| !is_it(row));
            &mut self.constants
        } else {
            self.constants.retain(|row| !is_it(row));
            &mut self.definitions
        };
        match rows.iter().position(is_it) {
            Some(index) => rows[index] = [statement.name, statement.formula],
            None => rows.push([statement.name, statement.formula]),
        }
    }

    /// How many formulas have `name` in them.
    pub(crate) fn uses_of(&self, name: &str) -> usize {
        let of_players = self
            .players
            .iter()
            .flat_map(|player| player.constraints.iter().chain([&player.objective]));
        let formulas = of_players.chain(self.definitions.iter().map(|[_, formula]| formula));
        formulas.filter(|formula| has_name(formula, name)).count()
    }

    /// The statement in the field at `place`, if it belongs elsewhere.
    pub fn misplaced_at(&self, place: Place) -> Option<Misplaced> {
        let mut is_certain = true;
        let statement = match place {
            Place::Constant(index) => {
                let [name, value] = self.constants.get(index)?;
                let in_one_field = Statement::read(name).or_else(|| Statement::read_named(value));
                in_one_field.or_else(|| is_formula(value).then(|| Statement::new(name, value)))?
            }
            Place::DefinitionName(index) | Place::Definition(index) => {
                let [name, formula] = self.definitions.get(index)?;
                let in_one_field = Statement::read(name).or_else(|| Statement::read_named(formula));
                in_one_field.or_else(|| {
                    formula
                        .contains(" for ")
                        .then(|| Statement::new(name, formula))
                })?
            }
            Place::Objective(player) => {
                let objective = &self.players.get(player)?.objective;
                let mut statement =
                    Statement::read_named(objective).filter(|it| !self.is_declared(&it.head()))?;
                let family = self.players[player].family.trim();
                if !family.is_empty() && !has_range(&statement.name) {
                    statement.name += &format!(" for {family}");
                }
                statement
            }
            Place::Constraint(player, index) => {
                let constraint = self.players.get(player)?.constraints.get(index)?;
                let statement =
                    Statement::read_named(constraint).filter(|it| !has_range(&it.name))?;
                let name = statement.head();
                // A slider that was accepted and never moved only held the name's place.
                let is_stand_in = self.constants.contains(&[name.clone(), "1".into()]);
                if self.is_declared(&name) && !is_stand_in {
                    return None;
                }
                // A name that nothing else uses may be a slip for a variable's.
                is_certain = !is_stand_in && self.uses_of(&name) > 1;
                statement
            }
            _ => return None,
        };
        Some(Misplaced {
            place,
            statement,
            is_certain,
        })
    }

    pub fn misplaced(&self) -> Vec<Misplaced> {
        let mut places: Vec<Place> = (0..self.constants.len()).map(Place::Constant).collect();
        places.extend((0..self.definitions.len()).map(Place::Definition));
        for (index, player) in self.players.iter().enumerate() {
            places.push(Place::Objective(index));
            places.extend(
                (0..player.constraints.len()).map(|position| Place::Constraint(index, position)),
            );
        }
        places
            .into_iter()
            .filter_map(|place| self.misplaced_at(place))
            .collect()
    }

    /// Takes a statement out of its field, and puts it among the constants or the definitions.
    pub fn put_right(&mut self, misplaced: Misplaced) {
        let statement = misplaced.statement;
        // A row that takes the statement's name is replaced where it stands.
        match misplaced.place {
            Place::Constant(index) => self.constants[index][0].clone_from(&statement.name),
            Place::DefinitionName(index) | Place::Definition(index) => {
                self.definitions[index][0].clone_from(&statement.name)
            }
            Place::Objective(player) => self.players[player].objective = statement.head(),
            Place::Constraint(player, index) => {
                drop(self.players[player].constraints.remove(index))
            }
            _ => {}
        }
        self.state(statement);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_is_split_at_its_equals_sign_and_keeps_its_range() {
        let read = |text| Statement::read(text).map(|it| [it.name, it.formula].join(" | "));
        assert_eq!(read("P := a - Q").unwrap(), "P | a - Q");
        assert_eq!(
            read("fee = if(q == 0, 0, F)").unwrap(),
            "fee | if(q == 0, 0, F)"
        );
        assert_eq!(
            read("r_i = P*q_i for i in 1..n if i != 2").unwrap(),
            "r_i for i in 1..n if i != 2 | P*q_i"
        );
        for comparison in ["x <= 5", "x == 5", "= 5", "r_i for i in 1..n if i != 2"] {
            assert_eq!(read(comparison), None);
        }
    }

    #[test]
    fn a_constraint_moves_by_itself_only_if_it_can_mean_nothing_else() {
        let certainty = |objective: &str, constraint: &str| {
            let mut draft = Draft::blank();
            draft.state(Statement::read("D = 8").unwrap());
            draft.players[0].objective = objective.into();
            draft.players[0].constraints.push(constraint.into());
            draft
                .misplaced_at(Place::Constraint(0, 0))
                .map(|it| it.is_certain)
        };
        assert_eq!(certainty("P*x", "P = 12 - x"), Some(true));
        assert_eq!(certainty("x", "y2 = 12 - x"), Some(false));
        for constraint in ["y1 = 12 - x", "D = x + y1", "x + P = 3", "P <= x"] {
            assert_eq!(certainty("P*x", constraint), None, "{constraint}");
        }
    }
}
