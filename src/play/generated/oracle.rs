//! Judges claims about a sample by enumeration on a grid that holds every threshold, or by a closed form.
//!
//! It only ever uses points at which its own arithmetic is sure, so whatever it objects to is false.

use super::sample::{HIGH, Player, Sample};
use super::term::operation;
use crate::game::Order;
use std::ops::Range;

/// Beside each quarter of the grid lie two points this far off, for the open sides of jumps.
const BESIDE: f64 = 1.0 / 1_048_576.0;
/// On this lattice a linear constraint is computed exactly, and a point a last place from a threshold is on it.
const LATTICE: f64 = 1.0 / 4_398_046_511_104.0;
/// A reported point stands for a feasible one within this distance.
const NEAR: f64 = 1e-5;
/// The root of an equality such as 3*b = 1 is no float, and the nearest leaves this much.
const UNSOLVED: f64 = 2e-15;
/// What a proved follower may gain, and a proved leader, as shares of the cost or of 1.
const FOLLOWERS_SHARE: f64 = 2e-6;
const LEADERS_SHARE: f64 = 1.01e-3;

/// Players who choose together, and before the followers.
pub type Chief = Range<usize>;

/// A cost, with a bound on its error.
type Cost = (f64, f64);

pub fn gap(cost: f64) -> f64 {
    LEADERS_SHARE * cost.abs().max(1.0)
}

impl Player {
    /// `None` unless `point` surely meets its constraints.
    fn cost_if_feasible(&self, point: &[f64]) -> Option<Cost> {
        for row in &self.rows {
            let excess = operation("-", row.left.clone(), row.right.clone()).at(point)?;
            let value = if row.is_equality {
                excess.value.abs()
            } else {
                excess.value
            };
            (value + excess.error <= 0.0).then_some(())?;
        }
        self.cost.at(point).map(|it| (it.value, it.error))
    }

    fn closed_form(&self, point: &[f64]) -> Option<f64> {
        Some(self.target.as_ref()?.at(point)?.value.clamp(0.0, HIGH))
    }
}

impl Sample {
    pub fn chiefs(&self) -> Vec<Chief> {
        match self.order {
            Order::Cooperative => std::iter::once(0..self.players.len()).collect(),
            Order::Simultaneous => Vec::new(),
            _ => (0..self.leaders).map(|it| it..it + 1).collect(),
        }
    }

    /// Those who reply.
    pub fn followers(&self) -> &[Player] {
        &self.players[self.chiefs().last().map_or(0, |last| last.end)..]
    }

    /// `point` with the `varied` variables at each place of the grid.
    pub fn grid(&self, point: &[f64], varied: Range<usize>) -> Vec<Vec<f64>> {
        let offsets: &[f64] = if varied.len() <= 2 {
            &[0.0, -BESIDE, BESIDE]
        } else {
            &[0.0]
        };
        varied.fold(vec![point.to_vec()], |points, variable| {
            let quarters =
                (0..=16).flat_map(|k| offsets.iter().map(move |it| f64::from(k) / 4.0 + it));
            let is_allowed = |at: &f64| {
                (0.0..=HIGH).contains(at) && (!self.is_whole[variable] || at.fract() == 0.0)
            };
            let values: Vec<f64> = quarters.filter(is_allowed).collect();
            let with = |point: &Vec<f64>, value: f64| {
                let mut point = point.clone();
                point[variable] = value;
                point
            };
            points
                .iter()
                .flat_map(|point| values.iter().map(|&it| with(point, it)))
                .collect()
        })
    }

    /// A move with which `follower` surely gains more than a proof allows.
    pub fn better_move(&self, follower: &Player, point: &[f64]) -> Option<Vec<f64>> {
        let now = follower.cost.at(point)?;
        let bar = now.value - now.error - FOLLOWERS_SHARE * now.value.abs().max(1.0);
        let mut moves = self.grid(point, follower.variables.clone()).into_iter();
        moves.find(|moved| {
            follower
                .cost_if_feasible(moved)
                .is_some_and(|(cost, error)| cost + error < bar)
        })
    }

    /// Whether `follower` surely has a best reply at `point`.
    fn is_content(&self, follower: &Player, point: &[f64]) -> bool {
        let Some((cost, error)) = follower.cost_if_feasible(point) else {
            return false;
        };
        if follower.target.is_some() {
            return follower.closed_form(point) == Some(point[follower.variables.start]);
        }
        let is_no_better = |moved: &Vec<f64>| {
            let is_broken = |row: &super::sample::Row| {
                let excess = operation("-", row.left.clone(), row.right.clone()).at(moved);
                excess.is_none_or(|it| {
                    it.value > it.error || (row.is_equality && -it.value > it.error)
                })
            };
            moved == point
                || follower.rows.iter().any(is_broken)
                || follower
                    .cost
                    .at(moved)
                    .is_none_or(|it| it.value - it.error >= cost + error)
        };
        follower.variables.clone().all(|it| self.is_whole[it])
            && self
                .grid(point, follower.variables.clone())
                .iter()
                .all(is_no_better)
    }

    pub fn cost_of(&self, chief: &Chief, point: &[f64]) -> Option<f64> {
        self.players[chief.clone()]
            .iter()
            .map(|it| Some(it.cost.at(point)?.value))
            .sum()
    }

