//! Getting meters on screen: by a scan, or by their addresses.

use crate::bus::{MeterSpec, usual_settings};
use crate::link::{BAUD_RATES, Link, View, parse_units};
use crate::text::{join, tr};
use crate::ui::controls::*;
use crate::ui::state::app;
use leptos::prelude::*;
use meterscope_modbus::{LineSettings, Parity};
use strum::VariantArray;

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Usual,
    AllRates,
    Present,
}

fn settings(reach: Reach, stop_bits: u8) -> Vec<LineSettings> {
    let present = LineSettings { stop_bits, ..app().link.read_untracked().line() };
    let mut all = vec![present];
    let rates = BAUD_RATES.into_iter().filter(|_| reach == Reach::AllRates);
    let others = rates.flat_map(|baud| {
        Parity::VARIANTS.iter().map(move |&parity| LineSettings { baud, parity, stop_bits })
    });
    for line in usual_settings(present).into_iter().filter(|_| reach != Reach::Present).chain(others) {
        all.extend(Some(LineSettings { stop_bits, ..line }).filter(|line| !all.contains(line)));
    }
    all
}

pub fn find_meters() -> Node {
    let app = app();
    let (units, mistake) = (RwSignal::new(String::new()), RwSignal::new(None));
    let add = move || match parse_units(&units.get()) {
        Ok(parsed) => {
            // The user knows the address, so a scan that has found nothing would only be in the way.
            if app.scan.read().as_ref().is_none_or(|scan| scan.found.is_empty()) {
                app.set_line(app.link.with_untracked(Link::line));
            }
            parsed
                .into_iter()
                .filter(|unit| app.link.read_untracked().meter(*unit).is_none())
                .for_each(|unit| app.watch(MeterSpec::unit(unit)));
            units.set(String::new());
            mistake.set(None);
        }
        Err(cause) => mistake.set(Some(tr!("That is no unit address: {cause}.", cause))),
    };
    let address =
        input_with(tr!("Unit address"), Input::Number, "3, 31".into(), units.into(), move |typed| {
            units.set(typed)
        });
    let (reach, stop_bits) =
        (RwSignal::new(Reach::Usual), RwSignal::new(app.link.read_untracked().line().stop_bits));
    let reaches = [
        (Reach::Usual, tr!("2400 to 38400 baud")),
        (Reach::AllRates, tr!("1200 to 115200 baud")),
        (Reach::Present, tr!("The present setting only")),
    ];
    let scan = form(
        vec![
            pick(tr!("Try"), reaches, reach),
            pick(tr!("Stop bits"), [1, 2].map(|bits| (bits, bits.to_string())), stop_bits),
        ],
        tr!("Find meters"),
        "",
        move || app.start_scan(settings(reach.get(), stop_bits.get())),
    );
    let can_scan = move || !app.link.read().listen;
    let scan = view! { <div hidden=move || !can_scan()>{scan}</div> }.node();
    panel(
        tr!("Find or add meters"),
        [
            outcome(),
            tag("div", "row apart", [form(vec![address], tr!("Add meter"), "", add), scan]),
            problem_of(mistake),
        ],
    )
}

fn outcome() -> Node {
    let app = app();
    let finished = move || {
        app.scan
            .get()
            .filter(|scan| scan.finished && !app.is_scanning())
            .map(|scan| (scan, app.roster.read().is_empty()))
    };
    keyed(finished, |finished| match finished {
        Some((scan, _)) if !scan.noisy.is_empty() => notice(
            Tone::Warning,
            tr!("Only noise came back from unit {units}", units = join(scan.noisy.iter().take(12), ", ")),
            tr!("Two devices may share that address, or A and B may be swapped."),
            vec![view_link(View::Line, tr!("See the line's health"))],
        ),
        Some((_, true)) => notice(
            Tone::Warning,
            tr!("No meter was found"),
            tr!(
                "Check that A and B are not swapped, that the meter is powered, and that it is set to Modbus RTU. Then try again."
            ),
            Vec::new(),
        ),
        _ => nothing(),
    })
}
