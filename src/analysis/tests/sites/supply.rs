//! The voltages that feed a site.

use super::random::Draw;
use super::{Kind, Phasors};
use fastrand::Rng;
use num_complex::Complex64;
use std::array::from_fn;
use std::f64::consts::TAU;

#[derive(Clone, Debug)]
pub struct Supply {
    /// Phase to neutral, or to the star point where there is no neutral; on the primary side of any VTs.
    pub nominal_volts: f64,
    pub hertz: f64,
    pub has_neutral: bool,
    /// What a voltage lead on each phase brings to the meter, measured from its neutral terminal.
    pub volts: Phasors,
    /// The share of `volts` that turns against the rest, which motors answer strongly.
    pub counter_rotating: Phasors,
}

impl Supply {
    pub(super) fn random(kind: Kind, vt_ratio: u16, is_backward: bool, rng: &mut Rng) -> Supply {
        let (nominal_volts, nominal_hertz, has_neutral) = match kind {
            Kind::MediumVoltage => (rng.pick(&[57.7, 63.5]) * f64::from(vt_ratio), 50.0, false),
            Kind::NorthAmerican => (120.0, 60.0, true),
            Kind::NoNeutral => (132.8, 50.0, false),
            _ => (230.0, 50.0, true),
        };
        let level = nominal_volts * (1.005 + rng.scatter(0.05));
        let step = if is_backward { TAU / 3.0 } else { -TAU / 3.0 };
        let turn = |phase: usize| Complex64::cis(step * phase as f64);
        let unbalance = rng.phasor_within(0.015 * level);
        let counter_rotating: Phasors = from_fn(|phase| unbalance * turn(phase).conj());
        let neutral_drop = if has_neutral { rng.phasor_within(0.006 * level) } else { Complex64::ZERO };
        Supply {
            nominal_volts,
            hertz: nominal_hertz + rng.scatter(0.08),
            has_neutral,
            volts: from_fn(|phase| level * turn(phase) + counter_rotating[phase] - neutral_drop),
            counter_rotating,
        }
    }
}
