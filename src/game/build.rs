//! A description → the validated game, or every fault in it.

use super::{Extent, Fault, GameSpec, Parts, Place, Player, PlayerSpec, Variable, bounds};
use crate::formula::{self, FormulaError, Graph, Scope, Tape, Unary};

const MOST_FOLLOWERS: usize = 250;
const MOST_VARIABLES: usize = 500;
const MOST_CONSTRAINTS: usize = 1000;
const MOST_CONSTANTS: usize = 10_000;
/// Operations × unknowns, which is what the derivatives' working memory grows with.
const LARGEST_WORK: usize = 20_000_000;
const MOST_OPERATIONS: usize = 500_000;
const LONGEST_NAME: usize = 64;

#[derive(Default)]
struct Builder {
    graph: Graph,
    scope: Scope,
    variables: Vec<Variable>,
    faults: Vec<Fault>,
}

fn refusal(message: String) -> Vec<Fault> {
    vec![Fault { place: Place::Whole, message, span: None }]
}

fn within(count: usize, most: usize, things: &str) -> Result<(), Vec<Fault>> {
    if count <= most { Ok(()) } else { Err(refusal(format!("The game has {count} {things}; the limit is {most}."))) }
}

pub(super) fn build(spec: GameSpec) -> Result<Parts, Vec<Fault>> {
    if spec.players.len() < 2 && spec.players[0].variables.is_empty() {
        return Err(refusal("There is nothing to choose. Add a variable.".into()));
    }
    within(spec.players.len() - 1, MOST_FOLLOWERS, "followers")?;
    within(spec.players.iter().map(|player| player.variables.len()).sum(), MOST_VARIABLES, "variables")?;
    within(spec.players.iter().map(|player| player.subject_to.len()).sum(), MOST_CONSTRAINTS, "constraints")?;
    within(spec.constants.len(), MOST_CONSTANTS, "constants")?;

    let mut builder = Builder::default();
    let players = builder.players(&spec);
    let Builder { graph, mut variables, faults, .. } = builder;
    if !faults.is_empty() {
        return Err(faults);
    }
    check_size(&graph, &players, variables.len())?;
    bounds::tighten(&graph, &players, &mut variables);
    let groups = groups(&graph, &players[1..]);
    Ok(Parts { spec, graph, variables, players, groups })
}

pub(super) fn as_written(spec: &GameSpec) -> (Graph, Vec<Player>) {
    let mut builder = Builder { graph: Graph::verbatim(), ..Builder::default() };
    let players = builder.players(spec);
    (builder.graph, players)
}

fn check_size(graph: &Graph, players: &[Player], variables: usize) -> Result<(), Vec<Fault>> {
    let conditions: usize = players.iter().map(|player| player.conditions.len()).sum();
    within(conditions, MOST_CONSTRAINTS, "constraints")?;
    let operations: usize = players.iter().map(|player| Tape::new(graph, &player.formulas(), []).length()).sum();
    within(operations, MOST_OPERATIONS, "operations in its formulas")?;
    let all: Vec<_> = players.iter().flat_map(Player::formulas).collect();
    let work = Tape::new(graph, &all, []).length() * (variables + conditions);
    within(work, LARGEST_WORK, "distinct operations × (variables + constraints)")
}

impl Builder {
    fn players(&mut self, spec: &GameSpec) -> Vec<Player> {
        self.declare_all(spec);
        let mut first = 0;
        let mut players = Vec::new();
        for (index, player) in spec.players.iter().enumerate() {
            players.push(self.player(index, player, first));
            first += player.variables.len();
        }
        players
    }

    fn fault(&mut self, place: Place, message: String) {
        self.faults.push(Fault { place, message, span: None });
    }

