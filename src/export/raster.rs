//! SVG → pixels.

use super::error::ExportError;
use super::page::Page;
use super::typeset::typeset;
use resvg::tiny_skia::{Pixmap, Transform};

/// A PNG's signature and its first chunk, which other chunks must follow.
const PNG_HEADER_BYTES: usize = 33;

pub(crate) fn render(svg: &str, scale: f32) -> Result<Pixmap, ExportError> {
    let tree = typeset(svg)?;
    let sides = [tree.size().width(), tree.size().height()];
    let [width, height] = sides.map(|side| (side * scale).round());
    let mut pixmap = Pixmap::new(width as u32, height as u32).ok_or(ExportError::Empty)?;
    resvg::render(
        &tree,
        Transform::from_scale(width / sides[0], height / sides[1]),
        &mut pixmap.as_mut(),
    );
    Ok(pixmap)
}

/// A size on paper goes into the file, so that a document places the picture at that size.
pub(super) fn png(svg: &str, page: Page) -> Result<Vec<u8>, ExportError> {
    let mut bytes = render(svg, page.resolution())?
        .encode_png()
        .map_err(ExportError::encoding)?;
    if let Some(dots) = page.dots_a_metre().map(u32::to_be_bytes) {
        let chunk = [&b"pHYs"[..], &dots, &dots, &[1]].concat();
        let mut crc = flate2::Crc::new();
        crc.update(&chunk);
        let framed = [&9u32.to_be_bytes()[..], &chunk, &crc.sum().to_be_bytes()].concat();
        bytes.splice(PNG_HEADER_BYTES..PNG_HEADER_BYTES, framed);
    }
    Ok(bytes)
}
