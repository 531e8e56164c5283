//! Forms for everything that a meter's profile lets a master change.

use super::settings_copy::copy_settings;
use super::write_log::write_log;
use crate::change::Change;
use crate::text::{join, tr};
use crate::ui::controls::*;
use crate::ui::figures::setting_tiles;
use crate::ui::guard::{write_lock, write_mistake};
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::reading::{Precision, reading};
use crate::ui::state::{app, local};
use crate::wording::{Label, MeterWords, SettingWords};
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::{Query, Reply, Request, unpack_bits};
use meterscope_profiles::unstable::{CommandRole, Setting, SettingKind};

pub fn setup() -> Node {
    all([
        when(|| app().is_live(), write_lock),
        meter_cards("cards", meter_setup),
        panel(tr!("Write log"), [write_log()]),
    ])
}

fn meter_setup(known: Known) -> Node {
    let (app, unit, meter) = (app(), known.unit, known.meter.clone());
    if meter.settings().is_empty() && meter.commands().is_empty() {
        return hint(tr!("This profile is read-only: it lists nothing that can be changed."));
    }
    if !app.is_live() {
        let none = || hint(tr!("This meter has no settings that can be read."));
        return setting_tiles(&known).map_or_else(none, |tiles| all([tiles, copy_settings(&known)]));
    }
    let outputs = watch_outputs(&known);
    let rows = |wanted: fn(SettingKind) -> bool| {
        let chosen = meter.settings().iter().enumerate().filter(|(_, setting)| wanted(setting.kind));
        chosen.map(|(index, setting)| setting_row(&known, index, setting, outputs)).collect::<Vec<_>>()
    };
    let section = |title: String, rows: Vec<Node>| {
        if rows.is_empty() { nothing() } else { all([say("h3", "", title), all(rows)]) }
    };
    let mistake = RwSignal::new(None);
    let buttons = |resets: bool| {
        let chosen = meter
            .commands()
            .iter()
            .enumerate()
            .filter(|(_, command)| (command.role == CommandRole::Reset) == resets);
        let buttons: Vec<_> = chosen
            .map(|(index, command)| {
                button_if(command.name.clone(), "", app.unlocked.into(), move || {
                    mistake.set(app.propose(unit, Change::Command(index)).err())
                })
            })
            .collect();
        Vec::from_iter((!buttons.is_empty()).then(|| row(buttons)))
    };
    let model = meter.model.clone();
    let unsaved = || {
        notice(
            Tone::Warning,
            tr!("Changed in RAM, and not saved"),
            tr!("The meter loses the change at its next restart. Save it to EEPROM, or revert."),
            Vec::new(),
        )
    };
    all([
        when(move || app.has_unsaved_change(unit, &model), unsaved),
        all(rows(|kind| matches!(kind, SettingKind::Value | SettingKind::UnitAddress))),
        if meter.settings().iter().any(|setting| setting.kind == SettingKind::UnitAddress) {
            nothing()
        } else {
            hint(tr!("This model's unit address can be changed only on the meter itself."))
        },
        all(buttons(false)),
        section(tr!("Outputs"), rows(|kind| kind == SettingKind::Output)),
        section(tr!("Mix"), rows(|kind| kind == SettingKind::Slot)),
        section(tr!("Resets"), buttons(true)),
        problem_of(mistake),
        section(
            tr!("Status"),
            Vec::from_iter((!meter.profile.file().writing.status_bits.is_empty()).then(|| status(&known))),
        ),
        section(
            tr!("Copy settings"),
            Vec::from_iter(meter.readable_settings().next().map(|_| copy_settings(&known))),
        ),
    ])
}

/// The outputs' states, read every few seconds while they are on screen.
fn watch_outputs(known: &Known) -> RwSignal<Vec<bool>> {
    let (states, unit) = (RwSignal::new(Vec::new()), known.unit);
    if let Some(span) = known.meter.outputs() {
        spawn_local(async move {
            while !states.is_disposed() {
                let answers = app().peek(|data| data.station.is_online(unit));
                let reply = if answers && untrack(|| app().is_polling()) {
                    app().ask(Query { unit, request: Request::Read(span) }).await.ok()
                } else {
                    None
                };
                states.try_set(if let Some(Reply::Bits(bytes)) = reply {
                    unpack_bits(&bytes, span.count)
                } else {
                    Vec::new()
                });
                gloo_timers::future::TimeoutFuture::new(3000).await;
            }
        });
    }
    states
}

