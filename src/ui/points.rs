//! Naming and picking any one reading of any meter.

use super::controls::*;
use super::meter_card::Known;
use super::reading::Slot;
use super::state::app;
use crate::bus::Point;
use crate::text::tr;
use crate::wording::MeterWords;
use leptos::prelude::*;
use meterscope_modbus::UnitId;

const MOST_OPTIONS: usize = 2000;

pub fn known_meters() -> Vec<Known> {
    app().roster.read().iter().filter_map(Known::of).collect()
}

pub fn known_meter(unit: UnitId) -> Option<Known> {
    app().roster.read().iter().find(|listed| listed.unit == unit).and_then(Known::of)
}

pub fn slot_of(point: Point) -> Option<Slot> {
    let known = known_meter(point.unit)?;
    Some(known.slot(point.index_in(&known.meter)?))
}

/// A meter's name, with its unit to tell two of a model apart.
pub fn meter_label(unit: UnitId) -> String {
    format!("{} ({unit})", app().meter_name(unit))
}

pub fn point_label(point: Point) -> String {
    let reading = slot_of(point).map_or_else(
        || tr!("Address {address}", address = point.address),
        |slot| slot.meter.label(slot.index),
    );
    format!("{} · {reading}", meter_label(point.unit))
}

/// Two selects that keep `chosen` on a reading that exists.
pub fn point_picker(chosen: RwSignal<Option<Point>>) -> Node {
    let unit = RwSignal::new(UnitId::default());
    keyed(known_meters, move |meters| {
        if !meters.iter().any(|known| known.unit == unit.get()) {
            unit.set(meters.first().map_or(UnitId::default(), |known| known.unit));
        }
        let units =
            pick(tr!("Meter"), meters.iter().map(|known| (known.unit, meter_label(known.unit))), unit);
        let readings = keyed(
            move || unit.get(),
            move |unit| {
                let registers = meters.iter().filter(|known| known.unit == unit).flat_map(|known| {
                    let numeric =
                        known.meter.registers.iter().enumerate().filter(|(_, register)| !register.is_text());
                    numeric
                        .map(|(index, register)| (Some(Point::of(unit, register)), known.meter.label(index)))
                });
                let options: Vec<_> = registers.take(MOST_OPTIONS).collect();
                if !options.iter().any(|(point, _)| *point == chosen.get()) {
                    chosen.set(options.first().and_then(|(point, _)| *point));
                }
                pick(tr!("Reading"), options, chosen)
            },
        );
        all([units, readings])
    })
}
