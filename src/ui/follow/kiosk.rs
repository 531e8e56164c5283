//! Followed meters as a kiosk's tiles, in pages that turn by themselves.

use super::{Figure, Notices};
use crate::link::Panel;
use crate::mqtt::SiteName;
use crate::present::fleet::MeterView;
use crate::present::kiosk::Lately;
use crate::text::{rounded, tr};
use crate::ui::components::DayPlot;
use crate::ui::kiosk::{KioskFrame, Labelled, use_pages};
use crate::ui::meter::PhaseLabel;
use crate::ui::state::{Followed, Kiosk};
use leptos::prelude::*;
use meterscope_profiles::Phase;

const SMALL_PANELS: [(Panel, &str); 4] = [
    (Panel::Energy, "active_energy"),
    (Panel::ReactivePower, "reactive_power"),
    (Panel::PowerFactor, "power_factor"),
    (Panel::Frequency, "frequency"),
];

#[component]
pub fn FollowKiosk() -> impl IntoView {
    let (followed, panels) =
        (expect_context::<Followed>(), expect_context::<Kiosk>().display.read_untracked().panels());
    let pages = use_pages(move || followed.tally.get().meters);
    let shown = Memo::new(move |_| {
        followed.changes.track();
        let per_page = pages.layout.get().per_page;
        let (mut to_skip, mut shown) = (pages.current() * per_page, Vec::new());
        for name in followed.order.read().iter() {
            let site = followed.view(name);
            let site = site.read_untracked();
            let own = site.meters.iter().skip(to_skip).take(per_page - shown.len());
            shown.extend(own.map(|meter| (name.clone(), meter.clone(), site.silence.clone())));
            to_skip = to_skip.saturating_sub(site.meters.len());
        }
        shown
    });
    let tile = move |(site, meter, silence)| view! { <Tile site meter silence panels=panels.clone() /> };
    view! {
        <KioskFrame pages notices=Notices>
            {move || shown.get().into_iter().map(&tile).collect_view()}
        </KioskFrame>
    }
}

#[component]
fn Tile(site: SiteName, meter: MeterView, silence: Option<String>, panels: Vec<Panel>) -> impl IntoView {
    let shows = |panel| panels.contains(&panel);
    let figure = |key| meter.value(key).map(|_| meter.figure(key)).map(|of| view! { <Figure of /> });
    let labelled = |(panel, key): (Panel, &'static str)| {
        let of = meter.figure(key);
        shows(panel).then(|| {
            view! {
                <Labelled panel>
                    <Figure of />
                </Labelled>
            }
        })
    };
    let quality = if meter.is_live { "good" } else { "stale" };
    let today = meter.state.today.clone().filter(|_| shows(Panel::Today)).map(|today| {
        view! {
            <Labelled panel=Panel::Today>
                <data
                    data-derived="energy-today"
                    value=today.kwh.to_string()
                    data-unit="kWh"
                    data-quality=quality
                >
                    {rounded(today.kwh, 1, "")}
                    <small>" kWh"</small>
                </data>
                <span class="since">{today.since.map(|time| tr!("since {time}", time))}</span>
            </Labelled>
        }
    });
    let keys = [("voltage_l1", "current_l1"), ("voltage_l2", "current_l2"), ("voltage_l3", "current_l3")];
    let phases = Phase::LINES.into_iter().zip(keys).filter(|(_, (volts, amps))| {
        shows(Panel::Phases) && meter.value(volts).or(meter.value(amps)).is_some()
    });
    let phases = phases
        .map(|(phase, (volts, amps))| {
            view! {
                <div>
                    <PhaseLabel phase />
                    {figure(volts)}
                    {figure(amps)}
                </div>
            }
        })
        .collect_view();
    let trend = shows(Panel::Trend).then(|| {
        let chart = expect_context::<Followed>()
            .with_day(&site, meter.unit, |today| Lately::default().chart(today, false).0);
        view! {
            <div class="day">
                <span>{tr!("Today")}</span>
                <DayPlot label=Panel::Trend.label() chart />
            </div>
        }
    });
    let finding =
        meter.state.findings.first().filter(|_| meter.state.needs_attention).map(|found| found.title.clone());
    let name = meter.state.name.clone().unwrap_or_else(|| format!("{} ({})", meter.model(), meter.unit));
    let demo = if meter.state.demo { format!(" · {}", tr!("Demo")) } else { String::new() };
    view! {
        <div data-site=site.to_string()>
            <section
                class="tile"
                data-meter=meter.unit.0
                data-model=meter.model().to_owned()
                data-state=meter.state_attribute()
            >
                <div>
                    <header>
                        <h2>{format!("{site} · {name}{demo}")}</h2>
                        <strong class="age">{silence.or_else(|| meter.trouble()).or(finding)}</strong>
                    </header>
                    <dl class="headline">{labelled((Panel::Power, "active_power"))}{today}</dl>
                    <div class="lines">{phases}</div>
                    <dl class="others">{SMALL_PANELS.map(labelled)}</dl>
                    {trend}
                </div>
            </section>
        </div>
    }
}
