//! One meter's page: what it is, how it is set, what it reads, and each check.

use super::LONGEST_FIELD;
use crate::present::report::meter_facts;
use crate::present::roster::Known;
use crate::record::Plates;
use crate::text::tr;
use crate::ui::components::{Binding, Facts, TextField};
use crate::ui::meter::SettingTiles;
use crate::ui::screens::checks::{PlateForm, Results};
use crate::ui::screens::readings::MeterReadings;
use crate::ui::state::{Checks, Connection, Readings, Report};
use leptos::prelude::*;

#[component]
pub fn MeterPage(known: Known) -> impl IntoView {
    let (readings, report, checks) =
        (expect_context::<Readings>(), expect_context::<Report>(), expect_context::<Checks>());
    let (line, unit, own) =
        (expect_context::<Connection>().settings, known.unit, StoredValue::new(known.clone()));
    let plates = Memo::new(move |_| report.handover.read().plates(unit, &own.read_value().meter.model));
    let facts = move || {
        let facts = readings.with_meter(&own.read_value(), |meter| {
            meter_facts(meter, unit, line.get(), checks.told(unit).plate, &plates.read())
        });
        facts.unwrap_or_default()
    };
    let field = move |part: fn(&mut Plates) -> &mut String| {
        let keep = move |text: String| {
            let mut plates = plates.get();
            *part(&mut plates) = text.chars().take(LONGEST_FIELD).collect();
            report.change(|handover| handover.set_plates(plates));
        };
        Binding::new(move || std::mem::take(part(&mut plates.get())), keep)
    };
    let lacks_serial =
        move || readings.with_seen(unit, |seen| seen.readout.as_ref()?.serial_number()).flatten().is_none();
    let has_settings = known.meter.readable_settings().next().is_some();
    view! {
        <Facts facts />
        <div class="row unprinted">
            <Show when=lacks_serial>
                <TextField label=tr!("Serial number on the label") value=field(|plates| &mut plates.serial) />
            </Show>
            <TextField
                label=tr!("VT rating plate")
                example="20000/100 V"
                value=field(|plates| &mut plates.vt)
            />
            <PlateForm known=known.clone() />
        </div>
        {has_settings.then(|| view! { <h3>{tr!("Settings")}</h3> })}
        <SettingTiles known=known.clone() />
        <h3>{tr!("Readings")}</h3>
        <MeterReadings known=known.clone() on_paper=true />
        <div class="stack whole">
            <h3>{tr!("Checks")}</h3>
            <Results known />
        </div>
    }
}
