//! Updates and unattended running, through static/lifecycle.js.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./lifecycle.js")]
extern "C" {
    /// Whether a newer version is stored and ready.
    #[wasm_bindgen(js_name = hasUpdate)]
    pub fn has_update() -> bool;
    /// Reloads the page into it.
    #[wasm_bindgen(js_name = takeUpdate)]
    pub fn take_update();
    /// Keeps the screen awake, and reloads the page if it crashes.
    #[wasm_bindgen(js_name = stayUnattended)]
    pub fn stay_unattended();
}
