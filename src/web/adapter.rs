//! A USB adapter through Web Serial: finding it, sharing it between tabs, reading and writing.

use super::tab_lock::TabLock;
use super::{AdapterId, PortState, error_words, navigator_property, property, text_property};
use futures::channel::oneshot;
use gloo_timers::future::TimeoutFuture;
use js_sys::{Array, Promise, Uint8Array};
use meterscope_modbus::{LineSettings, Parity, PortError};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    ParityType, ReadableStreamDefaultReader, Serial, SerialOptions, SerialPort, WritableStreamDefaultWriter,
};

/// Chromium splits a write where its ring buffer wraps, and a frame must leave in one piece.
const BUFFER_BYTES: u32 = 1 << 20;
const AFTER_PORT_ERROR_MS: u32 = 5;

pub enum Received {
    Bytes(Vec<u8>),
    Error(PortError),
    /// The port cannot be used until it has been opened again.
    Lost(PortState),
}

/// By the Web Serial specification, a `NetworkError` means that the device has gone.
fn lost(error: &JsValue) -> Received {
    Received::Lost(match text_property(error, "name").as_str() {
        "NetworkError" | "" => PortState::Unplugged,
        _ => PortState::Faulty(error_words(error.clone())),
    })
}

pub fn serial() -> Option<Serial> {
    navigator_property("serial").map(JsCast::unchecked_into)
}

/// The granted adapters that are plugged in.
pub async fn granted() -> Vec<(AdapterId, SerialPort)> {
    let Some(serial) = serial() else { return Vec::new() };
    let ports = JsFuture::from(serial.get_ports().unchecked_into::<Promise>()).await;
    let mut found: Vec<(AdapterId, SerialPort)> = Vec::new();
    for port in ports.iter().flat_map(|ports| ports.unchecked_ref::<Array>().to_vec()) {
        let port: SerialPort = port.unchecked_into();
        let (vendor, product) = (port.get_info().get_usb_vendor_id(), port.get_info().get_usb_product_id());
        let twin =
            found.iter().filter(|(other, _)| (other.vendor, other.product) == (vendor, product)).count();
        found.push((AdapterId { vendor, product, twin }, port));
    }
    found
}

struct Open {
    port: SerialPort,
    writer: WritableStreamDefaultWriter,
    /// Taken away to stop the read loop.
    reader: Rc<RefCell<Option<ReadableStreamDefaultReader>>>,
    read_loop_ended: oneshot::Receiver<()>,
    on_received: Rc<dyn Fn(Received)>,
}

pub struct Adapter {
    id: AdapterId,
    /// The others of its make that were there when it was chosen. `None` until then.
    twins: Option<Vec<SerialPort>>,
    /// The object that stood for it last.
    chosen: Option<SerialPort>,
    lock: Option<TabLock>,
    open: Option<Open>,
}

impl Adapter {
    pub fn new(id: AdapterId) -> Self {
        Self { id, twins: None, chosen: None, lock: None, open: None }
    }

    pub async fn open(
        &mut self,
        line: LineSettings,
        on_received: impl Fn(Received) + 'static,
    ) -> Result<(), PortState> {
        self.close().await;
        let port = self.find().await?;
        self.chosen = Some(port.clone());
        let alike = granted().await.iter().filter(|(id, _)| id.is_same_make(self.id)).count();
        if self.lock.is_none() {
            self.lock = Some(TabLock::take(self.id, alike).await.ok_or(PortState::OtherTab)?);
        }
        let options = SerialOptions::new(line.baud);
        options.set_buffer_size(BUFFER_BYTES);
        options.set_stop_bits(line.stop_bits);
        options.set_parity(match line.parity {
            Parity::None => ParityType::None,
            Parity::Even => ParityType::Even,
            Parity::Odd => ParityType::Odd,
        });
        let failed = |error: JsValue| PortState::Failed(text_property(&error, "message"));
        if let Err(error) = JsFuture::from(port.open(&options).unchecked_into::<Promise>()).await {
            // The lock may be the one that a tab needs for another adapter of this make.
            let lock = self.lock.take();
            let is_shared = alike > 1 && TabLock::held(self.id).await > 1;
            drop(lock);
            return Err(if is_shared { PortState::OtherTab } else { failed(error) });
        }
        let writer = port.writable().get_writer().map_err(failed)?;
        let (reader, (ended, read_loop_ended)) =
            (Rc::new(RefCell::new(reader_of(&port))), oneshot::channel());
        let on_received = Rc::new(on_received);
        let read_loop = read(port.clone(), reader.clone(), on_received.clone());
        spawn_local(async move {
            read_loop.await;
            let _ = ended.send(());
        });
        self.open = Some(Open { port, writer, reader, read_loop_ended, on_received });
        Ok(())
    }

