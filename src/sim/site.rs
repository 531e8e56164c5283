//! The electricity at one meter: a load that drifts, seen through wiring that may be wrong.

use crate::text::tr;
use crate::time::unix_seconds;
use meterscope_modbus::Timestamp;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};
use strum::{EnumString, IntoStaticStr, VariantArray};

/// 2 kW at 230 V.
const KETTLE_OHMS: f64 = 26.45;

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    EnumString,
    IntoStaticStr,
    VariantArray,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Scenario {
    #[default]
    Healthy,
    ReversedCt,
    SwappedPhases,
    LostPhase,
    SolarExport,
    DistortedLoad,
    IdlingMotor,
}

impl Scenario {
    pub fn label(self) -> String {
        match self {
            Self::Healthy => tr!("Healthy"),
            Self::ReversedCt => tr!("Reversed CT"),
            Self::SwappedPhases => tr!("Swapped phases"),
            Self::LostPhase => tr!("Lost phase"),
            Self::SolarExport => tr!("Solar export"),
            Self::DistortedLoad => tr!("Distorted load"),
            Self::IdlingMotor => tr!("Idling motor"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Site {
    pub volts: [f64; 3],
    pub amps: [f64; 3],
    /// How far each phase's current lags its voltage, in radians.
    pub lag: [f64; 3],
    /// For each of the meter's current inputs: the phase that its CT is on, and whether it is reversed.
    pub inputs: [(usize, bool); 3],
    /// The fifth harmonic of the current, as a fraction of the fundamental. The others follow from it.
    pub distortion: f64,
    /// The phase on which a kettle is switched on.
    pub kettle: Option<usize>,
    /// Sets the drift apart from other sites'. With `None` nothing drifts.
    pub drift: Option<f64>,
}

/// What one of the meter's three channels sees.
#[derive(Clone, Copy, Default)]
pub struct Channel {
    pub volts: f64,
    /// Of the fundamental alone.
    pub amps: f64,
    pub lag: f64,
}

impl Site {
    pub fn new(scenario: Scenario, seed: u8, single_phase: bool) -> Self {
        let size = if single_phase { 14.0 } else { 38.0 + f64::from(seed % 7) * 9.0 };
        let mut site = Self {
            volts: [230.8, 229.4, 231.7],
            amps: [size, size * 0.93, size * 1.05],
            lag: [0.38, 0.42, 0.35],
            inputs: [(0, false), (1, false), (2, false)],
            distortion: 0.05,
            kettle: None,
            drift: Some(seed.into()),
        };
        match scenario {
            Scenario::Healthy => {}
            Scenario::ReversedCt => site.inputs[1].1 = true,
            Scenario::SwappedPhases => site.inputs.swap(1, 2),
            Scenario::LostPhase => (site.volts[2], site.amps[2]) = (0.0, 0.0),
            Scenario::SolarExport => site.lag = [PI + 0.06; 3],
            Scenario::DistortedLoad => site.distortion = 0.42,
            Scenario::IdlingMotor => (site.amps, site.lag) = ([0.4 * size; 3], [1.05; 3]),
        }
        if single_phase {
            (site.volts, site.amps) = ([site.volts[0], 0.0, 0.0], [size, 0.0, 0.0]);
        }
        site
    }

    /// Between -1 and 1, and smooth.
    fn wobble(&self, now: Timestamp, salt: f64) -> f64 {
        let Some(drift) = self.drift else { return 0.0 };
        let (seconds, offset) = (unix_seconds(now), drift + salt * 1.7);
        [(0.88, 241.0), (0.1, 37.0), (0.02, 5.3)]
            .iter()
            .map(|(share, period)| share * (TAU * seconds / period + offset * period).sin())
            .sum()
    }

    pub fn hertz(&self, now: Timestamp) -> f64 {
        50.0 + 0.03 * self.wobble(now, 9.0)
    }

    pub fn channels(&self, now: Timestamp) -> [Channel; 3] {
        let load = 1.0 + 0.18 * self.wobble(now, 0.0);
        [0, 1, 2].map(|input| {
            let (phase, reversed) = self.inputs[input];
            let own = self.wobble(now, 1.0 + phase as f64);
            let kettle = if self.kettle == Some(phase) { self.volts[phase] / KETTLE_OHMS } else { 0.0 };
            let current =
                Complex64::from_polar(self.amps[phase] * (load + 0.03 * own), self.lag[phase] + 0.03 * own)
                    + kettle;
            Channel {
                volts: self.volts[input]
                    * (1.0 - 0.02 * (load - 1.0) + 0.002 * self.wobble(now, 5.0 + input as f64)),
                amps: current.norm(),
                lag: current.arg()
                    + (phase as f64 - input as f64) * TAU / 3.0
                    + if reversed { PI } else { 0.0 },
            }
        })
    }

    /// A harmonic as a fraction of the fundamental: the pattern of a six-pulse rectifier.
    pub fn harmonic(&self, of_current: bool, order: u8) -> f64 {
        let fifth = if of_current { self.distortion } else { 0.008 + self.distortion / 5.0 };
        match order {
            1 => 1.0,
            3 => fifth / 4.0,
            _ if order % 6 == 1 || order % 6 == 5 => fifth * (5.0 / f64::from(order)).powf(1.5),
            _ => 0.0,
        }
    }

    pub fn thd(&self, of_current: bool) -> f64 {
        (2..=31).map(|order| self.harmonic(of_current, order).powi(2)).sum::<f64>().sqrt()
    }
}
