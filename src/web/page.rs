//! The window around the page: its address bar, its size and the clipboard.

use super::{navigator_property, text_property};
use crate::text::tr;
use leptos::prelude::{document, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Clipboard, Url, Worker, WorkerOptions, WorkerType};

pub fn query() -> String {
    window().location().search().unwrap_or_default()
}

/// This page's address with another query.
pub fn address_with(query: &str) -> String {
    let location = window().location();
    format!("{}{}{query}", location.origin().unwrap_or_default(), location.pathname().unwrap_or_default())
}

/// With `as_new_page`, the Back button returns to the present address.
pub fn show_query(query: &str, as_new_page: bool) {
    let (Ok(history), address) = (window().history(), address_with(query)) else { return };
    let _ = match as_new_page {
        true => history.push_state_with_url(&JsValue::NULL, "", Some(&address)),
        false => history.replace_state_with_url(&JsValue::NULL, "", Some(&address)),
    };
}

/// A file that lies beside the script that started the page.
pub fn asset_url(name: &str) -> String {
    let script = document().query_selector("script[type=module]").ok().flatten();
    let base = script.map(|script| text_property(&script, "src")).unwrap_or_default();
    Url::new_with_base(name, &base).map_or(name.into(), |url| url.href())
}

pub fn start_worker(script: &str, name: &str) -> Result<Worker, String> {
    let options = WorkerOptions::new();
    options.set_type(WorkerType::Module);
    options.set_name(name);
    Worker::new_with_options(&asset_url(script), &options).map_err(|error| text_property(&error, "message"))
}

pub async fn copy(text: &str) -> Result<(), String> {
    let refused = || tr!("The browser did not allow copying.");
    let clipboard: Clipboard = navigator_property("clipboard").ok_or_else(refused)?.unchecked_into();
    JsFuture::from(clipboard.write_text(text)).await.map(drop).map_err(|_| refused())
}

pub fn is_hidden() -> bool {
    document().hidden()
}

/// Whether the browser had unloaded this tab to save memory, and has now loaded it again.
pub fn was_discarded() -> bool {
    super::property(&document(), "wasDiscarded").is_some_and(|was| was.is_truthy())
}

pub fn browser() -> String {
    navigator_property("userAgent").and_then(|agent| agent.as_string()).unwrap_or_default()
}

pub fn window_size() -> (f64, f64) {
    let size = |size: Result<JsValue, JsValue>| size.ok().and_then(|size| size.as_f64()).unwrap_or(1000.0);
    (size(window().inner_width()), size(window().inner_height()))
}

pub fn set_root_attribute(name: &str, value: &str) {
    let _ = document().document_element().map(|root| root.set_attribute(name, value));
}

/// Once the next screen is drawn, takes the keyboard to this part of it, if the focus went with the last one.
pub fn land_on(selector: String, at_top: bool) {
    let land = move || {
        let is_lost = document().active_element().is_none_or(|active| active.tag_name() == "BODY");
        let target = document().query_selector(&selector).ok().flatten().filter(|_| is_lost)?;
        if at_top {
            target.scroll_into_view();
        }
        target.unchecked_into::<web_sys::HtmlElement>().focus().ok()
    };
    gloo_timers::callback::Timeout::new(0, move || _ = land()).forget();
}

/// Once what is being drawn or removed has been.
pub fn focus_soon(element: Option<web_sys::Element>) {
    let focus = move || _ = element.map(|element| element.unchecked_into::<web_sys::HtmlElement>().focus());
    gloo_timers::callback::Timeout::new(0, focus).forget();
}
