//! SVG → shapes, with each run of a text set in a font that has its signs.
//!
//! usvg's own fallback shapes a whole text in each font and merges the results glyph by glyph, which fails when the
//! fonts give different counts. So a text that needs several fonts is cut into runs here, each placed by itself.

use super::error::ExportError;
use super::svg::escaped;
use crate::figure::{FALLBACK_FONT, REGULAR_FONT, draws, system_font};
use resvg::usvg::roxmltree::{Document, Node};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

/// A font is asked for by this and its place among the faces, as in `face2`.
const FAMILY: &str = "face";
/// The place of Inter, which also stands in for a sign that no font has.
const REGULAR: usize = 0;

/// The bundled fonts, and then those borrowed from the system.
struct Faces(Vec<FontData>);

/// Signs that follow one another in one font.
struct TextRun {
    face: usize,
    text: String,
}

impl FontResolver for Faces {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let family = font.families().first()?.to_string();
        let place = family.trim_matches('"').strip_prefix(FAMILY);
        let place = place.and_then(|place| place.parse().ok());
        Some(FontKey(place.unwrap_or(REGULAR as u64)))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.0.get(key.0 as usize).cloned()
    }
}

impl Faces {
    fn bundled() -> Self {
        let files = [REGULAR_FONT, FALLBACK_FONT];
        Self(files.map(|file| FontData::new(file, 0)).to_vec())
    }

    fn parse(&self, svg: &str) -> Result<Tree, ExportError> {
        let resolvers = Resolvers {
            font: self,
            ..Resolvers::default()
        };
        Tree::from_str(svg, &Options::default(), &resolvers).map_err(ExportError::encoding)
    }

    fn has(&self, face: usize, sign: char) -> bool {
        draws(self.0[face].as_bytes(), self.0[face].index, sign)
    }

    fn face_for(&mut self, sign: char) -> usize {
        if let Some(face) = (0..self.0.len()).find(|&face| self.has(face, sign)) {
            return face;
        }
        let Some(font) = system_font(sign) else {
            return REGULAR;
        };
        self.0.push(FontData {
            data: font.file,
            index: font.index,
        });
        self.0.len() - 1
    }

    /// Spaces, digits and accents stay with the letters before them, so a phrase written from the right is one run.
    /// A space never stands alone, since usvg gives such a run no width.
    fn runs(&mut self, text: &str) -> Vec<TextRun> {
        let mut runs: Vec<TextRun> = Vec::new();
        for sign in text.chars() {
            let continued = runs.last().filter(|run| {
                let is_in_phrase = !sign.is_alphabetic() && run.text.contains(char::is_alphabetic);
                (is_in_phrase || sign.is_whitespace()) && self.has(run.face, sign)
            });
            let face = continued.map_or_else(|| self.face_for(sign), |run| run.face);
            match runs.last_mut() {
                Some(run) if run.face == face => run.text.push(sign),
                _ => runs.push(TextRun {
                    face,
                    text: sign.into(),
                }),
            }
        }
        runs
    }

