//! Where the large picture, the small ones and the result stand.

use crate::app::picks::panes::{Pane, Panes};
use eframe::egui::Rect;

const LINE_HEIGHT: f32 = 44.0;
const DETAILS_WIDTH: f32 = 340.0;
const COLUMN: Column = Column {
    share: 0.2,
    widest: 300.0,
};
/// A lesson names few panels, and each is meant to be read.
const LESSON_COLUMN: Column = Column {
    share: 0.36,
    widest: 420.0,
};
const NARROWEST_COLUMN: f32 = 170.0;
/// Beside the details, the first small panel keeps this share of the column.
const ABOVE_DETAILS: f32 = 0.42;

/// The column of small panels takes a share of the width, up to a limit.
struct Column {
    share: f32,
    widest: f32,
}

pub(super) struct Places {
    pub large: Rect,
    pub small: Vec<(Pane, Rect)>,
    pub details: Option<Rect>,
    /// The result in one line.
    pub line: Option<Rect>,
}

pub(super) fn places(mut room: Rect, panes: &Panes, has_line: bool, is_lesson: bool) -> Places {
    let Column { share, widest } = if is_lesson { LESSON_COLUMN } else { COLUMN };
    let width = match panes.small() {
        _ if panes.shows_details => DETAILS_WIDTH.min(0.5 * room.width()),
        [] => 0.0,
        _ => (share * room.width()).clamp(NARROWEST_COLUMN, widest),
    };
    let line = has_line.then(|| room.with_min_y(room.bottom() - LINE_HEIGHT));
    room.max.y = line.map_or(room.max.y, |line| line.top());
    let (large, mut column) = room.split_left_right_at_x((room.right() - width).round());
    let most = match panes.shows_details {
        // Beside the diagram, the details need the whole column for the orders of play.
        true => usize::from(panes.large() != Pane::Diagram),
        false => usize::MAX,
    };
    let waiting = &panes.small()[..panes.small().len().min(most)];
    // The followers' panel holds several plots.
    let weight = |pane: &Pane| if *pane == Pane::Followers { 1.4 } else { 1.0 };
    let whole = column.height();
    let weights = waiting.iter().map(weight).sum::<f32>();
    let next = |&pane: &Pane| {
        let height = whole
            * if panes.shows_details {
                ABOVE_DETAILS
            } else {
                weight(&pane) / weights
            };
        let (taken, left) =
            column.split_top_bottom_at_y((column.top() + height).round().min(column.bottom()));
        column = left;
        (pane, taken)
    };
    let small = waiting.iter().map(next).collect();
    Places {
        large,
        small,
        details: panes.shows_details.then_some(column),
        line,
    }
}

/// Beside the editor there is less width, so the small panels stand under the large one.
pub(super) fn beside_editor(room: Rect, panes: &Panes) -> Places {
    let (room, line) = room.split_top_bottom_at_y(room.bottom() - LINE_HEIGHT);
    let (large, row) = room.split_top_bottom_at_y((room.top() + 0.58 * room.height()).round());
    let (left, right) =
        row.split_left_right_at_x((row.right() - DETAILS_WIDTH.min(0.6 * row.width())).round());
    let small = panes
        .small()
        .first()
        .map(|&pane| (pane, left))
        .into_iter()
        .collect();
    Places {
        large,
        small,
        details: Some(right),
        line: Some(line),
    }
}
