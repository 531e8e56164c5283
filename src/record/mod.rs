//! What is kept of the line: its present state, its traffic, and files made from them.

mod station;
mod stored;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod traffic;

pub use station::{Station, Update};
pub use stored::{decode_text, versioned};
pub use traffic::{Filter, Show, Traffic, decode_pasted};
