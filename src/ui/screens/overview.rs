//! Each meter at a glance: the phases, then energies, demand and peaks.

use super::checks::{findings, verdict};
use super::find::find_meters;
use super::limits::crossed_limits;
use super::line::pressing_advice;
use crate::analysis::Severity;
use crate::collections::insert_sorted;
use crate::link::View;
use crate::profile::{Measure, Phase, Quantity, Statistic};
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::reading::{Precision, Slot, reading};
use crate::ui::state::app;
use leptos::prelude::*;

const PHASE_ROWS: [Quantity; 8] = [
    Quantity::Voltage,
    Quantity::Current,
    Quantity::ActivePower,
    Quantity::ReactivePower,
    Quantity::ApparentPower,
    Quantity::PowerFactor,
    Quantity::VoltageThd,
    Quantity::CurrentThd,
];

pub fn overview() -> Node {
    all([
        pressing_advice(),
        crossed_limits(),
        meter_cards("stack", |known| {
            all([findings(known.unit, Severity::Note), readings(&known), verdict(known.unit)])
        }),
        when(|| app().is_live(), find_meters),
    ])
}

pub fn phase_label(phase: Phase) -> Node {
    let label = if phase == Phase::Total { tr!("Total") } else { phase.label() };
    view! { <span class="phase" data-phase=phase.keyword()>{label}</span> }.node()
}

/// On one phase, L1 and the total are the same thing.
pub fn single(known: &Known, measure: Measure) -> Option<Slot> {
    let own_phase = known.measure(Measure { phase: Phase::L1, ..measure }).filter(|_| known.single_phase);
    own_phase.or_else(|| known.measure(measure))
}

pub fn readings(known: &Known) -> Node {
    if known.meter.measures().next().is_none() {
        return tag(
            "p",
            "hint",
            [view_link(View::Registers, tr!("This profile's values are listed under Registers."))],
        );
    }
    let totals = |wanted: &dyn Fn(Measure) -> bool| {
        let measures = known
            .meter
            .measures()
            .map(|(measure, _)| measure)
            .filter(|measure| measure.phase == Phase::Total && wanted(*measure));
        measures
            .filter_map(|measure| Some((measure.label(true), single(known, measure)?)))
            .collect::<Vec<_>>()
    };
    let present = match known.single_phase {
        true => {
            let shown = PHASE_ROWS
                .iter()
                .chain([&Quantity::Frequency])
                .filter_map(|quantity| Some((quantity.label(), single(known, Measure::total(*quantity))?)));
            tiles("tiles large", shown.collect())
        }
        false => phase_table(known, "phases", &PHASE_ROWS.map(Measure::total)),
    };
    let between = [Phase::L12, Phase::L23, Phase::L31].map(|phase| Measure::now(Quantity::Voltage, phase));
    let others = [Measure::total(Quantity::Frequency)]
        .into_iter()
        .chain(between)
        .chain([Measure::now(Quantity::Current, Phase::Neutral)])
        .filter(|_| !known.single_phase);
    let others = others.filter_map(|measure| Some((measure.label(true), known.measure(measure)?))).collect();
    let is_peak = |measure: Measure| measure.statistic >= Statistic::Demand;
    let peaks = match known.single_phase {
        true => tiles("tiles", totals(&is_peak)),
        false => {
            let mut rows = Vec::new();
            for (measure, _) in known.meter.measures().filter(|(measure, _)| is_peak(*measure)) {
                insert_sorted(&mut rows, Measure { phase: Phase::Total, ..measure });
            }
            phase_table(known, "phases minor", &rows)
        }
    };
    let energies = totals(&|measure| measure.quantity.is_energy() || measure.quantity == Quantity::RunTime);
    let has_peaks = known.meter.measures().any(|(measure, _)| is_peak(measure));
    let titled = |title, shown: bool, body| if shown { all([say("h3", "", title), body]) } else { nothing() };
    let now = tag("div", "stack", [present, tiles("tiles", others)]);
    let totals = tag(
        "div",
        "stack",
        [
            titled(tr!("Energy"), !energies.is_empty(), tiles("tiles counters", energies)),
            titled(tr!("Demand and peaks"), has_peaks, peaks),
        ],
    );
    tag("div", "halves", [now, totals])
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
            tag("tr", "", [say("th", "", measure.label(true))].into_iter().chain(slots.map(cell)))
        })
    });
    let head =
        [tag("td", "", [])].into_iter().chain(columns.map(|phase| tag("th", "", [phase_label(phase)])));
    tag("table", class, [tag("thead", "", [tag("tr", "", head)]), tag("tbody", "", rows)])
}
