//! The leader's swarm over the bars of its best move.

use super::bars::{BAR_WIDTH, chart, edges};
use super::views::LeaderView;
use crate::figure::model::description::{Figure, Mark, Marker, Swatch};
use crate::figure::model::indexed::Indexed;
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::{round_range, round_step};
use crate::optimiser::Fate;

/// The swarm is thinned to about this many dots in all.
const MOST_DOTS: usize = 2400;
/// An axis reaches at most about this many times the tallest bar, however wide the variables' ranges are.
const HEADROOM: f64 = 1.5;

impl LeaderView<'_> {
    /// The leader's best move in one `family`, with the ranges behind it and a dot on each bar for each particle.
    /// A dot's tag is its particle.
    pub fn bars(&self, family: &Indexed) -> Figure {
        if let Some(grid) = self.choices(family) {
            return grid;
        }
        let game = self.game;
        let best = self.whole_point();
        let best = best.as_deref().unwrap_or(&self.moment.trace.best);
        let role = if self.hand.is_some() {
            Role::Accent
        } else {
            Role::Best
        };
        let mut figure = chart(game, family, best, self.latest_point(), role);
        let mut caps = Vec::new();
        for mark in &mut figure.marks {
            if let Mark::Patch { x, y, tag, ink } = mark {
                let end = if y[0] < 0.0 { y[0] } else { y[1] };
                caps.push(Mark::line(x.map(|x| [x, end]).to_vec(), ink.role, 3.0));
                *tag = None;
                // The dots must show on it.
                ink.opacity = if self.is_swarm_at_work() { 0.3 } else { 0.7 };
            }
        }
        let lows = family.totals(|variable| game.variables()[variable].extent.from);
        let highs = family.totals(|variable| game.variables()[variable].extent.to);
        let ranges = round_range(lows.values().chain(highs.values()).copied().chain([0.0]));
        // Room for the swarm around the bars, but not so much that they vanish.
        let [bottom, top] = figure.y.range;
        let room = round_step(HEADROOM * top.max(-bottom));
        figure.y.range = [
            ranges[0].max(-room).min(bottom),
            ranges[1].min(room).max(top),
        ];
        let range = |((&index, &low), &high): ((&u32, &f64), &f64)| Mark::Patch {
            x: edges(index),
            y: [low, high].map(|end| figure.y.pin(end)),
            ink: Role::Grid.faded(0.7),
            tag: None,
        };
        let ranges: Vec<Mark> = lows.iter().zip(highs.values()).map(range).collect();
        figure.marks.splice(0..0, ranges);
        if family.rows.len() == 1 {
            figure.explain(Swatch::Patch(role), self.bars_name());
        }
        figure.explain(Swatch::Patch(Role::Grid), "range");
        self.draw_dots(&mut figure, family);
        figure.marks.extend(caps);
        figure
    }

    fn is_swarm_at_work(&self) -> bool {
        let has_stopped = self
            .moment
            .course
            .is_some_and(|course| course.polished() > 0.0);
        !has_stopped && self.outcome.is_none() && self.hand.is_none()
    }

    fn bars_name(&self) -> &'static str {
        let frame = self.moment.course.map(|course| course.frame);
        match frame.is_some_and(|frame| frame.progress.best.is_none()) {
            _ if self.hand.is_some() => "you",
            true if self.is_swarm_at_work() => "nearest to feasible",
            _ => "best",
        }
    }

    fn draw_dots(&self, figure: &mut Figure, family: &Indexed) {
        let moment = &self.moment;
        let count = moment.trace.count();
        let strength = if self.is_swarm_at_work() { 0.9 } else { 0.3 };
        // Each particle keeps its own place across the bars, so that they do not hide one another.
        let places = |particle: usize| {
            let position = moment.position(particle);
            let offset = BAR_WIDTH * ((particle as f64 + 0.5) / count as f64 - 0.5);
            let totals = family.totals(|variable| position[variable]).into_iter();
            totals.map(move |(index, total)| [f64::from(index) + offset, total])
        };
        let stride = (count * self.game.leader().variables.len()).div_ceil(MOST_DOTS);
        for particle in (0..count).step_by(stride.max(1)) {
            for (fate, opacity) in moment.looks(particle) {
                let ink = fate.look().1.faded(strength * opacity);
                for at in places(particle) {
                    figure.spot(at, Marker::Speck, ink, Some(particle));
                }
            }
        }
        let picked = moment.chosen.into_iter().chain(moment.hovered);
        for particle in picked.filter(|&particle| particle < count) {
            let points = places(particle).map(|at| figure.pin(at)).collect();
            figure
                .marks
                .push(Mark::line(points, Role::Text.faded(0.7), 2.0));
        }
        let names = if moment.trace.is_bred() {
            &["child", "", "dropped"]
        } else {
            &["particle", "newcomer", "dropped"]
        };
        for (fate, name) in Fate::ALL
            .into_iter()
            .zip(names)
            .filter(|(_, name)| !name.is_empty())
        {
            figure.explain(Swatch::Dot(Marker::Circle, fate.look().1), name);
        }
    }
}
