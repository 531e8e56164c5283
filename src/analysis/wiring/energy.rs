//! Compares the energy counter's growth with the power added up over the same time.

use super::load::too_light;
use super::{Outcome, Severity, Status, found, need, rounded};
use crate::analysis::Electrical;
use crate::text::tr;
use crate::time::secs;
use meterscope_modbus::Timestamp;
use meterscope_profiles::{Measure, Phase, Quantity, Statistic};
use rust_decimal::prelude::ToPrimitive;
use std::time::Duration;

const SHORTEST_WINDOW: Duration = secs(30);
/// Enough counts for the counter's own rounding not to matter.
const LEAST_COUNTS: f64 = 10.0;
const TOLERANCE: f64 = 0.25;

#[derive(Clone, Copy)]
struct Window {
    began: Timestamp,
    exporting: bool,
    first_count: f64,
    /// The latest power, and when it was read.
    last: (f64, Timestamp),
    watt_hours: f64,
}

#[derive(Clone, Default)]
pub struct EnergyAudit {
    window: Option<Window>,
    /// Windows in a row that have disagreed. A pulsing load can spoil one.
    disagreements: u8,
    result: Option<Status>,
}

impl EnergyAudit {
    pub fn update(&mut self, meter: Electrical) -> Outcome {
        self.audit(meter).inspect_err(|_| *self = Self::default())
    }

    fn audit(&mut self, meter: Electrical) -> Outcome {
        let power = Measure::total(Quantity::ActivePower);
        let (watts, read_at) = need(
            meter,
            Quantity::ActivePower,
            meter.value(power).zip(meter.find(power).map(|(_, reading)| reading.at)),
        )?;
        let exporting = watts < 0.0;
        let counter = Measure {
            statistic: if exporting { Statistic::Export } else { Statistic::Now },
            ..Measure::total(Quantity::ActiveEnergy)
        };
        let count = need(meter, Quantity::ActiveEnergy, meter.value(counter))?;
        if Phase::LINES
            .iter()
            .filter_map(|phase| meter.of(Quantity::ActivePower, *phase))
            .any(|own| own * watts < 0.0)
        {
            return Err(tr!(
                "Some phases import while others export, and meters count that in different ways."
            ));
        }
        if watts.abs() < 20.0 {
            return Err(too_light());
        }
        let fresh = Window {
            began: read_at,
            exporting,
            first_count: count,
            last: (watts.abs(), read_at),
            watt_hours: 0.0,
        };
        let mut window = self
            .window
            .filter(|window| window.exporting == exporting && count >= window.first_count)
            .unwrap_or(fresh);
        let hours = crate::time::hours(read_at - window.last.1);
        (window.watt_hours, window.last) =
            (window.watt_hours + hours * (window.last.0 + watts.abs()) / 2.0, fresh.last);
        self.window = Some(window);

        let (counted, step) = (count - window.first_count, resolution(meter, counter).unwrap_or(1.0));
        let lasted = read_at - window.began;
        if lasted >= SHORTEST_WINDOW.max(10 * meter.period)
            && counted.max(window.watt_hours) >= LEAST_COUNTS * step
        {
            self.window = Some(fresh);
            let agrees = (counted - window.watt_hours).abs() <= TOLERANCE * window.watt_hours + 2.0 * step;
            self.disagreements = if agrees { 0 } else { self.disagreements.saturating_add(1) };
            self.result = match self.disagreements {
                0 => Some(Status::Passed(None)),
                1 => None,
                _ => disagreement(counted, window.watt_hours, lasted).ok(),
            };
        }
        Ok(self.result.clone().unwrap_or(Status::Watching))
    }
}

/// One count in Wh. For a float, its seven digits are the limit.
fn resolution(meter: Electrical, counter: Measure) -> Option<f64> {
    let (register, reading) = meter.find(counter)?;
    let step = match register.row().encoding.is_float() {
        true => (reading.good()?.to_f64()? * 1e-6).max(0.001),
        false => meter.readout.scale_of(register)?.to_f64()?,
    };
    Some(step * register.unit_size().to_f64()?)
}

fn disagreement(counted: f64, expected: f64, lasted: Duration) -> Outcome {
    let [counted, expected] = [counted, expected].map(|watt_hours| rounded(watt_hours / 1000.0, 3, "kWh"));
    found(
        Severity::Warning,
        tr!("The energy counter disagrees with the power"),
        tr!(
            "In {time} the counter grew by {counted}, while the power adds up to {expected}.",
            time = crate::time::rough(lasted),
            counted,
            expected
        ),
        tr!("The counter is stuck or has the wrong scale, or the load pulses faster than it is read."),
        tr!("Compare the counter with the meter's own display, and check the model and the ratios."),
    )
}
