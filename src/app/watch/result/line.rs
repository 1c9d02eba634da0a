//! The result in one line: whether it is found, what it is, and what can be done about it.

use crate::app::action::Action;
use crate::app::picks::{MOST_TRIES, Pick};
use crate::app::playback::session::Snapshot;
use crate::app::playback::timeline::search_name;
use crate::app::stage::Stage;
use crate::app::watch::phases::{assignments, named_values};
use crate::app::widgets::theme;
use crate::app::widgets::{abridged, fitting_size, region};
use crate::figure::{Defined, Palette, Role};
use crate::game::{Game, Method, Play};
use crate::number;
use crate::solver::{Certainty, Outcome, Search, Verdict};
use eframe::egui::{Align, Button, Label, Layout, ProgressBar, Rect, RichText, Ui, vec2};

/// Past this many variables, the leader's move is left to the details.
const MOST_NAMED: usize = 4;
/// Below this, a number is written with an exponent.
const NEAR_ZERO: f64 = 1e-4;
/// The smallest and the largest type of the figures.
const FIGURES_SIZES: [f32; 2] = [12.5, 16.0];

struct Line {
    state: String,
    role: Role,
    figures: String,
}

/// A result's digits, of which a value near zero needs few.
fn figure(value: f64) -> String {
    if value.abs() < NEAR_ZERO {
        number::significant(value, 3)
    } else {
        number::full(value)
    }
}

fn state(snapshot: &Snapshot) -> (String, Role) {
    match snapshot
        .outcome
        .map(|outcome| outcome.account(snapshot.run.game()))
    {
        Some(account) => match account.certainty() {
            Certainty::Proved => (format!("✓ {}", account.headline()), Role::Good),
            Certainty::BestFound => (account.headline(), Role::Text),
            Certainty::Stuck => (account.headline(), Role::Best),
            Certainty::Failed => (format!("✗ {}", account.headline()), Role::Bad),
        },
        None => match snapshot.polishing {
            Some(step) => (
                format!("Finishing: {}", search_name(step, snapshot.run.game())),
                Role::Text,
            ),
            None if snapshot.frame.progress.is_refuted => ("✗ Refuted".into(), Role::Bad),
            None if snapshot.seated().game.seat().is_some() => {
                let mover = &snapshot.seated().game.leader().name;
                (format!("{mover}'s turn…"), Role::Text)
            }
            None if snapshot.frame.progress.restarts > 0 => (
                format!("Searching, start {}…", snapshot.frame.progress.restarts + 1),
                Role::Text,
            ),
            None => ("Searching…".into(), Role::Text),
        },
    }
}

/// The state of a run and its best value, for where there is little room.
pub(crate) fn headline(snapshot: &Snapshot, palette: Palette) -> RichText {
    let (state, role) = state(snapshot);
    let value = snapshot
        .outcome
        .map_or(snapshot.frame.progress.best, Outcome::checked_value);
    let text = value.map_or(state.clone(), |value| {
        format!("{state} · {}", figure(value))
    });
    RichText::new(text)
        .font(theme::heavy(16.0))
        .color(theme::colour(palette, role))
}

/// " at x = 7.5", if the leader's move is short enough to name.
fn at(game: &Game, point: &[f64]) -> String {
    let own = game.movers_variables();
    if (1..=MOST_NAMED).contains(&own.len()) {
        format!("  at  {}", assignments(game, own.clone(), &point[own], 4))
    } else {
        String::new()
    }
}

/// ".  P = 32.5,  surplus = 2278", for the first few definitions.
fn defined(game: &Game, point: &[f64]) -> String {
    let mut singles = Defined::at(game, point).singles(game);
    singles.truncate(MOST_NAMED);
    if singles.is_empty() {
        return String::new();
    }
    format!(".  {}", named_values(singles.into_iter(), 5))
}

