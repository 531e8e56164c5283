//! The page's end of the worker.

use super::protocol::KIOSK_WORKER;
use super::{Batch, ToWorker, page};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker, WorkerOptions, WorkerType};

/// Counted in the page's own ticks, so that a blocked page or a sleeping computer is not taken for a hang.
const SILENT_TICKS: u32 = 8;
const SILENT_TICKS_AT_START: u32 = 60;

/// Dropping it ends the worker, which closes the port.
pub struct Client {
    worker: Worker,
    /// Messages wait here until the worker's code has loaded.
    waiting: Rc<RefCell<Option<Vec<JsValue>>>>,
    silent_ticks: Rc<Cell<u32>>,
    _on_message: Closure<dyn Fn(MessageEvent)>,
}

impl Client {
    pub fn start(kiosk: bool, on_batch: impl Fn(Batch) + 'static) -> Result<Self, String> {
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        options.set_name(if kiosk { KIOSK_WORKER } else { "bus" });
        let worker = Worker::new_with_options(&page::asset_url("worker.js"), &options)
            .map_err(|error| super::text_property(&error, "message"))?;
        let _ = worker.post_message(&wasm_bindgen::module());
        let (waiting, silent_ticks) = (Rc::new(RefCell::new(Some(Vec::new()))), Rc::new(Cell::new(0)));
        let (to_worker, unsent, ticks) = (worker.clone(), waiting.clone(), silent_ticks.clone());
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
            ticks.set(0);
            for message in unsent.take().unwrap_or_default() {
                let _ = to_worker.post_message(&message);
            }
            if let Ok(batch) = serde_wasm_bindgen::from_value(event.data()) {
                on_batch(batch);
            }
        });
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        Ok(Self { worker, waiting, silent_ticks, _on_message: on_message })
    }

    pub fn send(&self, message: &ToWorker) {
        let Ok(message) = serde_wasm_bindgen::to_value(message) else { return };
        match &mut *self.waiting.borrow_mut() {
            Some(waiting) => waiting.push(message),
            None => _ = self.worker.post_message(&message),
        }
    }

    /// Call twice a second. True once the worker has crashed or hung.
    pub fn has_stopped(&self) -> bool {
        self.silent_ticks.set(self.silent_ticks.get() + 1);
        self.silent_ticks.get()
            > if self.waiting.borrow().is_some() { SILENT_TICKS_AT_START } else { SILENT_TICKS }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.terminate();
    }
}
