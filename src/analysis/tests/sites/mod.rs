//! Seeded electrical sites, worked out from phasors, and the words that a meter on them would send.
//!
//! Nothing here knows the checks, the profiles or the simulator. Values come from physics and the
//! manuals alone, so that a mistake in the product cannot cancel itself out in a test.

mod background;
mod currents;
mod faults;
mod kind;
mod loads;
mod measure;
mod random;
mod site;
mod supply;
#[cfg(test)]
mod tests;
mod wiring;
mod words;

pub use background::Background;
pub use faults::SupplyFault;
pub use kind::Kind;
pub use measure::Readings;
use num_complex::Complex64;
pub use site::Site;
pub use wiring::{Mistake, Wiring};
pub use words::Family;

/// An RMS phasor for each of three phases or inputs.
type Phasors = [Complex64; 3];

/// The two phases other than `phase`, in cyclic order.
fn others(phase: usize) -> [usize; 2] {
    [(phase + 1) % 3, (phase + 2) % 3]
}

/// The part that all three phasors have in common.
fn zero_sequence(phasors: &Phasors) -> Complex64 {
    phasors.iter().sum::<Complex64>() / 3.0
}
