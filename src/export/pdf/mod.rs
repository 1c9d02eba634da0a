//! Our SVG → PDF, so that both show the same. It covers what figures use: flat colours, clips, bitmaps and text.
//!
//! `krilla-svg` 0.8 does the same job, but on resvg 0.47 and skrifa 0.42. It would put a second SVG parser and
//! rasteriser, and a third font reader and text shaper, into the browser's download.

mod fonts;
mod objects;

use super::error::ExportError;
use super::typeset::typeset;
use fonts::Fonts;
use objects::Objects;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Finish, Name, Rect, Ref, Str, TextStr};
use resvg::tiny_skia::{self, PathSegment, Pixmap, Point, Transform};
use resvg::usvg::{
    Group, Image, ImageKind, LineCap, LineJoin, Node, Opacity, Paint, Path, Text, Tree,
};
use std::collections::BTreeSet;

/// PDF measures in points, and SVG in CSS pixels.
const POINTS_A_PIXEL: f32 = 0.75;

/// The one page, and the resources that it names.
struct Painter<'a> {
    tree: &'a Tree,
    objects: Objects,
    content: Content,
    fonts: Fonts,
    /// Of fill and of stroke.
    opacities: BTreeSet<[u8; 2]>,
    images: Vec<Ref>,
}

pub(super) fn pdf(svg: &str, title: &str) -> Result<Vec<u8>, ExportError> {
    let tree = typeset(svg)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| side * POINTS_A_PIXEL);
    let mut painter = Painter {
        tree: &tree,
        objects: Objects::default(),
        content: Content::new(),
        fonts: Fonts::default(),
        opacities: BTreeSet::new(),
        images: Vec::new(),
    };
    painter
        .content
        .transform([POINTS_A_PIXEL, 0.0, 0.0, -POINTS_A_PIXEL, 0.0, height]);
    painter.group(tree.root())?;

    let Painter {
        mut objects,
        content,
        fonts,
        opacities,
        images,
        ..
    } = painter;
    let fonts = fonts.embed(&tree, &mut objects)?;
    let [catalog, pages, page, contents, about] = objects.reserve();
    objects.stream(contents, &content.finish())?;
    let mut pdf = objects.pdf;
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.document_info(about)
        .title(TextStr(title))
        .creator(TextStr("ipso"));
    let mut page = pdf.page(page);
    page.parent(pages)
        .media_box(Rect::new(0.0, 0.0, width, height))
        .contents(contents);
    let mut resources = page.resources();
    let name = |prefix: char, index: usize| format!("{prefix}{index}");
    let mut listed = resources.fonts();
    fonts
        .iter()
        .enumerate()
        .for_each(|(index, font)| _ = listed.pair(Name(name('F', index).as_bytes()), font));
    listed.finish();
    let mut listed = resources.x_objects();
    images
        .iter()
        .enumerate()
        .for_each(|(index, image)| _ = listed.pair(Name(name('I', index).as_bytes()), image));
    listed.finish();
    let mut listed = resources.ext_g_states();
    for opacity in opacities {
        let [fill, stroke] = opacity.map(|part| f32::from(part) / 255.0);
        let mut state = listed
            .insert(Name(state_name(opacity).as_bytes()))
            .start::<pdf_writer::writers::ExtGraphicsState>();
        state.non_stroking_alpha(fill).stroking_alpha(stroke);
    }
    listed.finish();
    resources.finish();
    page.finish();
    Ok(pdf.finish())
}

fn state_name([fill, stroke]: [u8; 2]) -> String {
    format!("G{fill}s{stroke}")
}

fn matrix(
    Transform {
        sx,
        ky,
        kx,
        sy,
        tx,
        ty,
    }: Transform,
) -> [f32; 6] {
    [sx, ky, kx, sy, tx, ty]
}

/// Only a colour font's pictures have paint that is not flat, and it is drawn grey.
fn colour(paint: &Paint) -> [f32; 3] {
    let Paint::Color(colour) = paint else {
        return [0.5; 3];
    };
    [colour.red, colour.green, colour.blue].map(|channel| f32::from(channel) / 255.0)
}

