//! One followed site, with a row for each meter.

use super::Figure;
use crate::mqtt::{Remark, SiteName};
use crate::present::fleet::MeterView;
use crate::text::{Keyword, tr};
use crate::ui::components::{Chip, Tone};
use crate::ui::meter::{PhaseLabel, SeverityMark};
use crate::ui::state::Followed;
use leptos::prelude::*;
use meterscope_profiles::Phase;

#[component]
pub fn SiteSection(name: SiteName) -> impl IntoView {
    let site = RwSignal::from(expect_context::<Followed>().view(&name));
    let silence = Memo::new(move |_| site.read().silence.clone());
    let count = Memo::new(move |_| site.read().meters.len());
    // A row has no signal of its own. Thousands of them are drawn over in place, which costs far less.
    let meters = Memo::new(move |_| site.read().meters.clone());
    let rows = move || meters.get().into_iter().map(|meter| view! { <MeterRow meter /> }).collect_view();
    view! {
        <section
            class="panel roster site"
            data-site=name.to_string()
            data-state=move || if silence.read().is_some() { "offline" } else { "online" }
            style=("--rows", move || count.get().to_string())
        >
            <header>
                <h2 data-tone=Tone::Plain.keyword()>{name.to_string()}</h2>
                {move || silence.get().map(|age| view! { <Chip tone=Tone::Warning>{age}</Chip> })}
            </header>
            <table hidden=move || count.get() == 0>
                <thead>
                    <tr>
                        {[tr!("Name"), tr!("Model"), tr!("State")]
                            .map(|heading| view! { <th scope="col">{heading}</th> })}
                        <th scope="col" class="figure">
                            {tr!("Power")}
                        </th>
                        {Phase::LINES
                            .map(|phase| {
                                view! {
                                    <th scope="col" class="figure">
                                        <PhaseLabel phase />
                                    </th>
                                }
                            })} <th scope="col">{tr!("Verdict")}</th>
                    </tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
        </section>
    }
}

#[component]
fn MeterRow(meter: MeterView) -> impl IntoView {
    let (tone, state) =
        meter.trouble().map_or_else(|| (Tone::Good, tr!("Online")), |trouble| (Tone::Warning, trouble));
    let current = |(phase, key): (&'static str, &'static str)| {
        let figure = meter.value(key).map(|_| meter.figure(key)).map(|of| view! { <Figure of /> });
        view! {
            <td class="figure current" data-phase=phase>
                {figure}
            </td>
        }
    };
    let finding = |found: &Remark| {
        view! {
            <p data-finding=found.check.clone() data-tone=found.tone.clone() title=found.evidence.clone()>
                {found.tone.parse().ok().map(|severity| view! { <SeverityMark severity /> })}
                " "
                {found.title.clone()}
            </p>
        }
    };
    let (findings, power) =
        (meter.state.findings.iter().map(finding).collect_view(), meter.figure("active_power"));
    view! {
        <tr data-meter=meter.unit.0 data-model=meter.model().to_owned() data-state=meter.state_attribute()>
            <th scope="row" class="name">
                {meter.name()}
                <small>{meter.state.name.as_ref().map(|_| format!(" {}", meter.unit))}</small>
            </th>
            <td class="model">
                {meter.state.chosen.then(|| tr!("Chosen:") + " ")}{meter.model().to_owned()}
                {meter
                    .state
                    .demo
                    .then(|| {
                        view! {
                            " "
                            <Chip>{tr!("Demo")}</Chip>
                        }
                    })}
            </td>
            <td class="state">
                <span class="chip" data-tone=tone.keyword()>
                    {state}
                </span>
            </td>
            <td class="figure power">
                <Figure of=power />
            </td>
            {[("L1", "current_l1"), ("L2", "current_l2"), ("L3", "current_l3")].map(current)}
            <td class="judged">
                {findings}
                {(meter.is_live && meter.state.findings.is_empty()).then(|| meter.state.verdict.clone())}
            </td>
        </tr>
    }
}