    fn width(&self, run: &TextRun, size: f32) -> Result<f32, ExportError> {
        let tree = self.parse(&format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"><text font-size="{size}" xml:space="preserve">{}</text></svg>"#,
            run.span(0.0)
        ))?;
        Ok(tree.root().bounding_box().map_or(0.0, |area| area.width()))
    }

    /// The `text` element with its runs placed, or `None` if Inter draws it all.
    fn in_runs(&mut self, element: Node) -> Result<Option<String>, ExportError> {
        let runs = self.runs(element.text().unwrap_or_default().trim());
        if runs.iter().all(|run| run.face == REGULAR) {
            return Ok(None);
        }
        let number = |name| element.attribute(name).and_then(|it| it.parse().ok());
        let size = number("font-size").unwrap_or(0.0);
        let widths = runs.iter().map(|run| self.width(run, size));
        let widths = widths.collect::<Result<Vec<f32>, _>>()?;
        let share_before_anchor = match element.attribute("text-anchor") {
            Some("middle") => 0.5,
            Some("end") => 1.0,
            _ => 0.0,
        };
        let mut x = number("x").unwrap_or(0.0) - share_before_anchor * widths.iter().sum::<f32>();
        let mut text = String::from(r#"<text xml:space="preserve""#);
        for attribute in element.attributes().filter(|it| it.name() != "text-anchor") {
            text += &format!(r#" {}="{}""#, attribute.name(), attribute.value());
        }
        text += ">";
        for (run, width) in runs.iter().zip(widths) {
            text += &run.span(x);
            x += width;
        }
        Ok(Some(text + "</text>"))
    }
}

impl TextRun {
    /// A span with a place of its own is shaped apart from the others.
    fn span(&self, x: f32) -> String {
        let face = self.face;
        let text = escaped(&self.text);
        format!(r#"<tspan x="{x}" font-family="{FAMILY}{face}">{text}</tspan>"#)
    }
}

pub(super) fn typeset(svg: &str) -> Result<Tree, ExportError> {
    let document = Document::parse(svg).map_err(ExportError::encoding)?;
    let mut faces = Faces::bundled();
    let mut placed = String::new();
    let mut copied = 0;
    for element in document.descendants().filter(|it| it.has_tag_name("text")) {
        if let Some(runs) = faces.in_runs(element)? {
            placed += &svg[copied..element.range().start];
            placed += &runs;
            copied = element.range().end;
        }
    }
    faces.parse(&(placed + &svg[copied..]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use resvg::usvg::layout::PositionedGlyph;

    fn glyphs(words: &str, anchor: &str) -> Vec<PositionedGlyph> {
        let tree = typeset(&format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="400" height="40" font-family="Inter"><text x="200" y="20" font-size="10" text-anchor="{anchor}">{words}</text></svg>"#
        ))
        .unwrap();
        let [resvg::usvg::Node::Text(text)] = tree.root().children() else {
            panic!("{words} is not one text")
        };
        let spans = text.layouted().iter();
        spans
            .flat_map(|span| span.positioned_glyphs.clone())
            .collect()
    }

    #[test]
    fn each_sign_is_drawn_where_fonts_shape_different_counts_of_glyphs() {
        // DejaVu joins "fi" and Arabic's lam and alef, and no font has the last sign.
        let glyphs = glyphs("Profit ⊕ لا x \u{10fffd}", "start");
        let missing = glyphs.iter().filter(|glyph| glyph.id.0 == 0);
        let missing: Vec<&str> = missing.map(|glyph| glyph.text.as_str()).collect();
        assert_eq!(missing, ["\u{10fffd}"]);
        let in_inter = glyphs.iter().filter(|glyph| glyph.font == FontKey(0));
        let in_inter: String = in_inter.map(|glyph| glyph.text.as_str()).collect();
        assert!(in_inter.starts_with("Profit "), "{in_inter}");
        assert!(glyphs.is_sorted_by(|a, b| a.transform().tx < b.transform().tx));
    }

    #[test]
    fn runs_keep_their_anchor() {
        let starts = ["start", "middle", "end"].map(|anchor| {
            let glyphs = glyphs("price ⊕ cost", anchor);
            glyphs[0].transform().tx
        });
        assert!((starts[0] - 200.0).abs() < 0.01 && starts[2] < 150.0);
        assert!((starts[0] + starts[2] - 2.0 * starts[1]).abs() < 0.01);
    }

    #[test]
    fn a_name_is_drawn_as_it_was_typed() {
        let ids = |words: &str| -> Vec<u32> {
            let glyphs = glyphs(words, "start");
            glyphs.iter().map(|glyph| glyph.id.0).collect()
        };
        assert_eq!(ids("2x3"), [ids("2"), ids("x"), ids("3")].concat());
        assert_eq!(ids("a-&gt;b").len(), 4);
    }
}
