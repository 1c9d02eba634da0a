//! What surrounds the views: bars, dialogs, keys, links and preferences.

pub(crate) mod dialogs;
pub(crate) mod keys;
pub(crate) mod link;
pub(crate) mod notice;
pub(crate) mod page_form;
pub(crate) mod path_dialog;
pub(crate) mod prefs;
pub(crate) mod sharing;
pub(crate) mod sidebar;
pub(crate) mod top_bar;
pub(crate) mod writing;
