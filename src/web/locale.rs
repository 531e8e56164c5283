//! The language and number format that the browser is set to.

use super::navigator_property;
use crate::text::Language;
use js_sys::Array;
use wasm_bindgen::prelude::*;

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

/// The first of the browser's languages that is one of ours.
pub fn preferred_language() -> Language {
    let preferred = navigator_property("languages").map(|all| Array::from(&all).to_vec()).unwrap_or_default();
    let ours = |tag: &JsValue| tag.as_string()?.split('-').next()?.parse().ok();
    preferred.iter().find_map(ours).unwrap_or_default()
}
