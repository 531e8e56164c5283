//! How a site wanders from second to second while someone tests it.

use super::Site;
use super::currents::Demand;
use super::random::Draw;
use fastrand::Rng;

/// The share of a drift that is left a second later, so that it forgets in about a minute.
const DRIFT_MEMORY: f64 = 0.98;

#[derive(Clone, Debug)]
pub struct Background {
    /// The largest jitter and the largest step of drift in a second, as fractions of the load.
    noise: f64,
    drift_step: f64,
    load_drifts: [f64; 3],
    voltage_drift: f64,
    appliances: Vec<Appliance>,
}

impl Background {
    /// Anything from a quiet site, where nothing switches, to a restless one.
    pub fn new(rng: &mut Rng) -> Background {
        let restlessness = rng.f64();
        let appliance_count = (restlessness * 7.0) as usize;
        let noise = 0.002 * 15_f64.powf(restlessness);
        Background {
            noise,
            drift_step: noise / 4.0,
            load_drifts: [0.0; 3],
            voltage_drift: 0.0,
            appliances: (0..appliance_count).map(|_| Appliance::random(rng)).collect(),
        }
    }

    /// `site` a second later. The wander so far is kept here, so pass the undisturbed site each time.
    pub fn next_second(&mut self, site: &Site, rng: &mut Rng) -> Site {
        let mut later = site.clone();
        self.voltage_drift = DRIFT_MEMORY * self.voltage_drift + rng.scatter(0.001);
        let shared_step = rng.scatter(self.drift_step);
        for (phase, drift) in self.load_drifts.iter_mut().enumerate() {
            *drift = DRIFT_MEMORY * *drift + shared_step + rng.scatter(self.drift_step);
            later.currents.scale(phase, 1.0 + *drift + rng.scatter(self.noise));
            later.supply.volts[phase] *= 1.0 + self.voltage_drift + rng.scatter(0.0007);
        }
        later.supply.hertz += rng.scatter(0.01);
        for appliance in &mut self.appliances {
            appliance.is_on ^= rng.chance(1.0 / appliance.seconds_between_switchings);
            if appliance.is_on {
                appliance.connect(&mut later);
            }
        }
        if !later.supply.has_neutral {
            later.currents.remove_neutral_current();
        }
        later
    }
}

#[derive(Clone, Debug)]
struct Appliance {
    /// `None` for a three-phase motor.
    phase: Option<usize>,
    watts: f64,
    lag: f64,
    seconds_between_switchings: f64,
    is_on: bool,
}

impl Appliance {
    fn random(rng: &mut Rng) -> Appliance {
        let fridge = (Some(rng.phase()), rng.between(70.0, 250.0), rng.lag(0.6, 0.85));
        let thermostat = (Some(rng.phase()), rng.between(400.0, 2000.0), 0.0);
        let motor = (None, rng.log_between(750.0, 5500.0), rng.lag(0.7, 0.87));
        let (phase, watts, lag) = rng.pick(&[fridge, fridge, thermostat, thermostat, motor]);
        Appliance {
            phase,
            watts,
            lag,
            seconds_between_switchings: rng.log_between(45.0, 600.0),
            is_on: rng.bool(),
        }
    }

    fn connect(&self, site: &mut Site) {
        let Site { supply, currents, .. } = site;
        let amps = self.watts / (supply.nominal_volts * self.lag.cos());
        let drawing = |amps| Demand { amps, lag: self.lag, distortion: 0.03 };
        match self.phase {
            Some(phase) if supply.has_neutral => currents.add_on_phase(supply, phase, drawing(amps)),
            Some(phase) => currents.add_between_lines(supply, phase, drawing(amps / 3_f64.sqrt())),
            None => currents.add_balanced(supply, drawing(amps / 3.0)),
        }
    }
}
