//! Chooses what a kiosk shows, and gives the link that holds all of it.

use crate::link::{Link, MAX_TEXT, Panel, Theme, View};
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::link_fields::link_fields;
use crate::ui::state::app;
use crate::web::page;
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use strum::VariantArray;

fn kiosk_address() -> String {
    let link = app().link.get();
    let mut kiosk = Link { kiosk: true, support: false, view: View::default(), trends: Vec::new(), ..link };
    if app().is_live() && !kiosk.meters.is_empty() {
        kiosk.baud = Some(app().line.get().baud);
    }
    page::address_with(&kiosk.finding_the_rest().query())
}

pub fn kiosk_setup() -> Node {
    let app = app();
    let title = RwSignal::new(app.link.read_untracked().title.clone());
    let title = input_with(tr!("Title"), Input::Text, "Meterscope".into(), title.into(), move |typed| {
        app.link.update(|link| link.title = typed.trim().chars().take(MAX_TEXT).collect());
        title.set(typed);
    });
    let theme = select(
        tr!("The kiosk's theme"),
        Theme::VARIANTS.iter().map(|theme| (*theme, theme.label())),
        move || app.link.read().theme,
        move |theme| app.link.update(|link| link.theme = theme),
    );
    let units = move || app.link.read().meters.iter().map(|spec| spec.unit).collect::<Vec<_>>();
    let names = keyed(units, move |meters| {
        let field = |unit: UnitId| {
            let name = RwSignal::new(app.link.read().names.get(&unit).cloned().unwrap_or_default());
            input_with(
                tr!("Name of unit {unit}", unit),
                Input::Text,
                tr!("Its model"),
                name.into(),
                move |typed| {
                    app.rename(unit, &typed);
                    name.set(typed);
                },
            )
        };
        if meters.is_empty() {
            hint(tr!("With no meters listed, the kiosk looks for them each time that it starts."))
        } else {
            row(meters.into_iter().map(field))
        }
    });
    let switch = |panel: Panel| {
        let on = Signal::derive(move || app.link.read().panels().contains(&panel));
        checkbox(panel.label(), on, move |on| {
            app.link.update(|link| link.show = toggled(link.panels(), panel, on))
        })
    };
    let start =
        button(tr!("Start the kiosk"), "primary", || _ = window().location().assign(&kiosk_address()));
    all([
        if app.is_live() { nothing() } else { panel(tr!("Meters"), [link_fields(app.link)]) },
        panel(tr!("Display"), [row([title, theme]), names]),
        panel(
            tr!("Readings"),
            [
                tag("div", "columns", Panel::VARIANTS.iter().copied().map(switch)),
                if app.is_live() {
                    tag("p", "hint", [view_link(View::Limits, tr!("Crossed limits are shown too."))])
                } else {
                    nothing()
                },
            ],
        ),
        panel(
            tr!("Link"),
            [
                tag("p", "inset code address", [live_text(kiosk_address)]),
                row([start, copy_button(tr!("Copy the kiosk link"), "", kiosk_address)]),
                hint(tr!(
                    "Make this the start page of the kiosk's browser. It connects by itself, and cannot write to any meter."
                )),
            ],
        ),
    ])
}
