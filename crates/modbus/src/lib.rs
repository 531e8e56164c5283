#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod address;
mod crc;
mod frame;
mod framer;
mod line;
mod master;
mod packing;
mod reply;
mod request;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod time;

pub use address::{Address, Span, Table, UnitId};
pub use crc::{is_sealed, seal};
pub use frame::{Frame, FrameKind, Pairing, PortError};
pub use line::{LineSettings, Parity};
pub use master::{Ask, AskError, Distrust, Event, Master, Outcome, Peer, PeerOptions, WordCounts};
pub use packing::{pack_bits, unpack_bits};
pub use reply::{Exception, Reply};
pub use request::{InvalidQuery, MAX_FRAME, MAX_READ_WORDS, Query, Request};
pub use time::Timestamp;
