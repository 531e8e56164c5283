//! Changing a meter safely: what will be sent, whether it was taken, and the record of it.

mod answers;
mod log;
mod order;
mod procedure;
mod settings_file;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod verdict;

pub use log::{Entry, WriteLog};
pub use order::{Change, Order};
pub use procedure::Procedure;
pub use settings_file::{Difference, SavedSettings};
pub use verdict::{Consequence, Finding, Verdict};
