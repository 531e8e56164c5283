//! What an exact meter reads through a site's wiring.

use super::{Phasors, Site, others};
use num_complex::Complex64;
use std::array::from_fn;

/// Values on the primary side, by meter input.
#[derive(Clone, Debug)]
pub struct Readings {
    pub volts: [f64; 3],
    /// 12, 23 and 31.
    pub line_volts: [f64; 3],
    /// RMS, harmonics included.
    pub amps: [f64; 3],
    pub watts: [f64; 3],
    /// Of the fundamental, lagging positive.
    pub vars: [f64; 3],
    /// Of the current, in percent of its fundamental.
    pub thd: [f64; 3],
    pub hertz: f64,
    /// The sequence at the meter's terminals.
    pub is_backward: bool,
    /// As programmed in the meter.
    pub ct_ratio: u16,
    pub vt_ratio: u16,
}

impl Site {
    pub fn readings(&self) -> Readings {
        let volts = self.wiring.leads.map(|phase| self.supply.volts[phase]);
        let sides: Phasors = from_fn(|input| volts[input] - volts[(input + 1) % 3]);
        let fundamental = self.at_inputs(&self.currents.fundamental);
        let harmonic = self.at_inputs(&self.currents.harmonic).map(Complex64::norm);
        // The voltage is taken as a pure sine wave, so harmonics carry no power.
        let powers: Phasors = from_fn(|input| volts[input] * fundamental[input].conj());
        let fundamental = fundamental.map(Complex64::norm);
        Readings {
            volts: volts.map(Complex64::norm),
            line_volts: sides.map(Complex64::norm),
            amps: from_fn(|input| fundamental[input].hypot(harmonic[input])),
            watts: powers.map(|power| power.re),
            vars: powers.map(|power| power.im),
            thd: from_fn(|input| {
                if fundamental[input] > 0.0 { 100.0 * harmonic[input] / fundamental[input] } else { 0.0 }
            }),
            hertz: self.supply.hertz,
            // Forward, V23 lags V12.
            is_backward: (sides[1] * sides[0].conj()).im > 0.0,
            ct_ratio: self.set_ratio,
            vt_ratio: self.vt_ratio,
        }
    }

    /// The line currents as the meter's inputs see them, scaled by the ratio that it believes in.
    fn at_inputs(&self, lines: &Phasors) -> Phasors {
        let wiring = &self.wiring;
        let scale = f64::from(self.set_ratio) / f64::from(self.ct_ratio);
        let mut inputs: Phasors = from_fn(|input| {
            let (phase, is_reversed) = wiring.cts[input];
            let sign = if is_reversed { -1.0 } else { 1.0 };
            lines[phase] * self.ct_errors[phase] * sign * scale * wiring.shares[input]
        });
        if let Some(common) = wiring.common {
            let [second, third] = others(common);
            inputs[common] = -(inputs[second] + inputs[third]) * wiring.shares[common];
        }
        inputs
    }
}
