//! The games built into the binary. They are ordinary game files.

pub(crate) struct Preset {
    /// Its name on the command line.
    pub key: &'static str,
    pub text: &'static str,
}

macro_rules! presets {
    ($($key:literal),*) => {
        &[$(Preset { key: $key, text: include_str!(concat!("../../presets/", $key, ".ron")) }),*]
    };
}

pub(crate) const PRESETS: &[Preset] = presets!("example1", "example2", "example3", "market", "toll", "power", "rugged");
