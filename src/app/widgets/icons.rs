//! Buttons with drawn pictures.

use eframe::egui::{self, Response, Sense, Shape, Stroke, Ui, vec2};

#[derive(Clone, Copy)]
pub(crate) enum Icon {
    Play,
    Pause,
    Step,
    Back,
    Restart,
    Maximise,
    Restore,
    Export,
    Remove,
    Curve,
}

/// A button with a drawn picture. `label` is its name, and with `key` its tooltip.
pub(crate) fn icon_button(ui: &mut Ui, icon: Icon, label: &str, key: &str) -> Response {
    let is_quiet = matches!(
        icon,
        Icon::Maximise | Icon::Restore | Icon::Export | Icon::Remove | Icon::Curve
    );
    let (place, response) = ui.allocate_exact_size(
        if is_quiet {
            vec2(18.0, 18.0)
        } else {
            vec2(32.0, 26.0)
        },
        Sense::click(),
    );
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, ui.is_enabled(), label));
    let look = ui.style().interact(&response);
    let painter = ui.painter();
    let is_lit = !is_quiet || response.hovered() || response.has_focus();
    if is_lit {
        painter.rect_filled(place, 5.0, look.weak_bg_fill);
    }
    let ink = if is_lit {
        look.text_color()
    } else {
        ui.visuals().weak_text_color()
    };
    let at = |points: &[(f32, f32)]| {
        points
            .iter()
            .map(|&(x, y)| place.center() + vec2(x, y))
            .collect::<Vec<_>>()
    };
    let solid = |points: &[(f32, f32)]| Shape::convex_polygon(at(points), ink, Stroke::NONE);
    let line =
        |points: &[(f32, f32)]| Shape::line(at(points), (if is_quiet { 1.3 } else { 2.2 }, ink));
    let corners = |tip: f32, arm: f32| {
        [1.0, -1.0]
            .map(|s| {
                line(&[
                    (s * tip, -s * arm),
                    (s * tip, -s * tip),
                    (s * arm, -s * tip),
                ])
            })
            .to_vec()
    };
    painter.extend(match icon {
        Icon::Play => vec![solid(&[(-4.5, -6.5), (6.5, 0.0), (-4.5, 6.5)])],
        Icon::Pause => [-5.0, 1.5]
            .map(|x| solid(&[(x, -6.0), (x + 3.5, -6.0), (x + 3.5, 6.0), (x, 6.0)]))
            .to_vec(),
        Icon::Step => vec![
            solid(&[(-5.0, -5.0), (3.0, 0.0), (-5.0, 5.0)]),
            line(&[(4.5, -5.0), (4.5, 5.0)]),
        ],
        Icon::Back => vec![
            solid(&[(5.0, 5.0), (-3.0, 0.0), (5.0, -5.0)]),
            line(&[(-4.5, -5.0), (-4.5, 5.0)]),
        ],
        Icon::Restart => {
            let arc: Vec<_> = (0..=16u8)
                .map(|step| -2.0 + 0.31 * f32::from(step))
                .map(|turn| (5.2 * turn.cos(), 5.2 * turn.sin()))
                .collect();
            vec![
                line(&arc),
                solid(&[(-6.5, -2.0), (-4.5, -8.2), (0.0, -2.5)]),
            ]
        }
        Icon::Maximise => corners(4.5, 0.0),
        Icon::Restore => corners(1.5, 6.0),
        Icon::Export => vec![
            line(&[(0.0, -5.0), (0.0, 2.0)]),
            line(&[(-3.0, -1.0), (0.0, 2.0), (3.0, -1.0)]),
            line(&[(-4.5, 5.0), (4.5, 5.0)]),
        ],
        Icon::Curve => vec![
            line(&[(-5.0, -5.5), (-5.0, 5.0), (5.5, 5.0)]),
            line(&[(-2.5, 2.0), (0.0, -2.0), (2.0, 0.0), (5.5, -4.5)]),
        ],
        Icon::Remove => vec![
            line(&[(-3.5, -3.5), (3.5, 3.5)]),
            line(&[(-3.5, 3.5), (3.5, -3.5)]),
        ],
    });
    response.on_hover_text(if key.is_empty() {
        label.to_owned()
    } else {
        format!("{label} ({key})")
    })
}
