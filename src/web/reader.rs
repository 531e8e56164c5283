//! Both ends of the spreadsheet reader, which runs in a worker so that no file can stall or crash the page.

use super::{page, settled};
use crate::profile::import::{Choices, Draft, Importer, Problem};
use crate::text::tr;
use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

#[wasm_bindgen(raw_module = "./reader-client.js")]
extern "C" {
    type ReaderClient;
    #[wasm_bindgen(constructor)]
    fn new(url: &str, bytes: Uint8Array) -> ReaderClient;
    #[wasm_bindgen(method)]
    fn ask(this: &ReaderClient, message: &str) -> Promise;
    #[wasm_bindgen(method)]
    fn close(this: &ReaderClient);
}

/// The worker's end. It is sent a file's bytes, then choices, and answers each of those with a draft.
pub fn serve() {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    let (replies, mut loaded) = (scope.clone(), Err(Problem::Empty));
    let on_message =
        Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| match event.data().as_string() {
            None => loaded = Importer::load(&Uint8Array::new(&event.data()).to_vec()),
            Some(choices) => {
                let draft = loaded
                    .as_ref()
                    .map_err(|problem| *problem)
                    .and_then(|importer| importer.draft(&serde_json::from_str(&choices).unwrap_or_default()));
                let _ = replies.post_message(&serde_json::to_string(&draft).unwrap_or_default().into());
            }
        });
    scope.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    let _ = scope.post_message(&JsValue::NULL);
}

/// The page's end. Dropping it frees the file and the module.
pub struct MapReader(ReaderClient);

impl MapReader {
    pub fn new(bytes: &[u8]) -> Self {
        Self(ReaderClient::new(&page::asset_url("reader-worker.js"), bytes.into()))
    }

    pub async fn draft(&self, choices: &Choices) -> Result<Draft, String> {
        let failed = |cause| {
            tr!("The spreadsheet reader could not be loaded, or could not read this file ({cause}).", cause)
        };
        let reply =
            settled(self.0.ask(&serde_json::to_string(choices).unwrap_or_default())).await.map_err(failed)?;
        let draft: Result<Draft, Problem> = serde_json::from_str(&reply.as_string().unwrap_or_default())
            .map_err(|error| failed(error.to_string()))?;
        draft.map_err(Problem::explanation)
    }
}

impl Drop for MapReader {
    fn drop(&mut self) {
        self.0.close();
    }
}
