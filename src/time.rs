//! Times as people and files spell them.

use crate::modbus::{Micros, SECOND};
use crate::text::tr;
use chrono::{DateTime, Datelike, NaiveDateTime, Timelike};

/// A moment, with the local zone's minutes ahead of UTC at that moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalTime {
    pub at: Micros,
    pub offset: i32,
}

impl LocalTime {
    fn civil(self) -> NaiveDateTime {
        let local = (self.at as i64).saturating_add(i64::from(self.offset) * 60 * SECOND as i64);
        DateTime::from_timestamp_micros(local).unwrap_or_default().naive_utc()
    }

    pub fn date(self) -> String {
        let civil = self.civil();
        format!("{:04}-{:02}-{:02}", civil.year(), civil.month(), civil.day())
    }

    pub fn clock(self) -> String {
        let civil = self.civil();
        format!("{:02}:{:02}:{:02}", civil.hour(), civil.minute(), civil.second())
    }

    pub fn minute_of_day(self) -> u32 {
        self.civil().num_seconds_from_midnight() / 60
    }

    pub fn clock_ms(self) -> String {
        format!("{}.{:03}", self.clock(), self.at / 1000 % 1000)
    }

    pub fn date_and_clock(self) -> String {
        format!("{} {}", self.date(), self.clock())
    }

    pub fn for_file_name(self) -> String {
        format!("{}-{}", self.date(), self.clock().replace(':', ""))
    }

    /// ISO 8601, with the offset.
    pub fn iso(self) -> String {
        let (sign, minutes) = (if self.offset < 0 { '-' } else { '+' }, self.offset.unsigned_abs());
        format!("{}T{}{sign}{:02}:{:02}", self.date(), self.clock_ms(), minutes / 60, minutes % 60)
    }
}

/// A length of time, in the one unit that suits it.
pub fn rough(duration: Micros) -> String {
    match duration / SECOND {
        count @ 0..60 => format!("{count} s"),
        seconds @ (3600 | 7200..172_800) => format!("{} h", seconds / 3600),
        seconds @ 60..7200 => format!("{} min", seconds / 60),
        seconds => tr!("{count} days", count = seconds / 86_400),
    }
}
