//! Chosen readings as xlsx.

use super::export::ChosenRange;
use crate::present::exported::{KINDS, exported};
use crate::present::set_membership;
use crate::record::{INTERVALS, Intervals};
use crate::text::tr;
use crate::time::rough;
use crate::ui::components::{Binding, Button, Checkbox, Mistake, Select, use_draft};
use crate::ui::state::{Connection, Past, Readings, Replay, Site};
use crate::web::clock::local;
use crate::web::{files, reader};
use crate::wording::Label;
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use std::time::Duration;

#[component]
pub fn Spreadsheet(range: ChosenRange) -> impl IntoView {
    let (past, readings, site) =
        (expect_context::<Past>(), expect_context::<Readings>(), expect_context::<Site>());
    let (opened, began_at) = (expect_context::<Replay>().opened, expect_context::<Connection>().began_at);
    let (kinds, with_trends) =
        (use_draft("export kinds", || KINDS[..4].to_vec()), use_draft("export trends", || true));
    let (interval, wanted) =
        (use_draft("export interval", || None::<Duration>), use_draft("export meter", || None::<UnitId>));
    let only = move || wanted.get().filter(|unit| readings.roster.read().known(*unit).is_some());
    let begin = move || {
        let range = range.run(())?;
        let (began, ended) = opened.get().map_or((began_at.get(), readings.now()), |opened| {
            (opened.recording.began(), opened.recording.ended())
        });
        let start = began.max(*range.start());
        let trends = if with_trends.get() { site.notes.get().trends } else { Vec::new() };
        let points = exported(&readings.roster.read(), only(), &kinds.read(), &trends);
        let labelled = points.into_iter().map(|point| (point, site.point_label(point))).collect();
        let rows = readings.with_line(|station, _| {
            Intervals::new(station, labelled, start..=ended.min(*range.end()), interval.get())
        })?;
        Ok::<_, String>((format!("meterscope-readings-{}.xlsx", local(ended).for_file_name()), start, rows))
    };
    let export = Action::new_local(move |(): &()| {
        let begun = begin();
        async move {
            let (name, start, mut rows) = begun?;
            past.events(start, &mut |event| rows.feed(event)).await;
            reader::write_workbook(vec![rows.finish(local)?])
                .await
                .map(|bytes| files::download(&name, &bytes))
        }
    });
    let meters = Memo::new(move |_| {
        let meters = Vec::from_iter(
            readings.roster.read().all_known().map(|known| (Some(known.unit), site.label(known.unit))),
        );
        [vec![(None, tr!("Every meter"))], meters].concat()
    });
    let intervals = [(None, tr!("Automatic"))]
        .into_iter()
        .chain(INTERVALS.map(|interval| (Some(interval), rough(interval))));
    let kind = move |kind: meterscope_profiles::Quantity| {
        let value = Binding::new(
            move || kinds.read().contains(&kind),
            move |on| set_membership(&mut kinds.write(), kind, on),
        );
        view! { <Checkbox label=kind.label() value /> }
    };
    view! {
        <h3>{tr!("Chosen readings, for a spreadsheet")}</h3>
        <div class="columns">
            {KINDS.map(kind)}<Checkbox label=tr!("Those added under Trends") value=with_trends />
        </div>
        <div class="row">
            {move || {
                view! {
                    <Select
                        label=tr!("Meters")
                        options=meters.get()
                        value=Binding::new(only, move |unit| wanted.set(unit))
                    />
                }
            }} <Select label=tr!("A row every") options=intervals value=interval />
            <Button primary=true disabled=export.pending() on:click=move |_| _ = export.dispatch(())>
                {tr!("Save spreadsheet")}
            </Button>
        </div>
        <p class="hint">
            {tr!(
                "A row has the mean of each reading from its time on, and the last of each counter and power factor."
            )}
        </p>
        <Mistake cause=move || export.value().get()?.err() />
    }
}
