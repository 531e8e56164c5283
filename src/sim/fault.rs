//! The things that go wrong on real lines.

use crate::text::tr;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::VariantArray)]
pub enum Fault {
    Echo,
    StrayBytes,
    Junk,
    Pieces,
    FlippedBit,
    WrongCount,
    CutOff,
    OtherUnit,
    Twin,
    Late,
    Lost,
    Slow,
    NeedsPause,
    PortErrors,
    SwappedWires,
    SecondMaster,
}

impl Fault {
    /// The share of requests that it strikes in the demo.
    pub fn usual_chance(self) -> f32 {
        match self {
            Self::FlippedBit
            | Self::WrongCount
            | Self::CutOff
            | Self::OtherUnit
            | Self::Twin
            | Self::PortErrors => 0.15,
            Self::Late | Self::Lost => 0.08,
            _ => 1.0,
        }
    }

    pub fn label(self) -> String {
        match self {
            Self::Echo => tr!("The adapter echoes"),
            Self::StrayBytes => tr!("Stray 00 and FF"),
            Self::Junk => tr!("Junk at turnaround"),
            Self::Pieces => tr!("Replies in pieces"),
            Self::FlippedBit => tr!("Flipped bits"),
            Self::WrongCount => tr!("Wrong byte counts"),
            Self::CutOff => tr!("Cut-off replies"),
            Self::OtherUnit => tr!("Replies from another unit"),
            Self::Twin => tr!("Two meters on one address"),
            Self::Late => tr!("Late replies"),
            Self::Lost => tr!("Lost replies"),
            Self::Slow => tr!("Meters take 600 ms"),
            Self::NeedsPause => tr!("Meters need a pause"),
            Self::PortErrors => tr!("Parity and framing errors"),
            Self::SwappedWires => tr!("A and B swapped"),
            Self::SecondMaster => tr!("A second master"),
        }
    }
}
