//! The state of a run in a few words, and one sentence. It judges the swarm that the viewer has been watching.

use super::digits_of;
use crate::app::model::picks::MOST_TRIES;
use crate::app::model::picks::replay::Leg;
use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::watch::phases::{assignments, named_values};
use crate::figure::{Defined, Role};
use crate::game::{Game, Method};
use crate::number;
use crate::run::Yardstick;
use crate::solver::{Certainty, Search, Solution, SolverOutcome, Verdict};

/// Past this many variables or definitions, the rest are left to the details.
const MOST_NAMED: usize = 4;
/// A result has room for a leader's move of so many.
const MOST_IN_RESULT: usize = 2;
/// Below this, a number is written with an exponent.
const NEAR_ZERO: f64 = 1e-4;

pub(super) struct Line {
    pub state: String,
    pub role: Role,
    pub figures: String,
}

/// A result's digits, of which a value near zero needs few.
pub(super) fn figure(value: f64) -> String {
    if value.abs() < NEAR_ZERO {
        number::significant(value, 3)
    } else {
        number::full(value)
    }
}

/// Whether a better equilibrium is known than the swarm itself reached.
fn fell_short(outcome: &SolverOutcome, yardstick: Option<Yardstick>) -> bool {
    let is_short = |best: Yardstick| !outcome.swarm_value.is_some_and(|it| best.is_reached_by(it));
    outcome.verdict == Verdict::Equilibrium && yardstick.is_some_and(is_short)
}

fn ended(game: &Game, outcome: &SolverOutcome, yardstick: Option<Yardstick>) -> (String, Role) {
    let account = outcome.account(game);
    match account.certainty() {
        Certainty::Failed => (format!("✗ {}", account.headline()), Role::Bad),
        _ if fell_short(outcome, yardstick) && !game.leader().variables.is_empty() => (
            format!("{} fell short", searcher(outcome.method)),
            Role::Best,
        ),
        Certainty::Proved => (format!("✓ {}", account.headline()), Role::Good),
        Certainty::BestFound => (account.headline(), Role::Text),
        Certainty::Stuck => (account.headline(), Role::Best),
    }
}

fn searcher(method: Method) -> &'static str {
    match method {
        Method::Swarms => "Swarms",
        _ if method.is_rival() => "The search",
        _ => "The swarm",
    }
}

fn state(snapshot: &Snapshot, yardstick: Option<Yardstick>, is_playing: bool) -> (String, Role) {
    let progress = snapshot.frame.progress;
    let seated = &snapshot.seated().game;
    let words = match (snapshot.outcome, snapshot.polishing) {
        (Some(outcome), _) => return ended(snapshot.run.game(), outcome, yardstick),
        _ if progress.is_refuted => return ("✗ Refuted".into(), Role::Bad),
        (_, Some(step)) => format!("Finishing: {}", step.name(snapshot.run.game())),
        _ if seated.seat().is_some() => format!("{}'s turn", seated.leader().name),
        _ if !is_playing && progress.restarts > 0 => {
            format!("Paused in start {}", progress.restarts + 1)
        }
        _ if !is_playing => "Paused".into(),
        _ if progress.restarts > 0 => format!("Searching, start {}…", progress.restarts + 1),
        _ => "Searching…".into(),
    };
    (words, Role::Text)
}

/// " at x = 7.5", if the leader's move is short enough to name.
fn at(game: &Game, point: &[f64]) -> String {
    let own = game.movers_variables();
    if (1..=MOST_NAMED).contains(&own.len()) {
        let digits = digits_of(game, point, 4);
        let moves = assignments(game, own.clone(), &point[own], digits);
        format!(" at {moves}")
    } else {
        String::new()
    }
}

/// ", with P = 32.5, surplus = 2278", for the first few definitions.
fn defined(game: &Game, point: &[f64]) -> String {
    let mut singles = Defined::at(game, point).singles(game);
    singles.truncate(MOST_NAMED);
    if singles.is_empty() {
        return String::new();
    }
    format!(", with {}", named_values(singles.into_iter(), 5))
}

/// "q1 = 30, q2 = 30", for a game in which no one payoff is the answer.
fn moves(game: &Game, outcome: &SolverOutcome, point: &[f64]) -> String {
    let digits = digits_of(game, point, 5);
    let first = assignments(game, 0..point.len().min(MOST_NAMED), point, digits);
    let more = if point.len() > MOST_NAMED {
        ", …"
    } else {
        ""
    };
    let others = match outcome.rows().count() - 1 {
        0 => String::new(),
        1 => ", and 1 more equilibrium".into(),
        count => format!(", and {count} more equilibria"),
    };
    format!("{first}{more}{others}{}", defined(game, point))
}

fn failed(game: &Game, outcome: &SolverOutcome, solution: &Solution) -> String {
    let gainer = solution
        .deviation
        .as_ref()
        .map(|better| &game.followers()[better.follower].name);
    let fault = gainer.map_or("a constraint is broken".into(), |name| {
        format!("{name} would rather move")
    });
    let why = outcome
        .expectation()
        .map_or("", |_| ": as printed, its swarm stops short");
    format!(
        "The swarm claims {}, but {fault}{why}.",
        figure(solution.leader_value)
    )
}

