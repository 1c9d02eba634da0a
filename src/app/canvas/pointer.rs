//! Which mark the pointer means. Particles move between a press and its release, and the pointer may be
//! gone by the next frame, so a click is judged where it was pressed, against what was on screen then.

use super::paint::rect;
use crate::figure::Area;
use eframe::egui::{Event, PointerButton, Pos2, Rect, Response, Ui};

/// How near, in points, the pointer must be to a mark, and a release to its press.
const REACH: f32 = 12.0;

#[derive(Default)]
pub(super) struct Pointer {
    /// Where the tagged marks were last drawn.
    pub targets: Vec<(usize, Area)>,
    /// Where the button went down, and on which mark.
    press: Option<(Pos2, Option<usize>)>,
}

impl Pointer {
    pub fn tag_at(&self, pointer: Pos2) -> Option<usize> {
        let distance = |target: Rect| {
            // A bar is picked anywhere above it too, though after a mark that the pointer is on.
            let is_above = target.x_range().expand(1.0).contains(pointer.x) && target.width() > 0.0;
            target
                .distance_to_pos(pointer)
                .min(if is_above && pointer.y < target.top() {
                    REACH
                } else {
                    f32::MAX
                })
        };
        let near = self
            .targets
            .iter()
            .map(|&(tag, target)| (distance(rect(target)), tag));
        near.filter(|(distance, _)| *distance <= REACH)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, tag)| tag)
    }

    /// The click that ended in this frame: where it was, and on which mark.
    pub fn click(&mut self, ui: &Ui, response: &Response) -> Option<(Pos2, Option<usize>)> {
        let primary = |event: &Event| match *event {
            Event::PointerButton {
                pos,
                button: PointerButton::Primary,
                pressed,
                ..
            } => Some((pos, pressed)),
            _ => None,
        };
        let mut click = None;
        for (at, is_press) in
            ui.input(|input| input.events.iter().filter_map(primary).collect::<Vec<_>>())
        {
            if is_press {
                let is_on_top = ui
                    .ctx()
                    .layer_id_at(at)
                    .is_none_or(|layer| layer == ui.layer_id());
                self.press =
                    (response.rect.contains(at) && is_on_top).then(|| (at, self.tag_at(at)));
            } else {
                click = self
                    .press
                    .take()
                    .filter(|(from, _)| from.distance(at) <= REACH);
            }
        }
        // A click on no mark may have been for a legend or a button that lies over the plot.
        click.filter(|(_, tag)| response.clicked() || (tag.is_some() && ui.is_enabled()))
    }
}
