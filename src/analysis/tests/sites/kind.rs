//! The kinds of site.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Mixed,
    Heating,
    Pump,
    IdlingMotor,
    /// Computers, whose filter capacitors make the current lead.
    Office,
    House,
    /// A house with an inverter on one phase.
    SolarHouse,
    SolarPlant,
    /// Three-phase solar that partly or nearly cancels the site's own load.
    SolarOffset,
    Welder,
    /// A six-pulse variable-speed drive.
    Drive,
    EvCharging,
    MediumVoltage,
    /// 120/208 V at 60 Hz.
    NorthAmerican,
    /// 3 x 230 V.
    NoNeutral,
    /// Standby loads, at a few percent of the CTs' rating.
    Night,
}

impl Kind {
    pub const ALL: [Kind; 16] = [
        Kind::Mixed,
        Kind::Heating,
        Kind::Pump,
        Kind::IdlingMotor,
        Kind::Office,
        Kind::House,
        Kind::SolarHouse,
        Kind::SolarPlant,
        Kind::SolarOffset,
        Kind::Welder,
        Kind::Drive,
        Kind::EvCharging,
        Kind::MediumVoltage,
        Kind::NorthAmerican,
        Kind::NoNeutral,
        Kind::Night,
    ];

    /// An honest technician's answer to "What is being measured?".
    pub fn answer(self) -> &'static str {
        match self {
            Kind::Mixed | Kind::Heating | Kind::Night => "mixed",
            Kind::MediumVoltage | Kind::NorthAmerican | Kind::NoNeutral => "mixed",
            Kind::Pump | Kind::IdlingMotor => "motor",
            Kind::Office | Kind::Drive => "electronics",
            Kind::House | Kind::Welder | Kind::EvCharging => "uneven",
            Kind::SolarHouse | Kind::SolarPlant | Kind::SolarOffset => "generation",
        }
    }
}
