//! The currents that each kind of site draws.

use super::Kind;
use super::currents::{Currents, Demand};
use super::random::Draw;
use super::supply::Supply;
use fastrand::Rng;
use num_complex::Complex64;
use std::f64::consts::PI;

/// The site's currents, and the current in amps that its CTs were chosen to carry.
pub fn random_load(kind: Kind, supply: &Supply, rng: &mut Rng) -> (Currents, f64) {
    let rated_amps = match kind {
        Kind::House | Kind::SolarHouse | Kind::EvCharging => rng.pick(&[40.0, 50.0, 63.0]),
        Kind::MediumVoltage => rng.log_between(20.0, 300.0),
        Kind::Heating | Kind::Office | Kind::Welder | Kind::NoNeutral => rng.log_between(40.0, 250.0),
        _ => rng.log_between(40.0, 1000.0),
    };
    let amps = rated_amps * rng.between(0.25, 0.8);
    let mut load = Builder { supply, rng, currents: Currents::default() };
    match kind {
        Kind::Mixed | Kind::NorthAmerican | Kind::NoNeutral => load.mixed(amps, 0.35),
        Kind::MediumVoltage => load.mixed(amps, 0.08),
        Kind::Heating => load.heating(amps),
        Kind::Pump => load.motor(amps, 0.68, 0.9),
        Kind::IdlingMotor => load.motor(0.5 * amps, 0.25, 0.6),
        Kind::Office => load.office(amps),
        Kind::House => load.house(),
        Kind::SolarHouse => load.solar_house(),
        Kind::SolarPlant => load.solar_plant(amps),
        Kind::SolarOffset => load.solar_offset(amps),
        Kind::Welder => load.welder(amps),
        Kind::Drive => load.drive(amps),
        Kind::EvCharging => load.ev_charging(),
        Kind::Night => load.night(rated_amps),
    }
    let mut currents = load.currents;
    if !supply.has_neutral {
        currents.remove_neutral_current();
    }
    let rated_amps = rated_amps.max(currents.largest());
    (currents, rated_amps)
}

/// A household appliance: how often it is on, and the ranges of its current and lag in degrees.
struct Appliance {
    duty: f64,
    amps: (f64, f64),
    lag_degrees: (f64, f64),
    distortion: f64,
}

const APPLIANCES: [Appliance; 6] = [
    // Fridge or freezer
    Appliance { duty: 0.3, amps: (0.4, 1.0), lag_degrees: (30.0, 55.0), distortion: 0.08 },
    // Oven, kettle or water heater
    Appliance { duty: 0.25, amps: (4.0, 13.0), lag_degrees: (0.0, 2.0), distortion: 0.02 },
    // Washing machine's motor
    Appliance { duty: 0.1, amps: (1.0, 3.0), lag_degrees: (35.0, 60.0), distortion: 0.2 },
    // Heat pump or air conditioner
    Appliance { duty: 0.15, amps: (3.0, 9.0), lag_degrees: (10.0, 32.0), distortion: 0.12 },
    // Television and computers
    Appliance { duty: 0.5, amps: (0.3, 1.5), lag_degrees: (-25.0, -5.0), distortion: 0.45 },
    // LED lighting
    Appliance { duty: 0.5, amps: (0.1, 0.8), lag_degrees: (-35.0, -10.0), distortion: 0.5 },
];

struct Builder<'a> {
    supply: &'a Supply,
    rng: &'a mut Rng,
    currents: Currents,
}

