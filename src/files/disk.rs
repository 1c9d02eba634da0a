//! Files on a disk.

use super::FileError;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Weak;
use std::thread;
use std::time::Duration;

/// Linux gives up on a chain of links at the same length.
const MOST_LINKS: usize = 40;
/// How often a watched file is looked at.
const POLL: Duration = Duration::from_millis(300);
/// Windows refuses to replace a file that is open, and a virus scanner opens each new one for a moment.
const RENAME_PAUSES: [Duration; 3] = [
    Duration::from_millis(20),
    Duration::from_millis(100),
    Duration::from_millis(300),
];
/// Windows' errors for that: access denied, and a sharing violation.
const IN_USE: [i32; 2] = [5, 32];

pub(crate) fn read_at_most(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    let metadata = fs::metadata(path).map_err(FileError::Read)?;
    if metadata.is_dir() {
        return Err(FileError::Folder);
    }
    if metadata.len() > limit as u64 {
        return Err(FileError::TooLarge { limit });
    }
    read_stream(File::open(path).map_err(FileError::Read)?, limit)
}

pub(crate) fn read_stream(stream: impl Read, limit: usize) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    let mut start = stream.take(limit as u64 + 1);
    start.read_to_end(&mut bytes).map_err(FileError::Read)?;
    if bytes.len() > limit {
        Err(FileError::TooLarge { limit })
    } else {
        Ok(bytes)
    }
}

/// What a path names, once its links are followed.
#[derive(PartialEq)]
enum Destination {
    StandardOutput,
    StandardError,
    /// A pipe, a device or an open descriptor, which can be written to but not replaced.
    Stream,
    /// An ordinary file, which may not exist yet.
    File(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        if cfg!(windows)
            && std::path::absolute(path)?
                .to_string_lossy()
                .starts_with(r"\\.\")
        {
            return Ok(Self::Stream);
        }
        let descriptors = fs::canonicalize("/dev/fd").ok();
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if descriptors.is_some() && fs::canonicalize(folder_of(&path)).ok() == descriptors {
                return Ok(match path.file_name().and_then(|name| name.to_str()) {
                    Some("1") => Self::StandardOutput,
                    Some("2") => Self::StandardError,
                    _ => Self::Stream,
                });
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => {
                    path = folder_of(&path).join(fs::read_link(&path)?)
                }
                Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
                Ok(found) if !found.is_file() => return Ok(Self::Stream),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("it leads into a circle of links"))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

pub(crate) fn is_standard_output(path: &Path) -> bool {
    Destination::of(path).is_ok_and(|destination| destination == Destination::StandardOutput)
}

/// Writes beside `path` and renames, so that a failure leaves the old file whole. A link is written through,
/// and a pipe or a device is written to as it is.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    let written = Destination::of(path).and_then(|destination| match destination {
        Destination::StandardOutput => write_to_standard_output(write),
        Destination::StandardError => pour(io::stderr(), write),
        Destination::Stream => pour(File::options().append(true).open(path)?, write),
        Destination::File(target) => replace(&target, write),
    });
    written.map_err(|cause| FileError::Write {
        path: path.to_owned(),
        cause,
    })
}

/// A reader that has left, as `head` does, is no error.
pub(crate) fn write_to_standard_output(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // Gathered first, since a writer in between may hide the kind of the error.
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    match pour(io::stdout(), |out| out.write_all(&bytes)) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn pour(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::new(stream);
    write(&mut writer)?;
    writer.flush()
}

/// Fails as a write to `path` would at its start, and leaves nothing behind. For work that takes long.
pub(crate) fn check_writable(path: &Path) -> Result<(), FileError> {
    let checked = Destination::of(path).and_then(|destination| match destination {
        Destination::File(target) => successor(&target).map(drop),
        // Opening a pipe would wait for its reader, and closing it would send that away.
        _ => Ok(()),
    });
    checked.map_err(|cause| FileError::Write {
        path: path.to_owned(),
        cause,
    })
}

/// An empty file beside `target`, to take its place.
fn successor(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    if fs::metadata(target).is_ok_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("the file is read-only"));
    }
    let folder = folder_of(target);
    if !folder.is_dir() {
        let cause = format!("there is no folder {}", folder.display());
        return Err(io::Error::other(cause));
    }
    // `File::create_new` gives the usual permissions, where a temporary file's are private.
    tempfile::Builder::new()
        .prefix(".ipso-")
        .make_in(folder, |path| File::create_new(path))
}

fn replace(target: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(target).ok();
    let temporary = successor(target)?;
    pour(temporary.as_file(), write)?;
    temporary.as_file().sync_all()?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    let mut temporary = temporary.into_temp_path();
    rename(&temporary, target)?;
    temporary.disable_cleanup(true);
    Ok(())
}

