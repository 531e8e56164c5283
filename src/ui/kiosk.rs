//! The unattended display: one tile for each meter, in pages that turn by themselves.

use super::banners;
use super::controls::*;
use super::meter_card::{Known, meter_section};
use super::reading::{Precision, reading};
use super::screens::{crossed_limits, phase_label, single, tiles};
use super::state::{Source, app, wall_clock};
use crate::link::Panel;
use crate::modbus::SECOND;
use crate::profile::{Measure, Phase, Quality, Quantity};
use crate::record::SLOTS_A_DAY;
use crate::text::{number, rounded, tr};
use crate::time::rough;
use crate::web::page;
use leptos::prelude::*;

const PAGE_SECONDS: u64 = 12;
/// More than this many tiles cannot be read across a room.
const MOST_TILES: usize = 6;
const SMALLEST_TILE: (f64, f64) = (400.0, 320.0);

#[derive(Clone, Copy, PartialEq)]
struct Layout {
    columns: usize,
    rows: usize,
    per_page: usize,
    pages: usize,
}

/// The fewest pages that keep tiles large, filled evenly, in the grid that makes them largest.
fn layout(count: usize, (width, height): (f64, f64)) -> Layout {
    let fitting =
        (width / SMALLEST_TILE.0).max(1.0) as usize * (height * 0.9 / SMALLEST_TILE.1).max(1.0) as usize;
    let pages = count.div_ceil(fitting.clamp(1, MOST_TILES)).max(1);
    let per_page = count.div_ceil(pages).max(1);
    let size = |columns: &usize| {
        (width / *columns as f64 / SMALLEST_TILE.0)
            .min(height / per_page.div_ceil(*columns) as f64 / SMALLEST_TILE.1 * 0.9)
    };
    let columns = (1..=per_page).rev().max_by_key(|columns| (1000.0 * size(columns)) as u32).unwrap_or(1);
    Layout { columns, rows: per_page.div_ceil(columns), per_page, pages }
}

pub fn kiosk() -> Node {
    let app = app();
    let units = move || {
        let (link, roster) = (app.link.read(), app.roster.read());
        let found = roster.iter().map(|listed| listed.unit).filter(|unit| link.meter(*unit).is_none());
        link.meters.iter().map(|spec| spec.unit).chain(found).collect::<Vec<_>>()
    };
    let layout = Memo::new(move |_| app.live(|_| layout(units().len(), page::window_size())));
    let page = Memo::new(move |_| {
        app.live(|data| data.now().saturating_sub(data.began_at) / (PAGE_SECONDS * SECOND)) as usize
            % layout.get().pages
    });
    let meters = keyed(units, move |units| {
        all(units.into_iter().enumerate().map(|(place, unit)| {
            let tile = meter_section(unit, "tile", move |listed| {
                tile(unit, move || listed.read().as_ref().and_then(Known::of))
            });
            view! { <div hidden=move || place / layout.get().per_page != page.get()>{tile}</div> }.node()
        }))
    });
    let grid = move || format!("repeat({}, 1fr) / repeat({}, 1fr)", layout.get().rows, layout.get().columns);
    let pages = live_text(move || {
        if layout.get().pages > 1 {
            format!("{} / {}", page.get() + 1, layout.get().pages)
        } else {
            String::new()
        }
    });
    let title = app.link.read_untracked().title.clone();
    let head = [
        say("h1", "", if title.is_empty() { "Meterscope".into() } else { title }),
        when(move || app.source.get() == Source::Demo, || chip(Tone::Info, tr!("Demo"))),
        tag("span", "", [pages]),
        tag("time", "", [live_text(move || app.live(|_| wall_clock().clock()[..5].to_owned()))]),
    ];
    let waiting = || {
        let advice = page::serial_obstacle().unwrap_or_else(|| tr!("Plug in the adapter. The first time, press Connect and choose it. After that the display starts by itself."));
        notice(
            Tone::Warning,
            tr!("Waiting for the adapter"),
            advice,
            vec![button(tr!("Connect"), "primary", || super::state::app().connect())],
        )
    };
    let searching = || notice(Tone::Info, tr!("Finding meters"), String::new(), Vec::new());
    let notices = [
        banners::problems(),
        when(move || app.source.get() == Source::None, waiting),
        keyed(move || app.port.get(), banners::port),
        when(move || app.is_live() && app.roster.read().is_empty(), searching),
        crossed_limits(),
    ];
    let meters = view! { <div class="meters" style:grid-template=grid>{meters}</div> };
    tag("main", "kiosk", [tag("header", "", head), tag("div", "notices", notices), meters.node()])
}

fn tile(unit: u8, known: impl Fn() -> Option<Known> + Send + Sync + 'static) -> Node {
    let age = live_text(move || {
        app().live(|data| {
            let power = data
                .station
                .electrical(unit, data.now())
                .and_then(|meter| meter.find(Measure::total(Quantity::ActivePower)));
            match power.map(|(_, reading)| reading) {
                Some(reading) if reading.quality == Quality::Stale => {
                    tr!("Last read {age} ago", age = rough(data.now().saturating_sub(reading.at)))
                }
                _ if data.station.is_online(unit) => String::new(),
                _ => tr!("No answer"),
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
fn today(counter: super::reading::Slot) -> Node {
    let (unit, measure) = (counter.unit, counter.register().row.unit.clone());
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

fn day_trend(unit: u8) -> Node {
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
            r#"<svg viewBox="0 0 {SLOTS_A_DAY} 100" preserveAspectRatio="none"><path class="grid" d="M72 0V100M144 0V100M216 0V100"/><path d="{path}"/></svg>"#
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
