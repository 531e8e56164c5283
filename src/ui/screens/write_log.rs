//! Every write that this browser has made, newest first.

use crate::change::{Entry, WriteLog};
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::guard::{lost_values, verdict_tone};
use crate::ui::state::{app, local};
use leptos::prelude::*;

pub fn write_log() -> Node {
    keyed(
        || match app().replayed.get() {
            Some(opened) => WriteLog::parse(&opened.header.write_log).unwrap_or_default().entries,
            None => app().write_log.read().entries.clone(),
        },
        |entries| match entries.is_empty() {
            true => {
                hint(tr!("Nothing has been written. Every write is listed here, and stays after a reload."))
            }
            false => table(
                "log folds prose",
                vec![tr!("Time"), tr!("Meter"), tr!("What changed"), tr!("Result")],
                all(entries.into_iter().rev().map(entry_row)),
            ),
        },
    )
}

fn entry_row(entry: Entry) -> Node {
    let meter = [
        entry.model,
        tr!("Unit {unit}", unit = entry.unit),
        if entry.demo { tr!("Demo") } else { String::new() },
    ];
    let change = match (entry.old, entry.new) {
        (_, new) if new.is_empty() => entry.what,
        (None, new) => format!("{}: {new}", entry.what),
        (Some(old), new) => format!("{}: {old} → {new}", entry.what),
    };
    let frames = disclosure(tr!("Frames"), entry.frames.into_iter().map(|frame| say("p", "code", frame)));
    tag(
        "tr",
        "",
        [
            say("td", "", local(entry.at).date_and_clock()),
            say("td", "", crate::text::join(meter.iter().filter(|part| !part.is_empty()), " · ")),
            tag("td", "", [text(change), lost_values(tr!("Values before the reset"), &entry.lost), frames]),
            tag("td", "", [chip(verdict_tone(entry.verdict), entry.verdict.label()), hint(entry.detail)]),
        ],
    )
}
