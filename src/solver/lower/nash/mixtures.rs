//! Members whose moves are probabilities, with payoffs that are linear in each one's own: a table in mixed strategies.
//!
//! With C the slopes of their costs, made positive, and E the rows that add up each member's probabilities, an
//! equilibrium solves a linear complementarity problem (Miller and Zucker, 1991):
//!
//! ```text
//! 0 ≤ y ⊥ C y − Eᵀv ≥ 0        0 ≤ v ⊥ E y − 1 ≥ 0
//! ```

use super::stages::Settling;
use crate::numeric::{largest, lemke};
use crate::solver::budgets::nash::{COVERINGS, SMALL_TABLE};
use crate::solver::compiled::{Follower, Point};

impl Follower {
    /// Whether it has the shape of one who mixes. What the numbers are shows when its equilibrium is put to it.
    pub(in crate::solver::lower) fn may_mix(&self) -> bool {
        let is_probability = |it: &crate::numeric::Bounds| it.low == 0.0 && it.high >= 1.0;
        self.is_linear
            && !self.has_wholes()
            && self.equalities == [true]
            && self.bounds.iter().all(is_probability)
    }
}

impl Settling<'_, '_> {
    /// Each member's slopes in its own probabilities at `point`, one member after another.
    fn slopes(&mut self, point: &Point) -> Vec<f64> {
        let mut slopes = Vec::new();
        for (&index, member) in self
            .nash
            .members(self.group)
            .iter()
            .zip(self.nash.followers(self.group))
        {
            slopes.extend(
                self.nash
                    .responses()
                    .local(index, point)
                    .slopes(point.move_of(member)),
            );
        }
        slopes
    }

    /// The problem's matrix by row, for the probabilities in `slots`, whose `owners` count from 0.
    fn matrix(&mut self, slots: &[usize], owners: &[usize]) -> Vec<f64> {
        let members = self.nash.members(self.group).len();
        let mut origin = self.point.clone();
        slots.iter().for_each(|&slot| origin[slot] = 0.0);
        let base = self.slopes(&origin);
        // The probabilities add up to the number of members, which spreads the constant part over the columns.
        let mut columns = Vec::new();
        for &slot in slots {
            origin[slot] = 1.0;
            let column = self.slopes(&origin).into_iter().zip(&base);
            columns.push(
                column
                    .map(|(slope, base)| slope - base + base / members as f64)
                    .collect::<Vec<f64>>(),
            );
            origin[slot] = 0.0;
        }
        // Adding one number to all of a member's slopes changes no reply.
        let size = columns
            .iter()
            .map(|it| largest(it))
            .fold(f64::MIN_POSITIVE, f64::max);
        let mut matrix = Vec::new();
        for (row, &owner) in owners.iter().enumerate() {
            matrix.extend(columns.iter().map(|column| 2.0 + column[row] / size));
            matrix.extend((0..members).map(|member| -f64::from(member == owner)));
        }
        for member in 0..members {
            matrix.extend(owners.iter().map(|&owner| f64::from(member == owner)));
            matrix.extend((0..members).map(|_| 0.0));
        }
        matrix
    }

    /// Follows Lemke's path from a few covering vectors, which may end at different equilibria.
    pub(super) fn pivot(&mut self) {
        let members = self.nash.followers(self.group).enumerate();
        let (slots, owners): (Vec<usize>, Vec<usize>) = members
            .flat_map(|(owner, it)| it.variables.clone().map(move |slot| (slot, owner)))
            .unzip();
        let matrix = self.matrix(&slots, &owners);
        let mut q = vec![0.0; slots.len()];
        q.resize(slots.len() + self.nash.members(self.group).len(), -1.0);
        let mut stream = self.plan.key.child(self.group).stream();
        for _ in 0..COVERINGS {
            let covering: Vec<f64> = q.iter().map(|_| stream.uniform()).collect();
            let Some(solution) = self
                .wants_more()
                .then(|| lemke(&matrix, &q, &covering))
                .flatten()
            else {
                continue;
            };
            let mut proposal = self.point.clone();
            slots
                .iter()
                .zip(solution)
                .for_each(|(&slot, chance)| proposal[slot] = chance);
            // Each member's own optimum has the multipliers, which the polish needs.
            for &index in self.nash.members(self.group) {
                self.nash
                    .responses()
                    .settle(index, &mut proposal.clone())
                    .install_duals(&self.nash.compiled.followers[index], &mut proposal);
            }
            self.put_to_members(proposal, 0);
        }
        // Newton's method stalls on such a problem, so its starts would only cost time.
        self.is_exhausted = !self.found.is_empty() && slots.len() > SMALL_TABLE;
    }
}
