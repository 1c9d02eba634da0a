//! Moves that may tie with a given one.

use crate::game::Extent;

pub(super) fn images(space: &[Extent], x: &[f64]) -> Vec<Vec<f64>> {
    let mut images = Vec::new();
    for (axis, extent) in space.iter().enumerate().take(12) {
        for value in [-x[axis], extent.from + extent.to - x[axis]] {
            images.push([&x[..axis], &[value], &x[axis + 1..]].concat());
        }
        for other in 0..axis {
            let mut image = x.to_vec();
            image.swap(axis, other);
            images.push(image);
        }
    }
    images.retain(|image| image.iter().zip(space).all(|(&at, extent)| extent.clamp(at) == at));
    images
}
