//! What the traffic and the readings mean: line health, frames in words, and wiring checks.

mod explain;
mod health;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;

pub use explain::{Row, function_name};
pub use health::{Advice, Health};
