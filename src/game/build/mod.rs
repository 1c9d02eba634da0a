//! A description → the validated game with its families spelled out, or every fault in it.

mod declare;
mod groups;
mod limits;

use crate::formula::{self, Graph, Unary};
use crate::game::bounds::tighten;
use crate::game::error::{Fault, Place};
use crate::game::player::{Family, Player, Variable};
use crate::game::spec::{GameSpec, PlayerSpec};
use crate::game::strict::Strict;
use declare::{Builder, Cast, Member};
use groups::groups;
use limits::within;
use std::collections::HashSet;

#[derive(Debug)]
pub(super) struct Parts {
    pub spec: GameSpec,
    pub graph: Graph,
    pub variables: Vec<Variable>,
    /// The leader, then the followers.
    pub players: Vec<Player>,
    pub groups: Vec<Vec<usize>>,
    pub families: Vec<Family>,
    /// The constants that a range or a subscript reads.
    pub counts: HashSet<String>,
    pub strict: Vec<Strict>,
    pub warnings: Vec<Fault>,
}

#[derive(Default)]
struct Spelled {
    variables: Vec<Variable>,
    players: Vec<Player>,
    families: Vec<Family>,
    strict: Vec<Strict>,
    constraint_count: usize,
}

pub(super) fn build(spec: GameSpec) -> Result<Parts, Vec<Fault>> {
    within(spec.players.len() - 1, limits::FOLLOWERS)?;
    within(
        spec.players
            .iter()
            .map(|player| player.variables.len())
            .sum(),
        limits::VARIABLES,
    )?;
    within(
        spec.players
            .iter()
            .map(|player| player.subject_to.len())
            .sum(),
        limits::CONSTRAINTS,
    )?;
    within(spec.constants.len(), limits::CONSTANTS)?;

    let mut builder = Builder::new(Graph::default());
    let Spelled {
        mut variables,
        players,
        families,
        strict,
        ..
    } = spell(&mut builder, &spec);
    if variables.is_empty() && builder.faults.is_empty() {
        builder.fault(
            Place::Whole,
            "There is nothing to choose. Add a variable, or lengthen an empty range.",
        );
    }
    let Builder {
        speller,
        faults,
        warnings,
        ..
    } = builder;
    if !faults.is_empty() {
        return Err(faults);
    }
    let (graph, counts) = (speller.graph, speller.counts);
    let conditions: usize = players.iter().map(|player| player.conditions.len()).sum();
    let operations = graph
        .reachable(
            &players
                .iter()
                .flat_map(Player::formulas)
                .collect::<Vec<_>>(),
        )
        .len();
    within(conditions, limits::CONSTRAINTS)?;
    within(operations, limits::OPERATIONS)?;
    within(
        operations.saturating_mul(variables.len() + conditions),
        limits::WORK,
    )?;
    tighten(&graph, &players, &mut variables);
    let groups = groups(&graph, &players[1..]);
    Ok(Parts {
        spec,
        graph,
        variables,
        players,
        groups,
        families,
        counts,
        strict,
        warnings,
    })
}

/// The players of a valid `spec`, over a graph that folds nothing.
pub(super) fn as_written(spec: &GameSpec) -> (Graph, Vec<Player>) {
    let mut builder = Builder::new(Graph::verbatim());
    let players = spell(&mut builder, spec).players;
    (builder.speller.graph, players)
}

fn spell(builder: &mut Builder, spec: &GameSpec) -> Spelled {
    builder.constants(spec);
    let (mut casts, mut followers) = (Vec::new(), 0);
    for (owner, player) in spec.players.iter().enumerate() {
        let cast = builder.cast(owner, player, followers);
        followers += if owner > 0 { cast.members.len() } else { 0 };
        casts.push(cast);
    }
    // With a family's names undeclared, every formula that uses them would be blamed too.
    let is_family_broken = builder.faults.iter().any(|fault| match fault.place {
        Place::Variable(owner, position) => {
            formula::has_range(&spec.players[owner].variables[position].0)
        }
        place => matches!(place, Place::Family(_) | Place::Whole),
    });
    let mut spelled = Spelled {
        variables: builder.variables(spec),
        ..Spelled::default()
    };
    if !is_family_broken {
        for (owner, (player, cast)) in spec.players.iter().zip(&casts).enumerate() {
            spelled.add(builder, owner, player, cast);
        }
    }
    spelled
}

impl Spelled {
    /// Adds the player written at `owner`, or each member of its family. Its formulas are read once for all.
    fn add(&mut self, builder: &mut Builder, owner: usize, spec: &PlayerSpec, cast: &Cast) {
        let (first, place, names) = (
            self.players.len(),
            Place::Objective(owner),
            &cast.index_names,
        );
        let text = spec.objective.formula();
        let objective = builder.attempt(place, |speller| {
            formula::parse_formula(text, &mut speller.context, names)
        });
        for member in &cast.members {
            builder.speller.indices.clone_from(&member.indices);
            let payoff = objective
                .as_ref()
                .and_then(|objective| builder.attempt(place, |speller| speller.formula(objective)));
            let graph = &mut builder.speller.graph;
            let payoff = payoff.unwrap_or_else(|| graph.number(0.0));
            let (sign, cost) = if spec.objective.maximises() {
                (-1.0, graph.unary(Unary::Neg, payoff))
            } else {
                (1.0, payoff)
            };
            let name = name_of(spec, member, self.players.len());
            self.players.push(Player {
                name,
                variables: member.variables.clone(),
                sign,
                cost,
                conditions: Vec::new(),
            });
        }
        for (position, text) in spec.subject_to.iter().enumerate() {
            self.constrain(builder, (owner, position), text, cast, first);
        }
        if spec.is_family() && owner > 0 && !cast.members.is_empty() {
            self.families.push(Family {
                name: spec.family_name().into(),
                followers: first - 1..self.players.len() - 1,
            });
        }
    }

    /// Adds a constraint to each member of `cast`, who are the players from `first` on.
    fn constrain(
        &mut self,
        builder: &mut Builder,
        written: (usize, usize),
        text: &str,
        cast: &Cast,
        first: usize,
    ) {
        let place = Place::Constraint(written.0, written.1);
        let parsed = builder.attempt(place, |speller| {
            formula::parse_constraint(text, &mut speller.context, &cast.index_names)
        });
        let Some(constraint) = parsed else { return };
        for (member, player) in cast.members.iter().zip(&mut self.players[first..]) {
            for indices in builder.repeat(
                place,
                &member.indices,
                &constraint.loops,
                self.constraint_count,
                limits::CONSTRAINTS,
            ) {
                builder.speller.indices = indices;
                let Some(conditions) =
                    builder.attempt(place, |speller| speller.constraint(&constraint))
                else {
                    return;
                };
                self.constraint_count += conditions.len();
                for (condition, comparison) in conditions {
                    player.conditions.push(condition);
                    if comparison.is_strict() {
                        self.strict.push(Strict {
                            expr: condition.expr,
                            comparison,
                            place: written,
                        });
                    }
                }
            }
        }
    }
}

/// "Firm 3" for a member of the family "Firm". One without a name is called by its `number` among the players.
fn name_of(spec: &PlayerSpec, member: &Member, number: usize) -> String {
    if spec.name.trim().is_empty() {
        return PlayerSpec::role(number);
    }
    let values: Vec<String> = member
        .indices
        .iter()
        .map(|index| index.value.to_string())
        .collect();
    if values.is_empty() {
        spec.name.clone()
    } else {
        format!("{:.200} {}", spec.family_name(), values.join(", "))
    }
}
