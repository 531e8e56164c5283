//! The first page: who, where and when, and a verdict for each meter.

use super::{LONGEST_NOTES, use_units};
use crate::present::report::serial_number;
use crate::present::standing::Verdict;
use crate::text::{join, shortened, tr};
use crate::ui::components::{Facts, Table};
use crate::ui::meter::{VerdictMark, use_listed};
use crate::ui::state::{Checks, Connection, Readings, Replay, Report, Site, Support};
use crate::web::PortState;
use crate::web::clock::{local, zone_name};
use leptos::prelude::*;
use meterscope_modbus::UnitId;

#[component]
pub fn Cover() -> impl IntoView {
    let (connection, readings, units) =
        (expect_context::<Connection>(), expect_context::<Readings>(), use_units());
    let (replay @ Replay { opened, .. }, handover, support) =
        (expect_context(), expect_context::<Report>().handover, expect_context::<Support>());
    let origin = move || {
        let source = match opened.get() {
            Some(opened) => Some(tr!("Recording, not live: {name}", name = opened.name()) + "."),
            None if connection.is_demo() => None,
            None if connection.port.get() == PortState::Open => Some(tr!("Read live from the line.")),
            None => Some(tr!("The adapter is not connected.")),
        };
        join(
            replay.shows_simulated().then(|| tr!("These meters are simulated.")).into_iter().chain(source),
            " ",
        )
    };
    let zone = zone_name();
    let facts = move || {
        let (handover, now) = (handover.read(), local(readings.now()));
        let note = opened.get().map_or_else(|| support.note.get(), |opened| opened.header.note.clone());
        let facts = [
            (tr!("Site"), handover.site.clone()),
            (tr!("Customer"), handover.customer.clone()),
            (tr!("Technician"), handover.technician.clone()),
            (tr!("Date"), format!("{} {} ({zone})", now.date_and_minute(), now.zone())),
            (tr!("Line"), connection.settings.get().to_string()),
            (tr!("Source"), format!("{} Meterscope {}", origin(), env!("CARGO_PKG_VERSION"))),
            (tr!("Notes"), format!("{}\n{note}", handover.notes).trim().into()),
        ];
        facts.map(|(label, value)| (label, shortened(&value, 2 * LONGEST_NOTES))).to_vec()
    };
    view! {
        <section class="panel cover">
            <h2>{tr!("Commissioning report")}</h2>
            <Facts facts />
            <h3>{tr!("Meters")}</h3>
            <Table
                class="folds"
                headings=[tr!("Meter"), tr!("Unit"), tr!("Model"), tr!("Serial number"), tr!("Verdict")]
            >
                <For each=move || units.get() key=|unit| *unit let:unit>
                    <MeterRow unit />
                </For>
            </Table>
            <p class="hint">
                {tr!(
                    "A verdict rests on the meter's own readings, and on what each check on its page says that it assumed."
                )} " " {tr!("A value that is struck through is the last one read, and no longer current.")}
            </p>
        </section>
    }
}

#[component]
fn MeterRow(unit: UnitId) -> impl IntoView {
    let (checks, readings, site) =
        (expect_context::<Checks>(), expect_context::<Readings>(), expect_context::<Site>());
    let (listed, handover) = (use_listed(unit), expect_context::<Report>().handover);
    let serial = Memo::new(move |_| {
        let known = listed.get().known?;
        readings.with_meter(&known, |meter| {
            serial_number(meter, &handover.read().plates(unit, &known.meter.model))
        })?
    });
    let verdict = Memo::new(move |_| {
        checks.standing(unit).map(|standing| standing.verdict).filter(|verdict| *verdict != Verdict::None)
    });
    view! {
        <tr>
            <th scope="row">{move || site.name(unit)}</th>
            <td>{unit.0}</td>
            <td>{move || listed.get().known.map_or("—".into(), |known| known.meter.make_and_model())}</td>
            <td>{move || serial.get().unwrap_or("—".into())}</td>
            <td>
                {move || verdict.get().map(|verdict| view! { <VerdictMark verdict /> })}
                <p class="hint">
                    {move || (!readings.is_online(unit)).then(|| listed.read().state_in_words())}
                </p>
            </td>
        </tr>
    }
}
