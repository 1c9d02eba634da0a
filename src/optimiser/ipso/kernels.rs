//! The fast forms of the swarm's loops. Each is tested against its plain form, and none decides anything.
//!
//! Most are compiled again for wider vectors, and chosen at run time.

use super::particles::Particles;
use super::swarm::Coordinate;
use crate::numeric::Stream;
use crate::optimiser::Extent;
use multiversion::multiversion;

/// Up to this many particles, a vectorised double loop is quicker than sorting.
const FEW: usize = 64;

/// As `f64::clamp`, in a form that vectorises. NaN gives `low`.
#[inline(always)]
pub(super) fn clamp(value: f64, low: f64, high: f64) -> f64 {
    let above = if value > low { value } else { low };
    if above < high { above } else { high }
}

/// Fills `draws` with every r1 and then every r2, and takes coordinate `d` of each moving particle to where
/// `step` says. Its velocity is the way that it went.
#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn move_along<F: Fn(Coordinate) -> f64>(
    particles: &mut Particles,
    d: usize,
    stream: &mut Stream,
    draws: &mut [f64],
    step: F,
) {
    stream.fill_coarsely(draws);
    let (r1, r2) = draws.split_at(particles.moving);
    let column = d * particles.count..d * particles.count + particles.moving;
    let inputs = [&particles.own_bests[column.clone()], r1, r2];
    let positions = &mut particles.positions[column.clone()];
    let velocities = &mut particles.velocities[column];
    let done = move_lanes::<4>(positions, velocities, inputs, &step);
    move_lanes::<1>(
        &mut positions[done..],
        &mut velocities[done..],
        inputs.map(|input| &input[done..]),
        &step,
    );
}

/// Moves `N` particles at a time, as long as there are that many, and says how many it moved.
#[inline(always)]
fn move_lanes<const N: usize>(
    positions: &mut [f64],
    velocities: &mut [f64],
    inputs: [&[f64]; 3],
    step: &impl Fn(Coordinate) -> f64,
) -> usize {
    let [own_bests, r1, r2] = inputs.map(|input| input.as_chunks::<N>().0);
    let state = positions
        .as_chunks_mut::<N>()
        .0
        .iter_mut()
        .zip(velocities.as_chunks_mut::<N>().0);
    for ((at, velocity), ((&own_best, &r1), &r2)) in state.zip(own_bests.iter().zip(r1).zip(r2)) {
        // Copies, which cannot alias, stay in vector registers.
        let mut x = *at;
        let mut v = *velocity;
        for lane in 0..N {
            let landed = step(Coordinate {
                x: x[lane],
                v: v[lane],
                pbest: own_best[lane],
                r1: r1[lane],
                r2: r2[lane],
            });
            v[lane] = landed - x[lane];
            x[lane] = landed;
        }
        *at = x;
        *velocity = v;
    }
    N * own_bests.len()
}

/// Puts every particle that has no past at a random place in the window. In a vast window, half are
/// drawn evenly and half at every scale.
#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn draw_uniformly(
    particles: &mut Particles,
    space: &[Extent],
    stream: &mut Stream,
    draws: &mut [f64],
) {
    let Particles {
        moving: first,
        count,
        ..
    } = *particles;
    let (zooms, fractions) = draws[..2 * (count - first)].split_at_mut(count - first);
    let is_vast = space.iter().any(Extent::is_vast);
    if is_vast {
        stream.fill(zooms);
    }
    for (d, extent) in space.iter().enumerate() {
        stream.fill(fractions);
        let column = d * count + first..(d + 1) * count;
        let places = particles.positions[column.clone()]
            .iter_mut()
            .zip(&*fractions);
        if is_vast {
            places
                .zip(&*zooms)
                .for_each(|((at, &u), zoom)| *at = extent.zoomed(u, (2.0 * zoom - 1.0).max(0.0)));
        } else {
            places.for_each(|(at, &u)| *at = extent.from + u * extent.width());
        }
        particles.velocities[column].fill(0.0);
    }
}

/// Gives each of the swarm that has no past a velocity: half of the way to another random place.
#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn draw_velocities(
    particles: &mut Particles,
    space: &[Extent],
    stream: &mut Stream,
    draws: &mut [f64],
) {
    let Particles {
        moving: first,
        size,
        count,
        ..
    } = *particles;
    let fractions = &mut draws[..size - first];
    for (d, extent) in space.iter().enumerate().filter(|_| first < size) {
        stream.fill_coarsely(fractions);
        let column = d * count + first..d * count + size;
        let drawn = particles.velocities[column.clone()]
            .iter_mut()
            .zip(&particles.positions[column])
            .zip(&*fractions);
        if extent.is_vast() {
            drawn.for_each(|((velocity, &at), u)| *velocity = (u - 0.5) * extent.span(at));
        } else {
            drawn.for_each(|((velocity, at), u)| {
                *velocity = 0.5 * (extent.from + u * extent.width() - at)
            });
        }
    }
}

/// Makes each particle's position its own best, where that is better or the particle is new.
#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn keep_own_bests(particles: &mut Particles, masks: &mut [f64]) {
    let Particles {
        keys,
        own_keys,
        own_bests,
        positions,
        count,
        size,
        moving,
        ..
    } = particles;
    // Bit masks in place of branches, which a random swarm would mispredict half the time.
    let masks = &mut masks[..*size];
    for (particle, ((mask, own), key)) in masks.iter_mut().zip(own_keys).zip(&*keys).enumerate() {
        let is_better = (particle >= *moving) | (*key < *own);
        *mask = f64::from_bits(u64::from(is_better).wrapping_neg());
        *own = if is_better { *key } else { *own };
    }
    for (own, at) in own_bests
        .chunks_exact_mut(*count)
        .zip(positions.chunks_exact(*count))
    {
        for ((own, at), mask) in own.iter_mut().zip(at).zip(&*masks) {
            *own = f64::from_bits(at.to_bits() & mask.to_bits() | own.to_bits() & !mask.to_bits());
        }
    }
    *moving = *size;
}

