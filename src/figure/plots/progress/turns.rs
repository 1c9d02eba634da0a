//! Several leaders: their moves turn by turn, and the progress of each one's swarms.

use super::curves::{Curves, place, points_within};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::plots::list::Plot;
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::play::{Turn, TurnKind};

/// As many as there are colours.
const MOST_CURVES: usize = 7;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["turns"],
    title: |_| "Turn by turn",
    help: "Several leaders' moves after each turn.",
    applies_to: |game| game.shown().has_turns,
    draw: |data| Vec::from_iter(data.curves.turns()),
    ..Plot::STRIP
};

/// Where each turn stands on the axis. A swarm's turn is one step, and so is a whole stretch of local turns.
fn steps(turns: &[Turn]) -> Vec<f64> {
    let is_local = |turn: &Turn| turn.kind == TurnKind::Local;
    let stretches = turns.chunk_by(|a, b| is_local(a) && is_local(b));
    let within = |(order, stretch): (usize, &[Turn])| {
        let count = stretch.len();
        (1..=count).map(move |turn| order as f64 - 1.0 + turn as f64 / count as f64)
    };
    stretches.enumerate().flat_map(within).collect()
}

impl Curves<'_> {
    fn turns(&self) -> Option<Figure> {
        let game = self.run.game();
        let turns = &self.run.turns;
        let steps = steps(turns);
        let shown = turns.partition_point(|turn| turn.after <= self.until);
        let variables = game.leader().variables.clone().take(MOST_CURVES);
        let values = turns
            .iter()
            .flat_map(|turn| variables.clone().map(|v| turn.moves[v]));
        let mut figure = Figure {
            title: format!("{}: the leaders' moves, turn by turn", game.name()),
            x: Axis::new("turn", [0.0, steps.last()?.max(4.0)], Ticks::Whole),
            y: Axis::around("move", values),
            ..Figure::default()
        };
        let mut explained = Vec::new();
        for (index, turn) in turns[..shown].iter().enumerate().skip(1) {
            let (role, name) = match turn.kind {
                TurnKind::Swarm => continue,
                TurnKind::Local => (Role::Polish, "local turns"),
                TurnKind::Bound => (Role::Bound, "bound's search"),
                TurnKind::Start => (Role::Faint, "new start"),
            };
            if steps[index].fract() == 0.0 {
                figure.marks.push(Mark::Patch {
                    x: [steps[index] - 1.0, steps[index]],
                    y: [figure.y.at(-9.0), figure.y.at(10.0)],
                    ink: role.faded(0.14),
                    tag: None,
                });
            }
            explained.push((Swatch::Patch(role), name));
        }
        for variable in variables {
            let role = Role::Series(variable);
            let places = turns[..shown].iter().zip(&steps);
            let places = places.map(|(turn, &step)| (turn, [step, turn.moves[variable]]));
            let line = places.clone().map(|(_, at)| at).collect();
            figure.marks.push(Mark::line(line, role, 2.0));
            let start = places.clone().next();
            figure
                .marks
                .extend(start.map(|(_, at)| Mark::dot(at, Marker::Speck, role)));
            let owner = Some(game.cast().owner(variable));
            let own =
                places.filter(|(turn, _)| turn.kind == TurnKind::Swarm && turn.leader == owner);
            figure
                .marks
                .extend(own.map(|(_, at)| Mark::dot(at, Marker::Circle, role)));
            figure.explain(
                Swatch::Line(role),
                &pretty_name(&game.variables()[variable].name),
            );
        }
        figure.explain(Swatch::Dot(Marker::Circle, Role::Text), "its swarm's turn");
        for (swatch, name) in explained {
            if figure.legend.iter().all(|(known, _)| *known != swatch) {
                figure.explain(swatch, name);
            }
        }
        Some(figure)
    }

    /// The best so far and off-line performance of each turn's swarm, in its leader's colour.
    pub(super) fn by_turns(&self) -> Figure {
        let game = self.run.game();
        let curve = &self.run.curve;
        let timeline = self.timeline();
        let bests = curve.iter().filter_map(|progress| progress.best);
        let mut figure = Figure {
            title: format!("{}: each leader's progress in its turns", game.name()),
            x: Axis::new(
                "iteration",
                [0.9, timeline.bounding(1.0)],
                Ticks::Timeline(timeline),
            ),
            y: Axis::around("mover's payoff or cost", bests),
            ..Figure::default()
        };
        for (leader, stretch) in self.run.swarms().filter(|(_, it)| it.start < self.until) {
            let role = Role::Series(leader);
            let shown = stretch.start..stretch.end.min(self.until);
            let off_line = points_within(curve, shown.clone(), |progress| progress.off_line);
            figure.marks.push(Mark::dashes(off_line, Role::Text, 1.2));
            let best = points_within(curve, shown.clone(), |progress| progress.best);
            figure.marks.push(Mark::line(best, role, 2.2));
            let head = curve[shown.end - 1]
                .best
                .map(|best| [place(shown.end), best]);
            figure
                .marks
                .extend(head.map(|at| Mark::dot(at, Marker::Speck, role)));
        }
        let leaders = game.cast().players[..game.cast().leaders]
            .iter()
            .enumerate();
        for (leader, player) in leaders.take(MOST_CURVES) {
            figure.explain(Swatch::Line(Role::Series(leader)), &player.name);
        }
        figure.explain(Swatch::Dashes(Role::Text), "off-line");
        figure
    }
}
