//! One meter on the kiosk.

use super::Labelled;
use super::day::{DayTrend, EnergyToday, LongerTotals, use_lately};
use crate::bus::Presence;
use crate::link::Panel;
use crate::present::roster::Known;
use crate::record::Station;
use crate::text::tr;
use crate::time::rough;
use crate::ui::meter::{PhaseLabel, Reading, Tiles, use_listed};
use crate::ui::state::{Kiosk, Readings, Site};
use leptos::prelude::*;
use meterscope_modbus::{Timestamp, UnitId};
use meterscope_profiles::{Gap, Measure, Phase, Quality, Quantity, Value};

const SMALL_PANELS: [(Panel, Quantity); 4] = [
    (Panel::Energy, Quantity::ActiveEnergy),
    (Panel::ReactivePower, Quantity::ReactivePower),
    (Panel::PowerFactor, Quantity::PowerFactor),
    (Panel::Frequency, Quantity::Frequency),
];

#[component]
pub fn Tile(unit: UnitId) -> impl IntoView {
    let (readings, site, listed) = (expect_context::<Readings>(), expect_context::<Site>(), use_listed(unit));
    let known = Memo::new(move |_| listed.get().known);
    view! {
        <section
            class="tile"
            data-meter=unit.0
            data-model=move || listed.read().model_attribute()
            data-state=move || listed.read().state_attribute()
        >
            <div>
                <header>
                    <h2>{move || site.name(unit)}</h2>
                    <strong class="age">
                        {move || readings.with_line(|station, now| trouble(station, now, unit))}
                    </strong>
                </header>
                <ShowLet some=known let:known>
                    <Panels known />
                </ShowLet>
            </div>
        </section>
    }
}

/// Why the figures are not current, if they are not.
fn trouble(station: &Station, now: Timestamp, unit: UnitId) -> Option<String> {
    let power =
        station.electrical(unit, now).and_then(|meter| meter.find(Measure::total(Quantity::ActivePower)));
    match power.map(|(_, reading)| reading) {
        Some(reading) if reading.quality == Quality::Stale => {
            Some(tr!("Last read {age} ago", age = rough(now - reading.at)))
        }
        Some(reading) if reading.value == Value::Missing(Gap::Misread) => Some(tr!("Wrong model")),
        _ if station.is_online(unit) => None,
        _ => Some(station.meters.get(&unit).map_or(Presence::Searching, |seen| seen.status.presence).label()),
    }
}

#[component]
fn Panels(known: Known) -> impl IntoView {
    let shown = expect_context::<Kiosk>().display.read_untracked().panels();
    let total = |panel, quantity| known.whole(Measure::total(quantity)).filter(|_| shown.contains(&panel));
    let power = total(Panel::Power, Quantity::ActivePower).map(|of| {
        view! {
            <Labelled panel=Panel::Power>
                <Reading of />
            </Labelled>
        }
    });
    let today = total(Panel::Today, Quantity::ActiveEnergy).map(|counter| {
        view! {
            <Labelled panel=Panel::Today>
                <EnergyToday counter />
            </Labelled>
        }
    });
    let others = SMALL_PANELS
        .into_iter()
        .filter_map(|(panel, quantity)| Some((panel.label(), total(panel, quantity)?)));
    let (lately, with_yesterday) = (use_lately(known.unit), shown.contains(&Panel::Yesterday));
    view! {
        <dl class="headline">{power}{today}</dl>
        {shown.contains(&Panel::Phases).then(|| view! { <Phases known=known.clone() /> })}
        <Tiles class="others" readings=others.collect() />
        <LongerTotals known=known.clone() lately shown=shown.clone() />
        {(with_yesterday || shown.contains(&Panel::Trend))
            .then(|| view! { <DayTrend unit=known.unit lately with_yesterday /> })}
    }
}

#[component]
fn Phases(known: Known) -> impl IntoView {
    let column = |phase| {
        let slots = [Quantity::Voltage, Quantity::Current]
            .map(|quantity| known.on_phase(Measure::total(quantity), phase));
        view! {
            <div>
                <PhaseLabel phase />
                {slots.map(|slot| slot.map(|of| view! { <Reading of /> }))}
            </div>
        }
    };
    let phases = Phase::LINES.into_iter().take(if known.single_phase { 1 } else { 3 });
    view! { <div class="lines">{phases.map(column).collect_view()}</div> }
}
