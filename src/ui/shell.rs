//! The bar, the navigation, and the screen that the link asks for.

use super::controls::*;
use super::preferences::preferences;
use super::state::{Source, app};
use super::{banners, guard, kiosk, screens, support_dialog};
use crate::link::View;
use crate::text::tr;
use crate::web::{PortState, page};
use leptos::prelude::*;

pub fn shell() -> Node {
    let app = app();
    let at_start = move || app.source.get() == Source::None && !app.view.get().stands_alone();
    if app.link.read_untracked().kiosk {
        return kiosk::kiosk();
    }
    keyed(
        move || (at_start(), app.language.get()),
        |(at_start, _)| if at_start { screens::start() } else { workspace() },
    )
}

fn workspace() -> Node {
    let app = app();
    let title = view! { <h1 tabindex="-1">{live_text(move || app.view.get().label())}</h1> }.node();
    let skip = button(tr!("Skip the navigation"), "skip", || {
        page::focus_soon(document().query_selector("h1").ok().flatten())
    });
    // An import under way must outlive Connect, which is how it gets its live values.
    let shown = move || (app.view.get(), (app.view.get() != View::Profiles).then(|| app.source.get()));
    let screen = keyed(shown, |(view, _)| screens::screen(view));
    tag(
        "div",
        "workspace",
        [
            skip,
            bar(),
            navigation(),
            tag(
                "main",
                "",
                [
                    title,
                    banners::problems(),
                    banners::banners(),
                    screen,
                    guard::dialog(),
                    support_dialog::dialog(),
                ],
            ),
        ],
    )
}

fn bar() -> Node {
    let app = app();
    let status = keyed(
        move || (app.source.get(), app.port.get(), app.line.get()),
        |(source, port, line)| match (source, port) {
            (Source::None, _) => chip(Tone::Info, tr!("Not connected")),
            (Source::Replay(_), _) => chip(Tone::Warning, tr!("Replay") + " · " + &line.to_string()),
            (_, PortState::Open) => chip(Tone::Good, line.to_string()),
            (_, PortState::Opening) => chip(Tone::Info, tr!("Connecting")),
            _ => chip(Tone::Fault, tr!("No adapter")),
        },
    );
    let connection = keyed(
        move || app.source.get(),
        move |source| match source {
            Source::None => button(tr!("Connect"), "primary", move || app.connect()),
            Source::Demo => button(tr!("Leave the demo"), "", move || app.disconnect()),
            Source::Replay(_) => button(tr!("Close the recording"), "", move || app.disconnect()),
            Source::Adapter(_) => button(tr!("Disconnect"), "", move || app.disconnect()),
        },
    );
    let copy = move || {
        copy_button(tr!("Copy link"), "quiet", move || page::address_with(&app.link.read_untracked().query()))
    };
    tag(
        "header",
        "bar",
        [
            brand(),
            status,
            when(move || app.unlocked.get(), || chip(Tone::Warning, tr!("Writing unlocked"))),
            tag(
                "div",
                "row actions",
                [
                    when(move || app.is_live(), move || all([copy(), support_dialog::save_button("quiet")])),
                    connection,
                ],
            ),
        ],
    )
}

fn navigation() -> Node {
    let links = keyed(
        || app().offered_views(),
        |views: Vec<View>| all(views.into_iter().map(|view| view_link(view, view.label()))),
    );
    view! { <nav aria-label=tr!("Screens")>{tag("div", "links", [links])}{preferences()}</nav> }.node()
}