    fn declare_all(&mut self, spec: &GameSpec) {
        for (index, (name, value)) in spec.constants.iter().enumerate() {
            let expr = self.graph.number(*value);
            self.declare(Place::Constant(index), name, expr);
            if !value.is_finite() {
                self.fault(Place::Constant(index), format!("The constant `{name}` must be a finite number."));
            }
        }
        for (owner, player) in spec.players.iter().enumerate() {
            for (index, &(ref name, (low, high))) in player.variables.iter().enumerate() {
                let place = Place::Variable(owner, index);
                let expr = self.graph.variable(self.variables.len());
                self.declare(place, name, expr);
                if low.is_nan() || high.is_nan() || (low.is_infinite() && low == high) {
                    self.fault(
                        place,
                        format!("The bounds of `{name}` hold no number. Write them as (0, 10) or (0, inf)."),
                    );
                } else if low > high {
                    let (low, high) = (super::write::exact(low), super::write::exact(high));
                    self.fault(place, format!("The bounds of `{name}` are reversed. Did you mean ({high}, {low})?"));
                }
                self.variables.push(Variable { name: name.clone(), low, high, extent: Extent::new(low, high) });
            }
            if owner > 0 && player.variables.is_empty() {
                self.fault(Place::Objective(owner), "A follower needs at least one variable. Add one.".into());
            }
        }
    }

    fn declare(&mut self, place: Place, name: &str, expr: formula::Expr) {
        let canonical = formula::canonical_name(name);
        let message = if name.chars().count() > LONGEST_NAME {
            format!("A name may have up to {LONGEST_NAME} characters.")
        } else if name.is_empty() {
            "A name is missing. Give one, such as x or q1.".into()
        } else if !formula::is_name(name) {
            format!("`{name}` cannot be a name. Start with a letter, then use letters, digits or _.")
        } else if formula::is_reserved(name) {
            format!("`{name}` already has a meaning in formulas. Choose another name.")
        } else if self.scope.contains_key(&canonical) {
            format!("The name `{name}` is a duplicate. Rename one: names are unique in the whole game.")
        } else {
            self.scope.insert(canonical, expr);
            return;
        };
        self.fault(place, message);
    }

    fn accept<T>(&mut self, place: Place, parsed: Result<T, FormulaError>) -> Option<T> {
        parsed
            .map_err(|FormulaError { message, span }| self.faults.push(Fault { place, message, span: Some(span) }))
            .ok()
    }

    fn player(&mut self, index: usize, spec: &PlayerSpec, first_variable: usize) -> Player {
        let parsed = formula::parse_formula(spec.objective.formula(), &self.scope, &mut self.graph);
        let payoff = self.accept(Place::Objective(index), parsed).unwrap_or_else(|| self.graph.number(0.0));
        let (sign, cost) =
            if spec.objective.maximises() { (-1.0, self.graph.unary(Unary::Neg, payoff)) } else { (1.0, payoff) };
        let mut conditions = Vec::new();
        for (position, text) in spec.subject_to.iter().enumerate() {
            let parsed = formula::parse_constraint(text, &self.scope, &mut self.graph);
            conditions.extend(self.accept(Place::Constraint(index, position), parsed).unwrap_or_default());
        }
        let name = if spec.name.trim().is_empty() { PlayerSpec::role(index) } else { spec.name.clone() };
        Player { name, variables: first_variable..first_variable + spec.variables.len(), sign, cost, conditions }
    }
}

/// The connected parts of "names a variable of".
fn groups(graph: &Graph, followers: &[Player]) -> Vec<Vec<usize>> {
    let mut labels: Vec<usize> = (0..followers.len()).collect();
    for (index, follower) in followers.iter().enumerate() {
        for variable in graph.variables_in(&follower.formulas()) {
            let Some(owner) = followers.iter().position(|other| other.variables.contains(&variable)) else { continue };
            let (kept, merged) = (labels[index].min(labels[owner]), labels[index].max(labels[owner]));
            if kept != merged {
                labels.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
            }
        }
    }
    let members = |label: usize| (0..followers.len()).filter(|&index| labels[index] == label).collect::<Vec<_>>();
    (0..followers.len()).map(members).filter(|group| !group.is_empty()).collect()
}
