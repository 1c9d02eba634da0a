//! Colours by role. The hues follow Okabe and Ito's set, which colour-blind viewers can tell apart,
//! and every role also has a marker of its own.

use crate::run::Raster;

/// Red, green, blue and opacity.
pub(crate) type Colour = [u8; 4];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Paper,
    Plot,
    Text,
    Faint,
    Grid,
    Infeasible,
    Payoff,
    Particle,
    Newcomer,
    Dropped,
    Recalled,
    Best,
    /// What the viewer has chosen or is steering.
    Accent,
    Good,
    Bad,
    /// One of several compared things.
    Series(usize),
    /// A place on the colour scale, from 1 to 255.
    Level(u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ink {
    pub role: Role,
    pub opacity: f32,
}

impl From<Role> for Ink {
    fn from(role: Role) -> Self {
        role.faded(1.0)
    }
}

impl Role {
    pub fn faded(self, opacity: f32) -> Ink {
        Ink { role: self, opacity }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Palette {
    pub is_dark: bool,
}

fn rgb(hex: u32) -> Colour {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue, 255]
}

impl Palette {
    pub fn colour(self, ink: impl Into<Ink>) -> Colour {
        let Ink { role, opacity } = ink.into();
        let pick = |dark, light| rgb(if self.is_dark { dark } else { light });
        let [red, green, blue, _] = match role {
            Role::Paper => pick(0x191d26, 0xffffff),
            Role::Plot => pick(0x12151c, 0xf8f9fb),
            Role::Text => pick(0xe8ebf2, 0x1b2130),
            Role::Faint => pick(0x9ba4b7, 0x586074),
            Role::Grid => pick(0x2a303d, 0xe0e4ec),
            Role::Infeasible => pick(0x37353a, 0xd6d3d0),
            Role::Payoff => pick(0x56b4e9, 0x0072b2),
            Role::Particle => pick(0xf4f6fa, 0x232a3b),
            Role::Newcomer => pick(0x2fe0a8, 0x00936b),
            Role::Dropped => pick(0xff7a45, 0xd55e00),
            Role::Recalled => pick(0xeb9bd0, 0xb5508f),
            Role::Best => pick(0xffd83d, 0xe69f00),
            Role::Accent => pick(0x8fb0ff, 0x2f5bd8),
            Role::Good => pick(0x3fdca5, 0x007a58),
            Role::Bad => pick(0xff8f66, 0xb93f00),
            Role::Series(index) => {
                let hues =
                    [Role::Best, Role::Payoff, Role::Recalled, Role::Newcomer, Role::Dropped, Role::Faint, Role::Text];
                self.colour(hues[index % hues.len()])
            }
            Role::Level(level) => self.ramp(level),
        };
        [red, green, blue, (255.0 * opacity.clamp(0.0, 1.0)) as u8]
    }

    /// One hue, growing stronger as the payoff gets better, and never so strong as to hide a marker.
    fn ramp(self, level: u8) -> Colour {
        let stops = if self.is_dark {
            [0x0b1026, 0x17296b, 0x1c5aa6, 0x3f9fdc]
        } else {
            [0xfbfdff, 0xd9eafa, 0x9ccbf0, 0x4f9fe0]
        };
        let place = 3.0 * (f32::from(level) / 255.0).powf(1.5);
        let (low, high) = (rgb(stops[place as usize]), rgb(stops[place.ceil() as usize]));
        std::array::from_fn(|channel| {
            (f32::from(low[channel]) + place.fract() * (f32::from(high[channel]) - f32::from(low[channel]))) as u8
        })
    }

    /// The raster's pixels by rows from the top, as RGBA.
    pub fn pixels(self, raster: &Raster) -> Vec<u8> {
        // An infeasible place is grey, and still shows faintly what it would pay.
        let shaded = |level: u8| {
            let lift = if level == 0 { 0 } else { (i16::from(level) - 150) / if self.is_dark { 7 } else { -7 } };
            let [red, green, blue, _] =
                self.colour(Role::Infeasible).map(|channel| (i16::from(channel) + lift).clamp(0, 255) as u8);
            [red, green, blue, 255]
        };
        let tables: [[Colour; 256]; 2] =
            [std::array::from_fn(|level| shaded(level as u8)), std::array::from_fn(|level| self.ramp(level as u8))];
        let mut pixels: Vec<Colour> = Vec::with_capacity(raster.levels.len());
        for (levels, feasible) in
            raster.levels.chunks_exact(raster.side).zip(raster.feasible.chunks_exact(raster.side)).rev()
        {
            pixels.extend(
                levels
                    .iter()
                    .zip(feasible)
                    .map(|(&level, &is_feasible)| tables[usize::from(is_feasible)][usize::from(level)]),
            );
        }
        pixels.into_flattened()
    }
}
