//! The unattended display: one tile for each meter, in pages that turn by themselves.

mod day;
mod frame;
mod tile;

use crate::present::kiosk::alerts_in_turn;
use crate::text::tr;
use crate::ui::broker::BrokerNotices;
use crate::ui::components::{Button, Notice, Tone};
use crate::ui::frame::{PortTrouble, ProblemNotices, ProgressNotices};
use crate::ui::screens::{Alert, AlertNotices, use_alerts};
use crate::ui::state::{Connection, Line, Navigation, Readings, Session};
use crate::web::chooser;
pub use frame::{KioskFrame, Labelled, use_pages};
use leptos::prelude::*;
use tile::Tile;

#[component]
pub fn KioskDisplay() -> impl IntoView {
    let (connection, line, roster) =
        (expect_context::<Connection>(), expect_context::<Line>(), expect_context::<Readings>().roster);
    let route = expect_context::<Navigation>().route;
    // In the order of the link.
    let units = Memo::new(move |_| {
        let plan = line.plan.read();
        let others = roster.read().units().into_iter().filter(|unit| plan.meter(*unit).is_none());
        plan.meters
            .iter()
            .map(|spec| spec.unit)
            .chain(others)
            .filter(|unit| route.get().shows(*unit))
            .collect::<Vec<_>>()
    });
    let pages = use_pages(move || units.read().len());
    let notices = move || {
        view! {
            <ProgressNotices />
            <ProblemNotices />
            <Show when=move || !connection.has_source()>
                <Waiting />
            </Show>
            <PortTrouble />
            <BrokerNotices />
            <Show when=move || connection.is_live() && roster.read().is_empty()>
                <Notice title=tr!("Finding meters") />
            </Show>
            <Alerts turns=pages.turns />
        }
    };
    view! {
        <KioskFrame pages notices>
            <ForEnumerate each=move || units.get() key=|unit| *unit let(place, unit)>
                <div hidden=move || place.get() / pages.layout.get().per_page != pages.current()>
                    <Tile unit />
                </div>
            </ForEnumerate>
        </KioskFrame>
    }
}

#[component]
fn Waiting() -> impl IntoView {
    let (connection, session) = (expect_context::<Connection>(), expect_context::<Session>());
    let first_time = || {
        tr!(
            "Plug in the adapter, press Connect and choose it. After that, Chrome and Edge start the display by themselves. Firefox asks at every start."
        )
    };
    move || {
        let (title, text) = match connection.awaits_adapter.get() {
            true => (tr!("Waiting for the adapter"), chooser::serial_obstacle().unwrap_or_else(first_time)),
            false => (
                tr!("Not connected"),
                tr!("Mend the link, or press Connect to go on without what is wrong in it."),
            ),
        };
        view! {
            <Notice tone=Tone::Warning title text>
                <Button primary=true on:click=move |_| session.connect()>
                    {tr!("Connect")}
                </Button>
            </Notice>
        }
    }
}

/// More alerts than fit take turns, each numbered.
#[component]
fn Alerts(turns: Signal<usize>) -> impl IntoView {
    let all = use_alerts();
    let alerts = Memo::new(move |_| {
        let all = all.read();
        let places = alerts_in_turn(all.len(), turns.get());
        let numbered = |&place: &usize| match places.len() < all.len() {
            true => Alert {
                state: format!("{} / {} · {}", place + 1, all.len(), all[place].state),
                ..all[place].clone()
            },
            false => all[place].clone(),
        };
        places.iter().map(numbered).collect()
    });
    view! { <AlertNotices alerts /> }
}
