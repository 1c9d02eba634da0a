//! What a plot shows, in its own units. The window and the exports both draw from this.

use super::palette::{Ink, Role};
use crate::figure::render::shapes::Align;
use crate::figure::render::ticks::{Ticks, round_range};
use crate::run::Raster;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A place in a figure's own units.
pub(crate) type Place = [f64; 2];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Figure {
    pub title: String,
    /// A small line over the plot, such as where a slice is taken.
    pub note: String,
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<Mark>,
    pub legend: Vec<(Swatch, String)>,
    /// The colour scale's name, and its values at the dim end and the bright.
    pub scale: Option<(String, [f64; 2])>,
    /// With one, a figure that has an image is drawn as a surface, and its marks on that.
    pub camera: Option<Camera>,
    /// Whether both axes are things that can be chosen, so that any place on it means something.
    pub is_plane: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Axis {
    pub label: String,
    pub range: [f64; 2],
    pub ticks: Ticks,
}

/// Where a surface is seen from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Camera {
    /// In radians: round the upright axis, and up from the floor.
    pub turn: f32,
    pub tilt: f32,
    pub zoom: f32,
    /// How far the picture is moved, as a share of the plot's height.
    pub shift: [f32; 2],
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            turn: -0.55,
            tilt: 0.55,
            zoom: 1.0,
            shift: [0.0; 2],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Marker {
    Circle,
    Diamond,
    Cross,
    Square,
    Star,
    Ring,
    Triangle,
    /// A small dot on the edge, for something that lies beyond it.
    Speck,
    /// A patch of ground under another marker.
    Island,
    /// These tell lines apart and do not hide them.
    SmallCircle,
    SmallSquare,
    SmallDiamond,
    SmallRing,
}

impl Marker {
    pub(crate) fn is_small(self) -> bool {
        matches!(
            self,
            Self::SmallCircle | Self::SmallSquare | Self::SmallDiamond
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Swatch {
    Dot(Marker, Role),
    Line(Role),
    Dashes(Role),
    Patch(Role),
}

/// A `tag` makes a mark answer to the pointer, as a particle or a cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Mark {
    Line {
        points: Vec<Place>,
        ink: Ink,
        width: f32,
        dashed: bool,
    },
    /// Each entry is x, low, high.
    Band {
        columns: Vec<[f64; 3]>,
        ink: Ink,
    },
    Dot {
        at: Place,
        marker: Marker,
        ink: Ink,
        tag: Option<usize>,
    },
    Patch {
        x: [f64; 2],
        y: [f64; 2],
        ink: Ink,
        tag: Option<usize>,
    },
    Arrow {
        from: Place,
        to: Place,
        ink: Ink,
    },
    Text {
        at: Place,
        text: String,
        ink: Ink,
        align: Align,
    },
    /// Text on a plate, which lines do not show through.
    Label {
        at: Place,
        text: String,
        ink: Ink,
        align: Align,
    },
    /// An arrow with a label, drawn long enough to see however near its ends are.
    Callout {
        from: Place,
        to: Place,
        text: String,
        ink: Ink,
    },
    /// A few words across the top of the plot, for as long as they hold.
    Banner {
        text: String,
        ink: Ink,
    },
    /// A landscape over two variables.
    Image(Arc<Raster>),
}

impl Mark {
    pub(crate) fn line(points: Vec<Place>, ink: impl Into<Ink>, width: f32) -> Self {
        Self::Line {
            points,
            ink: ink.into(),
            width,
            dashed: false,
        }
    }

    pub(crate) fn dashes(points: Vec<Place>, ink: impl Into<Ink>, width: f32) -> Self {
        Self::Line {
            points,
            ink: ink.into(),
            width,
            dashed: true,
        }
    }

    pub(crate) fn dot(at: Place, marker: Marker, ink: impl Into<Ink>) -> Self {
        Self::Dot {
            at,
            marker,
            ink: ink.into(),
            tag: None,
        }
    }
}

impl Axis {
    pub(crate) fn new(label: impl Into<String>, range: [f64; 2], ticks: Ticks) -> Self {
        Self {
            label: label.into(),
            range,
            ticks,
        }
    }

    /// An axis that holds `values` and ends on round numbers, so that it seldom has to move.
    pub(crate) fn around(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::new(label, round_range(values), Ticks::Linear)
    }

    /// The name of its scale, if equal lengths along it are not equal amounts and its numbers do not make that plain.
    pub(crate) fn uneven_scale(&self) -> Option<&'static str> {
        match self.ticks {
            Ticks::Root | Ticks::Timeline(_) => Some("√ scale"),
            _ => None,
        }
    }

    /// Its label, with the name of an uneven scale.
    pub(crate) fn title(&self) -> String {
        match self.uneven_scale() {
            Some(scale) if !self.label.is_empty() => format!("{} ({scale})", self.label),
            _ => self.label.clone(),
        }
    }

    pub(crate) fn pin(&self, value: f64) -> f64 {
        value.max(self.range[0]).min(self.range[1])
    }

    pub(crate) fn at(&self, fraction: f64) -> f64 {
        self.range[0] + fraction * (self.range[1] - self.range[0])
    }

    /// The number that a place on the axis stands for. On a timeline it is a place of the playhead.
    #[cfg(feature = "gui")]
    pub fn value(&self, place: f64) -> f64 {
        self.ticks.value(place)
    }
}

impl Figure {
    /// A figure that only says why there is nothing to draw.
    pub fn message(title: &str, text: &str) -> Self {
        let unit = Axis::new("", [0.0, 1.0], Ticks::None);
        let marks = vec![Mark::Text {
            at: [0.5, 0.5],
            text: text.into(),
            ink: Role::Faint.into(),
            align: Align::Middle,
        }];
        Self {
            title: title.into(),
            x: unit.clone(),
            y: unit,
            marks,
            ..Self::default()
        }
    }

    pub(crate) fn explain(&mut self, swatch: Swatch, text: &str) {
        self.legend.push((swatch, text.into()));
    }

    pub fn raster(&self) -> Option<&Arc<Raster>> {
        self.marks.iter().find_map(|mark| {
            if let Mark::Image(raster) = mark {
                Some(raster)
            } else {
                None
            }
        })
    }

    pub fn ranges(&self) -> [[f64; 2]; 2] {
        [self.x.range, self.y.range]
    }

    /// The nearest place inside the axes.
    pub(crate) fn pin(&self, [x, y]: Place) -> Place {
        [self.x.pin(x), self.y.pin(y)]
    }

    /// Widens the axes, if need be, to hold `at` with a little to spare.
    pub(crate) fn make_room_for(&mut self, at: Place) {
        for (axis, at) in [&mut self.x, &mut self.y].into_iter().zip(at) {
            let [from, to] = axis.range;
            let spare = 0.04 * (to.max(at) - from.min(at));
            if at.is_finite() && at < from {
                axis.range[0] = at - spare;
            } else if at.is_finite() && at > to {
                axis.range[1] = at + spare;
            }
        }
    }

    /// Adds a marker, or if it lies beyond the axes a speck on their edge.
    pub(crate) fn spot(&mut self, at: Place, marker: Marker, ink: Ink, tag: Option<usize>) {
        let pinned = self.pin(at);
        let is_beyond = |axis: &Axis, by: f64| by.abs() > 0.005 * (axis.range[1] - axis.range[0]);
        let is_beyond =
            is_beyond(&self.x, at[0] - pinned[0]) || is_beyond(&self.y, at[1] - pinned[1]);
        self.marks.push(Mark::Dot {
            at: pinned,
            marker: if is_beyond { Marker::Speck } else { marker },
            ink,
            tag,
        });
    }
}

/// Which entry of `legend` stands for `mark`: one drawn like it, or else one of its colour.
#[cfg(feature = "gui")]
pub(crate) fn entry_of(legend: &[(Swatch, String)], mark: &Mark) -> Option<usize> {
    let like = match *mark {
        Mark::Line {
            ink, dashed: true, ..
        } => Swatch::Dashes(ink.role),
        Mark::Line { ink, .. }
        | Mark::Band { ink, .. }
        | Mark::Arrow { ink, .. }
        | Mark::Callout { ink, .. } => Swatch::Line(ink.role),
        Mark::Dot { marker, ink, .. } => Swatch::Dot(marker, ink.role),
        Mark::Patch { ink, .. } => Swatch::Patch(ink.role),
        Mark::Text { .. } | Mark::Label { .. } | Mark::Banner { .. } | Mark::Image(_) => {
            return None;
        }
    };
    let role = |(Swatch::Dot(_, role)
                | Swatch::Line(role)
                | Swatch::Dashes(role)
                | Swatch::Patch(role))| role;
    let swatches = || legend.iter().map(|(swatch, _)| *swatch);
    swatches()
        .position(|swatch| swatch == like)
        .or_else(|| swatches().position(|swatch| role(swatch) == role(like)))
}

/// The legends of `figures` as one, for plots that share it.
pub(crate) fn legend_only<'a>(figures: impl Iterator<Item = &'a Figure>) -> Figure {
    let mut legend = Vec::new();
    for entry in figures.flat_map(|figure| &figure.legend) {
        if !legend.contains(entry) {
            legend.push(entry.clone());
        }
    }
    Figure {
        legend,
        ..Figure::default()
    }
}