fn setting_row(known: &Known, index: usize, setting: &Setting, outputs: RwSignal<Vec<bool>>) -> Node {
    let (unit, typed, mistake) = (known.unit, RwSignal::new(String::new()), write_mistake());
    let field = match &setting.choices[..] {
        [] => {
            let range = format!("{} – {} {}", setting.range.0, setting.range.1, setting.unit);
            let range = if setting.is_ct_ratio { setting.ct_example().into() } else { range };
            input_with(setting.label(), Input::Text, range.trim().into(), typed.into(), move |text| {
                typed.set(text)
            })
        }
        choices => {
            let choices = choices.iter().map(|(value, name)| (value.to_string(), name.label()));
            pick(setting.label(), [(String::new(), tr!("Choose"))].into_iter().chain(choices), typed)
        }
    };
    let (own, coil) = (setting.clone(), usize::from(setting.target.start.0));
    let present = match (setting.shown_by(), setting.kind) {
        (Some(register), _) => reading(known.slot(register), Precision::Exact),
        (_, SettingKind::UnitAddress) => say("strong", "", unit.to_string()),
        (_, SettingKind::Output) => tag(
            "strong",
            "",
            [live_text(move || {
                outputs.read().get(coil).map_or("—".into(), |on| own.describe((*on).into()))
            })],
        ),
        _ => {
            let slot = setting.register.map(|register| known.meter.registers[register].address());
            let source = known.meter.identity.slots.iter().find(|(known, _)| Some(*known) == slot);
            let label = source
                .and_then(|(_, source)| known.meter.index_at(*source))
                .map(|source| known.meter.label(source));
            say("span", "hint", label.unwrap_or_else(|| tr!("Cannot be read")))
        }
    };
    let setting = setting.clone();
    let propose = move || {
        let value = match typed.get() {
            typed if typed.is_empty() && !setting.choices.is_empty() => Err(tr!("Choose a new value first.")),
            typed => setting.parse(&typed),
        };
        mistake.set(value.and_then(|value| app().propose(unit, Change::Set(vec![(index, value)]))).err());
    };
    tag(
        "div",
        "setting",
        [
            form(vec![field], tr!("Change"), "", propose),
            tag("div", "present", [present]),
            problem_of(mistake),
        ],
    )
}

/// Reading the status clears a flag in the meter, so it is read only on request and every answer is kept.
fn status(known: &Known) -> Node {
    let (unit, meter, mistake) = (known.unit, known.meter.clone(), RwSignal::new(None));
    let read = button(tr!("Read status"), "", move || {
        spawn_local(async move {
            let reply = app().ask(Query { unit, request: Request::ReadStatus }).await;
            mistake.try_set(reply.err());
        });
    });
    let answers = move || {
        app()
            .live(|data| data.station.meters.get(&unit).map(|seen| seen.statuses.clone()).unwrap_or_default())
    };
    let answers = keyed(answers, move |answers| {
        all(answers.into_iter().rev().map(|(at, status)| {
            let set = meter
                .profile
                .file()
                .writing
                .status_bits
                .iter()
                .filter(|(bit, _)| status.checked_shr((*bit).into()).unwrap_or(0) & 1 == 1);
            let meaning =
                Some(join(set.map(|(_, meaning)| meaning), ". ")).filter(|meaning| !meaning.is_empty());
            say(
                "p",
                "",
                format!("{}: {}", local(at).clock(), meaning.unwrap_or_else(|| tr!("No flag is set"))),
            )
        }))
    });
    all([
        row([read]),
        hint(tr!("Reading the status clears the meter's restart flag.")),
        answers,
        problem_of(mistake),
    ])
}
