//! What the checks ask of the user: the kind of load, the CT's plate, and the phase sequence.

use crate::analysis::{LoadKind, Plate, Rotation};
use crate::text::tr;
use crate::ui::meter_card::Known;
use crate::ui::state::app;
use crate::web::page;
use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use meterscope_profiles::{Measure, Quantity};
use strum::VariantArray;

fn tell_load(unit: UnitId, kind: Option<LoadKind>) {
    app().answer(|answers, units| answers.loads.set(unit, kind, units));
}

fn tell_rotation(unit: UnitId, rotation: Option<Rotation>) {
    app().answer(|answers, units| answers.rotations.set(unit, rotation, units));
}

/// For a button that goes once it is pressed.
fn focus_card(unit: UnitId) {
    page::focus_soon(document().query_selector(&format!("[data-meter='{unit}']")).ok().flatten());
}

#[component]
pub fn Questions(known: Known) -> impl IntoView {
    let unit = known.unit;
    let has_ratio = known.measure(Measure::total(Quantity::CtRatio)).is_some();
    let example = if known.meter.input.is_some_and(|input| input.amps() == 1) { "200/1" } else { "200/5" };
    let choice = move |kind: Option<LoadKind>| {
        view! {
            <label class="check">
                <input
                    type="radio"
                    name=format!("load-{unit}")
                    prop:checked=move || app().told(unit).load == kind
                    on:change=move |_| tell_load(unit, kind)
                />
                <span>
                    {kind.map_or_else(|| tr!("Not known"), LoadKind::label)}" "
                    <span class="hint">{kind.map(LoadKind::examples)}</span>
                </span>
            </label>
        }
    };
    let rotation = move || {
        let rotation = app().told(unit).rotation?;
        let take_back = move |_| {
            tell_rotation(unit, None);
            focus_card(unit);
        };
        Some(view! {
            <p class="hint">
                {tr!("You said that the voltages turn {order}.", order = rotation.label())}
                <button type="button" class="quiet" on:click=take_back>{tr!("Take back")}</button>
            </p>
        })
    };
    view! {
        <div class="inset">
            <fieldset class="load-kinds">
                <legend>{tr!("What is being measured?")}</legend>
                {LoadKind::VARIANTS.iter().copied().map(Some).chain([None]).map(choice).collect_view()}
            </fieldset>
            {has_ratio.then(|| view! { <PlateForm unit example /> })}
            {rotation}
        </div>
    }
}

#[component]
fn PlateForm(unit: UnitId, example: &'static str) -> impl IntoView {
    let told = untrack(|| app().told(unit).plate);
    let typed = RwSignal::new(told.map(|plate| plate.to_string()).unwrap_or_default());
    let mistake = RwSignal::new(None);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let typed = typed.get();
        let plate = (!typed.trim().is_empty()).then(|| typed.parse::<Plate>()).transpose();
        mistake.set(plate.clone().err());
        if let Ok(plate) = plate {
            app().answer(|answers, units| answers.plates.set(unit, plate, units));
        }
    };
    view! {
        <form class="row" on:submit=submit>
            <label class="field short">
                <span>{tr!("CT rating plate, A")}</span>
                <input type="text" autocomplete="off" placeholder=example bind:value=typed />
            </label>
            <button>{tr!("Check the ratio")}</button>
        </form>
        <Mistake cause=mistake />
    }
}

#[component]
pub fn Mistake(#[prop(into)] cause: Signal<Option<String>>) -> impl IntoView {
    move || {
        cause
            .get()
            .map(|cause| view! { <div class="notice" data-tone="fault" role="alert"><p>{cause}</p></div> })
    }
}

/// The load question in one row, for a finding that waits for it.
#[component]
pub fn LoadButtons(unit: UnitId) -> impl IntoView {
    let button = move |kind: LoadKind| {
        let tell = move |_| {
            tell_load(unit, Some(kind));
            focus_card(unit);
        };
        view! { <button type="button" on:click=tell>{kind.label()}<small>{kind.examples()}</small></button> }
    };
    view! {
        <fieldset class="answers unprinted">
            <legend>{tr!("What is being measured?")}</legend>
            {LoadKind::VARIANTS.iter().copied().map(button).collect_view()}
        </fieldset>
    }
}

#[component]
pub fn RotationButtons(unit: UnitId) -> impl IntoView {
    let button = move |rotation: Rotation| {
        let tell = move |_| {
            tell_rotation(unit, Some(rotation));
            focus_card(unit);
        };
        view! { <button type="button" on:click=tell>{rotation.label()}</button> }
    };
    view! {
        <fieldset class="answers unprinted">
            <legend>{tr!("Which way do the voltages turn at the meter?")}</legend>
            {Rotation::VARIANTS.iter().copied().map(button).collect_view()}
        </fieldset>
    }
}
