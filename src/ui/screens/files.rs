//! Support files, recordings and exports.

use super::compare::compare;
use crate::link::{Link, View};
use crate::record::{Dialect, Export};
use crate::text::{byte_size, tr};
use crate::time::rough;
use crate::ui::controls::*;
use crate::ui::link_fields::link_fields;
use crate::ui::state::{Source, TRAFFIC_SPANS, app, local};
use crate::ui::support_dialog::{contents, note_field, save_button};
use crate::web::recordings::{self, CAP_BYTES, Listing};
use crate::web::{clock, files, locale, page};
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::Timestamp;

pub fn files() -> Node {
    let app = app();
    let connected = app.source.get() != Source::None;
    all([
        if app.is_live() { saving() } else { nothing() },
        app.replayed.get().map_or_else(nothing, |opened| {
            if opened.header.saved.is_empty() {
                nothing()
            } else {
                panel(tr!("This file"), [contents(&opened.header)])
            }
        }),
        panel(
            tr!("Open a support file"),
            [
                row([file_button(tr!("Choose a file"), move |file| app.open_file(file))]),
                hint(tr!(
                    "Or drop it anywhere on the page. It needs no adapter, and stays on this computer."
                )),
            ],
        ),
        if connected { exports() } else { nothing() },
        if app.is_live() { nothing() } else { request() },
        panel(tr!("Compare two support files"), [compare()]),
        panel(tr!("Recordings in this browser"), [stored()]),
    ])
}

fn saving() -> Node {
    let spans = TRAFFIC_SPANS.map(|span| (span, tr!("The last {time}", time = rough(span))));
    panel(
        tr!("Support file"),
        [note_field(), row([pick(tr!("Traffic"), spans, app().traffic_span), save_button("primary")])],
    )
}

/// For a desk, which has no line of its own to copy a link from.
fn request() -> Node {
    let link = RwSignal::new(Link { support: true, ..Link::default() });
    let address = move || page::address_with(&link.get().finding_the_rest().query());
    let advice = hint(tr!(
        "Fill in what you know, and send the link. It asks the customer to connect and save a file, in their own language."
    ));
    let shown = tag("p", "inset code address", [live_text(address)]);
    panel(
        tr!("Ask for a support file"),
        [advice, link_fields(link), shown, row([copy_button(tr!("Copy link"), "", address)])],
    )
}

fn exports() -> Node {
    let (app, mistake, busy) = (app(), RwSignal::new(None), RwSignal::new(false));
    let (from, to) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let dialect =
        RwSignal::new(if locale::writes_decimal_comma() { Dialect::Semicolon } else { Dialect::Comma });
    let export = move |of_readings: bool| {
        // A field that is half filled in has an empty value, which would mean the whole recording.
        if let Ok(Some(_)) = document().query_selector("input[type=datetime-local]:invalid") {
            return mistake.set(Some(tr!("Give both the date and the time, or neither.")));
        }
        let range = clock::parse_time(&from.get()).unwrap_or(Timestamp::EPOCH)
            ..=clock::parse_time(&to.get())
                .map_or(Timestamp::MAX, |to| to + std::time::Duration::from_micros(999_999));
        let (start, dialect, name) = (*range.start(), dialect.get(), |unit| app.meter_name(unit));
        let mut export = app.peek(|data| match of_readings {
            true => Export::readings(&data.station, dialect, range, local, &name),
            false => Export::traffic(&data.station, dialect, range, local),
        });
        busy.set(true);
        spawn_local(async move {
            app.past_events(start, &mut |event| export.feed(event)).await;
            let name = format!(
                "meterscope-{}-{}.csv",
                if of_readings { "readings" } else { "traffic" },
                local(app.peek(|data| data.now())).for_file_name()
            );
            mistake.try_set(export.finish().map(|bytes| files::download(&name, &bytes)).err());
            busy.try_set(false);
        });
    };
    let dialects = [
        (Dialect::Comma, tr!("Commas, decimal points")),
        (Dialect::Semicolon, tr!("Semicolons, decimal commas")),
    ];
    let idle = Signal::derive(move || !busy.get());
    let controls = [
        input(tr!("From"), Input::Time, from),
        input(tr!("To"), Input::Time, to),
        pick(tr!("Format"), dialects, dialect),
        button_if(tr!("Readings as CSV"), "", idle, move || export(true)),
        button_if(tr!("Traffic as CSV"), "", idle, move || export(false)),
    ];
    let report = tag("p", "", [view_link(View::Report, tr!("A report to print or save as PDF"))]);
    panel(
        tr!("Export"),
        [
            row(controls),
            hint(tr!("Leave the times empty for the whole recording.")),
            problem_of(mistake),
            report,
        ],
    )
}

