//! What a log takes from a meter's good readings at one moment.

use crate::analysis::Electrical;
use meterscope_modbus::Timestamp;
use meterscope_profiles::{Gap, Measure, Phase, Quantity, Statistic, Value};
use rust_decimal::prelude::ToPrimitive;
use serde::{Deserialize, Serialize};

/// A counter that is sent as a float is seldom finer than this many watt hours.
const FLOAT_STEP: f64 = 10.0;
/// A display has at least this many counts before it starts again.
const SHORTEST_DISPLAY: f64 = 1e6;

/// An energy counter, in watt hours.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Count {
    pub value: f64,
    pub step: f64,
    /// Where its words run over.
    pub capacity: f64,
}

impl Count {
    pub fn of(meter: Electrical, statistic: Statistic) -> Option<(Self, Timestamp)> {
        let measure = Measure { statistic, ..Measure::total(Quantity::ActiveEnergy) };
        let ((register, reading), value) = (meter.find(measure)?, meter.value(measure)?.abs());
        let scale = meter.readout.scale_of(register)?.checked_mul(register.unit_size())?.to_f64()?.abs();
        let step = match (register.row().encoding.is_float(), register.span.count) {
            (false, _) => scale,
            (true, 2) => FLOAT_STEP.max(value * f64::from(f32::EPSILON)),
            (true, _) => FLOAT_STEP,
        };
        Some((Self { value, step, capacity: scale * 65536f64.powi(register.span.count.into()) }, reading.at))
    }

    /// What it has counted since, unless that would be more than `most`. It wraps at the end of its words or digits.
    pub fn growth_since(self, before: Self, most: f64) -> Option<f64> {
        let display_end = 10f64.powf(before.value.log10().floor() + 1.0);
        let ends = [
            0.0,
            before.capacity,
            if display_end >= SHORTEST_DISPLAY * self.step { display_end } else { 0.0 },
        ];
        let growths = ends.into_iter().map(|end| end - before.value + self.value);
        growths.into_iter().find(|growth| (0.0..=most + 2.0 * self.step).contains(growth))
    }
}

/// One direction at one moment. It has a count, a power or both.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub at: Timestamp,
    pub count: Option<Count>,
    /// Negative while the power flows the other way.
    pub watts: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sample {
    /// By the computer's own clock, as all times of a log are.
    pub at: Timestamp,
    /// How it is read: profile, model and word order.
    pub kind: String,
    pub model: String,
    pub serial: Option<String>,
    /// CT, then VT.
    pub ratios: [Option<f64>; 2],
    pub hertz: Option<f64>,
    pub points: [Option<Point>; 2],
    pub volts: [Option<(Timestamp, f64)>; 3],
    /// Something by which its log is known has not been read yet.
    pub is_early: bool,
}

impl Sample {
    /// It has a power and a voltage.
    pub fn is_whole(&self) -> bool {
        self.points[super::IMPORT].is_some_and(|point| point.watts.is_some()) && self.volts[0].is_some()
    }

    /// `wall` is the computer's clock at the meter's moment. `None` for a meter that has nothing to log.
    pub fn of(meter: Electrical, wall: Timestamp) -> Option<Self> {
        let (readout, on_wall) = (meter.readout, |at: Timestamp| wall - (meter.now - at));
        let power = [Phase::Total, Phase::L1]
            .into_iter()
            .find_map(|phase| meter.find(Measure::now(Quantity::ActivePower, phase)));
        let watts = meter
            .of(Quantity::ActivePower, Phase::Total)
            .or_else(|| Some(meter.each(Quantity::ActivePower)?.iter().sum()));
        let shows_export = power.is_some_and(|(register, _)| register.signed) && !readout.may_hide_sign();
        let point = |statistic, watts: Option<f64>| {
            let count = Count::of(meter, statistic);
            let at = count.map(|(_, at)| at).or(watts.and(power).map(|(_, reading)| reading.at))?;
            Some(Point { at: on_wall(at), count: count.map(|(count, _)| count), watts })
        };
        let points = [
            point(Statistic::Now, watts),
            point(Statistic::Export, watts.filter(|_| shows_export).map(|watts| -watts)),
        ];
        let volts = Phase::LINES.map(|phase| {
            let measure =
                Some(Measure::now(Quantity::Voltage, phase)).filter(|_| meter.phases().contains(&phase))?;
            Some((on_wall(meter.find(measure)?.1.at), meter.value(measure)?.abs()))
        });
        let (profile, identity) = (&readout.meter().profile, &readout.meter().identity);
        // A corrected scale makes other numbers of the same words.
        let edition = if profile.is_imported() { fingerprint(profile.source()) } else { 0 };
        let is_unread = |(index, register): (usize, &meterscope_profiles::Register)| {
            let is_telling = register.row().tells.is_some()
                || readout.meter().index_of(Measure::total(Quantity::ActiveEnergy)) == Some(index);
            is_telling
                && matches!(
                    readout.value(index),
                    Value::Missing(Gap::NotRead | Gap::UnknownScale | Gap::UnknownOrder)
                )
        };
        (points != [None; 2]).then(|| Self {
            at: wall,
            kind: format!(
                "{}:{}:{}:{edition}",
                identity.profile,
                identity.model,
                identity.order.map_or("", Into::into)
            ),
            model: readout.meter().make_and_model(),
            serial: readout.serial_number(),
            ratios: [Quantity::CtRatio, Quantity::VtRatio].map(|ratio| meter.of(ratio, Phase::Total)),
            hertz: meter.of(Quantity::Frequency, Phase::Total),
            points,
            volts,
            is_early: readout.meter().registers.iter().enumerate().any(is_unread),
        })
    }
}

/// FNV-1a. It is stored, so it must stay the same, which the standard library's hasher does not promise.
fn fingerprint(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
