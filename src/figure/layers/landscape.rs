//! A player's landscape: a payoff curve over one variable, or a map over two.

use super::particles::{ISLAND, Projection};
use super::words::measure;
use crate::figure::model::description::{Axis, Camera, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::game::{Game, Setting};
use crate::number;
use crate::numeric::Score;
use crate::run::{Slice, Terrain};

/// A particle is faintest this far from the slice, as a share of the hidden variables' windows.
const FAR_OFF: f64 = 0.35;
const FAINTEST: f32 = 0.52;
/// What parts a bar or a cell from the next, as a share of its width.
const BAR_GAP: f64 = 0.12;
const CELL_GAP: f64 = 0.03;
/// How many times its own width infeasible ground goes on past the end of a curve.
const BEYOND: f64 = 20.0;
/// A bend of this share of a curve's axis shows neither in the picture nor in the four digits under the pointer.
const UNSEEN_BEND: f64 = 1e-4;
/// A note names this many hidden variables.
const MOST_NAMED: usize = 4;

/// A terrain, and how it is looked at.
#[derive(Clone, Copy)]
pub(crate) struct Scenery<'a> {
    pub terrain: &'a Terrain,
    /// What the axes span, where that is not the terrain's own range.
    pub ranges: [Option<[f64; 2]>; 2],
    pub camera: Option<Camera>,
}

impl<'a> From<&'a Terrain> for Scenery<'a> {
    fn from(terrain: &'a Terrain) -> Self {
        Self {
            terrain,
            ranges: [None; 2],
            camera: None,
        }
    }
}

/// Puts points on a terrain's figure.
pub(crate) struct Ground<'a> {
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
        self.terrain.slice.axes[axis]
            .0
            .saturating_add_signed(-self.first)
    }

    /// Puts ground under a feasible point at `at`, if the slice has none there.
    pub fn support(&self, figure: &mut Figure, at: Place) {
        figure.marks.extend(
            self.seems_infeasible(at)
                .then(|| Mark::dot(at, Marker::Island, ISLAND)),
        );
    }

    /// Where a point of the whole game is drawn, given the player's payoff there.
    pub fn locate(&self, variables: &[f64], payoff: Option<f64>) -> Place {
        let [x, y] = self.terrain.slice.place(variables);
        [
            x,
            if self.terrain.is_map() {
                y
            } else {
                self.y.pin(payoff.unwrap_or(f64::MIN))
            },
        ]
    }
}

impl Projection for Ground<'_> {
    fn place(&self, position: &[f64], score: Option<Score>) -> Place {
        let x = position[self.coordinate(0)];
        if self.terrain.is_map() {
            return [x, position[self.coordinate(1)]];
        }
        let scored = score
            .and_then(Score::feasible_cost)
            .zip(self.sign)
            .map(|(cost, sign)| sign * cost);
        // With no payoff, a particle lies on the floor.
        [
            x,
            scored
                .or_else(|| self.terrain.height(x))
                .unwrap_or(self.y.range[0]),
        ]
    }

    fn shift(&self, step: &dyn Fn(usize) -> f64, order: usize) -> (Place, Place) {
        match self.terrain.is_map() {
            true => (
                [step(self.coordinate(0)), step(self.coordinate(1))],
                [0.0; 2],
            ),
            false => (
                [step(self.coordinate(0)), 0.0],
                [0.0, self.y.at(0.07 * order as f64) - self.y.at(0.0)],
            ),
        }
    }

    fn between(&self, from: Place, to: Place, share: f64) -> Place {
        let [x, y] = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
        if !self.is_curved() {
            return [x, y];
        }
        // Along the curve, and as far off it as the ends are. Above it would read as a payoff that nothing gives.
        let ground = |x: f64| self.terrain.height(x).unwrap_or(self.y.range[0]);
        let chord = ground(from[0]) + share * (ground(to[0]) - ground(from[0]));
        [x, ground(x) + y - chord]
    }

    fn is_curved(&self) -> bool {
        !self.terrain.is_map()
    }

    fn presence(&self, position: &[f64]) -> f32 {
        let slice = &self.terrain.slice;
        if slice.is_profile {
            return 1.0;
        }
        let off = |&(variable, width): &(usize, f64)| {
            ((position[variable.saturating_add_signed(-self.first)] - slice.through[variable])
                / width)
                .powi(2)
        };
        let distance =
            (slice.hidden.iter().map(off).sum::<f64>() / slice.hidden.len().max(1) as f64).sqrt();
        1.0 - (1.0 - FAINTEST) * (distance / FAR_OFF).min(1.0) as f32
    }

    fn seems_infeasible(&self, place: Place) -> bool {
        let raster = self.terrain.raster.as_ref().filter(|_| self.sign.is_some());
        self.terrain.slice.is_cut()
            && raster
                .and_then(|map| map.footing_at(place))
                .is_some_and(|f| f < 0.3)
    }
}

