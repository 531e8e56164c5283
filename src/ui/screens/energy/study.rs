//! One meter's energy and voltages over the chosen period.

use super::charts::{DayCharts, Heat};
use super::use_period;
use crate::energy::{LogId, Series, Study, VoltageStudy};
use crate::present::energy::{TextTable, headline, log_name};
use crate::text::{join, tr};
use crate::ui::components::{LazyDisclosure, Mistake, Table, TextRows};
use crate::ui::state::Energy;
use crate::web::clock::local;
use leptos::prelude::*;
use std::sync::Arc;

/// The latest so many are listed.
const MOST_MISHAPS: usize = 8;

pub type Studied = Signal<Arc<Study>>;

#[component]
pub fn EnergyStudy(id: LogId) -> impl IntoView {
    let (energy, period) = (expect_context::<Energy>(), use_period());
    let loaded = LocalResource::new(move || {
        energy.revision.track();
        let days = period.get();
        async move { energy.study(id, days, &Series::ALL).await.map(Arc::new) }
    });
    let study: Studied = Signal::derive(move || loaded.get().and_then(Result::ok).unwrap_or_default());
    view! {
        <Mistake cause=move || loaded.get()?.err() />
        <Show when=move || !study.read().days.is_empty()>
            <Sections study />
        </Show>
    }
}

#[component]
fn Sections(study: Studied) -> impl IntoView {
    let (chosen_date, ends) = (RwSignal::new(None), move || {
        study.with(|study| Some((study.days.first()?.clone(), study.days.last()?.clone())))
    });
    let voltages = Memo::new(move |_| {
        ends()
            .map(|(first, last)| VoltageStudy::of(&study.read().log, first.time().start..last.time().end))
            .unwrap_or_default()
    });
    let about = move || {
        let (first, last) = ends()?;
        let head = &study.read().log.head;
        // Without a name, the heading gives the model.
        let model = head.name.is_some().then(|| head.model.clone());
        let period = [format!("{} – {}", first.date, last.date), local(last.time().start).zone()];
        Some(join(model.into_iter().chain(period), " · "))
    };
    let figure = |(keyword, [label, value, remark]): (&'static str, [String; 3])| {
        view! {
            <div>
                <dt>{label}</dt>
                <dd data-derived=keyword>{value}</dd>
                <dd class="hint">{remark}</dd>
            </div>
        }
    };
    let remarks = move || {
        let (study, from) = (study.read(), ends().map(|(first, _)| first.time().start));
        let mishaps =
            study.log.head.mishaps.iter().rev().filter(|(at, _)| Some(*at) >= from).take(MOST_MISHAPS);
        let one_way =
            (!study.log.head.has_export()).then(|| tr!("This meter does not tell export from import."));
        let remarks = mishaps
            .map(|(at, mishap)| format!("{}: {}", local(*at).date_and_minute(), mishap.label()))
            .chain(one_way);
        remarks.map(|remark| view! { <li>{remark}</li> }).collect_view()
    };
    view! {
        <section class="panel study" data-meter=move || study.read().log.head.unit.0>
            <header>
                <h2>{move || tr!("Energy of {meter}", meter = log_name(&study.read().log.head))}</h2>
                <p class="hint">{about}</p>
            </header>
            <dl class="tiles figures">
                {move || headline(&study.read(), local).into_iter().map(figure).collect_view()}
            </dl>
            <ul class="hint">{remarks}</ul>
            <DayCharts study chosen_date nominal=Signal::derive(move || voltages.read().nominal) />
            <div class="halves">
                <Heat study chosen_date />
                <div class="stack whole">
                    <h3>{tr!("Voltage by ten minutes, whole period")}</h3>
                    <Figures table=move || TextTable::of_voltages(&voltages.read()) />
                    <p class="hint">
                        {tr!(
                            "The last column is the share of ten-minute means near the usual voltage that fits best. It is indicative, and no verdict under EN 50160: it rests on polled readings, and misses dips and interruptions."
                        )}
                    </p>
                </div>
            </div>
            <h3>{tr!("Totals")}</h3>
            <Figures table=move || TextTable::of_months(&study.read()) />
            <LazyDisclosure summary=tr!("Each day")>
                <Figures table=move || TextTable::of_days(&study.read()) />
            </LazyDisclosure>
            <p class="hint">
                {tr!(
                    "A total holds what the counter rose across a gap that lies within it. Estimated and missing count quarter hours."
                )}
            </p>
        </section>
    }
}

#[component]
pub fn Figures(#[prop(into)] table: Signal<TextTable>) -> impl IntoView {
    let table = Memo::new(move |_| table.get());
    let headings = Memo::new(move |_| table.read().headings.clone());
    move || {
        view! {
            <Table class="figures folds" headings=headings.get()>
                <TextRows rows=move || table.read().rows.clone() />
            </Table>
        }
    }
}
