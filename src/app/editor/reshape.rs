//! Changes to the form's shape, which are made once it is drawn.

use super::quantities::name_field;
use crate::app::model::document::draft::{Draft, Kind};
use crate::app::model::document::statements::Misplaced;
use crate::formula::Missing;
use crate::game::{Define, Place, PlayerSpec};

pub(super) enum Reshape {
    AddConstant,
    Declare(Missing),
    /// Adds a definition with this name, and as yet no formula.
    AddDefinition(String),
    /// Gives a player a variable with this name.
    DeclareVariable(usize, String),
    DefineInstead(Define),
    PutRight(Misplaced),
    SetKind(usize, usize, Kind),
    AddLeader,
    AddFollower,
    AddVariable(usize),
    AddConstraint(usize),
    AddShared,
    Duplicate(usize),
    MakeFamily(usize),
    RemovePlayer(usize),
    Remove(Place),
}

impl Reshape {
    /// The name of the field that it adds to `draft`.
    pub fn new_field(&self, draft: &Draft) -> Option<String> {
        let role = |player| PlayerSpec::role(player, draft.leaders);
        Some(match *self {
            Self::AddConstant => name_field(draft.constants.len()),
            Self::AddDefinition(ref name) => {
                let field = if name.is_empty() { "name" } else { "formula" };
                format!("Definition {} {field}", draft.definitions.len() + 1)
            }
            Self::AddLeader => format!(
                "{} objective",
                PlayerSpec::role(draft.leaders, draft.leaders + 1)
            ),
            Self::AddFollower => format!("{} objective", role(draft.players.len())),
            Self::AddVariable(player) => {
                format!(
                    "{} variable {}",
                    role(player),
                    draft.players[player].variables.len() + 1
                )
            }
            Self::AddShared => format!("Shared constraint {}", draft.shared.len() + 1),
            Self::AddConstraint(player) => {
                format!(
                    "{} constraint {}",
                    role(player),
                    draft.players[player].constraints.len() + 1
                )
            }
            _ => return None,
        })
    }

    pub fn apply(self, draft: &mut Draft) {
        match self {
            Self::AddConstant => draft.add_constant("1".into()),
            Self::Declare(missing) => draft.declare(&missing),
            Self::AddDefinition(name) => draft.definitions.push([name, String::new()]),
            Self::DeclareVariable(player, name) => draft.declare_variable(player, name),
            Self::DefineInstead(define) => draft.define_instead(define),
            Self::PutRight(misplaced) => draft.put_right(misplaced),
            Self::AddLeader => draft.add_leader(),
            Self::AddFollower => draft.add_follower(),
            Self::AddVariable(player) => draft.add_variable(player),
            Self::AddConstraint(player) => draft.players[player].constraints.push(String::new()),
            Self::AddShared => draft.shared.push(String::new()),
            Self::Remove(Place::Shared(index)) => drop(draft.shared.remove(index)),
            Self::Duplicate(player) => draft.duplicate_player(player),
            Self::MakeFamily(player) => draft.make_family(player),
            Self::RemovePlayer(player) => draft.remove_player(player),
            Self::Remove(Place::Constant(index)) => drop(draft.constants.remove(index)),
            Self::Remove(Place::Variable(player, index)) => {
                draft.players[player].remove_variable(index)
            }
            Self::Remove(Place::Constraint(player, index)) => {
                drop(draft.players[player].constraints.remove(index))
            }
            Self::Remove(Place::DefinitionName(index) | Place::Definition(index)) => {
                drop(draft.definitions.remove(index))
            }
            Self::Remove(Place::Integer(player, index)) => {
                drop(draft.players[player].integers.remove(index))
            }
            Self::SetKind(player, index, kind) => draft.players[player].set_kind(index, kind),
            Self::Remove(Place::Family(player)) => draft.players[player].family.clear(),
            Self::Remove(Place::Whole | Place::Objective(_) | Place::Bound(..)) => {}
        }
    }
}
