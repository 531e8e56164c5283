//! The screens, by the names that links use.

use crate::text::tr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Overview,
    Registers,
    Setup,
    Line,
    Traffic,
    Console,
}

impl View {
    pub const ALL: &[Self] =
        &[Self::Overview, Self::Registers, Self::Setup, Self::Line, Self::Traffic, Self::Console];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Overview => "overview",
            Self::Registers => "registers",
            Self::Setup => "setup",
            Self::Line => "line",
            Self::Traffic => "traffic",
            Self::Console => "console",
        }
    }

    pub fn label(self) -> String {
        match self {
            Self::Overview => tr!("Overview"),
            Self::Registers => tr!("Registers"),
            Self::Setup => tr!("Set-up"),
            Self::Line => tr!("Line"),
            Self::Traffic => tr!("Traffic"),
            Self::Console => tr!("Console"),
        }
    }

    /// Whether it has something to offer with no adapter.
    pub fn stands_alone(self) -> bool {
        matches!(self, Self::Traffic)
    }
}
