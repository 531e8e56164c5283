//! Every write that this browser has made, or in a replay the sender's, newest first.

use super::{LostValues, verdict_tone};
use crate::change::Entry;
use crate::text::{join, tr};
use crate::ui::components::{Chip, Disclosure, Table};
use crate::ui::state::{Navigation, Writes};
use crate::web::clock::local;
use leptos::prelude::*;

#[component]
pub fn WriteLogTable() -> impl IntoView {
    let (writes, route) = (expect_context::<Writes>(), expect_context::<Navigation>().route);
    let entries = Memo::new(move |_| {
        writes
            .shown_entries()
            .into_iter()
            .rev()
            .filter(|entry| route.get().shows(entry.unit))
            .collect::<Vec<_>>()
    });
    let none = || {
        view! {
            <p class="hint">
                {tr!("Nothing has been written. Every write is listed here, and stays after a reload.")}
            </p>
        }
    };
    view! {
        <Show when=move || !entries.read().is_empty() fallback=none>
            <Table
                class="log folds prose"
                headings=[tr!("Time"), tr!("Meter"), tr!("What changed"), tr!("Result")]
            >
                {move || entries.get().into_iter().map(|entry| view! { <EntryRow entry /> }).collect_view()}
            </Table>
        </Show>
    }
}

#[component]
fn EntryRow(entry: Entry) -> impl IntoView {
    let Entry { at, unit, model, demo, what, old, new, frames, lost, verdict, detail, .. } = entry;
    let meter = [
        Some(model).filter(|model| !model.is_empty()),
        Some(tr!("Unit {unit}", unit)),
        demo.then(|| tr!("Demo")),
    ];
    let frames = frames.into_iter().map(|frame| view! { <p class="code">{frame}</p> }).collect_view();
    let summary =
        if new.is_empty() { tr!("Values before the reset") } else { tr!("Counters before the change") };
    let change = match old {
        _ if new.is_empty() => what,
        None => format!("{what}: {new}"),
        Some(old) => format!("{what}: {old} → {new}"),
    };
    view! {
        <tr>
            <td>{local(at).date_and_clock()}</td>
            <td>{join(meter.into_iter().flatten(), " · ")}</td>
            <td>
                {change} <LostValues summary lost /> <Disclosure summary=tr!("Frames")>{frames}</Disclosure>
            </td>
            <td>
                <Chip tone=verdict_tone(verdict)>{verdict.label()}</Chip>
                <p class="hint">{detail}</p>
            </td>
        </tr>
    }
}
