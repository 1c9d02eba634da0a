//! What a figure is: axes, marks and colours by role, in the plot's own units.

pub(super) mod defined;
pub(super) mod description;
pub(super) mod indexed;
pub(super) mod palette;
#[cfg(feature = "gui")]
pub(super) mod reading;
