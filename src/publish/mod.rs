//! A line's readings, states and findings as MQTT messages. The topics are in docs/mqtt.md.

mod discovery;
mod readings;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

use crate::bus::Presence;
use crate::link::Publishing;
use crate::mqtt::{DayCount, Message, MeterState, Outbox, Remark, SiteName, Topic};
use crate::present::standing::Standing;
use crate::record::{Seen, Station};
use crate::text::Keyword;
use crate::time::{SECOND, iso_utc, secs};
use meterscope_modbus::{Timestamp, UnitId};
use readings::Counters;
use std::collections::BTreeMap;
use std::time::Duration;

/// What has not changed is said again this often, so that its time shows it to be current.
const REPEAT_EVERY: Duration = secs(60);
/// The status is said again with the readings, at most this often, as another page's will can overwrite it.
const STATUS_EVERY: Duration = secs(10);

/// A meter that has just been named gets this long to give all its readings.
const FIRST_ROUND: Duration = secs(1);

/// What the page knows of a meter besides the line's own state.
#[derive(Default)]
pub struct About {
    pub name: Option<String>,
    pub is_demo: bool,
    pub crossed_limits: Vec<Remark>,
    pub today: Option<DayCount>,
}

#[derive(Default)]
struct Published {
    /// But for what changes all the time.
    gist: Option<MeterState>,
    looked_at: Timestamp,
    told_at: Timestamp,
    /// When its next readings are to go out. `None` while it does not answer.
    due: Option<Timestamp>,
    counters: Counters,
}

pub struct Publisher {
    site: SiteName,
    every: u32,
    has_discovery: bool,
    meters: BTreeMap<UnitId, Published>,
    repeated_at: Timestamp,
}

impl Publisher {
    pub fn new(wish: &Publishing) -> Option<Self> {
        let (every, has_discovery) = (wish.every, wish.discovery);
        Some(Self {
            site: wish.site.clone()?,
            every,
            has_discovery,
            meters: BTreeMap::new(),
            repeated_at: Timestamp::EPOCH,
        })
    }

    /// Call at least twice a second. `wall` is the computer's clock at `now`.
    pub fn observe(
        &mut self,
        station: &Station,
        now: Timestamp,
        wall: Timestamp,
        about: impl Fn(UnitId) -> About,
        outbox: &mut Outbox,
    ) {
        let (site, status) = (&self.site, self.site.topic(Topic::Status));
        if now >= self.repeated_at + secs(self.every.into()).clamp(STATUS_EVERY, REPEAT_EVERY) {
            self.repeated_at = now;
            outbox.repeat(&status);
        }
        outbox.keep(status, "online".into());
        if let Some(dropped) = outbox.dropped {
            let (count, from, to) = (dropped.count, iso_utc(dropped.from), iso_utc(dropped.to));
            outbox.keep(
                site.topic(Topic::Dropped),
                format!(r#"{{"count":{count},"from":"{from}","to":"{to}"}}"#),
            );
        }
        for (unit, _) in self.meters.extract_if(.., |unit, _| !station.meters.contains_key(unit)) {
            outbox.keep(site.topic(Topic::State(unit)), String::new());
            if self.has_discovery {
                outbox.keep(discovery::topic(site, unit), String::new());
            }
        }
        for (&unit, seen) in &station.meters {
            let (published, meter) = (self.meters.entry(unit).or_default(), station.electrical(unit, now));
            published.due = station.is_online(unit).then(|| published.due.unwrap_or(now + FIRST_ROUND));
            let due = published.due.filter(|due| now >= *due);
            // Readings never go out ahead of the state that they belong to.
            if due.is_none() && now < published.looked_at + SECOND {
                continue;
            }
            published.looked_at = now;
            let state = state_of(seen, station.is_open, self.every, about(unit));
            if published.gist.replace(gist(&state)) != published.gist
                || now >= published.told_at + REPEAT_EVERY
            {
                published.told_at = now;
                if let Some(meter) = meter.filter(|_| self.has_discovery && state.model.is_some()) {
                    outbox.keep(discovery::topic(site, unit), discovery::device(site, unit, meter, &state));
                }
                let state = MeterState { time: iso_utc(wall), ..state };
                outbox
                    .keep(site.topic(Topic::State(unit)), serde_json::to_string(&state).unwrap_or_default());
            }
            let Some((meter, due)) = meter.zip(due) else { continue };
            let every = secs(self.every.into());
            if let Some(payload) = readings::payload(meter, wall, &mut published.counters) {
                published.due = Some(if now < due + every { due } else { now } + every);
                outbox
                    .push(wall, Message { topic: site.topic(Topic::Readings(unit)), payload, retain: false });
            }
        }
    }
}

fn gist(state: &MeterState) -> MeterState {
    let mut gist = MeterState { today: state.today.as_ref().map(|_| DayCount::default()), ..state.clone() };
    gist.findings.iter_mut().for_each(|finding| finding.evidence.clear());
    gist
}

fn state_of(seen: &Seen, is_open: bool, every: u32, about: About) -> MeterState {
    let mut standing = Standing::of(seen);
    standing.presence = if is_open { standing.presence } else { Presence::Offline };
    let mut found: Vec<_> =
        seen.inspector.checks().filter_map(|check| Some((check.id, check.finding()?))).collect();
    found.sort_by_key(|(_, finding)| finding.severity);
    let needs_attention = standing.needs_attention() || !about.crossed_limits.is_empty();
    let findings = found.into_iter().map(|(id, finding)| Remark {
        check: id.into(),
        tone: finding.severity.keyword().into(),
        title: finding.title.clone(),
        evidence: finding.evidence.clone(),
    });
    let meter = seen
        .readout
        .as_ref()
        .map(|readout| readout.meter())
        .filter(|meter| meter.identity.detected.is_none());
    let state = MeterState {
        time: String::new(),
        every,
        state: standing.presence.keyword().into(),
        name: about.name,
        model: meter.map(|meter| meter.model.clone()),
        chosen: meter.is_some_and(|meter| meter.identity.assumed),
        demo: about.is_demo,
        needs_attention,
        verdict: standing.verdict.label(),
        findings: about.crossed_limits.into_iter().chain(findings).collect(),
        today: about.today,
    };
    state.bounded()
}
