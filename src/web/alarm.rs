//! Wakes the worker at a deadline, to a fraction of a millisecond where that matters.

use crate::time::ms;
use gloo_timers::callback::Timeout;
use std::rc::Rc;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use web_sys::MessageChannel;

/// Timers take whole milliseconds, fire late, and stretch to 4 ms when nested.
const TIMER_SLACK: Duration = ms(5);

pub struct Alarm {
    ring: Rc<dyn Fn()>,
    channel: Option<MessageChannel>,
    timer: Option<Timeout>,
}

impl Alarm {
    pub fn new(ring: impl Fn() + 'static) -> Self {
        let ring: Rc<dyn Fn()> = Rc::new(ring);
        let (channel, on_message) = (MessageChannel::new().ok(), ring.clone());
        if let Some(channel) = &channel {
            let handler = Closure::<dyn Fn()>::new(move || on_message()).into_js_value();
            channel.port1().set_onmessage(Some(handler.unchecked_ref()));
        }
        Self { ring, channel, timer: None }
    }

    /// An `exact` alarm may ring early, and is then set again. Its last stretch goes round the
    /// event loop instead of blocking it, so bytes that arrive meanwhile are still seen in time.
    pub fn set(&mut self, delay: Duration, exact: bool) {
        self.timer = None;
        if exact
            && delay <= TIMER_SLACK
            && self
                .channel
                .as_ref()
                .is_some_and(|channel| channel.port2().post_message(&JsValue::NULL).is_ok())
        {
            return;
        }
        let milliseconds =
            if exact { delay.saturating_sub(ms(2)).as_millis() } else { delay.as_micros().div_ceil(1000) };
        let ring = self.ring.clone();
        self.timer = Some(Timeout::new(milliseconds as u32, move || ring()));
    }
}
