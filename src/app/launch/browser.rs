//! The window in a page, and the same module in that page's workers. Their other halves are `web/page.js` and
//! `web/worker.js`.

use super::jobs;
use crate::app::control::state::App;
use crate::app::host::{self, page};
use crate::app::model::prefs::Source;
use crate::run::work::wire::Stepper;
use std::cell::RefCell;
use std::process::ExitCode;
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

/// The folder of local storage that holds preferences and unsaved work.
const HOME: &str = "/ipso";

thread_local! {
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
        host::listen(context);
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
