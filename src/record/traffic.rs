//! The latest frames, in bounded memory, and pasted bytes turned into the same.

use super::{Station, Update};
use crate::analysis::Row;
use crate::bus::{Bus, Command, Event, MeterSpec};
use crate::hex_text::{HexError, MAX_PASTED_CHARS, parse_bytes};
use crate::time::{SECOND, secs};
use meterscope_modbus::{FrameKind, MAX_FRAME, Timestamp, UnitId};
use meterscope_profiles::{Catalog, Choice};
use std::collections::VecDeque;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Show {
    #[default]
    Everything,
    Problems,
    Writes,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter {
    pub unit: Option<UnitId>,
    pub show: Show,
    /// Bytes that the frame must contain.
    pub bytes: Vec<u8>,
}

impl Filter {
    fn passes(&self, row: &Row) -> bool {
        let shown = match self.show {
            Show::Everything => true,
            Show::Problems => row.is_problem(),
            Show::Writes => row.is_write(),
        };
        shown
            && self.unit.is_none_or(|unit| row.unit() == Some(unit))
            && (self.bytes.is_empty()
                || row.frame.bytes.windows(self.bytes.len()).any(|window| window == self.bytes))
    }
}

/// Rows are numbered from the first that ever came, so a number stays valid while older rows drop out.
#[derive(Default)]
pub struct Traffic {
    rows: VecDeque<Row>,
    dropped: u64,
}

impl Traffic {
    pub const CAPACITY: usize = 120_000;

    pub fn push(&mut self, row: Row) {
        if self.rows.len() == Self::CAPACITY {
            self.rows.pop_front();
            self.dropped += 1;
        }
        self.rows.push_back(row);
    }

    /// The number that the next row will get.
    pub fn end(&self) -> u64 {
        self.dropped + self.rows.len() as u64
    }

    pub fn get(&self, number: u64) -> Option<&Row> {
        self.rows.get(number.checked_sub(self.dropped)?.try_into().ok()?)
    }

    /// The numbers before `end` that pass the filter, oldest first.
    pub fn matching(&self, filter: &Filter, end: u64) -> Vec<u64> {
        (self.dropped..end)
            .zip(&self.rows)
            .filter(|(_, row)| filter.passes(row))
            .map(|(number, _)| number)
            .collect()
    }
}

/// Plays pasted bytes to a listening bus, so that they are split, paired and named as live ones would be.
pub fn decode_pasted(
    text: &str,
    catalog: &Arc<Catalog>,
    choice: Option<&Choice>,
) -> Result<Traffic, HexError> {
    if text.len() > MAX_PASTED_CHARS {
        return Err(HexError::TooLong);
    }
    let (mut bus, mut station, mut traffic) =
        (Bus::new(catalog.clone(), true), Station::new(catalog.clone()), Traffic::default());
    let mut now = Timestamp::EPOCH;
    bus.command(now, Command::Listen(Vec::new()));
    for unit in UnitId::all().filter(|_| choice.is_some()) {
        bus.command(now, Command::Watch(MeterSpec { choice: choice.cloned(), ..MeterSpec::unit(unit) }));
    }
    bus.opened(now, bus.line());
    bus.poll(now);
    let mut collect = |bus: &mut Bus, now| {
        bus.poll(now);
        for event in bus.take_events() {
            let update = station.apply(&event);
            if let Event::Frame(frame) = event
                && frame.kind != FrameKind::NoReply
            {
                traffic.push(station.row(frame, Update { delay: None, ..update }));
            }
        }
    };
    for line in text.lines() {
        // Pasted text has no timing. Long steps keep an unanswered request from casting doubt on later replies.
        now += secs(60);
        for chunk in parse_bytes(line)?.chunks(MAX_FRAME) {
            bus.receive(now, chunk);
            collect(&mut bus, now);
        }
    }
    collect(&mut bus, now + SECOND);
    Ok(traffic)
}
