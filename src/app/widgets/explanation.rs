//! A sentence that shows on hover, and for a while after a tap, since a finger cannot hover.

use eframe::egui::{PopupAnchor, Pos2, Response, Tooltip};

/// Long enough to read one sentence twice.
const TAP_SECONDS: f64 = 5.0;

/// What a tap asked about, and when.
#[derive(Clone)]
struct Tap {
    time: f64,
    place: Pos2,
    help: String,
}

/// Explains a widget by `help`.
pub(crate) fn explained(response: Response, help: &str) -> Response {
    let is_tapped = is_tap_on(&response);
    on_tap_or_hover(response, is_tapped, help)
}

/// Explains a list's chosen entry at the list's `button`, since a tap on an entry closes the list.
pub(super) fn explain_chosen(button: Response, has_changed: bool, help: &str) {
    let is_tapped = has_changed || is_tap_on(&button);
    on_tap_or_hover(button, is_tapped, help);
}

fn on_tap_or_hover(response: Response, is_tapped: bool, help: &str) -> Response {
    if show_tapped(&response, is_tapped.then_some(help)) {
        response
    } else {
        response.on_hover_text(help)
    }
}

/// Explains the part of a widget that is under the pointer, if there is `help` for it.
pub(crate) fn explained_in_part(response: &Response, help: Option<&str>) {
    if !show_tapped(response, help.filter(|_| is_tap_on(response)))
        && let Some(help) = help
    {
        show(response, PopupAnchor::Pointer, help);
    }
}

/// Where a finger has just tapped.
fn tap_place(response: &Response) -> Option<Pos2> {
    response.ctx.input(|input| {
        let is_tap = input.has_touch_screen() && input.pointer.any_click();
        input.pointer.interact_pos().filter(|_| is_tap)
    })
}

fn is_tap_on(response: &Response) -> bool {
    tap_place(response).is_some_and(|place| {
        response.interact_rect.contains(place)
            && response.ctx.layer_id_at(place) == Some(response.layer_id)
    })
}

/// Keeps a tap's explanation on show, and returns whether one is. A new tap replaces it with `asked`, or clears it.
fn show_tapped(response: &Response, asked: Option<&str>) -> bool {
    let context = &response.ctx;
    let id = response.id.with("tap");
    let now = context.input(|input| input.time);
    if let Some(place) = tap_place(response) {
        let tap = asked.map(|help| Tap {
            time: now,
            place: response.rect.clamp(place),
            help: help.to_owned(),
        });
        context.data_mut(|data| {
            data.insert_temp(id, tap);
        });
    }
    let tap: Option<Tap> = context.data(|data| data.get_temp(id)).flatten();
    let Some(tap) = tap.filter(|tap| now < tap.time + TAP_SECONDS) else {
        return false;
    };
    context.request_repaint_after_secs(1.0);
    show(response, PopupAnchor::Position(tap.place), &tap.help);
    true
}

fn show(response: &Response, anchor: PopupAnchor, help: &str) {
    /// Clear of a fingertip or the pointer's arrow.
    const GAP: f32 = 16.0;
    let id = response.id.with("explanation");
    Tooltip::always_open(response.ctx.clone(), response.layer_id, id, anchor)
        .gap(GAP)
        .show(|ui| ui.label(help));
}
