//! A player's landscape: a payoff curve over one variable, or a heat map over two.

use super::particles::Projection;
use super::{Axis, Figure, Mark, Place, Role, Swatch, Ticks};
use crate::formula::pretty_name;
use crate::game::Game;
use crate::number;
use crate::numeric::Score;
use crate::run::Terrain;

/// Puts points on a terrain's figure.
pub(super) struct Ground<'a> {
    pub terrain: &'a Terrain,
    pub y: Axis,
    /// The game's variable that a point's coordinate 0 stands for. It is negative where a particle
    /// starts with other followers' coordinates.
    pub first: isize,
    /// What turns a score's cost into a height; `None` if the scores are not payoffs.
    pub sign: Option<f64>,
}

impl Ground<'_> {
    fn coordinate(&self, axis: usize) -> usize {
        self.terrain.slice.axes[axis].0.saturating_add_signed(-self.first)
    }

    /// Where a point of the whole game is drawn, given the player's payoff there.
    pub fn locate(&self, variables: &[f64], payoff: Option<f64>) -> Place {
        let along = |axis: usize| self.terrain.slice.axes.get(axis).map(|(variable, _)| variables[*variable]);
        let x = along(0).unwrap_or(0.0);
        [x, along(1).unwrap_or_else(|| self.y.pin(payoff.unwrap_or(f64::MIN)))]
    }
}

impl Projection for Ground<'_> {
    fn place(&self, position: &[f64], score: Option<Score>) -> Place {
        let x = position[self.coordinate(0)];
        if self.terrain.raster.is_some() {
            return [x, position[self.coordinate(1)]];
        }
        let scored = score.and_then(Score::feasible_cost).zip(self.sign).map(|(cost, sign)| sign * cost);
        // With no payoff, a particle lies on the floor.
        [x, self.y.pin(scored.or_else(|| self.terrain.height(x)).unwrap_or(f64::MIN))]
    }

    fn shift(&self, step: &dyn Fn(usize) -> f64, order: usize) -> (Place, Place) {
        match self.terrain.raster {
            Some(_) => ([step(self.coordinate(0)), step(self.coordinate(1))], [0.0; 2]),
            None => ([step(self.coordinate(0)), 0.0], [0.0, self.y.at(0.07 * order as f64) - self.y.at(0.0)]),
        }
    }
}

/// The figure of `terrain` with nobody on it. A curve's axis also holds the heights `also`.
pub(super) fn landscape(game: &Game, terrain: &Terrain, also: &[f64]) -> Figure {
    let (slice, player) = (&terrain.slice, &game.players()[terrain.slice.player]);
    let axis = |(variable, range): (usize, [f64; 2])| {
        Axis::new(pretty_name(&game.variables()[variable].name), range, Ticks::Linear)
    };
    let value = if player.sign < 0.0 { "payoff" } else { "cost" };
    let mut figure = Figure { x: axis(slice.axes[0]), ..Figure::default() };
    let held = player.variables.clone().filter(|variable| slice.axes.iter().all(|(plotted, _)| plotted != variable));
    let held: Vec<String> = held
        .map(|variable| {
            format!(
                "{} = {}",
                pretty_name(&game.variables()[variable].name),
                number::significant(slice.through[variable], 3)
            )
        })
        .collect();
    figure.note = held.join(", ");
    let is_infeasible = match &terrain.raster {
        Some(raster) => {
            figure.y = axis(slice.axes[1]);
            figure.scale = raster.levels.iter().any(|&level| level > 0).then(|| (value.into(), terrain.span));
            figure.marks.push(Mark::Image(raster.clone()));
            figure
                .marks
                .extend(terrain.boundaries.iter().map(|boundary| Mark::line(boundary.to_vec(), Role::Faint, 1.5)));
            raster.feasible.contains(&false)
        }
        None => {
            figure.y = Axis::around(value, terrain.span.into_iter().chain(also.iter().copied()));
            draw_curve(&mut figure, terrain);
            terrain.curve.iter().any(|sample| !sample.is_feasible)
        }
    };
    if is_infeasible {
        figure.explain(Swatch::Patch(Role::Infeasible), "infeasible");
    }
    figure
}

fn draw_curve(figure: &mut Figure, terrain: &Terrain) {
    let last = (terrain.curve.len() - 1) as f64;
    let [floor, ceiling] = figure.y.range;
    let mut start = 0;
    let mut lines = Vec::new();
    for stretch in
        terrain.curve.chunk_by(|a, b| (a.is_feasible, a.payoff.is_nan()) == (b.is_feasible, b.payoff.is_nan()))
    {
        let x = |offset: f64| figure.x.pin(figure.x.at((start as f64 + offset) / last));
        let points: Vec<Place> =
            stretch.iter().enumerate().map(|(index, s)| [x(index as f64), figure.y.pin(s.payoff)]).collect();
        if stretch[0].is_feasible {
            let columns = points.iter().map(|&[x, y]| [x, floor, y]).collect();
            lines.extend([Mark::Band { columns, ink: Role::Payoff.faded(0.1) }, Mark::line(points, Role::Payoff, 2.2)]);
        } else {
            let x = [x(-0.5), x(stretch.len() as f64 - 0.5)];
            figure.marks.push(Mark::Patch { x, y: [floor, ceiling], ink: Role::Infeasible.faded(0.85), tag: None });
            lines.extend(stretch[0].payoff.is_finite().then(|| Mark::line(points, Role::Payoff.faded(0.4), 1.5)));
        }
        start += stretch.len();
    }
    let boundaries =
        terrain.boundaries.iter().map(|[[x, _], _]| Mark::line(vec![[*x, floor], [*x, ceiling]], Role::Faint, 1.5));
    figure.marks.extend(boundaries.chain(lines));
}
