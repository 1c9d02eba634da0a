//! On Windows the program has no console of its own, so that a double click opens none. It borrows its caller's.
#![allow(unsafe_code)]

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_UNKNOWN, GetFileType};
use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, GetStdHandle, STD_ERROR_HANDLE, STD_INPUT_HANDLE,
    STD_OUTPUT_HANDLE, SetStdHandle,
};

pub(super) struct Console {
    /// Whether an error that is printed goes anywhere.
    is_seen: bool,
}

impl Console {
    pub fn attach() -> Self {
        // SAFETY: these calls take no pointers, and report a handle that is not valid as an error.
        unsafe {
            let open = |stream| {
                Some(GetStdHandle(stream))
                    .filter(|&handle| GetFileType(handle) != FILE_TYPE_UNKNOWN)
            };
            let redirected = [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE]
                .map(|stream| (stream, open(stream)));
            AttachConsole(ATTACH_PARENT_PROCESS);
            // Attaching may take over a stream that the caller had sent to a file or a pipe.
            for (stream, handle) in redirected {
                if let Some(handle) = handle {
                    SetStdHandle(stream, handle);
                }
            }
            Self {
                is_seen: open(STD_ERROR_HANDLE).is_some(),
            }
        }
    }

    /// After a double click, only a message box can say why no window opened.
    pub fn show_if_unseen(&self, error: &str) {
        #[cfg(feature = "gui")]
        if !self.is_seen {
            rfd::MessageDialog::new()
                .set_level(rfd::MessageLevel::Error)
                .set_title("ipso")
                .set_description(error)
                .show();
        }
        #[cfg(not(feature = "gui"))]
        let _ = (self.is_seen, error);
    }
}
