//! Traffic kept in IndexedDB as it happens, through static/recordings.js.

use super::{property, settled};
use crate::bus::Event;
use crate::modbus::{Micros, SECOND};
use crate::record::{Station, capture};
use js_sys::{Array, Promise};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use wasm_bindgen::prelude::*;

pub const CAP_BYTES: u64 = 200_000_000;
const FLUSH_EVERY: Micros = 2 * SECOND;
/// Each block starts with the state of the line, so that it can be read without those before it.
pub const BLOCK: Micros = 60 * SECOND;
const BLOCKS_IN_MEMORY: usize = 10;

#[wasm_bindgen(raw_module = "./recordings.js")]
extern "C" {
    #[wasm_bindgen(js_name = appendChunk)]
    fn append_chunk(listing: &JsValue, block: f64, text: &str, cap: f64) -> Promise;
    #[wasm_bindgen(js_name = listRecordings)]
    fn list_recordings() -> Promise;
    #[wasm_bindgen(js_name = readChunks)]
    fn read_chunks(id: f64, block: f64, at: f64) -> Promise;
    #[wasm_bindgen(js_name = deleteRecording)]
    fn delete_recording(id: f64) -> Promise;
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub id: Micros,
    /// Later than `id` once the oldest part has been dropped.
    pub began: Micros,
    pub ended: Micros,
    pub bytes: u64,
    pub demo: bool,
    /// Units and models, in words.
    pub meters: String,
    pub link: String,
}

/// Oldest first.
pub async fn list() -> Result<Vec<Listing>, String> {
    serde_wasm_bindgen::from_value(settled(list_recordings()).await?).map_err(|error| error.to_string())
}

pub async fn delete(id: Micros) -> Result<(), String> {
    settled(delete_recording(id as f64)).await.map(drop)
}

/// Goes through a stored recording, some minutes at a time.
pub struct Reel([f64; 3]);

impl Reel {
    /// It starts with the block that holds `from`.
    pub fn new(id: Micros, from: Micros) -> Self {
        Self([id as f64, from.saturating_sub(BLOCK + FLUSH_EVERY) as f64, 0.0])
    }

    /// `None` at the end. A recording that is still being made may have more later.
    pub async fn next(&mut self) -> Result<Option<String>, String> {
        let [id, block, at] = self.0;
        let read: Array = settled(read_chunks(id, block, at)).await?.unchecked_into();
        self.0 = [id, read.get(1).as_f64().unwrap_or(block), read.get(2).as_f64().unwrap_or(at)];
        Ok(read.get(0).as_string().filter(|text| !text.is_empty()))
    }
}

pub struct Recorder {
    pub id: Micros,
    /// The latest blocks, which stand in for the storage if that fails. The last is still growing.
    pub blocks: VecDeque<String>,
    block_began: Micros,
    /// How much of the last block has gone to the storage.
    stored: usize,
    pub flushed_at: Micros,
}

impl Recorder {
    pub fn new(now: Micros) -> Self {
        // Where this is granted, the browser does not evict recordings when the disk runs low.
        let persist = super::navigator_property("storage")
            .and_then(|storage| Some((property(&storage, "persist")?, storage)));
        let _ =
            persist.map(|(persist, storage)| persist.unchecked_into::<js_sys::Function>().call0(&storage));
        Self { id: now, blocks: [String::new()].into(), block_began: now, stored: 0, flushed_at: now }
    }

    pub fn take(&mut self, now: Micros, event: &Event) {
        self.blocks.back_mut().into_iter().for_each(|block| capture::write_event(block, now, event));
    }

    pub fn unstored(&self) -> &str {
        self.blocks.back().map_or("", |block| &block[self.stored..])
    }

    pub fn is_due(&self, now: Micros) -> bool {
        now >= self.flushed_at + FLUSH_EVERY && !self.unstored().is_empty()
    }

    /// Starts storing what is new. `about` gives the listing's words.
    pub fn flush(
        &mut self,
        now: Micros,
        station: &Station,
        about: Listing,
    ) -> impl Future<Output = Result<JsValue, String>> + use<> {
        self.flushed_at = now.max(self.flushed_at + 1);
        let listing = Listing { id: self.id, began: self.id, ended: self.flushed_at, ..about };
        let listing = serde_wasm_bindgen::to_value(&listing).unwrap_or_default();
        let stored = append_chunk(&listing, self.block_began as f64, self.unstored(), CAP_BYTES as f64);
        self.stored += self.unstored().len();
        if now >= self.block_began + BLOCK {
            self.blocks.drain(..(self.blocks.len() + 1).saturating_sub(BLOCKS_IN_MEMORY));
            self.blocks.push_back(String::new());
            (self.block_began, self.stored) = (now, 0);
            station.summary().for_each(|event| self.take(now, &event));
        }
        settled(stored)
    }
}
