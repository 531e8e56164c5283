//! What the line's mishaps point to, and each meter's counts.

use crate::analysis::Advice;
use crate::bus::Presence;
use crate::present::health::{Condition, counts_in_words};
use crate::text::{amount, join, number, tr};
use crate::ui::components::{Empty, Gradually, Mistake, Notice, Table, Tone};
use crate::ui::state::{Connection, Navigation, Readings, Site};
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use std::time::Duration;

/// The advice that explains why readings are missing, or late.
const PRESSING: [&str; 3] = ["garbage", "twins", "crc-errors"];

#[component]
fn AdviceNotice(advice: Advice) -> impl IntoView {
    view! {
        <div data-advice=advice.id>
            <Notice tone=Tone::Warning title=advice.title text=advice.remedy />
        </div>
    }
}

#[component]
pub fn PressingAdvice() -> impl IntoView {
    let (readings, connection) = (expect_context::<Readings>(), expect_context::<Connection>());
    let pressing = Memo::new(move |_| {
        let advice = readings.with_line(|station, now| station.health.advice(now));
        advice
            .into_iter()
            .find(|advice| PRESSING.contains(&advice.id) && !connection.hears_other_master.get())
    });
    view! {
        <ShowLet some=pressing let:advice>
            <AdviceNotice advice />
        </ShowLet>
    }
}

#[component]
pub fn Health() -> impl IntoView {
    let (readings, route) = (expect_context::<Readings>(), expect_context::<Navigation>().route);
    let silent = move || {
        let roster = readings.roster.read();
        let silent = join(
            roster.iter().filter(|listed| listed.presence == Presence::Offline).map(|listed| listed.unit),
            ", ",
        );
        (!silent.is_empty()).then(|| tr!("No answer from: {silent}", silent))
    };
    let condition = Memo::new(move |_| readings.with_line(Condition::of));
    let notice = |advice| view! { <AdviceNotice advice /> };
    let verdict = move || {
        match condition.get() {
        Condition::Advised(all) => all.into_iter().map(notice).collect_view().into_any(),
        Condition::NoReplies => view! { <Empty title=tr!("No replies yet") advice=tr!("The line's health shows once a meter answers.") /> }.into_any(),
        Condition::Mishaps => view! {
            <Notice text=tr!(
                "The last minute was not free of faults, but no kind came often enough to point to a cause."
            ) />
        }.into_any(),
        Condition::Incomplete => ().into_any(),
        Condition::Recovered => view! { <Notice text=tr!("All meters answer now. The timeouts below came earlier.") /> }.into_any(),
        Condition::Clean => view! {
            <Notice
                tone=Tone::Good
                title=tr!("The line is clean")
                text=tr!("No echo, stray byte or damaged reply in the last minute.")
            />
        }.into_any(),
    }
    };
    let units = move || {
        readings.roster.read().units().into_iter().filter(|unit| route.get().shows(*unit)).collect::<Vec<_>>()
    };
    let headings = || {
        [
            tr!("Meter"),
            tr!("Unit"),
            tr!("Replies"),
            tr!("Timeouts"),
            tr!("CRC errors"),
            tr!("Exceptions"),
            tr!("Late"),
            tr!("Mean latency"),
            tr!("Longest"),
        ]
    };
    view! {
        <Mistake cause=silent />
        {verdict}
        <p class="hint">{move || readings.with_line(|station, _| counts_in_words(station).join(" "))}</p>
        <Show when=move || !units().is_empty()>
            <Table class="figures folds" headings=headings()>
                <For each=units key=|unit| *unit let:unit>
                    <Gradually>
                        <CountsRow unit />
                    </Gradually>
                </For>
            </Table>
        </Show>
    }
}

#[component]
fn CountsRow(unit: UnitId) -> impl IntoView {
    let (readings, site) = (expect_context::<Readings>(), expect_context::<Site>());
    let counts = Memo::new(move |_| readings.with_line(|station, _| station.health.counts(unit)));
    let time = |time: Option<Duration>| time.map_or("—".into(), |time| amount(time.as_millis(), "ms"));
    view! {
        <tr>
            <th scope="row">{move || site.name(unit)}</th>
            <td>{unit.0}</td>
            <td>{move || number(counts.get().replies)}</td>
            <td>{move || number(counts.get().timeouts)}</td>
            <td>{move || number(counts.get().crc_errors)}</td>
            <td>{move || number(counts.get().exceptions)}</td>
            <td>{move || number(counts.get().late)}</td>
            <td>{move || time(counts.get().mean_delay())}</td>
            <td>{move || time(counts.get().mean_delay().map(|_| counts.get().longest_delay))}</td>
        </tr>
    }
}
