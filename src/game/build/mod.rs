//! A description → the validated game with its families spelled out, or every fault in it.

mod cast;
mod declare;
mod definitions;
mod equalities;
mod groups;
mod limits;
mod split;

use crate::formula::{self, Compared, Expr, Graph, Tape, Unary};
use crate::game::bounds::tighten;
use crate::game::error::{Entry, Fault, Place};
use crate::game::player::{Definition, Family, Player, Variable};
use crate::game::spec::{GameSpec, PlayerSpec};
use crate::game::strict::Strict;
pub(crate) use cast::{Cast, Play, Presentation, Seat};
use declare::{Builder, Member, Roster};
use equalities::Equality;
use groups::groups;
use limits::within;
pub(crate) use split::SubGame;
pub(super) use split::split;
use std::collections::HashSet;
use std::sync::OnceLock;

#[derive(Clone, Debug)]
pub(super) struct Parts {
    pub spec: GameSpec,
    pub graph: Graph,
    pub variables: Vec<Variable>,
    /// The solver's leader, then its followers.
    pub players: Vec<Player>,
    pub cast: Cast,
    pub play: Play,
    pub seat: Option<Seat>,
    pub definitions: Vec<Definition>,
    /// Made when their values are first asked for.
    pub definition_tape: OnceLock<Tape>,
    pub groups: Vec<Vec<usize>>,
    pub families: Vec<Family>,
    /// The constants that a range or a subscript reads.
    pub counts: HashSet<String>,
    pub strict: Vec<Strict>,
    pub warnings: Vec<Fault>,
}

