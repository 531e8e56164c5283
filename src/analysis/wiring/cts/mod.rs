//! The check on which phase each current transformer is on, and which way round.

mod diagnosis;
mod proven;
pub mod remedy;
mod shape;
mod unsettled;

use super::load::{not_all_loaded, too_light};
use super::look::{Look, Sight};
use super::{
    Finding, LoadKind, Outcome, Rewiring, Rotation, Severity, Status, Told, Wiring, kilo, phase_name,
};
use crate::text::{join, rounded, tr};
use diagnosis::{Diagnosis, diagnose};
pub use diagnosis::{pattern, pattern_of};
use num_complex::Complex64;
pub use proven::check_proven;
use shape::Shape;

/// `is_direct` says that the load's own current may flow through the meter.
pub fn check(look: &Look, told: Told, is_direct: bool) -> Outcome {
    let loaded = look.which(|input| input.is_loaded);
    match (look.inputs.len(), loaded.len()) {
        (_, 0) => Err(too_light()),
        (1, _) => single_phase(look, told, is_direct),
        _ if look.line_to_line_pair().is_some() => between_lines(look, told),
        (_, 3) => match diagnose(look, told) {
            Diagnosis::Sound(kind) => sound(look.sight, assumption(kind)),
            Diagnosis::Named(one, kind) => {
                let basis = kind.map_or_else(usual_assumption, assumption);
                named(look, one.wiring, Some(one.currents), basis, is_direct).into()
            }
            Diagnosis::Wrong(explanations) => unsettled::wrong(look, told, &explanations),
            Diagnosis::Open(explanations) => unsettled::open(look, told, &explanations),
            Diagnosis::TooLight => unsettled::exports(look, told)
                .unwrap_or_else(|| Err(if look.is_light { too_light() } else { not_all_loaded() })),
        },
        _ => unsettled::exports(look, told).unwrap_or_else(|| Err(not_all_loaded())),
    }
}

/// One of the two inputs may export, but never both together.
fn between_lines(look: &Look, told: Told) -> Outcome {
    let total: f64 = look.inputs.iter().map(|input| input.power.re).sum();
    let exports = unsettled::exports(look, told).filter(|_| total < 0.0);
    exports.unwrap_or_else(|| {
        Err(tr!("Most of the load is between two lines, where it can have almost any angle."))
    })
}

pub fn direction_unchecked() -> String {
    tr!("Direction cannot be checked: this meter reports power without a sign.")
}

fn sound(sight: Sight, basis: String) -> Outcome {
    match sight {
        Sight::Full => Ok(Status::Passed(Some(basis))),
        Sight::NoDirection => Err(tr!("Each CT is on its own phase.") + " " + &basis),
        Sight::NoSector => {
            Err(tr!("Every phase imports, but the angles do not tell which phase each CT is on."))
        }
    }
}

fn assumption(kind: LoadKind) -> String {
    match kind {
        LoadKind::Mixed => {
            tr!("This assumes a mixed load with no generation, between 0.77 inductive and 0.95 capacitive.")
        }
        LoadKind::Motor => {
            tr!("This assumes a motor with no drive and no capacitors, between 0.19 and 0.94 inductive.")
        }
        LoadKind::Electronics => {
            tr!("This assumes electronics with no generation, between 0.95 inductive and 0.77 capacitive.")
        }
        LoadKind::Uneven => tr!(
            "This assumes single-phase loads with no generation, between 0.8 inductive and 0.93 capacitive."
        ),
        LoadKind::Generation => tr!("This assumes that the site is exporting now, on every phase."),
    }
}

fn usual_assumption() -> String {
    tr!(
        "This assumes a usual load with no generation. If yours is not, say what is being measured before you move a wire."
    )
}

/// Each input's power and angle.
fn evidence(look: &Look) -> String {
    let each = look.which(|input| input.is_loaded).into_iter().map(|index| {
        let input = look.inputs[index];
        tr!(
            "{phase}: {power} at {lag}°",
            phase = phase_name(index),
            power = kilo(input.power.re, "kW"),
            lag = rounded(input.lag(), 0, "")
        )
    });
    join(each, "; ") + "."
}

fn named(
    look: &Look,
    wiring: Wiring,
    currents: Option<[Complex64; 3]>,
    basis: String,
    is_direct: bool,
) -> Finding {
    let volts_of =
        |phase| look.inputs[wiring.leads.iter().position(|lead| *lead == phase).unwrap_or(phase)].volts;
    let mended = |currents: [Complex64; 3]| {
        [0, 1, 2].map(|phase| match currents[phase] * volts_of(phase) {
            power if look.sight == Sight::NoDirection && power.re < 0.0 => -power,
            power => power,
        })
    };
    let powers = currents.map(|currents| [[0, 1, 2].map(|input| look.inputs[input].power), mended(currents)]);
    let direction = (look.sight == Sight::NoDirection).then(direction_unchecked);
    let cause = join([remedy::cause(wiring), basis].into_iter().chain(direction), " ");
    let steps = remedy::procedure(wiring, is_direct);
    Finding {
        rewiring: Some(Rewiring { wiring, powers }),
        ..Finding::new(Severity::Fault, remedy::title(wiring), evidence(look), cause, steps)
    }
}

fn single_phase(look: &Look, told: Told, is_direct: bool) -> Outcome {
    let (input, kind) = (look.inputs[0], told.load.unwrap_or_default());
    let shape = |power| Shape::of(&[power], Rotation::Forward, look.distortion);
    // A direct meter has no other phase to take its current from, so its sign says all.
    let consumes = |power: Complex64| if is_direct { power.re > 0.0 } else { shape(power).fits(kind) };
    match kind {
        _ if look.sight == Sight::NoDirection => Err(String::new()),
        LoadKind::Generation if input.power.re < 0.0 => Ok(Status::Passed(Some(assumption(kind)))),
        LoadKind::Generation => Err(unsettled::any_angle()),
        _ if consumes(input.power) && is_direct => {
            Ok(Status::Passed(Some(tr!("This assumes that nothing generates."))))
        }
        _ if consumes(input.power) => Ok(Status::Passed(Some(assumption(kind)))),
        _ if !input.is_telling => Err(too_light()),
        _ if told.load.is_some() && consumes(-input.power) => {
            backwards(look, assumption(kind), is_direct).into()
        }
        _ => unsettled::open(look, told, &[]),
    }
}

fn backwards(look: &Look, basis: String, is_direct: bool) -> Finding {
    Finding::new(
        Severity::Fault,
        tr!("The current is connected backwards"),
        evidence(look),
        basis,
        remedy::single_phase_procedure(is_direct),
    )
}
