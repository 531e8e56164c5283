//! What is wired wrong: findings, every check's result, and the phasors.

use super::phasor::phasor;
use crate::analysis::{Check, Finding, Severity, Status};
use crate::link::View;
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::state::app;
use leptos::prelude::*;

pub fn checks() -> Node {
    meter_cards("stack", |known| all([findings(known.unit, Severity::Note), results(&known)]))
}

fn checks_of(unit: u8) -> Vec<Check> {
    app().live(|data| {
        data.station
            .meters
            .get(&unit)
            .map(|seen| seen.inspector.checks().cloned().collect())
            .unwrap_or_default()
    })
}

fn tone(severity: Severity) -> Tone {
    [Tone::Fault, Tone::Warning, Tone::Info][severity as usize]
}

/// Findings down to a severity, the worst first. Their evidence changes in place.
pub fn findings(unit: u8, down_to: Severity) -> Node {
    let found = move || {
        let checks = checks_of(unit);
        let found = checks
            .iter()
            .filter_map(|check| Some((check.id, check.finding()?)))
            .filter(|(_, finding)| finding.severity <= down_to);
        crate::collections::sorted(
            found.map(|(id, finding)| (id, Finding { evidence: String::new(), ..finding.clone() })),
            |(_, finding)| finding.severity as u64,
        )
    };
    keyed(found, move |found| all(found.into_iter().map(|(id, finding)| finding_notice(unit, id, finding))))
}

fn finding_notice(unit: u8, id: &'static str, finding: Finding) -> Node {
    let evidence = live_text(move || {
        let checks = checks_of(unit);
        let now = checks.iter().find(|check| check.id == id).and_then(Check::finding);
        now.map(|now| now.evidence.clone()).unwrap_or_default()
    });
    let age = live_text(move || match app().live(|data| data.station.is_online(unit)) {
        true => String::new(),
        false => tr!("As it was when the meter last answered."),
    });
    let labelled = |label: String, words: String| tag("p", "", [say("b", "", label + " "), text(words)]);
    let words = [
        say("strong", "", finding.title),
        tag("p", "", [evidence, text(" "), tag("b", "", [age])]),
        labelled(tr!("Likely cause:"), finding.cause),
        labelled(tr!("Remedy:"), finding.remedy),
    ];
    let (tone, words) = (tone(finding.severity).keyword(), tag("div", "", words));
    view! { <div class="notice" data-tone=tone data-finding=id>{words}</div> }.node()
}

/// One line for the overview, so that no news is seen to be good news.
pub fn verdict(unit: u8) -> Node {
    let tally = move || {
        let checks = checks_of(unit);
        let count = |wanted: fn(&Status) -> bool| checks.iter().filter(|check| wanted(&check.status)).count();
        let unchecked = count(|status| matches!(status, Status::Unchecked(_)));
        tr!(
            "Checks: {passed} passed, {found} with findings, {open} being watched, {unchecked} cannot be checked",
            passed = count(|status| *status == Status::Passed),
            found = count(|status| matches!(status, Status::Found(_))),
            open = count(|status| *status == Status::Watching),
            unchecked
        )
    };
    tag("p", "hint", [live_text(tally), text(" · "), meter_link(View::Checks, unit, tr!("See all"))])
}

pub fn results(known: &Known) -> Node {
    let unit = known.unit;
    let outline = move || {
        let line = |check: Check| match check.status {
            Status::Passed => (check.id, check.name, Tone::Good, tr!("Passed"), String::new()),
            Status::Watching => (check.id, check.name, Tone::Plain, tr!("Watching"), String::new()),
            Status::Unchecked(why) => (check.id, check.name, Tone::Plain, tr!("Cannot be checked"), why),
            Status::Found(finding) => {
                let label = if finding.severity == Severity::Note { tr!("Note") } else { tr!("Finding") };
                (check.id, check.name, tone(finding.severity), label, finding.title)
            }
        };
        checks_of(unit).into_iter().map(line).collect::<Vec<_>>()
    };
    let list = keyed(outline, |lines| {
        let item = |(id, name, tone, label, why)| {
            view! { <li data-check=id>{tag("div", "", [text(name), hint(why)])}{chip(tone, label)}</li> }
                .node()
        };
        tag("ul", "checks", lines.into_iter().map(item))
    });
    let assumption = hint(tr!(
        "The CT check assumes a load between 0.8 inductive and 0.95 capacitive, and voltages in the order L1, L2, L3."
    ));
    tag("div", "halves", [tag("div", "stack", [list, assumption]), phasor(known)])
}
