//! Typed messages between a page and a worker. One that cannot be decoded arrives as an error.

use gloo_events::EventListener;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{EventTarget, MessageEvent};

pub fn encode(message: &impl Serialize) -> Result<JsValue, String> {
    serde_wasm_bindgen::to_value(message).map_err(|error| error.to_string())
}

/// Calls `take` for each message, until the listeners are dropped.
pub fn on_messages<T: DeserializeOwned>(
    from: &EventTarget,
    take: impl Fn(Result<T, String>) + 'static,
) -> [EventListener; 2] {
    let take = Rc::new(take);
    // The browser fires the second, with no data, for a message that it could not copy.
    ["message", "messageerror"].map(|name| {
        let take = take.clone();
        EventListener::new(from, name, move |event| {
            let data = event.unchecked_ref::<MessageEvent>().data();
            take(serde_wasm_bindgen::from_value(data).map_err(|error| error.to_string()));
        })
    })
}
