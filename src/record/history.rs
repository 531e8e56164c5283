//! The past of the readings that are charted or have limits.

use super::{Limit, LimitWatch, Series, Station, Update};
use crate::bus::{Event, Point, Presence};
use meterscope_modbus::{Query, Request, Timestamp, UnitId};
use meterscope_profiles::{Catalog, Gap, Identity, Value};
use rust_decimal::prelude::ToPrimitive;
use std::sync::Arc;

#[derive(Clone)]
pub struct Track {
    pub point: Point,
    pub series: Series,
    pub watches: Vec<LimitWatch>,
    charted: bool,
    /// On another model, or in another word order, the same address is another reading, with another past.
    read_as: Option<Identity>,
    last_at: Timestamp,
}

#[derive(Clone, Default)]
pub struct History {
    pub tracks: Vec<Track>,
}

impl History {
    pub fn new(charted: &[Point], limits: &[Limit]) -> Self {
        let mut tracks: Vec<Track> = Vec::new();
        for point in charted.iter().chain(limits.iter().map(|limit| &limit.point)) {
            if !tracks.iter().any(|track| track.point == *point) {
                let watches = limits
                    .iter()
                    .filter(|limit| limit.point == *point)
                    .map(|limit| LimitWatch::new(*limit))
                    .collect();
                tracks.push(Track {
                    point: *point,
                    series: Series::default(),
                    watches,
                    charted: charted.contains(point),
                    read_as: None,
                    last_at: Timestamp::EPOCH,
                });
            }
        }
        Self { tracks }
    }

    /// Keeps the past of the tracks that stay as they are.
    pub fn change_to(&mut self, mut other: Self) {
        let limits = |track: &Track| track.watches.iter().map(|watch| watch.limit).collect::<Vec<_>>();
        for track in &mut other.tracks {
            if let Some(same) = self.tracks.iter_mut().find(|old| {
                (old.point, old.charted, limits(old)) == (track.point, track.charted, limits(track))
            }) {
                std::mem::swap(track, same);
            }
        }
        *self = other;
    }

    pub fn series(&self, point: Point) -> Option<&Series> {
        self.tracks.iter().find(|track| track.point == point).map(|track| &track.series)
    }

    pub fn watches(&self) -> impl Iterator<Item = &LimitWatch> {
        self.tracks.iter().flat_map(|track| &track.watches)
    }

    /// Call after the station has applied the event.
    pub fn observe(&mut self, station: &Station, event: &Event, update: Update) {
        for track in &mut self.tracks {
            match (event, update.values) {
                (Event::Frame(frame), Some((unit, _))) if unit == track.point.unit => {
                    _ = track.sample(station, frame.at)
                }
                (Event::Line(None), _) => track.lose_sight(),
                (Event::Meter(status), _)
                    if status.unit == track.point.unit && status.presence != Presence::Online =>
                {
                    track.lose_sight()
                }
                _ => {}
            }
        }
    }

    /// Whether the answer to a request can matter to any track.
    fn depends_on(&self, station: &Station, query: &Query) -> bool {
        self.tracks.iter().filter(|track| [track.point.unit, UnitId::BROADCAST].contains(&query.unit)).any(
            |track| {
                let (Some(readout), Request::Read(span)) = (station.readout(query.unit), &query.request)
                else {
                    return true;
                };
                let meter = readout.meter();
                let stands_alone = |index| {
                    !readout.can_be_disproved()
                        && meter.fixed_order().is_some()
                        && meter.needs(index).is_empty()
                };
                track
                    .point
                    .index_in(meter)
                    .is_some_and(|index| !stands_alone(index) || span.overlaps(meter.registers[index].span))
            },
        )
    }
}

impl Track {
    fn lose_sight(&mut self) {
        self.series.break_line();
        self.watches.iter_mut().for_each(LimitWatch::lose_sight);
    }

    fn sample(&mut self, station: &Station, at: Timestamp) -> Option<()> {
        let readout = station.readout(self.point.unit)?;
        let (identity, index) = (&readout.meter().identity, self.point.index_in(readout.meter())?);
        let reading = Some(readout.reading(index, at, station.period)).filter(|reading| reading.at == at)?;
        let is_same = |old: &Identity| {
            (&old.profile, old.model, old.order) == (&identity.profile, identity.model, identity.order)
        };
        if !self.read_as.as_ref().is_some_and(is_same) {
            (self.read_as, self.series) = (Some(identity.clone()), Series::default());
            self.watches.iter_mut().for_each(|watch| *watch = LimitWatch::new(watch.limit));
        }
        let patience = readout.lifetime(index, station.period);
        if at - std::mem::replace(&mut self.last_at, at) > patience {
            self.lose_sight();
        }
        match reading.value {
            Value::Number(value) => {
                self.watches.iter_mut().for_each(|watch| watch.observe(at, value));
                if self.charted {
                    self.series.push(at, value.to_f64()?);
                }
            }
            Value::Text | Value::Missing(Gap::NotRead) => {}
            Value::Missing(_) => self.lose_sight(),
        }
        Some(())
    }
}

/// Works out a history from recorded events, skipping the traffic that cannot matter to it.
pub struct Backfill {
    station: Station,
    pub history: History,
    skipping: bool,
}

impl Backfill {
    pub fn new(catalog: Arc<Catalog>, history: History) -> Self {
        Self { station: Station::new(catalog), history, skipping: false }
    }

    pub fn feed(&mut self, event: &Event) {
        if let Event::Frame(frame) = event {
            if frame.kind.is_request() {
                self.skipping = Query::decode(&frame.bytes)
                    .is_some_and(|query| !self.history.depends_on(&self.station, &query));
            }
            if self.skipping {
                return;
            }
        }
        let update = self.station.apply(event);
        self.history.observe(&self.station, event, update);
    }
}
