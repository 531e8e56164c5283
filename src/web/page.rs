//! What only a window can do: the address bar, the port chooser, the clipboard and files.

use super::{AdapterId, adapter, navigator_property, text_property};
use crate::modbus::Micros;
use crate::text::{Language, byte_size, excerpt, named, tr};
use gloo_timers::callback::Timeout;
use js_sys::{Array, Promise, Uint8Array};
use leptos::prelude::{document, window, window_event_listener};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, Clipboard, DragEvent, File, HtmlElement, Url};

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

pub async fn copy(text: &str) -> Result<(), String> {
    let refused = || tr!("The browser did not allow copying.");
    let clipboard: Clipboard = navigator_property("clipboard").ok_or_else(refused)?.unchecked_into();
    JsFuture::from(clipboard.write_text(text)).await.map(drop).map_err(|_| refused())
}

/// Hands bytes to the browser as a download. Nothing leaves the computer.
pub fn download(name: &str, bytes: &[u8]) {
    let _ = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes)))
        .map(|blob| download_blob(name, &blob));
}

pub fn download_blob(name: &str, blob: &Blob) {
    let save = || {
        let (url, anchor) = (Url::create_object_url_with_blob(blob)?, document().create_element("a")?);
        anchor.set_attribute("href", &url)?;
        anchor.set_attribute("download", name)?;
        anchor.unchecked_ref::<HtmlElement>().click();
        Timeout::new(60_000, move || _ = Url::revoke_object_url(&url)).forget();
        Ok::<_, JsValue>(())
    };
    let _ = save();
}

/// A file that is too large is refused before it is read.
pub async fn read_file(file: &File, most_bytes: usize) -> Result<Vec<u8>, String> {
    if file.size() > most_bytes as f64 {
        return Err(tr!(
            "“{name}” is larger than the limit of {size}.",
            name = excerpt(&file.name()),
            size = byte_size(most_bytes as u64)
        ));
    }
    let unreadable = |error| {
        tr!(
            "“{name}” could not be read: {cause}",
            name = excerpt(&file.name()),
            cause = text_property(&error, "message")
        )
    };
    JsFuture::from(file.array_buffer())
        .await
        .map(|buffer| Uint8Array::new(&buffer).to_vec())
        .map_err(unreadable)
}

pub fn browser() -> String {
    navigator_property("userAgent").and_then(|agent| agent.as_string()).unwrap_or_default()
}

/// The browser's locale, such as `de-AT`.
fn locale() -> String {
    navigator_property("language").and_then(|language| language.as_string()).unwrap_or("en".into())
}

/// Spreadsheets follow the computer's region, whatever language this page is in.
pub fn writes_decimal_comma() -> bool {
    let format =
        js_sys::Intl::NumberFormat::new(&Array::of1(&locale().into()), &js_sys::Object::new()).format();
    format
        .call1(&JsValue::NULL, &1.5.into())
        .ok()
        .and_then(|text| text.as_string())
        .is_some_and(|text| text.contains(','))
}

/// The value of a date-and-time field, which is local time.
pub fn parse_time(text: &str) -> Option<Micros> {
    Some(js_sys::Date::parse(text))
        .filter(|time| time.is_finite())
        .map(|milliseconds| (milliseconds * 1000.0) as Micros)
}

pub fn on_file_dropped(dropped: impl Fn(File) + 'static) {
    let has_files = |event: &DragEvent| {
        event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0))
    };
    let _ = window_event_listener(leptos::ev::dragover, move |event| {
        _ = has_files(&event).then(|| event.prevent_default())
    });
    let _ = window_event_listener(leptos::ev::drop, move |event| {
        if let Some(file) = event.data_transfer().and_then(|data| data.files()?.get(0)) {
            event.prevent_default();
            dropped(file);
        }
    });
}

pub fn window_size() -> (f64, f64) {
    let size = |size: Result<JsValue, JsValue>| size.ok().and_then(|size| size.as_f64()).unwrap_or(1000.0);
    (size(window().inner_width()), size(window().inner_height()))
}

/// The first of the browser's languages that is one of ours.
pub fn preferred_language() -> Language {
    let preferred = navigator_property("languages").map(|all| Array::from(&all).to_vec()).unwrap_or_default();
    let ours = |tag: &JsValue| named(Language::ALL, Language::keyword, tag.as_string()?.split('-').next()?);
    preferred.iter().find_map(ours).unwrap_or_default()
}

pub fn set_root_attribute(name: &str, value: &str) {
    let _ = document().document_element().map(|root| root.set_attribute(name, value));
}
