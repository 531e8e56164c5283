//! The line's settings and health.

use crate::analysis::Advice;
use crate::bus::Presence;
use crate::link::{BAUD_RATES, MAX_INTERVAL_MS};
use crate::sim::Fault;
use crate::text::{amount, join, number, tr};
use crate::ui::controls::*;
use crate::ui::link_fields::parity_label;
use crate::ui::state::{Source, app};
use leptos::prelude::*;
use meterscope_modbus::{LineSettings, Parity, UnitId};
use std::collections::BTreeSet;
use std::time::Duration;
use strum::VariantArray;

pub fn line() -> Node {
    let app = app();
    all([
        panel(tr!("Health"), [health()]),
        when(move || app.is_live(), settings),
        when(move || app.source.get() == Source::Demo, faults),
    ])
}

fn advice() -> Vec<Advice> {
    app().live(|data| data.station.health.advice(data.now()))
}

fn advice_notice(advice: Advice) -> Node {
    let notice = notice(Tone::Warning, advice.title, advice.remedy, Vec::new());
    view! { <div data-advice=advice.id>{notice}</div> }.node()
}

/// The advice that explains why readings are missing, or late.
pub fn pressing_advice() -> Node {
    let pressing = || {
        advice().into_iter().find(|advice| {
            ["garbage", "twins", "crc-errors"].contains(&advice.id) && !app().other_master.get()
        })
    };
    keyed(pressing, |advice| advice.map_or_else(nothing, advice_notice))
}

pub fn health() -> Node {
    let app = app();
    let has_replies = move || {
        app.live(|data| data.station.meters.keys().any(|unit| data.station.health.counts(*unit).replies > 0))
    };
    let silent = move || {
        let roster = app.roster.read();
        join(
            roster.iter().filter(|listed| listed.presence == Presence::Offline).map(|listed| listed.unit),
            ", ",
        )
    };
    let spotless = move || app.live(|data| data.station.health.is_spotless(data.now()));
    let has_timeouts = move || {
        app.live(|data| data.station.meters.keys().any(|unit| data.station.health.counts(*unit).timeouts > 0))
    };
    let verdict = keyed(
        move || (advice(), has_replies(), spotless(), silent(), has_timeouts()),
        |(advice, has_replies, spotless, silent, has_timeouts)| {
            let verdict = match (&advice[..], has_replies, spotless) {
                ([], false, _) => {
                    empty(tr!("No replies yet"), tr!("The line's health shows once a meter answers."))
                }
                ([], true, true) if silent.is_empty() && has_timeouts => notice(
                    Tone::Info,
                    String::new(),
                    tr!("All meters answer now. The timeouts below came earlier."),
                    Vec::new(),
                ),
                ([], true, true) if silent.is_empty() => notice(
                    Tone::Good,
                    tr!("The line is clean"),
                    tr!("No echo, stray byte or damaged reply in the last minute."),
                    Vec::new(),
                ),
                ([], true, true) => nothing(),
                ([], true, false) => notice(
                    Tone::Info,
                    String::new(),
                    tr!("The last minute had a mishap or two, which is too few to point to a cause."),
                    Vec::new(),
                ),
                _ => all(advice.into_iter().map(advice_notice)),
            };
            all([
                if silent.is_empty() { nothing() } else { problem(tr!("No answer from: {silent}", silent)) },
                verdict,
            ])
        },
    );
    let units = move || app.units();
    let counts = keyed(units, |units| {
        let headings = vec![
            tr!("Meter"),
            tr!("Unit"),
            tr!("Replies"),
            tr!("Timeouts"),
            tr!("CRC errors"),
            tr!("Exceptions"),
            tr!("Late"),
            tr!("Mean latency"),
            tr!("Longest"),
        ];
        if units.is_empty() {
            nothing()
        } else {
            table("figures folds", headings, all(units.into_iter().map(counts_row)))
        }
    });
    all([verdict, counts])
}

fn counts_row(unit: UnitId) -> Node {
    let figures = Memo::new(move |_| {
        let counts = app().live(|data| data.station.health.counts(unit));
        let time = |time: Option<Duration>| time.map_or("—".into(), |time| amount(time.as_millis(), "ms"));
        let tallies = [
            unit.0.into(),
            counts.replies,
            counts.timeouts,
            counts.crc_errors,
            counts.exceptions,
            counts.late,
        ]
        .map(number);
        [&tallies[..], &[time(counts.mean_delay()), time(counts.mean_delay().map(|_| counts.longest_delay))]]
            .concat()
    });
    let figure = |index: usize| tag("td", "", [live_text(move || figures.read()[index].clone())]);
    tag(
        "tr",
        "",
        [tag("th", "", [live_text(move || app().meter_name(unit))])].into_iter().chain((0..8).map(figure)),
    )
}

/// `usual`, and `present` too if it is not among them.
fn with_present(usual: &[u32], present: u32) -> BTreeSet<u32> {
    usual.iter().copied().chain([present]).collect()
}

fn settings() -> Node {
    let app = app();
    let line = move || app.link.read().line();
    let interval = move || app.link.read().interval().as_millis() as u32;
    let rates = with_present(&BAUD_RATES, line().baud).into_iter().map(|baud| (baud, baud.to_string()));
    let intervals =
        with_present(&[0, 500, 1000, 2000, 5000, 10_000, 60_000], interval().min(MAX_INTERVAL_MS))
            .into_iter()
            .map(|time| match time {
                0 => (time, tr!("As fast as the line allows")),
                _ => (time, amount(f64::from(time) / 1000.0, "s")),
            });
    let fields = [
        select(
            tr!("Baud rate"),
            rates,
            move || line().baud,
            move |baud| app.set_line(LineSettings { baud, ..line() }),
        ),
        select(
            tr!("Parity"),
            Parity::VARIANTS.iter().map(|&parity| (parity, parity_label(parity))),
            move || line().parity,
            move |parity| app.set_line(LineSettings { parity, ..line() }),
        ),
        select(
            tr!("Stop bits"),
            [1, 2].map(|bits| (bits, bits.to_string())),
            move || line().stop_bits,
            move |stop_bits| app.set_line(LineSettings { stop_bits, ..line() }),
        ),
        select(tr!("Refresh every"), intervals, interval, move |time| app.set_interval(time)),
    ];
    let listening = checkbox(
        tr!("Listen only: never transmit"),
        Signal::derive(move || app.link.read().listen),
        move |listen| app.set_listening(listen),
    );
    panel(tr!("Settings"), [row(fields), listening])
}

fn faults() -> Node {
    let faults = app().demo_faults;
    let switch = |fault: Fault| {
        let on = Signal::derive(move || faults.read().contains(&fault));
        checkbox(fault.label(), on, move |on| app().set_demo_faults(toggled(faults.get(), fault, on)))
    };
    panel(
        tr!("Faults on the demo's line"),
        [tag("div", "columns", Fault::VARIANTS.iter().copied().map(switch))],
    )
}
