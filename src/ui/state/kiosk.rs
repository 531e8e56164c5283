//! Whether this page is a kiosk, and how one is to look.

use crate::link::Display;
use crate::web::lifecycle;
use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct Kiosk {
    /// It holds for as long as the page lives.
    pub is_on: bool,
    pub display: RwSignal<Display>,
}

impl Kiosk {
    pub(super) fn new(is_on: bool, display: Display) -> Self {
        if is_on {
            lifecycle::stay_unattended();
        }
        Self { is_on, display: RwSignal::new(display) }
    }
}
