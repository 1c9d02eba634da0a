//! One table of colours for a whole GIF. A table fitted to each picture would flicker, and would
//! lose the colours of small markers to the large landscape.

use crate::figure::{Colour, Palette, Role};
use std::collections::HashMap;

/// The index that is kept for see-through pixels.
pub(super) const CLEAR: u8 = 255;

pub(super) struct ColourTable(Vec<[u8; 3]>);

impl ColourTable {
    /// The colour scale, and each role's colour fading into each ground that it is drawn on.
    pub fn new(palette: Palette) -> Self {
        let blend = |ground: Role, ink: Role, steps: u8| {
            let from: Colour = palette.colour(ground);
            let to: Colour = palette.colour(ink);
            let mix = move |step: u8, channel: usize| {
                (u16::from(from[channel]) * u16::from(steps - step)
                    + u16::from(to[channel]) * u16::from(step))
                    / u16::from(steps)
            };
            (1..=steps).map(move |step| [0, 1, 2].map(|channel| mix(step, channel) as u8))
        };
        let plain = [
            Role::Plot,
            Role::Paper,
            Role::Grid,
            Role::Infeasible,
            Role::Faint,
        ]
        .into_iter()
        .chain((1..=255).step_by(4).map(Role::Level));
        let mut colours: Vec<[u8; 3]> = plain
            .flat_map(|role| blend(role, role, 1))
            .chain(blend(Role::Paper, Role::Text, 14))
            .collect();
        colours.extend(blend(Role::Plot, Role::Infeasible, 4).chain(blend(
            Role::Infeasible,
            Role::Level(160),
            4,
        )));
        for ink in [
            Role::Particle,
            Role::Newcomer,
            Role::Dropped,
            Role::Recalled,
            Role::Best,
            Role::Payoff,
        ] {
            colours.extend(
                [
                    Role::Plot,
                    Role::Infeasible,
                    Role::Level(110),
                    Role::Level(180),
                    Role::Level(240),
                ]
                .into_iter()
                .flat_map(|ground| blend(ground, ink, 5)),
            );
        }
        colours.extend(
            blend(Role::Plot, Role::Accent, 5).chain(blend(Role::Plot, Role::Payoff, 10).take(1)),
        );
        colours.truncate(usize::from(CLEAR));
        Self(colours)
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0
            .iter()
            .flatten()
            .copied()
            .chain(std::iter::repeat(0))
            .take(3 * 256)
            .collect()
    }

    /// The nearest colour's index for each RGBA pixel.
    pub fn indices(&self, pixels: &[u8]) -> Vec<u8> {
        let nearest = |pixel: [u8; 4]| {
            let distance = |colour: &[u8; 3]| {
                colour
                    .iter()
                    .zip(pixel)
                    .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
                    .sum::<u32>()
            };
            (0..)
                .zip(&self.0)
                .min_by_key(|(_, colour)| distance(colour))
                .map_or(0, |(index, _)| index)
        };
        let mut known = HashMap::new();
        pixels
            .as_chunks::<4>()
            .0
            .iter()
            .map(|&pixel| *known.entry(pixel).or_insert_with(|| nearest(pixel)))
            .collect()
    }
}
