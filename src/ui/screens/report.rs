//! All that is known of the line on paper.

use super::checks::{Findings, Results};
use super::line::health;
use super::overview::readings;
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::figures::setting_tiles;
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::state::{Source, app, local};
use crate::web::PortState;
use leptos::prelude::*;

pub fn report() -> Node {
    let app = app();
    let source = move || match (app.source.get(), app.replayed.get()) {
        (_, Some(opened)) => tr!("Recording, not live: {name}", name = opened.name) + ".",
        (Source::Demo, _) => tr!("These meters are simulated."),
        _ if app.port.get() == PortState::Open => tr!("Read live from the line."),
        _ => tr!("The adapter is not connected."),
    };
    let legend = tr!("A value that is struck through is the last one read, and no longer current.");
    let origin = live_text(move || format!("{} {legend}", source()));
    let made = live_text(move || {
        format!(
            "{} · {} · Meterscope {}",
            local(app.live(|data| data.now())).date_and_clock(),
            app.line.get(),
            env!("CARGO_PKG_VERSION")
        )
    });
    let note = app.replayed.get().map_or_else(|| app.note.get(), |opened| opened.header.note.clone());
    let head = [
        say("h2", "", tr!("Meter report")),
        tag("p", "", [made]),
        tag("p", "hint", [origin]),
        if note.is_empty() { nothing() } else { say("p", "", note) },
    ];
    all([
        tag(
            "div",
            "row unprinted",
            [button(tr!("Print or save as PDF"), "primary", || _ = window().print())],
        ),
        tag(
            "div",
            "stack report",
            [
                tag("section", "panel", head),
                panel(tr!("Line health"), [health()]),
                meter_cards("stack", meter),
            ],
        ),
    ])
}

fn meter(known: Known) -> Node {
    all([
        view! { <Findings unit=known.unit drawn=true /> }.node(),
        all(setting_tiles(&known).map(|tiles| all([say("h3", "", tr!("Settings")), tiles]))),
        say("h3", "", tr!("Readings")),
        readings(&known),
        tag("div", "stack whole", [say("h3", "", tr!("Checks")), view! { <Results known /> }.node()]),
    ])
}
