//! Files in and out of the page. Nothing leaves the computer.

use super::text_property;
use crate::text::{byte_size, excerpt, tr};
use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use leptos::prelude::{document, window_event_listener};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, DragEvent, File, HtmlElement, Url};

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
