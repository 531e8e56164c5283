//! The currents in a site's three lines, built up one load at a time.

use super::supply::Supply;
use super::{Phasors, others, zero_sequence};
use num_complex::Complex64;

/// What one load draws in one line.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// Of the fundamental.
    pub amps: f64,
    /// Radians behind the voltage: negative when leading, near pi when generating.
    pub lag: f64,
    /// As a fraction of the fundamental.
    pub distortion: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Currents {
    pub fundamental: Phasors,
    /// All distortion, lumped into a fifth harmonic so that it adds and cancels as a phasor does.
    pub harmonic: Phasors,
}

impl Currents {
    pub(super) fn rms(&self, phase: usize) -> f64 {
        self.fundamental[phase].norm().hypot(self.harmonic[phase].norm())
    }

    pub(super) fn largest(&self) -> f64 {
        (0..3).map(|phase| self.rms(phase)).fold(0.0, f64::max)
    }

    pub(super) fn add_on_phase(&mut self, supply: &Supply, phase: usize, demand: Demand) {
        self.add_along(supply.volts[phase], phase, demand);
    }

    pub(super) fn add_balanced(&mut self, supply: &Supply, demand: Demand) {
        for phase in 0..3 {
            self.add_on_phase(supply, phase, demand);
        }
    }

    /// Adds a load between `phase` and the next one.
    pub(super) fn add_between_lines(&mut self, supply: &Supply, phase: usize, demand: Demand) {
        let [next, _] = others(phase);
        let across = supply.volts[phase] - supply.volts[next];
        self.add_along(across, phase, demand);
        self.add_along(-across, next, demand);
    }

    pub(super) fn scale(&mut self, phase: usize, factor: f64) {
        self.fundamental[phase] *= factor;
        self.harmonic[phase] *= factor;
    }

    /// Leaves what three wires can carry: currents that sum to nothing.
    pub(super) fn remove_neutral_current(&mut self) {
        for phasors in [&mut self.fundamental, &mut self.harmonic] {
            let shared = zero_sequence(phasors);
            *phasors = phasors.map(|current| current - shared);
        }
    }

    fn add_along(&mut self, voltage: Complex64, phase: usize, demand: Demand) {
        let angle = voltage.arg() - demand.lag;
        self.fundamental[phase] += Complex64::from_polar(demand.amps, angle);
        self.harmonic[phase] += Complex64::from_polar(demand.amps * demand.distortion, 5.0 * angle);
    }
}
