//! What to do about a meter that has no readings, live or in a replay.

use super::controls::*;
use super::meter_options::model_options;
use super::state::{Listed, app, local};
use crate::bus::{MeterSpec, Presence};
use crate::hex_text;
use crate::link::View;
use crate::text::{join, tr};
use leptos::prelude::*;
use meterscope_modbus::UnitId;

pub fn meter_advice(
    unit: UnitId,
    presence: impl Fn() -> Presence + Send + Sync + 'static,
    options_open: RwSignal<bool>,
) -> Node {
    let app = app();
    let overhears = Memo::new(move |_| match app.replayed.get() {
        Some(opened) => opened.was_listening(),
        None => !app.is_polling(),
    });
    let has_port = move || app.live(|data| data.station.is_open);
    let is_assumed =
        move || !app.is_live() && app.link.read().meter(unit).is_some_and(|spec| spec.choice.is_some());
    let choose = move || match app.is_live() {
        true => button(tr!("Choose the model"), "", move || options_open.set(true)),
        false => select(
            tr!("Decode as"),
            model_options(tr!("Unknown device")),
            move || app.link.read().meter(unit).and_then(|spec| spec.choice.clone()),
            move |choice| app.assume(unit, choice),
        ),
    };
    let advice = keyed(
        move || (presence(), overhears.get(), has_port(), is_assumed()),
        move |state| match state {
            (.., true) => row([choose()]),
            (Presence::Unknown, true, ..) => notice(
                Tone::Warning,
                tr!("Unit {unit} answers the other master", unit),
                tr!("Nothing that has passed so far names its model. Choose the model to see its readings."),
                vec![choose()],
            ),
            (Presence::Unknown, ..) => {
                let advice = notice(
                    Tone::Warning,
                    tr!("Unit {unit} answers, but is no model that Meterscope knows", unit),
                    tr!(
                        "No readings are guessed. Choose the model if you know it, import its register map, or read it in the Console."
                    ),
                    vec![choose(), view_link(View::Profiles, tr!("Bring a register map"))],
                );
                all([advice, tag("p", "hint", [live_text(move || identifier(unit))])])
            }
            (Presence::Offline, false, true, _) => silence(unit),
            (Presence::Offline, ..) => {
                tag("p", "hint", [live_text(move || last_answer(unit).unwrap_or_default())])
            }
            (Presence::Searching, true, ..) => hint(tr!("Waiting for the other master to ask this unit.")),
            _ => nothing(),
        },
    );
    all([second_address(unit), advice])
}

/// Some makers' devices answer here as well as at their own address.
const COMMON_ADDRESS: UnitId = UnitId(248);

fn second_address(unit: UnitId) -> Node {
    let alike = move || {
        let roster = app().roster.read();
        let answering =
            || roster.iter().filter(|listed| matches!(listed.presence, Presence::Online | Presence::Unknown));
        let model = |listed: &Listed| listed.meter.as_ref().map(|meter| meter.model.clone());
        let own = answering().find(|listed| listed.unit == unit && unit == COMMON_ADDRESS).map(model);
        join(
            answering()
                .filter(|listed| listed.unit != unit && Some(model(listed)) == own)
                .map(|listed| listed.unit),
            ", ",
        )
    };
    keyed(alike, move |others| match others.is_empty() {
        true => nothing(),
        false => notice(
            Tone::Info,
            tr!("Unit {unit} may be the same device as unit {others}", unit, others),
            tr!(
                "Some devices answer at this address as well as at their own. If there is only one, remove this entry."
            ),
            Vec::new(),
        ),
    })
}

pub fn wrong_model(unit: UnitId, detected: String) -> Node {
    let app = app();
    let detect = button(tr!("Use the detected model"), "", move || {
        let spec = app.link.read_untracked().meter(unit).cloned();
        spec.into_iter().for_each(|spec| app.watch(MeterSpec { choice: None, ..spec }))
    });
    notice(
        Tone::Fault,
        tr!("Unit {unit} is not the chosen model, but {detected}", unit, detected),
        tr!("Its readings would be wrong, so none are shown."),
        Vec::from_iter(app.is_live().then_some(detect)),
    )
}

fn identifier(unit: UnitId) -> String {
    let bytes = app().live(|data| data.station.meters.get(&unit).map(|seen| seen.identifier.clone()));
    let spell = |bytes: Vec<u8>| {
        tr!(
            "Its identifier is {bytes}, or as text “{text}”.",
            bytes = hex_text::bytes(&bytes),
            text = hex_text::printable(&bytes)
        )
    };
    bytes.filter(|bytes| !bytes.is_empty()).map(spell).unwrap_or_default()
}

fn silence(unit: UnitId) -> Node {
    let state = move || (last_answer(unit), app().line.get());
    keyed(state, move |(last_answer, line)| {
        let general = tr!(
            "Check that A and B are not swapped, and that the baud rate, parity and unit address match the meter's set-up."
        );
        let catalog = app().catalog.get();
        let hints = catalog.profiles().iter().filter_map(|profile| profile.file().silence_hint.clone());
        let advice = match last_answer {
            // It had the right settings, and A and B the right way round.
            Some(last) => {
                last + " " + &tr!("Check its power and its wires, and whether a setting has changed since.")
            }
            None => join(
                [general, tr!("Find meters, on the Overview, tries each setting.")].into_iter().chain(hints),
                " ",
            ),
        };
        notice(Tone::Fault, tr!("Unit {unit} does not answer at {line}", unit, line), advice, Vec::new())
    })
}

fn last_answer(unit: UnitId) -> Option<String> {
    let at = app().live(|data| data.station.health.counts(unit).last_reply_at)?;
    Some(tr!("It last answered at {time}.", time = local(at).date_and_clock()))
}