/// The standard library's, since on Windows it can replace a file whose readers allow it, and tempfile's cannot.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let mut pauses = RENAME_PAUSES.into_iter();
    loop {
        match fs::rename(from, to) {
            Err(error)
                if cfg!(windows)
                    && error
                        .raw_os_error()
                        .is_some_and(|code| IN_USE.contains(&code)) =>
            {
                let words = "another program has it open. Close it there, or choose another name";
                thread::sleep(pauses.next().ok_or_else(|| io::Error::other(words))?);
            }
            result => return result,
        }
    }
}

/// The first bytes of an ordinary file. Looking into a pipe would use them up.
pub(crate) fn peek(path: &Path, count: usize) -> Option<Vec<u8>> {
    let mut start = Vec::new();
    path.is_file()
        .then(|| File::open(path).ok())??
        .take(count as u64)
        .read_to_end(&mut start)
        .ok()?;
    Some(start)
}

pub(crate) fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect()
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Whether `path` was written after `other`, as far as the system knows.
pub(crate) fn is_newer(path: &Path, other: &Path) -> bool {
    let time = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    time(path) > time(other)
}

/// Tells other windows that a file is in use, until it is dropped or this window is gone.
pub(crate) struct Lock(#[expect(dead_code, reason = "it is only held")] fs::File);

impl Lock {
    pub fn take(path: &Path) -> Option<Self> {
        let lock = fs::File::create(path.with_extension("lock")).ok()?;
        lock.try_lock().is_ok().then_some(Self(lock))
    }

    pub fn is_held(path: &Path) -> bool {
        let lock = fs::File::open(path.with_extension("lock"));
        lock.is_ok_and(|lock| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)))
    }

    /// Removes what a lock on `path` has left behind.
    pub fn clear(path: &Path) {
        let _ = remove(&path.with_extension("lock"));
    }
}

/// Calls `touched` whenever the file changes, for as long as `watcher` lives.
pub(crate) fn watch<W: Send + Sync + 'static>(
    path: &Path,
    watcher: Weak<W>,
    touched: impl Fn(&W) + Send + 'static,
) {
    let path = path.to_owned();
    let stamp = move || {
        fs::metadata(&path)
            .ok()
            .map(|metadata| (metadata.len(), metadata.modified().ok()))
    };
    let mut known = stamp();
    thread::spawn(move || {
        while let Some(watcher) = watcher.upgrade() {
            if std::mem::replace(&mut known, stamp()) != known {
                touched(&watcher);
            }
            drop(watcher);
            thread::sleep(POLL);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::write_bytes;

    #[test]
    fn a_write_that_fails_halfway_is_reported_and_leaves_the_old_file_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.txt");
        write_bytes(&path, b"old").unwrap();
        let failure = write_atomically(&path, |file| {
            file.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(
            failure
                .unwrap_err()
                .to_string()
                .contains("no storage space")
        );
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_read_only_file_is_not_replaced() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut permissions = file.as_file().metadata().unwrap().permissions();
        permissions.set_readonly(true);
        file.as_file().set_permissions(permissions).unwrap();
        assert!(
            write_bytes(file.path(), b"new")
                .unwrap_err()
                .to_string()
                .contains("read-only")
        );
        assert_eq!(fs::read(file.path()).unwrap(), b"");
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_written_through_whether_or_not_its_file_exists() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir(at("below")).unwrap();
        for (link, target) in [
            ("first", "below/second"),
            ("below/second", "file"),
            ("circle", "circle"),
        ] {
            std::os::unix::fs::symlink(target, at(link)).unwrap();
        }
        for text in [b"new", b"two"] {
            write_bytes(&at("first"), text).unwrap();
            assert!(at("first").is_symlink() && at("below/second").is_symlink());
            assert_eq!(fs::read(at("below/file")).unwrap(), text);
        }
        assert!(
            write_bytes(&at("circle"), b"")
                .unwrap_err()
                .to_string()
                .contains("circle of links")
        );
    }

    #[cfg(unix)]
    #[test]
    fn a_named_pipe_gets_the_bytes_and_stays_a_pipe() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(
            std::process::Command::new("mkfifo")
                .arg(&pipe)
                .status()
                .unwrap()
                .success()
        );
        let reader = std::thread::spawn({
            let pipe = pipe.clone();
            || fs::read(pipe).unwrap()
        });
        write_bytes(&pipe, b"rows").unwrap();
        assert!(reader.join().unwrap() == b"rows" && !pipe.is_file());
    }
}
