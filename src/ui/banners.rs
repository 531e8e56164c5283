//! What concerns the whole line, shown above every screen.

use super::controls::*;
use super::replay_bar::replay_bar;
use super::state::{Source, app};
use super::support_dialog::save_button;
use crate::bus::Command;
use crate::sim::Scenario;
use crate::text::{join, tr};
use crate::web::PortState;
use leptos::prelude::*;
use strum::VariantArray;

pub fn problems() -> Node {
    let opening = when(
        || app().opening.get(),
        || notice(Tone::Info, String::new(), tr!("Opening the recording."), Vec::new()),
    );
    let problems = dynamic(|| {
        all(app().problems.get().into_iter().map(|cause| {
            let dismissed = cause.clone();
            let dismiss = button(tr!("Dismiss"), "quiet", move || {
                app().problems.update(|all| all.retain(|known| *known != dismissed))
            });
            notice(Tone::Fault, String::new(), cause, vec![dismiss])
        }))
    });
    // Never while a write is under review or under way.
    let update = when(
        || app().has_update.get() && app().order.read().is_none(),
        || {
            notice(
                Tone::Info,
                String::new(),
                tr!("A new version of Meterscope is ready."),
                vec![button(tr!("Reload"), "", crate::web::lifecycle::take_update)],
            )
        },
    );
    let ports = when(
        || app().tries_ports.get(),
        || notice(Tone::Info, String::new(), tr!("Trying each port of the adapter."), Vec::new()),
    );
    all([update, opening, ports, problems])
}

pub fn banners() -> Node {
    let app = app();
    all([
        keyed(
            move || (app.source.get(), app.replayed.read().is_some()),
            move |_| app.replayed.get().map_or_else(nothing, |opened| replay_bar(&opened)),
        ),
        when(move || app.source.get() == Source::Demo, demo),
        when(move || app.is_live() && app.link.read().support, support_request),
        keyed(
            move || Some(app.port.get()).filter(|_| app.is_live()),
            |state| state.map_or_else(nothing, port),
        ),
        keyed(move || (app.is_live(), app.link.read().listen, app.other_master.get()), sharing),
        when(move || app.is_live() && app.is_scanning() && !app.link.read().listen, scanning),
    ])
}

pub fn support_request() -> Node {
    let advice = tr!(
        "Connect, and wait until the meters show or the search ends. Then save the file, and send it to them."
    );
    let save = Vec::from_iter(app().is_live().then(|| save_button("primary")));
    notice(Tone::Info, tr!("Your support desk asks for a file"), advice, save)
}

fn demo() -> Node {
    let sites = Scenario::VARIANTS.iter().map(|&site| (site, site.label()));
    let site = select(
        tr!("Site"),
        sites,
        || app().link.read().demo.unwrap_or_default(),
        |site| app().try_demo(site),
    );
    notice(
        Tone::Info,
        tr!("Demo"),
        tr!("These meters are simulated. Line faults can be switched on under Line."),
        vec![site],
    )
}

pub fn port(state: PortState) -> Node {
    let (title, advice) = match state {
        PortState::Opening | PortState::Open => return nothing(),
        PortState::Unplugged => (
            tr!("The adapter is unplugged"),
            tr!(
                "Plug it back in, and reading goes on by itself. An adapter with no serial number has to be chosen again."
            ),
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
    };
    notice(Tone::Fault, title, advice, vec![button(tr!("Choose adapter"), "", || app().connect())])
}

fn sharing((live, listening, other_master): (bool, bool, bool)) -> Node {
    match (live, listening, other_master) {
        (true, true, _) => notice(
            Tone::Info,
            tr!("Listening only"),
            match other_master {
                true => tr!("Nothing is transmitted. Readings come from what the other master asks for."),
                false => tr!("Nothing is transmitted. No other master is heard at the moment."),
            },
            vec![button(tr!("Stop listening"), "", || app().set_listening(false))],
        ),
        (true, false, true) => notice(
            Tone::Warning,
            tr!("Another master is talking on this line"),
            tr!(
                "Meterscope has stopped transmitting, and shows only what passes. It goes on by itself once the line is quiet."
            ),
            vec![button(tr!("Listen only"), "", || app().set_listening(true))],
        ),
        _ => nothing(),
    }
}

fn scanning() -> Node {
    let app = app();
    let progress = move || app.scan.get().filter(|progress| !progress.finished).unwrap_or_default();
    let state = live_text(move || {
        let (progress, line) = (progress(), app.line.get());
        let left = crate::time::rough(crate::time::secs(progress.seconds_left.into()));
        match &progress.found[..] {
            _ if app.other_master.get() => {
                tr!("Waiting for the line to be quiet, and listening at {line}.", line)
            }
            [] if progress.seconds_left == 0 => tr!("Listening first, in case the line has a master."),
            [] => tr!("Trying {line}. At most {left} left.", line, left),
            units => {
                tr!(
                    "Units found at {line}: {units}. About {left} left.",
                    units = join(units, ", "),
                    line,
                    left
                )
            }
        }
    });
    let words = [
        say("strong", "", tr!("Finding meters")),
        tag("p", "", [state]),
        progress_bar(tr!("Finding meters"), Signal::derive(move || progress().percent)),
    ];
    tag(
        "div",
        "notice scanning",
        [tag("div", "", words), button(tr!("Cancel"), "", move || app.command(Command::StopScan))],
    )
}
