//! The one vocabulary of readings, so that screens and checks work for any profile.

use crate::text::{excerpt, named, tr, words};
use serde::Deserialize;

words!(Quantity {
    Voltage = "voltage", tr!("Voltage");
    Current = "current", tr!("Current");
    Frequency = "frequency", tr!("Frequency");
    ActivePower = "active-power", tr!("Active power");
    ReactivePower = "reactive-power", tr!("Reactive power");
    ApparentPower = "apparent-power", tr!("Apparent power");
    PowerFactor = "power-factor", tr!("Power factor");
    CosPhi = "cos-phi", "Cos φ";
    ActiveEnergy = "active-energy", tr!("Active energy");
    ReactiveEnergy = "reactive-energy", tr!("Reactive energy");
    ApparentEnergy = "apparent-energy", tr!("Apparent energy");
    VoltageThd = "voltage-thd", tr!("Voltage THD");
    CurrentThd = "current-thd", tr!("Current THD");
    VoltageCrest = "voltage-crest", tr!("Voltage crest factor (ThdF)");
    CurrentCrest = "current-crest", tr!("Current crest factor (ThdF)");
    RunTime = "run-time", tr!("Run time");
    CtRatio = "ct-ratio", tr!("CT ratio");
    VtRatio = "vt-ratio", tr!("VT ratio");
    Rotation = "rotation", tr!("Phase rotation");
    VoltageHarmonic = "voltage-harmonic", tr!("Voltage harmonic");
    CurrentHarmonic = "current-harmonic", tr!("Current harmonic");
    VoltageReal = "voltage-real", tr!("Voltage harmonic, real part");
    VoltageImaginary = "voltage-imaginary", tr!("Voltage harmonic, imaginary part");
    CurrentReal = "current-real", tr!("Current harmonic, real part");
    CurrentImaginary = "current-imaginary", tr!("Current harmonic, imaginary part");
    VoltageFactor = "voltage-factor", tr!("Voltage harmonic factor α");
    CurrentFactor = "current-factor", tr!("Current harmonic factor α");
});

words!(Phase {
    L1 = "L1", "L1";
    L2 = "L2", "L2";
    L3 = "L3", "L3";
    Total = "total", tr!("three-phase");
    Neutral = "N", tr!("neutral");
    L12 = "L12", "L1-L2";
    L23 = "L23", "L2-L3";
    L31 = "L31", "L3-L1";
});

words!(Statistic {
    Now = "now", "";
    Export = "export", tr!("exported");
    Partial = "partial", tr!("partial");
    PartialExport = "partial-export", tr!("partial, exported");
    Demand = "demand", tr!("demand");
    PeakDemand = "peak-demand", tr!("peak demand");
    Max = "max", tr!("maximum");
    Min = "min", tr!("minimum");
});

impl Quantity {
    pub fn is_energy(self) -> bool {
        matches!(self, Self::ActiveEnergy | Self::ReactiveEnergy | Self::ApparentEnergy)
    }

    pub fn is_power(self) -> bool {
        matches!(self, Self::ActivePower | Self::ReactivePower | Self::ApparentPower)
    }

    /// The hundreds of registers that make up a spectrum.
    pub fn is_harmonic(self) -> bool {
        self >= Self::VoltageHarmonic
    }

    /// Whether a register with this unit can hold it. Only for what a map can give.
    pub fn is_in(self, unit: &str) -> bool {
        let own = match self {
            Self::Voltage => "V",
            Self::Current => "A",
            Self::Frequency => "Hz",
            Self::ActivePower => "W",
            Self::ReactivePower => "var",
            Self::ApparentPower => "VA",
            Self::PowerFactor | Self::CosPhi => "",
            Self::ActiveEnergy => "Wh",
            Self::ReactiveEnergy => "varh",
            Self::ApparentEnergy => "VAh",
            Self::VoltageThd | Self::CurrentThd => "%",
            _ => return false,
        };
        own == unit.strip_prefix(['k', 'M']).unwrap_or(unit)
    }

    fn has_phases(self) -> bool {
        !matches!(self, Self::Frequency | Self::RunTime | Self::CtRatio | Self::VtRatio | Self::Rotation)
    }
}

impl Phase {
    pub const LINES: [Self; 3] = [Self::L1, Self::L2, Self::L3];
}

/// What a register measures. A profile spells it like `active-power L1 demand`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Measure {
    pub quantity: Quantity,
    pub phase: Phase,
    pub statistic: Statistic,
    pub harmonic: Option<u8>,
}

impl Measure {
    pub fn now(quantity: Quantity, phase: Phase) -> Self {
        Self { quantity, phase, statistic: Statistic::Now, harmonic: None }
    }

    pub fn total(quantity: Quantity) -> Self {
        Self::now(quantity, Phase::Total)
    }

    /// The present values that a register with this unit may be.
    pub fn possible_in(unit: &str) -> Vec<Self> {
        let mut possible = Vec::new();
        for quantity in Quantity::ALL.iter().copied().filter(|quantity| quantity.is_in(unit)) {
            let exists = |phase: &Phase| match phase {
                Phase::Total => true,
                Phase::L1 | Phase::L2 | Phase::L3 => quantity.has_phases(),
                Phase::Neutral => quantity == Quantity::Current,
                Phase::L12 | Phase::L23 | Phase::L31 => quantity == Quantity::Voltage,
            };
            possible
                .extend(Phase::ALL.iter().copied().filter(exists).map(|phase| Self::now(quantity, phase)));
            possible.extend(
                quantity
                    .is_energy()
                    .then_some(Self { statistic: Statistic::Export, ..Self::total(quantity) }),
            );
        }
        possible
    }

    pub fn label(self, single_phase: bool) -> String {
        let mut label = self.quantity.label();
        if let Some(order) = self.harmonic {
            label += &format!(" H{order}");
        }
        if self.quantity.has_phases() && !(single_phase && self.phase == Phase::Total) {
            label += &format!(", {}", self.phase.label());
        }
        if self.statistic != Statistic::Now {
            label += &format!(", {}", self.statistic.label());
        }
        label
    }

    /// As a profile spells it.
    pub fn keywords(self) -> String {
        let words = [self.quantity.keyword(), self.phase.keyword(), self.statistic.keyword()];
        crate::text::join(words.into_iter().filter(|word| !["total", "now"].contains(word)), " ")
    }

    /// Whether every word of a pattern such as `voltage max` or `energy` is true of this.
    pub fn matches(self, pattern: &str) -> bool {
        let own = [self.quantity.keyword(), self.phase.keyword(), self.statistic.keyword()];
        pattern.split(' ').all(|word| own.contains(&word) || (word == "energy" && self.quantity.is_energy()))
    }
}

impl TryFrom<String> for Measure {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let unknown = |word| tr!("“{word}” is not in the vocabulary of readings", word = excerpt(word));
        let mut words = text.split_whitespace();
        let first = words.next().unwrap_or_default();
        let mut measure =
            Self::total(named(Quantity::ALL, Quantity::keyword, first).ok_or_else(|| unknown(first))?);
        for word in words {
            match (named(Phase::ALL, Phase::keyword, word), named(Statistic::ALL, Statistic::keyword, word)) {
                (Some(phase), _) => measure.phase = phase,
                (_, Some(statistic)) => measure.statistic = statistic,
                _ => return Err(unknown(word)),
            }
        }
        Ok(measure)
    }
}
