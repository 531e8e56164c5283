//! What only the person at the panel knows.

use crate::analysis::Electrical;
use crate::text::{excerpt, tr};
use meterscope_modbus::UnitId;
use meterscope_profiles::{Phase, Quantity};
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use strum::{EnumString, IntoStaticStr, VariantArray};

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, EnumString, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum LoadKind {
    #[default]
    Mixed,
    Motor,
    Electronics,
    Uneven,
    Generation,
}

impl LoadKind {
    pub fn label(self) -> String {
        match self {
            Self::Mixed => tr!("Mixed"),
            Self::Motor => tr!("Motor"),
            Self::Electronics => tr!("Electronics"),
            Self::Uneven => tr!("Uneven"),
            Self::Generation => tr!("Generation"),
        }
    }

    pub fn examples(self) -> String {
        match self {
            Self::Mixed => tr!("A building or plant with many loads, or heating"),
            Self::Motor => tr!("Pumps and fans, also idling, with no drive and no capacitors"),
            Self::Electronics => tr!("Offices, servers, LED lighting, drives and chargers"),
            Self::Uneven => tr!("A house, or loads on one or two phases"),
            Self::Generation => tr!("Solar panels, a battery or a generator, on any phase"),
        }
    }
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, EnumString, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Rotation {
    #[default]
    Forward,
    Backward,
}

impl Rotation {
    pub fn label(self) -> String {
        match self {
            Self::Forward => "L1, L2, L3".into(),
            Self::Backward => "L1, L3, L2".into(),
        }
    }

    pub fn reported_by(meter: Electrical) -> Option<Self> {
        match meter.of(Quantity::Rotation, Phase::Total)? {
            1.0 => Some(Self::Forward),
            2.0 => Some(Self::Backward),
            _ => None,
        }
    }

    /// The thirds of a turn by which each phase follows the one before.
    pub fn step(self) -> i32 {
        if self == Self::Forward { 1 } else { -1 }
    }

    /// A phase's voltage as a unit phasor, by its lag behind L1.
    pub fn lag_of(self, phase: usize) -> Complex64 {
        Complex64::cis(f64::from(self.step()) * phase as f64 * std::f64::consts::TAU / 3.0)
    }

    pub fn opposite(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

/// A CT's rating plate, such as 200/5 A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plate {
    pub primary: u32,
    pub secondary: u32,
}

impl Plate {
    pub fn ratio(self) -> f64 {
        f64::from(self.primary) / f64::from(self.secondary)
    }
}

impl fmt::Display for Plate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.primary, self.secondary)
    }
}

impl FromStr for Plate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let amps = |part: &str| part.trim_matches([' ', 'A', 'a']).parse().ok();
        text.split_once(['/', ':'])
            .and_then(|(primary, secondary)| {
                Some(Self { primary: amps(primary)?, secondary: amps(secondary)? })
            })
            .filter(|plate| {
                [1, 5].contains(&plate.secondary) && (plate.secondary..=50_000).contains(&plate.primary)
            })
            .ok_or_else(|| tr!("“{text}” is not a CT's rating, such as 200/5 or 200/1", text = excerpt(text)))
    }
}

/// The answers about one meter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Told {
    pub load: Option<LoadKind>,
    pub plate: Option<Plate>,
    /// At the meter's own terminals.
    pub rotation: Option<Rotation>,
}

/// An answer for some meters, and one for the rest.
#[derive(Clone, Debug, PartialEq)]
pub struct PerMeter<T> {
    pub rest: Option<T>,
    pub units: BTreeMap<UnitId, T>,
}

impl<T> Default for PerMeter<T> {
    fn default() -> Self {
        Self { rest: None, units: BTreeMap::new() }
    }
}

impl<T: Copy> PerMeter<T> {
    pub fn get(&self, unit: UnitId) -> Option<T> {
        self.units.get(&unit).copied().or(self.rest)
    }

    /// Taking an answer back leaves the other `known` units with theirs.
    pub fn set(&mut self, unit: UnitId, answer: Option<T>, known: &[UnitId]) {
        if let Some(answer) = answer {
            self.units.insert(unit, answer);
            return;
        }
        if let Some(rest) = self.rest.take() {
            known.iter().for_each(|other| _ = self.units.entry(*other).or_insert(rest));
        }
        self.units.remove(&unit);
    }

    fn move_to(&mut self, from: UnitId, to: Option<UnitId>) {
        let answer = self.units.remove(&from);
        self.units.extend(to.zip(answer));
    }
}

/// The answers about a whole line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answers {
    pub loads: PerMeter<LoadKind>,
    pub plates: PerMeter<Plate>,
    pub rotations: PerMeter<Rotation>,
}

impl Answers {
    pub fn about(&self, unit: UnitId) -> Told {
        Told { load: self.loads.get(unit), plate: self.plates.get(unit), rotation: self.rotations.get(unit) }
    }

    /// Follows a meter to a new address, or forgets it.
    pub fn move_to(&mut self, from: UnitId, to: Option<UnitId>) {
        self.loads.move_to(from, to);
        self.plates.move_to(from, to);
        self.rotations.move_to(from, to);
    }
}
