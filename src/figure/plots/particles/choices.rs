//! Many yes-or-no choices as a grid: a column for each choice, and a row for each particle.

use super::views::LeaderView;
use crate::figure::model::description::{Axis, Figure, Mark, Swatch};
use crate::figure::model::indexed::Indexed;
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::optimiser::Fate;

/// More cells could not be told apart, so of a large swarm the best particles are drawn.
const MOST_CELLS: usize = 4000;
/// What a cell fills of its column and its row.
const FILLED: f64 = 0.86;
/// The best move's row is as high as this share of all the others.
const BEST_SHARE: f64 = 0.14;

impl LeaderView<'_> {
    /// `None` unless `family` is one row of yes-or-no choices.
    pub(super) fn choices(&self, family: &Indexed) -> Option<Figure> {
        let members = &family.members;
        let is_binary = members
            .iter()
            .all(|it| self.game.variables()[it.place].is_binary());
        if !is_binary || family.rows.len() > 1 {
            return None;
        }
        let trace = self.moment.trace;
        let mut ranked: Vec<usize> = (0..trace.count()).collect();
        ranked.sort_by(|&a, &b| trace.scores[a].order(trace.scores[b]));
        ranked.truncate(MOST_CELLS.div_ceil(members.len()));
        let rows = ranked.len() as f64;
        let best_row = [rows + 0.5, rows + 0.5 + (BEST_SHARE * rows).max(1.0)];
        let indices = members.iter().map(|member| f64::from(member.index));
        let ends = [
            indices.clone().reduce(f64::min)? - 0.5,
            indices.reduce(f64::max)? + 0.5,
        ];
        let (role, name) = match self.hand {
            Some(_) => (Role::Accent, "you"),
            None => (Role::Best, "best"),
        };
        let names = vec![(best_row[0].midpoint(best_row[1]), name.to_owned())];
        let mut figure = Figure {
            title: format!("{}: {}", self.game.name(), family.name),
            x: Axis::new(family.name.clone(), ends, Ticks::Whole),
            y: Axis::new(
                "particles, best first",
                [0.0, best_row[1]],
                Ticks::Named(names),
            ),
            ..Figure::default()
        };
        let mut draw = |point: &[f64], y: [f64; 2], role: Role, tag: Option<usize>| {
            for member in members {
                let is_yes = point[member.place] >= 0.5;
                figure.marks.push(Mark::Patch {
                    x: [-0.5, 0.5].map(|side| f64::from(member.index) + FILLED * side),
                    y,
                    ink: if is_yes {
                        role.into()
                    } else {
                        Role::Grid.faded(0.6)
                    },
                    tag,
                });
            }
        };
        for (rank, &particle) in ranked.iter().enumerate() {
            let is_picked = [self.moment.hovered, self.moment.chosen].contains(&Some(particle));
            let role = if is_picked {
                Role::Accent
            } else {
                trace.fate(particle).look().1
            };
            let bottom = rows - 1.0 - rank as f64;
            draw(
                trace.position(particle),
                [bottom, bottom + FILLED],
                role,
                Some(particle),
            );
        }
        draw(
            self.whole_point().as_deref().unwrap_or(&trace.best),
            best_row,
            role,
            None,
        );
        figure.explain(Swatch::Patch(role), name);
        for fate in [Fate::Kept, Fate::New, Fate::Dropped, Fate::Recalled] {
            figure.explain(Swatch::Patch(fate.look().1), fate.word());
        }
        figure.explain(Swatch::Patch(Role::Grid), "no");
        Some(figure)
    }
}
