//! The first screen: Connect, or try the demo.

use crate::link::View;
use crate::sim::Scenario;
use crate::text::{join, tr};
use crate::ui::banners;
use crate::ui::controls::*;
use crate::ui::preferences::preferences;
use crate::ui::state::app;
use crate::web::chooser;
use leptos::prelude::*;

pub fn start() -> Node {
    let app = app();
    let obstacle = chooser::serial_obstacle();
    let link = app.link.get_untracked();
    let next = match &link.meters[..] {
        _ if link.listen => tr!("After Connect, Meterscope only listens. It transmits nothing."),
        meters if meters.is_empty() || link.scan => tr!(
            "Plug in a USB-RS485 adapter. After Connect, Meterscope finds the meters by itself. It only reads, until you unlock writing."
        ),
        meters => tr!(
            "After Connect, Meterscope reads unit {units} at {line}.",
            units = join(meters.iter().map(|spec| spec.unit), ", "),
            line = link.line()
        ),
    };
    let choices = [
        button_if(tr!("Connect"), "primary", obstacle.is_none().into(), move || app.connect()),
        button(tr!("Try the demo"), "", move || app.try_demo(Scenario::default())),
    ];
    let brands = join(
        app.catalog
            .read_untracked()
            .profiles()
            .iter()
            .filter(|profile| profile.file().identify.is_some())
            .map(|profile| profile.brand()),
        ", ",
    );
    tag(
        "main",
        "start",
        [
            tag("h1", "", [brand()]),
            say("p", "lead", tr!("See what your energy meters measure, and whether they are wired right.")),
            if link.support { banners::support_request() } else { nothing() },
            tag("div", "row choices", choices),
            obstacle
                .map_or_else(|| hint(next), |cause| notice(Tone::Warning, String::new(), cause, Vec::new())),
            banners::problems(),
            tag(
                "footer",
                "",
                [
                    row([
                        view_link(View::Files, tr!("Open or ask for a support file")),
                        view_link(View::Kiosk, tr!("Set up a kiosk")),
                        view_link(View::Traffic, tr!("Decode pasted hex")),
                        view_link(View::Profiles, tr!("Bring a register map")),
                    ]),
                    hint(tr!("Modbus RTU meters by {brands}. Nothing is uploaded.", brands)),
                    preferences(),
                ],
            ),
        ],
    )
}
