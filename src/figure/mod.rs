//! One description of every plot, and its layout into plain shapes. The window and the exports
//! both draw those shapes, so a slide shows what the screen did.

mod curves;
mod landscape;
mod layout;
mod markers;
mod palette;
mod parallel;
mod particles;
mod selection;
#[cfg(feature = "gui")]
mod studies;
#[cfg(test)]
mod tests;
mod ticks;
mod views;

pub(crate) use curves::{Curves, Overlay, follower_curves};
pub(crate) use layout::{Align, Scene, Shape, Style, tiles};
pub(crate) use palette::{Colour, Ink, Palette, Role};
pub(crate) use particles::{Moment, Phase};
pub(crate) use selection::selection;
#[cfg(feature = "gui")]
pub(crate) use studies::{Measure, bands, sweep};
pub(crate) use views::{LeaderView, follower_figure};

use crate::run::Raster;
use std::sync::Arc;

/// Inter, its heavier cut, and DejaVu Sans for the signs and scripts that Inter lacks.
pub(crate) const FONTS: [&[u8]; 3] = [
    include_bytes!("../../assets/fonts/Inter-Regular.otf"),
    include_bytes!("../../assets/fonts/Inter-SemiBold.otf"),
    include_bytes!("../../assets/fonts/DejaVuSans.ttf"),
];

/// A place in a figure's own units.
pub(crate) type Place = [f64; 2];

#[derive(Clone, Debug, Default, PartialEq)]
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
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Axis {
    pub label: String,
    pub range: [f64; 2],
    pub ticks: Ticks,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Ticks {
    #[default]
    None,
    Linear,
    Whole,
    /// Places on the axis are powers of ten.
    Log,
    Named(Vec<(f64, String)>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Marker {
    Circle,
    Diamond,
    Cross,
    Square,
    Star,
    Ring,
    Triangle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Swatch {
    Dot(Marker, Role),
    Line(Role),
    Dashes(Role),
    Patch(Role),
}

/// A `tag` makes a mark answer to the pointer, as a particle or a cell.
#[derive(Clone, Debug, PartialEq)]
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
    /// Fills the axes' ranges.
    Image(Arc<Raster>),
}

impl Mark {
    fn line(points: Vec<Place>, ink: impl Into<Ink>, width: f32) -> Self {
        Self::Line { points, ink: ink.into(), width, dashed: false }
    }

    fn dashes(points: Vec<Place>, ink: impl Into<Ink>, width: f32) -> Self {
        Self::Line { points, ink: ink.into(), width, dashed: true }
    }

    fn dot(at: Place, marker: Marker, ink: impl Into<Ink>) -> Self {
        Self::Dot { at, marker, ink: ink.into(), tag: None }
    }
}

impl Axis {
    fn new(label: impl Into<String>, range: [f64; 2], ticks: Ticks) -> Self {
        Self { label: label.into(), range, ticks }
    }

    /// An axis that holds `values` and ends on round numbers, so that it seldom has to move.
    fn around(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::new(label, ticks::round_range(values), Ticks::Linear)
    }

    fn pin(&self, value: f64) -> f64 {
        value.max(self.range[0]).min(self.range[1])
    }

    fn at(&self, fraction: f64) -> f64 {
        self.range[0] + fraction * (self.range[1] - self.range[0])
    }
}

impl Figure {
    /// A figure that only says why there is nothing to draw.
    pub fn message(title: &str, text: &str) -> Self {
        let unit = Axis::new("", [0.0, 1.0], Ticks::None);
        let marks =
            vec![Mark::Text { at: [0.5, 0.5], text: text.into(), ink: Role::Faint.into(), align: Align::Middle }];
        Self { title: title.into(), x: unit.clone(), y: unit, marks, ..Self::default() }
    }

    fn explain(&mut self, swatch: Swatch, text: &str) {
        self.legend.push((swatch, text.into()));
    }
}

/// The legends of `figures` as one, for plots that share it.
pub(crate) fn legend_only<'a>(figures: impl Iterator<Item = &'a Figure>) -> Figure {
    let mut legend = Vec::new();
    for entry in figures.flat_map(|figure| &figure.legend) {
        if !legend.contains(entry) {
            legend.push(entry.clone());
        }
    }
    Figure { legend, ..Figure::default() }
}
