//! Shapes → SVG.

use super::error::ExportError;
use super::page::Page;
use crate::figure::{Align, Colour, Figure, REGULAR_FONT, Role, Shape, draws};
use crate::formula::{Level, Run, subscripted};
use base64::Engine;
use resvg::tiny_skia::{IntSize, Pixmap};

/// Both as shares of the text's size.
const SUBSCRIPT_SIZE: f32 = 0.7;
const SUBSCRIPT_DROP: f32 = 0.18;

/// A user's names stay text, whatever they hold.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// The attributes that give `property`, fill or stroke, a colour.
fn paint(property: &str, [red, green, blue, opacity]: Colour) -> String {
    let solid = format!(r##"{property}="#{red:02x}{green:02x}{blue:02x}""##);
    if opacity == 255 {
        solid
    } else {
        format!(
            r#"{solid} {property}-opacity="{:.2}""#,
            f32::from(opacity) / 255.0
        )
    }
}

fn listed<'a>(points: impl IntoIterator<Item = &'a [f32; 2]>) -> String {
    points
        .into_iter()
        .map(|[x, y]| format!("{x:.1},{y:.1}"))
        .collect::<Vec<_>>()
        .join(" ")
}

fn element(shape: &Shape) -> Result<String, ExportError> {
    Ok(match shape {
        Shape::Line {
            colour: [.., 0], ..
        }
        | Shape::Polygon {
            colour: [.., 0], ..
        } => return Ok(String::new()),
        Shape::Line {
            points,
            width,
            dashed,
            colour,
        } => {
            let dashes = if *dashed {
                format!(
                    r#" stroke-dasharray="{:.1} {:.1}""#,
                    3.5 * width,
                    2.5 * width
                )
            } else {
                String::new()
            };
            format!(
                r#"<polyline points="{}" fill="none" {} stroke-width="{width:.1}"{dashes}/>"#,
                listed(points),
                paint("stroke", *colour)
            )
        }
        Shape::Polygon { points, colour } => {
            format!(
                r#"<polygon points="{}" {}/>"#,
                listed(points),
                paint("fill", *colour)
            )
        }
        Shape::Strip { pairs, colour } => {
            let outline = pairs
                .iter()
                .map(|pair| &pair[0])
                .chain(pairs.iter().rev().map(|pair| &pair[1]));
            format!(
                r#"<polygon points="{}" {}/>"#,
                listed(outline),
                paint("fill", *colour)
            )
        }
        Shape::Circle {
            centre: [x, y],
            radius,
            width,
            colour,
        } => {
            let ring = |width| {
                format!(
                    r#"fill="none" {} stroke-width="{width:.1}""#,
                    paint("stroke", *colour)
                )
            };
            format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {}/>"#,
                width.map_or_else(|| paint("fill", *colour), ring)
            )
        }
        Shape::Text {
            at: [x, y],
            text,
            size,
            align,
            upright,
            colour,
        } => {
            let anchor = match align {
                Align::Start => "start",
                Align::Middle => "middle",
                Align::End => "end",
            };
            let turn = if *upright {
                format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#)
            } else {
                String::new()
            };
            let baseline = y + 0.36 * size;
            let fill = paint("fill", *colour);
            format!(
                r#"<text x="{x:.1}" y="{baseline:.1}" font-size="{size:.1}" text-anchor="{anchor}" {fill}{turn}>{}</text>"#,
                lettered(text, *size)
            )
        }
        Shape::Image { area, picture } => {
            let size = IntSize::from_wh(picture.size[0] as u32, picture.size[1] as u32);
            let pixmap = size
                .and_then(|size| Pixmap::from_vec(picture.pixels.as_flattened().to_vec(), size))
                .ok_or(ExportError::Empty)?;
            let data = base64::prelude::BASE64_STANDARD
                .encode(pixmap.encode_png().map_err(ExportError::encoding)?);
            format!(
                r#"<image {} preserveAspectRatio="none" xlink:href="data:image/png;base64,{data}"/>"#,
                extent(*area)
            )
        }
    } + "\n")
}

fn extent([[left, top], [right, bottom]]: [[f32; 2]; 2]) -> String {
    format!(
        r#"x="{left:.1}" y="{top:.1}" width="{:.1}" height="{:.1}""#,
        right - left,
        bottom - top
    )
}

/// `text` with what follows an underscore lowered. `typeset` cuts up a text of several fonts, which must stay plain.
fn lettered(text: &str, size: f32) -> String {
    if !text.contains('_') || !text.chars().all(|sign| draws(REGULAR_FONT, 0, sign)) {
        return escaped(text);
    }
    let (small, drop) = (SUBSCRIPT_SIZE * size, SUBSCRIPT_DROP * size);
    let mut is_lowered = false;
    let span = |run: Run| {
        let was_lowered = std::mem::replace(&mut is_lowered, run.level == Level::Lowered);
        let text = escaped(&run.text);
        match (was_lowered, is_lowered) {
            (_, true) => format!(r#"<tspan dy="{drop:.1}" font-size="{small:.1}">{text}</tspan>"#),
            (true, _) => format!(r#"<tspan dy="-{drop:.1}">{text}</tspan>"#),
            _ => text,
        }
    };
    subscripted(text).into_iter().map(span).collect()
}

/// `figures` side by side.
pub(super) fn svg(figures: &[Figure], page: Page) -> Result<String, ExportError> {
    let (poster, [width, height]) = page.poster(figures);
    let [across, down] = page.lengths();
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{across}\" \
         height=\"{down}\" viewBox=\"0 0 {width} {height}\" font-family=\"Inter, 'DejaVu Sans', Arial, sans-serif\" \
         style=\"font-variant-ligatures:none\" stroke-linejoin=\"round\">\n<rect width=\"{width}\" height=\"{height}\" {}/>\n",
        paint("fill", page.palette.colour(Role::Paper))
    );
    let elements = |shapes: &[Shape]| shapes.iter().map(element).collect::<Result<String, _>>();
    text += &elements(&poster.head)?;
    for (index, scene) in poster.scenes().enumerate() {
        text += &elements(&scene.frame)?;
        text += &format!(
            "<clipPath id=\"plot{index}\"><rect {}/></clipPath>\n",
            extent(scene.clip)
        );
        text += &format!(
            "<g clip-path=\"url(#plot{index})\">\n{}</g>\n",
            elements(&scene.marks)?
        );
    }
    Ok(text + "</svg>\n")
}
