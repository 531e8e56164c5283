//! The unattended display: one tile for each meter, in pages that turn by themselves.

mod tile;

use super::banners;
use super::controls::*;
use super::meter_card::{Known, meter_section};
use super::screens::{alert_notices, alerts};
use super::state::{Source, app, wall_clock};
use crate::text::tr;
use crate::web::{chooser, page};
use leptos::prelude::*;
use tile::tile;

const PAGE_SECONDS: u64 = 12;
/// More than this many tiles cannot be read across a room.
const MOST_TILES: usize = 6;
const MOST_ALERTS: usize = 4;
const SMALLEST_TILE: (f64, f64) = (400.0, 320.0);

#[derive(Clone, Copy, PartialEq)]
struct Layout {
    columns: usize,
    rows: usize,
    per_page: usize,
    pages: usize,
}

/// The fewest pages that keep tiles large, filled evenly, in the grid that makes them largest.
fn layout(count: usize, (width, height): (f64, f64)) -> Layout {
    let fitting =
        (width / SMALLEST_TILE.0).max(1.0) as usize * (height * 0.9 / SMALLEST_TILE.1).max(1.0) as usize;
    let pages = count.div_ceil(fitting.clamp(1, MOST_TILES)).max(1);
    let per_page = count.div_ceil(pages).max(1);
    let size = |columns: &usize| {
        (width / *columns as f64 / SMALLEST_TILE.0)
            .min(height / per_page.div_ceil(*columns) as f64 / SMALLEST_TILE.1 * 0.9)
    };
    let columns = (1..=per_page).rev().max_by_key(|columns| (1000.0 * size(columns)) as u32).unwrap_or(1);
    Layout { columns, rows: per_page.div_ceil(columns), per_page, pages }
}

/// How often the pages have turned.
fn turns() -> usize {
    app().live(|data| (data.now() - data.began_at).as_secs() / PAGE_SECONDS) as usize
}

/// More alerts than fit take turns, each numbered. There are always as many, so the tiles keep their size.
fn alerts_in_turn() -> Vec<(Tone, String, String)> {
    let alerts = alerts();
    let count = alerts.len();
    if count <= MOST_ALERTS {
        return alerts;
    }
    let numbered = |place: usize| {
        let (tone, what, state) = alerts[place % count].clone();
        (tone, what, format!("{} / {count} · {state}", place % count + 1))
    };
    (turns() * MOST_ALERTS..).take(MOST_ALERTS).map(numbered).collect()
}

pub fn kiosk() -> Node {
    let app = app();
    let units = move || {
        let (link, roster) = (app.link.read(), app.roster.read());
        let found = roster.iter().map(|listed| listed.unit).filter(|unit| link.meter(*unit).is_none());
        link.meters.iter().map(|spec| spec.unit).chain(found).collect::<Vec<_>>()
    };
    let layout = Memo::new(move |_| app.live(|_| layout(units().len(), page::window_size())));
    let page = Memo::new(move |_| turns() % layout.get().pages);
    let meters = keyed(units, move |units| {
        all(units.into_iter().enumerate().map(|(place, unit)| {
            let tile = meter_section(unit, "tile", move |listed| {
                tile(unit, move || listed.read().as_ref().and_then(Known::of))
            });
            view! { <div hidden=move || place / layout.get().per_page != page.get()>{tile}</div> }.node()
        }))
    });
    let grid = move || format!("repeat({}, 1fr) / repeat({}, 1fr)", layout.get().rows, layout.get().columns);
    let pages = live_text(move || {
        if layout.get().pages > 1 {
            format!("{} / {}", page.get() + 1, layout.get().pages)
        } else {
            String::new()
        }
    });
    let title = app.link.read_untracked().title.clone();
    let head = [
        say("h1", "", if title.is_empty() { "Meterscope".into() } else { title }),
        when(move || app.source.get() == Source::Demo, || chip(Tone::Info, tr!("Demo"))),
        tag("span", "", [pages]),
        tag("time", "", [live_text(move || app.live(|_| wall_clock().clock()[..5].to_owned()))]),
    ];
    let waiting = || {
        let connect = vec![button(tr!("Connect"), "primary", || super::state::app().connect())];
        if !super::state::app().auto_connects.get() {
            let advice = tr!("Mend the link, or press Connect to go on without what is wrong in it.");
            return notice(Tone::Warning, tr!("Not connected"), advice, connect);
        }
        let advice = chooser::serial_obstacle().unwrap_or_else(|| tr!("Plug in the adapter. The first time, press Connect and choose it. After that the display starts by itself."));
        notice(Tone::Warning, tr!("Waiting for the adapter"), advice, connect)
    };
    let searching = || notice(Tone::Info, tr!("Finding meters"), String::new(), Vec::new());
    let notices = [
        banners::problems(),
        when(move || app.source.get() == Source::None, waiting),
        keyed(move || app.port.get(), banners::port),
        when(move || app.is_live() && app.roster.read().is_empty(), searching),
        keyed(alerts_in_turn, alert_notices),
    ];
    let meters = view! { <div class="meters" style:grid-template=grid>{meters}</div> };
    tag("main", "kiosk", [tag("header", "", head), tag("div", "notices", notices), meters.node()])
}
