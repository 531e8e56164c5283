//! The frame around each meter: its name, its state, and what to do when it has no readings.

use super::controls::*;
use super::meter_options::meter_options;
use super::reading::Slot;
use super::state::{Listed, app};
use crate::bus::Presence;
use crate::profile::{Measure, Meter};
use crate::text::{join, tr};
use crate::web::PortState;
use leptos::prelude::*;
use std::sync::Arc;

/// A meter whose model is known.
#[derive(Clone)]
pub struct Known {
    pub unit: u8,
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
        let bare = || app().roster.read().is_empty() && app().view.get() != crate::link::View::Overview;
        all([when(bare, none), tag("div", class, [cards.node()])])
    }
    build(class, Arc::new(body))
}

/// The element that carries a meter's page attributes.
pub fn meter_section(unit: u8, class: &'static str, draw: impl FnOnce(Memo<Option<Listed>>) -> Node) -> Node {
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
    view! { <section class=class data-meter=unit data-model=model data-state=state>{draw(listed)}</section> }
        .node()
}

fn card(unit: u8, body: Arc<dyn Fn(Known) -> Node + Send + Sync>) -> Node {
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
            keyed(
                move || (presence(), app().is_polling(), app().link.read().listen),
                move |state| advice(unit, state, options_open),
            ),
            keyed(known, move |known| known.map_or_else(nothing, &*body)),
        ])
    })
}

fn subtitle(unit: u8, known: Option<Known>) -> String {
    let named = app().link.read().names.contains_key(&unit);
    let Some(Known { meter, .. }) = known else {
        return if named { tr!("Unit {unit}", unit) } else { String::new() };
    };
    let parts = [
        Some(tr!("Unit {unit}", unit)),
        Some(if named {
            format!("{} {}", meter.profile.brand, meter.model)
        } else {
            meter.profile.brand.clone()
        }),
        meter.identity.firmware.map(|version| tr!("firmware {version}", version)),
        (meter.identity.assumed && !meter.profile.imported).then(|| tr!("model chosen, not detected")),
    ];
    join(parts.into_iter().flatten().filter(|part| !part.is_empty()), " · ")
}

pub fn presence_chip(presence: Presence) -> Node {
    match presence {
        Presence::Searching => chip(Tone::Info, tr!("Calling")),
        Presence::Online => chip(Tone::Good, tr!("Online")),
        Presence::Unknown => chip(Tone::Warning, tr!("Unknown device")),
        Presence::Offline => chip(Tone::Fault, tr!("No answer")),
    }
}

fn advice(
    unit: u8,
    (presence, polling, listening): (Presence, bool, bool),
    options_open: RwSignal<bool>,
) -> Node {
    let app = app();
    let choose = || {
        Vec::from_iter(
            app.is_live().then(|| button(tr!("Choose the model"), "", move || options_open.set(true))),
        )
    };
    match presence {
        Presence::Unknown if listening || !polling => notice(
            Tone::Warning,
            tr!("Unit {unit} answers the other master", unit),
            tr!("Nothing that has passed so far names its model. Choose the model to see its readings."),
            choose(),
        ),
        Presence::Unknown => notice(
            Tone::Warning,
            tr!("Unit {unit} answers, but is no model that Meterscope knows", unit),
            tr!(
                "No readings are guessed. Choose the model if you know it, import its register map, or read it in the Console."
            ),
            choose()
                .into_iter()
                .chain([view_link(crate::link::View::Profiles, tr!("Bring a register map"))])
                .collect(),
        ),
        Presence::Offline if polling && app.port.get() == PortState::Open => {
            let general = tr!(
                "Check that A and B are not swapped, and that the baud rate, parity and unit address match the meter's set-up."
            );
            let catalog = app.catalog.read();
            let hints = catalog.profiles().iter().filter_map(|profile| profile.silence_hint.clone());
            notice(
                Tone::Fault,
                tr!("Unit {unit} does not answer", unit),
                join([general].into_iter().chain(hints), " "),
                Vec::new(),
            )
        }
        Presence::Searching if listening => hint(tr!("Waiting for the other master to ask this unit.")),
        _ => nothing(),
    }
}
