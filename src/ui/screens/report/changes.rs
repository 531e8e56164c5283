//! What was found and what was changed, before and after.

use super::use_units;
use crate::present::report::{incident_row, write_row};
use crate::text::tr;
use crate::ui::components::{Table, TextRows};
use crate::ui::screens::checks::Findings;
use crate::ui::state::{Checks, Navigation, Report, Site, Writes};
use crate::web::clock::local;
use leptos::prelude::*;
use meterscope_modbus::UnitId;

#[component]
pub fn FoundAndChanged() -> impl IntoView {
    let (Report { handover, scope, .. }, checks, site) =
        (expect_context(), expect_context::<Checks>(), expect_context::<Site>());
    let (writes, route, units) =
        (expect_context::<Writes>(), expect_context::<Navigation>().route, use_units());
    let has_finding = move |unit, id: Option<&str>| {
        checks.of(unit).iter().any(|check| check.finding().is_some() && id.is_none_or(|id| id == check.id))
    };
    let with_findings =
        Memo::new(move |_| Vec::from_iter(units.get().into_iter().filter(|unit| has_finding(*unit, None))));
    let earlier = Memo::new(move |_| {
        let handover = handover.read();
        let own = handover
            .journal
            .0
            .iter()
            .filter(|incident| scope.read().has_incident(incident) && route.get().shows(incident.unit));
        let past = own.filter(|incident| {
            incident.after.is_some() || !has_finding(incident.unit, Some(&incident.check))
        });
        past.map(|incident| incident_row(incident, &site.label(incident.unit), local)).collect::<Vec<_>>()
    });
    let changes = Memo::new(move |_| {
        let own = writes
            .shown_entries()
            .into_iter()
            .filter(|entry| scope.read().has_write(entry) && route.get().shows(entry.unit));
        own.map(|entry| write_row(&entry, &site.label(entry.unit), local)).collect::<Vec<_>>()
    });
    let open = move |unit: UnitId| {
        view! {
            <div class="stack whole" data-meter=unit.0>
                <strong>{move || site.label(unit)}</strong>
                <Findings unit drawn=true />
            </div>
        }
    };
    let table = |rows: Memo<Vec<Vec<String>>>, last: String, none: String| {
        view! {
            <Show when=move || !rows.read().is_empty() fallback=move || view! { <p>{none.clone()}</p> }>
                <Table
                    class="folds prose changes"
                    headings=[tr!("Meter"), last.clone(), tr!("Before"), tr!("After")]
                >
                    <TextRows rows />
                </Table>
            </Show>
        }
    };
    view! {
        <section class="panel found">
            <h2>{tr!("What was found and what was changed")}</h2>
            <h3>{tr!("Findings that remain")}</h3>
            <Show when=move || with_findings.read().is_empty()>
                <p>{tr!("No check has a finding.")}</p>
            </Show>
            <For each=move || with_findings.get() key=|unit| *unit children=open />
            <h3>{tr!("Earlier findings")}</h3>
            {table(earlier, tr!("Finding"), tr!("None has been noted."))}
            <h3>{tr!("Changes to the meters")}</h3>
            {table(changes, tr!("What changed"), tr!("No write to these meters is on record."))}
        </section>
    }
}
