//! SVG → pixels, with the bundled fonts.

use crate::figure::FONTS;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree, fontdb};
use std::sync::Arc;

pub(crate) fn render(svg: &str, scale: f32) -> Result<Pixmap, String> {
    let mut database = fontdb::Database::new();
    for font in FONTS {
        database.load_font_source(fontdb::Source::Binary(Arc::new(font)));
    }
    let resolvers = Resolvers { font: &FontdbResolver::new(|| database), ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers)
        .map_err(|error| format!("Cannot draw the figure: {error}."))?;
    let size = tree.size().to_int_size().scale_by(scale);
    let mut pixmap = size.and_then(|size| Pixmap::new(size.width(), size.height())).ok_or("The figure has no size.")?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Ok(pixmap)
}
