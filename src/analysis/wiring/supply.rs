//! Checks on the voltages. The limits are those of EN 50160.

use super::{Outcome, Severity, Status, by_phase, found, need, rounded, spread, unbalance, worst_beyond};
use crate::analysis::Electrical;
use crate::analysis::electrical::LEAST_VOLTAGE;
use crate::profile::{Phase, Quantity};
use crate::text::{amount, join, tr};

const NOMINALS_50_HZ: [f64; 6] = [57.7, 63.5, 110.0, 133.0, 230.0, 400.0];
const NOMINALS_60_HZ: [f64; 9] = [57.7, 63.5, 69.3, 120.0, 127.0, 220.0, 240.0, 277.0, 347.0];

fn voltages(meter: Electrical) -> Result<Vec<f64>, String> {
    need(meter, Quantity::Voltage, meter.each(Quantity::Voltage))
}

/// A phase that has lost its fuse still picks up some voltage through the load.
fn is_present(volts: f64, all: &[f64]) -> bool {
    volts >= LEAST_VOLTAGE && all.iter().all(|other| volts > 0.6 * other)
}

pub fn phases(meter: Electrical) -> Outcome {
    let volts = voltages(meter)?;
    let evidence = by_phase(&volts, 0, "V") + ".";
    let missing: Vec<_> = meter
        .phases()
        .iter()
        .zip(&volts)
        .filter(|(_, own)| !is_present(**own, &volts))
        .map(|(phase, _)| *phase)
        .collect();
    if missing.is_empty() {
        return Ok(Status::Passed);
    }
    if missing.len() == volts.len()
        && meter.of(Quantity::Voltage, Phase::L12).is_some_and(|between| between > LEAST_VOLTAGE)
    {
        return Err(tr!("The meter is wired without a neutral."));
    }
    if missing == [Phase::L2, Phase::L3] && volts[1].max(volts[2]) < 5.0 {
        return found(
            Severity::Note,
            tr!("Only L1 is connected"),
            evidence,
            tr!("This three-phase meter is used on one phase, or two phases are missing."),
            tr!("On a single-phase supply, nothing. Otherwise check the fuses and wires of L2 and L3."),
        );
    }
    let phases = join(missing.iter().map(|phase| phase.label()), ", ");
    found(
        Severity::Fault,
        tr!("Voltage is missing on {phases}", phases),
        evidence,
        tr!("A blown fuse or a loose wire at the meter's voltage input, or the supply has lost the phase."),
        tr!(
            "Check the meter's voltage fuse and terminal for {phases}, then measure the supply itself.",
            phases
        ),
    )
}

pub fn balance(meter: Electrical) -> Outcome {
    let volts = voltages(meter)?;
    if !volts.iter().all(|own| is_present(*own, &volts)) {
        return Err(tr!("Not every phase has voltage."));
    }
    match unbalance(&volts) {
        ..=3.0 => Ok(Status::Passed),
        _ => found(
            Severity::Warning,
            tr!("The voltages are unbalanced"),
            spread(&volts, 0, "V"),
            tr!("A loose or broken neutral, a bad contact, or heavy single-phase load."),
            tr!("Check the neutral and the terminals, at the meter and upstream."),
        ),
    }
}

pub fn rotation(meter: Electrical) -> Outcome {
    match need(meter, Quantity::Rotation, meter.of(Quantity::Rotation, Phase::Total))? {
        1.0 => Ok(Status::Passed),
        2.0 if phases(meter)? == Status::Passed => found(
            Severity::Fault,
            tr!("The phase rotation is wrong"),
            tr!("The meter reports a wrong voltage sequence."),
            tr!("Two voltage wires are exchanged, or the supply itself turns the other way."),
            tr!(
                "Check the order of L1, L2 and L3 at the voltage terminals. Each CT must stay with its own phase."
            ),
        ),
        _ => Err(tr!("Not every phase has voltage.")),
    }
}

