//! Checks on the currents and powers.

use super::{Outcome, PASSED, Severity, found, kilo, need, rounded, spread, unbalance, worst_beyond};
use crate::analysis::Electrical;
use crate::text::tr;
use crate::wording::Label;
use meterscope_profiles::{Phase, Quantity};

pub fn too_light() -> String {
    tr!("The load is too light. Switch on some load, and look again.")
}

pub fn currents(meter: Electrical) -> Result<Vec<f64>, String> {
    let amps = need(meter, Quantity::Current, meter.each(Quantity::Current))?;
    Ok(amps.into_iter().map(f64::abs).collect())
}

pub fn not_all_loaded() -> String {
    tr!("Not every phase carries load.")
}

fn loaded_phases(meter: Electrical) -> Result<Vec<Phase>, String> {
    currents(meter)?;
    need(meter, Quantity::Voltage, meter.each(Quantity::Voltage))?;
    let loaded: Vec<_> = meter.phases().iter().copied().filter(|phase| meter.is_loaded(*phase)).collect();
    if loaded.is_empty() { Err(too_light()) } else { Ok(loaded) }
}

pub fn balance(meter: Electrical) -> Outcome {
    let amps = currents(meter)?;
    if loaded_phases(meter)?.len() < 3 {
        return Err(not_all_loaded());
    }
    match unbalance(&amps) {
        ..=40.0 => PASSED,
        _ => found(
            Severity::Note,
            tr!("The currents are unbalanced"),
            spread(&amps, 1, "A"),
            tr!(
                "This is usual where loads are single-phase. On a motor or another three-phase load, one CT may have another ratio, or a shorting link that is still closed."
            ),
            tr!("If the load should be balanced, compare the CTs' rating plates and shorting links."),
        ),
    }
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
    PASSED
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
        None => PASSED,
        Some(worst) => found(
            Severity::Note,
            tr!("The current is distorted"),
            tr!("THD reaches {worst}; the limit is {limit}.", worst = rounded(worst, 1, "%"), limit = "20 %"),
            tr!("Drives, rectifiers, chargers or LED lighting. This is the load, not the wiring."),
            tr!(
                "Check that the neutral, the transformer and any capacitors are rated for it, or fit line reactors."
            ),
        ),
    }
}