impl Painter<'_> {
    fn group(&mut self, group: &Group) -> Result<(), ExportError> {
        self.content.transform(matrix(group.transform()));
        if let Some(area) = group
            .clip_path()
            .and_then(|clip| clip.root().bounding_box())
        {
            self.content
                .rect(area.x(), area.y(), area.width(), area.height())
                .clip_nonzero()
                .end_path();
        }
        for node in group.children() {
            self.content.save_state();
            match node {
                Node::Group(group) => self.group(group)?,
                Node::Path(path) => self.path(path),
                Node::Image(image) => self.image(image)?,
                Node::Text(text) => self.text(text)?,
            }
            self.content.restore_state();
        }
        Ok(())
    }

    fn fade(&mut self, fill: Option<Opacity>, stroke: Option<Opacity>) {
        let opacity =
            [fill, stroke].map(|opacity| opacity.map_or(u8::MAX, |opacity| opacity.to_u8()));
        if opacity != [u8::MAX; 2] {
            self.opacities.insert(opacity);
            self.content
                .set_parameters(Name(state_name(opacity).as_bytes()));
        }
    }

    fn path(&mut self, path: &Path) {
        self.fade(
            path.fill().map(|fill| fill.opacity()),
            path.stroke().map(|stroke| stroke.opacity()),
        );
        if let Some(fill) = path.fill() {
            let [red, green, blue] = colour(fill.paint());
            self.content.set_fill_rgb(red, green, blue);
        }
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = colour(stroke.paint());
            self.content
                .set_stroke_rgb(red, green, blue)
                .set_line_width(stroke.width().get());
            if stroke.linejoin() == LineJoin::Round {
                self.content.set_line_join(LineJoinStyle::RoundJoin);
            }
            if stroke.linecap() == LineCap::Round {
                self.content.set_line_cap(LineCapStyle::RoundCap);
            }
            if let Some(dashes) = stroke.dasharray() {
                self.content
                    .set_dash_pattern(dashes.iter().copied(), stroke.dashoffset());
            }
        }
        self.outline(path.data());
        match (path.fill(), path.stroke()) {
            (Some(_), Some(_)) => self.content.fill_nonzero_and_stroke(),
            (Some(_), None) => self.content.fill_nonzero(),
            (None, Some(_)) => self.content.stroke(),
            (None, None) => self.content.end_path(),
        };
    }

    fn outline(&mut self, path: &tiny_skia::Path) {
        let content = &mut self.content;
        let mut from = Point::zero();
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
                PathSegment::LineTo(to) => content.line_to(to.x, to.y),
                PathSegment::QuadTo(via, to) => {
                    // PDF has only cubics, whose controls are two thirds of the way to a quadratic's.
                    let [a, b] = [from, to]
                        .map(|end| [(end.x + 2.0 * via.x) / 3.0, (end.y + 2.0 * via.y) / 3.0]);
                    content.cubic_to(a[0], a[1], b[0], b[1], to.x, to.y)
                }
                PathSegment::CubicTo(a, b, to) => content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
                PathSegment::Close => content.close_path(),
            };
            from = match segment {
                PathSegment::MoveTo(to)
                | PathSegment::LineTo(to)
                | PathSegment::QuadTo(_, to)
                | PathSegment::CubicTo(_, _, to) => to,
                PathSegment::Close => from,
            };
        }
    }

    fn image(&mut self, image: &Image) -> Result<(), ExportError> {
        let ImageKind::PNG(png) = image.kind() else {
            return Err(ExportError::encoding("a bitmap is not a PNG"));
        };
        let pixmap = Pixmap::decode_png(png).map_err(ExportError::encoding)?;
        let id = self.objects.bitmap(&pixmap)?;
        let size = image.size();
        let name = format!("I{}", self.images.len());
        self.content
            .transform([size.width(), 0.0, 0.0, -size.height(), 0.0, size.height()]);
        self.content.x_object(Name(name.as_bytes()));
        self.images.push(id);
        Ok(())
    }

    fn text(&mut self, text: &Text) -> Result<(), ExportError> {
        // A system font that stands in for a rare sign may be of a kind that cannot be embedded.
        let mut glyphs = text
            .layouted()
            .iter()
            .flat_map(|span| &span.positioned_glyphs);
        if !glyphs.all(|glyph| self.tree.font(glyph.font).is_some_and(fonts::can_embed)) {
            return self.group(text.flattened());
        }
        for span in text.layouted() {
            let Some(fill) = &span.fill else { continue };
            let [red, green, blue] = colour(fill.paint());
            self.fade(Some(fill.opacity()), None);
            self.content.set_fill_rgb(red, green, blue).begin_text();
            for glyph in &span.positioned_glyphs {
                let (font, code) = self.fonts.code(glyph);
                // The glyph's transform counts in the font's own units, which the font's size already accounts for.
                let placed = glyph.transform();
                let unit = placed.sx.hypot(placed.ky).recip();
                self.content
                    .set_font(Name(format!("F{font}").as_bytes()), glyph.font_size());
                self.content
                    .set_text_matrix(matrix(placed.pre_scale(unit, -unit)))
                    .show(Str(&code.to_be_bytes()));
            }
            self.content.end_text();
        }
        Ok(())
    }
}
