//! Each meter at a glance: the phases, then energies, demand and peaks.

use super::checks::{Findings, Tally};
use super::find::find_meters;
use super::limits::crossed_limits;
use super::line::pressing_advice;
use crate::link::View;
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::figures::{phase_table, single, tiles};
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::state::app;
use crate::wording::{Label, measure_label};
use leptos::prelude::*;
use meterscope_profiles::{Measure, Phase, Quantity, Statistic};
use std::collections::BTreeSet;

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
            let unit = known.unit;
            all([view! { <Findings unit /> }.node(), readings(&known), view! { <Tally unit /> }.node()])
        }),
        when(|| app().is_live(), find_meters),
    ])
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
            .filter_map(|measure| Some((measure_label(measure, true), single(known, measure)?)))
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
    let others =
        others.filter_map(|measure| Some((measure_label(measure, true), known.measure(measure)?))).collect();
    let is_peak = |measure: Measure| measure.statistic >= Statistic::Demand;
    let peaks = match known.single_phase {
        true => tiles("tiles", totals(&is_peak)),
        false => {
            let peaks = known.meter.measures().filter(|(measure, _)| is_peak(*measure));
            let rows: BTreeSet<_> =
                peaks.map(|(measure, _)| Measure { phase: Phase::Total, ..measure }).collect();
            phase_table(known, "phases minor", &Vec::from_iter(rows))
        }
    };
    let energies = totals(&|measure| measure.quantity.is_energy() || measure.quantity == Quantity::RunTime);
    let has_peaks = known.meter.measures().any(|(measure, _)| is_peak(measure));
    let titled = |title, shown: bool, body| if shown { all([say("h3", "", title), body]) } else { nothing() };
    // Other makers' totals may be sums.
    let has_equivalents = !known.single_phase
        && !known.meter.profile.is_imported()
        && known.measure(Measure::total(Quantity::Current)).is_some();
    let equivalents = has_equivalents
        .then(|| hint(tr!("A total voltage or current is the meter's three-phase equivalent, not a sum.")));
    let now = tag("div", "stack", [present, all(equivalents), tiles("tiles", others)]);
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
