//! Fonts, and egui's widgets in the figures' own palette.

use crate::figure::{
    Colour, FALLBACK_FONT, HEAVY_FONT, Ink, Palette, REGULAR_FONT, Role, system_font,
};
use eframe::egui::epaint::text::{FallbackRequest, FontInsert};
use eframe::egui::{
    self, Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Margin, Stroke,
    TextStyle, Theme, vec2,
};
use std::sync::Arc;

pub(crate) fn from_rgba([red, green, blue, opacity]: Colour) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, opacity)
}

pub(crate) fn colour(palette: Palette, ink: impl Into<Ink>) -> Color32 {
    from_rgba(palette.colour(ink))
}

/// As `colour`, for words.
pub(crate) fn text_colour(palette: Palette, ink: impl Into<Ink>) -> Color32 {
    from_rgba(palette.text(ink))
}

/// What lies between the cards.
pub(crate) fn ground(palette: Palette) -> Color32 {
    if palette.is_dark {
        Color32::from_rgb(0x0d, 0x0f, 0x14)
    } else {
        Color32::from_rgb(0xe6, 0xe9, 0xf0)
    }
}

pub(crate) fn bar(palette: Palette) -> egui::Frame {
    egui::Frame::new()
        .fill(colour(palette, Role::Paper))
        .inner_margin(Margin::symmetric(10, 6))
}

pub(crate) fn heavy(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("heavy".into()))
}

pub(crate) fn install(context: &Context) {
    let names = ["regular", "heavy", "fallback"].map(String::from);
    let files = [REGULAR_FONT, HEAVY_FONT, FALLBACK_FONT];
    let mut fonts = FontDefinitions::empty();
    fonts.font_data.extend(
        names
            .iter()
            .cloned()
            .zip(files.map(|bytes| Arc::new(FontData::from_static(bytes)))),
    );
    let [regular, heavy, fallback] = names;
    for (family, first) in [
        (FontFamily::Proportional, &regular),
        (FontFamily::Monospace, &regular),
        (FontFamily::Name("heavy".into()), &heavy),
    ] {
        fonts
            .families
            .insert(family, vec![first.clone(), fallback.clone()]);
    }
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(|request: &FallbackRequest| {
        let font = system_font(request.cluster.chars().next()?)?;
        Some(FontInsert::new(
            &font.name,
            FontData::from_blob(font.file, font.index),
            Vec::new(),
        ))
    }));
    // The app zooms by itself, so that presenter mode can add to it.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme, |style| {
            restyle(
                style,
                Palette {
                    is_dark: theme == Theme::Dark,
                },
            )
        });
    }
}

fn restyle(style: &mut egui::Style, palette: Palette) {
    let ink = |role: Role| colour(palette, role);
    let sizes = [
        (TextStyle::Small, 11.5),
        (TextStyle::Body, 13.0),
        (TextStyle::Button, 13.0),
        (TextStyle::Heading, 17.0),
    ];
    style
        .text_styles
        .extend(sizes.map(|(text_style, size)| (text_style, FontId::proportional(size))));
    style.spacing.item_spacing = vec2(6.0, 4.0);
    style.spacing.button_padding = vec2(8.0, 3.0);
    style.spacing.slider_rail_height = 4.0;
    // A list that opens scrolls only if the window is too low for it.
    style.spacing.default_area_size.y = 640.0;
    style.spacing.scroll = egui::style::ScrollStyle {
        dormant_handle_opacity: 0.7,
        floating_width: 4.0,
        foreground_color: true,
        ..egui::style::ScrollStyle::thin()
    };
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.3;
    let visuals = &mut style.visuals;
    visuals.panel_fill = ink(Role::Paper);
    visuals.window_fill = ink(Role::Paper);
    visuals.extreme_bg_color = ink(Role::Plot);
    visuals.weak_text_color = Some(ink(Role::Faint));
    visuals.error_fg_color = ink(Role::Bad);
    visuals.faint_bg_color = ink(Role::Plot);
    visuals.window_stroke = Stroke::new(1.0, ink(Role::Grid));
    visuals.selection.bg_fill = ink(Role::Paper).lerp_to_gamma(ink(Role::Accent), 0.35);
    visuals.selection.stroke = Stroke::new(1.0, ink(Role::Text));
    visuals.slider_trailing_fill = true;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, ink(Role::Grid));
    widgets.noninteractive.fg_stroke.color = ink(Role::Text);
    for (state, lift) in [
        (&mut widgets.inactive, 0.0),
        (&mut widgets.open, 0.1),
        (&mut widgets.hovered, 0.15),
        (&mut widgets.active, 0.3),
    ] {
        let fill = ink(Role::Grid).lerp_to_gamma(ink(Role::Accent), lift);
        state.bg_fill = fill;
        state.weak_bg_fill = fill;
        state.fg_stroke.color = ink(Role::Text);
        state.corner_radius = 5.into();
    }
}
