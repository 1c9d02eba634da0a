//! The bundled fonts, and the system's for scripts that they lack.

use resvg::usvg::fontdb::{Database, FaceInfo, ID, Style, Weight};
use skrifa::{FontRef, MetadataProvider};
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

pub(crate) static REGULAR_FONT: &[u8] = include_bytes!("../../../assets/fonts/Inter-Regular.otf");
#[cfg(feature = "gui")]
pub(crate) static HEAVY_FONT: &[u8] = include_bytes!("../../../assets/fonts/Inter-SemiBold.otf");
/// For the signs and scripts that Inter lacks.
pub(crate) static FALLBACK_FONT: &[u8] = include_bytes!("../../../assets/fonts/DejaVuSans.ttf");

/// Words in the names of the plain faces that Linux, Windows and macOS have for Chinese, Japanese and Korean.
const PLAIN_FACES: [&str; 5] = ["Sans", "YaHei", "Gothic", "PingFang", "Hei"];

/// Listed when a sign is first missed, so most users never wait for it.
static INSTALLED: LazyLock<Database> = LazyLock::new(|| {
    // A browser lends its fonts to the screen by itself, and to nothing else.
    #[cfg_attr(target_family = "wasm", expect(unused_mut))]
    let mut database = Database::new();
    #[cfg(not(target_family = "wasm"))]
    database.load_system_fonts();
    database
});

static LOADED: LazyLock<Mutex<HashMap<ID, SystemFont>>> = LazyLock::new(Mutex::default);

#[derive(Clone)]
pub(crate) struct SystemFont {
    #[cfg(feature = "gui")]
    pub name: String,
    pub file: Arc<Vec<u8>>,
    /// Which face of the file it is.
    pub index: u32,
}

/// Whether face `index` of `file` has an outline for `sign`.
pub(crate) fn draws(file: &[u8], index: u32, sign: char) -> bool {
    let font = FontRef::from_index(file, index);
    font.is_ok_and(|font| {
        font.charmap()
            .map(sign)
            .and_then(|glyph| font.outline_glyphs().get(glyph))
            .is_some()
    })
}

/// An installed font for a `sign` that no bundled one has.
pub(crate) fn system_font(sign: char) -> Option<SystemFont> {
    if sign.is_ascii()
        || sign.is_control()
        || [REGULAR_FONT, FALLBACK_FONT]
            .iter()
            .any(|file| draws(file, 0, sign))
    {
        return None;
    }
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(font) = loaded
        .values()
        .find(|font| draws(&font.file, font.index, sign))
    {
        return Some(font.clone());
    }
    let mut faces: Vec<&FaceInfo> = INSTALLED.faces().collect();
    faces.sort_by_key(|face| {
        let is_plain = PLAIN_FACES
            .iter()
            .any(|word| face.post_script_name.contains(word));
        (
            face.style != Style::Normal,
            face.weight.0.abs_diff(Weight::NORMAL.0),
            !is_plain,
            face.monospaced,
        )
    });
    faces.into_iter().find_map(|face| {
        let read = |file: &[u8], index| draws(file, index, sign).then(|| Arc::new(file.to_vec()));
        let file = INSTALLED.with_face_data(face.id, read)??;
        let font = SystemFont {
            #[cfg(feature = "gui")]
            name: face.post_script_name.clone(),
            file,
            index: face.index,
        };
        loaded.insert(face.id, font.clone());
        Some(font)
    })
}
