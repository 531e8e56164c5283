//! Devices with habits that the simulated meters lack.

use crate::sim::Device;
use crate::testing::{M2M_IO, Scripted, simulated};
use crate::time::ms;
use meterscope_modbus::{Query, Reply, Request, Timestamp, UnitId};
use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

pub fn delayed<D: Device>(mut device: D, delay: Duration) -> impl Device + use<D> {
    Scripted(delay, move |now, query: &Query| device.answer(now, query))
}

pub fn switched<D: Device>(mut device: D, powered: Rc<Cell<bool>>) -> impl Device + use<D> {
    Scripted(ms(20), move |now, query: &Query| powered.get().then(|| device.answer(now, query)).flatten())
}

/// Counts tenths of a second, so that a word tells both where and when it was read.
pub fn stamp(unit: u8, address: u16, now: Timestamp) -> u16 {
    address
        .wrapping_mul(977)
        .wrapping_add(u16::from(unit) * 131)
        .wrapping_add((now.as_micros() / 100_000) as u16)
}

/// Identifies as an M2M I/O, and fills every longer read with stamps.
pub fn stamping(unit: u8) -> impl Device {
    let mut meter = simulated(unit, M2M_IO);
    Scripted(ms(20), move |now, query: &Query| match query.request {
        _ if query.unit != UnitId(unit) => None,
        Request::Read(span) if span.count > 2 => Some(Reply::Words(
            (span.start.0..).take(span.count.into()).map(|address| stamp(unit, address, now)).collect(),
        )),
        _ => meter.answer(now, query),
    })
}

/// Changes each reply before it gets its CRC.
pub struct Mangling<D>(pub D, pub fn(Vec<u8>) -> Vec<u8>);

impl<D: Device> Device for Mangling<D> {
    fn answer(&mut self, now: Timestamp, query: &Query) -> Option<Reply> {
        self.0.answer(now, query)
    }

    fn encode(&self, query: &Query, reply: &Reply) -> Vec<u8> {
        let frame = self.0.encode(query, reply);
        meterscope_modbus::seal(self.1(frame[..frame.len() - 2].to_vec()))
    }
}
