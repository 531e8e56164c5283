//! The check that every current transformer carries its phase's current.

use super::cts::remedy::short_cts;
use super::load::{not_all_loaded, too_light};
use super::look::{Look, Sight};
use super::{
    Finding, LoadKind, Outcome, PASSED, Question, Severity, Status, Told, by_phase, highest, likeness,
    phase_name, phase_names,
};
use crate::text::tr;

/// A closed shorting link shares the current with the meter's input, which keeps a few percent.
const LEAK: f64 = 0.1;
/// A car charger or a cooker takes up to this much from each of two phases, near power factor 1.
const TWO_PHASE_APPLIANCE_AMPS: f64 = 36.0;

pub fn check(look: &Look, told: Told) -> Outcome {
    let (amps, most) = (look.amps(), highest(&look.amps()));
    let weak = look.which(|input| input.amps < LEAK * most);
    let strong = look.which(|input| input.amps >= LEAK * most);
    let is_balanced_kind = told.load == Some(LoadKind::Motor);
    if look.inputs.iter().all(|input| !input.is_loaded) {
        return Err(too_light());
    } else if weak.is_empty() {
        return if look.inputs.iter().all(|input| input.is_loaded) { PASSED } else { Err(not_all_loaded()) };
    } else if strong.iter().any(|index| !look.inputs[*index].is_telling) {
        return Err(not_all_loaded());
    }
    if let Some(pair) = look.line_to_line_pair() {
        return between_two_lines(look, told, pair, weak[0]);
    }
    // What is left of a three-phase load: like currents at like angles.
    let [one, other] = [strong[0], strong[strong.len() - 1]].map(|index| look.inputs[index]);
    let is_rest_of_three =
        strong.len() == 2 && likeness(&[one.amps, other.amps]) >= 0.7 && agree(look, strong[0], strong[1]);
    let is_appliance = most <= TWO_PHASE_APPLIANCE_AMPS && one.lag().to_radians().sin().abs() < 0.3;
    let severity = match told.load {
        _ if is_balanced_kind => Severity::Warning,
        _ if !is_rest_of_three => return Err(not_all_loaded()),
        Some(LoadKind::Uneven) => return Err(not_all_loaded()),
        Some(LoadKind::Mixed) => Severity::Warning,
        _ if is_appliance => Severity::Note,
        _ => Severity::Warning,
    };
    let phases = phase_names(weak.iter().copied());
    let title = match weak.iter().all(|index| amps[*index] < 0.005 * most) {
        true => tr!("No current arrives from the CT of {phases}", phases),
        false => tr!("Only a trickle arrives from the CT of {phases}", phases),
    };
    let mut explanations = vec![
        tr!("Its shorting link is still closed, which lets a few percent through."),
        tr!("A wire is open, or a split core is not shut."),
        tr!("The phase really has no load."),
    ];
    if weak == [1] && amps[1] < 0.005 * most {
        explanations.insert(2, tr!("There are only two CTs (Aron), and their common return does not pass through input L2. The meter then misses a third of the power."));
    }
    Finding {
        explanations,
        question: (severity == Severity::Note && told.load.is_none()).then_some(Question::Load),
        ..Finding::new(
            severity,
            title,
            by_phase(&amps, 1, "A") + ".",
            tr!("Any of these would read like this:"),
            remedy(&weak),
        )
    }
    .into()
}

/// Whether two inputs' angles are alike, with or without a reversal.
fn agree(look: &Look, one: usize, other: usize) -> bool {
    let [one, other] = [one, other].map(|index| look.inputs[index].power);
    let is_close =
        |other: num_complex::Complex64| (one * other.conj()).arg().sin().abs() <= 15f64.to_radians().sin();
    is_close(other) || (look.sight == Sight::NoSector && is_close(other.conj()))
}

fn between_two_lines(look: &Look, told: Told, pair: [usize; 2], idle: usize) -> Outcome {
    let [one, other] = pair.map(phase_name);
    let as_wired = tr!("The load is connected between {one} and {other}, as a welder is.", one, other);
    let severity = match told.load {
        Some(LoadKind::Uneven) => return Ok(Status::Passed(Some(as_wired))),
        Some(LoadKind::Motor) => Severity::Warning,
        _ => Severity::Note,
    };
    Finding {
        explanations: vec![
            as_wired,
            tr!("A three-phase load has lost {phase}.", phase = phase_name(idle)),
            tr!("There are only two CTs (Aron), and one of them is shorted or open."),
        ],
        question: told.load.is_none().then_some(Question::Load),
        ..Finding::new(
            severity,
            tr!("The same current flows in {one} and {other} alone", one, other),
            by_phase(&look.amps(), 1, "A") + ".",
            tr!("Any of these would read like this:"),
            vec![tr!(
                "If the load should use all three phases, compare {phases} with a clamp meter.",
                phases = phase_name(idle)
            )],
        )
    }
    .into()
}

fn remedy(weak: &[usize]) -> Vec<String> {
    let phases = phase_names(weak.iter().copied());
    vec![
        tr!(
            "Measure the conductor of {phases} with a clamp meter. If that agrees with the meter, nothing is wrong.",
            phases
        ),
        short_cts(weak.iter().copied()),
        tr!("Make sure that the circuit through the meter is whole. Only then open the shorting link."),
    ]
}
