//! The state of the line at any moment of a recording.

use super::{Cursor, History, Recording, Station, Traffic};
use crate::analysis::Answers;
use crate::bus::{Event, MeterStatus, Presence};
use crate::time::{SECOND, secs};
use meterscope_modbus::{Frame, Timestamp, UnitId};
use meterscope_profiles::{Catalog, Identity};
use std::sync::Arc;
use std::time::Duration;

/// Enough for every slow value to have been read, and for every check to have made up its mind.
const RUN_UP: Duration = secs(10 * 60);
/// Checks run every second this close to the moment that is shown, and less often before.
const CLOSE: Duration = secs(20);

/// Plays a recording into a station. It holds no bus, so it has nothing to transmit with.
pub struct Player {
    pub recording: Arc<Recording>,
    cursor: Cursor,
    pub now: Timestamp,
    /// What the viewer takes unknown units for.
    pub assumed: Vec<(UnitId, Identity)>,
    pub answers: Answers,
    inspected_at: Timestamp,
}

impl Player {
    pub fn new(recording: Arc<Recording>) -> Self {
        Self {
            recording,
            cursor: Cursor::default(),
            now: Timestamp::EPOCH,
            assumed: Vec::new(),
            answers: Answers::default(),
            inspected_at: Timestamp::EPOCH,
        }
    }

    /// The line as it was at the end of a recording.
    pub fn final_state(recording: Arc<Recording>, catalog: Arc<Catalog>) -> Station {
        let (mut station, end) = (Station::new(catalog), recording.ended());
        Self::new(recording).seek(end, &mut station, &mut Traffic::default(), None);
        station
    }

    /// The event, with an unknown unit named as the viewer has chosen.
    pub fn as_assumed(&self, mut event: Event) -> Event {
        if let Event::Meter(status @ MeterStatus { identity: None, .. }) = &mut event
            && let Some((_, identity)) = self.assumed.iter().find(|(unit, _)| *unit == status.unit)
        {
            status.identity = Some(identity.clone());
            if status.presence == Presence::Unknown {
                status.presence = Presence::Online;
            }
        }
        event
    }

    /// Only the last minutes before `time` are decoded, so the cost hardly depends on the recording's length.
    /// What it passes is added to `history`.
    pub fn seek(
        &mut self,
        time: Timestamp,
        station: &mut Station,
        traffic: &mut Traffic,
        mut history: Option<&mut History>,
    ) {
        let whole = self.recording.clone();
        let recording = whole.events();
        let run_up_from = time - RUN_UP.max(recording.longest_period.saturating_mul(4));
        if time < self.now || self.now < run_up_from {
            (*station, *traffic) = (Station::new(station.catalog.clone()), Traffic::default());
            (self.cursor, self.inspected_at) = (Cursor::default(), Timestamp::EPOCH);
        }
        while let Some(next) = recording.peek(self.cursor) {
            match next {
                Ok(&Frame { at, .. }) | Err((at, _)) if at > time => break,
                Ok(frame) if frame.at < run_up_from => _ = station.health.observe(frame, station.line),
                Ok(frame) => {
                    if frame.at >= self.inspected_at + if frame.at + CLOSE > time { SECOND } else { secs(5) }
                    {
                        self.inspected_at = frame.at;
                        station.inspect(frame.at, &self.answers);
                    }
                    let update = station.apply_frame(frame);
                    if let Some(history) = &mut history {
                        history.observe(station, &Event::Frame(frame.clone()), update);
                    }
                    traffic.push(station.row(frame.clone(), update));
                }
                Err((_, event)) => {
                    let event = self.as_assumed(event.clone());
                    let update = station.apply(&event);
                    if let Some(history) = &mut history {
                        history.observe(station, &event, update);
                    }
                }
            }
            *(if next.is_ok() { &mut self.cursor.0 } else { &mut self.cursor.1 }) += 1;
        }
        self.now = time;
        station.inspect(time, &self.answers);
    }
}
