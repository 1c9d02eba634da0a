//! A walk through one generation of a rival, in words and real numbers.

use crate::app::watch::fitness::Fitness;
use crate::figure::{Moment, Phase};
use crate::game::{Game, Method, Settings};
use crate::number::{self, short};
use crate::solver::Frame;

fn sentence(phase: Phase, method: Method) -> &'static str {
    match (phase, method) {
        (Phase::Move, Method::Genetic) => {
            "Each parent is the better of two members. Pairs are crossed, and then a few coordinates mutate."
        }
        (Phase::Move, _) => {
            "Each member's child is a mix of it and a mutant: one other member plus F times the difference of two more."
        }
        (Phase::Select, Method::Genetic) => {
            "Parents and children are ranked together, and the better half survives."
        }
        (Phase::Select, _) => "A child takes its own parent's place, unless it is worse.",
        _ => {
            "The search stops at its limit or when it has all but stopped gaining, and else breeds again."
        }
    }
}

/// The phase's sentence, and what it comes to for the chosen child.
pub(super) fn story(game: &Game, frame: &Frame, moment: Moment, phase: Phase) -> (String, String) {
    let trace = moment.trace;
    let fitness = Fitness::of_leader(game);
    let settings = frame.settings;
    let Settings {
        crossover_chance,
        crossover_index,
        mutation_index,
        differential_weight,
        crossover_rate,
        ..
    } = settings;
    let weights = match settings.method {
        Method::Genetic => {
            format!(
                "p_c = {}, η_c = {}, η_m = {}",
                short(crossover_chance),
                short(crossover_index),
                short(mutation_index)
            )
        }
        _ => format!(
            "F = {}, CR = {}",
            short(differential_weight),
            short(crossover_rate)
        ),
    };
    let numbers = match (phase, moment.chosen.filter(|&child| child < trace.count())) {
        (Phase::Move, Some(child)) if child < trace.moved() => {
            let [from, to] = [trace.row(&trace.from, child), trace.position(child)]
                .map(|at| number::tuple(at, 3));
            format!(
                "{weights}.   The parent at {from} has child {} at {to}.",
                child + 1
            )
        }
        (Phase::Move, _) => "This member was drawn at random, so it has no parent.".into(),
        (Phase::Select, chosen) => {
            let fate = |child: usize| {
                let fate = if trace.kept[child] {
                    "survives"
                } else {
                    "is dropped"
                };
                format!(
                    "   Child {} ({}) {fate}.",
                    child + 1,
                    fitness.words(trace.scores[child])
                )
            };
            let parents = trace.recalls.len();
            format!(
                "{} children survive, and {parents} parents stay.{}",
                trace.count() - parents,
                chosen.map(fate).unwrap_or_default()
            )
        }
        _ => {
            let best = trace
                .best_score
                .map_or("nothing yet".into(), |score| fitness.words(score));
            format!(
                "Generation {} of at most {}; the best is {best}.",
                frame.iteration,
                settings.leader_limit()
            )
        }
    };
    (sentence(phase, settings.method).into(), numbers)
}
