//! Publishing this page's line.

use super::channel::Wish;
use super::{
    Brokers, Channel, Connection, DayCounts, LimitWords, Past, Readings, Site, set_if_changed,
    use_limit_words,
};
use crate::mqtt::{DayCount, Dropped, Purpose, Remark, Topic};
use crate::publish::{About, Publisher};
use crate::record::Station;
use crate::time::ms;
use crate::web::clock;
use leptos::prelude::*;
use meterscope_modbus::{Timestamp, UnitId};
use meterscope_profiles::{Measure, Quantity};
use rust_decimal::prelude::ToPrimitive;
use std::time::Duration;

const LOOK_EVERY: Duration = ms(240);

#[derive(Clone, Copy)]
pub struct Publication {
    pub channel: Channel,
    /// How many messages wait for the broker, and those that could not.
    pub backlog: RwSignal<(usize, Option<Dropped>)>,
    publisher: StoredValue<Option<Publisher>>,
    looked_at: StoredValue<Timestamp>,
    connection: Connection,
    day_counts: DayCounts,
    past: Past,
    readings: Readings,
    site: Site,
    words: LimitWords,
}

impl Publication {
    pub(super) fn new() -> Self {
        let (publishing, connection) =
            (expect_context::<Brokers>().publishing, expect_context::<Connection>());
        let wish = move || {
            let publishing = publishing.get();
            Some(Wish {
                broker: publishing.broker?,
                will: Some(publishing.site?.topic(Topic::Status)),
                filters: Vec::new(),
                key: None,
            })
        };
        let publication = Self {
            channel: Channel::new(Purpose::Publish, wish, move || connection.is_live()),
            backlog: RwSignal::default(),
            publisher: StoredValue::default(),
            looked_at: StoredValue::default(),
            connection,
            day_counts: expect_context(),
            past: expect_context(),
            readings: expect_context(),
            site: expect_context(),
            words: use_limit_words(),
        };
        let begin = move || {
            let is_active = publication.channel.active.read_untracked().is_some();
            publication
                .publisher
                .set_value(Publisher::new(&publishing.read_untracked()).filter(|_| is_active));
            publication.backlog.set(Default::default());
        };
        publication.channel.run(begin.into(), None);
        Effect::watch(move || publishing.get(), move |_, _, _| begin(), false);
        publication
    }

    pub(super) fn is_on(self) -> bool {
        self.publisher.read_value().is_some()
    }

    /// Call with each batch from the bus, since a hidden tab's timers all but stop.
    pub(super) fn observe(self, now: Timestamp) {
        if now < self.looked_at.get_value() + LOOK_EVERY {
            return;
        }
        self.looked_at.set_value(now);
        if let Some(publisher) = &mut *self.publisher.write_value() {
            let mut outbox = self.channel.outbox.write_value();
            untrack(|| {
                self.readings.with_line(|station, _| {
                    publisher.observe(
                        station,
                        now,
                        clock::wall_clock().at,
                        |unit| self.about(station, unit, now),
                        &mut outbox,
                    )
                })
            });
            set_if_changed(self.backlog, (outbox.waiting(), outbox.dropped));
        }
        self.channel.flush();
    }

    fn about(self, station: &Station, unit: UnitId, now: Timestamp) -> About {
        let history = self.past.history.read();
        let crossed = history
            .watches()
            .filter(|watch| watch.limit.point.unit == unit && watch.crossed_at(now).is_some());
        let remark = |limit| Remark {
            check: "limit".into(),
            tone: "fault".into(),
            title: self.words.describe(limit),
            evidence: String::new(),
        };
        let today = self.day_counts.with_today(unit, |today| {
            let (today, (counter, _)) =
                (today?, station.electrical(unit, now)?.find(Measure::total(Quantity::ActiveEnergy))?);
            let kwh = today.energy.checked_mul(counter.unit_size())?.to_f64()? / 1000.0;
            Some(DayCount { date: today.date.clone(), kwh, since: today.since.clone() })
        });
        About {
            name: self.site.given_name(unit),
            is_demo: self.connection.is_demo(),
            crossed_limits: crossed.map(|watch| remark(watch.limit)).collect(),
            today,
        }
    }
}
