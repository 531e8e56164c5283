//! What concerns the whole line, shown above every screen.

use super::SaveSupportFile;
use super::replay_bar::ReplayBar;
use crate::link::{Route, View};
use crate::sim::Scenario;
use crate::text::{join, tr};
use crate::time::{rough, secs};
use crate::ui::broker::{BrokerNotices, LiveBar};
use crate::ui::components::{Binding, Button, Notice, RouteLink, Select, Tone};
use crate::ui::state::{Connection, DeskRequest, Line, Replay, Session, Watching};
use crate::web::PortState;
use leptos::prelude::*;
use strum::VariantArray;

#[component]
pub fn Banners() -> impl IntoView {
    let (connection, line, replay) =
        (expect_context::<Connection>(), expect_context::<Line>(), expect_context::<Replay>());
    let watching = expect_context::<Watching>();
    view! {
        <BrokerNotices />
        <Show when=move || watching.is_shown()>
            <LiveBar />
        </Show>
        <ShowLet some=move || replay.opened.get().filter(|_| !watching.is_shown()) let:opened>
            <ReplayBar opened />
        </ShowLet>
        <Show when=move || connection.is_live()>
            <DeskNotice />
            <PortTrouble />
            <Show when=move || line.is_listening()>
                <Listening />
            </Show>
            <Show when=move || !line.is_listening() && connection.hears_other_master.get()>
                <OtherMaster />
            </Show>
            <Show when=move || !line.is_listening() && line.is_scanning()>
                <Scanning />
            </Show>
        </Show>
    }
}

#[component]
pub fn DemoStrip() -> impl IntoView {
    let (connection, line, session) =
        (expect_context::<Connection>(), expect_context::<Line>(), expect_context::<Session>());
    let sites = || Scenario::VARIANTS.iter().map(|&site| (site, site.label()));
    let site = move || {
        Binding::new(move || line.plan.read().demo.unwrap_or_default(), move |site| session.change_demo(site))
    };
    let replay = expect_context::<Replay>();
    view! {
        <Show when=move || replay.shows_simulated()>
            <aside class="demo" aria-label=tr!("Demo")>
                <strong>{tr!("Demo")}</strong>
                <span class:wide=move || connection.is_demo()>{tr!("These meters are simulated.")}</span>
                <Show when=move || connection.is_demo()>
                    <Select label=tr!("Site") options=sites() value=site() />
                    <span class="wide">
                        <RouteLink to=Route::from(View::Line)>{tr!("Switch on a line fault")}</RouteLink>
                    </span>
                </Show>
            </aside>
        </Show>
    }
}

#[component]
pub fn DeskNotice() -> impl IntoView {
    let (connection, desk) = (expect_context::<Connection>(), expect_context::<DeskRequest>());
    let advice = || {
        tr!(
            "Connect, and wait until the meters show or the search ends. Then save the file, and send it to them."
        )
    };
    view! {
        <Show when=move || desk.is_open.get()>
            <Notice title=tr!("Your support desk asks for a file") text=advice()>
                <Show when=move || connection.is_live()>
                    <SaveSupportFile primary=true />
                </Show>
            </Notice>
        </Show>
    }
}

#[component]
pub fn PortTrouble() -> impl IntoView {
    let (port, session) = (expect_context::<Connection>().port, expect_context::<Session>());
    move || {
        let (title, text) = port_trouble(port.get())?;
        Some(view! {
            <Notice tone=Tone::Fault title text>
                <Button on:click=move |_| session.connect()>{tr!("Choose adapter")}</Button>
            </Notice>
        })
    }
}

/// What is wrong, and what to do.
fn port_trouble(state: PortState) -> Option<(String, String)> {
    Some(match state {
        PortState::Opening | PortState::Open => return None,
        PortState::Unplugged => (
            tr!("The adapter is unplugged"),
            tr!("Plug it back in. If reading does not go on by itself, choose it again."),
        ),
        PortState::Ambiguous => (
            tr!("Several adapters of the same make are plugged in"),
            tr!("The browser cannot tell them apart. Choose the right one."),
        ),
        PortState::OtherTab => (
            tr!("Another tab has this adapter"),
            tr!("Close that Meterscope tab or disconnect it, and this one takes over."),
        ),
        PortState::Faulty(cause) => (
            tr!("The computer reports an error on the adapter"),
            tr!(
                "The port is being opened again. If this goes on, replug the adapter, or try another USB socket. The browser says: {cause}",
                cause
            ),
        ),
        PortState::Failed(cause) => (
            tr!("The port will not open"),
            tr!(
                "Close any other program that uses the adapter. On Linux, your user must be in the dialout group. The browser says: {cause}",
                cause
            ),
        ),
    })
}

#[component]
fn Listening() -> impl IntoView {
    let (connection, line) = (expect_context::<Connection>(), expect_context::<Line>());
    let text = move || match connection.hears_other_master.get() {
        true => tr!("Nothing is transmitted. Readings come from what the other master asks for."),
        false => tr!("Nothing is transmitted. No other master is heard at the moment."),
    };
    view! {
        <Notice title=tr!("Listening only") text>
            <Button on:click=move |_| line.set_listening(false)>{tr!("Stop listening")}</Button>
        </Notice>
    }
}

#[component]
fn OtherMaster() -> impl IntoView {
    let line = expect_context::<Line>();
    let text = tr!(
        "Meterscope has stopped transmitting, and shows only what passes. It goes on by itself once the line is quiet."
    );
    view! {
        <Notice tone=Tone::Warning title=tr!("Another master is talking on this line") text>
            <Button on:click=move |_| line.set_listening(true)>{tr!("Listen only")}</Button>
        </Notice>
    }
}

#[component]
fn Scanning() -> impl IntoView {
    let (connection, line) = (expect_context::<Connection>(), expect_context::<Line>());
    let progress = move || connection.scan.get().filter(|progress| !progress.finished).unwrap_or_default();
    let state = move || {
        let (progress, line) = (progress(), connection.settings.get());
        let left = rough(secs(progress.seconds_left.into()));
        match &progress.found[..] {
            _ if connection.hears_other_master.get() => {
                tr!("Waiting for the line to be quiet, and listening at {line}.", line)
            }
            [] if progress.seconds_left == 0 => tr!("Listening first, in case the line has a master."),
            [] => tr!("Trying {line}. At most {left} left.", line, left),
            units => tr!(
                "Units found at {line}: {units}. About {left} left.",
                units = join(units, ", "),
                line,
                left
            ),
        }
    };
    view! {
        <div class="notice scanning">
            <div>
                <strong>{tr!("Finding meters")}</strong>
                <p>{state}</p>
                <progress max="100" aria-label=tr!("Finding meters") value=move || progress().percent />
            </div>
            <Button on:click=move |_| line.stop_scan()>{tr!("Cancel")}</Button>
        </div>
    }
}
