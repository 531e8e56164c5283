//! Every value of every meter, with its addresses and raw words.

use crate::hex_text;
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::reading::{Precision, reading};
use crate::wording::MeterWords;
use leptos::prelude::*;
use meterscope_modbus::Table;

/// More rows than any built-in meter has. An imported map can have 20,000, which no page draws smoothly.
const MOST_ROWS: usize = 1000;

pub fn registers() -> Node {
    let search = RwSignal::new(String::new());
    let search_box =
        input_with(tr!("Search"), Input::Search, tr!("A name or an address"), search.into(), move |typed| {
            search.set(typed)
        });
    all([row([search_box]), meter_cards("stack", move |known| register_table(known, search))])
}

/// An address must match whole, so that 17 does not find 1017. Words may match in part.
fn matches(known: &Known, index: usize, search: &str) -> bool {
    let (meter, register) = (&known.meter, &known.meter.registers[index]);
    let wire = u32::from(register.address());
    let label = format!("{} {}", meter.label(index), register.unit()).to_lowercase();
    search.to_lowercase().split([' ', ',']).all(|word| match hex_text::parse_number(word) {
        Some(number) if [wire, wire + u32::from(meter.profile.file().first_address)].contains(&number) => {
            true
        }
        _ => label.contains(word) || (meter.profile.file().hex_addresses && word == format!("{wire:04x}")),
    })
}

fn register_table(known: Known, search: RwSignal<String>) -> Node {
    let searched = known.clone();
    let found = move || {
        (0..searched.meter.registers.len())
            .filter(|index| matches(&searched, *index, &search.read()))
            .collect::<Vec<_>>()
    };
    keyed(found, move |found| {
        if found.is_empty() {
            return hint(tr!("No register of this meter matches the search."));
        }
        let headings = vec![tr!("Reading"), tr!("Value"), tr!("Manual"), tr!("Wire"), tr!("Raw words")];
        let more = (found.len() > MOST_ROWS).then(|| {
            hint(tr!(
                "The first {shown} of {count} are listed. Search to see the others.",
                shown = MOST_ROWS,
                count = found.len()
            ))
        });
        all([table(
            "registers",
            headings,
            all(found.into_iter().take(MOST_ROWS).map(|index| register_row(&known, index))),
        )]
        .into_iter()
        .chain(more))
    })
}

fn register_row(known: &Known, index: usize) -> Node {
    let slot = known.slot(index);
    let span = slot.register().span;
    let wire = if span.table == Table::Input {
        tr!("input {address}", address = span.start)
    } else {
        span.start.to_string()
    };
    let watched = slot.clone();
    let raw = live_text(move || {
        watched.with(|readout, _| hex_text::words(readout.raw_words(index))).unwrap_or_default()
    });
    tag(
        "tr",
        "",
        [
            say("th", "", known.meter.label(index)),
            tag("td", "", [reading(slot, Precision::Exact)]),
            say("td", "code", known.meter.profile.file().manual_address(span.start)),
            say("td", "code", wire),
            tag("td", "code", [raw]),
        ],
    )
}
