//! The state of a line, derived from the bus's events. Live, demo, listening and replay all come through here.

use super::RecentPower;
use crate::analysis::{Answers, Electrical, Health, Inspector, Row};
use crate::bus::{Event, MeterStatus, Presence};
use crate::energy::Sample;
use crate::text::tr;
use crate::time::SECOND;
use meterscope_modbus::{Frame, FrameKind, LineSettings, Pairing, Reply, Request, Span, Timestamp, UnitId};
use meterscope_profiles::{Catalog, Evidence, Readout};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone)]
pub struct Seen {
    pub status: MeterStatus,
    pub readout: Option<Readout>,
    pub inspector: Inspector,
    pub recent: RecentPower,
    /// Its latest answers to function 07, which it tells only once.
    pub statuses: Vec<(Timestamp, u8)>,
    /// Its answer to function 0x11.
    pub identifier: Vec<u8>,
    /// What it has answered to reads while it had no name.
    pub answers: Evidence,
}

/// What one frame has brought.
#[derive(Clone, Copy, Default)]
pub struct Update {
    /// The unit and addresses that have new values.
    pub values: Option<(UnitId, Span)>,
    pub delay: Option<Duration>,
}

#[derive(Clone)]
pub struct Station {
    pub catalog: Arc<Catalog>,
    pub meters: BTreeMap<UnitId, Seen>,
    pub health: Health,
    /// The settings that the port was last open with.
    pub line: LineSettings,
    pub is_open: bool,
    pub period: Duration,
    pairing: Pairing,
}

impl Station {
    pub fn new(catalog: Arc<Catalog>) -> Self {
        let (health, line, pairing) = Default::default();
        Self { catalog, meters: BTreeMap::new(), health, line, is_open: false, period: SECOND, pairing }
    }

    pub fn readout(&self, unit: UnitId) -> Option<&Readout> {
        self.meters.get(&unit)?.readout.as_ref()
    }

    pub fn is_online(&self, unit: UnitId) -> bool {
        self.meters.get(&unit).is_some_and(|seen| seen.status.presence == Presence::Online)
    }

    pub fn apply(&mut self, event: &Event) -> Update {
        match event {
            Event::Frame(frame) => return self.apply_frame(frame),
            Event::Meter(status) => self.apply_status(status),
            Event::Forgotten(unit) => {
                self.meters.remove(unit);
                self.health.note_pause(*unit, 0);
            }
            Event::Line(Some(line)) => (self.line, self.is_open) = (*line, true),
            Event::Line(None) => {
                self.is_open = false;
                self.expire();
            }
            Event::Period(period) => self.period = *period,
            Event::OtherMaster(_) | Event::Scan(_) | Event::Unlocked(_) | Event::Done(_) => {}
        }
        Update::default()
    }

    /// Every value is stale until it is read again.
    pub fn expire(&mut self) {
        self.readouts(UnitId::BROADCAST).for_each(Readout::expire);
    }

    /// The frame that has just been applied, with all that is needed to explain it later.
    pub fn row(&self, frame: Frame, update: Update) -> Row {
        let query = self.pairing.query().cloned();
        let scaling = query.as_ref().and_then(|query| self.readout(query.unit)).map(Readout::scaling);
        Row { frame, query, delay: update.delay, scaling }
    }

    /// One unit's, or everyone's for a broadcast.
    fn readouts(&mut self, unit: UnitId) -> impl Iterator<Item = &mut Readout> {
        let reached = if unit == UnitId::BROADCAST { unit..=UnitId(u8::MAX) } else { unit..=unit };
        self.meters.range_mut(reached).filter_map(|(_, seen)| seen.readout.as_mut())
    }

    fn apply_status(&mut self, status: &MeterStatus) {
        let before = self.meters.remove(&status.unit);
        if before.is_none() {
            self.health.start_afresh(status.unit);
        }
        self.health.note_pause(status.unit, status.pause_ms);
        self.health.note_naming(status.unit, status.identity.is_some());
        let mut seen =
            before.filter(|seen| seen.status.identity == status.identity).unwrap_or_else(|| Seen {
                status: status.clone(),
                readout: status
                    .identity
                    .as_ref()
                    .and_then(|identity| self.catalog.meter(identity))
                    .map(Readout::new),
                inspector: Inspector::default(),
                recent: RecentPower::default(),
                statuses: Vec::new(),
                identifier: Vec::new(),
                answers: Evidence::default(),
            });
        seen.status = status.clone();
        if status.presence != Presence::Online {
            seen.readout.iter_mut().for_each(Readout::expire);
        }
        self.meters.insert(status.unit, seen);
    }

    /// Names every meter again from other profiles. Its readings are dropped.
    pub fn change_catalog(&mut self, catalog: Arc<Catalog>) {
        let (events, mut fresh): (Vec<_>, _) = (self.summary().collect(), Self::new(catalog));
        events.iter().for_each(|event| _ = fresh.apply(event));
        *self = Self { health: std::mem::take(&mut self.health), ..fresh };
    }

