//! One day's power and voltage, and the heat map from which the day can be chosen.

use super::study::{Figures, Studied};
use crate::energy::{Day, Mark};
use crate::present::energy::{DayChart, HeatMap, TextTable, day_shown, direction_labels};
use crate::present::figure::derived;
use crate::text::tr;
use crate::ui::components::{Button, DayPlot, LazyDisclosure, Shapes};
use crate::ui::meter::PhaseLabel;
use crate::web::clock::local;
use leptos::ev::MouseEvent;
use leptos::html::Div;
use leptos::prelude::*;
use meterscope_profiles::Phase;

type ChosenDate = RwSignal<Option<String>>;

/// Each entry is the class of what is drawn, and its meaning.
#[component]
fn Key(#[prop(into)] entries: Signal<Vec<(&'static str, String)>>) -> impl IntoView {
    let entry = |(class, label)| {
        view! {
            <span>
                <i class=class />
                {label}
            </span>
        }
    };
    view! { <p class="key">{move || entries.get().into_iter().map(entry).collect_view()}</p> }
}

#[component]
pub fn DayCharts(study: Studied, chosen_date: ChosenDate, nominal: Signal<Option<f64>>) -> impl IntoView {
    let place = Memo::new(move |_| day_shown(&study.read(), chosen_date.read().as_deref()));
    let day_at = move |step: isize| study.read().days.get(place.get().checked_add_signed(step)?).cloned();
    let day = move || -> Day { day_at(0).unwrap_or_default() };
    let step = move |label: String, step| {
        view! {
            <Button
                disabled=move || day_at(step).is_none()
                on:click=move |_| chosen_date.set(day_at(step).map(|day| day.date))
            >
                {label}
            </Button>
        }
    };
    let key = move || {
        let directions = ["import", "export"]
            .into_iter()
            .zip(direction_labels())
            .take(1 + usize::from(study.read().log.head.has_export()));
        directions
            .chain([("import estimated", Mark::Estimated.label()), ("missing", Mark::Missing.label())])
            .collect()
    };
    let phases = move || {
        let has = |phase: &usize| {
            study
                .read()
                .log
                .voltages
                .within(&(0..u32::MAX))
                .last()
                .is_some_and(|(_, last)| last.0[*phase].is_some())
        };
        (0..3).filter(has).map(|phase| view! { <PhaseLabel phase=Phase::LINES[phase] /> }).collect_view()
    };
    view! {
        <div class="row centred day">
            <strong aria-live="polite">{move || day().date}</strong>
            {step(tr!("Day before"), -1)}
            {step(tr!("Day after"), 1)}
        </div>
        <div class="halves whole">
            <div class="stack">
                <h3>{tr!("Mean power by quarter hour")}</h3>
                <DayPlot
                    label=tr!("Mean power by quarter hour")
                    chart=move || DayChart::of_power(&study.read(), &day(), local)
                />
                <Key entries=Signal::derive(key) />
            </div>
            <div class="stack">
                <h3>{tr!("Voltage by ten minutes")}</h3>
                <DayPlot
                    label=tr!("Voltage by ten minutes")
                    chart=move || DayChart::of_voltage(&study.read(), &day(), nominal.get(), local)
                />
                <p class="key">
                    {phases}
                    <span>{tr!("Mean, in a band from minimum to maximum. Dashed: nominal ± 10 %")}</span>
                </p>
            </div>
        </div>
        <LazyDisclosure summary=tr!("Each quarter hour of this day")>
            <Figures table=move || TextTable::of_quarters(&study.read(), &day(), local) />
        </LazyDisclosure>
    }
}

#[component]
pub fn Heat(study: Studied, chosen_date: ChosenDate) -> impl IntoView {
    let (map, area) = (Memo::new(move |_| HeatMap::of(&study.read(), local)), NodeRef::<Div>::new());
    let date = move |place: usize| study.read().days.get(place).map(|day| day.date.clone());
    let count = move || study.read().days.len();
    // The buttons above do the same by keyboard.
    let choose = move |click: MouseEvent| {
        let Some(area) = area.get().map(|area| area.get_bounding_client_rect()) else { return };
        chosen_date.set(date(((click.client_x() - area.left()) / area.width() * count() as f64) as usize));
    };
    let key = move || {
        let ends = ["import", "export"]
            .into_iter()
            .zip(direction_labels())
            .zip(map.read().highest_watts)
            .filter(|(_, watts)| *watts > 0.0);
        let ends = ends.map(|((class, label), watts)| {
            (class, tr!("{label}, up to {power}", label, power = derived(watts, "W", 0)))
        });
        ends.chain([("missing", Mark::Missing.label())]).collect()
    };
    view! {
        <div class="stack whole">
            <h3>{tr!("Mean power by day and hour")}</h3>
            <div class="plot heat" role="img" aria-label=tr!("Mean power by day and hour")>
                <div class="scale">
                    {["0 h", "6 h", "12 h", "18 h", "24 h"].map(|hour| view! { <span>{hour}</span> })}
                </div>
                <div node_ref=area on:click=choose>
                    <svg viewBox=move || format!("0 0 {} 24", count()) preserveAspectRatio="none">
                        <Shapes shapes=Signal::derive(move || map.read().shapes.clone()) />
                        <path
                            class="chosen"
                            d=move || {
                                format!(
                                    "M{} 0h1v24h-1z",
                                    day_shown(&study.read(), chosen_date.read().as_deref()),
                                )
                            }
                        />
                    </svg>
                </div>
                <div class="times">
                    <span>{move || date(0)}</span>
                    <span>{move || date(count().saturating_sub(1))}</span>
                </div>
            </div>
            <Key entries=Signal::derive(key) />
        </div>
    }
}
