//! The frame around each meter: its name and its state.

use super::controls::*;
use super::meter_advice::{meter_advice, wrong_model};
use super::meter_options::meter_options;
use super::reading::Slot;
use super::state::{Listed, app};
use crate::bus::Presence;
use crate::text::{Keyword, join, tr};
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use meterscope_profiles::{Measure, Meter};
use std::sync::Arc;

/// A meter whose model is known.
#[derive(Clone)]
pub struct Known {
    pub unit: UnitId,
    pub meter: Arc<Meter>,
    pub single_phase: bool,
}

impl PartialEq for Known {
    fn eq(&self, other: &Self) -> bool {
        (self.unit, self.single_phase) == (other.unit, other.single_phase)
            && Arc::ptr_eq(&self.meter, &other.meter)
    }
}

impl Known {
    pub fn of(listed: &Listed) -> Option<Self> {
        Some(Self { unit: listed.unit, meter: listed.meter.clone()?, single_phase: listed.single_phase })
    }

    pub fn slot(&self, index: usize) -> Slot {
        Slot { unit: self.unit, meter: self.meter.clone(), index }
    }

    pub fn measure(&self, measure: Measure) -> Option<Slot> {
        self.meter.index_of(measure).map(|index| self.slot(index))
    }
}

/// A card for each meter, with `body` inside once the model is known.
pub fn meter_cards(class: &'static str, body: impl Fn(Known) -> Node + Send + Sync + 'static) -> Node {
    fn build(class: &'static str, body: Arc<dyn Fn(Known) -> Node + Send + Sync>) -> Node {
        let units = move || app().units();
        let cards = view! { <For each=units key=|unit| *unit children=move |unit| card(unit, body.clone()).into_render() /> };
        let none = || {
            empty(tr!("No meters yet"), tr!("Find meters or add one by its unit address, on the Overview."))
        };
        let bare = || {
            app().is_live()
                && app().roster.read().is_empty()
                && app().view.get() != crate::link::View::Overview
        };
        all([when(bare, none), tag("div", class, [cards.node()])])
    }
    build(class, Arc::new(body))
}

/// The element that carries a meter's page attributes.
pub fn meter_section(
    unit: UnitId,
    class: &'static str,
    draw: impl FnOnce(Memo<Option<Listed>>) -> Node,
) -> Node {
    let listed = Memo::new(move |_| app().roster.read().iter().find(|listed| listed.unit == unit).cloned());
    let presence = move || listed.read().as_ref().map(|listed| listed.presence);
    let model = move || match listed.get().and_then(|listed| listed.meter) {
        Some(meter) => meter.model.clone(),
        None if presence() == Some(Presence::Unknown) => "unknown".into(),
        None => String::new(),
    };
    let state = move || {
        if matches!(presence(), Some(Presence::Online | Presence::Unknown)) { "online" } else { "offline" }
    };
    let body = draw(listed);
    view! { <section class=class tabindex="-1" data-meter=unit.0 data-model=model data-state=state>{body}</section> }.node()
}

fn card(unit: UnitId, body: Arc<dyn Fn(Known) -> Node + Send + Sync>) -> Node {
    meter_section(unit, "panel meter", move |listed| {
        let presence = move || listed.read().as_ref().map_or(Presence::Offline, |listed| listed.presence);
        let known = move || listed.read().as_ref().and_then(Known::of);
        let unsaved = move || known().is_some_and(|known| app().has_unsaved_change(unit, &known.meter.model));
        let options_open = RwSignal::new(false);
        let titles = [
            tag("h2", "", [live_text(move || app().meter_name(unit))]),
            tag("p", "hint", [live_text(move || subtitle(unit, known()))]),
        ];
        let toggle = when(
            || app().is_live(),
            move || {
                let toggle = move |_| options_open.update(|open| *open = !*open);
                view! { <button class="quiet" aria-expanded=move || options_open.get().to_string() on:click=toggle>{tr!("Options")}</button> }.node()
            },
        );
        all([
            tag(
                "header",
                "",
                [
                    tag("div", "titles", titles),
                    when(unsaved, || chip(Tone::Warning, tr!("Not saved"))),
                    keyed(presence, presence_chip),
                    toggle,
                ],
            ),
            when(move || options_open.get(), move || meter_options(unit, move || options_open.set(false))),
            meter_advice(unit, presence, options_open),
            keyed(
                move || known()?.meter.identity.detected.clone(),
                move |detected| all(detected.map(|detected| wrong_model(unit, detected))),
            ),
            keyed(known, move |known| known.map_or_else(nothing, &*body)),
        ])
    })
}

fn subtitle(unit: UnitId, known: Option<Known>) -> String {
    let named = app().link.read().names.contains_key(&unit);
    let Some(Known { meter, .. }) = known else {
        return if named { tr!("Unit {unit}", unit) } else { String::new() };
    };
    let parts = [
        Some(tr!("Unit {unit}", unit)),
        Some(if named { meter.make_and_model() } else { meter.profile.brand().to_owned() }),
        meter.identity.firmware.map(|version| tr!("firmware {version}", version)),
        (meter.identity.assumed && !meter.profile.is_imported()).then(|| tr!("model chosen, not detected")),
        meter
            .identity
            .order
            .map(|order| tr!("word order chosen: {order}", order = order.keyword().to_uppercase())),
    ];
    join(parts.into_iter().flatten().filter(|part| !part.is_empty()), " · ")
}

fn presence_chip(presence: Presence) -> Node {
    chip([Tone::Info, Tone::Good, Tone::Warning, Tone::Fault][presence as usize], presence.label())
}
