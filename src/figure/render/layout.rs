//! A whole figure and a rectangle → shapes in pixels, for the exports.

use super::keys::{colour_scale, scale_width, swatch};
use super::lettering::Lettering;
use super::pen::Pen;
use super::picture::Painting;
use super::shapes::{
    Align, Area, Pixel, Shape, Style, lines_of, lines_of_words, overlap, rectangle, shortened,
    text_area, text_width,
};
use super::solid::Solid;
use super::surface::Surface;
use super::ticks::Ticks;
use crate::figure::model::description::{Figure, Mark, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::run::Raster;

/// Cells a side. A file is drawn once, so its surface can be fine.
const SURFACE_CELLS: usize = 256;

/// The share of a figure's width that its plot can count on.
const LEAST_FOR_PLOT: f32 = 0.8;

pub(crate) struct Scene {
    /// Drawn first and not clipped: the ground, the axes and the legend.
    pub frame: Vec<Shape>,
    /// Clipped to `clip`.
    pub marks: Vec<Shape>,
    pub clip: Area,
    style: Style,
}

/// Where `place` is drawn when `ranges` fill `area`. Far-off places are brought near enough to draw towards.
fn pixel(place: Place, ranges: [[f64; 2]; 2], [[left, top], [right, bottom]]: Area) -> Pixel {
    let share = |axis: usize| (place[axis] - ranges[axis][0]) / (ranges[axis][1] - ranges[axis][0]);
    let [x, y] = [0, 1].map(|axis| {
        if share(axis).is_nan() {
            -1e3
        } else {
            share(axis).clamp(-1e3, 1e3) as f32
        }
    });
    [left + x * (right - left), bottom - y * (bottom - top)]
}

/// The dot whose entry in the legend begins with `words`.
fn point_named(figure: &Figure, words: &str) -> Option<Place> {
    let (swatch, _) = figure.legend.iter().find(|(_, it)| it.starts_with(words))?;
    figure.marks.iter().find_map(|mark| match *mark {
        Mark::Dot {
            at, marker, ink, ..
        } => (*swatch == Swatch::Dot(marker, ink.role)).then_some(at),
        _ => None,
    })
}

impl Scene {
    pub fn new(figure: &Figure, area: Area, style: Style) -> Self {
        let (scene, homeless) = Self::drawn(figure, area, style);
        if homeless.is_empty() {
            return scene;
        }
        // Words that the plot has no room for go above it.
        let mut figure = figure.clone();
        let words = [std::mem::take(&mut figure.note)]
            .into_iter()
            .chain(homeless);
        figure.note = words
            .filter(|it| !it.is_empty())
            .collect::<Vec<_>>()
            .join(" · ");
        Self::drawn(&figure, area, style).0
    }

    /// With only the title, the note and the legend. `clip` is what they leave.
    pub(super) fn headed(figure: &Figure, area: Area, style: Style) -> Self {
        let mut scene = Self {
            frame: Vec::new(),
            marks: Vec::new(),
            clip: area,
            style,
        };
        scene.head(figure);
        scene.clip[1][0] -= scale_width(figure, style);
        scene
    }

    /// Where the data would go, found without drawing them.
    pub(super) fn plot_area(figure: &Figure, area: Area, style: Style) -> Area {
        let mut scene = Self::headed(figure, area, style);
        scene.axes(figure);
        scene.clip
    }

    /// With the labels that found no place.
    fn drawn(figure: &Figure, area: Area, style: Style) -> (Self, Vec<String>) {
        let mut scene = Self::headed(figure, area, style);
        let mut homeless = Vec::new();
        match figure.raster().zip(figure.camera) {
            Some((raster, camera)) => scene.solid(
                figure,
                &Solid::new(raster.clone(), camera, scene.clip, style),
            ),
            None => homeless = scene.flat(figure),
        }
        let [[_, top], [right, bottom]] = scene.clip;
        let margin = style.margin();
        scene.frame.extend(colour_scale(
            figure,
            [[right, top + margin], [area[1][0], bottom - margin]],
            style,
        ));
        (scene, homeless)
    }

    /// The title, the note and the legend, which push the plot's top edge down.
    fn head(&mut self, figure: &Figure) {
        let [[left, top], [right, _]] = self.clip;
        let style = self.style;
        let size = self.style.text_size;
        let line = 1.4 * size;
        let mut y = top;
        if style.has_title && !figure.title.is_empty() {
            let fits = text_width(&figure.title, 1.3 * size) <= right - left;
            let title = Style {
                text_size: if fits { 1.3 * size } else { size },
                ..style
            };
            for text in lines_of(&figure.title, title.text_size, right - left) {
                self.frame.push(title.text(
                    [left, y + 0.7 * title.text_size],
                    text,
                    Align::Start,
                    Role::Text,
                ));
                y += 1.3 * title.text_size;
            }
            y += 0.4 * size;
        }
        let repeats_title = style.has_title && figure.title.starts_with(&figure.note);
        if !figure.note.is_empty() && !repeats_title {
            for text in lines_of(&figure.note, size, right - left) {
                self.frame.push(style.text(
                    [left, y + line / 2.0],
                    text,
                    Align::Start,
                    Role::Faint,
                ));
                y += line;
            }
        }
        let mut x = left;
        for (key, text) in &figure.legend {
            let lead = swatch(&mut Vec::new(), *key, [x, y], style);
            let text = shortened(text, size, right - left - lead);
            let width = lead + text_width(&text, size);
            if x > left && x + width > right {
                x = left;
                y += line;
            }
            swatch(&mut self.frame, *key, [x, y + line / 2.0], style);
            self.frame.push(style.text(
                [x + lead, y + line / 2.0],
                text,
                Align::Start,
                Role::Faint,
            ));
            x += width + 0.7 * size;
        }
        self.clip[0][1] = y + if figure.legend.is_empty() { 0.0 } else { line } + 0.3 * size;
    }

    fn solid(&mut self, figure: &Figure, solid: &Solid) {
        let picture = Surface::new(solid, SURFACE_CELLS).picture(solid, self.style);
        self.marks.extend(solid.floor(figure));
        self.marks.push(Shape::Image {
            area: self.clip,
            picture,
        });
        self.marks.extend(solid.labels(figure));
        figure
            .marks
            .iter()
            .for_each(|mark| solid.draw(mark, &mut self.marks));
    }

    /// Gives the labels that found no place.
    fn flat(&mut self, figure: &Figure) -> Vec<String> {
        let inner = self.axes(figure);
        if let Some(raster) = figure.raster() {
            self.image(raster, figure.ranges(), inner);
        }
        let pen = Pen {
            style: self.style,
            plot: self.clip,
            pixel: &|place| pixel(place, figure.ranges(), inner),
        };
        let mut labels = Vec::new();
        for mark in &figure.marks {
            pen.draw_apart(mark, &mut self.marks, &mut labels);
        }
        let mut lettering = Lettering::around(&self.marks, self.clip, self.style);
        let mut homeless = Vec::new();
        for (words, label) in labels {
            if figure.note.contains(words) {
                continue;
            }
            let point = point_named(figure, words).map(pen.pixel);
            match lettering.place(label, point) {
                Some(shapes) => self.marks.extend(shapes),
                None => homeless.extend(point.is_none().then(|| words.to_owned())),
            }
        }
        homeless
    }

    /// Adds a tick's `label`, unless it would touch one of those `placed`.
    fn tick(&mut self, label: Shape, placed: &mut Vec<Area>) {
        let is_free = |area: &Area| !placed.iter().any(|other| overlap(*area, *other));
        if let Some(area) = text_area(&label).filter(is_free) {
            placed.push(area);
            self.frame.push(label);
        }
    }

    /// Draws the axes around what is left of `clip`, and returns the area that their ranges fill.
    fn axes(&mut self, figure: &Figure) -> Area {
        let [[left, top], [right, bottom]] = self.clip;
        let style = self.style;
        let size = style.text_size;
        let margin = style.margin();
        let line = 1.35 * size;
        let room = |is_there: bool| if is_there { line } else { 0.0 };
        // A label is never cut: it takes as many lines as it needs along the least length that its axis can have.
        let across = lines_of_words(
            &figure.x.title(),
            size,
            LEAST_FOR_PLOT * (right - left),
            right - left,
        );
        let floor = bottom - room(figure.x.ticks != Ticks::None) - line * across.len() as f32;
        let floor = floor.max(top + 2.0 * margin + 1.0);
        let y_ticks = style.ticks_up(&figure.y.ticks, figure.y.range, floor - top);
        let up = lines_of_words(&figure.y.title(), size, floor - top + size, bottom - top);
        let edge = left + line * up.len() as f32 + style.gutter(&y_ticks);
        let end = right.max(edge + 2.0 * margin + 1.0);
        self.clip = [[edge, top], [end, floor]];
        let inner = [
            [edge + margin, top + margin],
            [end - margin, floor - margin],
        ];
        // A landscape is its own ground.
        let has_grid = figure.raster().is_none();
        self.frame
            .extend(has_grid.then(|| rectangle(self.clip, style.palette.colour(Role::Plot))));
        let mut placed = Vec::new();
        for (place, text) in y_ticks {
            let y = pixel([0.0, place], figure.ranges(), inner)[1];
            self.frame
                .extend(has_grid.then(|| style.rule([[edge, y], [end, y]], Role::Grid)));
            let label = style.text([edge - 0.3 * size, y], text, Align::End, Role::Faint);
            self.tick(label, &mut placed);
        }
        for (place, text) in style.ticks_across(&figure.x.ticks, figure.x.range, end - edge) {
            let x = pixel([place, 0.0], figure.ranges(), inner)[0];
            self.frame
                .extend(has_grid.then(|| style.rule([[x, top], [x, floor]], Role::Grid)));
            let at = [
                x.min(right + 0.4 * size - text_width(&text, size) / 2.0),
                floor + 0.75 * size,
            ];
            self.tick(
                style.text(at, text, Align::Middle, Role::Faint),
                &mut placed,
            );
        }
        for (order, text) in (0u8..).zip(across.into_iter().rev()) {
            let half = 0.5 * text_width(&text, size);
            let at = [
                edge.midpoint(end).min(right - half),
                bottom - 0.6 * size - line * f32::from(order),
            ];
            self.frame
                .push(style.text(at, text, Align::Middle, Role::Text));
        }
        for (order, text) in (0u8..).zip(up) {
            let half = 0.5 * text_width(&text, size);
            let at = [
                left + 0.65 * size + line * f32::from(order),
                top.midpoint(floor).max(top + half),
            ];
            self.frame.push(style.upright(at, text, Role::Text));
        }
        inner
    }

    /// The part of `raster` that lies within `ranges`.
    fn image(&mut self, raster: &Raster, ranges: [[f64; 2]; 2], inner: Area) {
        let [x, y] = [0, 1].map(|a| {
            [
                raster.ranges[a][0].max(ranges[a][0]),
                raster.ranges[a][1].min(ranges[a][1]),
            ]
        });
        if x[0] < x[1] && y[0] < y[1] {
            let area = [[x[0], y[1]], [x[1], y[0]]].map(|place| pixel(place, ranges, inner));
            let style = self.style;
            let size =
                [0, 1].map(|axis| (style.density * (area[1][axis] - area[0][axis])) as usize);
            let line_width = style.density * style.line_width(0.8);
            let painting = Painting {
                palette: style.palette,
                ranges: [x, y],
                size,
                line_width,
                is_draped: false,
            };
            self.marks.push(Shape::Image {
                area,
                picture: painting.paint(raster),
            });
        }
    }
}
