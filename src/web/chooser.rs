//! The page's part in reaching an adapter: whether it can, and the browser's chooser.

use super::{AdapterId, adapter, text_property};
use crate::text::tr;
use js_sys::Promise;
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

/// Why no adapter can be used here, if that is so.
pub fn serial_obstacle() -> Option<String> {
    if !window().is_secure_context() {
        return Some(tr!(
            "Browsers allow serial ports only on secure pages. Open this page over HTTPS, or on localhost."
        ));
    }
    adapter::serial().is_none().then(|| tr!("This browser has no Web Serial, so it cannot reach an adapter. Use Chrome or Edge on a computer. The demo and saved files work here too."))
}

pub async fn granted_adapters() -> Vec<AdapterId> {
    adapter::granted().await.into_iter().map(|(id, _)| id).collect()
}

/// Shows the browser's chooser, which needs a click.
pub async fn choose_adapter() -> Result<AdapterId, String> {
    let serial = adapter::serial().ok_or_else(|| serial_obstacle().unwrap_or_default())?;
    let none_chosen = || {
        tr!(
            "No adapter was chosen. Plug in the USB-RS485 adapter, press Connect, and pick it from the list. If the list is empty, the adapter may need a driver."
        )
    };
    let chosen =
        JsFuture::from(serial.request_port().unchecked_into::<Promise>()).await.map_err(|error| {
            match text_property(&error, "name").as_str() {
                "NotFoundError" | "AbortError" => none_chosen(),
                _ => tr!(
                    "The browser does not allow this page to use serial ports: {cause}",
                    cause = text_property(&error, "message")
                ),
            }
        })?;
    let granted = adapter::granted().await;
    granted
        .into_iter()
        .find(|(_, port)| *port.unchecked_ref::<JsValue>() == chosen)
        .map(|(id, _)| id)
        .ok_or_else(none_chosen)
}
