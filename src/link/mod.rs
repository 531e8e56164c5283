//! Links, a public interface: desks send them and kiosks boot into them. See docs/links.md.

mod display;
mod parse;
mod spell;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod view;

use crate::analysis::Answers;
use crate::bus::{MeterSpec, Point, usual_settings};
use crate::record::Limit;
use crate::sim::Scenario;
use crate::text::Language;
use crate::time::ms;
pub use display::{Panel, Theme};
use meterscope_modbus::{LineSettings, Parity, UnitId};
pub use parse::{
    BAUD_RATES, MAX_DELAY_SECONDS, MAX_INTERVAL_MS, MAX_LIMITS, MAX_PAUSE_MS, MAX_TEXT, MAX_TRENDS,
    TIMEOUTS_MS, parse_units,
};
use std::collections::BTreeMap;
use std::time::Duration;
pub use view::View;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Link {
    pub baud: Option<u32>,
    pub parity: Option<Parity>,
    pub stop_bits: Option<u8>,
    pub meters: Vec<MeterSpec>,
    pub names: BTreeMap<UnitId, String>,
    /// What the user has told the wiring checks.
    pub answers: Answers,
    pub interval_ms: Option<u32>,
    pub trends: Vec<Point>,
    pub limits: Vec<Limit>,
    pub view: View,
    pub scan: bool,
    pub listen: bool,
    pub kiosk: bool,
    /// A desk has asked for a support file.
    pub support: bool,
    pub demo: Option<Scenario>,
    pub title: String,
    /// Empty for the usual panels.
    pub show: Vec<Panel>,
    pub theme: Theme,
    pub language: Option<Language>,
}

impl Link {
    pub fn line(&self) -> LineSettings {
        self.line_or(LineSettings::default())
    }

    /// With `fallback` for what the link leaves open.
    pub fn line_or(&self, fallback: LineSettings) -> LineSettings {
        LineSettings {
            baud: self.baud.unwrap_or(fallback.baud),
            parity: self.parity.unwrap_or(fallback.parity),
            stop_bits: self.stop_bits.unwrap_or(fallback.stop_bits),
        }
    }

    /// Spells out only what differs from the defaults, to keep links short.
    pub fn set_line(&mut self, line: LineSettings) {
        let usual = LineSettings::default();
        self.baud = Some(line.baud).filter(|_| line != usual || self.baud.is_some());
        self.parity = Some(line.parity).filter(|parity| *parity != usual.parity);
        self.stop_bits = Some(line.stop_bits).filter(|bits| *bits != usual.stop_bits);
    }

    /// The settings that `scan` and `listen` try, in order.
    pub fn settings_to_try(&self, last_used: LineSettings) -> Vec<LineSettings> {
        if self.baud.is_some() {
            return vec![self.line()];
        }
        let first = self.line_or(last_used);
        let mut all: Vec<_> = usual_settings(first)
            .into_iter()
            .map(|line| LineSettings { stop_bits: self.stop_bits.unwrap_or(line.stop_bits), ..line })
            .collect();
        all.retain(|line| *line != first);
        [vec![first], all].concat()
    }

    pub fn interval(&self) -> Duration {
        ms(self.interval_ms.unwrap_or(1000).into())
    }

    /// Whether it says what to do with an adapter, so that no click is needed.
    pub fn connects(&self) -> bool {
        !self.meters.is_empty() || self.scan || self.listen
    }

    /// With a scan for the units, or for the line settings, where it leaves those open.
    pub fn finding_the_rest(self) -> Self {
        Self { scan: !self.listen && (self.meters.is_empty() || self.baud.is_none()), ..self }
    }

    /// What is about the reader, and stays when the line changes.
    pub fn preferences(&self) -> Self {
        Self { theme: self.theme, language: self.language, ..Self::default() }
    }

    pub fn meter(&self, unit: UnitId) -> Option<&MeterSpec> {
        self.meters.iter().find(|spec| spec.unit == unit)
    }

    pub fn set_meter(&mut self, spec: MeterSpec) {
        match self.meters.iter_mut().find(|known| known.unit == spec.unit) {
            Some(known) => *known = spec,
            None => self.meters.push(spec),
        }
    }

    /// Keeps all that is said about a meter when its address changes.
    pub fn move_meter(&mut self, from: UnitId, to: UnitId) {
        self.meters.iter_mut().filter(|spec| spec.unit == from).for_each(|spec| spec.unit = to);
        let points = self.trends.iter_mut().chain(self.limits.iter_mut().map(|limit| &mut limit.point));
        points.filter(|point| point.unit == from).for_each(|point| point.unit = to);
        self.answers.move_to(from, Some(to));
        if let Some(name) = self.names.remove(&from) {
            self.names.insert(to, name);
        }
    }

    pub fn remove_meter(&mut self, unit: UnitId) {
        self.meters.retain(|spec| spec.unit != unit);
        self.names.remove(&unit);
        self.answers.move_to(unit, None);
        self.trends.retain(|point| point.unit != unit);
        self.limits.retain(|limit| limit.point.unit != unit);
    }
}
