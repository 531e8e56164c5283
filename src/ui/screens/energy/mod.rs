//! Energy by quarter hour, day and month: a row for each meter, and one meter's study.

mod charts;
mod logs;
mod study;

use crate::energy::{LogId, Series};
use crate::present::energy::{PERIODS, energy_sheets};
use crate::text::tr;
use crate::ui::components::{Button, Empty, Mistake, Notice, Select, Tone, use_draft};
use crate::ui::state::{Connection, Energy, LogListing, Navigation};
use crate::web::{clock, files, reader};
use leptos::prelude::*;
use logs::{EarlierLogs, Summary};
pub use study::EnergyStudy;

/// In days. The report shares it.
pub fn use_period() -> RwSignal<u32> {
    use_draft("energy period", || PERIODS[1])
}

#[component]
pub fn PeriodSelect() -> impl IntoView {
    let options = PERIODS.map(|days| (days, tr!("The last {count} days", count = days)));
    view! { <Select label=tr!("Period") options value=use_period() /> }
}

#[component]
pub fn EnergyScreen() -> impl IntoView {
    let (energy, connection, route) =
        (expect_context::<Energy>(), expect_context::<Connection>(), expect_context::<Navigation>().route);
    Effect::new(move || connection.began_at.with(|_| energy.open()));
    let listed = move |is_running| {
        let mut logs = energy.listings.get().unwrap_or_default();
        logs.retain(|log| log.is_running == is_running && route.get().shows(log.unit));
        logs
    };
    let (running, earlier) = (Memo::new(move |_| listed(true)), Memo::new(move |_| listed(false)));
    let chosen = use_draft("energy log", || None::<LogId>);
    let shown = Memo::new(move |_| {
        let (running, earlier) = (running.read(), earlier.read());
        let own = running.iter().chain(&*earlier).find(|log| Some(log.id) == chosen.get());
        let first = running.iter().min_by_key(|log| log.unit);
        // With a line, another site's log is never shown unasked.
        let latest = earlier.iter().max_by_key(|log| log.time.1).filter(|_| !connection.has_source());
        own.or(first).or(latest).map(|log| log.id)
    });
    let none = move || match (energy.listings.read().is_some(), connection.is_live()) {
        (false, _) => view! { <progress aria-label=tr!("Energy") /> }.into_any(),
        (true, true) => view! {
            <Empty
                title=tr!("No energy yet")
                advice=tr!("A log starts once a meter gives its energy or its power.")
            />
        }
        .into_any(),
        (true, false) => view! {
            <Empty
                title=tr!("No energy yet")
                advice=tr!("Each meter is logged for as long as it is connected.")
            />
        }
        .into_any(),
    };
    view! {
        <Show when=move || {
            energy.is_persistent.get() == Some(false) && !connection.is_demo() && connection.is_live()
        }>
            <Notice
                tone=Tone::Warning
                title=tr!("The browser has refused persistent storage")
                text=tr!(
                    "It may delete these logs when the disk runs low. Install or bookmark Meterscope and connect again, or save a support file now and then."
                )
            />
        </Show>
        <Show when=move || shown.read().is_some() fallback=move || none>
            <Toolbar shown running />
        </Show>
        <Show when=move || { running.read().len() > 1 }>
            <Summary logs=running shown chosen />
        </Show>
        <For each=move || shown.get() key=|id| *id let:id>
            <EnergyStudy id />
        </For>
        <Show when=move || !earlier.read().is_empty()>
            <EarlierLogs logs=earlier shown chosen />
        </Show>
    }
}

#[component]
fn Toolbar(shown: Memo<Option<LogId>>, running: Memo<Vec<LogListing>>) -> impl IntoView {
    let (energy, period) = (expect_context::<Energy>(), use_period());
    let export = Action::new_local(move |ids: &Vec<LogId>| {
        let (ids, days) = (ids.clone(), period.get_untracked());
        async move {
            // The voltages of many meters would be more than a sheet should hold.
            let series = if ids.len() == 1 { &Series::ALL[..] } else { &Series::ENERGY };
            let mut studies = Vec::new();
            for id in ids {
                studies.push(energy.study(id, days, series).await?);
            }
            let bytes = reader::write_workbook(energy_sheets(&studies, clock::local)?).await?;
            files::download(
                &format!("meterscope-energy-{}.xlsx", clock::wall_clock().for_file_name()),
                &bytes,
            );
            Ok(())
        }
    });
    view! {
        <div class="row unprinted">
            <PeriodSelect />
            <Button
                disabled=export.pending()
                on:click=move |_| _ = export.dispatch(shown.get().into_iter().collect())
            >
                {tr!("This meter as a spreadsheet")}
            </Button>
            <Show when=move || { running.read().len() > 1 }>
                <Button
                    disabled=export.pending()
                    on:click=move |_| _ = export.dispatch(running.read().iter().map(|log| log.id).collect())
                >
                    {tr!("All meters as a spreadsheet")}
                </Button>
            </Show>
        </div>
        <Mistake cause=move || export.value().get()?.err() />
    }
}
