//! Work in one of the browser's workers, which `web/pool.js` keeps.

use super::wire::{pack, unpack};
use super::{News, Steps, internal_error};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::{Closure, JsValue, wasm_bindgen};

#[wasm_bindgen(js_namespace = ["host", "pool"])]
extern "C" {
    fn start(kind: &str, job: &[u8], on_answer: JsValue, on_end: JsValue) -> u32;
    fn allow(ticket: u32, steps: usize);
    fn cancel(ticket: u32);
    /// How many jobs are worth running side by side.
    pub(crate) fn lanes() -> usize;
}

/// A page has no other thread to free it on.
pub(crate) fn discard(_large: impl Send + 'static) {}

/// A job under way. Dropping it cancels it.
pub(crate) struct Work(u32);

impl Work {
    /// Starts `job`, which is allowed one step.
    pub fn start<J: Steps>(job: J, tell: impl FnMut(News<J::Answer>) + Send + 'static) -> Self {
        let tell = Rc::new(RefCell::new(tell));
        let tell_end = tell.clone();
        let on_answer = Closure::<dyn FnMut(Vec<u8>)>::new(move |bytes: Vec<u8>| {
            let failed =
                |error: super::Failure| News::Ended(Err(internal_error(&error.to_string())));
            tell.borrow_mut()(unpack(&bytes).map_or_else(failed, News::Answer));
        });
        let on_end = Closure::<dyn FnMut(Option<String>, bool)>::new(
            move |failure: Option<String>, is_crash| {
                let failure = failure.map(|cause| {
                    if is_crash {
                        internal_error(&cause)
                    } else {
                        cause
                    }
                });
                tell_end.borrow_mut()(News::Ended(failure.map_or(Ok(()), Err)));
            },
        );
        // A job that cannot be packed fails in the worker, as one that cannot be unpacked.
        let bytes = pack(&job).unwrap_or_default();
        Self(start(
            std::any::type_name::<J>(),
            &bytes,
            on_answer.into_js_value(),
            on_end.into_js_value(),
        ))
    }

    /// Lets it take so many steps in all.
    pub fn allow(&self, steps: usize) {
        allow(self.0, steps);
    }
}

impl Drop for Work {
    fn drop(&mut self) {
        cancel(self.0);
    }
}
