//! A recording in memory, and the state of the line at any moment of it.

use super::{Station, Traffic};
use crate::analysis::Answers;
use crate::bus::{Event, MeterStatus, Presence};
use crate::time::{SECOND, secs};
use meterscope_modbus::{Frame, FrameKind, LineSettings, Timestamp, UnitId};
use meterscope_profiles::{Catalog, Identity};
use std::sync::Arc;
use std::time::Duration;

/// Enough for every slow value to have been read, and for every check to have made up its mind.
const RUN_UP: Duration = secs(10 * 60);
/// Checks run every second this close to the moment that is shown, and less often before.
const CLOSE: Duration = secs(20);

const MOST_LISTED: usize = 40;

/// Frames are kept apart from the few other events, which are four times as large.
#[derive(Default)]
pub struct Recording {
    frames: Vec<Frame>,
    /// Each with the number of frames before it.
    others: Vec<(usize, Timestamp, Event)>,
    times: Option<(Timestamp, Timestamp)>,
    longest_period: Duration,
}

/// A place in a recording: how many frames and other events lie before it.
#[derive(Clone, Copy, Default)]
pub struct Cursor(usize, usize);

impl Recording {
    pub fn push(&mut self, at: Timestamp, event: Event) {
        self.times = Some(self.times.map_or((at, at), |(first, last)| (first.min(at), last.max(at))));
        if let Event::Period(period) = event {
            self.longest_period = self.longest_period.max(period);
        }
        match event {
            Event::Frame(frame) => self.frames.push(frame),
            other => self.others.push((self.frames.len(), at, other)),
        }
    }

    pub fn began(&self) -> Timestamp {
        self.times.unwrap_or_default().0
    }

    pub fn ended(&self) -> Timestamp {
        self.times.unwrap_or_default().1
    }

    pub fn has_meters(&self) -> bool {
        self.others.iter().any(|(.., event)| matches!(event, Event::Meter(_)))
    }

    /// Each line setting that the port was open with.
    pub fn settings_tried(&self) -> Vec<LineSettings> {
        let mut tried = Vec::new();
        for (.., event) in &self.others {
            if let Event::Line(Some(line)) = event
                && tried.len() < MOST_LISTED
                && !tried.contains(line)
            {
                tried.push(*line);
            }
        }
        tried
    }

    /// The units that fell silent, latest first, each with the time of its last reply before that.
    pub fn outages(&self) -> Vec<(UnitId, Timestamp)> {
        let (mut online, mut outages) = ([false; 256], Vec::new());
        for (place, _, event) in &self.others {
            let Event::Meter(MeterStatus { unit, presence, .. }) = *event else { continue };
            let was_online =
                std::mem::replace(&mut online[usize::from(unit.0)], presence == Presence::Online);
            if was_online && presence == Presence::Offline {
                outages.push((unit, *place));
            }
        }
        let last_reply = |(unit, place): &(UnitId, usize)| {
            let is_reply = |frame: &&Frame| frame.kind == FrameKind::Reply && frame.unit() == Some(*unit);
            Some((*unit, self.frames[..*place].iter().rfind(is_reply)?.at))
        };
        outages.iter().rev().take(MOST_LISTED).filter_map(last_reply).collect()
    }

    fn peek(&self, cursor: Cursor) -> Option<Result<&Frame, (Timestamp, &Event)>> {
        match self.others.get(cursor.1) {
            Some((place, at, event)) if *place <= cursor.0 => Some(Err((*at, event))),
            _ => self.frames.get(cursor.0).map(Ok),
        }
    }

    pub fn next(&self, cursor: &mut Cursor) -> Option<(Timestamp, Event)> {
        let next = self.peek(*cursor)?;
        *(if next.is_ok() { &mut cursor.0 } else { &mut cursor.1 }) += 1;
        Some(
            next.map_or_else(
                |(at, event)| (at, event.clone()),
                |frame| (frame.at, Event::Frame(frame.clone())),
            ),
        )
    }
}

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
        Self::new(recording).seek(end, &mut station, &mut Traffic::default());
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
    pub fn seek(&mut self, time: Timestamp, station: &mut Station, traffic: &mut Traffic) {
        let recording = self.recording.clone();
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
                    traffic.push(station.row(frame.clone(), update));
                }
                Err((_, event)) => _ = station.apply(&self.as_assumed(event.clone())),
            }
            *(if next.is_ok() { &mut self.cursor.0 } else { &mut self.cursor.1 }) += 1;
        }
        self.now = time;
        station.inspect(time, &self.answers);
    }
}
