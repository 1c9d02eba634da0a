//! Where an impossible payoff comes from: the followers' error, beside what the leader gains by it.

use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place};
use crate::figure::model::palette::Role;
use crate::figure::plots::list::{Group, Plot};
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::game::Game;
use crate::number;
use crate::run::Audit;
use crate::run::Claim;
use crate::solver::Executor;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["error-and-gain"],
    title: |_| "Error and gain",
    help: "How far the followers' answers are from their true replies, and what the leader seems to gain by that.",
    group: Group::Search,
    width: 620.0,
    applies_to: |game| game.has_one_goal() && !game.followers().is_empty(),
    draw: |data| {
        let run = data.curves.run;
        let audit = |claim: &Claim| claim.audit(run.recipe.game.model(), &Executor::new(false));
        let audits: Vec<Audit> = Claim::all_of(run).iter().filter_map(audit).collect();
        error_and_gain(run.game(), &audits, run.iterations(), run.iterations()).into()
    },
    ..Plot::SCENE
};

/// Below this share of the numbers compared, a difference is rounding and the axis does not magnify it.
const NOTICEABLE: f64 = 1e-3;

/// `height` of each audit as stairs over the iterations, drawn up to `until` of `length`.
fn stairs(
    audits: &[Audit],
    [until, length]: [usize; 2],
    y: Axis,
    role: Role,
    height: impl Fn(&Audit) -> f64,
) -> Figure {
    let mut points: Vec<Place> = Vec::new();
    let ends = audits
        .iter()
        .skip(1)
        .map(|next| next.claim.iteration)
        .chain([usize::MAX]);
    for (audit, end) in audits
        .iter()
        .zip(ends)
        .filter(|(audit, _)| audit.claim.iteration <= until)
    {
        points.extend(
            [audit.claim.iteration, end.min(until)]
                .map(|iteration| [iteration as f64, height(audit)]),
        );
    }
    let columns = points
        .iter()
        .map(|&[x, y]| [x, y.min(0.0), y.max(0.0)])
        .collect();
    let head = points.last().map(|&at| Mark::dot(at, Marker::Circle, role));
    let marks = [
        Mark::Band {
            columns,
            ink: role.faded(0.25),
        },
        Mark::line(points, role, 2.6),
    ]
    .into_iter()
    .chain(head)
    .collect();
    Figure {
        x: Axis::new(
            "the leader's iteration",
            [0.0, length as f64 + 1.0],
            Ticks::Whole,
        ),
        y,
        marks,
        ..Figure::default()
    }
}

/// The error and the gain of the swarm's best, up to the iteration `until` of `length`.
pub(crate) fn error_and_gain(
    game: &Game,
    audits: &[Audit],
    until: usize,
    length: usize,
) -> [Figure; 2] {
    let Some(now) = audits.iter().rfind(|audit| audit.claim.iteration <= until) else {
        return [(); 2].map(|()| Figure::message("", "no move that is open to the leader yet"));
    };
    let error = |audit: &Audit| audit.worst().1;
    let gain = |audit: &Audit| game.leader().sign * (audit.payoff - audit.claim.payoff);
    let axis = |label: &str, height: &dyn Fn(&Audit) -> f64, size: f64| {
        Axis::around(
            label,
            audits.iter().map(height).chain([0.0, NOTICEABLE * size]),
        )
    };
    let size = now
        .variables
        .iter()
        .fold(0.0, |size: f64, at| size.max(at.abs()));
    let errors = stairs(
        audits,
        [until, length],
        axis("distance from the true reply", &error, size),
        Role::Bad,
        error,
    );
    let gains = stairs(
        audits,
        [until, length],
        axis("gain by that error", &gain, now.payoff.abs()),
        Role::Best,
        gain,
    );

    let variable = now.worst().0;
    let five = |value: f64| number::significant(value, 5);
    let said = five(now.claim.variables[variable]);
    let meant = five(now.variables[variable]);
    let owner = game
        .players()
        .iter()
        .find(|player| player.variables.contains(&variable))
        .map_or("", |player| &player.name);
    let error_note = match said == meant {
        true => "The followers' replies are right".into(),
        false => format!(
            "{owner}: {} = {said}, not {meant}",
            pretty_name(&game.variables()[variable].name)
        ),
    };
    let gain_note = format!(
        "Claimed {}, really {}",
        five(now.claim.payoff),
        five(now.payoff)
    );
    [
        Figure {
            title: "The followers' error".into(),
            note: error_note,
            ..errors
        },
        Figure {
            title: "The leader's gain".into(),
            note: gain_note,
            ..gains
        },
    ]
}