impl Builder<'_> {
    /// Puts `typical` on every phase, give or take a fraction of its size and some degrees.
    fn scattered(&mut self, typical: Demand, size_spread: f64, degrees_spread: f64) {
        for phase in 0..3 {
            let demand = Demand {
                amps: typical.amps * (1.0 + self.rng.scatter(size_spread)),
                lag: typical.lag + self.rng.scatter(degrees_spread).to_radians(),
                distortion: typical.distortion * (1.0 + self.rng.scatter(0.15)),
            };
            self.currents.add_on_phase(self.supply, phase, demand);
        }
    }

    fn mixed(&mut self, amps: f64, size_spread: f64) {
        let typical =
            Demand { amps, lag: self.rng.lag(0.82, 0.99), distortion: self.rng.between(0.03, 0.18) };
        // Phases that differ in size carry different loads, so they differ in angle too.
        self.scattered(typical, size_spread, 20.0 * size_spread);
    }

    fn heating(&mut self, amps: f64) {
        let typical =
            Demand { amps, lag: self.rng.lag(0.997, 1.0), distortion: self.rng.between(0.01, 0.03) };
        let size_spread = self.rng.pick(&[0.04, 0.3]);
        self.scattered(typical, size_spread, 1.0);
    }

    fn motor(&mut self, amps: f64, lowest_factor: f64, highest_factor: f64) {
        let lag = self.rng.lag(lowest_factor, highest_factor);
        let distortion = self.rng.between(0.02, 0.05);
        self.scattered(Demand { amps, lag, distortion }, 0.015, 0.7);
        // A counter-rotating voltage meets only the locked-rotor impedance, which is small and inductive.
        let siemens = self.rng.between(4.0, 7.0) * amps / self.supply.nominal_volts;
        let admittance = Complex64::from_polar(siemens, -self.rng.lag(0.25, 0.45));
        for (current, voltage) in self.currents.fundamental.iter_mut().zip(self.supply.counter_rotating) {
            *current += admittance * voltage;
        }
        self.currents.remove_neutral_current();
    }

    fn office(&mut self, amps: f64) {
        let typical =
            Demand { amps, lag: -self.rng.lag(0.83, 0.99), distortion: self.rng.between(0.1, 0.45) };
        self.scattered(typical, 0.35, 5.0);
    }

    fn house(&mut self) {
        let standby = Demand { amps: self.rng.between(0.1, 0.5), lag: -0.3, distortion: 0.4 };
        self.scattered(standby, 0.8, 30.0);
        for phase in 0..3 {
            for Appliance { duty, amps, lag_degrees, distortion } in APPLIANCES {
                if self.rng.chance(duty) {
                    let amps = self.rng.between(amps.0, amps.1);
                    let lag = self.rng.between(lag_degrees.0, lag_degrees.1).to_radians();
                    self.currents.add_on_phase(self.supply, phase, Demand { amps, lag, distortion });
                }
            }
        }
    }

    /// Most inverters run at unity, but some are told to absorb reactive power to hold the voltage down.
    fn inverter(&mut self, amps: f64) -> Demand {
        let lowest_factor = if self.rng.chance(0.25) { 0.9 } else { 0.998 };
        Demand { amps, lag: PI - self.rng.lag(lowest_factor, 1.0), distortion: self.rng.between(0.015, 0.05) }
    }

    fn solar_house(&mut self) {
        self.house();
        let amps = self.rng.between(2.0, 20.0);
        let inverter = self.inverter(amps);
        self.currents.add_on_phase(self.supply, self.rng.phase(), inverter);
    }

    fn solar_plant(&mut self, amps: f64) {
        let inverter = self.inverter(amps);
        self.scattered(inverter, 0.015, 0.7);
    }

    fn solar_offset(&mut self, amps: f64) {
        self.mixed(amps, 0.3);
        let active = |phase: usize| (self.supply.volts[phase] * self.currents.fundamental[phase].conj()).re;
        let active_amps = (0..3).map(active).sum::<f64>() / (3.0 * self.supply.nominal_volts);
        let share_cancelled = self.rng.between(0.4, 1.15);
        self.solar_plant(share_cancelled * active_amps);
    }

    fn welder(&mut self, amps: f64) {
        let arc = Demand { amps, lag: self.rng.lag(0.4, 0.85), distortion: self.rng.between(0.05, 0.25) };
        self.currents.add_between_lines(self.supply, self.rng.phase(), arc);
        if self.rng.bool() {
            let workshop_amps = amps * self.rng.between(0.03, 0.2);
            self.mixed(workshop_amps, 0.5);
        }
    }

    fn drive(&mut self, amps: f64) {
        // About 35% with a choke, and up to 110% without one.
        let distortion = self.rng.log_between(0.3, 1.1);
        let lag = self.rng.between(-5.0, 15.0).to_radians();
        self.scattered(Demand { amps: amps / distortion.hypot(1.0), lag, distortion }, 0.12, 4.0);
        self.currents.remove_neutral_current();
    }

    fn ev_charging(&mut self) {
        let amps = self.rng.pick(&[6.0, 10.0, 13.0, 16.0, 16.0, 32.0]);
        let lag = self.rng.between(-10.0, 3.0).to_radians();
        let distortion = self.rng.between(0.02, 0.1);
        let first = self.rng.phase();
        for offset in 0..self.rng.pick(&[1, 2, 3]) {
            let charger = Demand { amps: amps * (0.98 + self.rng.scatter(0.02)), lag, distortion };
            self.currents.add_on_phase(self.supply, (first + offset) % 3, charger);
        }
        if self.rng.bool() {
            self.house();
        }
    }

    /// What is left at night is magnetising current and filter capacitors, in any proportion.
    fn night(&mut self, rated_amps: f64) {
        let amps = rated_amps * self.rng.between(0.015, 0.06);
        let lag = self.rng.between(-50.0, 55.0).to_radians();
        let distortion = self.rng.between(0.1, 0.6);
        self.scattered(Demand { amps, lag, distortion }, 0.6, 30.0);
    }
}