    pub fn electrical(&self, unit: UnitId, now: Timestamp) -> Option<Electrical<'_>> {
        Some(Electrical::new(self.readout(unit)?, now, self.period))
    }

    /// Runs the wiring checks, and samples the power. Call about once a second.
    pub fn inspect(&mut self, now: Timestamp, answers: &Answers) {
        for (unit, Seen { readout, inspector, status, recent, .. }) in self.meters.iter_mut() {
            readout.iter().for_each(|readout| recent.observe(Electrical::new(readout, now, self.period)));
            if status.presence != Presence::Online {
                inspector.lose_sight();
                continue;
            }
            if let Some(readout) = readout {
                inspector.update(Electrical::new(readout, now, self.period), answers.about(*unit));
            }
        }
    }

    /// What the energy logs take from the meters that answer. `wall` is the computer's clock at `now`.
    pub fn samples(&self, now: Timestamp, wall: Timestamp) -> impl Iterator<Item = (UnitId, Sample)> {
        let answering = self.meters.keys().filter(|unit| self.is_online(**unit));
        answering.filter_map(move |unit| Some((*unit, Sample::of(self.electrical(*unit, now)?, wall)?)))
    }

    /// Starts the guided test of one meter's wiring, with a load of this rating.
    pub fn start_test(&mut self, unit: UnitId, watts: f64, now: Timestamp) -> Result<(), String> {
        let Some(Seen { readout: Some(readout), inspector, .. }) = self.meters.get_mut(&unit) else {
            return Err(tr!("The meter is no longer the one on screen."));
        };
        inspector.start_test(watts, Electrical::new(readout, now, self.period))
    }

    /// How many registers of the meters that answer have been read since a time, and how many there are.
    pub fn read_since(&self, since: Timestamp) -> (usize, usize) {
        let answering = self.meters.keys().filter(|unit| self.is_online(**unit));
        answering.filter_map(|unit| self.readout(*unit)).fold((0, 0), |(read, all), readout| {
            let count = readout.meter().registers.len();
            // A new CT ratio drops the values that were read just before it.
            let is_held = |index| {
                !readout.raw_words(index).is_empty()
                    && readout.reading(index, since, Duration::ZERO).at >= since
            };
            (read + (0..count).filter(|index| readout.lacks(*index) || is_held(*index)).count(), all + count)
        })
    }

    /// The events that bring a new station to where this one is, but for its readings.
    pub fn summary(&self) -> impl Iterator<Item = Event> {
        let meters = self.meters.values().map(|seen| Event::Meter(seen.status.clone()));
        let closed = (!self.is_open).then_some(Event::Line(None));
        [Event::Line(Some(self.line)), Event::Period(self.period)].into_iter().chain(closed).chain(meters)
    }

    pub fn apply_frame(&mut self, frame: &Frame) -> Update {
        let mut update = Update { values: None, delay: self.health.observe(frame, self.line) };
        let reply = self.pairing.follow(frame);
        // A second answer that comes after the first was believed casts doubt on what is shown.
        if let (FrameKind::Rival, Some(unit), false) = (frame.kind, frame.unit(), self.pairing.awaits(frame))
        {
            self.readouts(unit).for_each(Readout::expire);
        }
        let Some(query) = self.pairing.query() else { return update };
        let (unit, request) = (query.unit, query.request.clone());
        if request.is_write() && frame.kind.is_request() {
            self.readouts(unit).for_each(Readout::forget_all);
            let reached =
                self.meters.iter_mut().filter(|(own, _)| [**own, UnitId::BROADCAST].contains(&unit));
            reached.for_each(|(_, seen)| seen.inspector = Inspector::default());
        }
        match (&reply, self.meters.get_mut(&unit)) {
            (Some(Reply::Status(status)), Some(seen)) => {
                seen.statuses.drain(..seen.statuses.len().saturating_sub(9));
                seen.statuses.push((frame.at, *status));
            }
            (Some(Reply::Id(bytes)), Some(seen)) => seen.identifier.clone_from(bytes),
            _ => {}
        }
        let is_question = matches!(request, Request::Read(_) | Request::ReportId);
        if let Some(seen) = self.meters.get_mut(&unit).filter(|seen| seen.readout.is_none() && is_question) {
            // One lost reply does not undo an earlier one.
            let is_new_silence = frame.kind == FrameKind::NoReply
                && seen.answers.answers().all(|(asked, _)| *asked != request);
            if reply.is_some() || is_new_silence {
                seen.answers.note(request.clone(), reply.clone());
            }
        }
        // Until it has been named again, the words may be another meter's.
        if let Some(reply) = reply.filter(|_| self.is_online(unit)) {
            self.readouts(unit).for_each(|readout| readout.hear(frame.at, &request, &reply));
            update.values =
                request.span().filter(|_| matches!(reply, Reply::Words(_))).map(|span| (unit, span));
        }
        update
    }
}
