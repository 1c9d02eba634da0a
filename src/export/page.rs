//! The size and the theme of an exported picture.

use crate::figure::{Figure, Palette, Poster, Style};
use crate::number;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The size for which a plot's type and markers are chosen, in CSS pixels: a slide.
const SLIDE: [f32; 2] = [960.0, 540.0];
/// CSS pixels to the inch.
const PIXELS_AN_INCH: f32 = 96.0;
/// The resolution that journals ask of a bitmap.
const DOTS_AN_INCH: f32 = 300.0;
/// A side, in CSS pixels: from 4 cm, below which no axes fit, to what a bitmap in memory can bear.
const SIDES: RangeInclusive<f32> = 150.0..=8000.0;
/// The height that goes with a width given alone.
const USUAL_SHAPE: f32 = 0.75;
/// Such a page grows by this factor at a time, up to this many times its width: a column of a journal's page.
const GROWTH: f32 = 1.05;
const TALLEST_SHAPE: f32 = 2.75;
/// The least width and height of a plot that can be read, in text sizes: alone, and as one of several.
const LEAST_PLOT: [f32; 2] = [8.0, 11.0];
const LEAST_PANEL: [f32; 2] = [8.0, 7.0];
/// Each unit, and how many CSS pixels it is.
const UNITS: [(&str, f32); 5] = [
    ("px", 1.0),
    ("cm", PIXELS_AN_INCH / 2.54),
    ("mm", PIXELS_AN_INCH / 25.4),
    ("in", PIXELS_AN_INCH),
    ("pt", PIXELS_AN_INCH / 72.0),
];

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum SizeError {
    #[error("Write a size as 8cm, 8x6cm or 1920x1080. The units are px, cm, mm, in and pt.")]
    Unreadable,
    #[error("Each side must be from 150 to 8000 pixels, or from 4 to 211 cm.")]
    OutOfRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Size {
    /// In CSS pixels.
    sides: [f32; 2],
    /// Whether it is a size on paper, and not a count of pixels.
    is_physical: bool,
    /// Whether only the width was given.
    #[serde(default)]
    may_grow: bool,
}

impl std::str::FromStr for Size {
    type Err = SizeError;

    fn from_str(text: &str) -> Result<Self, SizeError> {
        let text = text.to_lowercase().replace(' ', "");
        let (unit, pixels) = UNITS
            .into_iter()
            .find(|(unit, _)| text.ends_with(unit))
            .unwrap_or(UNITS[0]);
        let side = |side: &str| {
            number::parse(side)
                .map(|side| pixels * side as f32)
                .map_err(|_| SizeError::Unreadable)
        };
        let numbers = text.replace(unit, "");
        let numbers: Vec<&str> = numbers.split(['x', '×']).collect();
        let may_grow = numbers.len() == 1;
        let sides = match numbers[..] {
            [width] => [
                side(width)?,
                (USUAL_SHAPE * side(width)?).max(*SIDES.start()),
            ],
            [width, height] => [side(width)?, side(height)?],
            _ => return Err(SizeError::Unreadable),
        };
        let is_physical = unit != "px";
        let sides = if is_physical {
            sides
        } else {
            sides.map(f32::round)
        };
        sides
            .iter()
            .all(|side| SIDES.contains(side))
            .then_some(Self {
                sides,
                is_physical,
                may_grow,
            })
            .ok_or(SizeError::OutOfRange)
    }
}

impl Size {
    pub(super) fn of_pixels(sides: [f32; 2]) -> Self {
        Self {
            sides,
            is_physical: false,
            may_grow: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Page {
    /// `None` is a slide's, whose bitmap has twice as many pixels each way.
    pub size: Option<Size>,
    pub palette: Palette,
    /// In a paper the caption says what a title would.
    pub has_title: bool,
}

impl Page {
    pub fn slide(palette: Palette) -> Self {
        Self {
            size: None,
            palette,
            has_title: true,
        }
    }

    /// In CSS pixels.
    pub(super) fn sides(&self) -> [f32; 2] {
        self.size.map_or(SLIDE, |size| size.sides)
    }

    /// The sides as SVG writes them.
    pub(super) fn lengths(&self) -> [String; 2] {
        let is_physical = self.size.is_some_and(|size| size.is_physical);
        self.sides().map(|side| {
            if is_physical {
                format!("{:.2}mm", side / UNITS[2].1)
            } else {
                side.to_string()
            }
        })
    }

    /// `figures` laid out, with type large enough for a slide and never too small for print, and the size in their units.
    pub(super) fn poster(&self, figures: &[Figure]) -> (Poster, [f32; 2]) {
        let (text_size, least_points) = match figures {
            [_] => (17.0, 8.0),
            _ => (13.0, 7.0),
        };
        let [width, height] = self.canvas(text_size, least_points);
        let style = Style {
            palette: self.palette,
            text_size,
            marker_size: 0.32 * text_size,
            has_title: self.has_title,
            density: (self.resolution() * self.sides()[0] / width).min(3.0),
        };
        let area = [[6.0; 2], [width - 6.0, height - 6.0]];
        (Poster::new(figures, area, style), [width, height])
    }

    /// If only its width was given, as tall as the plots of `figures` need.
    pub(super) fn fitted(self, figures: &[Figure]) -> Self {
        let Some(size) = self.size.filter(|size| size.may_grow) else {
            return self;
        };
        let [width, usual] = size.sides;
        let tallest = (TALLEST_SHAPE * width).min(*SIDES.end());
        let heights = std::iter::successors(Some(usual), |it| Some((GROWTH * it).round()));
        let page = |height| Self {
            size: Some(Size {
                sides: [width, height],
                ..size
            }),
            ..self
        };
        let pages = heights.take_while(|height| *height <= tallest).map(page);
        let least = if figures.len() > 1 {
            LEAST_PANEL
        } else {
            LEAST_PLOT
        };
        let has_room = |page: &Self, axes: &[usize]| {
            let plot = page.poster(figures).0.smallest_plot();
            axes.iter().all(|&axis| plot[axis] >= least[axis])
        };
        let first_with = |axes| pages.clone().find(|page| has_room(page, axes));
        first_with(&[0, 1])
            .or_else(|| first_with(&[1]))
            .or(pages.last())
            .unwrap_or(self)
    }

    /// The size in layout units. Everything shrinks with the page, until type of `text_size` units is down to
    /// `least_points`; a smaller page then has less room for the plot.
    fn canvas(&self, text_size: f32, least_points: f32) -> [f32; 2] {
        let [width, height] = self.sides();
        let zoom = (width / SLIDE[0])
            .min(height / SLIDE[1])
            .max(least_points * UNITS[4].1 / text_size);
        [width / zoom, height / zoom]
    }

    /// A bitmap's pixels to the CSS pixel.
    pub(super) fn resolution(&self) -> f32 {
        match self.size {
            None => 2.0,
            Some(Size {
                is_physical: false, ..
            }) => 1.0,
            Some(Size { sides, .. }) => {
                (DOTS_AN_INCH / PIXELS_AN_INCH).min(SIDES.end() / sides[0].max(sides[1]))
            }
        }
    }

    /// A bitmap's pixels to the metre, if it has a size on paper.
    pub(super) fn dots_a_metre(&self) -> Option<u32> {
        self.size
            .filter(|size| size.is_physical)
            .map(|_| (100.0 * UNITS[1].1 * self.resolution()).round() as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        let sides = |text: &str| text.parse::<Size>().map(|size| size.sides.map(f32::round));
        for text in [
            "8cm",
            "8x6cm",
            "80 × 60 mm",
            "8cm x 6CM",
            "302x227",
            "302pxx227px",
        ] {
            assert_eq!(sides(text), Ok([302.0, 227.0]), "{text}");
        }
        assert!(
            ["", "big", "8,5cm", "8x6x4cm", "8cmx3in"]
                .iter()
                .all(|text| sides(text) == Err(SizeError::Unreadable))
        );
        assert!(
            ["8", "-8cm", "inf", "3m m", "9000x500"]
                .iter()
                .all(|text| sides(text) == Err(SizeError::OutOfRange))
        );
    }
}
