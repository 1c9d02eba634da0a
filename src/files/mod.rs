//! Bounded reads and atomic writes: on a disk, or in what a browser has in place of one.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod disk;

#[cfg(target_family = "wasm")]
pub(crate) use browser::*;
#[cfg(not(target_family = "wasm"))]
pub(crate) use disk::*;

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error("Cannot read the file: {0}.")]
    Read(#[source] io::Error),
    #[error("This is a folder, not a file.")]
    Folder,
    #[error("The file is larger than the limit of {} MB.", limit / 1_000_000)]
    TooLarge { limit: usize },
    // The temporary file's name, which the cause may carry, would only confuse.
    #[error("Cannot write {}: {}.", path.display(), cause.to_string().split(" at path ").next().unwrap_or_default())]
    Write { path: PathBuf, cause: io::Error },
}

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    write_atomically(path, |file| file.write_all(bytes))
}

/// The file's ending in lower case, without the dot.
pub(crate) fn ending(path: &Path) -> String {
    path.extension()
        .map(|ending| ending.to_string_lossy().to_lowercase())
        .unwrap_or_default()
}

/// As `write_bytes`, making the file's folder if need be.
#[cfg(feature = "gui")]
pub(crate) fn write_in_folder(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let failure = |cause| FileError::Write {
        path: path.to_owned(),
        cause,
    };
    path.parent().map_or(Ok(()), make_folder).map_err(failure)?;
    write_bytes(path, bytes)
}
