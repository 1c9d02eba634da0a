//! A landscape's picture, painted behind the window's back at the size that it is shown.

use crate::figure::Painting;
use crate::run::{Raster, Task, Wake};
use eframe::egui::{Color32, ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Order {
    pub raster: Arc<Raster>,
    pub painting: Painting,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.raster, &other.raster) && self.painting == other.painting
    }
}

type Painted = (Order, Arc<ColorImage>);

#[derive(Default)]
pub(super) struct Texture {
    task: Task<Order, Painted>,
    loaded: Option<(Arc<Painted>, TextureHandle)>,
}

impl Texture {
    /// The latest picture, and what it is of. Until `order` is painted that is an earlier one, so nothing flickers.
    pub fn request(&mut self, context: &Context, order: Order) -> Option<(&Order, TextureId)> {
        let (woken, is_draped) = (context.clone(), order.painting.is_draped);
        let wake: Wake = Arc::new(move || woken.request_repaint());
        let painted = self.task.request(order, &wake, |order, _, answer| {
            let picture = order.painting.paint(&order.raster);
            let pixels = picture.pixels.into_iter().map(|[r, g, b, a]| Color32::from_rgba_premultiplied(r, g, b, a));
            answer((order.clone(), Arc::new(ColorImage::new(picture.size, pixels.collect()))));
        })?;
        if self.loaded.as_ref().is_none_or(|(loaded, _)| !Arc::ptr_eq(loaded, &painted)) {
            let handle = context.load_texture("landscape", painted.1.clone(), TextureOptions::LINEAR);
            self.loaded = Some((painted, handle));
        }
        let (painted, handle) = self.loaded.as_ref()?;
        (painted.0.painting.is_draped == is_draped).then(|| (&painted.0, handle.id()))
    }

    #[cfg(test)]
    pub fn ranges(&self) -> Option<[[f64; 2]; 2]> {
        self.loaded.as_ref().map(|(painted, _)| painted.0.raster.ranges)
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.task.is_idle()
    }
}
