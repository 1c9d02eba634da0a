//! What one plot is asked to draw, and what it answers.

use crate::figure::{Area, Camera, Figure, Mark, Place, Style, Swatch, entry_of};
use eframe::egui::{Rect, Response};

pub(super) struct Sheet<'a> {
    /// It identifies the plot, to screen readers too.
    pub name: &'a str,
    pub figure: &'a Figure,
    pub place: Rect,
    pub style: Style,
    /// Without axis titles.
    pub is_compact: bool,
    /// Whether it answers to the pointer.
    pub is_live: bool,
    /// Whether a drag is the caller's, and does not pan.
    pub is_steered: bool,
    /// Whether the legend is drawn inside the plot, by egui_plot.
    pub has_inset_legend: bool,
    /// The entries of a legend outside the plot that are switched off.
    pub hidden: &'a [(Swatch, String)],
}

impl<'a> Sheet<'a> {
    pub fn marks(&self) -> impl Iterator<Item = &'a Mark> {
        let legend = &self.figure.legend;
        let hidden = self.hidden;
        let is_hidden =
            move |mark| entry_of(legend, mark).is_some_and(|entry| hidden.contains(&legend[entry]));
        self.figure
            .marks
            .iter()
            .filter(move |mark| hidden.is_empty() || !is_hidden(mark))
    }
}

/// A figure on screen.
pub(crate) struct Shown {
    pub response: Response,
    /// The tag of the mark under the pointer; at a click, of the one that was under it at the press.
    pub pointed: Option<usize>,
    pub is_clicked: bool,
    /// Where each tagged mark is.
    pub targets: Vec<(usize, Area)>,
    /// The place that was clicked, or that a steering drag is on.
    pub pointer: Option<Place>,
    /// What each axis spans, if the viewer has panned or zoomed it.
    pub visible: [Option<[f64; 2]>; 2],
    /// The figure's camera, as the viewer has moved it.
    pub camera: Option<Camera>,
}

impl Shown {
    pub(super) fn of(response: Response) -> Self {
        let targets = Vec::new();
        let visible = [None; 2];
        Self {
            response,
            pointed: None,
            is_clicked: false,
            targets,
            pointer: None,
            visible,
            camera: None,
        }
    }

    /// `figure` as far as it is in view, for export.
    pub fn cropped(&self, mut figure: Figure) -> Figure {
        figure.x.range = self.visible[0].unwrap_or(figure.x.range);
        figure.y.range = self.visible[1].unwrap_or(figure.y.range);
        figure
    }
}