/// "q1 = 30, q2 = 30", for a game in which no one payoff is the answer.
fn moves(game: &Game, outcome: &Outcome, point: &[f64]) -> String {
    let first = assignments(game, 0..point.len().min(MOST_NAMED), point, 5);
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

fn found(game: &Game, outcome: &Outcome) -> String {
    let Some(solution) = outcome.solutions.first() else {
        return outcome.reason.clone().unwrap_or_default();
    };
    if !game.has_one_goal() {
        return outcome
            .reason
            .clone()
            .unwrap_or_else(|| moves(game, outcome, &solution.point()));
    }
    let value = figure(solution.leader_value);
    if outcome.verdict != Verdict::Equilibrium {
        let gainer = solution
            .deviation
            .as_ref()
            .map(|better| &game.followers()[better.follower].name);
        let fault = gainer.map_or("a constraint is broken".into(), |name| {
            format!("{name} would rather move")
        });
        return format!("The swarm claims {value}, but {fault}");
    }
    if let Some(miss) = outcome.miss() {
        return format!("{value}.  {miss}");
    }
    let figures = match outcome.swarm_value {
        Some(swarm) if outcome.method.is_polished() => {
            format!("Swarm {} → polished {value}", figure(swarm))
        }
        _ => format!("Swarm {value}"),
    };
    let others = match outcome.solutions.len() - 1 {
        0 => String::new(),
        1 => ", and at 1 more point".into(),
        more => format!(", and at {more} more points"),
    };
    let place = at(game, &solution.point());
    if place.is_empty() {
        figures + &defined(game, &solution.point())
    } else {
        figures + &place + &others + &defined(game, &solution.point())
    }
}

/// `Paper` takes its followers at their word.
fn best_words(game: &Game, method: Method) -> &'static str {
    if method == Method::Paper && !game.followers().is_empty() {
        "Unchecked best"
    } else {
        "Best so far"
    }
}

fn of_run(snapshot: &Snapshot) -> Line {
    let game = snapshot.run.game();
    let (state, role) = state(snapshot);
    let figures = match (
        snapshot.outcome,
        snapshot
            .frame
            .best
            .as_ref()
            .zip(snapshot.frame.progress.best),
    ) {
        // The gap comes first, since a narrow line loses its end.
        (Some(outcome), _) if let Some(gap) = outcome.account(game).gap() => {
            format!("({gap})  {}", found(game, outcome))
        }
        (Some(outcome), _) => found(game, outcome),
        (None, _) if snapshot.polishing.is_some() && game.play() == Play::AtOnce => {
            "Looking for other equilibria, and for the efficient ones".into()
        }
        (None, best) if let Some(step) = snapshot.polishing => {
            let [swarm, now] = [best.map(|(_, value)| value), step.best]
                .map(|value| value.map_or("nothing".into(), figure));
            let is_tie = game.followers().is_empty() && step.search == Search::AlongTies;
            let words = if is_tie {
                "A move along points of equal value."
            } else {
                step.search.words()
            };
            format!("Swarm {swarm} → {now}.  {words}")
        }
        (None, _) if snapshot.frame.progress.is_refuted => {
            "The proof found a reply that the swarms had missed".into()
        }
        (None, _) if game.play() == Play::AtOnce => {
            "Each player's swarm replies to the others".into()
        }
        (None, Some((best, value))) => {
            let game = &snapshot.seated().game;
            let words = best_words(game, snapshot.frame.settings.method);
            format!("{words} {}{}", figure(value), at(game, &best.variables))
        }
        (None, None) => "Nothing feasible yet".into(),
    };
    Line {
        state,
        role,
        figures,
    }
}