impl Parts {
    /// Nothing yet, for a game that is cut from another.
    fn without_text() -> Self {
        Self {
            spec: GameSpec {
                name: String::new(),
                about: String::new(),
                constants: Default::default(),
                definitions: Vec::new(),
                players: Vec::new(),
                leaders: 1,
                shared: Vec::new(),
                order: Default::default(),
                settings: Default::default(),
            },
            graph: Graph::default(),
            variables: Vec::new(),
            players: Vec::new(),
            definitions: Vec::new(),
            cast: Cast::default(),
            play: Play::Led,
            seat: None,
            definition_tape: OnceLock::new(),
            groups: Vec::new(),
            families: Vec::new(),
            counts: HashSet::new(),
            strict: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

#[derive(Default)]
struct Expanded {
    variables: Vec<Variable>,
    players: Vec<Player>,
    leaders: usize,
    /// Their ranges count all players, leaders too.
    families: Vec<Family>,
    definitions: Vec<Definition>,
    /// Where each variable was written.
    variable_entries: Vec<Entry>,
    strict: Vec<Strict>,
    equalities: Vec<Equality>,
    constraint_count: usize,
}

pub(super) fn build(spec: GameSpec) -> Result<Parts, Vec<Fault>> {
    within(spec.leaders, limits::LEADERS)?;
    within(spec.players.len() - spec.leaders, limits::FOLLOWERS)?;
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
    within(spec.definitions.len(), limits::DEFINITIONS)?;

    let mut builder = Builder::new(Graph::default());
    let Expanded {
        mut variables,
        players,
        leaders,
        families,
        strict,
        definitions,
        variable_entries,
        equalities,
        ..
    } = expand(&mut builder, &spec);
    if variables.is_empty() && builder.faults.is_empty() {
        builder.fault(
            Place::Whole,
            "There is nothing to choose. Add a variable, or lengthen an empty range.",
        );
    }
    let Builder {
        expander,
        faults,
        mut warnings,
        ..
    } = builder;
    if !faults.is_empty() {
        return Err(faults);
    }
    let mut graph = expander.graph;
    let cast = Cast::new(players, leaders);
    let play = cast.play(spec.order);
    let players = cast.arranged(&mut graph, play);
    let families = among_followers(&families, cast.first_follower(play));
    let counts = expander.counts;
    let conditions: usize = players.iter().map(|player| player.conditions.len()).sum();
    let mut roots: Vec<Expr> = players.iter().flat_map(Player::formulas).collect();
    roots.extend(definitions.iter().map(|definition| definition.expr));
    let operations = graph.reachable(&roots).len();
    within(conditions, limits::CONSTRAINTS)?;
    within(operations, limits::OPERATIONS)?;
    let work = operations.saturating_mul(variables.len() + conditions);
    within(work, limits::WORK).or_else(|faults| {
        split::fits_in_parts(&graph, &players)
            .then_some(())
            .ok_or(faults)
    })?;
    tighten(&graph, &players, &mut variables);
    let groups = groups(&graph, &players[1..]);
    let search = equalities::EqualitySearch {
        spec: &spec,
        graph: &graph,
        players: &cast.players,
        leaders,
        variables: &variables,
        entries: &variable_entries,
    };
    warnings.extend(search.warnings(&equalities));
    Ok(Parts {
        definitions,
        definition_tape: OnceLock::new(),
        spec,
        graph,
        variables,
        players,
        cast,
        play,
        seat: None,
        groups,
        families,
        counts,
        strict,
        warnings,
    })
}

/// Something in `spec` that format 3 cannot hold. Only spelling it out tells a lookup from a name such as `x_n`.
pub(super) fn format_4_form(spec: &GameSpec) -> Option<&'static str> {
    if !spec.shared.is_empty() {
        return Some("`subject_to` for the whole game");
    }
    let has_wholes = spec
        .players
        .iter()
        .any(|player| !player.integers.is_empty());
    let may_call = |text: &str| {
        ["mod", "min", "max"]
            .iter()
            .any(|word| text.to_lowercase().contains(word))
    };
    if !has_wholes && !spec.texts().any(may_call) {
        return None;
    }
    let mut builder = Builder::new(Graph::default());
    expand(&mut builder, spec);
    builder.expander.context.format_4_form
}

/// The game of cooperating players whose cost also counts, with `weight`, the squared differences between their payoffs.
pub(super) fn with_spread(whole: &Parts, weight: f64) -> Parts {
    let mut parts = whole.clone();
    let graph = &mut parts.graph;
    let mean = graph.times(1.0 / whole.cast.players.len() as f64, whole.players[0].cost);
    for player in &whole.cast.players {
        let deviation = graph.sub(player.cost, mean);
        let square = graph.unary(Unary::Square, deviation);
        let term = graph.times(weight, square);
        parts.players[0].cost = graph.add(parts.players[0].cost, term);
    }
    parts
}

/// Those of `families` that are among the players from `first` on, counted from there.
fn among_followers(families: &[Family], first: usize) -> Vec<Family> {
    let moved = |family: &Family| {
        let start = family.followers.start.checked_sub(first)?;
        Some(Family {
            name: family.name.clone(),
            followers: start..start + family.followers.len(),
        })
    };
    families.iter().filter_map(moved).collect()
}

/// The game that one of several leaders faces. Equal bounds hold the others, so a point means the same in every turn.
pub(super) fn seated(whole: &Parts, seat: Seat) -> Parts {
    let mut parts = whole.clone();
    let own = &whole.cast.players[seat.leader].variables;
    for (index, &at) in seat.moves.iter().enumerate() {
        if !own.contains(&index) {
            parts.variables[index].low = at;
            parts.variables[index].high = at;
        }
    }
    parts.players = whole.cast.led_by(seat.leader);
    tighten(&parts.graph, &parts.players, &mut parts.variables);
    parts.play = Play::Led;
    parts.seat = Some(seat);
    parts
}

/// The solver's players again, over a graph that folds nothing.
pub(super) fn as_written(parts: &Parts) -> (Graph, Vec<Player>) {
    let mut builder = Builder::new(Graph::verbatim());
    let expanded = expand(&mut builder, &parts.spec);
    let cast = Cast::new(expanded.players, expanded.leaders);
    let mut graph = builder.expander.graph;
    let players = match &parts.seat {
        Some(seat) => cast.led_by(seat.leader),
        None => cast.arranged(&mut graph, parts.play),
    };
    (graph, players)
}

fn expand(builder: &mut Builder, spec: &GameSpec) -> Expanded {
    builder.constants(spec);
    let named = builder.declare_definitions(spec);
    let mut rosters = Vec::new();
    let mut leaders = 0;
    let mut followers = 0;
    for owner in 0..spec.players.len() {
        let (so_far, limit) = match owner < spec.leaders {
            true => (&mut leaders, limits::LEADERS),
            false => (&mut followers, limits::FOLLOWERS),
        };
        let roster = builder.roster(spec, owner, *so_far, limit);
        *so_far += roster.members.len();
        rosters.push(roster);
    }
    // With a family's names undeclared, every formula that uses them would be blamed too.
    let is_family_broken = builder.faults.iter().any(|fault| match fault.place {
        Place::Variable(owner, position) => {
            formula::has_range(&spec.players[owner].variables[position].0)
        }
        Place::DefinitionName(_) => true,
        place => matches!(place, Place::Family(_) | Place::Whole),
    });
    let mut expanded = Expanded {
        leaders,
        variable_entries: builder.variable_entries(),
        variables: builder.variables(spec),
        ..Expanded::default()
    };
    let range = |it: &Variable| it.is_whole.then_some([it.low, it.high]);
    builder.expander.whole_ranges = expanded.variables.iter().map(range).collect();
    if !is_family_broken {
        expanded.definitions = builder.definitions(spec, named);
        for (owner, (player, roster)) in spec.players.iter().zip(&rosters).enumerate() {
            expanded.add(builder, owner, player, roster);
        }
        for (position, text) in spec.shared.iter().enumerate() {
            expanded.share(
                builder,
                Entry {
                    owner: spec.players.len(),
                    position,
                },
                text,
            );
        }
    }
    expanded
}

impl Expanded {
    /// Adds the player written at `owner`, or each member of its family. Its formulas are read once for all.
    fn add(&mut self, builder: &mut Builder, owner: usize, spec: &PlayerSpec, roster: &Roster) {
        let first = self.players.len();
        let place = Place::Objective(owner);
        let names = &roster.index_names;
        let text = spec.objective.formula();
        let objective = builder.attempt(place, |expander| {
            formula::parse_formula(text, &mut expander.context, names)
        });
        for member in &roster.members {
            builder.expander.indices.clone_from(&member.indices);
            let payoff = objective.as_ref().and_then(|objective| {
                builder.attempt(place, |expander| expander.formula(objective))
            });
            let graph = &mut builder.expander.graph;
            let payoff = payoff.unwrap_or_else(|| graph.number(0.0));
            let maximises = spec.objective.maximises();
            let sign = if maximises { -1.0 } else { 1.0 };
            let cost = if maximises {
                graph.unary(Unary::Neg, payoff)
            } else {
                payoff
            };
            let name = name_of(spec, member, self.players.len(), self.leaders);
            self.players.push(Player {
                name,
                variables: member.variables.clone(),
                sign,
                cost,
                conditions: Vec::new(),
            });
        }
        for (position, text) in spec.subject_to.iter().enumerate() {
            self.constrain(builder, Entry { owner, position }, text, roster, first);
        }
        if spec.is_family() && !roster.members.is_empty() {
            self.families.push(Family {
                name: spec.family_name(first < self.leaders).into(),
                followers: first..self.players.len(),
            });
        }
    }

    /// Adds a constraint of the whole game to each player whose variables it names.
    fn share(&mut self, builder: &mut Builder, entry: Entry, text: &str) {
        let place = Place::Shared(entry.position);
        let parsed = builder.attempt(place, |expander| {
            formula::parse_constraint(text, &mut expander.context, &[])
        });
        let Some(constraint) = parsed else { return };
        for indices in builder.repeat(
            place,
            &[],
            &constraint.loops,
            self.constraint_count,
            limits::CONSTRAINTS,
        ) {
            builder.expander.indices = indices;
            let comparisons = builder.attempt(place, |expander| expander.constraint(&constraint));
            for Compared {
                condition,
                comparison,
                ..
            } in comparisons.into_iter().flatten()
            {
                let named = builder.expander.graph.variables_in(&[condition.expr]);
                if named.is_empty() {
                    return builder.fault(place, "This names no variable, so it binds nobody.");
                }
                let bound = self
                    .players
                    .iter_mut()
                    .filter(|it| named.iter().any(|k| it.variables.contains(k)));
                for player in bound {
                    player.conditions.push(condition);
                    self.constraint_count += 1;
                }
                self.strict.extend(comparison.is_strict().then_some(Strict {
                    expr: condition.expr,
                    comparison,
                    entry,
                }));
            }
            if self.constraint_count > limits::CONSTRAINTS.most {
                return;
            }
        }
    }

    /// Adds a constraint to each member of `roster`, who are the players from `first` on.
    fn constrain(
        &mut self,
        builder: &mut Builder,
        entry: Entry,
        text: &str,
        roster: &Roster,
        first: usize,
    ) {
        let place = Place::Constraint(entry.owner, entry.position);
        let parsed = builder.attempt(place, |expander| {
            formula::parse_constraint(text, &mut expander.context, &roster.index_names)
        });
        let Some(constraint) = parsed else { return };
        for (player, member) in (first..).zip(&roster.members) {
            for indices in builder.repeat(
                place,
                &member.indices,
                &constraint.loops,
                self.constraint_count,
                limits::CONSTRAINTS,
            ) {
                builder.expander.indices = indices;
                let Some(conditions) =
                    builder.attempt(place, |expander| expander.constraint(&constraint))
                else {
                    return;
                };
                self.constraint_count += conditions.len();
                for Compared {
                    condition,
                    comparison,
                    sides,
                } in conditions
                {
                    self.players[player].conditions.push(condition);
                    if condition.equality {
                        self.equalities.push(Equality {
                            entry,
                            player,
                            sides,
                        });
                    }
                    if comparison.is_strict() {
                        self.strict.push(Strict {
                            expr: condition.expr,
                            comparison,
                            entry,
                        });
                    }
                }
            }
        }
    }
}

/// "Firm 3" for a member of the family "Firm". One without a name is called by its `number` among the players.
fn name_of(spec: &PlayerSpec, member: &Member, number: usize, leaders: usize) -> String {
    if spec.name.trim().is_empty() {
        return PlayerSpec::role(number, leaders);
    }
    let values: Vec<String> = member
        .indices
        .iter()
        .map(|index| index.value.to_string())
        .collect();
    if values.is_empty() {
        spec.name.clone()
    } else {
        format!(
            "{:.200} {}",
            spec.family_name(number < leaders),
            values.join(", ")
        )
    }
}