fn nearest(value: f64, candidates: &[f64]) -> f64 {
    let distance = |candidate: f64| (value / candidate).max(candidate / value);
    candidates.iter().copied().fold(f64::INFINITY, |best, candidate| {
        if distance(candidate) < distance(best) { candidate } else { best }
    })
}

pub fn voltage(meter: Electrical) -> Outcome {
    let volts = voltages(meter)?;
    let present: Vec<_> = volts.iter().copied().filter(|own| is_present(*own, &volts)).collect();
    if present.is_empty() {
        return Err(tr!("There is no voltage."));
    }
    let (mean, ratio) = (
        present.iter().sum::<f64>() / present.len() as f64,
        meter.of(Quantity::VtRatio, Phase::Total).unwrap_or(1.0).max(1.0),
    );
    if mean / ratio > 600.0 {
        return Err(tr!("The nominal voltage of a medium-voltage system is not known."));
    }
    let at_60_hz = meter.of(Quantity::Frequency, Phase::Total).is_some_and(|hertz| hertz > 55.0);
    let nominal = ratio * nearest(mean / ratio, if at_60_hz { &NOMINALS_60_HZ } else { &NOMINALS_50_HZ });
    if present.iter().all(|own| (own / nominal - 1.0).abs() <= 0.1) {
        return Ok(Status::Passed);
    }
    found(
        Severity::Warning,
        tr!("The voltage is far from nominal"),
        tr!(
            "{values}: more than 10% from {nominal}, the nearest usual voltage.",
            values = by_phase(&volts, 0, "V"),
            nominal = rounded(nominal, 0, "V")
        ),
        tr!("A wrong VT ratio, a loose neutral, or a supply that really is too high or low."),
        tr!("Measure the voltage at the terminals, and check the VT ratio."),
    )
}

pub fn frequency(meter: Electrical) -> Outcome {
    let hertz = need(meter, Quantity::Frequency, meter.of(Quantity::Frequency, Phase::Total))?;
    let nominal = if hertz > 55.0 { 60.0 } else { 50.0 };
    match (hertz / nominal - 1.0).abs() {
        _ if hertz == 0.0 => Err(tr!("There is no voltage.")),
        ..=0.010_001 => Ok(Status::Passed),
        _ => found(
            Severity::Warning,
            tr!("The frequency is far from nominal"),
            tr!(
                "{hertz} is more than 1% from {nominal}.",
                hertz = rounded(hertz, 2, "Hz"),
                nominal = rounded(nominal, 0, "Hz")
            ),
            tr!("The site runs on a generator, or the meter is fed from a drive or inverter."),
            tr!("Check the source, and where the meter takes its voltage."),
        ),
    }
}

pub fn distortion(meter: Electrical) -> Outcome {
    match worst_beyond(meter, Quantity::VoltageThd, meter.phases(), 8.0)? {
        None => Ok(Status::Passed),
        Some(worst) => found(
            Severity::Warning,
            tr!("The voltage is distorted"),
            tr!("THD reaches {worst}; the limit is {limit}.", worst = rounded(worst, 1, "%"), limit = "8 %"),
            tr!("Large drives or rectifiers on a weak supply, or a capacitor bank in resonance."),
            tr!("Find the largest harmonics, and check the capacitor bank and its reactors."),
        ),
    }
}

/// What no supply has. The other checks would only blame the wiring for it.
pub fn impossible(meter: Electrical) -> Option<Outcome> {
    let (index, value) = meter.readout.impossible()?;
    let model = meter.readout.meter();
    Some(found(
        Severity::Fault,
        tr!("These readings cannot be right"),
        format!("{}: {}.", model.label(index), amount(value.round(), &model.registers[index].row.unit)),
        tr!("The wrong model, word order or scale is in use, or the meter is set to another wiring system."),
        tr!("Compare with the meter's own display, and check the model and the meter's wiring setting."),
    ))
}