    /// A replugged adapter is a new object, and is known by its make alone.
    async fn find(&mut self) -> Result<SerialPort, PortState> {
        let mut alike = granted().await;
        alike.retain(|(id, _)| id.is_same_make(self.id));
        let mut ports: Vec<_> = alike.into_iter().map(|(_, port)| port).collect();
        let Some(twins) = &self.twins else {
            let port = (self.id.twin < ports.len())
                .then(|| ports.remove(self.id.twin))
                .ok_or(PortState::Unplugged)?;
            self.twins = Some(ports);
            return Ok(port);
        };
        // If a twin has gone too, a newcomer may be either.
        let twins_stayed = twins.iter().all(|twin| ports.contains(twin));
        ports.retain(|port| !twins.contains(port));
        match &ports[..] {
            [] => Err(PortState::Unplugged),
            [port] if twins_stayed => Ok(port.clone()),
            _ => self.chosen.clone().filter(|port| ports.contains(port)).ok_or(PortState::Ambiguous),
        }
    }

    /// One failed write errors the stream for good, so the port then counts as lost.
    pub fn write(&self, bytes: &[u8]) {
        if let Some(open) = &self.open {
            let written = open.writer.write_with_chunk(&Uint8Array::from(bytes));
            let on_received = open.on_received.clone();
            spawn_local(async move {
                if let Err(error) = JsFuture::from(written).await {
                    on_received(lost(&error));
                }
            });
        }
    }

    /// A port cannot be closed while its streams are locked.
    pub async fn close(&mut self) {
        let Some(Open { port, writer, reader, read_loop_ended, .. }) = self.open.take() else { return };
        if let Some(reader) = reader.take() {
            let _ = JsFuture::from(reader.cancel()).await;
        }
        let _ = read_loop_ended.await;
        writer.release_lock();
        let _ = JsFuture::from(port.close().unchecked_into::<Promise>()).await;
    }
}

fn reader_of(port: &SerialPort) -> Option<ReadableStreamDefaultReader> {
    ReadableStreamDefaultReader::new(property(port, "readable")?.unchecked_ref()).ok()
}

/// One standing read: a read that lost a race with a timer would swallow the next chunk.
async fn read(
    port: SerialPort,
    current: Rc<RefCell<Option<ReadableStreamDefaultReader>>>,
    on_received: Rc<dyn Fn(Received)>,
) {
    let mut error = JsValue::UNDEFINED;
    while let Some(reader) = { current.borrow().clone() } {
        error = loop {
            match JsFuture::from(reader.read()).await.map(|result| property(&result, "value")) {
                Ok(Some(chunk)) => on_received(Received::Bytes(chunk.unchecked_ref::<Uint8Array>().to_vec())),
                Ok(None) => break JsValue::UNDEFINED,
                Err(error) => break error,
            }
        };
        reader.release_lock();
        // These end the stream but not the port.
        let kind = match text_property(&error, "name").as_str() {
            "ParityError" => PortError::Parity,
            "FramingError" => PortError::Framing,
            "BreakError" => PortError::Break,
            "BufferOverrunError" => PortError::Overrun,
            _ => break,
        };
        on_received(Received::Error(kind));
        TimeoutFuture::new(AFTER_PORT_ERROR_MS).await;
        if current.borrow().is_none() {
            return;
        }
        let Some(next) = reader_of(&port) else {
            error = JsValue::UNDEFINED;
            break;
        };
        current.replace(Some(next));
    }
    if current.take().is_some() {
        on_received(lost(&error));
    }
}
