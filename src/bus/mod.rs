//! The master: transactions, read planner, poller, scanner and listener.
//!
//! It does no I/O and reads no clock. It is given bytes and the time, and gives back bytes to send,
//! events and its next deadline.

mod debts;
mod frame;
mod gate;
mod limits;
mod listener;
mod master;
mod message;
mod peer;
mod planner;
mod poller;
mod refresh;
mod scanner;
mod script;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod transaction;
mod watched;
mod wire;

pub use frame::{Frame, FrameKind, Pairing};
pub use gate::Refusal;
pub use master::{Action, Bus};
pub use message::{Command, Event, Focus, MeterSpec, MeterStatus, Point, Presence, ScanProgress};
pub use planner::cautious_reads;
pub use scanner::usual_settings;
pub use script::{Halt, Report, Role, Script, Step};
pub use transaction::Outcome;
