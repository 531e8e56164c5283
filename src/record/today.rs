//! One meter's energy and power since midnight, for the kiosk. Its stored form is in docs/formats.md.

use crate::analysis::Electrical;
use crate::energy::Count;
use crate::time::{LocalTime, hours, secs};
use meterscope_modbus::{Timestamp, UnitId};
use meterscope_profiles::{Measure, Quantity, Register, Statistic};
use rust_decimal::Decimal;
use rust_decimal::prelude::{FromPrimitive, ToPrimitive};
use serde::{Deserialize, Serialize};
use std::time::Duration;

pub const SLOT_MINUTES: u32 = 5;
pub const SLOTS_A_DAY: usize = (24 * 60 / SLOT_MINUTES) as usize;
/// A gap over midnight up to this long still counts as having seen the whole day.
const SHORT_GAP: Duration = secs(600);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Today {
    pub unit: UnitId,
    /// What the counter belongs to: model, register and unit of measure.
    source: String,
    /// The local date.
    pub date: String,
    /// In the counter's own unit.
    pub energy: Decimal,
    /// Set when some of the day's energy is missing: the local time since which the count is whole.
    pub since: Option<String>,
    /// The latest count, and its time.
    last: (Decimal, Timestamp),
    /// The day that was left, in case the clock is set back to it: date, energy and `since`.
    left: Option<(String, Decimal, Option<String>)>,
    /// Mean watts and number of samples, for each five minutes of the local day.
    pub power: Vec<(f32, u32)>,
}

impl Today {
    pub fn new(unit: UnitId) -> Self {
        Self { unit, ..Self::default() }
    }

    /// `wall` is the computer's clock, which may jump. Only good readings count.
    pub fn observe(&mut self, meter: Electrical, wall: LocalTime) {
        let watts = meter.value(Measure::total(Quantity::ActivePower));
        let counter = meter.find(Measure::total(Quantity::ActiveEnergy));
        let Some((register, count)) =
            counter.and_then(|(register, reading)| Some((register, reading.good()?)))
        else {
            return;
        };
        let source = format!("{} {} {}", meter.readout.meter().model, register.address(), register.unit());
        let minute = || Some(wall.hour_and_minute());
        if source != self.source {
            *self = Self {
                source,
                date: wall.date(),
                since: minute(),
                last: (count, wall.at),
                ..Self::new(self.unit)
            };
        }
        let (before, gap) = (self.last.0, wall.at.abs_diff(self.last.1));
        let growth = growth(meter, register, [before, count], gap);
        if wall.date() != self.date {
            let is_midnight = gap < SHORT_GAP && wall.minute_of_day() <= 10;
            let (date, energy, since) = self
                .left
                .take()
                .filter(|(date, ..)| *date == wall.date())
                .unwrap_or((wall.date(), Decimal::ZERO, minute().filter(|_| !is_midnight)));
            let left = (
                std::mem::replace(&mut self.date, date),
                std::mem::replace(&mut self.energy, energy),
                std::mem::replace(&mut self.since, since),
            );
            // After a wrong clock is set right, what was counted meanwhile belongs to this day.
            if !self.energy.is_zero() && !is_midnight {
                self.energy = self.energy.saturating_add(left.1).saturating_add(growth.unwrap_or_default());
            }
            self.left = Some(left);
            self.power.clear();
        } else if growth.is_none() && gap >= SHORT_GAP {
            // It was reset or replaced while nobody looked, so the day so far is unknown.
            (self.energy, self.since) = (Decimal::ZERO, minute());
        } else {
            self.energy = self.energy.saturating_add(growth.unwrap_or_default());
        }
        self.last = (count, wall.at);
        self.note_power(watts, wall);
    }

    pub fn note_power(&mut self, watts: Option<f64>, wall: LocalTime) {
        self.power.resize(SLOTS_A_DAY, (0.0, 0));
        if let (Some(watts), Some((mean, samples))) =
            (watts, self.power.get_mut((wall.minute_of_day() / SLOT_MINUTES) as usize))
        {
            *samples = samples.saturating_add(1);
            *mean += (watts as f32 - *mean) / *samples as f32;
        }
    }
}

/// From one count to the next, in the counter's own unit. `None` where they cannot be of one counter.
fn growth(
    meter: Electrical,
    register: &Register,
    [before, count]: [Decimal; 2],
    gap: Duration,
) -> Option<Decimal> {
    if count < before && gap >= SHORT_GAP {
        return None;
    }
    let (size, (present, _)) = (register.unit_size().to_f64()?, Count::of(meter, Statistic::Now)?);
    let counted = |value: Decimal| Some(Count { value: value.to_f64()? * size, ..present });
    // Ten times the present power, with room for a load that has only just stopped.
    let watts = meter.value(Measure::total(Quantity::ActivePower)).unwrap_or(1e6);
    let most = (10.0 * watts.abs() + 1e5) * hours(gap + secs(60));
    // One that is reset has counted from zero.
    let watt_hours = [before, Decimal::ZERO.min(before)]
        .into_iter()
        .find_map(|from| counted(count)?.growth_since(counted(from)?, most))?;
    let decimals = [before, count, meter.readout.scale_of(register)?].iter().map(Decimal::scale).max()?;
    let mut growth = Decimal::from_f64(watt_hours / size)?;
    growth.rescale(decimals);
    Some(growth)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Days {
    version: u32,
    pub meters: Vec<Today>,
}

impl Days {
    const VERSION: u32 = 1;

    /// Starts afresh where the text cannot be used: the count then says since when it runs.
    pub fn parse(text: &str) -> Self {
        super::versioned(text, Self::VERSION).unwrap_or(Self { version: Self::VERSION, meters: Vec::new() })
    }

    pub fn of(&self, unit: UnitId) -> Option<&Today> {
        self.meters.iter().find(|today| today.unit == unit)
    }

    pub fn observe(&mut self, station: &super::Station, now: Timestamp, wall: LocalTime) {
        for (unit, meter) in
            station.meters.keys().filter_map(|unit| Some((*unit, station.electrical(*unit, now)?)))
        {
            if self.of(unit).is_none() {
                self.meters.push(Today::new(unit));
            }
            self.meters
                .iter_mut()
                .filter(|today| today.unit == unit)
                .for_each(|today| today.observe(meter, wall));
        }
    }
}
