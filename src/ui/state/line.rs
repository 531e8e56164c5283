//! What the user asks of the line. Each change goes to the bus and into the link.

use super::{App, Source, set_if_changed};
use crate::bus::{Command, MeterSpec, MeterStatus, Presence, ScanProgress};
use crate::link::{Link, MAX_TEXT, View};
use crate::record::LastLine;
use crate::web::storage;
use leptos::prelude::*;
use meterscope_modbus::{LineSettings, UnitId};
use strum::VariantArray;

const LAST_LINE: &str = "line";

impl App {
    pub(super) fn settings_to_try(self, link: &Link) -> Vec<LineSettings> {
        let stored = storage::read(LAST_LINE).and_then(|text| LastLine::parse(&text));
        link.settings_to_try(stored.unwrap_or_default())
    }

    pub fn is_scanning(self) -> bool {
        self.link.read().scan
    }

    /// Whether there is a line to act on.
    pub fn is_live(self) -> bool {
        matches!(self.source.get(), Source::Adapter(_) | Source::Demo)
    }

    /// Whether we are the ones who ask the meters.
    pub fn is_polling(self) -> bool {
        self.is_live() && !self.link.read().listen && !self.other_master.get()
    }

    pub fn offered_views(self) -> Vec<View> {
        let offered = |view: &View| match self.source.get() {
            Source::None => view.stands_alone() || *view == View::Overview,
            Source::Replay(_) => !view.needs_line(),
            Source::Adapter(_) | Source::Demo => true,
        };
        View::VARIANTS.iter().copied().filter(offered).collect()
    }

    pub fn rename(self, unit: UnitId, name: &str) {
        self.link.update(|link| match name.trim() {
            "" => _ = link.names.remove(&unit),
            name => _ = link.names.insert(unit, name.chars().take(MAX_TEXT).collect()),
        });
    }

    pub fn watch(self, spec: MeterSpec) {
        self.link.update(|link| link.set_meter(spec.clone()));
        self.command(Command::Watch(spec));
    }

    pub fn forget(self, unit: UnitId) {
        self.link.update(|link| link.remove_meter(unit));
        self.command(Command::Forget(unit));
    }

    pub fn set_line(self, line: LineSettings) {
        self.command(Command::SetLine(line));
        if self.link.read_untracked().listen {
            self.command(Command::Listen(vec![line]));
        }
        self.link.update(|link| {
            link.scan = false;
            link.set_line(line);
        });
    }

    pub fn set_interval(self, milliseconds: u32) {
        self.link.update(|link| link.interval_ms = Some(milliseconds));
        self.command(Command::SetInterval(self.link.read_untracked().interval()));
    }

    pub fn start_scan(self, settings: Vec<LineSettings>) {
        self.link.update(|link| link.scan = true);
        self.command(Command::Scan(settings));
    }

    pub fn set_listening(self, listen: bool) {
        self.link.update(|link| (link.listen, link.scan) = (listen, false));
        let settings = crate::bus::usual_settings(self.line.get_untracked());
        self.command(if listen { Command::Listen(settings) } else { Command::StopListening });
    }

    /// A meter that answers proves the line's settings.
    pub(super) fn meter_reported(self, status: &MeterStatus) {
        let (mut link, line) = (self.link.get_untracked(), self.line.get_untracked());
        let answers = matches!(status.presence, Presence::Online | Presence::Unknown);
        if link.meter(status.unit).is_none() && (link.scan || link.listen) {
            link.set_meter(MeterSpec::unit(status.unit));
        }
        if answers && link.line() != line {
            link.set_line(line);
        }
        set_if_changed(self.link, link);
        if answers && self.source.get_untracked() != Source::Demo {
            let _ = storage::write_json(LAST_LINE, &LastLine::new(line));
        }
    }

    pub(super) fn scan_reported(self, progress: ScanProgress) {
        if progress.finished {
            self.link.update(|link| link.scan = false);
        }
        self.scan.set(Some(progress));
    }
}