    /// The least cost that `chief` surely can have, with any other leader as in `point`, and where.
    pub fn witness(&self, chief: &Chief, point: &[f64]) -> Option<(f64, Vec<f64>)> {
        let members = &self.players[chief.clone()];
        let own = members[0].variables.start..members[members.len() - 1].variables.end;
        let mut points = self.grid(point, own);
        for follower in self.followers() {
            let own = follower.variables.clone();
            let replies = |mut point: Vec<f64>| match follower.closed_form(&point) {
                Some(reply) => {
                    point[own.start] = reply;
                    vec![point]
                }
                None if own.clone().all(|it| self.is_whole[it]) => self.grid(&point, own.clone()),
                None => Vec::new(),
            };
            points = points.into_iter().flat_map(replies).collect();
        }
        let costed = points.into_iter().filter_map(|point| {
            let costs = members.iter().map(|it| {
                it.cost_if_feasible(&point)
                    .map(|(cost, error)| cost + error)
            });
            let cost = costs.sum::<Option<f64>>().filter(|it| it.is_finite())?;
            let is_equilibrium = self
                .followers()
                .iter()
                .all(|it| self.is_content(it, &point));
            is_equilibrium.then_some((cost, point))
        });
        costed.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Whether a feasible point beside `point` pays everyone the same. If the leader `is_proved`, followers with a closed
    /// form must be exactly on it there, and only the leaders' payoffs count.
    pub fn is_earned(&self, point: &[f64], is_proved: bool) -> bool {
        let Some(costs) = self
            .players
            .iter()
            .map(|it| it.cost.at(point))
            .collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let is_alike = |near: &Vec<f64>, unsolved: f64| {
            let near = self.with_closed_forms(near, is_proved);
            let paid = self.players.len() - if is_proved { self.followers().len() } else { 0 };
            self.players
                .iter()
                .zip(&costs)
                .enumerate()
                .all(|(index, (player, here))| {
                    let may_hold = player.rows.iter().all(|row| {
                        let excess = operation("-", row.left.clone(), row.right.clone()).at(&near);
                        let is_curved = |error: f64| {
                            error > 0.0 && near.iter().all(|at| (at / LATTICE).fract() == 0.0)
                        };
                        excess.is_some_and(|it| {
                            let value = if row.is_equality {
                                it.value.abs()
                            } else {
                                it.value
                            };
                            value + it.error <= 0.0
                                || (row.is_equality && value <= it.error + unsolved)
                                || (is_curved(it.error) && value <= it.error)
                        })
                    });
                    let cost = player.cost.at(&near);
                    may_hold
                        && cost.is_some_and(|it| {
                            index >= paid
                                || (it.value - here.value).abs()
                                    <= gap(here.value) + it.error + here.error
                        })
                })
        };
        let steps = [
            0.0, 1.0, -1.0, 2.0, -2.0, 64.0, -64.0, 4096.0, -4096.0, 262_144.0, -262_144.0,
        ];
        let mut nearby = vec![Vec::new()];
        for (&at, &is_whole) in point.iter().zip(&self.is_whole) {
            let steps = if is_whole { &steps[..1] } else { &steps[..] };
            let on_lattice = steps
                .iter()
                .map(|step| (((at / LATTICE).round() + step) * LATTICE).clamp(0.0, HIGH));
            // A short decimal is as good as a binary one, and the point itself will do if it is surely feasible.
            let short = ((at * 1024.0).round() / 1024.0).clamp(0.0, HIGH);
            let short = Some(short).filter(|it| (it - at).abs() < NEAR);
            let values: Vec<f64> = on_lattice.chain(short).chain([at]).collect();
            let extended = |start: &Vec<f64>| {
                values
                    .iter()
                    .map(|&it| [&start[..], &[it]].concat())
                    .collect::<Vec<_>>()
            };
            nearby = nearby.iter().flat_map(extended).collect();
        }
        let mut solved = nearby
            .iter()
            .flat_map(|it| self.onto_equalities(it, is_proved));
        nearby.iter().any(|it| is_alike(it, 0.0)) || solved.any(|it| is_alike(&it, UNSOLVED))
    }

    fn with_closed_forms(&self, point: &[f64], is_wanted: bool) -> Vec<f64> {
        let mut point = point.to_vec();
        for follower in self.followers().iter().filter(|_| is_wanted) {
            let own = follower.variables.start;
            point[own] = follower.closed_form(&point).unwrap_or(point[own]);
        }
        point
    }

    /// The points near `point` at which each equality has been solved for one variable, by the secant method.
    fn onto_equalities(&self, point: &[f64], is_closed: bool) -> Vec<Vec<f64>> {
        let rows = self.players.iter().flat_map(|it| &it.rows);
        let mut points = vec![point.to_vec()];
        for row in rows.filter(|row| row.is_equality) {
            let formula = operation("-", row.left.clone(), row.right.clone());
            let excess =
                |at: &[f64]| Some(formula.at(&self.with_closed_forms(at, is_closed))?.value);
            let solved_for = |from: &Vec<f64>, variable: usize| {
                let mut at = from.clone();
                at[variable] += BESIDE;
                let slope = (excess(&at)? - excess(from)?) / BESIDE;
                for _ in 0..2 {
                    at[variable] -= excess(&at)? / slope;
                }
                let is_near = (at[variable] - from[variable]).abs() < NEAR;
                (is_near && (0.0..=HIGH).contains(&at[variable])).then_some(at)
            };
            let free = (0..point.len()).filter(|&it| !self.is_whole[it]);
            let next = points
                .iter()
                .flat_map(|from| free.clone().filter_map(|it| solved_for(from, it)));
            points = next.collect();
        }
        points
    }
}
