//! Who uses the line: read planner, poller, scanner, listener and scripts, behind one gate.
//!
//! It does no I/O and reads no clock. It is given bytes and the time, and gives back bytes to send,
//! events and its next deadline.

mod gate;
mod limits;
mod listener;
mod master;
mod message;
mod planner;
mod poller;
mod refresh;
mod scanner;
mod script;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod tuning;
mod watched;

pub use gate::Refusal;
pub use master::{Action, Bus};
pub use message::{Command, Event, Focus, MeterSpec, MeterStatus, Point, Presence, ScanProgress};
pub use scanner::usual_settings;
pub use script::{Halt, Report, Role, Script, Step, is_acknowledgement};
