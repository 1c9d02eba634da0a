//! Words and numbers for a particle under the pointer.

use super::fitness::Fitness;
use crate::app::action::Action;
use crate::app::canvas::Shown;
use crate::app::model::picks::Pick;
use crate::app::model::picks::walk::Level;
use crate::figure::Defined;
use crate::formula::pretty_name;
use crate::game::Game;
use crate::number;
use crate::optimiser::{Fate, Trace};
use crate::run::{FollowerView, Inside};
use crate::solver::Frame;
use std::ops::Range;

/// More would not be read.
const MOST_NAMED: usize = 12;

/// "x = 1, y = 2", for the first few of `variables`.
pub(super) fn assignments(
    game: &Game,
    variables: Range<usize>,
    values: &[f64],
    digits: usize,
) -> String {
    let names = game.variables()[variables]
        .iter()
        .map(|variable| variable.name.as_str());
    named_values(names.zip(values.iter().copied()), digits)
}

pub(super) fn named_values<'a>(
    pairs: impl ExactSizeIterator<Item = (&'a str, f64)>,
    digits: usize,
) -> String {
    let more = pairs.len().saturating_sub(MOST_NAMED);
    let written = |(name, value): (&str, f64)| match value.is_nan() {
        true => format!("{} has no value", pretty_name(name)),
        false => format!(
            "{} = {}",
            pretty_name(name),
            number::significant(value, digits)
        ),
    };
    let mut parts: Vec<String> = pairs.take(MOST_NAMED).map(written).collect();
    if more > 0 {
        parts.push(format!("and {more} more"));
    }
    parts.join(", ")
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
    let mut place = assignments(game, own, &variables, 4);
    if !replies.is_empty() {
        place += &format!("\nfollowers: {replies}");
    }
    // An infeasible particle may have no replies to work them out from.
    if frame.trace.scores[particle].is_feasible() && !game.definitions().is_empty() {
        let defined = Defined::at(game, &variables).singles(game);
        if !defined.is_empty() {
            place += &format!("\n{}", named_values(defined.into_iter(), 4));
        }
    }
    describe(&frame.trace, particle, Fitness::of_leader(game), &place)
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
