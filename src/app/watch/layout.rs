//! Where the panels and the result stand: the landscapes in one row, and the low, wide plots in another below it.

use crate::app::model::picks::panes::{Pane, Panes};
use crate::app::model::picks::replay::PAGE;
use crate::game::Game;
use eframe::egui::Rect;

const LINE_HEIGHT: f32 = 44.0;
const DETAILS_WIDTH: f32 = 340.0;
/// Between the two levels, for the arrows of x and y.
const GUTTER: f32 = 26.0;
/// What each follower's plot is meant to have, with its axis.
const FOLLOWER_WIDTH: f32 = 258.0;
/// A panel that would get less than this share of the width that it is meant for is not drawn.
const LEAST_SHARE: f32 = 0.64;
/// The lower row's share of the height, and the least in which its plots can be read. It gets half if it holds a
/// landscape or the first panel.
const LOWER_SHARE: f32 = 0.355;
const LOWER_HEIGHT: f32 = 196.0;

#[derive(Default)]
pub(super) struct Places {
    pub panes: Vec<(Pane, Rect)>,
    /// Between the leader's panel and the followers', if they stand side by side.
    pub gutter: Option<Rect>,
    pub details: Option<Rect>,
    /// The result in one line.
    pub line: Option<Rect>,
}

pub(super) struct Layout<'a> {
    pub game: &'a Game,
    pub panes: &'a Panes,
    pub has_line: bool,
    /// A lesson points at its panels, so none is left out however short room is.
    pub is_lesson: bool,
}

impl Layout<'_> {
    fn width(&self, pane: Pane) -> f32 {
        match pane {
            Pane::Followers => {
                FOLLOWER_WIDTH * self.game.followers().len().clamp(2, PAGE - 1) as f32
            }
            _ => pane.plot().width,
        }
    }

    fn width_of_row(&self, row: &[Pane]) -> f32 {
        row.iter().map(|&pane| self.width(pane)).sum()
    }

    /// The upper row and the lower. Each panel goes to its own if it fits there.
    fn rows(&self, width: f32) -> [Vec<Pane>; 2] {
        let panes = self.panes.in_view();
        let is_mixed = panes
            .iter()
            .any(|it| it.plot().is_strip != panes[0].plot().is_strip);
        let mut rows: [Vec<Pane>; 2] = Default::default();
        for &pane in panes {
            let fits = |row: &[Pane]| {
                row.is_empty() || LEAST_SHARE * (self.width_of_row(row) + self.width(pane)) <= width
            };
            // Of strips alone, the first goes above the rest.
            let own = usize::from(pane.plot().is_strip && (is_mixed || pane != panes[0]));
            let may_stray = self.is_lesson || !is_mixed;
            let row = match own {
                _ if fits(&rows[own]) => own,
                _ if may_stray && fits(&rows[1 - own]) => 1 - own,
                _ if self.is_lesson => own,
                _ => continue,
            };
            rows[row].push(pane);
        }
        rows.iter_mut().for_each(|row| row.sort());
        rows
    }

    fn fill_row(&self, row: &[Pane], mut room: Rect, places: &mut Places) {
        let is_linked = matches!(row, [Pane::Leader, Pane::Followers | Pane::Replies, ..]);
        let gutter = if is_linked { GUTTER } else { 0.0 };
        let stretch = (room.width() - gutter) / self.width_of_row(row);
        for &pane in row {
            let right = (room.left() + stretch * self.width(pane))
                .round()
                .min(room.right());
            let (place, rest) = room.split_left_right_at_x(right);
            places.panes.push((pane, place));
            room = rest;
            if is_linked && pane == Pane::Leader {
                let (between, rest) = room.split_left_right_at_x(room.left() + gutter);
                places.gutter = Some(between);
                room = rest;
            }
        }
    }

    pub fn places(&self, mut room: Rect) -> Places {
        let mut places = Places::default();
        if self.has_line {
            let (rest, line) = room.split_top_bottom_at_y(room.bottom() - LINE_HEIGHT);
            places.line = Some(line);
            room = rest;
        }
        if self.panes.shows_details {
            let width = DETAILS_WIDTH.min(0.5 * room.width());
            let (rest, details) = room.split_left_right_at_x(room.right() - width);
            places.details = Some(details);
            room = rest;
        }
        let [upper, lower] = self.rows(room.width());
        let is_even = lower
            .iter()
            .any(|&it| !it.plot().is_strip || (self.is_lesson && it == self.panes.first()));
        let height = match &lower[..] {
            [] => 0.0,
            _ if is_even || upper.iter().all(|it| it.plot().is_strip) => 0.5 * room.height(),
            _ => (LOWER_SHARE * room.height())
                .max(LOWER_HEIGHT)
                .min(0.5 * room.height()),
        };
        let (above, below) = room.split_top_bottom_at_y((room.bottom() - height).round());
        self.fill_row(&upper, above, &mut places);
        self.fill_row(&lower, below, &mut places);
        places
    }
}

/// Beside the editor there is less width: the first panel, and under it the second and the details.
pub(super) fn beside_editor(room: Rect, panes: &Panes) -> Places {
    let (room, line) = room.split_top_bottom_at_y(room.bottom() - LINE_HEIGHT);
    let (large, row) = room.split_top_bottom_at_y((room.top() + 0.58 * room.height()).round());
    let (left, right) =
        row.split_left_right_at_x((row.right() - DETAILS_WIDTH.min(0.6 * row.width())).round());
    Places {
        panes: panes.in_view().iter().copied().zip([large, left]).collect(),
        gutter: None,
        details: Some(right),
        line: Some(line),
    }
}
