//! What surrounds the views: bars, dialogs and keys.

pub(crate) mod dialogs;
pub(crate) mod keys;
pub(crate) mod notice;
pub(crate) mod page_form;
pub(crate) mod path_dialog;
pub(crate) mod sidebar;
mod timeline;
pub(crate) mod top_bar;
pub(crate) mod transport;
pub(crate) mod writing;
