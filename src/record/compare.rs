//! The settings and readings of one line at two moments.

use super::Station;
use crate::collections::insert_sorted;
use crate::modbus::Micros;
use crate::profile::{Quality, Readout};
use crate::text::tr;

#[derive(Debug, PartialEq)]
pub struct Compared {
    pub name: String,
    pub is_setting: bool,
    pub before: String,
    pub after: String,
}

impl Compared {
    pub fn differs(&self) -> bool {
        self.before != self.after
    }
}

/// A title and rows for each unit of either side. Harmonics are left out.
pub fn compare_stations(
    before: (&Station, Micros),
    after: (&Station, Micros),
) -> Vec<(String, Vec<Compared>)> {
    let mut units = Vec::new();
    before.0.meters.keys().chain(after.0.meters.keys()).for_each(|unit| _ = insert_sorted(&mut units, *unit));
    let compare = |unit: u8| {
        let [old, new] = [before, after]
            .map(|(station, now)| station.readout(unit).map(|readout| (readout, now, station.period)));
        let model = |side: Option<(&Readout, _, _)>| {
            side.map_or("—".into(), |(readout, ..)| readout.meter().model.clone())
        };
        let firmware = |side: Option<(&Readout, _, _)>| {
            crate::text::join(side.and_then(|(readout, ..)| readout.meter().identity.firmware), "")
        };
        let mut rows = vec![
            Compared { name: tr!("Model"), is_setting: true, before: model(old), after: model(new) },
            Compared { name: tr!("Firmware"), is_setting: true, before: firmware(old), after: firmware(new) },
        ];
        if let Some((readout, ..)) = new.or(old) {
            let meter = readout.meter();
            for (index, register) in
                meter.registers.iter().enumerate().filter(|(_, register)| !register.is_harmonic())
            {
                let spell = |side: Option<(&Readout, Micros, Micros)>| {
                    let (readout, now, period) = side?;
                    let own = readout.meter();
                    // Another family keeps other things at the same addresses.
                    let index = match own.profile.id == meter.profile.id {
                        true => own
                            .index_in(register.span.table, register.address())
                            .filter(|index| own.registers[*index].row.is == register.row.is),
                        false => own.index_of(register.row.is?),
                    }?;
                    let value = readout.in_words(index)?;
                    Some(if readout.reading(index, now, period).quality == Quality::Stale {
                        tr!("{value} (stale)", value)
                    } else {
                        value
                    })
                };
                let [before, after] = [old, new].map(|side| spell(side).unwrap_or("—".into()));
                rows.push(Compared {
                    name: meter.label(index),
                    is_setting: register.row.slow,
                    before,
                    after,
                });
            }
        }
        (format!("{} · {}", tr!("Unit {unit}", unit), model(new.or(old))), rows)
    };
    units.into_iter().map(compare).collect()
}
