//! The commissioning report: what a technician signs, and a customer files.

mod changes;
mod cover;
mod meter;

use super::energy::{EnergyStudy, PeriodSelect};
use super::line::Health;
use crate::record::Handover;
use crate::text::{join, shortened, tr};
use crate::ui::components::{Binding, Button, Checkbox, Panel, TextArea, TextField, use_draft};
use crate::ui::meter::MeterCards;
use crate::ui::state::{Connection, Energy, Navigation, Readings, Report};
use crate::web::page;
use changes::FoundAndChanged;
use cover::Cover;
use leptos::prelude::*;
use meter::MeterPage;
use meterscope_modbus::UnitId;

const LONGEST_FIELD: usize = 200;
const LONGEST_NOTES: usize = 5000;

/// The meters that the report is about.
fn use_units() -> Memo<Vec<UnitId>> {
    let (roster, route) = (expect_context::<Readings>().roster, expect_context::<Navigation>().route);
    Memo::new(move |_| roster.read().units().into_iter().filter(|unit| route.get().shows(*unit)).collect())
}

#[component]
pub fn ReportScreen() -> impl IntoView {
    let (handover, energy, units) =
        (expect_context::<Report>().handover, expect_context::<Energy>(), use_units());
    let (with_energy, began_at) =
        (use_draft("report has energy", || false), expect_context::<Connection>().began_at);
    Effect::new(move || {
        began_at.track();
        with_energy.get().then(|| energy.open());
    });
    Effect::new(move || {
        let parts = [tr!("Commissioning report"), shortened(handover.read().site.trim(), 70)];
        page::set_root_text("--page-foot", &join(parts.iter().filter(|part| !part.is_empty()), " · "));
    });
    on_cleanup(|| page::set_root_text("--page-foot", ""));
    let logs = move || {
        Vec::from_iter(
            units.get().into_iter().filter(|_| with_energy.get()).filter_map(|unit| energy.running(unit)),
        )
    };
    view! {
        <Fields with_energy />
        <div class="stack report">
            <Cover />
            <MeterCards let:known>
                <MeterPage known />
            </MeterCards>
            <For each=logs key=|id| *id let:id>
                <EnergyStudy id />
            </For>
            <FoundAndChanged />
            <Signatures />
            <Panel title=tr!("Line health") attr:class="panel health">
                <Health />
            </Panel>
        </div>
    }
}

#[component]
fn Fields(with_energy: RwSignal<bool>) -> impl IntoView {
    let report = expect_context::<Report>();
    let field = move |part: fn(&mut Handover) -> &mut String, longest| {
        let keep = move |text: String| {
            report.change(|handover| *part(handover) = text.chars().take(longest).collect())
        };
        Binding::new(move || std::mem::take(part(&mut report.handover.get())), keep)
    };
    let begin_anew = move |_| {
        let question = tr!(
            "Begin a report for another site? The fields are emptied, and earlier findings and writes are left out."
        );
        if window().confirm_with_message(&question) == Ok(true) {
            report.begin_anew();
        }
    };
    view! {
        <section class="panel unprinted">
            <div class="row">
                <TextField label=tr!("Site") value=field(|handover| &mut handover.site, LONGEST_FIELD) />
                <TextField
                    label=tr!("Customer")
                    value=field(|handover| &mut handover.customer, LONGEST_FIELD)
                />
                <TextField
                    label=tr!("Technician")
                    value=field(|handover| &mut handover.technician, LONGEST_FIELD)
                />
            </div>
            <TextArea label=tr!("Notes") value=field(|handover| &mut handover.notes, LONGEST_NOTES) />
            <div class="row">
                <Button primary=true on:click=|_| _ = window().print()>
                    {tr!("Print or save as PDF")}
                </Button>
                <Button on:click=begin_anew>{tr!("New report")}</Button>
                <Checkbox label=tr!("Add each meter's energy") value=with_energy />
                <Show when=move || with_energy.get()>
                    <PeriodSelect />
                </Show>
            </div>
        </section>
    }
}

#[component]
fn Signatures() -> impl IntoView {
    let handover = expect_context::<Report>().handover;
    let signer = move |role: String, name: fn(&Handover) -> &String| {
        view! {
            <div>
                <strong>{role}</strong>
                <p>{move || shortened(name(&handover.read()), LONGEST_FIELD)}</p>
                <p class="hint">{tr!("Place, date and signature")}</p>
            </div>
        }
    };
    view! {
        <section class="panel whole">
            <h2>{tr!("Signatures")}</h2>
            <div class="signatures">
                {signer(tr!("Technician"), |handover| &handover.technician)}
                {signer(tr!("Customer"), |handover| &handover.customer)}
            </div>
        </section>
    }
}
