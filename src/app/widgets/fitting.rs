//! Fitting text to the room that there is.

use eframe::egui::{self, Ui};

/// In type sizes. Words and numbers average well under this to a byte.
const WIDE_LETTER: f32 = 0.7;

/// Text that changes at every frame is dear to measure, and most of it need not be.
fn plainly_fits(text: &str, width: f32, size: f32) -> bool {
    text.len() as f32 * WIDE_LETTER * size < width
}

/// The type size, of `least` to `most`, at which `text` fits in `width`. A line a little too long is better small than cut.
pub(crate) fn fitting_size(ui: &Ui, text: &str, width: f32, [least, most]: [f32; 2]) -> f32 {
    if plainly_fits(text, width, most) {
        return most;
    }
    ((2.0 * most * (width - 2.0) / text_width(ui, text, most)).floor() / 2.0)
        .max(least)
        .min(most)
}

/// `text`, or as much of it as fits in `width` and still reads whole: first its aside goes, and then its last clauses.
pub(crate) fn abridged(ui: &Ui, text: &str, width: f32, size: f32) -> String {
    abridged_until(text, |text| {
        plainly_fits(text, width, size) || text_width(ui, text, size) <= width
    })
}

fn abridged_until(text: &str, fits: impl Fn(&str) -> bool) -> String {
    if fits(text) {
        return text.into();
    }
    let aside = text
        .split_once(" (")
        .and_then(|(before, rest)| Some(before.to_owned() + &rest[rest.find("). ")? + 1..]));
    let mut text = aside.unwrap_or_else(|| text.into());
    while !fits(&text) {
        let Some(end) = [". ", ", and ", "  at  "]
            .into_iter()
            .filter_map(|joint| text.rfind(joint))
            .max()
        else {
            break;
        };
        text.truncate(end);
    }
    text
}

pub(crate) fn text_width(ui: &Ui, text: &str, size: f32) -> f32 {
    ui.painter()
        .layout_no_wrap(
            text.into(),
            egui::FontId::proportional(size),
            egui::Color32::PLACEHOLDER,
        )
        .size()
        .x
}

#[cfg(test)]
mod tests {
    use super::abridged_until;

    #[test]
    fn text_without_room_loses_its_aside_and_then_whole_clauses() {
        let within = |text, most| abridged_until(text, |text| text.len() <= most);
        let note = "A slice (c = 0.5, d = 2). Dots fade.";
        assert_eq!(
            [40, 20, 10, 1].map(|most| within(note, most)),
            [note, "A slice. Dots fade.", "A slice", "A slice"]
        );
        let line = "Best 1.5  at  x = 2.5, and at 3 more points";
        assert_eq!(
            [30, 10].map(|most| within(line, most)),
            ["Best 1.5  at  x = 2.5", "Best 1.5"]
        );
    }
}