/// Where the player's other variables are held.
fn held(game: &Game, terrain: &Terrain) -> String {
    let slice = &terrain.slice;
    let own = game.players()[slice.player].variables.clone();
    let others = own.filter(|variable| slice.axes.iter().all(|(plotted, _)| plotted != variable));
    let named = |(order, variable): (usize, usize)| match order {
        MOST_NAMED => "…".into(),
        _ if slice.is_profile => pretty_name(&game.variables()[variable].name),
        _ => {
            let value = number::tuple(&[slice.through[variable]], 3);
            format!(
                "{} = {value}",
                pretty_name(&game.variables()[variable].name)
            )
        }
    };
    others
        .take(MOST_NAMED + 1)
        .enumerate()
        .map(named)
        .collect::<Vec<_>>()
        .join(", ")
}

/// One of the axes of `slice`. A variable that shares its name with a setting is told from it by its owner's.
pub(crate) fn variable_axis(game: &Game, slice: &Slice, variable: usize, range: [f64; 2]) -> Axis {
    let name = &game.variables()[variable].name;
    let owner = match Setting::ALL
        .iter()
        .any(|setting| setting.info().symbol == name)
    {
        true => format!(" ({})", game.players()[slice.player].name),
        false => String::new(),
    };
    let ticks = if game.variables()[variable].is_whole {
        Ticks::Whole
    } else {
        Ticks::Linear
    };
    Axis::new(pretty_name(name) + &owner, range, ticks)
}

/// The figure of a terrain with nobody on it. A curve's axis also holds the heights `also`.
pub(crate) fn landscape<'a>(game: &Game, scenery: impl Into<Scenery<'a>>, also: &[f64]) -> Figure {
    let Scenery {
        terrain,
        ranges,
        camera,
    } = scenery.into();
    let slice = &terrain.slice;
    let axis = |(variable, range)| variable_axis(game, slice, variable, range);
    let value = measure(game, slice.player);
    let heights = || Axis::around(value, terrain.span.into_iter().chain(also.iter().copied()));
    let x = axis(slice.axes[0]);
    let y = slice.axes.get(1).copied().map_or_else(heights, axis);
    let mut figure = Figure {
        x,
        y,
        note: held(game, terrain),
        is_plane: terrain.is_map(),
        ..Figure::default()
    };
    figure.x.range = ranges[0].unwrap_or(figure.x.range);
    figure.y.range = ranges[1].unwrap_or(figure.y.range);
    match &terrain.raster {
        Some(raster) => {
            figure.scale = raster
                .gaps
                .iter()
                .any(|gap| !gap.is_nan())
                .then(|| (value.into(), terrain.span));
            figure.camera = camera;
            figure.marks.push(Mark::Image(raster.clone()));
            let boundaries = terrain.boundaries.iter().filter(|_| camera.is_none());
            figure.marks.extend(
                boundaries.map(|ends| Mark::line(ends.to_vec(), Role::Faint.faded(0.7), 1.2)),
            );
        }
        None if terrain.is_map() => {
            figure.scale = Some((value.into(), terrain.span));
            draw_cells(&mut figure, terrain);
        }
        None if terrain.curve.is_empty() => draw_bars(&mut figure, terrain),
        None => draw_curve(&mut figure, terrain),
    }
    if terrain.has_infeasible {
        figure.explain(Swatch::Patch(Role::Infeasible), "infeasible");
        if slice.is_cut() {
            figure.explain(
                Swatch::Dot(Marker::Island, ISLAND),
                "feasible off the slice",
            );
        }
    }
    figure
}

/// `edges` drawn in by a share of their width, if they are those of a whole number.
fn parted([low, high]: [f64; 2], axis: &Axis, share: f64) -> [f64; 2] {
    let gap = if axis.ticks == Ticks::Whole {
        share * (high - low)
    } else {
        0.0
    };
    [low + gap, high - gap]
}

/// A bar for each whole number.
fn draw_bars(figure: &mut Figure, terrain: &Terrain) {
    let [floor, ceiling] = [figure.y.at(-2.0), figure.y.at(3.0)];
    for cell in &terrain.cells {
        let x = parted(cell.x, &figure.x, BAR_GAP);
        let top = cell.sample.payoff.max(floor).min(ceiling);
        let (y, ink) = match cell.sample.is_feasible {
            true => ([floor, top], Role::Payoff.faded(0.25)),
            false => ([floor, ceiling], Role::Infeasible.faded(0.85)),
        };
        figure.marks.push(Mark::Patch {
            x,
            y,
            ink,
            tag: None,
        });
        if cell.sample.is_feasible {
            figure
                .marks
                .push(Mark::line(x.map(|x| [x, top]).to_vec(), Role::Payoff, 2.2));
        }
    }
}

