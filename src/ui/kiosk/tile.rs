//! One meter on the kiosk.

use crate::bus::Presence;
use crate::link::Panel;
use crate::record::SLOTS_A_DAY;
use crate::text::{Keyword, number, rounded, tr};
use crate::time::rough;
use crate::ui::controls::*;
use crate::ui::figures::{phase_label, single, tiles};
use crate::ui::meter_card::Known;
use crate::ui::reading::{Precision, Slot, reading};
use crate::ui::state::{app, wall_clock};
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use meterscope_profiles::{Gap, Measure, Phase, Quality, Quantity, Value};

pub fn tile(unit: UnitId, known: impl Fn() -> Option<Known> + Send + Sync + 'static) -> Node {
    let age = live_text(move || {
        app().live(|data| {
            let power = data
                .station
                .electrical(unit, data.now())
                .and_then(|meter| meter.find(Measure::total(Quantity::ActivePower)));
            match power.map(|(_, reading)| reading) {
                Some(reading) if reading.quality == Quality::Stale => {
                    tr!("Last read {age} ago", age = rough(data.now() - reading.at))
                }
                Some(reading) if reading.value == Value::Missing(Gap::Misread) => tr!("Wrong model"),
                _ if data.station.is_online(unit) => String::new(),
                _ => data
                    .station
                    .meters
                    .get(&unit)
                    .map_or(Presence::Searching, |seen| seen.status.presence)
                    .label(),
            }
        })
    });
    let head = tag(
        "header",
        "",
        [tag("h2", "", [live_text(move || app().meter_name(unit))]), tag("strong", "age", [age])],
    );
    tag("div", "", [head, keyed(known, |known| known.map_or_else(nothing, |known| panels(&known)))])
}

fn panels(known: &Known) -> Node {
    let shown = app().link.read_untracked().panels();
    let has = |panel| shown.contains(&panel);
    let figure = |panel: Panel, content: Option<Node>| {
        content
            .filter(|_| has(panel))
            .map(|content| tag("div", "", [say("dt", "", panel.label()), tag("dd", "", [content])]))
    };
    let total = |quantity| single(known, Measure::total(quantity));
    let power =
        figure(Panel::Power, total(Quantity::ActivePower).map(|slot| reading(slot, Precision::Glance)));
    let today = figure(Panel::Today, total(Quantity::ActiveEnergy).map(today));
    let phase = |phase: Phase| {
        let slots = [Quantity::Voltage, Quantity::Current].map(|quantity| match known.single_phase {
            true => total(quantity),
            false => known.measure(Measure::now(quantity, phase)),
        });
        tag(
            "div",
            "",
            [phase_label(phase)]
                .into_iter()
                .chain(slots.into_iter().flatten().map(|slot| reading(slot, Precision::Glance))),
        )
    };
    let others = [
        (Panel::Energy, Quantity::ActiveEnergy),
        (Panel::ReactivePower, Quantity::ReactivePower),
        (Panel::PowerFactor, Quantity::PowerFactor),
        (Panel::Frequency, Quantity::Frequency),
    ];
    let others = others
        .into_iter()
        .filter(|(panel, _)| has(*panel))
        .filter_map(|(panel, quantity)| Some((panel.label(), total(quantity)?)));
    let unit = known.unit;
    all([
        tag("dl", "headline", power.into_iter().chain(today)),
        if has(Panel::Phases) {
            tag(
                "div",
                "lines",
                Phase::LINES.into_iter().take(if known.single_phase { 1 } else { 3 }).map(phase),
            )
        } else {
            nothing()
        },
        tiles("others", others.collect()),
        if has(Panel::Trend) { day_trend(unit) } else { nothing() },
    ])
}

/// It is worked out, not read, so it has no `data-register`.
fn today(counter: Slot) -> Node {
    let (unit, measure) = (counter.unit, counter.register().unit().to_owned());
    let state = Memo::new(move |_| {
        let is_good = counter.with(|_, reading| reading.quality == Quality::Good).unwrap_or(false);
        app().peek(|data| match data.days.of(unit).filter(|today| today.date == wall_clock().date()) {
            Some(today) => (
                today.energy.to_string(),
                if is_good { Quality::Good } else { Quality::Stale },
                number(today.energy.round_dp(1)),
                today.since.clone(),
            ),
            None => (String::new(), Quality::Unavailable, "—".into(), None),
        })
    });
    let (value, quality) = (move || state.read().0.clone(), move || state.read().1.keyword());
    let figure = all([live_text(move || state.read().2.clone()), say("small", "", format!(" {measure}"))]);
    let since =
        live_text(move || state.read().3.as_ref().map(|time| tr!("since {time}", time)).unwrap_or_default());
    all([view! { <data data-derived="energy-today" value=value data-unit=measure data-quality=quality>{figure}</data> }.node(), tag("span", "since", [since])])
}

fn day_trend(unit: UnitId) -> Node {
    let means = move || {
        let slots = app().live(|data| {
            data.days
                .of(unit)
                .filter(|today| today.date == wall_clock().date())
                .map(|today| today.power.clone())
        });
        slots
            .unwrap_or_default()
            .into_iter()
            .map(|(mean, samples)| (samples > 0).then_some(f64::from(mean)))
            .collect::<Vec<_>>()
    };
    let bars = move || {
        let means = means();
        let (low, high) =
            means.iter().flatten().fold((0.0, 1.0), |(low, high), mean| (mean.min(low), mean.max(high)));
        let y = |watts: f64| (100.0 * (high - watts * 0.92) / (high - low)).round() as i32;
        let path: String = (0..)
            .zip(means)
            .filter_map(|(slot, mean)| Some(format!("M{slot} {}V{}h1V{}z", y(0.0), y(mean?), y(0.0))))
            .collect();
        format!(
            r#"<svg viewBox="0 0 {SLOTS_A_DAY} 100" preserveAspectRatio="none"><path class="grid" d="M72 0V100M144 0V100M216 0V100"/><path d="{path}"/><path class="zero" d="M0 {zero}H{SLOTS_A_DAY}"/></svg>"#,
            zero = y(0.0)
        )
    };
    let peak = live_text(move || {
        let peak = means()
            .into_iter()
            .flatten()
            .reduce(|peak, mean| if mean.abs() > peak.abs() { mean } else { peak });
        peak.map(|watts| tr!("Highest 5 min mean today {power}", power = rounded(watts / 1000.0, 1, "kW")))
            .unwrap_or_default()
    });
    let hours = tag("div", "hours", ["0", "6", "12", "18", "24"].map(|hour| say("span", "", hour)));
    tag("div", "day", [tag("span", "", [peak]), drawing(Panel::Trend.label(), bars), hours])
}
