//! A supply, a load, and the transformers and wires that join them to a meter.

use super::currents::{Currents, Demand};
use super::loads::random_load;
use super::random::Draw;
use super::supply::Supply;
use super::{Kind, Phasors, Wiring};
use fastrand::Rng;
use num_complex::Complex64;
use std::array::from_fn;

const CT_SECONDARY_AMPS: u16 = 5;
const CT_PRIMARY_AMPS: [u16; 19] =
    [25, 30, 40, 50, 60, 75, 100, 125, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1250, 1500];

#[derive(Clone, Debug)]
pub struct Site {
    pub kind: Kind,
    /// Whether the supply itself turns L1, L3, L2.
    pub is_backward: bool,
    /// The true ratio of the CTs.
    pub ct_ratio: u16,
    /// The CT ratio programmed in the meter.
    pub set_ratio: u16,
    pub vt_ratio: u16,
    pub wiring: Wiring,
    pub supply: Supply,
    pub currents: Currents,
    /// The ratio and phase error of the CT on each phase, as a factor near 1.
    pub ct_errors: Phasors,
}

impl Site {
    /// A rightly wired site.
    pub fn random(kind: Kind, rng: &mut Rng) -> Site {
        let is_backward = rng.chance(0.1);
        let vt_ratio = if kind == Kind::MediumVoltage { rng.pick(&[60, 100, 100, 110, 150, 200]) } else { 1 };
        let supply = Supply::random(kind, vt_ratio, is_backward, rng);
        let (currents, rated_amps) = random_load(kind, &supply, rng);
        let ct_primary = ct_primary_for(rated_amps * rng.between(1.0, 1.4));
        let ct_errors = from_fn(|phase| ct_error(currents.rms(phase) / f64::from(ct_primary), rng));
        let ct_ratio = ct_primary / CT_SECONDARY_AMPS;
        let wiring = Wiring::RIGHT;
        Site {
            kind,
            is_backward,
            ct_ratio,
            set_ratio: ct_ratio,
            vt_ratio,
            wiring,
            supply,
            currents,
            ct_errors,
        }
    }

    /// The site with a resistor from the supply's `phase` to neutral that takes `watts` at nominal voltage.
    pub fn with_kettle(&self, phase: usize, watts: f64) -> Site {
        let ohms = self.supply.nominal_volts.powi(2) / watts;
        let kettle = Demand { amps: self.supply.volts[phase].norm() / ohms, lag: 0.0, distortion: 0.0 };
        let mut site = self.clone();
        site.currents.add_on_phase(&self.supply, phase, kettle);
        site
    }
}

fn ct_primary_for(amps: f64) -> u16 {
    let [.., largest] = CT_PRIMARY_AMPS;
    CT_PRIMARY_AMPS.into_iter().find(|&primary| f64::from(primary) >= amps).unwrap_or(largest)
}

/// A class 1 CT reads low and early, by up to 1% and 1 degree at its rating and three times that at 5% of it.
fn ct_error(share_of_rating: f64, rng: &mut Rng) -> Complex64 {
    let growth = share_of_rating.clamp(0.05, 1.0).powf(-0.37);
    let gain = 1.0 + growth * rng.between(-0.008, 0.003);
    let lead_degrees = growth * rng.between(0.1, 0.9);
    Complex64::from_polar(gain, lead_degrees.to_radians())
}
