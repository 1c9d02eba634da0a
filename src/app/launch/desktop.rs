//! The native window.

use crate::app::control::state::App;
use crate::app::host::Picker;
use crate::app::model::prefs::Source;
use crate::app::window::LEAST_SIZE;
use eframe::egui::{IconData, ViewportBuilder};
use std::path::PathBuf;

const ICON: &str = include_str!("../../../assets/icon.svg");

/// Where preferences and unsaved work are kept.
fn home() -> Option<PathBuf> {
    std::env::var_os("IPSO_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::config_dir()?.join("ipso")))
}

pub(crate) fn icon() -> Option<IconData> {
    let pixmap = crate::export::render(ICON, 1.0).ok()?;
    let straight = pixmap.pixels().iter().map(|pixel| pixel.demultiply());
    let rgba = straight
        .flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()])
        .collect();
    Some(IconData {
        rgba,
        width: pixmap.width(),
        height: pixmap.height(),
    })
}

pub(crate) fn launch(source: Option<Source>) -> Result<(), String> {
    let viewport = ViewportBuilder::default()
        .with_app_id("ipso")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size(LEAST_SIZE)
        .with_drag_and_drop(true)
        .with_icon(icon().unwrap_or_default());
    // Dithering costs software OpenGL time on every pixel, and nothing here has a gradient smooth enough to need it.
    let options = eframe::NativeOptions {
        viewport,
        dithering: false,
        ..Default::default()
    };
    let has_opened = std::cell::Cell::new(false);
    let run = || {
        let create = |creation: &eframe::CreationContext| {
            has_opened.set(true);
            let app = App {
                picker: Picker::over(creation),
                ..App::new(&creation.egui_ctx, home(), source)
            };
            Ok(Box::new(app) as Box<dyn eframe::App>)
        };
        eframe::run_native("ipso", options, Box::new(create)).is_ok()
    };
    // Some windowing libraries panic when a system library is missing.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)) {
        Ok(true) => Ok(()),
        _ if has_opened.get() => {
            Err("The window closed on an error. Unsaved work is offered at the next start.".into())
        }
        _ => Err("Cannot open a window: there is no display, or no graphics adapter with OpenGL.\n\
                  To solve a game without one, run `ipso solve GAME`, for example `ipso solve example1`."
            .into()),
    }
}
