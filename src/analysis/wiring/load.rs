//! Checks on the currents and powers.

use super::{
    Outcome, Severity, Status, by_phase, found, kilo, need, rounded, spread, unbalance, worst_beyond,
};
use crate::analysis::Electrical;
use crate::profile::{Phase, Quantity};
use crate::text::tr;

/// A meter's 5 A input takes little more. Above it, the meter is connected directly.
const MOST_SECONDARY_AMPS: f64 = 6.5;

pub fn too_light() -> String {
    tr!("The load is too light. Switch on some load, and look again.")
}

fn currents(meter: Electrical) -> Result<Vec<f64>, String> {
    let amps = need(meter, Quantity::Current, meter.each(Quantity::Current))?;
    Ok(amps.into_iter().map(f64::abs).collect())
}

fn loaded_phases(meter: Electrical) -> Result<Vec<Phase>, String> {
    currents(meter)?;
    need(meter, Quantity::Voltage, meter.each(Quantity::Voltage))?;
    let loaded: Vec<_> = meter.phases().iter().copied().filter(|phase| meter.is_loaded(*phase)).collect();
    if loaded.is_empty() { Err(too_light()) } else { Ok(loaded) }
}

/// One phase at zero beside two that carry a like load. Two idle phases are a single-phase load.
pub fn idle_ct(meter: Electrical) -> Outcome {
    let (amps, loaded) = (currents(meter)?, loaded_phases(meter)?);
    let Some(idle) = (0..3).find(|index| !loaded.contains(&Phase::LINES[*index])) else {
        return Ok(Status::Passed);
    };
    let (one, other, phase) = (amps[(idle + 1) % 3], amps[(idle + 2) % 3], Phase::LINES[idle]);
    let has_voltage = meter
        .of(Quantity::Voltage, phase)
        .is_some_and(|volts| volts > crate::analysis::electrical::LEAST_VOLTAGE);
    let stands_out =
        one.min(other) >= (3.0 * meter.least_current()).max(one.max(other) / 2.0) && amps[idle] < 0.01 * one;
    if !(has_voltage && stands_out) {
        return Err(tr!("Not every phase carries load."));
    }
    let phase = phase.label();
    found(
        Severity::Warning,
        tr!("{phase}'s current transformer carries nothing", phase),
        by_phase(&amps, 1, "A") + ".",
        tr!(
            "Its shorting link is still closed, a wire is open, its core is not shut, or the phase really has no load."
        ),
        tr!(
            "Compare {phase} with a clamp meter. Short the CT before you touch its wires: an open CT gives a dangerous voltage.",
            phase
        ),
    )
}

pub fn balance(meter: Electrical) -> Outcome {
    let amps = currents(meter)?;
    if loaded_phases(meter)?.len() < 3 {
        return Err(tr!("Not every phase carries load."));
    }
    match unbalance(&amps) {
        ..=40.0 => Ok(Status::Passed),
        _ => found(
            Severity::Note,
            tr!("The currents are unbalanced"),
            spread(&amps, 1, "A"),
            tr!(
                "This is usual where loads are single-phase. On a motor or another three-phase load, one CT may have another ratio."
            ),
            tr!("If the load should be balanced, compare the CTs' rating plates."),
        ),
    }
}

pub fn ratio(meter: Electrical) -> Outcome {
    let ratio = need(meter, Quantity::CtRatio, meter.of(Quantity::CtRatio, Phase::Total))?;
    if ratio != 1.0 || currents(meter)?.iter().any(|amps| *amps > MOST_SECONDARY_AMPS) {
        return Ok(Status::Passed);
    }
    found(
        Severity::Warning,
        tr!("The CT ratio is still 1"),
        tr!(
            "The meter shows only what reaches its own terminals: {values}.",
            values = by_phase(&currents(meter)?, 2, "A")
        ),
        tr!("The ratio was never set. It is right only if the meter has no current transformers."),
        tr!("Read the CT's rating plate, and set the ratio under Set-up: 200/5 A is 40."),
    )
}

pub fn power(meter: Electrical) -> Outcome {
    for phase in loaded_phases(meter)? {
        let size = |quantity| meter.of(quantity, phase).map(f64::abs);
        let active = need(meter, Quantity::ActivePower, size(Quantity::ActivePower))?;
        let product =
            size(Quantity::Voltage).zip(size(Quantity::Current)).map_or(0.0, |(volts, amps)| volts * amps);
        // Some meters leave harmonics out of their apparent power and power factor.
        let least = 0.88 / size(Quantity::CurrentThd).map_or(1.25, |percent| (percent / 100.0).hypot(1.0));
        let apparent = size(Quantity::ApparentPower)
            .or(size(Quantity::ReactivePower).map(|reactive| reactive.hypot(active)));
        let expected_active = size(Quantity::PowerFactor).map(|factor| factor * product);
        need(meter, Quantity::PowerFactor, apparent.or(expected_active))?;
        let agrees = |value: f64, expected: f64| {
            (least * expected - 0.03 * product..=1.12 * expected + 0.03 * product).contains(&value)
        };
        let shown = match (apparent, expected_active) {
            (Some(apparent), _) if !agrees(apparent, product) => kilo(apparent, "kVA"),
            (_, Some(expected)) if !agrees(active, expected) => kilo(active, "kW"),
            _ if active > 1.15 * product => kilo(active, "kW"),
            _ => continue,
        };
        let factor = size(Quantity::PowerFactor).map_or("—".into(), |factor| rounded(factor, 2, ""));
        return found(
            Severity::Warning,
            tr!("The power disagrees with voltage × current"),
            tr!(
                "{phase} shows {shown}, but V × I is {product} and the power factor is {factor}.",
                phase = phase.label(),
                shown,
                product = kilo(product, "kVA"),
                factor
            ),
            tr!(
                "The wrong model, word order or scale is in use, or the meter is set to another wiring system."
            ),
            tr!("Compare with the meter's own display, and check the model and the meter's wiring setting."),
        );
    }
    Ok(Status::Passed)
}

pub fn distortion(meter: Electrical) -> Outcome {
    need(meter, Quantity::CurrentThd, meter.has(Quantity::CurrentThd).then_some(()))?;
    // At light load a few small power supplies give a large percentage that means nothing.
    let matters = |phase: &Phase| {
        meter.of(Quantity::Current, *phase).is_some_and(|amps| amps.abs() >= 2.0 * meter.least_current())
    };
    let phases: Vec<_> = loaded_phases(meter)?.into_iter().filter(matters).collect();
    if phases.is_empty() {
        return Err(too_light());
    }
    match worst_beyond(meter, Quantity::CurrentThd, &phases, 20.0)? {
        None => Ok(Status::Passed),
        Some(worst) => found(
            Severity::Warning,
            tr!("The current is distorted"),
            tr!("THD reaches {worst}; the limit is {limit}.", worst = rounded(worst, 1, "%"), limit = "20 %"),
            tr!("Drives, rectifiers, chargers or LED lighting. This is the load, not the wiring."),
            tr!(
                "Check that the neutral, the transformer and any capacitors are rated for it, or fit line reactors."
            ),
        ),
    }
}
