//! The message by which Home Assistant finds a meter, as one device with a sensor for each reading.

use super::readings::{is_counter, key, measures};
use crate::analysis::Electrical;
use crate::mqtt::{MeterState, SiteName, Topic};
use crate::text::tr;
use crate::wording::measure_label;
use meterscope_modbus::UnitId;
use meterscope_profiles::{Measure, Phase, Quantity, Statistic};
use serde_json::{Map, Value};

fn id(site: &SiteName, unit: UnitId) -> String {
    format!("meterscope_{site}_{unit}")
}

pub fn topic(site: &SiteName, unit: UnitId) -> String {
    format!("homeassistant/device/{}/config", id(site, unit))
}

/// Its device class and its unit, either of which may be empty. `None` for a setting.
fn kind(quantity: Quantity) -> Option<(&'static str, &'static str)> {
    Some(match quantity {
        Quantity::Voltage => ("voltage", "V"),
        Quantity::Current => ("current", "A"),
        Quantity::Frequency => ("frequency", "Hz"),
        Quantity::ActivePower => ("power", "W"),
        Quantity::ReactivePower => ("reactive_power", "var"),
        Quantity::ApparentPower => ("apparent_power", "VA"),
        Quantity::PowerFactor | Quantity::CosPhi => ("power_factor", ""),
        Quantity::ActiveEnergy => ("energy", "kWh"),
        // A class that an older Home Assistant does not know would cost the sensor.
        Quantity::ReactiveEnergy => ("", "kvarh"),
        Quantity::ApparentEnergy => ("", "kVAh"),
        Quantity::VoltageThd | Quantity::CurrentThd => ("", "%"),
        Quantity::RunTime => ("duration", "s"),
        _ => return None,
    })
}

/// The others are there to be switched on.
fn is_usual(measure: Measure) -> bool {
    let by_phase = matches!(measure.quantity, Quantity::Voltage | Quantity::Current);
    let is_placed =
        Phase::LINES.contains(&measure.phase) == by_phase && (by_phase || measure.phase == Phase::Total);
    let is_main = matches!(
        measure.quantity,
        Quantity::ActivePower | Quantity::ActiveEnergy | Quantity::PowerFactor | Quantity::Frequency
    );
    is_placed && (by_phase || is_main) && matches!(measure.statistic, Statistic::Now | Statistic::Export)
}

/// Of the fields that are not empty.
fn object(fields: &[(&str, &str)]) -> Map<String, Value> {
    let mut object = Map::new();
    object.extend(
        fields
            .iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(name, value)| ((*name).into(), (*value).into())),
    );
    object
}

pub fn device(site: &SiteName, unit: UnitId, meter: Electrical, state: &MeterState) -> String {
    let (id, state_topic, mut components) = (id(site, unit), site.topic(Topic::State(unit)), Map::new());
    for (measure, (class, measured_in)) in
        measures(meter).into_iter().filter_map(|measure| Some((measure, kind(measure.quantity)?)))
    {
        let key = key(measure);
        let mut sensor = object(&[
            ("platform", "sensor"),
            ("unique_id", &format!("{id}_{key}")),
            ("name", &measure_label(measure, meter.single_phase)),
            ("device_class", class),
            ("unit_of_measurement", measured_in),
            ("state_class", if is_counter(measure.quantity) { "total_increasing" } else { "measurement" }),
            // A reading that is left out gives None, which makes the sensor unknown.
            ("value_template", &format!("{{{{ value_json.get('{key}') }}}}")),
        ]);
        sensor.insert("enabled_by_default".into(), is_usual(measure).into());
        sensor.insert("expire_after".into(), (3 * state.every + 5).into());
        components.insert(key, sensor.into());
    }
    let attention = object(&[
        ("platform", "binary_sensor"),
        ("unique_id", &format!("{id}_needs_attention")),
        ("name", &tr!("Needs attention")),
        ("device_class", "problem"),
        ("state_topic", &state_topic),
        ("value_template", "{{ 'ON' if value_json.needs_attention else 'OFF' }}"),
    ]);
    components.insert("needs_attention".into(), attention.into());
    let (known, readout) = (meter.readout.meter(), meter.readout);
    let name = state.name.clone().unwrap_or_else(|| format!("{site} {} ({unit})", known.model));
    let device = object(&[
        ("identifiers", &id),
        ("name", &if state.demo { format!("{name} · {}", tr!("Demo")) } else { name }),
        ("manufacturer", known.brand()),
        ("model", &known.model),
        ("sw_version", &readout.firmware().unwrap_or_default()),
        ("serial_number", &readout.serial_number().unwrap_or_default()),
    ]);
    let answers = "{{ 'online' if value_json.state == 'online' else 'offline' }}";
    let availability = [
        object(&[("topic", &site.topic(Topic::Status))]),
        object(&[("topic", &state_topic), ("value_template", answers)]),
    ];
    let mut message =
        object(&[("state_topic", &site.topic(Topic::Readings(unit))), ("availability_mode", "all")]);
    message.insert("availability".into(), availability.map(Value::from).to_vec().into());
    message.insert(
        "origin".into(),
        object(&[("name", "Meterscope"), ("sw_version", env!("CARGO_PKG_VERSION"))]).into(),
    );
    message.insert("device".into(), device.into());
    message.insert("components".into(), components.into());
    Value::from(message).to_string()
}
