//! The lock on writing, and the review that every write passes through.

use super::controls::*;
use super::state::app;
use crate::bus::Command;
use crate::change::{Finding, Order, Procedure, Verdict};
use crate::hex_text;
use crate::text::tr;
use crate::web::PortState;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::UnitId;
use std::sync::Arc;

pub fn write_lock() -> Node {
    let app = app();
    keyed(
        move || app.unlocked.get(),
        move |unlocked| match unlocked {
            true => notice(
                Tone::Warning,
                tr!("Writing is unlocked"),
                tr!(
                    "Each change is still shown for review first. Writing locks again after five idle minutes, or on disconnect."
                ),
                vec![button(tr!("Lock"), "", move || app.command(Command::Lock))],
            ),
            false => {
                let possible = Signal::derive(move || app.is_polling() && app.port.get() == PortState::Open);
                let unlock =
                    button_if(tr!("Unlock writing"), "", possible, move || app.command(Command::Unlock));
                notice(
                    Tone::Info,
                    tr!("Read-only"),
                    tr!("Nothing can be written to any meter until you unlock writing."),
                    vec![unlock],
                )
            }
        },
    )
}

/// Why a write was not proposed. It is dropped on unlocking, which may well have been the reason.
pub fn write_mistake() -> RwSignal<Option<String>> {
    let mistake = RwSignal::new(None);
    Effect::new(move || {
        app().unlocked.track();
        mistake.set(None);
    });
    mistake
}

#[derive(Clone)]
enum Stage {
    Reading,
    Review(Arc<Procedure>),
    Writing,
    Done(Arc<Procedure>, Vec<Finding>),
    Stopped(String),
}

pub fn dialog() -> Node {
    let identity = || app().order.read().as_ref().map(|order| Arc::as_ptr(order) as usize);
    keyed(identity, |_| app().order.get().map_or_else(nothing, review_dialog))
}

fn close() {
    app().order.set(None);
}

fn review_dialog(order: Arc<Order>) -> Node {
    let stage = RwSignal::new(Stage::Reading);
    let target = match (order.meter(), order.unit) {
        (_, UnitId::BROADCAST) => tr!("Write to every device on the line"),
        (None, unit) => tr!("Write to the unknown device at unit {unit}", unit),
        (Some(meter), unit) => tr!(
            "Write to the {brand} {model} at unit {unit}",
            brand = meter.profile.brand(),
            model = meter.model,
            unit
        ),
    };
    spawn_local(async move {
        let prepared = app().prepare(&order).await;
        stage.try_set(prepared.map_or_else(Stage::Stopped, |procedure| Stage::Review(Arc::new(procedure))));
    });
    let close_button = || row([button(tr!("Close"), "", close)]);
    let step = move || std::mem::discriminant(&*stage.read());
    let body = keyed(step, move |_| match stage.get() {
        Stage::Reading => {
            all([hint(tr!("Reading the present values.")), row([button(tr!("Cancel"), "", close)])])
        }
        Stage::Review(procedure) => review(procedure, stage),
        Stage::Writing => notice(
            Tone::Info,
            tr!("Writing and reading back"),
            tr!("Keep the adapter plugged in."),
            Vec::new(),
        ),
        Stage::Done(procedure, findings) => {
            // A new order, so that it is read and reviewed afresh.
            let order = procedure.order.clone();
            let again =
                button(tr!("Try again"), "primary", move || app().order.set(Some(Arc::new(order.clone()))));
            let again = findings.iter().any(|finding| finding.was_busy).then_some(again);
            let results = procedure.items.iter().zip(findings).map(|(item, finding)| {
                let title = format!("{}: {}", item.name, finding.verdict.label());
                notice(verdict_tone(finding.verdict), title, finding.detail, Vec::new())
            });
            all([all(results), row([button(tr!("Close"), "", close)].into_iter().chain(again))])
        }
        Stage::Stopped(cause) => {
            all([notice(Tone::Fault, tr!("Nothing was written"), cause, Vec::new()), close_button()])
        }
    });
    let dismiss = move || {
        if !matches!(stage.get_untracked(), Stage::Writing) {
            close();
        }
    };
    // The Back button changes the screen behind a dialog.
    let opened_on = app().view.get_untracked();
    Effect::new(move || {
        if app().view.get() != opened_on {
            dismiss()
        }
    });
    modal(target, body, dismiss)
}

pub fn verdict_tone(verdict: Verdict) -> Tone {
    match verdict {
        Verdict::Confirmed => Tone::Good,
        Verdict::NotTaken => Tone::Fault,
        Verdict::Unverified => Tone::Warning,
    }
}

pub fn lost_values(summary: String, lost: &[(String, String)]) -> Node {
    let rows = all(lost.iter().map(|(name, value)| cells([name.clone(), value.clone()])));
    if lost.is_empty() {
        nothing()
    } else {
        disclosure(summary, [table("", vec![tr!("Reading"), tr!("Value")], rows)])
    }
}

fn review(procedure: Arc<Procedure>, stage: RwSignal<Stage>) -> Node {
    let (commands, values): (Vec<_>, Vec<_>) = procedure.items.iter().partition(|item| item.role.is_some());
    let changes = values.iter().map(|item| {
        cells([
            item.name.clone(),
            item.old.clone().unwrap_or_else(|| tr!("Cannot be read")),
            item.new.clone(),
        ])
    });
    let changes = if values.is_empty() {
        nothing()
    } else {
        table("", vec![tr!("Setting"), tr!("Old value"), tr!("New value")], all(changes))
    };
    let (typed, word, erases) = (RwSignal::new(String::new()), tr!("ERASE"), procedure.erases_energy);
    let confirmation = match erases {
        true => all([
            notice(
                Tone::Fault,
                tr!("This erases energy counters for good"),
                tr!("They may be used for billing. Their values go into the write log first."),
                Vec::new(),
            ),
            input(tr!("Type {word} to confirm", word), Input::Text, typed),
        ]),
        false => nothing(),
    };
    let summary = all([
        all(commands.iter().map(|item| say("strong", "", item.name.clone()))),
        changes,
        all(procedure
            .effects
            .iter()
            .map(|effect| notice(Tone::Warning, String::new(), effect.clone(), Vec::new()))),
        lost_values(tr!("Values that will be lost"), &procedure.lost),
        say("h3", "", tr!("Frames that will be written")),
        tag("div", "inset code", procedure.writes().iter().map(|frame| say("p", "", hex_text::bytes(frame)))),
        confirmation,
    ]);
    let allowed = Signal::derive(move || {
        app().unlocked.get() && (!erases || typed.read().trim().eq_ignore_ascii_case(&word))
    });
    let write = button_if(tr!("Write"), if erases { "danger" } else { "primary" }, allowed, move || {
        let procedure = procedure.clone();
        // A double click must not write twice.
        if matches!(
            stage.try_update(|stage| std::mem::replace(stage, Stage::Writing)),
            Some(Stage::Review(_))
        ) {
            spawn_local(async move {
                let outcome = app().carry_out(&procedure).await;
                stage.try_set(
                    outcome.map_or_else(Stage::Stopped, |findings| Stage::Done(procedure, findings)),
                );
            });
        }
    });
    all([summary, when(|| !app().unlocked.get(), write_lock), row([button(tr!("Cancel"), "", close), write])])
}
