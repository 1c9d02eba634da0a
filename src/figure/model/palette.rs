//! Colours by role. The hues follow Okabe and Ito's set, which colour-blind viewers can tell apart,
//! and every role also has a marker of its own.

use serde::{Deserialize, Serialize};

/// Red, green, blue and opacity.
pub(crate) type Colour = [u8; 4];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
    /// The searches that follow the swarm.
    Polish,
    /// The leader's bound, what it rules out, and what its search finds.
    Bound,
    /// What the viewer has chosen or is steering.
    Accent,
    Good,
    Bad,
    /// One of several compared things.
    Series(usize),
    /// A place on the colour scale, from 1 to 255.
    Level(u8),
    /// Text that can be read on that level.
    OnLevel(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
        Ink {
            role: self,
            opacity,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Palette {
    pub is_dark: bool,
}

fn rgb(hex: u32) -> Colour {
    let [_, red, green, blue] = hex.to_be_bytes();
    [red, green, blue, 255]
}

/// What WCAG 2 asks of ordinary text.
const LEAST_CONTRAST: f32 = 4.5;

/// WCAG 2's contrast ratio, with a power of 2.2 for sRGB's curve.
fn contrast(a: Colour, b: Colour) -> f32 {
    let luminance = |[red, green, blue, _]: Colour| {
        let linear = |value: u8| (f32::from(value) / 255.0).powf(2.2);
        0.05 + 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue)
    };
    (luminance(a) / luminance(b)).max(luminance(b) / luminance(a))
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
            Role::Infeasible => pick(0x2a2b31, 0xe3e1df),
            Role::Payoff => pick(0x56b4e9, 0x0072b2),
            Role::Particle => pick(0xf4f6fa, 0x232a3b),
            Role::Newcomer => pick(0x2fe0a8, 0x00936b),
            Role::Dropped => pick(0xff7a45, 0xd55e00),
            Role::Recalled => pick(0xeb9bd0, 0xb5508f),
            Role::Best => pick(0xffd83d, 0xe69f00),
            Role::Polish => pick(0xff6fae, 0xc2185b),
            Role::Bound => pick(0xb9a0ff, 0x6a3fc8),
            Role::Accent => pick(0x8fb0ff, 0x2f5bd8),
            Role::Good => pick(0x3fdca5, 0x007a58),
            Role::Bad => pick(0xff8f66, 0xb93f00),
            Role::Series(index) => {
                let hues = [
                    Role::Best,
                    Role::Payoff,
                    Role::Recalled,
                    Role::Newcomer,
                    Role::Dropped,
                    Role::Faint,
                    Role::Text,
                ];
                self.colour(hues[index % hues.len()])
            }
            Role::Level(level) => self.ramp(level),
            Role::OnLevel(level) => self.colour(if level > 205 { Role::Paper } else { Role::Text }),
        };
        [red, green, blue, (255.0 * opacity.clamp(0.0, 1.0)) as u8]
    }

    /// As `colour`, for words: a hue that suits a marker on white paper is too pale for thin strokes.
    pub fn text(self, ink: impl Into<Ink>) -> Colour {
        let ink = ink.into();
        let colour = self.colour(ink);
        let black = [0, 0, 0, colour[3]];
        match ink.role {
            Role::Paper | Role::Level(_) | Role::OnLevel(_) => colour,
            _ if self.is_dark => colour,
            _ => (0..10u8)
                .map(|tenths| mix(colour, black, f32::from(tenths) / 10.0))
                .find(|&shade| contrast(shade, self.colour(Role::Grid)) >= LEAST_CONTRAST)
                .unwrap_or(black),
        }
    }

    /// Indigo through blue to aqua, which no marker shares. The best ground stands out most from the paper.
    fn ramp(self, level: u8) -> Colour {
        let stops = if self.is_dark {
            [0x110d2b, 0x271c5e, 0x2b3f94, 0x226bb8, 0x2f9fd2, 0x86e3f0]
        } else {
            [0xf1f7fa, 0xd5edf4, 0xaad8ef, 0x7fb8ec, 0x5b8ae0, 0x5a54c8]
        };
        let place = 5.0 * f32::from(level) / 255.0;
        mix(
            rgb(stops[place as usize]),
            rgb(stops[place.ceil() as usize]),
            place.fract(),
        )
    }
}

/// `share` of the way from one colour to another.
pub(crate) fn mix(from: Colour, to: Colour, share: f32) -> Colour {
    let share = (256.0 * share) as u32;
    std::array::from_fn(|at| {
        ((u32::from(from[at]) * (256 - share.min(256)) + u32::from(to[at]) * share.min(256)) >> 8)
            as u8
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_can_be_read_in_every_role_and_both_themes() {
        use Role::*;
        let roles = [
            Text, Faint, Best, Polish, Bound, Accent, Good, Bad, Newcomer, Dropped,
        ];
        for role in roles.into_iter().chain((0..7).map(Series)) {
            for palette in [true, false].map(|is_dark| Palette { is_dark }) {
                let ratio = contrast(palette.text(role), palette.colour(Paper));
                assert!(ratio >= LEAST_CONTRAST, "{role:?}: {ratio}");
            }
        }
    }
}
