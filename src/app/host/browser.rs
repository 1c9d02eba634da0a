//! The window in a page, and the same module in that page's workers. Their other halves are `web/page.js` and
//! `web/worker.js`.

use super::jobs;
use crate::app::action::Action;
use crate::app::shell::notice::Notice;
use crate::app::shell::prefs::Source;
use crate::app::state::App;
use crate::run::Wake;
use crate::run::work::wire::Stepper;
use eframe::egui::Context;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use wasm_bindgen::prelude::{Closure, JsError, JsValue, wasm_bindgen};

/// The folder of local storage that holds preferences and unsaved work.
const HOME: &str = "/ipso";

mod page {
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
    static ARRIVAL: RefCell<Option<Action>> = RefCell::default();
    static JOB: RefCell<Option<Stepper>> = RefCell::default();
}

/// Runs first, in the page and in each worker.
pub fn prepare() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| page::crash(&panic.to_string())));
    ExitCode::SUCCESS
}

/// Opens the window on `canvas`, with the run of `link` if there is one.
#[wasm_bindgen]
pub async fn launch(
    canvas: web_sys::HtmlCanvasElement,
    link: Option<String>,
) -> Result<(), JsValue> {
    let create = |creation: &eframe::CreationContext| {
        let context = creation.egui_ctx.clone();
        let app = App::new(&context, Some(HOME.into()), link.map(Source::Link));
        let on_arrival = move |kind: String, text: String| {
            ARRIVAL.set(Some(match kind.as_str() {
                "file" => Action::Load(Source::File(text.into())),
                "link" => Action::Load(Source::Link(text)),
                "news" => Action::Tell(Notice::passing(text)),
                _ => Action::Tell(Notice::error(text)),
            }));
            context.request_repaint();
        };
        page::listen(Closure::<dyn FnMut(String, String)>::new(on_arrival).into_js_value());
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    let options = eframe::WebOptions {
        dithering: false,
        ..Default::default()
    };
    eframe::WebRunner::new()
        .start(canvas, options, Box::new(create))
        .await
}

/// Makes a packed job this worker's.
#[wasm_bindgen]
pub fn begin(kind: &str, job: &[u8]) -> Result<(), JsError> {
    let known = jobs::kinds().into_iter().find(|known| known.name == kind);
    let known = known.ok_or_else(|| JsError::new(&format!("No worker knows the job {kind}.")))?;
    JOB.set(Some(
        (known.begin)(job).map_err(|failure| JsError::new(&failure.to_string()))?,
    ));
    Ok(())
}

/// Takes a step of this worker's job, and says whether there is another.
#[wasm_bindgen]
pub fn step() -> Result<bool, JsError> {
    let Some(mut job) = JOB.take() else {
        return Ok(false);
    };
    let goes_on = job(&mut page::answer).map_err(|failure| JsError::new(&failure.to_string()))?;
    JOB.set(goes_on.then_some(job));
    Ok(goes_on)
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
pub(crate) fn take_arrival(_: &Context) -> Option<Action> {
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
pub(crate) fn share(_: &Context, link: String, done: &str) -> Option<Notice> {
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
