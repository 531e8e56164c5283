//! One meter's good readings as JSON, in the same units for every make.

use crate::analysis::Electrical;
use crate::time::{iso_utc, secs};
use meterscope_modbus::Timestamp;
use meterscope_profiles::{Measure, Phase, Quantity};
use rust_decimal::Decimal;
use std::collections::BTreeMap;
use std::time::Duration;

/// A meter that restarts may give a count of zero for a moment, which would be taken for a reset.
const FALL_MUST_LAST: Duration = secs(60);

/// Each counter's last published value, and since when it has been below that.
#[derive(Default)]
pub struct Counters(BTreeMap<Measure, (Decimal, Option<Timestamp>)>);

impl Counters {
    /// A power cut restarts the page with the meter. So while the main counter `is_blank`, a first zero is a fall too.
    fn may_publish(&mut self, measure: Measure, count: Decimal, is_blank: bool, now: Timestamp) -> bool {
        let first = if is_blank && count.is_zero() { Decimal::new(1, Decimal::MAX_SCALE) } else { count };
        let (last, fell_at) = self.0.entry(measure).or_insert((first, None));
        let holds = count >= *last || now >= *fell_at.get_or_insert(now) + FALL_MUST_LAST;
        if holds {
            (*last, *fell_at) = (count, None);
        }
        holds
    }
}

pub fn is_counter(quantity: Quantity) -> bool {
    quantity.is_energy() || quantity == Quantity::RunTime
}

/// Such as `active_power_l1_peak_demand`.
pub fn key(measure: Measure) -> String {
    measure.to_string().to_lowercase().replace([' ', '-'], "_")
}

/// On one phase, voltage and current are those of L1, and all else is the total, however the profile has them.
pub fn measures(meter: Electrical) -> Vec<Measure> {
    let mut measures = Vec::new();
    for (mut measure, _) in
        meter.readout.meter().measures().filter(|(measure, _)| !measure.quantity.is_harmonic())
    {
        if meter.single_phase {
            if ![Phase::L1, Phase::Total].contains(&measure.phase) {
                continue;
            }
            measure.phase = if matches!(measure.quantity, Quantity::Voltage | Quantity::Current) {
                Phase::L1
            } else {
                Phase::Total
            };
        }
        if !measures.contains(&measure) {
            measures.push(measure);
        }
    }
    measures
}

/// `None` while it has no good reading.
pub fn payload(meter: Electrical, wall: Timestamp, counters: &mut Counters) -> Option<String> {
    let measures = measures(meter);
    let readings = || measures.iter().filter_map(|measure| Some((*measure, meter.find(*measure)?)));
    readings().find_map(|(_, (_, reading))| reading.good())?;
    let model = serde_json::to_string(&meter.readout.meter().model).ok()?;
    let mut json = format!(r#"{{"time":"{}","model":{model}"#, iso_utc(wall));
    let is_blank = meter.of(Quantity::ActiveEnergy, Phase::Total) == Some(0.0);
    for (measure, (register, reading)) in readings() {
        let size = if measure.quantity.is_energy() {
            register.unit_size() / Decimal::ONE_THOUSAND
        } else {
            register.unit_size()
        };
        let Some(value) = reading.good().and_then(|value| value.checked_mul(size)) else { continue };
        if !is_counter(measure.quantity) || counters.may_publish(measure, value, is_blank, meter.now) {
            json += &format!(r#","{}":{}"#, key(measure), value.normalize());
        }
    }
    Some(json + "}")
}
