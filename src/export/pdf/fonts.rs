//! The glyphs that a PDF uses, embedded as font subsets whose text can be searched and copied.

use super::objects::Objects;
use crate::export::error::ExportError;
use indexmap::IndexMap;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Finish, Name, Rect, Ref, Str};
use resvg::usvg::layout::PositionedGlyph;
use resvg::usvg::{FontData, FontKey, Tree};
use skrifa::instance::{LocationRef, Size};
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use std::collections::BTreeMap;
use subsetter::GlyphRemapper;

/// A character's code is its glyph's number in the subset.
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
const MISSING_GLYPH: u16 = 0;
/// Required, but read only by a viewer that has to replace the font.
const STEM_WIDTH: f32 = 80.0;

#[derive(Default)]
struct Subset {
    glyphs: GlyphRemapper,
    /// The text that each code stands for.
    texts: BTreeMap<u16, String>,
}

#[derive(Default)]
pub(super) struct Fonts(IndexMap<FontKey, Subset>);

pub(super) fn can_embed(data: &FontData) -> bool {
    let has = |table| {
        FontRef::from_index(data.as_bytes(), data.index)
            .is_ok_and(|font| font.table_data(Tag::new(table)).is_some())
    };
    (has(b"glyf") || has(b"CFF ")) && ![b"COLR", b"CBDT", b"sbix"].into_iter().any(has)
}

impl Fonts {
    /// The place of the glyph's font, and the glyph's code in it.
    pub fn code(&mut self, glyph: &PositionedGlyph) -> (usize, u16) {
        let entry = self.0.entry(glyph.font);
        let place = entry.index();
        let subset = entry.or_default();
        let code = subset.glyphs.remap(glyph.id.0 as u16);
        // Every sign that no font has shares the missing glyph, which therefore stands for none.
        if !glyph.text.is_empty() && code != MISSING_GLYPH {
            subset
                .texts
                .entry(code)
                .or_insert_with(|| glyph.text.clone());
        }
        (place, code)
    }

    /// Writes each font, in the order of their places.
    pub fn embed(&self, tree: &Tree, objects: &mut Objects) -> Result<Vec<Ref>, ExportError> {
        let data = |key: &FontKey| {
            tree.font(*key)
                .ok_or_else(|| ExportError::encoding("a font is missing"))
        };
        self.0
            .iter()
            .map(|(key, subset)| subset.embed(data(key)?, objects))
            .collect()
    }
}

impl Subset {
    fn embed(&self, data: &FontData, objects: &mut Objects) -> Result<Ref, ExportError> {
        let font =
            FontRef::from_index(data.as_bytes(), data.index).map_err(ExportError::encoding)?;
        let program = subsetter::subset(data.as_bytes(), data.index, &self.glyphs)
            .map_err(ExportError::encoding)?;
        let [id, descendant, descriptor, file, texts] = objects.reserve();
        let name = self.name(&font);
        let name = Name(name.as_bytes());

        let outlines = FontRef::new(&program)
            .map_err(ExportError::encoding)?
            .table_data(Tag::new(b"CFF "));
        match outlines {
            Some(outlines) => objects.described_stream(file, outlines.as_bytes(), |stream| {
                stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
            })?,
            None => objects.described_stream(file, &program, |stream| {
                stream.pair(Name(b"Length1"), program.len() as i32);
            })?,
        }
        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.texts
            .iter()
            .for_each(|(code, text)| map.pair_with_multiple(*code, text.chars()));
        objects.stream(texts, &map.finish())?;

        let pdf = &mut objects.pdf;
        let mut whole = pdf.type0_font(id);
        whole
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(texts);
        whole.finish();

        // PDF gives a font's measures in thousandths of its size.
        let size = Size::new(1000.0);
        let place = LocationRef::default();
        let metrics = font.metrics(size, place);
        let advances = font.glyph_metrics(size, place);
        let width = |glyph: u16| advances.advance_width(GlyphId::from(glyph)).unwrap_or(0.0);
        let mut glyphs = pdf.cid_font(descendant);
        glyphs.subtype(if outlines.is_some() {
            CidFontType::Type0
        } else {
            CidFontType::Type2
        });
        glyphs
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor);
        if outlines.is_none() {
            glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        glyphs
            .widths()
            .consecutive(0, self.glyphs.remapped_gids().map(width));
        glyphs.finish();

        let bounds = metrics.bounds.unwrap_or_default();
        let mut about = pdf.font_descriptor(descriptor);
        about
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .italic_angle(metrics.italic_angle)
            .stem_v(STEM_WIDTH);
        about.bbox(Rect::new(
            bounds.x_min,
            bounds.y_min,
            bounds.x_max,
            bounds.y_max,
        ));
        about
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent));
        match outlines {
            Some(_) => about.font_file3(file),
            None => about.font_file2(file),
        };
        Ok(id)
    }

    /// Six letters that follow from the glyphs, then the font's own name. A document that holds several
    /// figures tells their subsets apart by it.
    fn name(&self, font: &FontRef) -> String {
        let mut crc = flate2::Crc::new();
        self.glyphs
            .remapped_gids()
            .for_each(|glyph| crc.update(&glyph.to_be_bytes()));
        let tag: String = (0..6)
            .map(|place| char::from(b'A' + (crc.sum() / 26u32.pow(place) % 26) as u8))
            .collect();
        let own = font
            .localized_strings(StringId::POSTSCRIPT_NAME)
            .english_or_first();
        format!(
            "{tag}+{}",
            own.map_or("Font".into(), |name| name.to_string())
        )
    }
}
