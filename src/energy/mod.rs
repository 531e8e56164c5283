//! Where the energy went: each meter's quarter hours and ten-minute voltages, kept apart from the traffic.
//!
//! A `Keeper` hands each meter's `Sample`s to its `Log`, whose two `Flow`s cut the counters into quarter hours. A
//! `Study` reads a log by local days. The rules are in docs/energy.md.

mod calendar;
mod flow;
mod keeper;
mod log;
mod sample;
mod slots;
mod study;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod voltage;

pub use calendar::Day;
pub use keeper::Keeper;
pub use log::{Head, Log, LogId, PackedLog, Series};
pub use sample::{Count, Sample};
pub use slots::{Amount, Entry, Voltages};
pub use study::{Mark, Peak, Quarter, Study, Totals};
pub use voltage::{TOLERANCE, VoltageStudy};

pub const KEPT_DAYS: u32 = 400;

/// The places in an array that has something for each direction.
pub const IMPORT: usize = 0;
pub const EXPORT: usize = 1;
