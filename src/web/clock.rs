//! Time, for the bus and for people.

use super::property;
use js_sys::Date;
use meterscope_modbus::Timestamp;
use std::cell::Cell;
use wasm_bindgen::JsCast;
use web_sys::Performance;

/// The wall clock may run this far ahead before the bus's clock follows.
const DRIFT_MS: f64 = 2000.0;

thread_local! {
    static PERFORMANCE: Option<Performance> = property(&js_sys::global(), "performance").map(JsCast::unchecked_into);
    static EPOCH_MS: Cell<f64> = const { Cell::new(0.0) };
}

/// Time since the Unix epoch that never goes back. It jumps ahead after the computer has slept.
pub fn now() -> Timestamp {
    let elapsed = PERFORMANCE.with(|performance| performance.as_ref().map_or(0.0, Performance::now));
    let by_wall_clock = Date::now() - elapsed;
    if by_wall_clock > EPOCH_MS.get() + DRIFT_MS {
        EPOCH_MS.set(by_wall_clock);
    }
    from_millis(EPOCH_MS.get() + elapsed)
}

fn from_millis(milliseconds: f64) -> Timestamp {
    Timestamp::from_micros((milliseconds * 1000.0) as u64)
}

/// The local time zone's minutes ahead of UTC at a time.
pub fn utc_offset(at: Timestamp) -> i32 {
    -Date::new(&((at.as_micros() / 1000) as f64).into()).get_timezone_offset() as i32
}

/// The computer's own clock, which may be set at any time.
pub fn wall() -> Timestamp {
    from_millis(Date::now())
}

/// The value of a date-and-time field, which is local time.
pub fn parse_time(text: &str) -> Option<Timestamp> {
    Some(Date::parse(text)).filter(|time| time.is_finite()).map(from_millis)
}
