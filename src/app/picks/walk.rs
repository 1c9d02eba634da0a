//! Where a walk through one iteration stands.

use crate::figure::Phase;
use crate::game::{Method, Settings};
use crate::optimiser::{Cloned, Fate, Trace};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Level {
    #[default]
    Leader,
    Followers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Walk {
    pub level: Level,
    pub phase: Phase,
    /// How far the phase has played.
    pub glide: f64,
}

const PHASES: [(Phase, &str); 7] = [
    (Phase::Inertia, "Inertia"),
    (Phase::Move, "Move"),
    (Phase::Remember, "Remember"),
    (Phase::Newcomers, "Newcomers"),
    (Phase::Select, "Select"),
    (Phase::Recall, "Recall"),
    (Phase::Stop, "Stop?"),
];

/// A rival's generation has only these.
const BRED_PHASES: [(Phase, &str); 3] = [
    (Phase::Move, "Breed"),
    (Phase::Select, "Select"),
    (Phase::Stop, "Stop?"),
];

/// The phases of one iteration at `level`. The followers are swarms under every method.
pub(crate) fn phases(level: Level, method: Method) -> &'static [(Phase, &'static str)] {
    if level == Level::Leader && method.is_rival() {
        &BRED_PHASES
    } else {
        &PHASES
    }
}

/// The settings that weigh a step's three pulls.
pub(crate) fn weights(settings: Settings) -> [f64; 4] {
    [settings.w_max, settings.w_min, settings.c1, settings.c2]
}

/// `trace` with the same random draws and the weights of `now`, if they differ from those it `ran_with`.
/// `elapsed` is t/T.
pub(crate) fn reweighted(
    trace: &Trace,
    ran_with: Settings,
    now: Settings,
    elapsed: f64,
) -> Option<Trace> {
    let inertia = now.w_max - elapsed * (now.w_max - now.w_min);
    (!trace.is_bred && weights(ran_with) != weights(now)).then(|| Trace {
        inertia,
        c1: now.c1,
        c2: now.c2,
        ..trace.clone()
    })
}

/// The particle that shows `phase` best, when the viewer has not chosen one.
pub(crate) fn example(trace: &Trace, phase: Phase) -> Option<usize> {
    // One that no bound stopped, whose arrows are long and, on a map, point different ways.
    let clarity = |particle: &usize| {
        let across = trace.pulls(*particle, 0);
        let up = trace.pulls(*particle, trace.dimensions.min(2) - 1);
        let is_whole = (0..trace.dimensions).all(|d| {
            let step = trace.position(*particle)[d] - trace.row(&trace.from, *particle)[d];
            (trace.pulls(*particle, d).iter().sum::<f64>() - step).abs() <= 1e-9 * step.abs()
        });
        let opening = (across[1] * up[2] - across[2] * up[1]).abs();
        (
            is_whole && trace.scores[*particle].is_feasible(),
            across.iter().filter(|pull| **pull != 0.0).count(),
            opening,
            across.iter().map(|pull| pull.abs().sqrt()).sum::<f64>(),
        )
    };
    match phase {
        Phase::Move if trace.is_bred => {
            let length = |child: usize| {
                trace
                    .row(&trace.from, child)
                    .iter()
                    .zip(trace.position(child))
                    .map(|(a, b)| (a - b).abs())
                    .sum::<f64>()
            };
            (0..trace.moved()).max_by(|&a, &b| length(a).total_cmp(&length(b)))
        }
        Phase::Inertia | Phase::Move | Phase::Remember => (0..trace.moved()).max_by(|a, b| {
            clarity(a)
                .partial_cmp(&clarity(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        }),
        Phase::Newcomers => {
            let thread = |clone: &Cloned| {
                clone
                    .parent
                    .iter()
                    .zip(trace.position(clone.particle))
                    .map(|(from, to)| (to - from).abs())
                    .sum::<f64>()
            };
            let furthest = trace
                .clones
                .iter()
                .max_by(|a, b| thread(a).total_cmp(&thread(b)));
            furthest
                .map(|clone| clone.particle)
                .or((trace.size()..trace.count()).next())
        }
        Phase::Select => (0..trace.count()).find(|&particle| trace.fate(particle) == Fate::Dropped),
        Phase::Recall => trace.recalls.first().map(|recall| recall.replaced),
        Phase::Stop => None,
    }
}
