//! The screens, by the names that links use.

use crate::text::{tr, words};

words!(View {
    Overview = "overview", tr!("Overview");
    Checks = "checks", tr!("Checks");
    Harmonics = "harmonics", tr!("Harmonics");
    Trends = "trends", tr!("Trends");
    Limits = "limits", tr!("Limits");
    Registers = "registers", tr!("Registers");
    Setup = "setup", tr!("Set-up");
    Line = "line", tr!("Line");
    Traffic = "traffic", tr!("Traffic");
    Console = "console", tr!("Console");
    Files = "files", tr!("Files");
    Report = "report", tr!("Report");
    Profiles = "profiles", tr!("Profiles");
    Kiosk = "kiosk", tr!("Kiosk");
});

impl View {
    /// Whether it has something to offer with no adapter.
    pub fn stands_alone(self) -> bool {
        matches!(self, Self::Traffic | Self::Files | Self::Profiles | Self::Kiosk)
    }

    /// Whether a recording has nothing for it.
    pub fn needs_line(self) -> bool {
        matches!(self, Self::Console | Self::Kiosk)
    }
}
