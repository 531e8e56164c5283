//! A meter's energy and power today, and in the days before.

use crate::energy::Series;
use crate::link::Panel;
use crate::present::kiosk::Lately;
use crate::present::roster::{Known, Slot};
use crate::text::{Keyword, join, number, rounded, tr};
use crate::ui::components::DayPlot;
use crate::ui::state::{DayCounts, Energy, Readings};
use crate::web::clock;
use leptos::prelude::*;
use meterscope_modbus::UnitId;
use meterscope_profiles::{Measure, Quality, Quantity};
use rust_decimal::prelude::ToPrimitive;

/// It is worked out, not read, so it has no `data-register`.
#[component]
pub fn EnergyToday(counter: Slot) -> impl IntoView {
    let (counts, readings) = (expect_context::<DayCounts>(), expect_context::<Readings>());
    let (unit, measured_in) = (counter.known.unit, counter.register().unit().to_owned());
    let energy = Memo::new(move |_| counts.with_today(unit, |today| Some(today?.energy)));
    let since = Memo::new(move |_| counts.with_today(unit, |today| today?.since.clone()));
    let quality = Memo::new(move |_| match energy.get() {
        Some(_) if readings.is_good(&counter) => Quality::Good,
        Some(_) => Quality::Stale,
        None => Quality::Unavailable,
    });
    view! {
        <data
            data-derived="energy-today"
            value=move || energy.get().map(|energy| energy.to_string()).unwrap_or_default()
            data-unit=measured_in.clone()
            data-quality=move || quality.get().keyword()
        >
            {move || energy.get().map_or("—".into(), |energy| number(energy.round_dp(1)))}
            <small>{format!(" {measured_in}")}</small>
        </data>
        <span class="since">{move || since.get().map(|time| tr!("since {time}", time))}</span>
    }
}

/// What the meter's energy log knows, read again as that grows.
pub fn use_lately(unit: UnitId) -> Memo<Option<Lately>> {
    let energy = expect_context::<Energy>();
    let lately = LocalResource::new(move || {
        energy.revision.track();
        let id = energy.running(unit);
        async move {
            Some(Lately::of(&energy.study(id?, Lately::DAYS, &Series::ENERGY).await.ok()?, clock::local))
        }
    });
    Memo::new(move |_| lately.get().flatten())
}

/// Those of the week and the month that are among `shown`.
#[component]
pub fn LongerTotals(known: Known, lately: Memo<Option<Lately>>, shown: Vec<Panel>) -> impl IntoView {
    let (counts, unit) = (expect_context::<DayCounts>(), known.unit);
    let size =
        known.whole(Measure::total(Quantity::ActiveEnergy)).map(|counter| counter.register().unit_size());
    let totals = Memo::new(move |_| {
        let today = counts.with_today(unit, |today| today?.energy.checked_mul(size?)?.to_f64());
        Some(
            lately
                .read()
                .as_ref()?
                .totals(today)
                .map(|(watt_hours, lack)| (rounded(watt_hours / 1000.0, 0, ""), lack)),
        )
    });
    let total = move |(place, (panel, keyword)): (usize, (Panel, &'static str))| {
        let part = move || totals.read().as_ref().map(|totals| totals[place].clone());
        shown.contains(&panel).then(|| {
            view! {
                <div>
                    <dt>{panel.label()}" "{move || part()?.1.map(|lack| format!("({lack})"))}</dt>
                    <dd data-derived=keyword>
                        {move || part().map_or("—".into(), |(digits, _)| digits)}<small>" kWh"</small>
                    </dd>
                </div>
            }
        })
    };
    let panels = [(Panel::Week, "energy-week"), (Panel::Month, "energy-month")];
    view! { <dl class="others totals">{panels.into_iter().enumerate().map(total).collect_view()}</dl> }
}

#[component]
pub fn DayTrend(unit: UnitId, lately: Memo<Option<Lately>>, with_yesterday: bool) -> impl IntoView {
    let counts = expect_context::<DayCounts>();
    let drawn = Memo::new(move |_| {
        counts.with_today(unit, |today| lately.get().unwrap_or_default().chart(today, with_yesterday))
    });
    let caption = move || {
        let peak = drawn.read().1.map(|watts| {
            tr!(
                "Highest 5 min mean today {power}",
                power = rounded(watts / 1000.0, 1, "kW").replace(' ', "\u{a0}")
            )
        });
        join(
            [peak.unwrap_or_else(|| tr!("Today"))]
                .into_iter()
                .chain(with_yesterday.then(|| tr!("Line: yesterday"))),
            " · ",
        )
    };
    view! {
        <div class="day">
            <span>{caption}</span>
            <DayPlot label=Panel::Trend.label() chart=move || drawn.get().0 />
        </div>
    }
}
