//! A figure and a rectangle → shapes in pixels.

use super::markers::{arrow, marker};
use super::ticks::ticks;
use super::{Colour, Figure, Ink, Mark, Palette, Place, Role, Swatch};
use crate::number;
use crate::run::Raster;
use std::sync::Arc;

pub(crate) type Pixel = [f32; 2];
/// The top left and bottom right corners.
pub(crate) type Area = [Pixel; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Align {
    Start,
    Middle,
    End,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Line {
        points: Vec<Pixel>,
        width: f32,
        dashed: bool,
        colour: Colour,
    },
    /// Convex.
    Polygon {
        points: Vec<Pixel>,
        colour: Colour,
    },
    /// The area between each pair's two points.
    Strip {
        pairs: Vec<[Pixel; 2]>,
        colour: Colour,
    },
    /// A ring if it has a width.
    Circle {
        centre: Pixel,
        radius: f32,
        width: Option<f32>,
        colour: Colour,
    },
    /// `at` is halfway up the line. Upright text reads from the bottom, and is centred.
    Text {
        at: Pixel,
        text: String,
        size: f32,
        align: Align,
        upright: bool,
        colour: Colour,
    },
    Image {
        area: Area,
        raster: Arc<Raster>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub palette: Palette,
    pub text_size: f32,
    pub marker_size: f32,
    /// The window has its own headings.
    pub has_title: bool,
}

pub(crate) struct Scene {
    /// Drawn first and not clipped: the ground, the axes and the legend.
    pub frame: Vec<Shape>,
    /// Clipped to `clip`.
    pub marks: Vec<Shape>,
    pub clip: Area,
    pub plot: Area,
    /// Where each tagged mark is.
    pub targets: Vec<(usize, Area)>,
    ranges: [[f64; 2]; 2],
    style: Style,
}

/// An estimate that errs on the wide side, as no font is at hand here.
fn text_width(text: &str, size: f32) -> f32 {
    let width = |c: char| match c {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | ' ' | '.' | ',' | '\'' | ':' | '(' | ')' | '·' | '₀'..='₉' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' => 0.88,
        'a'..='z' => 0.58,
        _ => 0.66,
    };
    0.95 * size * text.chars().map(width).sum::<f32>()
}

fn shortened(text: &str, size: f32, room: f32) -> String {
    if text_width(text, size) <= room {
        return text.to_owned();
    }
    let fits = |&(at, _): &(usize, char)| text_width(&text[..at], size) <= room - size;
    format!("{}…", &text[..text.char_indices().take(400).take_while(fits).last().map_or(0, |(at, _)| at)])
}

fn rectangle([[left, top], [right, bottom]]: Area, colour: Colour) -> Shape {
    Shape::Polygon { points: vec![[left, top], [right, top], [right, bottom], [left, bottom]], colour }
}

/// `area` cut into `count` tiles, in the rows and columns that keep them nearest to square.
pub(crate) fn tiles([[left, top], [right, bottom]]: Area, count: usize) -> Vec<Area> {
    let size = |columns: usize| [(right - left) / columns as f32, (bottom - top) / count.div_ceil(columns) as f32];
    let filled = |columns: usize| count as f32 / (columns * count.div_ceil(columns)) as f32;
    let merit = |columns: &usize| size(*columns)[0].min(1.25 * size(*columns)[1]) * filled(*columns);
    let columns = (1..=count).max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(1);
    let [width, height] = size(columns);
    let corner = |column: usize, row: usize| [left + width * column as f32, top + height * row as f32];
    (0..count)
        .map(|index| (index % columns, index / columns))
        .map(|(column, row)| [corner(column, row), corner(column + 1, row + 1)])
        .collect()
}

impl Scene {
    /// Only the title, the note and the legend. The plot starts below them.
    pub fn heading(figure: &Figure, area: Area, style: Style) -> Self {
        let ranges = [figure.x.range, figure.y.range];
        let mut scene =
            Self { frame: Vec::new(), marks: Vec::new(), clip: area, plot: area, targets: Vec::new(), ranges, style };
        scene.head(figure, area);
        scene
    }

    pub fn new(figure: &Figure, area: Area, style: Style) -> Self {
        let mut scene = Self::heading(figure, area, style);
        scene.axes(figure, area);
        let margin = 2.5 * style.marker_size;
        scene.clip = [scene.plot[0].map(|edge| edge - margin), scene.plot[1].map(|edge| edge + margin)];
        figure.marks.iter().for_each(|mark| scene.mark(mark));
        scene
    }

    pub fn pixel(&self, place: Place) -> Pixel {
        let share = |axis: usize| (place[axis] - self.ranges[axis][0]) / (self.ranges[axis][1] - self.ranges[axis][0]);
        // Far-off points are brought near enough to draw towards.
        let [x, y] =
            [0, 1].map(|axis| if share(axis).is_nan() { -20.0 } else { share(axis).clamp(-20.0, 20.0) as f32 });
        let [[left, top], [right, bottom]] = self.plot;
        [left + x * (right - left), bottom - y * (bottom - top)]
    }

    /// The place under `pixel`, kept inside the axes.
    #[cfg(feature = "gui")]
    pub fn place(&self, [x, y]: Pixel) -> Place {
        let [[left, top], [right, bottom]] = self.plot;
        let shares =
            [(x - left) / (right - left), (bottom - y) / (bottom - top)].map(|share| f64::from(share.clamp(0.0, 1.0)));
        [0, 1].map(|axis| self.ranges[axis][0] + shares[axis] * (self.ranges[axis][1] - self.ranges[axis][0]))
    }

    fn colour(&self, ink: impl Into<Ink>) -> Colour {
        self.style.palette.colour(ink)
    }

    fn rimmed(&self, ink: Ink) -> (Colour, Colour) {
        (self.colour(ink), self.colour(Role::Plot.faded(0.85 * ink.opacity)))
    }

    fn label(&mut self, at: Pixel, text: String, align: Align, role: Role) {
        let (size, colour) = (self.style.text_size, self.colour(role));
        self.frame.push(Shape::Text { at, text, size, align, upright: false, colour });
    }

    /// The title, the note and the legend, which push the plot's top edge down.
    fn head(&mut self, figure: &Figure, [[left, top], [right, _]]: Area) {
        let size = self.style.text_size;
        let (line, mut y) = (1.4 * size, top);
        if self.style.has_title && !figure.title.is_empty() {
            let (text, colour) = (shortened(&figure.title, 1.3 * size, right - left), self.colour(Role::Text));
            self.frame.push(Shape::Text {
                at: [left, y + size],
                text,
                size: 1.3 * size,
                align: Align::Start,
                upright: false,
                colour,
            });
            y += 2.2 * size;
        }
        let repeats_title = self.style.has_title && figure.title.starts_with(&figure.note);
        if !figure.note.is_empty() && !repeats_title {
            self.label([left, y + line / 2.0], shortened(&figure.note, size, right - left), Align::Start, Role::Faint);
            y += line;
        }
        let mut x = left;
        for (swatch, text) in &figure.legend {
            let lead = if matches!(swatch, Swatch::Line(_) | Swatch::Dashes(_)) { 1.7 * size } else { 1.25 * size };
            let text = shortened(text, size, right - left - lead);
            if x > left && x + lead + text_width(&text, size) > right {
                (x, y) = (left, y + line);
            }
            self.swatch(*swatch, [x, x + lead - 0.3 * size], y + line / 2.0);
            let next = x + lead + text_width(&text, size) + 0.5 * size;
            self.label([x + lead, y + line / 2.0], text, Align::Start, Role::Faint);
            x = next;
        }
        self.plot[0][1] = y + if figure.legend.is_empty() { 0.0 } else { line } + 0.6 * size;
    }

    fn swatch(&mut self, swatch: Swatch, [from, to]: [f32; 2], y: f32) {
        let size = self.style.text_size;
        match swatch {
            Swatch::Dot(shape, role) => {
                let is_large = matches!(shape, super::Marker::Star | super::Marker::Ring | super::Marker::Triangle);
                let colours = (self.colour(role), [0; 4]);
                marker(
                    &mut self.frame,
                    shape,
                    [from.midpoint(to), y],
                    size * if is_large { 0.21 } else { 0.28 },
                    colours,
                );
            }
            Swatch::Line(role) | Swatch::Dashes(role) => {
                let dashed = matches!(swatch, Swatch::Dashes(_));
                self.frame.push(Shape::Line {
                    points: vec![[from, y], [to, y]],
                    width: size / 6.0,
                    dashed,
                    colour: self.colour(role),
                });
            }
            Swatch::Patch(role) => {
                self.frame.push(rectangle([[from, y - 0.4 * size], [to, y + 0.4 * size]], self.colour(role)))
            }
        }
    }

    fn axes(&mut self, figure: &Figure, [[left, _], [right, bottom]]: Area) {
        let (size, top) = (self.style.text_size, self.plot[0][1]);
        let room = |is_there: bool| if is_there { 1.35 * size } else { 0.0 };
        let floor =
            (bottom - room(figure.x.ticks != super::Ticks::None) - room(!figure.x.label.is_empty()) - 0.3 * size)
                .max(top + 1.0);
        let y_ticks = ticks(&figure.y, (floor - top) / (2.6 * size));
        let widest = y_ticks.iter().map(|(_, text)| text_width(text, size)).fold(1.4 * size, f32::max);
        // In whole steps, so that the plot does not shift with every new label.
        let edge = left + room(!figure.y.label.is_empty()) + (widest / (0.7 * size)).ceil() * 0.7 * size + 0.65 * size;
        let end = (right - size * if figure.scale.is_some() { 3.2 } else { 1.0 }).max(edge + 1.0);
        self.plot = [[edge, top], [end, floor]];
        self.frame.push(rectangle(self.plot, self.colour(Role::Plot)));
        let grid = self.colour(Role::Grid);
        for (place, text) in y_ticks {
            let y = self.pixel([0.0, place])[1];
            self.frame.push(Shape::Line { points: vec![[edge, y], [end, y]], width: 1.0, dashed: false, colour: grid });
            self.label([edge - 0.4 * size, y], text, Align::End, Role::Faint);
        }
        let longest = ticks(&figure.x, 6.0).iter().map(|(_, text)| text_width(text, size)).fold(size, f32::max);
        let most = match &figure.x.ticks {
            // Names may crowd more than numbers, since none can be guessed from its neighbours.
            super::Ticks::Named(_) => (end - edge) / (longest + 0.3 * size) + 0.7,
            _ => ((end - edge) / (longest + 1.3 * size)).min(12.0),
        };
        for (place, text) in ticks(&figure.x, most) {
            let x = self.pixel([place, 0.0])[0];
            self.frame.push(Shape::Line {
                points: vec![[x, top], [x, floor]],
                width: 1.0,
                dashed: false,
                colour: grid,
            });
            self.label(
                [x.min(right - text_width(&text, size) / 2.0), floor + 0.95 * size],
                text,
                Align::Middle,
                Role::Faint,
            );
        }
        let x_label = shortened(&figure.x.label, size, right - edge + size);
        self.label([edge.midpoint(end), bottom - 0.7 * size], x_label, Align::Middle, Role::Text);
        self.upright([left + 0.65 * size, top.midpoint(floor)], &figure.y.label, Role::Text);
        if let Some((name, values)) = &figure.scale {
            self.colour_scale(name, *values);
        }
    }

    fn upright(&mut self, at: Pixel, text: &str, role: Role) {
        let (size, colour) = (self.style.text_size, self.colour(role));
        let text = shortened(text, size, self.plot[1][1] - self.plot[0][1] + 2.0 * size);
        self.frame.push(Shape::Text { at, text, size, align: Align::Middle, upright: true, colour });
    }

    fn colour_scale(&mut self, name: &str, values: [f64; 2]) {
        let ([[_, top], [right, bottom]], size) = (self.plot, self.style.text_size);
        for step in 0..32u8 {
            let y = |step: u8| bottom - (bottom - top) * f32::from(step) / 32.0;
            let area = [[right + 0.9 * size, y(step + 1)], [right + 1.6 * size, (y(step) + 1.0).min(bottom)]];
            self.frame.push(rectangle(area, self.colour(Role::Level(8 * step + 4))));
        }
        let [dim, bright] = values.map(|value| number::significant(value, 3));
        let (x, ends) = (right + 2.4 * size, [&dim, &bright].map(|text| text_width(text, size)));
        self.upright([x, bottom - ends[0] / 2.0], &dim, Role::Faint);
        self.upright([x, top + ends[1] / 2.0], &bright, Role::Faint);
        if text_width(name, size) + 2.0 * ends[0].max(ends[1]) + size < bottom - top {
            self.upright([x, top.midpoint(bottom)], name, Role::Text);
        }
    }

    fn mark(&mut self, mark: &Mark) {
        let Style { text_size, marker_size, .. } = self.style;
        let shape = match mark {
            Mark::Line { points, ink, width, dashed } => {
                let mut points: Vec<Pixel> = points.iter().map(|&place| self.pixel(place)).collect();
                points.dedup();
                Shape::Line { points, width: width * marker_size / 4.0, dashed: *dashed, colour: self.colour(*ink) }
            }
            Mark::Band { columns, ink } => {
                let pairs =
                    columns.iter().map(|&[x, low, high]| [self.pixel([x, low]), self.pixel([x, high])]).collect();
                Shape::Strip { pairs, colour: self.colour(*ink) }
            }
            Mark::Patch { x, y, ink, tag } => {
                let area = [self.pixel([x[0], y[1]]), self.pixel([x[1], y[0]])];
                self.targets.extend(tag.map(|tag| (tag, area)));
                rectangle(area, self.colour(*ink))
            }
            Mark::Text { at, text, ink, align } => {
                let text = shortened(text, text_size, self.plot[1][0] - self.plot[0][0]);
                Shape::Text {
                    at: self.pixel(*at),
                    text,
                    size: text_size,
                    align: *align,
                    upright: false,
                    colour: self.colour(*ink),
                }
            }
            Mark::Image(raster) => Shape::Image { area: self.plot, raster: raster.clone() },
            Mark::Dot { at, marker: shape, ink, tag } => {
                let (centre, colours) = (self.pixel(*at), self.rimmed(*ink));
                if (0..2).all(|axis| (self.plot[0][axis] - 1.0..=self.plot[1][axis] + 1.0).contains(&centre[axis])) {
                    self.targets.extend(tag.map(|tag| (tag, [centre, centre])));
                    marker(&mut self.marks, *shape, centre, marker_size, colours);
                }
                return;
            }
            Mark::Arrow { from, to, ink } => {
                let (ends, colours) = ([self.pixel(*from), self.pixel(*to)], self.rimmed(*ink));
                return arrow(&mut self.marks, ends, 0.6 * marker_size, colours);
            }
        };
        self.marks.push(shape);
    }
}
