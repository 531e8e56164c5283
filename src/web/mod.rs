//! The browser: Web Serial, the worker, timers and storage.

mod adapter;
mod alarm;
mod client;
pub mod clock;
pub mod page;
mod protocol;
pub mod storage;
pub mod worker;

pub use client::Client;
pub use protocol::{AdapterId, Batch, PortState, ToWorker};

use wasm_bindgen::JsValue;

/// A property that the browser may lack.
fn property(object: &JsValue, name: &str) -> Option<JsValue> {
    js_sys::Reflect::get(object, &name.into()).ok().filter(|value| !value.is_undefined() && !value.is_null())
}

fn text_property(object: &JsValue, name: &str) -> String {
    property(object, name).and_then(|value| value.as_string()).unwrap_or_default()
}

/// The same in a page and in a worker.
fn navigator_property(name: &str) -> Option<JsValue> {
    property(&property(&js_sys::global(), "navigator")?, name)
}
