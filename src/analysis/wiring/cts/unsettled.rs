//! Findings that leave more than one explanation, or none. They never say which wire to move.

use super::diagnosis::{Explanation, differ_by_rotation};
use super::{assumption, evidence, remedy};
use crate::analysis::wiring::layout::misplaced;
use crate::analysis::wiring::look::{Look, Sight};
use crate::analysis::wiring::{
    Finding, LoadKind, Outcome, Question, Rotation, Severity, Told, Wiring, phase_name, phase_names,
};
use crate::text::tr;

const MOST_LISTED: usize = 4;

pub fn any_angle() -> String {
    tr!("With generation, what is left can have any angle. Look again with it off, or run the guided test.")
}

/// The wiring is wrong, and the readings do not settle how.
pub fn wrong(look: &Look, told: Told, explanations: &[Explanation]) -> Outcome {
    if differ_by_rotation(explanations.iter().map(|one| one.wiring))
        && let Some(kind) = told.load
    {
        let wirings: Vec<_> = explanations.iter().map(|one| one.wiring).collect();
        return moved_round(look, &wirings, assumption(kind)).into();
    }
    if let (Some(first), Sight::NoDirection | Sight::NoSector) = (explanations.first(), look.sight)
        && let Some(common) = first.wiring.common
    {
        return one_of_two_reversed(look, first.wiring, common).into();
    }
    let cause = match explanations {
        [] => tr!("No single wiring explains it with a usual load."),
        _ => tr!("Which wires are wrong depends on the load:"),
    };
    let title = match told.load {
        Some(kind) if kind != LoadKind::Generation => tr!("The currents do not fit the load that you named"),
        _ => tr!("The phases disagree with each other"),
    };
    unsettled(Severity::Fault, title, look, cause, listed(explanations), told).into()
}

/// The wiring may well be right.
pub fn open(look: &Look, told: Told, explanations: &[Explanation]) -> Outcome {
    if told.load != Some(LoadKind::Generation)
        && let Some(outcome) = exports(look, told)
    {
        return outcome;
    }
    let as_wired = match told.load {
        Some(LoadKind::Generation) if explanations.is_empty() => return Err(any_angle()),
        Some(LoadKind::Generation) => tr!("The wiring is right, and the site uses more than it generates."),
        Some(_) => tr!("The wiring is right, and the load is of another kind or at the edge of this one."),
        None => {
            tr!("The wiring is right, and the load is a motor, electronics, uneven or partly generation.")
        }
    };
    let title = match told.load {
        Some(_) => tr!("The currents are not typical of the load that you named"),
        None => tr!("The CT check needs to know the load"),
    };
    let explanations = [vec![as_wired], listed(explanations)].concat();
    unsettled(Severity::Note, title, look, tr!("Any of these would read like this:"), explanations, told)
        .into()
}

/// What a phase that exports means, if there is one.
pub fn exports(look: &Look, told: Told) -> Option<Outcome> {
    let exporting = look.which(|input| input.is_telling && input.power.re < 0.0);
    // A load between two lines, at a poor power factor, sends a little back on one of them.
    let is_clear = exporting.iter().any(|index| look.inputs[*index].lag().abs() > 135.0);
    let phases = phase_names(exporting.iter().copied());
    let title = match (told.load, exporting.len(), look.inputs.len()) {
        (_, 0, _) => return None,
        (Some(LoadKind::Generation), ..) => return Some(Err(any_angle())),
        (Some(_), ..) if !is_clear => return None,
        (Some(_), ..) => {
            let title = tr!("There is export on {phases}, where nothing should generate", phases);
            let cause = tr!("A CT is reversed or on another phase, or there is generation after all.");
            return Some(unsettled(Severity::Fault, title, look, cause, Vec::new(), told).into());
        }
        (None, _, 1) => tr!("The site exports, or the current is connected backwards"),
        (None, 3, _) if is_clear => tr!("The site exports, or all three CTs are reversed"),
        (None, ..) => tr!("There is export on {phases}. Is there generation?", phases),
    };
    let cause = tr!(
        "Solar panels, a battery or a generator read the same as a CT that is reversed or on another phase."
    );
    let mut finding = unsettled(Severity::Note, title, look, cause, Vec::new(), told);
    finding.remedy[0] += &format!(" {}", tr!("If there is generation, look again with it off."));
    Some(finding.into())
}

