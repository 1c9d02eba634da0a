//! A walk through one generation of a rival, in words and real numbers.

use crate::app::watch::fitness::Fitness;
use crate::figure::{Moment, Phase};
use crate::game::{Game, Method, Setting};
use crate::number::{self, short};
use crate::solver::Frame;

fn sentence(phase: Phase, method: Method) -> &'static str {
    match (phase, &method.profile().generation) {
        (Phase::Move, Some(generation)) => generation.breeding,
        (Phase::Select, Some(generation)) => generation.selection,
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
    let weight = |&it: &Setting| format!("{} = {}", it.info().symbol, short(settings.get(it)));
    let weights: Vec<String> = settings
        .method
        .profile()
        .settings
        .iter()
        .map(weight)
        .collect();
    let weights = match trace.ellipsoid {
        Some(_) => format!("λ = {}", trace.count()),
        None => weights.join(", "),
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
                trace.kept.iter().filter(|is_kept| **is_kept).count(),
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
