//! Concentration selection: a particle whose fitness is like many others' is less likely to be kept.

use super::kernels;
use crate::numeric::{Score, Stream, least_of};

/// The fitness that selection compares, from [`Score::key`]s.
///
/// An infeasible or undefined particle counts as the worst feasible one, where a penalty would
/// make it look rare and swamp the probabilities. With none feasible, violations are compared.
#[inline(always)]
pub(crate) fn selection_fitness(keys: &[f64]) -> impl Iterator<Item = f64> {
    let any_feasible = least_of(keys, |key| key) <= Score::LARGEST_COST;
    let limit = if any_feasible {
        Score::LARGEST_COST
    } else {
        f64::MAX
    };
    let unit = if any_feasible { 1.0 } else { 1e-170 };
    let worst = (-least_of(keys, |key| if key <= limit { -key } else { f64::INFINITY }))
        .max(-Score::LARGEST_COST);
    keys.iter()
        .map(move |&key| unit * if key < worst { key } else { worst })
}

#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub kept: Vec<bool>,
    fitness: Vec<f64>,
    /// ρ
    distances: Vec<f64>,
    arrivals: Vec<f64>,
    ranked: Vec<(f64, u32)>,
    exchanges: Vec<(usize, usize)>,
}

impl Selection {
    /// Equations (16) and (17): ρ_i = Σ_j |fit_i − fit_j|. The concentration D_i of (18) and (19) is 1 / ρ_i.
    pub fn measure(&mut self, keys: &[f64]) {
        self.fitness.clear();
        self.fitness.extend(selection_fitness(keys));
        self.distances.resize(keys.len(), 0.0);
        kernels::sums_of_differences(&self.fitness, &mut self.distances, &mut self.ranked);
    }

    /// Equations (20) and (21): P_i = ρ_i / Σρ, or uniform when all ρ are 0.
    pub fn chances(&self) -> Vec<f64> {
        let total: f64 = self.distances.iter().sum();
        let count = self.distances.len() as f64;
        self.distances
            .iter()
            .map(|rho| {
                if total > 0.0 {
                    rho / total
                } else {
                    1.0 / count
                }
            })
            .collect()
    }

    /// Roulette without replacement. Each particle waits an exponential time of rate ρ, and the
    /// first `size` to arrive are kept, which is the same as spinning the wheel `size` times.
    pub fn choose(&mut self, keys: &[f64], size: usize, stream: &mut Stream) {
        self.measure(keys);
        self.kept.clear();
        self.kept.resize(keys.len(), true);
        if size < keys.len() {
            self.arrivals.resize(keys.len(), 0.0);
            stream.fill(&mut self.arrivals);
            kernels::waiting_times(&mut self.arrivals, &self.distances);
            kernels::mark_least(&self.arrivals, size, &mut self.kept, &mut self.ranked);
        }
        kernels::pair_vacancies(&self.kept, size, &mut self.exchanges);
    }

    /// Those that were kept, in the order of their arrival. Empty if nobody was dropped.
    pub fn draws(&self) -> Vec<u32> {
        let mut drawn: Vec<u32> = (0..self.kept.len() as u32)
            .filter(|&it| self.kept[it as usize])
            .collect();
        if drawn.len() == self.kept.len() {
            return Vec::new();
        }
        drawn.sort_by(|&a, &b| self.arrivals[a as usize].total_cmp(&self.arrivals[b as usize]));
        drawn
    }

    /// Each slot of the swarm whose particle was dropped, with the kept newcomer that takes it.
    pub fn exchanges(&self) -> &[(usize, usize)] {
        &self.exchanges
    }
}
