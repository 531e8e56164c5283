//! The leptos views.

mod banners;
mod controls;
mod figures;
mod guard;
mod kiosk;
mod link_fields;
mod meter_advice;
mod meter_card;
mod meter_options;
mod points;
mod preferences;
mod reading;
mod replay_bar;
mod screens;
mod shell;
mod state;
mod support_dialog;

pub fn start() {
    leptos::mount::mount_to_body(|| {
        state::start();
        leptos::prelude::IntoRender::into_render(shell::shell())
    });
}
