//! The places in the vocabulary that an imported row can have.

use meterscope_profiles::{Measure, Phase, Quantity, Statistic};
use strum::VariantArray;

/// Whether a register with this unit can hold a quantity. Only for what a map can give.
pub fn is_in(quantity: Quantity, unit: &str) -> bool {
    let own = match quantity {
        Quantity::Voltage => "V",
        Quantity::Current => "A",
        Quantity::Frequency => "Hz",
        Quantity::ActivePower => "W",
        Quantity::ReactivePower => "var",
        Quantity::ApparentPower => "VA",
        Quantity::PowerFactor | Quantity::CosPhi => "",
        Quantity::ActiveEnergy => "Wh",
        Quantity::ReactiveEnergy => "varh",
        Quantity::ApparentEnergy => "VAh",
        Quantity::VoltageThd | Quantity::CurrentThd => "%",
        _ => return false,
    };
    own == unit.strip_prefix(['k', 'M']).unwrap_or(unit)
}

/// The present values that a register with this unit may be.
pub fn possible_in(unit: &str) -> Vec<Measure> {
    let mut possible = Vec::new();
    for quantity in Quantity::VARIANTS.iter().copied().filter(|quantity| is_in(*quantity, unit)) {
        let exists = |phase: &Phase| match phase {
            Phase::Total => true,
            Phase::L1 | Phase::L2 | Phase::L3 => quantity.has_phases(),
            Phase::Neutral => quantity == Quantity::Current,
            Phase::L12 | Phase::L23 | Phase::L31 => quantity == Quantity::Voltage,
        };
        possible.extend(
            Phase::VARIANTS.iter().copied().filter(exists).map(|phase| Measure::now(quantity, phase)),
        );
        possible.extend(
            quantity
                .is_energy()
                .then_some(Measure { statistic: Statistic::Export, ..Measure::total(quantity) }),
        );
    }
    possible
}
