//! One look at the meter's current inputs.

use super::{Plate, Rotation, highest, lowest, need};
use crate::analysis::Electrical;
use crate::analysis::electrical::LEAST_VOLTAGE;
use crate::text::tr;
use meterscope_profiles::{Phase, Quantity};
use num_complex::Complex64;

/// Below this share of the CT's primary, standby loads and the CT's own error can give any angle.
const TELLING_SHARE: f64 = 0.05;
/// The same in amperes, where the primary is not known.
const TELLING_AMPS: f64 = 1.0;

/// How much of a current's angle the meter gives away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    Full,
    /// Unsigned power: an angle and its opposite read the same.
    NoDirection,
    /// Lead and lag read the same.
    NoSector,
}

impl Sight {
    pub fn of(meter: Electrical) -> Result<Self, String> {
        match (meter.is_signed(Quantity::ActivePower), meter.has_sector()) {
            (true, true) => Ok(Self::Full),
            (false, true) => Ok(Self::NoDirection),
            (true, false) => Ok(Self::NoSector),
            (false, false) => {
                Err(tr!("This meter gives neither the power's sign nor the power factor's sector."))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Input {
    pub volts: f64,
    /// RMS.
    pub amps: f64,
    /// The fundamental's watts and var.
    pub power: Complex64,
    /// Whether the angle is more than noise.
    pub is_loaded: bool,
    /// Whether the current is large enough to convict the wiring.
    pub is_telling: bool,
}

impl Input {
    /// In degrees.
    pub fn lag(&self) -> f64 {
        self.power.arg().to_degrees()
    }
}

#[derive(Clone, Debug)]
pub struct Look {
    /// One or three.
    pub inputs: Vec<Input>,
    pub sight: Sight,
    /// As the meter reports it.
    pub rotation: Option<Rotation>,
    /// The currents' mean THD, as a fraction.
    pub distortion: f64,
    /// No current reaches twice the telling one. What runs at night is not what the user calls the load.
    pub is_light: bool,
}

impl Look {
    pub fn take(meter: Electrical, plate: Option<Plate>) -> Result<Self, String> {
        let volts = need(meter, Quantity::Voltage, meter.each(Quantity::Voltage))?;
        let amps = super::load::currents(meter)?;
        need(meter, Quantity::ActivePower, meter.each(Quantity::ActivePower))?;
        let sight = Sight::of(meter)?;
        if highest(&volts) < LEAST_VOLTAGE {
            return Err(tr!("The meter is wired without a neutral."));
        }
        let telling = telling_current(meter, plate);
        let input = |(index, phase): (usize, &Phase)| {
            let power = need(meter, Quantity::ReactivePower, meter.power(*phase))?;
            let (is_loaded, amps) = (meter.is_loaded(*phase), amps[index]);
            // Only near the axes may the sector be missing, and there it hardly matters.
            let is_near_axis = (2.0 * power.complex.arg()).sin().abs() < 0.35;
            let is_angle_known = power.is_sector_known || is_near_axis || sight == Sight::NoSector;
            need(meter, Quantity::PowerFactor, (is_angle_known || !is_loaded).then_some(()))?;
            let is_telling = is_loaded && amps >= telling;
            Ok(Input { volts: volts[index], amps, power: power.complex, is_loaded, is_telling })
        };
        let inputs: Vec<_> = meter.phases().iter().enumerate().map(input).collect::<Result<_, String>>()?;
        let distortion = distortion(meter, &inputs);
        Ok(Self {
            is_light: highest(&amps) < 2.0 * telling,
            inputs,
            sight,
            rotation: Rotation::reported_by(meter),
            distortion,
        })
    }

    /// For a meter that gives no angles.
    pub fn of_currents(meter: Electrical, plate: Option<Plate>) -> Result<Self, String> {
        let telling = telling_current(meter, plate);
        let input = |(phase, amps): (&Phase, f64)| {
            let is_loaded = meter.is_loaded(*phase);
            Input { amps, is_loaded, is_telling: is_loaded && amps >= telling, ..Input::default() }
        };
        let inputs = meter.phases().iter().zip(super::load::currents(meter)?).map(input).collect();
        Ok(Self { inputs, sight: Sight::NoSector, rotation: None, distortion: 0.0, is_light: false })
    }

    pub fn which(&self, wanted: impl Fn(&Input) -> bool) -> Vec<usize> {
        (0..self.inputs.len()).filter(|index| wanted(&self.inputs[*index])).collect()
    }

    pub fn amps(&self) -> Vec<f64> {
        self.inputs.iter().map(|input| input.amps).collect()
    }

    /// Each set of three currents that would read like this, as amperes at their lag.
    pub fn possible_currents(&self) -> Vec<[Complex64; 3]> {
        let Ok(inputs) = <[Input; 3]>::try_from(&self.inputs[..]) else { return Vec::new() };
        let read = inputs.map(|input| input.power / input.volts.max(LEAST_VOLTAGE));
        let twin = |current: Complex64| if self.sight == Sight::NoSector { current.conj() } else { -current };
        let choices = if self.sight == Sight::Full { 0..1 } else { 0..8 };
        choices
            .map(|twins| {
                std::array::from_fn(|at| if twins >> at & 1 == 1 { twin(read[at]) } else { read[at] })
            })
            .collect()
    }

    /// The two inputs of a load between two lines: the same current goes out on one and back on the other.
    pub fn line_to_line_pair(&self) -> Option<[usize; 2]> {
        let amps = self.amps();
        let pair: [usize; 2] = self.which(|input| input.amps > 0.3 * highest(&amps)).try_into().ok()?;
        let [one, other] = pair.map(|index| self.inputs[index]);
        let apart = |other: Complex64| (one.power * other.conj()).arg().to_degrees().abs();
        let readings = match self.sight {
            Sight::Full => vec![other.power],
            Sight::NoDirection => vec![other.power, -other.power],
            Sight::NoSector => vec![other.power, other.power.conj()],
        };
        let is_equal = lowest(&[one.amps, other.amps]) >= 0.8 * highest(&[one.amps, other.amps]);
        (is_equal && readings.into_iter().any(|other| (apart(other) - 60.0).abs() <= 15.0)).then_some(pair)
    }
}

/// In the meter's own amperes, which are the true ones only if its ratio is right.
fn telling_current(meter: Electrical, plate: Option<Plate>) -> f64 {
    let by_plate = plate.zip(meter.of(Quantity::CtRatio, Phase::Total));
    let full_scale = by_plate.map(|(plate, ratio)| ratio * f64::from(plate.secondary));
    let full_scale = full_scale.or(meter.full_scale()).or(plate.map(|plate| plate.primary.into()));
    full_scale.map_or(TELLING_AMPS, |amps| TELLING_SHARE * amps)
}

/// The meter's own figure, else what its apparent power holds beyond P and Q.
fn distortion(meter: Electrical, inputs: &[Input]) -> f64 {
    let of_phase = |(phase, input): (&Phase, &Input)| {
        let reported = meter.of(Quantity::CurrentThd, *phase).map(|percent| percent / 100.0);
        let apparent = meter.of(Quantity::ApparentPower, *phase).unwrap_or(input.volts * input.amps);
        reported.unwrap_or_else(|| ((apparent / input.power.norm().max(1.0)).powi(2) - 1.0).max(0.0).sqrt())
    };
    let loaded = meter.phases().iter().zip(inputs).filter(|(_, input)| input.is_loaded);
    let each: Vec<_> = loaded.map(of_phase).collect();
    each.iter().sum::<f64>() / each.len().max(1) as f64
}
