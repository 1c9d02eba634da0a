//! One mark → shapes in pixels.

use super::markers::{Rimmed, arrow, marker};
use super::shapes::{Align, Area, Pixel, Shape, Style, rectangle, shortened, text_width};
use crate::figure::model::description::{Mark, Place};
use crate::figure::model::palette::{Colour, Ink, Role};

/// The least length of a callout's arrow, in marker sizes.
const SHORTEST_CALLOUT: f32 = 11.0;

pub(crate) struct Pen<'a> {
    pub style: Style,
    pub plot: Area,
    pub pixel: &'a dyn Fn(Place) -> Pixel,
}

impl Pen<'_> {
    fn colour(&self, ink: Ink) -> Colour {
        self.style.palette.colour(ink)
    }

    fn rimmed(&self, ink: Ink) -> Rimmed {
        Rimmed {
            fill: self.colour(ink),
            rim: self.colour(Role::Plot.faded(0.85 * ink.opacity)),
        }
    }

    fn holds(&self, pixel: Pixel) -> bool {
        (0..2).all(|axis| (self.plot[0][axis]..=self.plot[1][axis]).contains(&pixel[axis]))
    }

    fn area(&self, x: [f64; 2], y: [f64; 2]) -> Area {
        [(self.pixel)([x[0], y[1]]), (self.pixel)([x[1], y[0]])]
    }

    /// A tagged mark's tag, and where it shows.
    #[cfg(feature = "gui")]
    pub fn target(&self, mark: &Mark) -> Option<(usize, Area)> {
        match *mark {
            Mark::Dot {
                at, tag: Some(tag), ..
            } => Some((self.pixel)(at))
                .filter(|&centre| self.holds(centre))
                .map(|centre| (tag, [centre; 2])),
            Mark::Patch {
                x,
                y,
                tag: Some(tag),
                ..
            } => Some((tag, self.area(x, y))),
            _ => None,
        }
    }

    /// Draws any mark but an image.
    pub fn draw(&self, mark: &Mark, shapes: &mut Vec<Shape>) {
        let Style {
            text_size,
            marker_size,
            ..
        } = self.style;
        match mark {
            Mark::Line {
                points,
                ink,
                width,
                dashed,
            } => {
                let mut points: Vec<Pixel> =
                    points.iter().map(|&place| (self.pixel)(place)).collect();
                points.dedup();
                let width = self.style.line_width(*width);
                let colour = self.colour(*ink);
                shapes.extend((points.len() > 1).then_some(Shape::Line {
                    points,
                    width,
                    dashed: *dashed,
                    colour,
                }));
            }
            Mark::Band { columns, ink } => {
                let pairs = columns
                    .iter()
                    .map(|&[x, low, high]| [[x, low], [x, high]].map(self.pixel))
                    .collect();
                shapes.push(Shape::Strip {
                    pairs,
                    colour: self.colour(*ink),
                });
            }
            Mark::Patch { x, y, ink, .. } => {
                shapes.push(rectangle(self.area(*x, *y), self.colour(*ink)))
            }
            Mark::Text {
                at,
                text,
                ink,
                align,
            } => {
                let text = shortened(text, text_size, self.plot[1][0] - self.plot[0][0]);
                shapes.push(self.style.text((self.pixel)(*at), text, *align, *ink));
            }
            Mark::Label {
                at,
                text,
                ink,
                align,
            } => {
                let [x, y] = (self.pixel)(*at);
                let half = 0.5 * (text_width(text, text_size) + text_size);
                let x = match align {
                    Align::Start => x + half,
                    Align::Middle => x,
                    Align::End => x - half,
                };
                if self.holds([x, y]) {
                    self.label([x, y], text, *ink, shapes);
                }
            }
            Mark::Dot {
                at,
                marker: shape,
                ink,
                ..
            } => {
                let centre = (self.pixel)(*at);
                if self.holds(centre) {
                    marker(shapes, *shape, centre, marker_size, self.rimmed(*ink));
                }
            }
            Mark::Arrow { from, to, ink } => {
                arrow(
                    shapes,
                    [*from, *to].map(self.pixel),
                    0.6 * marker_size,
                    self.rimmed(*ink),
                );
            }
            Mark::Callout {
                from,
                to,
                text,
                ink,
            } => self.callout([*from, *to].map(self.pixel), text, *ink, shapes),
            Mark::Banner { text, ink } => {
                let [[left, top], [right, _]] = self.plot;
                // A small plot has no room for one.
                if text_width(text, text_size) < 1.2 * (right - left)
                    && self.plot[1][1] - top > 14.0 * text_size
                {
                    self.label(
                        [
                            left.midpoint(right),
                            top + self.style.margin() + 1.3 * text_size,
                        ],
                        text,
                        *ink,
                        shapes,
                    );
                }
            }
            Mark::Image(_) => {}
        }
    }

    /// As `draw`, but the mark's words go to `labels`, for the caller to find a place for.
    pub(super) fn draw_apart<'m>(
        &self,
        mark: &'m Mark,
        shapes: &mut Vec<Shape>,
        labels: &mut Vec<(&'m str, Shape)>,
    ) {
        let before = shapes.len();
        self.draw(mark, shapes);
        let (words, has_plate) = match mark {
            // A number in its cell has its place.
            Mark::Text { ink, .. } if matches!(ink.role, Role::OnLevel(_)) => return,
            Mark::Text { text, .. } => (text, false),
            Mark::Label { text, .. } | Mark::Callout { text, .. } | Mark::Banner { text, .. } => {
                (text, true)
            }
            _ => return,
        };
        if shapes.len() > before {
            labels.extend(shapes.pop().map(|label| (words.as_str(), label)));
            shapes.truncate(shapes.len() - usize::from(has_plate));
        }
    }

    fn callout(&self, [from, to]: [Pixel; 2], text: &str, ink: Ink, shapes: &mut Vec<Shape>) {
        let Style {
            text_size,
            marker_size,
            ..
        } = self.style;
        let [[left, top], [right, bottom]] = self.plot;
        let centre = [left.midpoint(right), top.midpoint(bottom) - 1.0];
        let least = SHORTEST_CALLOUT * marker_size;
        let distance = |a: Pixel, b: Pixel| (b[0] - a[0]).hypot(b[1] - a[1]);
        // A short arrow comes from further back along its line, or failing that from the middle of the plot.
        let tail_towards =
            |back: Pixel| [0, 1].map(|a| to[a] + (back[a] - to[a]) * least / distance(back, to));
        let tail = if distance(from, to) >= least {
            from
        } else {
            Some(tail_towards(from))
                .filter(|&tail| self.holds(tail))
                .unwrap_or_else(|| tail_towards(centre))
        };
        arrow(shapes, [tail, to], 0.7 * marker_size, self.rimmed(ink));
        let upper = tail[1].min(to[1]);
        let lower = tail[1].max(to[1]);
        let y = if upper - top > bottom - lower {
            upper - 2.0 * text_size
        } else {
            lower + 2.0 * text_size
        };
        self.label([tail[0], y], text, ink, shapes);
    }

    /// Text on a plate, as near to `[x, y]` as keeps it inside the plot.
    fn label(&self, [x, y]: Pixel, text: &str, ink: Ink, shapes: &mut Vec<Shape>) {
        let [[left, top], [right, bottom]] = self.plot;
        let size = self.style.text_size;
        let text = shortened(text, size, right - left - size);
        let half = [0.5 * text_width(&text, size) + 0.5 * size, 0.85 * size];
        let at = [
            x.min(right - half[0]).max(left + half[0]),
            y.min(bottom - half[1]).max(top + half[1]),
        ];
        let plate = [-1.0, 1.0].map(|side| [at[0] + side * half[0], at[1] + side * half[1]]);
        shapes.push(rectangle(plate, self.colour(Role::Plot.faded(0.88))));
        shapes.push(self.style.text(at, text, Align::Middle, ink));
    }
}
