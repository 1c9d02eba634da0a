//! Plain shapes in pixels, which any painter can draw.

use super::picture::Picture;
use super::ticks::{Ticks, ticks};
use crate::figure::model::palette::{Colour, Ink, Palette};
use serde::{Deserialize, Serialize};

pub(crate) type Pixel = [f32; 2];
/// The top left and bottom right corners.
pub(crate) type Area = [Pixel; 2];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
        picture: Picture,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub palette: Palette,
    pub text_size: f32,
    pub marker_size: f32,
    /// The window has its own headings.
    pub has_title: bool,
    /// How many pixels a picture has to each unit of length.
    pub density: f32,
}

/// An estimate that errs on the wide side, as no font is at hand here.
pub(crate) fn text_width(text: &str, size: f32) -> f32 {
    let width = |c: char| match c {
        'i'
        | 'l'
        | 'j'
        | 't'
        | 'f'
        | 'r'
        | ' '
        | '.'
        | ','
        | '\''
        | ':'
        | '('
        | ')'
        | '·'
        | '₀'..='₉' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' => 0.88,
        'a'..='z' => 0.58,
        // Chinese, Japanese and Korean signs are square.
        '\u{2e80}'.. => 1.06,
        _ => 0.66,
    };
    0.95 * size * text.chars().map(width).sum::<f32>()
}

pub(crate) fn shortened(text: &str, size: f32, room: f32) -> String {
    if text_width(text, size) <= room {
        return text.to_owned();
    }
    let fits = |&(at, _): &(usize, char)| text_width(&text[..at], size) <= room - size;
    format!(
        "{}…",
        &text[..text
            .char_indices()
            .take(400)
            .take_while(fits)
            .last()
            .map_or(0, |(at, _)| at)]
    )
}

/// `text` broken into lines that fit: at spaces, or inside a word that is too long by itself. Only a text of more
/// than `MOST_LINES` lines, which would leave no room for a plot, loses its end.
pub(crate) fn lines_of(text: &str, size: f32, room: f32) -> Vec<String> {
    const MOST_LINES: usize = 6;
    let mut lines = Vec::new();
    let mut rest = text.trim();
    while text_width(rest, size) > room && lines.len() + 1 < MOST_LINES {
        let ends = rest.char_indices().skip(1).map(|(at, _)| at);
        let fitting = ends.take_while(|&at| text_width(&rest[..at], size) <= room);
        let at_space = fitting
            .clone()
            .filter(|&at| rest[at..].starts_with(' '))
            .last();
        let Some(end) = at_space.or(fitting.last()) else {
            break;
        };
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.extend((!rest.is_empty()).then(|| shortened(rest, size, room)));
    lines
}

/// As `lines_of`, but a word that is longer than `room` may take up to `most` before it is broken.
pub(crate) fn lines_of_words(text: &str, size: f32, room: f32, most: f32) -> Vec<String> {
    let words = text.split(' ').map(|word| text_width(word, size));
    lines_of(text, size, words.fold(room, f32::max).min(most.max(room)))
}

/// The room that a text takes, with a little between it and the next.
pub(crate) fn text_area(shape: &Shape) -> Option<Area> {
    let Shape::Text {
        at: [x, y],
        text,
        size,
        align,
        upright,
        ..
    } = shape
    else {
        return None;
    };
    let (length, half) = (text_width(text, *size), 0.55 * size);
    let before = match align {
        Align::Start => 0.0,
        Align::Middle => 0.5 * length,
        Align::End => length,
    };
    Some(match upright {
        true => [[x - half, y - 0.5 * length], [x + half, y + 0.5 * length]],
        false => [[x - before, y - half], [x - before + length, y + half]],
    })
}

pub(crate) fn overlap(a: Area, b: Area) -> bool {
    (0..2).all(|axis| a[0][axis] < b[1][axis] && b[0][axis] < a[1][axis])
}

pub(crate) fn rectangle([[left, top], [right, bottom]]: Area, colour: Colour) -> Shape {
    Shape::Polygon {
        points: vec![[left, top], [right, top], [right, bottom], [left, bottom]],
        colour,
    }
}

/// `area` cut into `count` tiles, in the rows and columns that keep them nearest to square.
pub(crate) fn tiles([[left, top], [right, bottom]]: Area, count: usize) -> Vec<Area> {
    let size = |columns: usize| {
        [
            (right - left) / columns as f32,
            (bottom - top) / count.div_ceil(columns) as f32,
        ]
    };
    let filled = |columns: usize| count as f32 / (columns * count.div_ceil(columns)) as f32;
    let merit =
        |columns: &usize| size(*columns)[0].min(1.25 * size(*columns)[1]) * filled(*columns);
    let columns = (1..=count)
        .max_by(|a, b| merit(a).total_cmp(&merit(b)))
        .unwrap_or(1);
    let [width, height] = size(columns);
    let corner =
        |column: usize, row: usize| [left + width * column as f32, top + height * row as f32];
    (0..count)
        .map(|index| (index % columns, index / columns))
        .map(|(column, row)| [corner(column, row), corner(column + 1, row + 1)])
        .collect()
}

impl Style {
    /// How far the plot reaches past the axes' ranges, so that a marker on a bound shows whole.
    pub fn margin(&self) -> f32 {
        2.4 * self.marker_size
    }

    /// How wide a line is drawn whose mark has this `width`.
    pub fn line_width(&self, width: f32) -> f32 {
        width * self.marker_size / 4.0
    }

    pub(crate) fn text(&self, at: Pixel, text: String, align: Align, ink: impl Into<Ink>) -> Shape {
        Shape::Text {
            at,
            text,
            size: self.text_size,
            align,
            upright: false,
            colour: self.palette.text(ink),
        }
    }

    pub(crate) fn upright(&self, at: Pixel, text: String, ink: impl Into<Ink>) -> Shape {
        let size = self.text_size;
        let colour = self.palette.colour(ink);
        Shape::Text {
            at,
            text,
            size,
            align: Align::Middle,
            upright: true,
            colour,
        }
    }

    pub(crate) fn rule(&self, ends: [Pixel; 2], ink: impl Into<Ink>) -> Shape {
        Shape::Line {
            points: ends.to_vec(),
            width: 1.0,
            dashed: false,
            colour: self.palette.colour(ink),
        }
    }

    /// The width that the labels of an upright axis take. It grows in whole steps, so that a plot does not
    /// shift with every new label.
    pub fn gutter(&self, ticks: &[(f64, String)]) -> f32 {
        let size = self.text_size;
        let widest = ticks
            .iter()
            .map(|(_, text)| text_width(text, size))
            .fold(1.4 * size, f32::max);
        (widest / (0.7 * size)).ceil() * 0.7 * size + 0.65 * size
    }

    /// The ticks of an upright axis that is `length` long.
    pub fn ticks_up(&self, kind: &Ticks, range: [f64; 2], length: f32) -> Vec<(f64, String)> {
        ticks(kind, range, (length / (2.4 * self.text_size)).min(9.0))
    }

    /// The ticks of a level axis that is `length` long.
    pub fn ticks_across(&self, kind: &Ticks, range: [f64; 2], length: f32) -> Vec<(f64, String)> {
        let size = self.text_size;
        let longest = ticks(kind, range, 6.0)
            .iter()
            .map(|(_, text)| text_width(text, size))
            .fold(size, f32::max);
        let most = match kind {
            // Names may crowd more than numbers, since none can be guessed from its neighbours.
            Ticks::Named(_) => length / (longest + 0.3 * size) + 0.7,
            _ => (length / (longest + 1.3 * size)).min(12.0),
        };
        ticks(kind, range, most)
    }
}
