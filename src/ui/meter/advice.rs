//! What to do about a meter that has no readings, live or in a replay.

use super::options::Options;
use super::unnamed::{ChooseModel, Undecided, UnknownDevice};
use crate::bus::{MeterSpec, Presence};
use crate::present::roster::Listed;
use crate::text::{join, tr};
use crate::ui::components::{Button, Notice, Tone};
use crate::ui::state::{Connection, Line, Profiles, Readings, Replay};
use crate::web::clock::local;
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq)]
enum Case {
    /// In a replay, the viewer has chosen its model.
    Assumed,
    Undecided,
    UnknownAndOverheard,
    Unknown,
    /// It is asked, and does not answer.
    Silent,
    /// Nobody is asking it.
    Unheard,
    AwaitsOtherMaster,
}

#[component]
pub fn Advice(listed: Memo<Listed>, options: Options) -> impl IntoView {
    let (connection, line) = (expect_context::<Connection>(), expect_context::<Line>());
    let (readings, replay, unit) =
        (expect_context::<Readings>(), expect_context::<Replay>(), listed.read_untracked().unit);
    let overhears = Memo::new(move |_| {
        replay.opened.get().map_or_else(|| !line.is_polling(), |opened| opened.link().plan.listen)
    });
    let case = Memo::new(move |_| match listed.read().presence {
        _ if !connection.is_live() && line.spec(unit).choice.is_some() => Some(Case::Assumed),
        Presence::Online => None,
        Presence::Unknown if listed.read().is_undecided() => Some(Case::Undecided),
        Presence::Unknown if overhears.get() => Some(Case::UnknownAndOverheard),
        Presence::Unknown => Some(Case::Unknown),
        Presence::Offline if !overhears.get() && readings.with_line(|station, _| station.is_open) => {
            Some(Case::Silent)
        }
        Presence::Offline => Some(Case::Unheard),
        Presence::Searching => overhears.get().then_some(Case::AwaitsOtherMaster),
    });
    let advice = move |case| match case {
        Case::Assumed => view! {
            <div class="row">
                <ChooseModel unit options />
            </div>
        }
        .into_any(),
        Case::UnknownAndOverheard => view! {
            <Notice
                tone=Tone::Warning
                title=tr!("Unit {unit} answers the other master", unit)
                text=tr!(
                    "Nothing that has passed so far names its model. Choose the model to see its readings."
                )
            >
                <ChooseModel unit options />
            </Notice>
        }
        .into_any(),
        Case::Undecided => view! { <Undecided listed options /> }.into_any(),
        Case::Unknown => view! { <UnknownDevice unit options /> }.into_any(),
        Case::Silent => view! { <Silence unit /> }.into_any(),
        Case::Unheard => view! { <p class="hint">{move || last_answer(readings, unit)}</p> }.into_any(),
        Case::AwaitsOtherMaster => {
            view! { <p class="hint">{tr!("Waiting for the other master to ask this unit.")}</p> }.into_any()
        }
    };
    let detected = Memo::new(move |_| listed.read().known.as_ref()?.meter.identity.detected.clone());
    view! {
        <Doubles unit />
        {move || case.get().map(advice)}
        <ShowLet some=detected let:detected>
            <WrongModel unit detected />
        </ShowLet>
    }
}

#[component]
fn Silence(unit: UnitId) -> impl IntoView {
    let (readings, catalog) = (expect_context::<Readings>(), expect_context::<Profiles>().catalog);
    let settings = expect_context::<Connection>().settings;
    let last = Memo::new(move |_| last_answer(readings, unit));
    let text = move || match last.get() {
        // It had the right settings, and A and B the right way round.
        Some(last) => format!(
            "{last} {}",
            tr!("Check its power and its wires, and whether a setting has changed since.")
        ),
        None => format!(
            "{} {}",
            tr!(
                "Check that A and B are not swapped, and that the baud rate, parity and unit address match the meter's set-up."
            ),
            tr!("Find meters, under All meters, tries each setting.")
        ),
    };
    let hints = move || {
        let catalog = catalog.read();
        let hints: BTreeSet<_> =
            catalog.profiles().iter().filter_map(|profile| profile.file().silence_hint.clone()).collect();
        hints.into_iter().map(|hint| view! { <li>{hint}</li> }).collect_view()
    };
    view! {
        {move || {
            view! {
                <Notice
                    tone=Tone::Fault
                    title=tr!("Unit {unit} does not answer at {line}", unit, line = settings.get())
                    text
                />
            }
        }}
        <ul class="hint unprinted" hidden=move || last.read().is_some()>
            {hints}
        </ul>
    }
}

fn last_answer(readings: Readings, unit: UnitId) -> Option<String> {
    let at = readings.with_line(|station, _| station.health.counts(unit).last_reply_at)?;
    Some(tr!("It last answered at {time}.", time = local(at).date_and_clock()))
}

#[component]
fn Doubles(unit: UnitId) -> impl IntoView {
    let roster = expect_context::<Readings>().roster;
    let others = Memo::new(move |_| {
        Some(join(roster.read().doubles_of(unit), ", ")).filter(|others| !others.is_empty())
    });
    view! {
        <ShowLet some=others let:others>
            <Notice
                title=tr!("Unit {unit} may be the same device as unit {others}", unit, others)
                text=tr!(
                    "Some devices answer at this address as well as at their own. If there is only one, remove this entry."
                )
            />
        </ShowLet>
    }
}

#[component]
fn WrongModel(unit: UnitId, detected: String) -> impl IntoView {
    let (connection, line) = (expect_context::<Connection>(), expect_context::<Line>());
    view! {
        <Notice
            tone=Tone::Fault
            title=tr!("Unit {unit} is not the chosen model, but {detected}", unit, detected)
            text=tr!("Its readings would be wrong, so none are shown.")
        >
            <Show when=move || connection.is_live()>
                <Button on:click=move |_| {
                    line.watch(MeterSpec {
                        choice: None,
                        ..line.spec(unit)
                    })
                }>{tr!("Use the detected model")}</Button>
            </Show>
        </Notice>
    }
}
