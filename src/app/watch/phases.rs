//! Words and numbers for a particle under the pointer.

use super::fitness::Fitness;
use crate::app::action::Action;
use crate::app::canvas::Shown;
use crate::app::picks::Pick;
use crate::app::picks::walk::Level;
use crate::formula::pretty_name;
use crate::game::Game;
use crate::number;
use crate::optimiser::{Fate, Trace};
use crate::run::{FollowerView, Inside};
use crate::solver::Frame;
use std::ops::Range;

pub(super) fn assignments(
    game: &Game,
    variables: Range<usize>,
    values: &[f64],
    digits: usize,
) -> String {
    let pairs = game.variables()[variables].iter().zip(values).take(12);
    pairs
        .map(|(variable, value)| {
            format!(
                "{} = {}",
                pretty_name(&variable.name),
                number::significant(*value, digits)
            )
        })
        .collect::<Vec<_>>()
        .join(", ")
}

fn describe(trace: &Trace, particle: usize, fitness: Fitness, place: &str) -> String {
    if trace.is_bred() {
        let fate = if trace.kept[particle] {
            "survives"
        } else {
            "dropped"
        };
        return format!(
            "Child {}: {}\n{place}\n{fate}",
            particle + 1,
            fitness.words(trace.scores[particle])
        );
    }
    let kind = if particle < trace.size() {
        "Particle"
    } else {
        "Newcomer"
    };
    let fate = match trace.fate(particle) {
        Fate::New => "kept",
        Fate::Recalled => "replaced from memory",
        fate => fate.word(),
    };
    let score = fitness.words(trace.scores[particle]);
    let chance = number::significant(100.0 * trace.chances[particle], 2);
    format!(
        "{kind} {}: {score}\n{place}\nchance P {chance}%, {fate}",
        particle + 1
    )
}

/// Tells of the particle under the pointer, and picks it out in every panel.
pub(super) fn hover(
    shown: &Shown,
    level: Level,
    describe: impl FnOnce(usize) -> String,
) -> Option<Action> {
    let particle = shown.pointed?;
    shown
        .response
        .clone()
        .on_hover_text_at_pointer(describe(particle));
    Some(Action::Pick(Pick::Hover(level, particle)))
}

pub(super) fn describe_leader(game: &Game, frame: &Frame, particle: usize) -> String {
    let variables = frame.particle(particle).variables;
    let own = game.leader().variables.clone();
    let replies = assignments(game, own.end..variables.len(), &variables[own.end..], 4);
    let replies = if replies.is_empty() {
        replies
    } else {
        format!("\nfollowers: {replies}")
    };
    describe(
        &frame.trace,
        particle,
        Fitness::of_leader(game),
        &(assignments(game, own, &variables, 4) + &replies),
    )
}

pub(super) fn describe_follower(
    game: &Game,
    inside: &Inside,
    view: &FollowerView,
    trace: &Trace,
    particle: usize,
) -> String {
    let place = assignments(
        game,
        game.players()[view.terrain.slice.player].variables.clone(),
        &trace.position(particle)[view.replay.offset..],
        4,
    );
    describe(
        trace,
        particle,
        Fitness::of_follower(game, inside, view),
        &place,
    )
}
