//! Bytes → text, whichever way the file was saved.
//!
//! The crate `encoding_rs` would do this, but brings its East Asian tables into the web build.

use crate::game::error::GameError;

/// What Windows-1252 has at the bytes 0x80 to 0x9F. Every other byte is its own code point.
const WINDOWS_SIGNS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub(crate) fn decode(bytes: &[u8]) -> Result<String, GameError> {
    let damaged = |encoding: &str| {
        GameError::new(format!(
            "This file starts as {encoding} but is damaged or cut off."
        ))
    };
    // A game or a table starts with an ASCII character, so in unmarked UTF-16 one of its first two bytes is zero.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(GameError::new(
                "This file is saved as UTF-32. Save it as UTF-8.",
            ));
        }
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest).ok_or_else(|| damaged("UTF-8"))?,
        [0xff, 0xfe, rest @ ..] | rest @ [1..=127, 0, ..] => {
            utf16(rest, u16::from_le_bytes).ok_or_else(|| damaged("UTF-16LE"))?
        }
        [0xfe, 0xff, rest @ ..] | rest @ [0, 1..=127, ..] => {
            utf16(rest, u16::from_be_bytes).ok_or_else(|| damaged("UTF-16BE"))?
        }
        _ => utf8(bytes).unwrap_or_else(|| windows_1252(bytes)),
    };
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(GameError::new("This is not a text file."));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf8(bytes: &[u8]) -> Option<String> {
    str::from_utf8(bytes).ok().map(str::to_owned)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else {
        return None;
    };
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    characters.map(Result::ok).collect()
}

fn windows_1252(bytes: &[u8]) -> String {
    let character = |&byte: &u8| {
        let place = byte.checked_sub(0x80);
        let sign = place.and_then(|place| WINDOWS_SIGNS.chars().nth(place.into()));
        sign.unwrap_or(byte.into())
    };
    bytes.iter().map(character).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_of_windows_1252_reads_as_in_the_web_standard() {
        let bytes = Vec::from_iter(0..=u8::MAX);
        let (standard, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
        assert_eq!(windows_1252(&bytes), standard);
    }

    #[test]
    fn a_marked_file_that_is_cut_off_is_refused() {
        for bytes in [
            &b"\xff\xfea\0b"[..],
            b"\xfe\xff\xd8\x3d",
            b"\xef\xbb\xbf\xc3",
        ] {
            let error = decode(bytes).unwrap_err().to_string();
            assert!(error.contains("damaged or cut off"), "{error}");
        }
    }
}
