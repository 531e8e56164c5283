//! Groups of readings that several screens and the kiosk share.

use super::controls::*;
use super::meter_card::Known;
use super::reading::{Precision, Slot, reading};
use crate::text::{Keyword, tr};
use crate::wording::{Label, measure_label};
use leptos::prelude::*;
use meterscope_profiles::{Measure, Phase};

pub fn phase_label(phase: Phase) -> Node {
    let label = if phase == Phase::Total { tr!("Total") } else { phase.label() };
    view! { <span class="phase" data-phase=phase.keyword()>{label}</span> }.node()
}

/// On one phase, L1 and the total are the same thing.
pub fn single(known: &Known, measure: Measure) -> Option<Slot> {
    let own_phase = known.measure(Measure { phase: Phase::L1, ..measure }).filter(|_| known.single_phase);
    own_phase.or_else(|| known.measure(measure))
}

pub fn tiles(class: &'static str, slots: Vec<(String, Slot)>) -> Node {
    let tile = |(label, slot)| {
        tag("div", "", [say("dt", "", label), tag("dd", "", [reading(slot, Precision::Glance)])])
    };
    if slots.is_empty() { nothing() } else { tag("dl", class, slots.into_iter().map(tile)) }
}

/// A row for each measure that the meter has on any phase.
pub fn phase_table(known: &Known, class: &'static str, rows: &[Measure]) -> Node {
    let columns = [Phase::L1, Phase::L2, Phase::L3, Phase::Total];
    let rows = rows.iter().filter_map(|measure| {
        let slots = columns.map(|phase| known.measure(Measure { phase, ..*measure }));
        slots.iter().any(Option::is_some).then(|| {
            let cell = |slot: Option<Slot>| tag("td", "", slot.map(|slot| reading(slot, Precision::Glance)));
            tag("tr", "", [say("th", "", measure_label(*measure, true))].into_iter().chain(slots.map(cell)))
        })
    });
    let head =
        [tag("td", "", [])].into_iter().chain(columns.map(|phase| tag("th", "", [phase_label(phase)])));
    tag("table", class, [tag("thead", "", [tag("tr", "", head)]), tag("tbody", "", rows)])
}

/// The settings that can be read, if there are any.
pub fn setting_tiles(known: &Known) -> Option<Node> {
    let shown: Vec<_> = known
        .meter
        .readable_settings()
        .map(|(_, setting, register)| (setting.label(), known.slot(register)))
        .collect();
    (!shown.is_empty()).then(|| tiles("tiles worded", shown))
}
