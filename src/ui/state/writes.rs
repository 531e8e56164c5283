//! The page's side of a write: asking for one, logging it, and carrying it out.

use super::{App, Source};
use crate::bus::{Command, Halt, MeterSpec};
use crate::change::{Change, Consequence, Entry, Finding, Order, Procedure, WriteLog};
use crate::text::tr;
use crate::web::storage;
use leptos::prelude::*;
use meterscope_modbus::{Timestamp, UnitId};
use std::sync::Arc;

const LOG: &str = "writes";

pub(super) fn stored_log() -> Result<WriteLog, String> {
    storage::read(LOG).map_or(Ok(WriteLog::default()), |text| WriteLog::parse(&text))
}

impl App {
    /// Opens the review. Nothing is written until the user confirms it there.
    pub fn propose(self, unit: UnitId, change: Change) -> Result<(), String> {
        let order = self.peek(|data| Order::new(&data.station, unit, change))?;
        if !self.unlocked.get_untracked() {
            return Err(tr!("Writing is locked. Unlock it first."));
        }
        self.order.set(Some(Arc::new(order)));
        Ok(())
    }

    pub async fn prepare(self, order: &Order) -> Result<Procedure, String> {
        order.procedure(&self.run(order.survey()).await.ok_or_else(|| Halt::Disconnected.to_string())?)
    }

    pub async fn carry_out(self, reviewed: &Procedure) -> Result<Vec<Finding>, String> {
        // The review may have been open for minutes, and the log needs the counters as they are now.
        let procedure = self.prepare(&reviewed.order).await?;
        if !procedure.is_same_as(reviewed) {
            return Err(Halt::Changed.to_string());
        }
        // Logged first as unverified, which is the truth if the page dies before the end.
        let at = self.peek(|data| data.now());
        self.log(at, &procedure, &procedure.judge(None)).map_err(|cause| {
            tr!("Nothing was written, because the write log could not be stored: {cause}", cause)
        })?;
        let findings = procedure.judge(self.run(procedure.steps.clone()).await.as_ref());
        if let Err(cause) = self.log(at, &procedure, &findings) {
            self.complain(tr!("The result could not be added to the write log: {cause}", cause));
        }
        findings
            .iter()
            .filter_map(|finding| finding.consequence)
            .for_each(|consequence| self.follow(procedure.order.unit, consequence));
        Ok(findings)
    }

    /// Read again each time, as another tab may have added to it.
    fn log(self, at: Timestamp, procedure: &Procedure, findings: &[Finding]) -> Result<(), String> {
        let mut log = stored_log().or_else(|_| {
            // What cannot be read is put aside, never overwritten.
            storage::write(
                &format!("{LOG}.unreadable.{}", at.as_micros()),
                &storage::read(LOG).unwrap_or_default(),
            )
            .map(|()| WriteLog::default())
        })?;
        log.note(at, self.source.get_untracked() == Source::Demo, procedure, findings);
        storage::write_json(LOG, &log)?;
        self.write_log.set(log);
        Ok(())
    }

    fn follow(self, unit: UnitId, consequence: Consequence) {
        match consequence {
            Consequence::Slot(slot, source) => self.command(Command::SlotSet(unit, slot, source)),
            Consequence::Moved(to) => {
                self.link.update(|link| link.move_meter(unit, to));
                self.command(Command::Forget(unit));
                let spec = self.link.read_untracked().meter(to).cloned();
                self.watch(spec.unwrap_or(MeterSpec::unit(to)));
            }
        }
    }

    pub fn has_unsaved_change(self, unit: UnitId, model: &str) -> bool {
        let (demo, began_at) = (self.source.get() == Source::Demo, self.peek(|data| data.began_at));
        // The demo's meters are new each time that it starts.
        let is_about = |entry: &Entry| {
            (entry.unit, &*entry.model, entry.demo) == (unit, model, demo) && (!demo || entry.at > began_at)
        };
        self.is_live() && self.write_log.read().is_unsaved(is_about)
    }
}