fn stored() -> Node {
    let (listings, mistake) = (RwSignal::new(Vec::<Listing>::new()), RwSignal::new(None));
    let load = move || {
        spawn_local(async move {
            match recordings::list().await {
                Ok(all) => _ = listings.try_set(all),
                Err(cause) => {
                    _ = mistake.try_set(Some(tr!("The browser's storage cannot be read: {cause}", cause)))
                }
            }
        });
    };
    load();
    if let Ok(timer) = set_interval_with_handle(load, std::time::Duration::from_secs(3)) {
        on_cleanup(move || timer.clear());
    }
    let used = live_text(move || {
        let used = byte_size(listings.read().iter().map(|listing| listing.bytes).sum());
        tr!(
            "Traffic is recorded as it happens. {used} of {cap} are in use. Past that, the oldest is dropped first.",
            used,
            cap = byte_size(CAP_BYTES)
        )
    });
    let line = move |id: Timestamp| {
        let listing =
            move || listings.read().iter().find(|listing| listing.id == id).cloned().unwrap_or_default();
        let column = |spell: fn(Listing) -> String| tag("td", "", [live_text(move || spell(listing()))]);
        let is_running = app().peek(|data| data.recorder.as_ref().is_some_and(|recorder| recorder.id == id));
        let delete = move || {
            if window().confirm_with_message(&tr!("Delete this recording for good?")).unwrap_or(false) {
                spawn_local(async move {
                    mistake.try_set(recordings::delete(id).await.err());
                    load();
                });
            }
        };
        let open = button_if(tr!("Open"), "quiet", Signal::derive(move || listing().bytes > 0), move || {
            app().open_recording(listing())
        });
        let size = |listing: Listing| match (listing.bytes, listing.began > listing.id) {
            (0, _) => tr!("Dropped to make room"),
            (bytes, true) => tr!("{size}; its oldest part was dropped", size = byte_size(bytes)),
            (bytes, false) => byte_size(bytes),
        };
        let columns = [
            column(|listing| local(listing.began).date_and_clock()),
            column(|listing| rough(listing.ended - listing.began)),
            column(
                |listing| {
                    if listing.demo { tr!("Demo") } else { crate::text::shortened(&listing.meters, 80) }
                },
            ),
            column(size),
            tag(
                "td",
                "",
                [
                    open,
                    if is_running {
                        chip(Tone::Good, tr!("Under way"))
                    } else {
                        button(tr!("Delete"), "quiet", delete)
                    },
                ],
            ),
        ];
        tag("tr", "", columns)
    };
    let list = keyed(
        move || listings.read().iter().rev().map(|listing| listing.id).collect::<Vec<_>>(),
        move |ids| match ids.is_empty() {
            true => empty(tr!("No recordings yet"), tr!("One starts each time that you connect.")),
            false => table(
                "recordings folds",
                vec![tr!("Began"), tr!("Lasted"), tr!("Meters"), tr!("Size"), String::new()],
                all(ids.into_iter().map(line)),
            ),
        },
    );
    all([tag("p", "hint", [used]), problem_of(mistake), list])
}
