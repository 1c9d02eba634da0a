//! Bytes → text, whichever way the file was saved.

use crate::game::error::GameError;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) fn decode(bytes: &[u8]) -> Result<String, GameError> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(GameError::new(
            "This file is saved as UTF-32. Save it as UTF-8.",
        ));
    }
    let text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                GameError::new(format!(
                    "This file starts as {} but is damaged or cut off.",
                    encoding.name()
                ))
            })?,
        None => str::from_utf8(bytes).map_or_else(
            |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
            Into::into,
        ),
    };
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(GameError::new("This is not a text file."));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A game or a table starts with an ASCII character, so in UTF-16 one of its first two bytes is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes {
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    }
}
