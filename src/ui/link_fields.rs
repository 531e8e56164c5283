//! The fields that say what a link reads, for making one with no line at hand.

use super::controls::*;
use crate::bus::MeterSpec;
use crate::link::{BAUD_RATES, Link, parse_units};
use crate::text::{join, tr};
use leptos::prelude::*;
use meterscope_modbus::Parity;
use strum::VariantArray;

pub fn parity_label(parity: Parity) -> String {
    match parity {
        Parity::None => tr!("None"),
        Parity::Even => tr!("Even"),
        Parity::Odd => tr!("Odd"),
    }
}

pub fn link_fields(link: RwSignal<Link>) -> Node {
    let typed = RwSignal::new(join(link.read_untracked().meters.iter().map(|spec| spec.unit), ", "));
    let mistake = RwSignal::new(None);
    let units = input_with(tr!("Unit address"), Input::Text, tr!("Find meters"), typed.into(), move |text| {
        let parsed = if text.trim().is_empty() { Ok(Vec::new()) } else { parse_units(&text) };
        mistake.set(parsed.as_ref().err().map(|cause| tr!("That is no unit address: {cause}.", cause)));
        typed.set(text);
        // A slip must not turn the link into one that scans the customer's line.
        let Ok(units) = parsed else { return };
        link.update(|link| {
            let before = Link { meters: std::mem::take(&mut link.meters), ..Link::default() };
            for unit in units {
                link.set_meter(before.meter(unit).cloned().unwrap_or(MeterSpec::unit(unit)));
            }
        });
    });
    let rates =
        [(None, tr!("Automatic"))].into_iter().chain(BAUD_RATES.map(|baud| (Some(baud), baud.to_string())));
    let baud = select(
        tr!("Baud rate"),
        rates,
        move || link.read().baud,
        move |baud| link.update(|link| link.baud = baud),
    );
    let parity = move || {
        let parities = Parity::VARIANTS.iter().map(|&parity| (parity, parity_label(parity)));
        select(
            tr!("Parity"),
            parities,
            move || link.read().line().parity,
            move |parity| link.update(|link| link.parity = Some(parity)),
        )
    };
    let listen =
        checkbox(tr!("Listen only: never transmit"), Signal::derive(move || link.read().listen), move |on| {
            link.update(|link| link.listen = on)
        });
    all([row([units, baud, when(move || link.read().baud.is_some(), parity), listen]), problem_of(mistake)])
}
