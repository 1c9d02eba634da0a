//! What a page gives the window. Its other half is `web/page.js`.

use super::Arrival;
use crate::run::Wake;
use eframe::egui::Context;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use wasm_bindgen::prelude::Closure;

pub(crate) mod page {
    use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

    #[wasm_bindgen(js_namespace = host)]
    extern "C" {
        pub fn crash(message: &str);
        pub fn answer(bytes: &[u8]);
        pub fn listen(on_arrival: JsValue);
        pub fn upload(endings: &str);
        pub fn fullscreen(is_on: bool);
        pub fn address() -> String;
        pub fn share(link: &str, done: &str);
        pub fn unshare();
    }
}

thread_local! {
    static ARRIVAL: RefCell<Option<Arrival>> = RefCell::default();
}

/// Has the page wake the window when something arrives.
pub(crate) fn listen(context: Context) {
    let on_arrival = move |kind: String, text: String| {
        ARRIVAL.set(Some(match kind.as_str() {
            "file" => Arrival::File(text.into()),
            "link" => Arrival::Link(text),
            "news" => Arrival::News(text),
            _ => Arrival::Error(text),
        }));
        context.request_repaint();
    };
    page::listen(Closure::<dyn FnMut(String, String)>::new(on_arrival).into_js_value());
}

/// The page starts workers as they are needed.
pub(crate) fn prepare_threads() {}

/// Tabs have none, and are told apart by when they were opened.
pub(crate) fn process_id() -> u32 {
    0
}

pub(crate) fn users_folder() -> Option<PathBuf> {
    None
}

/// A file that was uploaded or dropped, a link that was put in the address bar, or a message from the page.
pub(crate) fn take_arrival(_: &Context) -> Option<Arrival> {
    ARRIVAL.take()
}

pub(crate) fn fill_screen(_: &Context, is_filling: bool) {
    page::fullscreen(is_filling);
}

/// The address of the page that the window is on.
pub(crate) fn page_address() -> Option<String> {
    Some(page::address())
}

/// Puts `link` in the address bar and on the clipboard. A browser may refuse, so `done` comes later as an arrival.
pub(crate) fn share(_: &Context, link: String, done: &str) -> Option<String> {
    page::share(&link, done);
    None
}

/// Takes the link out of the address bar, so that a reload does not bring its game back.
pub(crate) fn forget_link() {
    page::unshare();
}

/// The browser's dialog for an upload. What it chooses comes as an arrival.
#[derive(Default)]
pub(crate) struct Picker {}

impl Picker {
    pub fn open(&mut self, _title: &str, endings: &[&str], _folder: &Path, _name: Option<&str>) {
        page::upload(&endings.join(","));
    }

    pub fn abandon(&mut self) {}

    pub fn is_open(&self) -> bool {
        false
    }

    pub fn take_answer(&mut self, _: &Wake) -> Option<Option<PathBuf>> {
        None
    }
}
