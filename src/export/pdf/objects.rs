//! A PDF's numbered objects.

use crate::export::error::ExportError;
use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::{Filter, Name, Pdf, Ref, Stream};
use resvg::tiny_skia::Pixmap;
use std::io::Write;

pub(super) struct Objects {
    pub pdf: Pdf,
    next: Ref,
}

impl Default for Objects {
    fn default() -> Self {
        let mut pdf = Pdf::new();
        // The newest version that pdfTeX includes without a warning.
        pdf.set_version(1, 5);
        Self {
            pdf,
            next: Ref::new(1),
        }
    }
}

fn deflate(bytes: &[u8]) -> Result<Vec<u8>, ExportError> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    packer
        .write_all(bytes)
        .and_then(|()| packer.finish())
        .map_err(ExportError::encoding)
}

impl Objects {
    pub fn reserve<const N: usize>(&mut self) -> [Ref; N] {
        std::array::from_fn(|_| self.next.bump())
    }

    pub fn stream(&mut self, id: Ref, bytes: &[u8]) -> Result<(), ExportError> {
        self.described_stream(id, bytes, |_| {})
    }

    /// Its colours, and its opacity as a mask if any of it is see-through.
    pub fn bitmap(&mut self, pixmap: &Pixmap) -> Result<Ref, ExportError> {
        let pixels = || pixmap.pixels().iter().map(|pixel| pixel.demultiply());
        let mut mask = None;
        if pixels().any(|pixel| !pixel.is_opaque()) {
            let opacities: Vec<u8> = pixels().map(|pixel| pixel.alpha()).collect();
            mask = Some(self.samples(pixmap, &opacities, Name(b"DeviceGray"), None)?);
        }
        let colours: Vec<u8> = pixels()
            .flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()])
            .collect();
        self.samples(pixmap, &colours, Name(b"DeviceRGB"), mask)
    }

    fn samples(
        &mut self,
        pixmap: &Pixmap,
        samples: &[u8],
        space: Name,
        mask: Option<Ref>,
    ) -> Result<Ref, ExportError> {
        let [id] = self.reserve();
        let packed = deflate(samples)?;
        let mut image = self.pdf.image_xobject(id, &packed);
        image.filter(Filter::FlateDecode);
        image
            .width(pixmap.width() as i32)
            .height(pixmap.height() as i32)
            .bits_per_component(8);
        image.color_space_name(space).interpolate(true);
        if let Some(mask) = mask {
            image.s_mask(mask);
        }
        Ok(id)
    }

    /// A compressed stream, to whose dictionary `describe` adds.
    pub fn described_stream(
        &mut self,
        id: Ref,
        bytes: &[u8],
        describe: impl FnOnce(&mut Stream),
    ) -> Result<(), ExportError> {
        describe(
            self.pdf
                .stream(id, &deflate(bytes)?)
                .filter(Filter::FlateDecode),
        );
        Ok(())
    }
}
