//! Faults in the voltages that reach a meter.

use super::currents::Currents;
use super::random::Draw;
use super::{Phasors, Site, others};
use fastrand::Rng;
use num_complex::Complex64;
use std::array::from_fn;

/// A lost neutral moves some phase at least this far from nominal, which no healthy supply does.
const LEAST_NEUTRAL_SHIFT: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SupplyFault {
    LostNeutral,
    FuseOpen,
    /// Behind the blown fuse, a coil or lamp joins the dead phase to a live one.
    FuseFedFromNeighbour,
    FuseFedFromBoth,
    /// A motor that runs on with two phases generates most of the third.
    FuseWithMotorRunning,
    /// At the meter's terminals.
    NeutralAndPhaseExchanged,
}

impl SupplyFault {
    pub const ALL: [SupplyFault; 6] = [
        SupplyFault::LostNeutral,
        SupplyFault::FuseOpen,
        SupplyFault::FuseFedFromNeighbour,
        SupplyFault::FuseFedFromBoth,
        SupplyFault::FuseWithMotorRunning,
        SupplyFault::NeutralAndPhaseExchanged,
    ];
}

impl Site {
    /// Returns the supply phase concerned: for a lost neutral, the one that ends furthest from nominal.
    pub fn break_supply(&mut self, fault: SupplyFault, rng: &mut Rng) -> usize {
        let phase = rng.phase();
        let [second, third] = others(phase);
        let healthy = self.supply.volts;
        let volts = &mut self.supply.volts;
        match fault {
            SupplyFault::LostNeutral => return self.lose_neutral(rng),
            SupplyFault::FuseOpen => volts[phase] = rng.phasor_within(0.02 * self.supply.nominal_volts),
            SupplyFault::FuseFedFromNeighbour => {
                volts[phase] = healthy[rng.pick(&[second, third])] * rng.between(0.8, 1.0);
            }
            SupplyFault::FuseFedFromBoth => {
                let weight = 0.5 + rng.scatter(0.08);
                let divided = healthy[second] * weight + healthy[third] * (1.0 - weight);
                volts[phase] = divided * rng.between(0.9, 1.0);
            }
            SupplyFault::FuseWithMotorRunning => {
                volts[phase] *= rng.between(0.7, 0.85);
                self.run_without(phase);
            }
            SupplyFault::NeutralAndPhaseExchanged => {
                *volts = healthy.map(|voltage| voltage - healthy[phase]);
                volts[phase] = -healthy[phase];
            }
        }
        phase
    }

    /// The star point floats to the mean of the phase voltages, weighted by the loads' admittances.
    fn lose_neutral(&mut self, rng: &mut Rng) -> usize {
        let nominal = self.supply.nominal_volts;
        let healthy = self.supply.volts;
        let most_siemens = self.currents.largest() / nominal;
        loop {
            let spread = rng.log_between(2.0, 30.0);
            let admittances: Phasors =
                from_fn(|_| Complex64::from_polar(rng.log_between(1.0 / spread, 1.0), -rng.lag(0.85, 1.0)));
            let weighted: Complex64 = (0..3).map(|phase| admittances[phase] * healthy[phase]).sum();
            let star_point = weighted / admittances.iter().sum::<Complex64>();
            let volts = healthy.map(|voltage| voltage - star_point);
            let shifts = volts.map(|voltage| (voltage.norm() / nominal - 1.0).abs());
            let worst =
                (0..3).fold(0, |worst, phase| if shifts[phase] > shifts[worst] { phase } else { worst });
            if shifts[worst] >= LEAST_NEUTRAL_SHIFT {
                let fundamental = from_fn(|phase| most_siemens * admittances[phase] * volts[phase]);
                self.currents = Currents { fundamental, ..Currents::default() };
                self.supply.volts = volts;
                return worst;
            }
        }
    }

    /// The same power flows out along one live line and back along the other, at root 3 times the current.
    fn run_without(&mut self, dead_phase: usize) {
        let [second, third] = others(dead_phase);
        for phasors in [&mut self.currents.fundamental, &mut self.currents.harmonic] {
            let through = phasors[second] - phasors[third];
            phasors[dead_phase] = Complex64::ZERO;
            phasors[second] = through;
            phasors[third] = -through;
        }
    }
}
