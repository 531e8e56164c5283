//! One module for each screen.

mod checks;
mod compare;
mod console;
mod files;
mod find;
mod harmonics;
mod import;
mod kiosk_setup;
mod limits;
mod line;
mod overview;
mod phasor;
mod profiles;
mod registers;
mod report;
mod settings_copy;
mod setup;
mod start;
mod traffic;
mod trends;
mod write_log;

use crate::link::View;
use crate::ui::controls::Node;
pub use limits::{alert_notices, alerts};
pub use start::start;

pub fn screen(view: View) -> Node {
    match view {
        View::Overview => overview::overview(),
        View::Checks => checks::checks(),
        View::Harmonics => harmonics::harmonics(),
        View::Trends => trends::trends(),
        View::Limits => limits::limits(),
        View::Files => files::files(),
        View::Report => report::report(),
        View::Profiles => profiles::profiles(),
        View::Kiosk => kiosk_setup::kiosk_setup(),
        View::Registers => registers::registers(),
        View::Setup => setup::setup(),
        View::Line => line::line(),
        View::Traffic => traffic::traffic(),
        View::Console => console::console(),
    }
}
