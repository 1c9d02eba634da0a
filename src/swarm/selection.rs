//! Concentration selection: a particle whose fitness is like many others' is less likely to be kept.

use crate::numeric::{Score, Stream};

/// Keeps sums of fitness differences finite.
const LARGEST_FITNESS: f64 = 1e150;

/// The fitness that selection compares.
///
/// An infeasible or undefined particle counts as the worst feasible one, where a penalty would
/// make it look rare and swamp the probabilities. With none feasible, violations are compared.
pub(crate) fn selection_fitness(scores: &[Score]) -> impl Iterator<Item = f64> {
    let any_feasible = scores.iter().any(|score| score.is_feasible());
    let own = move |score: &Score| match any_feasible {
        true => score.feasible_cost(),
        false => score.is_defined().then_some(score.violation),
    };
    let worst = scores.iter().filter_map(own).reduce(|a, b| if a > b { a } else { b }).unwrap_or(0.0);
    scores.iter().map(move |score| own(score).unwrap_or(worst).clamp(-LARGEST_FITNESS, LARGEST_FITNESS))
}

#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub kept: Vec<bool>,
    /// ρ_i = Σ_j |fit_i − fit_j|
    rarity: Vec<f64>,
    fitness: Vec<f64>,
    ranked: Vec<(f64, u32)>,
    draws: Vec<f64>,
}

impl Selection {
    /// Up to this many particles, a vectorised double loop is quicker than sorting.
    const FEW: usize = 64;

    pub fn measure(&mut self, scores: &[Score]) {
        self.fitness.clear();
        self.fitness.extend(selection_fitness(scores));
        self.rarity.clear();
        self.rarity.resize(scores.len(), 0.0);
        if scores.len() <= Self::FEW {
            return sum_of_differences(&self.fitness, &mut self.rarity);
        }
        self.ranked.clear();
        self.ranked.extend(self.fitness.iter().copied().zip(0..));
        self.ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Measured from the least, so that a large common offset does not cancel.
        let (least, count) = (self.ranked[0].0, scores.len() as f64);
        let total: f64 = self.fitness.iter().map(|fitness| fitness - least).sum();
        let mut below = 0.0;
        for (rank, &(fitness, particle)) in self.ranked.iter().enumerate() {
            let fitness = fitness - least;
            self.rarity[particle as usize] = ((2.0 * rank as f64 - count) * fitness + total - 2.0 * below).max(0.0);
            below += fitness;
        }
    }

    /// P_i = ρ_i / Σρ, or uniform when all ρ are 0.
    pub fn chances(&self) -> Vec<f64> {
        let total: f64 = self.rarity.iter().sum();
        self.rarity.iter().map(|rho| if total > 0.0 { rho / total } else { 1.0 / self.rarity.len() as f64 }).collect()
    }

    /// Roulette without replacement. Each particle waits an exponential time of rate ρ, and the
    /// first `size` to arrive are kept, which is the same as spinning the wheel `size` times.
    pub fn choose(&mut self, scores: &[Score], size: usize, stream: &mut Stream) {
        self.measure(scores);
        self.kept.clear();
        self.kept.resize(scores.len(), true);
        if size == scores.len() {
            return;
        }
        self.draws.resize(scores.len(), 0.0);
        stream.fill(&mut self.draws);
        for (draw, rho) in self.draws.iter_mut().zip(&self.rarity) {
            *draw = -f64::from((*draw as f32).ln()) / (rho + 1e-300);
        }
        if scores.len() <= Self::FEW {
            return keep_least(&self.draws, size, &mut self.kept);
        }
        self.ranked.clear();
        self.ranked.extend(self.draws.iter().copied().zip(0..));
        let (.., late) = self.ranked.select_nth_unstable_by(size - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        late.iter().for_each(|&(_, particle)| self.kept[particle as usize] = false);
    }
}

#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn sum_of_differences(values: &[f64], sums: &mut [f64]) {
    for other in values {
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum += (value - other).abs();
        }
    }
}

/// Marks the `size` least of at most 64 `values`; the earlier of two equal ones is the lesser.
#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn keep_least(values: &[f64], size: usize, kept: &mut [bool]) {
    // The leading bits of a non-negative float order as it does, and leave room for a tie-breaker.
    let mut keys = [i32::MAX; Selection::FEW];
    for (index, (key, value)) in keys.iter_mut().zip(values).enumerate() {
        *key = (value.abs().to_bits() >> 32) as i32 & !63 | index as i32;
    }
    for (kept, key) in kept.iter_mut().zip(keys) {
        *kept = keys.iter().map(|other| i32::from(*other < key)).sum::<i32>() < size as i32;
    }
}
