//! The rating of a model's current inputs.

use serde::Deserialize;

/// The rating of a model's current inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(transparent)]
pub struct CurrentInput(std::num::NonZeroU16);

impl CurrentInput {
    /// 1 and 5 are for current transformers.
    pub fn amps(self) -> u16 {
        self.0.get()
    }

    /// Whether it takes the load's own current.
    pub fn is_direct(self) -> bool {
        self.amps() > 5
    }
}
