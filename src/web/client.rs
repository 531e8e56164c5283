//! The page's end of the worker.

use super::messages::{encode, on_messages};
use super::protocol::KIOSK_WORKER;
use super::{Batch, ToWorker, error_words, page};
use gloo_events::EventListener;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::Worker;

/// Counted in the page's own ticks, so that a blocked page or a sleeping computer is not taken for a hang.
const SILENT_TICKS: u32 = 8;
const SILENT_TICKS_AT_START: u32 = 60;

/// Dropping it ends the worker, which closes the port.
pub struct Client {
    shared: Rc<Shared>,
    _listeners: [EventListener; 2],
}

struct Shared {
    worker: Worker,
    /// Messages wait here until the worker's code has loaded.
    waiting: RefCell<Option<Vec<JsValue>>>,
    silent_ticks: Cell<u32>,
    on_message: Box<dyn Fn(Result<Batch, String>)>,
}

impl Shared {
    fn post(self: &Rc<Self>, message: &JsValue) {
        if let Err(error) = self.worker.post_message(message) {
            self.report(error_words(error));
        }
    }

    /// Later, since the sender may be in the middle of changing the page's state.
    fn report(self: &Rc<Self>, cause: String) {
        let shared = self.clone();
        spawn_local(async move { (shared.on_message)(Err(cause)) });
    }
}

impl Client {
    /// `on_message` gets an error for each message that is lost, in either direction.
    pub fn start(kiosk: bool, on_message: impl Fn(Result<Batch, String>) + 'static) -> Result<Self, String> {
        let shared = Rc::new(Shared {
            worker: page::start_worker("worker.js", if kiosk { KIOSK_WORKER } else { "bus" })?,
            waiting: RefCell::new(Some(Vec::new())),
            silent_ticks: Cell::new(0),
            on_message: Box::new(on_message),
        });
        shared.post(&wasm_bindgen::module());
        let receiver = shared.clone();
        let listeners = on_messages(&shared.worker, move |message: Result<Batch, String>| {
            receiver.silent_ticks.set(0);
            receiver.waiting.take().iter().flatten().for_each(|unsent| receiver.post(unsent));
            message.iter().flat_map(|batch| &batch.lost).for_each(|cause| receiver.report(cause.clone()));
            (receiver.on_message)(message);
        });
        Ok(Self { shared, _listeners: listeners })
    }

    pub fn send(&self, message: &ToWorker) {
        match (encode(message), &mut *self.shared.waiting.borrow_mut()) {
            (Ok(message), Some(waiting)) => waiting.push(message),
            (Ok(message), None) => self.shared.post(&message),
            (Err(cause), _) => self.shared.report(cause),
        }
    }

    /// Call twice a second. True once the worker has crashed or hung.
    pub fn has_stopped(&self) -> bool {
        let Shared { silent_ticks, waiting, .. } = &*self.shared;
        silent_ticks.set(silent_ticks.get() + 1);
        silent_ticks.get() > if waiting.borrow().is_some() { SILENT_TICKS_AT_START } else { SILENT_TICKS }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.shared.worker.terminate();
    }
}
