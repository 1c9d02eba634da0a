//! Shapes → SVG.

use super::error::ExportError;
use super::page::Page;
use crate::figure::{Align, Colour, Figure, Role, Scene, Shape, Style, tiles};
use base64::Engine;
use resvg::tiny_skia::{IntSize, Pixmap};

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
                escaped(text)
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

/// `figures` side by side, with type large enough for a slide, and never too small for print.
pub(super) fn svg(figures: &[Figure], page: Page) -> Result<String, ExportError> {
    let (text_size, least_points) = if figures.len() > 1 {
        (13.0, 7.0)
    } else {
        (17.0, 8.0)
    };
    let [width, height] = page.canvas(text_size, least_points);
    let [across, down] = page.lengths();
    let Page {
        palette, has_title, ..
    } = page;
    let density = (page.resolution() * page.sides()[0] / width).min(3.0);
    let style = Style {
        palette,
        text_size,
        marker_size: 0.32 * text_size,
        has_title,
        density,
    };
    let mut text = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{across}\" \
         height=\"{down}\" viewBox=\"0 0 {width} {height}\" font-family=\"Inter, 'DejaVu Sans', Arial, sans-serif\" \
         style=\"font-variant-ligatures:none\" stroke-linejoin=\"round\">\n<rect width=\"{width}\" height=\"{height}\" {}/>\n",
        paint("fill", palette.colour(Role::Paper))
    );
    for (index, (figure, [near, far])) in figures
        .iter()
        .zip(tiles(
            [[6.0; 2], [width - 6.0, height - 6.0]],
            figures.len(),
        ))
        .enumerate()
    {
        let scene = Scene::new(
            figure,
            [near.map(|edge| edge + 8.0), far.map(|edge| edge - 8.0)],
            style,
        );
        let elements = |shapes: &[Shape]| shapes.iter().map(element).collect::<Result<String, _>>();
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
