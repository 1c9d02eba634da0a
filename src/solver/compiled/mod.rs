//! The game's formulas compiled to tapes, in each form that a search needs.

mod aggregates;
mod follower;
mod jumps;
mod kkt;
mod leader;
mod mpec;
mod own_part;
mod point;
mod recourse;

mod weights;

pub(super) use aggregates::{AggregateBuffers, Aggregates};
pub(super) use follower::Follower;
pub(super) use jumps::{Crossing, Jumps, Stairs};
pub(super) use kkt::{Complementarity, Differentiated, Input, Kkt, Role};
pub(super) use leader::Leader;
pub(super) use mpec::{Margin, Mpec};
pub(super) use point::Point;
pub(super) use recourse::Recourse;

pub(crate) use weights::weights;

use crate::formula::{Scratch, Tape};
use crate::game::{Game, Variable};
use crate::numeric::Bounds;
use crate::solver::criteria::{Measure, compile, follower_tolerances, measure};

/// Immutable, and shared by every thread and every run of one game.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub game: Game,
    pub leader: Leader,
    pub recourse: Option<Recourse>,
    pub aggregates: Aggregates,
    pub followers: Vec<Follower>,
    /// The followers' costs, as the game has them.
    costs: Tape,
    /// The equilibrium conditions of each of the game's groups.
    pub groups: Vec<Kkt>,
    pub mpec: Mpec,
}

impl Compiled {
    pub fn new(game: &Game) -> Self {
        let leader = Leader::new(game);
        let mut graph = game.graph().clone();
        let aggregates = Aggregates::new(game, &mut graph);
        let followers = Follower::all(game, &mut graph, &aggregates);
        let groups: Vec<_> = game
            .groups()
            .iter()
            .map(|group| Kkt::new(game, &mut graph, &aggregates, &followers, group))
            .collect();
        let mpec = Mpec::new(
            game,
            &mut graph,
            &aggregates,
            &followers,
            &groups,
            &leader.weights,
        );
        let costs = compile(
            game,
            &graph,
            &game
                .followers()
                .iter()
                .map(|player| player.cost)
                .collect::<Vec<_>>(),
            [],
        );
        Self {
            game: game.clone(),
            recourse: Recourse::new(game, &mut graph, &leader.space, &leader.weights),
            leader,
            aggregates,
            followers,
            costs,
            groups,
            mpec,
        }
    }

    /// A point with the leader at `x` and the followers nowhere in particular.
    pub fn blank_point(&self, x: &[f64]) -> Point {
        let of_followers = &self.game.variables()[x.len()..];
        let replies = of_followers
            .iter()
            .map(|variable| variable.extent.zoomed(0.5, 1.0));
        Point::new(x, replies, self.mpec.slot_count)
    }

    /// The point with all of the game's `variables`, and no multipliers.
    pub fn point_at(&self, variables: &[f64]) -> Point {
        let (x, replies) = variables.split_at(self.leader.space.len());
        Point::new(x, replies.iter().copied(), self.mpec.slot_count)
    }

    /// What `work` makes of all players' jumps, as functions of the game's variables; `None` if there are none.
    pub fn with_stairs<T>(&self, work: impl FnOnce(&Jumps, &mut Stairs) -> T) -> Option<T> {
        let jumps = self.mpec.jumps.as_ref()?;
        let of_followers = &self.game.variables()[self.leader.space.len()..];
        let of_leader = self.leader.space.iter().map(|extent| extent.bounds());
        let bounds: Vec<Bounds> = of_leader
            .chain(of_followers.iter().map(Variable::bounds))
            .collect();
        Some(work(
            jumps,
            &mut jumps.at(&mut Scratch::default(), &[], &bounds),
        ))
    }

    /// Sets each jump's level in `point` to the one that its variables give.
    pub fn read_levels(&self, point: &mut Point) {
        self.with_stairs(|_, stairs| {
            let variables = point.variables().to_vec();
            stairs.record(&variables, point);
        });
        self.mpec
            .margins
            .iter()
            .for_each(|margin| point[margin.slot] = 0.0);
    }

    /// Whether every jump has the same level at both points.
    pub fn are_on_one_piece(&self, a: &Point, b: &Point) -> bool {
        self.with_stairs(|_, stairs| stairs.levels(a.variables()) == stairs.levels(b.variables()))
            .unwrap_or(true)
    }

    /// Moves the variables of `point` onto the piece that its levels name, if they miss it by a hair.
    pub fn land(&self, point: &mut Point) {
        self.with_stairs(|_, stairs| {
            let levels = point.clone();
            stairs.land(point.variables_mut(), &levels);
        });
    }

    /// Moves the variables of `point` onto any jump that they miss by less than its margin. See [`Stairs::snap`].
    pub fn snap(&self, point: &mut Point) {
        self.with_stairs(|_, stairs| stairs.snap(point.variables_mut()));
    }

    /// How much each of the followers with these `indices` may gain at `point`.
    pub fn tolerances(&self, indices: &[usize], point: &[f64]) -> Vec<f64> {
        let followers = indices.iter().map(|&index| &self.followers[index]);
        follower_tolerances(&self.game, &self.aggregates, followers, point)
    }

    /// Each follower's cost at `point`, in its own units.
    pub fn follower_costs(&self, point: &[f64]) -> Vec<Measure> {
        measure(&self.game, &self.costs, &mut Default::default(), point)
    }

    /// Whether every follower's local optima are global, whatever the others do.
    pub fn is_convex(&self) -> bool {
        self.followers.iter().all(Follower::is_always_convex)
    }

    /// The variable that has left for infinity in `point`, if one has.
    pub fn escaped(&self, point: &[f64]) -> Option<usize> {
        self.game
            .variables()
            .iter()
            .zip(point)
            .position(|(variable, &at)| variable.extent.has_escaped(at))
    }
}