fn by_hand(stage: &Stage, snapshot: &Snapshot) -> Line {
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

/// While the window waits for the solver.
fn waiting(stage: &Stage) -> Option<Line> {
    let session = &stage.session;
    let done = stage.session.run().iterations();
    if session.is_cancelled() {
        return Some(Line {
            state: "Cancelled".into(),
            role: Role::Faint,
            figures: "Press Play to go on.".into(),
        });
    }
    let waited = session.waited()?.as_secs();
    let limit = session.iteration_limit();
    let limit = limit.map_or(String::new(), |limit| format!(" of at most {limit}"));
    let best = session
        .run()
        .curve
        .last()
        .and_then(|progress| progress.best)
        .filter(|_| !stage.picks.hand.is_blind);
    let best = best.map_or(String::new(), |best| {
        format!(
            ". {} {}",
            best_words(session.run().game(), session.recipe().settings.method),
            figure(best)
        )
    });
    let figures = format!("{done}{limit} iterations in {waited} s{best}");
    Some(Line {
        state: "Working…".into(),
        role: Role::Text,
        figures,
    })
}

/// `is_foldable` says whether the details can be opened and closed from here.
pub(crate) fn ui(ui: &mut Ui, stage: &Stage, place: Rect, is_foldable: bool) -> Vec<Action> {
    let palette = stage.canvas.palette();
    let picks = &stage.picks;
    let mut actions = Vec::new();
    let told = |snapshot: Snapshot| {
        if picks.hand.is_on() {
            by_hand(stage, &snapshot)
        } else {
            of_run(&snapshot)
        }
    };
    let starting = || Line {
        state: "Starting…".into(),
        role: Role::Faint,
        figures: String::new(),
    };
    let line = waiting(stage)
        .or_else(|| stage.session.snapshot().map(told))
        .unwrap_or_else(starting);
    let paper = theme::colour(palette, Role::Paper);
    let ink = theme::colour(palette, line.role);
    let tint = if matches!(line.role, Role::Text | Role::Faint) {
        0.0
    } else {
        0.13
    };
    ui.painter()
        .rect_filled(place.shrink(3.0), 8.0, paper.lerp_to_gamma(ink, tint));

    let row = region(ui, "line").max_rect(place.shrink2(vec2(14.0, 5.0)));
    let ui = &mut ui.new_child(row.layout(Layout::right_to_left(Align::Center)));
    let outcome = stage
        .session
        .snapshot()
        .and_then(|snapshot| snapshot.outcome);
    let mut offer = |ui: &mut Ui, button: Button, help: &str, action: Action| {
        actions.extend(
            ui.add(button)
                .on_hover_text(help)
                .clicked()
                .then_some(action),
        );
    };
    if is_foldable && !picks.hand.is_blind {
        let button = Button::new("Details").selected(picks.panes.shows_details);
        offer(
            ui,
            button,
            "The whole answer, and every point that ties (I)",
            Action::Pick(Pick::ToggleDetails),
        );
    }
    if stage.session.waited().is_some() {
        offer(
            ui,
            Button::new("Cancel"),
            "Stop computing, and keep what there is",
            Action::Cancel,
        );
        let done = stage.session.run().iterations() as f32
            / stage
                .session
                .iteration_limit()
                .unwrap_or(stage.session.horizon) as f32;
        ui.add(
            ProgressBar::new(done)
                .desired_width(110.0)
                .desired_height(6.0),
        );
    } else if let Some((spent, boxes)) = stage.session.proving() {
        offer(
            ui,
            Button::new("Cancel"),
            "Stop the proof, and keep the verdict as it is",
            Action::Cancel,
        );
        ui.add(
            ProgressBar::new(spent as f32 / boxes as f32)
                .desired_width(110.0)
                .desired_height(6.0),
        )
        .on_hover_text(format!("{spent} of at most {boxes} boxes"));
    } else if !picks.hand.is_on()
        && outcome.is_some_and(|outcome| {
            outcome.leader_proof.is_some() && outcome.account(stage.session.run().game()).is_open()
        })
    {
        offer(
            ui,
            Button::new("Prove harder"),
            "Spends ten times as much on the proof",
            Action::ProveFurther,
        );
    } else if picks.hand.is_blind {
        offer(
            ui,
            Button::new("Show the swarm's score"),
            "Ends your tries, and shows the landscape",
            Action::Pick(Pick::Reveal),
        );
    } else if picks.hand.is_on() && (stage.lesson.is_none() || !picks.hand.tries.is_empty()) {
        let label = if picks.hand.tries.is_empty() {
            "Play blind"
        } else {
            "Play again"
        };
        offer(
            ui,
            Button::new(label),
            "Hides the landscape, and gives you a few tries",
            Action::Pick(Pick::Challenge),
        );
    }
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 16.0;
        let state = ui.add(
            Label::new(
                RichText::new(line.state)
                    .font(theme::heavy(18.0))
                    .color(ink),
            )
            .truncate(),
        );
        let game = stage.session.run().game();
        if let Some(outcome) = outcome.filter(|_| !picks.hand.is_on()) {
            state.on_hover_ui(|ui| drop(ui.label(outcome.account(game).explanation())));
        }
        let figures = abridged(ui, &line.figures, ui.available_width(), FIGURES_SIZES[0]);
        let size = fitting_size(ui, &figures, ui.available_width(), FIGURES_SIZES);
        ui.add(Label::new(RichText::new(figures).size(size)).truncate());
    });
    actions
}
