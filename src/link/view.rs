//! The screens, by the names that links use.

use crate::text::tr;
use strum::{EnumString, IntoStaticStr, VariantArray};

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, EnumString, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum View {
    #[default]
    Overview,
    Checks,
    Harmonics,
    Trends,
    Limits,
    Registers,
    Setup,
    Line,
    Traffic,
    Console,
    Files,
    Report,
    Profiles,
    Kiosk,
}

impl View {
    pub fn label(self) -> String {
        match self {
            Self::Overview => tr!("Overview"),
            Self::Checks => tr!("Checks"),
            Self::Harmonics => tr!("Harmonics"),
            Self::Trends => tr!("Trends"),
            Self::Limits => tr!("Limits"),
            Self::Registers => tr!("Registers"),
            Self::Setup => tr!("Set-up"),
            Self::Line => tr!("Line"),
            Self::Traffic => tr!("Traffic"),
            Self::Console => tr!("Console"),
            Self::Files => tr!("Files"),
            Self::Report => tr!("Report"),
            Self::Profiles => tr!("Profiles"),
            Self::Kiosk => tr!("Kiosk"),
        }
    }

    /// Whether it has something to offer with no adapter.
    pub fn stands_alone(self) -> bool {
        matches!(self, Self::Traffic | Self::Files | Self::Profiles | Self::Kiosk)
    }

    /// Whether a recording has nothing for it.
    pub fn needs_line(self) -> bool {
        matches!(self, Self::Console | Self::Kiosk)
    }
}
