//! The one set of controls that every screen is built from.

mod actions;
mod blocks;
mod compose;
mod fields;
mod node;

pub use actions::*;
pub use blocks::*;
pub use compose::*;
pub use fields::*;
pub use node::{IntoNode, Node};
