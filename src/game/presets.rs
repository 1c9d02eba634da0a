//! The games built into the binary. They are ordinary game files.

use super::Method;

/// A heading in the list of presets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PresetGroup {
    Functions,
    Paper,
    Economics,
    Timing,
    Wholes,
}

impl PresetGroup {
    /// In the order of a course.
    pub const ALL: [Self; 5] = [
        Self::Functions,
        Self::Paper,
        Self::Economics,
        Self::Timing,
        Self::Wholes,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Functions => "Functions",
            Self::Paper => "The paper's examples",
            Self::Economics => "Economics",
            Self::Timing => "Who moves first",
            Self::Wholes => "Whole numbers",
        }
    }

    pub fn presets(self) -> impl Iterator<Item = &'static Preset> {
        PRESETS.iter().filter(move |preset| preset.group == self)
    }
}

pub(crate) struct Preset {
    /// Its name on the command line.
    pub key: &'static str,
    pub group: PresetGroup,
    pub text: &'static str,
}

impl Preset {
    /// The method with which the window opens it, unless the user has chosen one.
    pub fn method_to_show(key: &str) -> Method {
        let mut papers = PresetGroup::Paper.presets();
        match papers.any(|preset| preset.key.eq_ignore_ascii_case(key)) {
            true => Method::Swarms,
            false => Method::default(),
        }
    }
}

macro_rules! presets {
    ($($group:ident: $($key:literal),+;)*) => {
        &[$($(Preset {
            key: $key,
            group: PresetGroup::$group,
            text: include_str!(concat!("../../presets/", $key, ".ron")),
        }),+),*]
    };
}

/// What the window opens at its first start: both levels have a landscape of many hills.
pub(crate) const FIRST_PRESET: &str = "example3";

/// The digit keys pick presets in this order, so a new one goes last.
pub(crate) const PRESETS: &[Preset] = presets! {
    Paper: "example1", "example2", "example3";
    Economics: "market", "toll", "power", "rugged";
    Functions: "rastrigin", "rosenbrock", "ackley", "himmelblau";
    Economics: "oligopoly", "needle", "tariff", "guards";
    Timing: "duopoly", "cournot", "makers", "chase";
    Wholes: "tugs", "smuggler", "stag";
    Economics: "bertrand";
};
