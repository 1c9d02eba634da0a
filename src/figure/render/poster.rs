//! Several figures on one page. What they have in common is said once, above them all.

use super::layout::Scene;
use super::shapes::{Area, Shape, Style, tiles};
use crate::figure::model::description::{Figure, Swatch, legend_only};
use crate::formula::typeset_label;

/// Around each figure, in the page's units.
const PADDING: f32 = 8.0;

pub(crate) struct Poster {
    /// The shared title, note and legend.
    pub head: Vec<Shape>,
    /// Each figure without those, and its place.
    panels: Vec<(Figure, Area)>,
    style: Style,
}

/// `figure` with the maths in its users' words set.
fn typeset(figure: &Figure) -> Figure {
    let mut figure = figure.clone();
    let own = [
        &mut figure.title,
        &mut figure.note,
        &mut figure.x.label,
        &mut figure.y.label,
    ];
    let legend = figure.legend.iter_mut().map(|(_, text)| text);
    let scale = figure.scale.iter_mut().map(|(name, _)| name);
    for text in own.into_iter().chain(legend).chain(scale) {
        *text = typeset_label(text);
    }
    figure
}

/// Takes a text off `figures` if all have the same.
fn take_common(figures: &mut [Figure], text: fn(&mut Figure) -> &mut String) -> String {
    let first = text(&mut figures[0]).clone();
    if figures.iter_mut().any(|figure| *text(figure) != first) {
        return String::new();
    }
    figures.iter_mut().for_each(|figure| text(figure).clear());
    first
}

/// Takes off `figures` each entry whose swatch means the same in all of them.
fn take_legend(figures: &mut [Figure]) -> Vec<(Swatch, String)> {
    let all = legend_only(figures.iter()).legend;
    let has_one_meaning = |swatch: &Swatch| all.iter().filter(|it| it.0 == *swatch).count() == 1;
    for figure in figures {
        figure.legend.retain(|(swatch, _)| !has_one_meaning(swatch));
    }
    all.iter()
        .filter(|it| has_one_meaning(&it.0))
        .cloned()
        .collect()
}

fn padded([near, far]: Area) -> Area {
    [
        near.map(|edge| edge + PADDING),
        far.map(|edge| edge - PADDING),
    ]
}

impl Poster {
    pub fn new(figures: &[Figure], mut area: Area, style: Style) -> Self {
        let mut figures: Vec<Figure> = figures.iter().map(typeset).collect();
        let mut head = Vec::new();
        if figures.len() > 1 {
            let common = Figure {
                title: take_common(&mut figures, |figure| &mut figure.title),
                note: take_common(&mut figures, |figure| &mut figure.note),
                legend: take_legend(&mut figures),
                ..Figure::default()
            };
            let scene = Scene::headed(&common, padded(area), style);
            area[0][1] = scene.clip[0][1] - PADDING;
            head = scene.frame;
        }
        let places = tiles(area, figures.len()).into_iter().map(padded);
        Self {
            head,
            panels: figures.into_iter().zip(places).collect(),
            style,
        }
    }

    /// The least width and the least height of its plots, in text sizes.
    pub fn smallest_plot(&self) -> [f32; 2] {
        let plot = |(figure, area): &(Figure, Area)| Scene::plot_area(figure, *area, self.style);
        let plots: Vec<Area> = self.panels.iter().map(plot).collect();
        [0, 1].map(|axis| {
            let lengths = plots.iter().map(|plot| plot[1][axis] - plot[0][axis]);
            lengths.fold(f32::MAX, f32::min) / self.style.text_size
        })
    }

    pub fn scenes(&self) -> impl Iterator<Item = Scene> {
        let panels = self.panels.iter();
        panels.map(|(figure, area)| Scene::new(figure, *area, self.style))
    }
}
