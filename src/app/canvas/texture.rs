//! A landscape's picture, painted behind the window's back at the size that it is shown.

use crate::figure::Painting;
use crate::run::work::{Failure, Job};
use crate::run::{Raster, Task, Wake};
use crate::solver::Executor;
use eframe::egui::{ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::sync::Arc;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Order {
    pub raster: Arc<Raster>,
    pub painting: Painting,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.raster, &other.raster) && self.painting == other.painting
    }
}

/// It travels as its size and its bytes.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "([usize; 2], ByteBuf)", into = "([usize; 2], ByteBuf)")]
pub(crate) struct Painted(Arc<ColorImage>);

impl From<([usize; 2], ByteBuf)> for Painted {
    fn from((size, bytes): ([usize; 2], ByteBuf)) -> Self {
        Self(Arc::new(ColorImage::from_rgba_premultiplied(size, &bytes)))
    }
}

impl From<Painted> for ([usize; 2], ByteBuf) {
    fn from(Painted(image): Painted) -> Self {
        (image.size, ByteBuf::from(image.as_raw()))
    }
}

impl Job for Order {
    type Answer = Painted;

    fn run(&self, _: &Executor, answer: &mut dyn FnMut(Painted)) -> Result<(), Failure> {
        let picture = self.painting.paint(&self.raster);
        answer((picture.size, ByteBuf::from(picture.pixels.into_flattened())).into());
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Texture {
    task: Task<Order>,
    loaded: Option<(Arc<Painted>, TextureHandle)>,
}

impl Texture {
    /// The latest picture, and what it is of. Until `order` is painted that is an earlier one, so nothing flickers.
    pub fn request(&mut self, context: &Context, order: Order) -> Option<(&Order, TextureId)> {
        let woken = context.clone();
        let is_draped = order.painting.is_draped;
        let painted = self
            .task
            .request(order, &(Arc::new(move || woken.request_repaint()) as Wake))?;
        if self
            .loaded
            .as_ref()
            .is_none_or(|(loaded, _)| !Arc::ptr_eq(loaded, &painted))
        {
            let handle =
                context.load_texture("landscape", painted.0.clone(), TextureOptions::LINEAR);
            self.loaded = Some((painted, handle));
        }
        let (order, (_, handle)) = self.task.answered().zip(self.loaded.as_ref())?;
        (order.painting.is_draped == is_draped).then(|| (order, handle.id()))
    }

    #[cfg(test)]
    pub fn ranges(&self) -> Option<[[f64; 2]; 2]> {
        self.task.answered().map(|order| order.raster.ranges)
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.task.is_idle()
    }
}
