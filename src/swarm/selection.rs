//! Concentration selection: a particle whose fitness is like many others' is less likely to be kept.

use crate::numeric::{Score, Stream, least_of};

/// The fitness that selection compares, from [`Score::key`]s.
///
/// An infeasible or undefined particle counts as the worst feasible one, where a penalty would
/// make it look rare and swamp the probabilities. With none feasible, violations are compared.
#[inline(always)]
pub(crate) fn selection_fitness(keys: &[f64]) -> impl Iterator<Item = f64> {
    let any_feasible = least_of(keys, |key| key) <= Score::LARGEST_COST;
    let (limit, unit) = if any_feasible { (Score::LARGEST_COST, 1.0) } else { (f64::MAX, 1e-170) };
    let worst = (-least_of(keys, |key| if key <= limit { -key } else { f64::INFINITY })).max(-Score::LARGEST_COST);
    keys.iter().map(move |&key| unit * if key < worst { key } else { worst })
}

#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub kept: Vec<bool>,
    /// ρ_i = Σ_j |fit_i − fit_j|
    rarity: Vec<f64>,
    fitness: Vec<f64>,
    ranked: Vec<(f64, u32)>,
    draws: Vec<f64>,
    exchanges: Vec<(usize, usize)>,
}

impl Selection {
    /// Up to this many particles, a vectorised double loop is quicker than sorting.
    const FEW: usize = 64;

    #[inline(always)]
    pub fn measure(&mut self, keys: &[f64]) {
        self.fitness.clear();
        self.fitness.extend(selection_fitness(keys));
        self.rarity.clear();
        self.rarity.resize(keys.len(), 0.0);
        if keys.len() <= Self::FEW {
            return sum_of_differences(&self.fitness, &mut self.rarity);
        }
        self.ranked.clear();
        self.ranked.extend(self.fitness.iter().copied().zip(0..));
        self.ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Measured from the least, so that a large common offset does not cancel.
        let (least, count) = (self.ranked[0].0, keys.len() as f64);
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
    pub fn choose(&mut self, keys: &[f64], size: usize, stream: &mut Stream) {
        spin(self, keys, size, stream);
    }

    /// Each slot of the first `size` whose particle was dropped, with the kept newcomer that takes it.
    pub fn exchanges(&mut self, size: usize) -> &[(usize, usize)] {
        // Every index is written, and only the wanted ones are stepped past: no branch to mispredict.
        self.exchanges.resize(self.kept.len() + 1, (0, 0));
        let (mut vacant, mut taken) = (0, 0);
        for (slot, kept) in self.kept[..size].iter().enumerate() {
            self.exchanges[vacant].0 = slot;
            vacant += usize::from(!kept);
        }
        for (newcomer, kept) in self.kept.iter().enumerate().skip(size) {
            self.exchanges[taken].1 = newcomer;
            taken += usize::from(*kept);
        }
        &self.exchanges[..taken]
    }
}

#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn spin(selection: &mut Selection, keys: &[f64], size: usize, stream: &mut Stream) {
    selection.measure(keys);
    let Selection { kept, rarity, ranked, draws, .. } = selection;
    kept.clear();
    kept.resize(keys.len(), true);
    if size == keys.len() {
        return;
    }
    draws.resize(keys.len(), 0.0);
    stream.fill(draws);
    for (draw, rho) in draws.iter_mut().zip(&*rarity) {
        *draw = waiting_time(*draw) / (rho + 1e-300);
    }
    if keys.len() <= Selection::FEW {
        return keep_least(draws, size, kept);
    }
    ranked.clear();
    ranked.extend(draws.iter().copied().zip(0..));
    let (.., late) = ranked.select_nth_unstable_by(size - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    late.iter().for_each(|&(_, particle)| kept[particle as usize] = false);
}

/// −ln(uniform), to five digits, in a form that vectorises and is the same on every system.
#[inline(always)]
pub(super) fn waiting_time(uniform: f64) -> f64 {
    // uniform = m / 2ᵏ with ½ ≤ m < 1, and ln m = 2 artanh((m − 1)/(m + 1)).
    const WHOLE: f64 = (1u64 << 52) as f64;
    let bits = uniform.to_bits();
    let halvings = WHOLE + 1022.0 - f64::from_bits(WHOLE.to_bits() | bits >> 52);
    let mantissa = f64::from_bits(bits & ((1 << 52) - 1) | 0.5f64.to_bits());
    let ratio = (1.0 - mantissa) / (1.0 + mantissa);
    let square = ratio * ratio;
    halvings * std::f64::consts::LN_2
        + ratio * (2.0 + square * (2.0 / 3.0 + square * (0.4 + square * (2.0 / 7.0 + square * 0.25))))
}

#[inline(always)]
fn sum_of_differences(values: &[f64], sums: &mut [f64]) {
    const BLOCK: usize = 20;
    for (own, sums) in values.chunks(BLOCK).zip(sums.chunks_mut(BLOCK)) {
        // A block of sums stays in registers while all the others pass.
        let (mut block, mut totals) = ([0.0; BLOCK], [0.0; BLOCK]);
        block[..own.len()].copy_from_slice(own);
        for other in values {
            for lane in 0..BLOCK {
                totals[lane] += (block[lane] - other).abs();
            }
        }
        sums.copy_from_slice(&totals[..own.len()]);
    }
}

/// Marks the `size` least of at most 64 `values`; the earlier of two equal ones is the lesser.
#[inline(always)]
fn keep_least(values: &[f64], size: usize, kept: &mut [bool]) {
    const BLOCK: usize = 40;
    // The leading bits of a non-negative float order as it does, and leave room for a tie-breaker.
    let (mut keys, mut ranks) = ([i32::MAX; 2 * BLOCK], [0; 2 * BLOCK]);
    for (index, (key, value)) in keys.iter_mut().zip(values).enumerate() {
        *key = (value.abs().to_bits() >> 32) as i32 & !63 | index as i32;
    }
    for (own, ranks) in
        keys.as_chunks::<BLOCK>().0.iter().zip(ranks.as_chunks_mut::<BLOCK>().0).take(values.len().div_ceil(BLOCK))
    {
        let mut counts = [0; BLOCK];
        for other in &keys[..values.len()] {
            for lane in 0..BLOCK {
                counts[lane] += i32::from(*other < own[lane]);
            }
        }
        *ranks = counts;
    }
    kept.iter_mut().zip(ranks).for_each(|(kept, rank)| *kept = rank < size as i32);
}
