//! Files in a browser, which `web/files.js` keeps. A path that starts with `/` is an entry of its local storage. Any
//! other is the name of an upload when it is read, and of a download when it is written.

use super::FileError;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Weak;

mod host {
    use wasm_bindgen::prelude::wasm_bindgen;

    #[wasm_bindgen(js_namespace = ["host", "files"])]
    extern "C" {
        pub fn read(path: &str, most_bytes: usize) -> Option<Vec<u8>>;
        /// Why it failed, if it did.
        pub fn write(path: &str, bytes: &[u8]) -> Option<String>;
        pub fn list(folder: &str) -> Vec<String>;
        pub fn remove(path: &str);
        pub fn hold(path: &str);
        #[wasm_bindgen(js_name = isHeld)]
        pub fn is_held(path: &str) -> bool;
    }
}

pub(crate) fn peek(path: &Path, count: usize) -> Option<Vec<u8>> {
    host::read(&path.to_string_lossy(), count)
}

/// A download needs no folder.
pub(crate) fn check_writable(_: &Path) -> Result<(), FileError> {
    Ok(())
}

pub(crate) fn read_at_most(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    let bytes = peek(path, limit + 1).ok_or(FileError::Read(io::ErrorKind::NotFound.into()))?;
    if bytes.len() > limit {
        Err(FileError::TooLarge { limit })
    } else {
        Ok(bytes)
    }
}

pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    let mut bytes = Vec::new();
    let hand_over =
        |bytes: &[u8]| host::write(&path.to_string_lossy(), bytes).map(io::Error::other);
    let failure = write(&mut bytes).err().or_else(|| hand_over(&bytes));
    failure.map_or(Ok(()), |cause| {
        Err(FileError::Write {
            path: path.to_owned(),
            cause,
        })
    })
}

/// An entry's name holds its folder.
pub(crate) fn make_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    host::list(&folder.to_string_lossy())
        .into_iter()
        .map(PathBuf::from)
        .collect()
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    host::remove(&path.to_string_lossy());
    Ok(())
}

/// An upload never changes.
pub(crate) fn watch<W>(_: &Path, _: Weak<W>, _: impl Fn(&W)) {}

/// An upload has no age.
pub(crate) fn is_newer(_: &Path, _: &Path) -> bool {
    false
}

/// Tells other tabs that an entry is in use, for as long as this one is open.
pub(crate) struct Lock;

impl Lock {
    pub fn take(path: &Path) -> Option<Self> {
        host::hold(&path.to_string_lossy());
        Some(Self)
    }

    /// As it was when this tab opened.
    pub fn is_held(path: &Path) -> bool {
        host::is_held(&path.to_string_lossy())
    }

    pub fn clear(_: &Path) {}
}