fn found(game: &Game, outcome: &SolverOutcome, yardstick: Option<Yardstick>) -> String {
    let reason = outcome.reason.clone();
    let Some(solution) = outcome.solutions.first() else {
        return reason.unwrap_or_default();
    };
    let point = solution.point();
    if !game.has_one_goal() {
        return reason.unwrap_or_else(|| moves(game, outcome, &point));
    }
    let Some(best) = yardstick.filter(|_| outcome.verdict == Verdict::Equilibrium) else {
        return failed(game, outcome, solution);
    };
    let is_short = fell_short(outcome, yardstick);
    let who = if is_short {
        "It"
    } else {
        searcher(outcome.method)
    };
    let sentence = best.beside(who, outcome.swarm_value);
    match game.movers_variables().len() {
        // The point is the polish's, and would pass for the swarm's.
        _ if is_short => format!("{sentence}."),
        1..=MOST_IN_RESULT => format!("{sentence},{}{}.", at(game, &point), defined(game, &point)),
        _ => format!("{sentence}{}.", defined(game, &point)),
    }
}

/// `Paper` takes its followers at their word.
pub(super) fn best_words(game: &Game, method: Method) -> &'static str {
    if method == Method::Paper && !game.followers().is_empty() {
        "Unchecked best"
    } else {
        "Best so far"
    }
}

/// What is happening, while one particle's story plays.
fn narration(stage: &Stage, snapshot: &Snapshot) -> Option<String> {
    let number = stage
        .picks
        .asked
        .filter(|_| snapshot.run.game().shown().has_leaders_swarm)?
        + 1;
    let trace = &snapshot.frame.trace;
    let is_drawing = !trace.draws.is_empty() && snapshot.moment.draws_made() < trace.size();
    Some(match stage.picks.followers.leg() {
        Leg::Out(_) => format!("Particle {number} takes its move, x, to the followers."),
        Leg::Searching => "Each follower's swarm seeks its best reply to that x.".into(),
        Leg::Back(_) => format!("Their replies, y, give particle {number} its payoff."),
        Leg::Home if is_drawing => format!(
            "All have been answered. A lottery draws {} of the {}.",
            trace.size(),
            trace.count()
        ),
        Leg::Home => return None,
    })
}

pub(super) fn of_run(stage: &Stage, snapshot: &Snapshot) -> Line {
    let game = snapshot.run.game();
    let frame = snapshot.frame;
    let yardstick = stage.yardstick();
    let (state, role) = state(snapshot, yardstick, stage.session.playback.is_playing());
    let figures = match (snapshot.outcome, snapshot.polishing) {
        _ if let Some(story) = narration(stage, snapshot) => story,
        (Some(outcome), _) => found(game, outcome, yardstick),
        (_, Some(_)) if !game.shown().has_leaders_swarm => {
            "Looking for other equilibria, and for the efficient ones".into()
        }
        (_, Some(step)) => {
            let [swarm, now] = [frame.progress.best, step.best]
                .map(|value| value.map_or("nothing".into(), figure));
            let words = match game.followers().is_empty() && step.search == Search::AlongTies {
                true => "A move along points of equal value.",
                false => step.search.words(),
            };
            format!("Swarm {swarm} → {now}.  {words}")
        }
        _ if frame.progress.is_refuted => {
            "The proof found a reply that the swarms had missed".into()
        }
        _ if !game.shown().has_leaders_swarm => "Each player's swarm replies to the others".into(),
        _ => match frame.best.as_ref().zip(frame.progress.best) {
            Some((best, value)) => {
                let game = &snapshot.seated().game;
                let words = best_words(game, frame.settings.method);
                format!("{words} {}{}", figure(value), at(game, &best.variables))
            }
            None => "Nothing feasible yet".into(),
        },
    };
    Line {
        state,
        role,
        figures,
    }
}

pub(super) fn by_hand(stage: &Stage, snapshot: &Snapshot) -> Line {
    let game = snapshot.run.game();
    let picks = &stage.picks;
    let six = |value: f64| number::significant(value, 6);
    let yours = picks
        .hand
        .tries
        .iter()
        .filter_map(|tried| tried.payoff.ok());
    let yours = yours.min_by(|a, b| (game.leader().sign * a).total_cmp(&(game.leader().sign * b)));
    let swarms = snapshot
        .frame
        .progress
        .best
        .map_or("nothing yet".into(), six);
    let (state, trouble) = match picks.hand.reading.as_ref().map(|reading| reading.payoff) {
        Some(Ok(payoff)) => (format!("You get {}", six(payoff)), String::new()),
        Some(Err(trouble)) => (
            "Not open to you".into(),
            format!("Here {}. ", trouble.words(game)),
        ),
        None => ("Your move".into(), String::new()),
    };
    let tries = picks.hand.tries.len();
    let best = yours.map_or("nothing".into(), six);
    let (state, figures) = match (picks.hand.is_blind, tries) {
        (true, 0) => (
            state,
            format!("Click anywhere. You have {MOST_TRIES} tries."),
        ),
        (true, _) => (
            state,
            format!("{trouble}Try {tries} of {MOST_TRIES}. Your best is {best}."),
        ),
        (false, 0) if picks.hand.is_alone => (state, trouble),
        (false, 0) => (state, format!("{trouble}The swarm's best is {swarms}.")),
        (false, _) => {
            let spent = snapshot.frame.progress.evaluations.leader;
            (
                format!("You {best} · swarm {swarms}"),
                format!("Tries: you {tries}, the swarm {spent}."),
            )
        }
    };
    Line {
        state,
        role: Role::Accent,
        figures,
    }
}
