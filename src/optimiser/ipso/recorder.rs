//! Writes down one iteration of a swarm that is being watched. It decides nothing.

use super::clones::Cloned;
use super::particles::Particles;
use super::selection::Selection;
use super::swarm::Weights;
use crate::numeric::Score;
use crate::optimiser::{Extent, Flight, Recall, Trace};

#[derive(Clone, Debug)]
pub(super) struct Recorder {
    trace: Trace,
    flight: Flight,
}

impl Recorder {
    /// `best` is empty while there is no gbest.
    pub fn before_move(particles: &Particles, weights: Weights, best: &[f64]) -> Self {
        let rows = |columns| particles.rows(columns, particles.moving);
        let blank = vec![0.0; particles.moving * particles.dimensions];
        Self {
            trace: Trace {
                dimensions: particles.dimensions,
                from: rows(&particles.positions),
                pulled_to: best.to_vec(),
                ..Trace::default()
            },
            flight: Flight {
                inertia: weights.w,
                c1: weights.c1,
                c2: weights.c2,
                velocities: rows(&particles.velocities),
                own_bests: rows(&particles.own_bests),
                r1: blank.clone(),
                r2: blank,
                guides: Vec::new(),
            },
        }
    }

    /// `draws` holds every r1 along `d`, and then every r2.
    pub fn draws(&mut self, d: usize, draws: &[f64]) {
        let (r1, r2) = draws.split_at(draws.len() / 2);
        for (particle, (r1, r2)) in r1.iter().zip(r2).enumerate() {
            let at = particle * self.trace.dimensions + d;
            self.flight.r1[at] = *r1;
            self.flight.r2[at] = *r2;
        }
    }

    pub fn guides(&mut self, guides: Vec<u32>) {
        self.flight.guides = guides;
    }

    pub fn selection(&mut self, particles: &Particles, selection: &Selection, clones: &[Cloned]) {
        let trace = &mut self.trace;
        trace.positions = particles.rows(&particles.positions, particles.count);
        trace.scores.clone_from(&particles.scores);
        trace.clones = clones.to_vec();
        trace.chances = selection.chances();
        trace.kept.clone_from(&selection.kept);
        trace.draws = selection.draws();
        trace.slots = (0..particles.size as u32).collect();
        for &(slot, newcomer) in selection.exchanges() {
            trace.slots[slot] = newcomer as u32;
        }
    }

    pub fn recall(&mut self, slot: usize, position: &[f64], score: Score) {
        self.trace.recalls.push(Recall {
            replaced: self.trace.slots[slot] as usize,
            position: position.to_vec(),
            score,
        });
    }

    pub fn finish(self, particles: &Particles, space: &[Extent], best: (&[f64], Score)) -> Trace {
        let swarm = particles.rows(&particles.positions, particles.size);
        let trace = Trace {
            flight: Some(self.flight),
            ..self.trace
        };
        trace.ending_with(&swarm, space, best)
    }
}
