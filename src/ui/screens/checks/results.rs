//! Every check's result.

use super::findings::SeverityMark;
use crate::analysis::{Check, Status};
use crate::link::View;
use crate::text::tr;
use crate::ui::controls::meter_link;
use crate::ui::meter_card::Known;
use crate::ui::screens::phasor::phasor;
use crate::ui::state::app;
use leptos::prelude::*;
use meterscope_modbus::UnitId;

/// One line for the overview, so that no news is seen to be good news.
#[component]
pub fn Tally(unit: UnitId) -> impl IntoView {
    let tally = Memo::new(move |_| {
        let checks = app().checks(unit);
        let count = |wanted: fn(&Status) -> bool| checks.iter().filter(|check| wanted(&check.status)).count();
        tr!(
            "Checks: {passed} passed, {found} with findings, {open} being watched, {unchecked} cannot be checked",
            passed = count(Status::is_passed),
            found = count(|status| status.finding().is_some()),
            open = count(|status| *status == Status::Watching),
            unchecked = count(|status| matches!(status, Status::Unchecked(_)))
        )
    });
    view! { <p class="hint">{tally}" · "{meter_link(View::Checks, unit, tr!("See all"))}</p> }
}

#[component]
pub fn Results(known: Known) -> impl IntoView {
    let unit = known.unit;
    let checks = Memo::new(move |_| app().checks(unit));
    let row = move |Check { id, name, .. }| {
        let status = Memo::new(move |_| {
            let checks = checks.read();
            checks.iter().find(|check| check.id == id).map_or(Status::Watching, |check| check.status.clone())
        });
        view! { <CheckRow id name status /> }
    };
    view! {
        <div class="halves">
            <ul class="checks">
                <For each=move || checks.get() key=|check| check.id children=row />
            </ul>
            {phasor(&known)}
        </div>
    }
}

#[component]
fn CheckRow(id: &'static str, name: String, status: Memo<Status>) -> impl IntoView {
    let detail = move || match status.get() {
        Status::Passed(basis) => basis,
        Status::Found(finding) => Some(finding.title),
        Status::Unchecked(reason) => Some(reason),
        Status::Watching => None,
    };
    let chip = |tone, label| view! { <span class="chip" data-tone=tone>{label}</span> }.into_any();
    let result = move || match status.get() {
        Status::Passed(_) => chip("good", tr!("Passed")),
        Status::Watching => chip("plain", tr!("Watching")),
        Status::Unchecked(_) => chip("plain", tr!("Cannot be checked")),
        Status::Found(finding) => view! { <SeverityMark severity=finding.severity /> }.into_any(),
    };
    view! {
        <li data-check=id data-status=move || status.read().keyword()>
            <span>{name}</span>
            <p class="hint">{detail}</p>
            {result}
        </li>
    }
}
