//! The rating of a model's current inputs.

use crate::text::tr;
use serde::Deserialize;

/// In amperes. 1 and 5 are for CTs, and anything larger takes the load's own current.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(transparent)]
pub struct CurrentInput(std::num::NonZeroU16);

impl CurrentInput {
    pub fn amps(self) -> u16 {
        self.0.get()
    }

    pub fn is_direct(self) -> bool {
        self.amps() > 5
    }

    /// Whether a CT with this secondary current may feed it.
    pub fn accepts(self, secondary: u32) -> Result<(), String> {
        match secondary <= self.amps().into() {
            true => Ok(()),
            false => Err(tr!(
                "This model has a {rating} A input, which a CT with a {secondary} A secondary overloads.",
                rating = self.amps(),
                secondary
            )),
        }
    }
}
