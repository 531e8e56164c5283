//! The report's fields and its journal. The browser keeps them, but for a replay's, and for what the demo finds.

use super::{Connection, Energy, Problems, Readings, Replay, Source};
use crate::present::report::{Scope, Tenure};
use crate::record::{Handover, Station};
use crate::text::{join, tr};
use crate::web::{clock, storage};
use leptos::prelude::*;
use meterscope_modbus::Timestamp;

const KEY: &str = "report";

#[derive(Clone, Copy)]
pub struct Report {
    pub handover: RwSignal<Handover>,
    pub scope: Memo<Scope>,
    connection: Connection,
    problems: Problems,
}

fn stored() -> Result<Handover, String> {
    storage::read(KEY).map_or(Ok(Handover::default()), |text| Handover::parse(&text))
}

impl Report {
    pub(super) fn new() -> Self {
        let (connection, energy) = (expect_context::<Connection>(), expect_context::<Energy>());
        let (replay @ Replay { opened, .. }, roster) =
            (expect_context(), expect_context::<Readings>().roster);
        let (handover, problems) = (RwSignal::new(Handover::default()), expect_context::<Problems>());
        let scope = Memo::new(move |_| {
            let tenure = |known: &crate::present::roster::Known| {
                energy.with_head(known.unit, |head| Tenure {
                    units: [&head.former_units[..], &[head.unit]].concat(),
                    model: known.meter.model.clone(),
                    since: head.began,
                })
            };
            let is_demo = replay.shows_simulated();
            Scope {
                begun: handover.read().since,
                connected: opened.get().map_or(connection.began_at.get(), |opened| opened.recording.began()),
                is_demo,
                // The demo's meters are new each time that it starts, whatever their past.
                tenures: roster.read().all_known().filter(|_| !is_demo).filter_map(tenure).collect(),
            }
        });
        Effect::new(move || {
            connection.began_at.track();
            let loaded = match opened.get() {
                Some(opened) if opened.header.report.is_empty() => Ok(Handover::default()),
                Some(opened) => Handover::parse(&opened.header.report),
                None => stored(),
            };
            handover.set(loaded.map_err(|cause| problems.report(cause)).unwrap_or_default());
        });
        Self { handover, scope, connection, problems }
    }

    pub fn change(self, change: impl FnOnce(&mut Handover)) {
        change(&mut self.handover.write());
        self.store();
    }

    /// For the next site.
    pub fn begin_anew(self) {
        self.change(|handover| *handover = handover.next(clock::now()));
    }

    /// What cannot be read is never overwritten.
    fn store(self) {
        let (mut handover, Ok(before)) = (self.handover.get_untracked(), stored()) else { return };
        match self.connection.source.get_untracked() {
            Source::Replay => return,
            Source::Demo => handover.take_line_from(before),
            Source::Adapter(_) | Source::None => {}
        }
        if let Err(cause) = storage::write_json(KEY, &handover) {
            self.problems.report(tr!("The report's fields and findings cannot be stored: {cause}", cause));
        }
    }

    /// Call after the checks have run.
    pub(super) fn observe(self, station: &Station, now: Timestamp) {
        let scope = self.scope.get_untracked();
        let has_changed =
            self.handover.write_untracked().journal.observe(station, now, |unit| scope.since(unit));
        if has_changed {
            self.change(|_| {});
        }
    }

    /// For a support file, with nothing of other sites' findings.
    pub(super) fn to_json(self) -> String {
        let (mut handover, scope) = (self.handover.get_untracked(), self.scope.get_untracked());
        handover.journal.0.retain(|incident| scope.has_incident(incident));
        join(serde_json::to_string(&handover), "")
    }
}
