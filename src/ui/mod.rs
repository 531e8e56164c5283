//! The leptos views.

mod banners;
mod controls;
mod guard;
mod meter_card;
mod meter_options;
mod reading;
mod screens;
mod shell;
mod state;

pub fn start() {
    leptos::mount::mount_to_body(|| {
        state::start();
        shell::shell()
    });
}
