//! A meter's good readings as plain numbers in V, A and W, for checks and diagrams.

use crate::modbus::Micros;
use crate::profile::{Load, Measure, Phase, Quantity, Reading, Readout, Register};
use rust_decimal::prelude::ToPrimitive;
use std::f64::consts::SQRT_2;

#[derive(Clone, Copy)]
pub struct Electrical<'a> {
    pub readout: &'a Readout,
    pub now: Micros,
    pub period: Micros,
    pub single_phase: bool,
}

impl<'a> Electrical<'a> {
    pub fn new(readout: &'a Readout, now: Micros, period: Micros) -> Self {
        Self { readout, now, period, single_phase: readout.is_single_phase() == Some(true) }
    }

    pub fn phases(self) -> &'static [Phase] {
        &Phase::LINES[..if self.single_phase { 1 } else { 3 }]
    }

    /// On one phase, L1 and the total stand in for each other.
    pub fn find(self, measure: Measure) -> Option<(&'a Register, Reading)> {
        let meter = self.readout.meter();
        let twin = if measure.phase == Phase::L1 { Phase::Total } else { Phase::L1 };
        let stand_in = || meter.index_of(Measure { phase: twin, ..measure }).filter(|_| self.single_phase);
        let index = meter.index_of(measure).or_else(stand_in)?;
        Some((&meter.registers[index], self.readout.reading(index, self.now, self.period)))
    }

    pub fn value(self, measure: Measure) -> Option<f64> {
        let (register, reading) = self.find(measure)?;
        reading.good()?.checked_mul(register.unit_size())?.to_f64()
    }

    pub fn of(self, quantity: Quantity, phase: Phase) -> Option<f64> {
        self.value(Measure::now(quantity, phase))
    }

    /// One for each phase, or nothing.
    pub fn each(self, quantity: Quantity) -> Option<Vec<f64>> {
        self.phases().iter().map(|phase| self.of(quantity, *phase)).collect()
    }

    pub fn has(self, quantity: Quantity) -> bool {
        [Phase::L1, Phase::Total].into_iter().any(|phase| self.find(Measure::now(quantity, phase)).is_some())
    }

    /// Whether the meter tells export from import.
    pub fn is_signed(self, quantity: Quantity) -> bool {
        self.find(Measure::now(quantity, Phase::L1)).is_some_and(|(register, _)| register.signed)
    }

    /// Below 1% of a 5 A CT's range, or half an ampere, a current's size and angle are mostly noise.
    pub fn least_current(self) -> f64 {
        (0.05 * self.of(Quantity::CtRatio, Phase::Total).unwrap_or(1.0)).max(0.5)
    }

    pub fn is_loaded(self, phase: Phase) -> bool {
        let at_least =
            |quantity, least| self.of(quantity, phase).is_some_and(|value: f64| value.abs() >= least);
        at_least(Quantity::Current, self.least_current()) && at_least(Quantity::Voltage, LEAST_VOLTAGE)
    }

    /// How far the current lags its voltage, in degrees, where the meter's signs tell all four quadrants.
    pub fn true_lag(self, phase: Phase) -> Option<f64> {
        let signed = self.is_signed(Quantity::ActivePower) && self.is_signed(Quantity::ReactivePower);
        let (active, reactive) =
            (self.of(Quantity::ActivePower, phase)?, self.of(Quantity::ReactivePower, phase)?);
        (signed && active.hypot(reactive) > 0.0).then(|| reactive.atan2(active).to_degrees())
    }

    /// The same, falling back on the power factor, which takes unsigned power for import.
    pub fn lag(self, phase: Phase) -> Option<f64> {
        self.true_lag(phase).or_else(|| {
            let (_, factor) = self.find(Measure::now(Quantity::PowerFactor, phase))?;
            let angle = factor.good()?.abs().to_f64()?.acos().to_degrees();
            let exports = self.of(Quantity::ActivePower, phase).is_some_and(|power| power < 0.0);
            Some(
                if factor.load == Some(Load::Capacitive) { -angle } else { angle }
                    + if exports { 180.0 } else { 0.0 },
            )
        })
    }

    /// One harmonic of a current or voltage, in A or V RMS, from its real and imaginary parts.
    pub fn harmonic(self, of: Quantity, phase: Phase, order: u8) -> Option<f64> {
        let (real, imaginary, factor) = match of {
            Quantity::Current => (Quantity::CurrentReal, Quantity::CurrentImaginary, Quantity::CurrentFactor),
            _ => (Quantity::VoltageReal, Quantity::VoltageImaginary, Quantity::VoltageFactor),
        };
        let part = |quantity| self.value(Measure { harmonic: Some(order), ..Measure::now(quantity, phase) });
        let peak_scale = self.find(Measure::now(factor, phase))?.0.row.peak_scale?.to_f64()?;
        Some(part(real)?.hypot(part(imaginary)?) * self.of(factor, phase)? * peak_scale / SQRT_2)
    }

    /// The spectrum's sum and the meter's own RMS value, when they are too far apart to trust the spectrum's scale.
    pub fn harmonic_mismatch(self, of: Quantity, phase: Phase) -> Option<(f64, f64)> {
        let (fundamental, rms) = (self.harmonic(of, phase, 1)?, self.of(of, phase)?);
        let sum = (2..=31).filter_map(|order| self.harmonic(of, phase, order)).fold(fundamental, f64::hypot);
        ((sum - rms).abs() > 0.2 * rms).then_some((fundamental, rms))
    }
}

/// Less than this is no supply at all.
pub const LEAST_VOLTAGE: f64 = 30.0;