fn unsettled(
    severity: Severity,
    title: String,
    look: &Look,
    cause: String,
    explanations: Vec<String>,
    told: Told,
) -> Finding {
    let remedy = match told.load {
        None => {
            tr!("Leave the wires as they are for now. Say what is being measured, or run the guided test.")
        }
        Some(_) => tr!("Leave the wires as they are for now, and run the guided test."),
    };
    Finding {
        explanations,
        question: told.load.is_none().then_some(Question::Load),
        ..Finding::new(severity, title, evidence(look), cause, vec![remedy])
    }
}

fn listed(explanations: &[Explanation]) -> Vec<String> {
    let line = |one: &Explanation| {
        let wiring = described(one.wiring);
        match one.shape.suggested_kind() {
            Some(LoadKind::Mixed) => tr!("With a mixed load: {wiring}.", wiring),
            Some(LoadKind::Motor) => tr!("With a motor: {wiring}.", wiring),
            Some(LoadKind::Electronics) => tr!("With electronics: {wiring}.", wiring),
            Some(LoadKind::Generation) => tr!("With generation: {wiring}.", wiring),
            Some(LoadKind::Uneven) | None => tr!("With an unusual load: {wiring}.", wiring),
        }
    };
    let mut lines: Vec<_> = explanations.iter().map(line).collect();
    lines.dedup();
    lines.truncate(MOST_LISTED);
    lines
}

/// CTs that are moved round are told in few words, since the direction is in doubt too.
fn described(wiring: Wiring) -> String {
    match (misplaced(wiring.ct_order()).len(), wiring.reversed_inputs().len()) {
        (3, 0) => tr!("All three CTs are on other phases"),
        (3, _) => tr!(
            "All three CTs are on other phases, and reversed at input {inputs}",
            inputs = phase_names(wiring.reversed_inputs())
        ),
        _ => remedy::title(wiring),
    }
}

/// Two wirings that only the way that the voltages turn tells apart.
pub fn moved_round(look: &Look, wirings: &[Wiring], basis: String) -> Finding {
    let line = |wiring: &Wiring| {
        let order = wiring.rotation_at_meter();
        tr!(
            "If the voltages turn {order}: {wiring}.",
            order = Rotation::label(order),
            wiring = remedy::title(*wiring)
        )
    };
    let cause = tr!(
        "Which way they are moved depends on how the voltages turn, and this meter does not report that."
    );
    let remedy = tr!(
        "Leave the wires as they are for now. Test the phase sequence at the meter's voltage terminals, and give the result."
    );
    Finding {
        explanations: wirings.iter().map(line).collect(),
        question: Some(Question::Rotation),
        ..Finding::new(
            Severity::Fault,
            tr!("All three currents look paired with the wrong voltages"),
            evidence(look),
            format!("{basis} {cause}"),
            vec![remedy],
        )
    }
}

fn one_of_two_reversed(look: &Look, wiring: Wiring, common: usize) -> Finding {
    let [one, other] = [(common + 1) % 3, (common + 2) % 3];
    let remedy = tr!(
        "Trace the CTs of {one} and {other}: both must face the same way, with S1 at the meter's input. This meter cannot show which one is wrong.",
        one = phase_name(one.min(other)),
        other = phase_name(one.max(other))
    );
    let title = tr!("One CT looks reversed, in two-CT (Aron) wiring");
    Finding::new(Severity::Fault, title, evidence(look), remedy::cause(wiring), vec![remedy])
}