/// sums_i = Σ_j |values_i − values_j|
#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn sums_of_differences(values: &[f64], sums: &mut [f64], ranked: &mut Vec<(f64, u32)>) {
    if values.len() <= FEW {
        return sum_in_blocks(values, sums);
    }
    ranked.clear();
    ranked.extend(values.iter().copied().zip(0..));
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    // Measured from the least, so that a large common offset does not cancel.
    let least = ranked[0].0;
    let count = values.len() as f64;
    let total: f64 = values.iter().map(|value| value - least).sum();
    let mut below = 0.0;
    for (rank, &(value, index)) in ranked.iter().enumerate() {
        let value = value - least;
        sums[index as usize] = ((2.0 * rank as f64 - count) * value + total - 2.0 * below).max(0.0);
        below += value;
    }
}

#[inline(always)]
fn sum_in_blocks(values: &[f64], sums: &mut [f64]) {
    const BLOCK: usize = 20;
    for (own, sums) in values.chunks(BLOCK).zip(sums.chunks_mut(BLOCK)) {
        // A block of sums stays in registers while all the others pass.
        let mut block = [0.0; BLOCK];
        let mut totals = [0.0; BLOCK];
        block[..own.len()].copy_from_slice(own);
        for other in values {
            for lane in 0..BLOCK {
                totals[lane] += (block[lane] - other).abs();
            }
        }
        sums.copy_from_slice(&totals[..own.len()]);
    }
}

/// Turns uniform draws into exponential times of the given rates. A rate of 0 still gives a random order.
#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn waiting_times(draws: &mut [f64], rates: &[f64]) {
    for (draw, rate) in draws.iter_mut().zip(rates) {
        *draw = waiting_time(*draw) / (rate + 1e-300);
    }
}

/// −ln(uniform), to five digits, in a form that vectorises and is the same on every system.
#[inline(always)]
fn waiting_time(uniform: f64) -> f64 {
    // uniform = m / 2ᵏ with ½ ≤ m < 1, and ln m = 2 artanh((m − 1)/(m + 1)).
    const WHOLE: f64 = (1u64 << 52) as f64;
    let bits = uniform.to_bits();
    let halvings = WHOLE + 1022.0 - f64::from_bits(WHOLE.to_bits() | bits >> 52);
    let mantissa = f64::from_bits(bits & ((1 << 52) - 1) | 0.5f64.to_bits());
    let ratio = (1.0 - mantissa) / (1.0 + mantissa);
    let square = ratio * ratio;
    halvings * std::f64::consts::LN_2
        + ratio
            * (2.0 + square * (2.0 / 3.0 + square * (0.4 + square * (2.0 / 7.0 + square * 0.25))))
}

/// Leaves only the `size` least of the non-negative `values` marked in `kept`, which starts all true.
#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn mark_least(
    values: &[f64],
    size: usize,
    kept: &mut [bool],
    ranked: &mut Vec<(f64, u32)>,
) {
    if values.len() <= FEW {
        return mark_least_of_few(values, size, kept);
    }
    ranked.clear();
    ranked.extend(values.iter().copied().zip(0..));
    let (.., late) =
        ranked.select_nth_unstable_by(size - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    late.iter()
        .for_each(|&(_, index)| kept[index as usize] = false);
}

/// Marks the `size` least of at most 64 `values`; the earlier of two equal ones is the lesser.
#[inline(always)]
fn mark_least_of_few(values: &[f64], size: usize, kept: &mut [bool]) {
    const BLOCK: usize = 40;
    // The leading bits of a non-negative float order as it does, and leave room for a tie-breaker.
    let mut keys = [i32::MAX; 2 * BLOCK];
    let mut ranks = [0; 2 * BLOCK];
    for (index, (key, value)) in keys.iter_mut().zip(values).enumerate() {
        *key = (value.abs().to_bits() >> 32) as i32 & !63 | index as i32;
    }
    for (own, ranks) in keys
        .as_chunks::<BLOCK>()
        .0
        .iter()
        .zip(ranks.as_chunks_mut::<BLOCK>().0)
        .take(values.len().div_ceil(BLOCK))
    {
        let mut counts = [0; BLOCK];
        for other in &keys[..values.len()] {
            for lane in 0..BLOCK {
                counts[lane] += i32::from(*other < own[lane]);
            }
        }
        *ranks = counts;
    }
    kept.iter_mut()
        .zip(ranks)
        .for_each(|(kept, rank)| *kept = rank < size as i32);
}

/// Pairs the first `size` that are not kept with the later ones that are, in order.
pub(super) fn pair_vacancies(kept: &[bool], size: usize, pairs: &mut Vec<(usize, usize)>) {
    // Every index is written, and only the wanted ones are stepped past: no branch to mispredict.
    pairs.resize(kept.len() + 1, (0, 0));
    let mut vacant = 0;
    let mut taken = 0;
    for (slot, kept) in kept[..size].iter().enumerate() {
        pairs[vacant].0 = slot;
        vacant += usize::from(!kept);
    }
    for (newcomer, kept) in kept.iter().enumerate().skip(size) {
        pairs[taken].1 = newcomer;
        taken += usize::from(*kept);
    }
    pairs.truncate(taken);
}