/// A cell for each whole point, coloured by its payoff.
fn draw_cells(figure: &mut Figure, terrain: &Terrain) {
    let [worst, best] = terrain.span;
    for cell in &terrain.cells {
        let share = if worst == best {
            0.5
        } else {
            (cell.sample.payoff - worst) / (best - worst)
        };
        let role = match cell.sample.is_feasible {
            true => Role::Level(1 + (254.0 * share.clamp(0.0, 1.0)) as u8),
            false => Role::Infeasible,
        };
        figure.marks.push(Mark::Patch {
            x: parted(cell.x, &figure.x, CELL_GAP),
            y: parted(cell.y, &figure.y, CELL_GAP),
            ink: role.into(),
            tag: None,
        });
    }
}

/// `points` without those that lie within `tolerance` of a line through their neighbours. Each costs every frame time.
fn simplified(points: Vec<Place>, tolerance: f64) -> Vec<Place> {
    let mut kept = vec![points[0]];
    let mut from = 0;
    for to in 2..points.len() {
        let ([x0, y0], [x1, y1]) = (points[from], points[to]);
        // On a smooth stretch the middle strays most, and at a kink the point before the end.
        let is_straight = [from.midpoint(to), to - 1].into_iter().all(|index| {
            let [x, y] = points[index];
            (y - y0 - (y1 - y0) * (x - x0) / (x1 - x0)).abs() <= tolerance
        });
        if !is_straight {
            from = to - 1;
            kept.push(points[from]);
        }
    }
    kept.extend(points.last().filter(|_| points.len() > 1));
    kept
}

fn draw_curve(figure: &mut Figure, terrain: &Terrain) {
    let last = (terrain.curve.len() - 1) as f64;
    let along = Axis::new("", terrain.slice.axes[0].1, Ticks::None);
    // Well past the axis, which the viewer may be dragging.
    let reach = Axis::new("", [figure.y.at(-2.0), figure.y.at(3.0)], Ticks::None);
    let [floor, ceiling] = reach.range;
    let mut start = 0;
    let mut lines = Vec::new();
    for stretch in terrain
        .curve
        .chunk_by(|a, b| (a.is_feasible, a.payoff.is_nan()) == (b.is_feasible, b.payoff.is_nan()))
    {
        let x = |offset: f64| along.pin(along.at((start as f64 + offset) / last));
        let points: Vec<Place> = stretch
            .iter()
            .enumerate()
            .map(|(index, s)| [x(index as f64), reach.pin(s.payoff)])
            .collect();
        let points = simplified(points, UNSEEN_BEND * (figure.y.at(1.0) - figure.y.at(0.0)));
        if stretch[0].is_feasible {
            let columns = points.iter().map(|&[x, y]| [x, floor, y]).collect();
            lines.extend([
                Mark::Band {
                    columns,
                    ink: Role::Payoff.faded(0.13),
                },
                Mark::line(points, Role::Payoff, 2.2),
            ]);
        } else {
            // A frame is cut where only infeasible ground is left, so grey that reaches its end goes on.
            let from = if start == 0 {
                along.at(-BEYOND)
            } else {
                x(-0.5)
            };
            let is_last = start + stretch.len() == terrain.curve.len();
            let to = if is_last {
                along.at(1.0 + BEYOND)
            } else {
                x(stretch.len() as f64 - 0.5)
            };
            let x = [from, to];
            figure.marks.push(Mark::Patch {
                x,
                y: reach.range,
                ink: Role::Infeasible.faded(0.85),
                tag: None,
            });
            lines.extend(
                stretch[0]
                    .payoff
                    .is_finite()
                    .then(|| Mark::line(points, Role::Payoff.faded(0.4), 1.5)),
            );
        }
        start += stretch.len();
    }
    let boundary = |[[x, _], _]: &[Place; 2]| {
        Mark::line(
            vec![[*x, floor], [*x, ceiling]],
            Role::Faint.faded(0.7),
            1.2,
        )
    };
    figure
        .marks
        .extend(terrain.boundaries.iter().map(boundary).chain(lines));
}

/// Adds the payoff curve from `before` a constant was moved, on axes that hold it as well as the present one.
#[cfg(feature = "gui")]
pub(crate) fn draw_ghost(figure: &mut Figure, before: &Terrain, now: &Terrain) {
    let [(variable, range)] = before.slice.axes[..] else {
        return;
    };
    if now.is_map() || before.curve.is_empty() || now.slice.axes[0].0 != variable {
        return;
    }
    let along = Axis::new("", range, Ticks::None);
    let last = (before.curve.len() - 1) as f64;
    let samples = before.curve.iter().enumerate();
    let places: Vec<Option<Place>> = samples
        .map(|(index, it)| {
            it.is_feasible
                .then(|| [along.at(index as f64 / last), it.payoff])
        })
        .collect();
    for stretch in places.split(Option::is_none) {
        let points = stretch.iter().flatten().copied().collect();
        figure
            .marks
            .push(Mark::line(points, Role::Faint.faded(0.6), 1.6));
    }
    figure.explain(Swatch::Line(Role::Faint), "before");
    for (axis, [from, to]) in [
        (&mut figure.x, range),
        (&mut figure.y, Axis::around("", before.span).range),
    ] {
        axis.range = [axis.range[0].min(from), axis.range[1].max(to)];
    }
}
