//! The Watch view's panels by name.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pane {
    Leader,
    Followers,
    Selection,
    LeaderCurves,
    FollowerCurves,
    Diversity,
    Result,
}
