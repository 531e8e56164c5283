//! One module for each screen.

mod console;
mod find;
mod line;
mod overview;
mod registers;
mod settings_copy;
mod setup;
mod start;
mod traffic;
mod words;
mod write_log;

use crate::link::View;
use leptos::prelude::AnyView;

pub use start::start;

pub fn screen(view: View) -> AnyView {
    match view {
        View::Overview => overview::overview(),
        View::Registers => registers::registers(),
        View::Setup => setup::setup(),
        View::Line => line::line(),
        View::Traffic => traffic::traffic(),
        View::Console => console::console(),
    }
}
