//! Random streams that derive from a path of numbers, so any of them can be replayed on any thread.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

/// Names one random stream, such as (seed, iteration, particle, follower).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Key(u64);

impl Key {
    pub const fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// An index may count down from `usize::MAX`, and names the same stream whatever the width of a `usize`.
    pub fn child(self, index: usize) -> Self {
        let mixed = self.stream().0.next_u64();
        Self(mixed.wrapping_add_signed(index as isize as i64))
    }

    /// The seed of a run of its own.
    pub fn seed(self) -> u64 {
        self.0
    }

    pub fn stream(self) -> Stream {
        Stream(Xoshiro256PlusPlus::seed_from_u64(self.0))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stream(Xoshiro256PlusPlus);

impl Default for Stream {
    fn default() -> Self {
        Key::new(0).stream()
    }
}

impl Stream {
    /// Uniform in (0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as i64 as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// One of `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    pub fn between(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + self.uniform() * (high - low)
    }

    /// Between two positive numbers, with every order of magnitude as likely.
    pub fn log_uniform(&mut self, [low, high]: [f64; 2]) -> f64 {
        low * libm::pow(high / low, self.uniform())
    }

    /// Standard normal, by Box and Muller's method.
    pub fn normal(&mut self) -> f64 {
        (-2.0 * libm::log(self.uniform())).sqrt()
            * libm::cos(std::f64::consts::TAU * self.uniform())
    }

    /// Fills `out` with uniforms in (0, 1) of 16 bits, four to a draw: fine enough for a factor, not for a place.
    #[inline(always)]
    pub fn fill_coarsely(&mut self, out: &mut [f64]) {
        for part in out.chunks_mut(64) {
            let mut words = [0u16; 64];
            for four in words[..part.len().next_multiple_of(4)]
                .as_chunks_mut::<4>()
                .0
            {
                let bits = self.0.next_u64();
                *four = [
                    bits as u16,
                    (bits >> 16) as u16,
                    (bits >> 32) as u16,
                    (bits >> 48) as u16,
                ];
            }
            part.iter_mut()
                .zip(&words)
                .for_each(|(out, &word)| *out = (f64::from(word) + 0.5) / 65536.0);
        }
    }

    /// Fills `out` with uniforms in (0, 1), two to a draw.
    #[inline]
    pub fn fill(&mut self, out: &mut [f64]) {
        let unit = |bits: u64| (f64::from(bits as i32) + 0.5) / (1u64 << 32) as f64 + 0.5;
        let (pairs, rest) = out.as_chunks_mut::<2>();
        for pair in pairs {
            let bits = self.0.next_u64();
            *pair = [unit(bits), unit(bits >> 32)];
        }
        rest.iter_mut().for_each(|last| *last = self.uniform());
    }
}
