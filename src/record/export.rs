//! Readings and traffic as CSV. The file is the same in every language of the page.

use super::Station;
use super::csv::{Dialect, Sheet};
use crate::bus::Event;
use crate::hex_text;
use crate::text::{Keyword, in_english, tr};
use crate::time::LocalTime;
use crate::wording::{MeterWords, untranslated};
use meterscope_modbus::{Timestamp, UnitId};
use meterscope_profiles::Meter;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

/// Spreadsheets take 16,384 columns.
const MOST_COLUMNS: usize = 16_000;
pub const MOST_ROWS: usize = 250_000;
const MOST_BYTES: usize = 200_000_000;

struct Column {
    unit: UnitId,
    meter: Arc<Meter>,
    index: usize,
    /// What has been read for the row that is being filled. The text is empty when it was unavailable.
    cell: Option<String>,
}

/// Is fed a recording's events, from some time before its range.
pub struct Export {
    station: Station,
    sheet: Sheet,
    range: RangeInclusive<Timestamp>,
    local: fn(Timestamp) -> LocalTime,
    /// `None` for traffic.
    columns: Option<Vec<Column>>,
    row_at: Option<Timestamp>,
}

impl Export {
    fn new(
        present: &Station,
        dialect: Dialect,
        range: RangeInclusive<Timestamp>,
        local: fn(Timestamp) -> LocalTime,
    ) -> Self {
        Self {
            station: Station::new(Arc::new(untranslated(&present.catalog))),
            sheet: Sheet::new(dialect),
            range,
            local,
            columns: None,
            row_at: None,
        }
    }

    pub fn traffic(
        present: &Station,
        dialect: Dialect,
        range: RangeInclusive<Timestamp>,
        local: fn(Timestamp) -> LocalTime,
    ) -> Self {
        let mut export = Self::new(present, dialect, range, local);
        ["Time", "Kind", "Unit", "Latency (ms)", "Bytes", "Meaning"]
            .iter()
            .for_each(|name| export.sheet.text(name));
        export.sheet.end_row();
        export
    }

    /// A column for each register of the meters in `present`, harmonics aside.
    pub fn readings(
        present: &Station,
        dialect: Dialect,
        range: RangeInclusive<Timestamp>,
        local: fn(Timestamp) -> LocalTime,
        name: &dyn Fn(UnitId) -> String,
    ) -> Self {
        let (mut export, mut columns) = (Self::new(present, dialect, range, local), Vec::new());
        export.sheet.text("Time");
        let catalog = export.station.catalog.clone();
        for (unit, seen) in present.meters.iter() {
            let Some(meter) =
                seen.status.identity.as_ref().and_then(|identity| in_english(|| catalog.meter(identity)))
            else {
                continue;
            };
            let unit = *unit;
            let plain = meter.registers.iter().enumerate().filter(|(_, register)| !register.is_harmonic());
            for (index, register) in plain.take(MOST_COLUMNS - columns.len()) {
                let address = register.address();
                let in_unit = if register.unit().is_empty() {
                    String::new()
                } else {
                    format!(" ({})", register.unit())
                };
                export.sheet.text(&format!(
                    "{} [{unit}:{address}] {}{in_unit}",
                    name(unit),
                    in_english(|| meter.label(index))
                ));
                columns.push(Column { unit, meter: meter.clone(), index, cell: None });
            }
        }
        export.sheet.end_row();
        Self { columns: Some(columns), ..export }
    }

    fn is_full(&self) -> bool {
        self.sheet.rows > MOST_ROWS || self.sheet.size() > MOST_BYTES
    }

    pub fn feed(&mut self, event: &Event) {
        if self.is_full() {
            return;
        }
        let update = in_english(|| self.station.apply(event));
        let Event::Frame(frame) = event else { return };
        match (&self.columns, update.values) {
            _ if !self.range.contains(&frame.at) => {}
            (Some(_), Some((unit, _))) => self.take_values(unit, frame.at),
            (Some(_), None) => {}
            (None, _) => {
                let row = self.station.row(frame.clone(), update);
                self.sheet.cell(&(self.local)(frame.at).iso());
                self.sheet.cell(frame.kind.keyword());
                self.sheet.cell(&crate::text::join(row.unit(), ""));
                self.sheet.number(&crate::text::join(
                    row.delay.map(|delay| format!("{}.{}", delay.as_millis(), delay.as_micros() / 100 % 10)),
                    "",
                ));
                // With 0x, a spreadsheet takes it neither for a number nor for a date.
                self.sheet.cell(&if frame.bytes.is_empty() {
                    String::new()
                } else {
                    format!("0x{}", hex_text::bytes(&frame.bytes))
                });
                self.sheet.text(&in_english(|| row.meaning()));
                self.sheet.end_row();
            }
        }
    }

    /// A row ends when one of its values is read again, so each row is one round of the line.
    fn take_values(&mut self, unit: UnitId, at: Timestamp) {
        let (Some(columns), Some(readout)) = (&self.columns, self.station.readout(unit)) else { return };
        let (own, read) = (&readout.meter().identity, |column: &Column| {
            readout.reading(column.index, at, Duration::ZERO).at == at
        });
        let first = columns.partition_point(|column| column.unit < unit);
        let of_unit = columns
            .iter()
            .enumerate()
            .skip(first)
            .take_while(|(_, column)| column.unit == unit && column.meter.identity == *own);
        let arrived: Vec<_> = of_unit
            .filter(|(_, column)| read(column))
            .map(|(place, column)| (place, readout.exact(column.index)))
            .collect();
        let overdue = self.row_at.is_some_and(|began| at > began + self.station.period.saturating_mul(2));
        if overdue || arrived.iter().any(|(place, _)| columns[*place].cell.is_some()) {
            self.end_round();
        }
        for (place, value) in arrived {
            self.row_at.get_or_insert(at);
            self.columns
                .iter_mut()
                .for_each(|columns| columns[place].cell = Some(value.clone().unwrap_or_default()));
        }
    }

    fn end_round(&mut self) {
        let Some(at) = self.row_at.take() else { return };
        self.sheet.cell(&(self.local)(at).iso());
        for column in self.columns.iter_mut().flatten() {
            let value = column.cell.take().unwrap_or_default();
            if column.meter.registers[column.index].is_text() {
                self.sheet.text(&value)
            } else {
                self.sheet.number(&value)
            }
        }
        self.sheet.end_row();
    }

    pub fn finish(mut self) -> Result<Vec<u8>, String> {
        self.end_round();
        match self.sheet.rows {
            _ if self.is_full() => Err(tr!(
                "That is more than {rows} rows or 200 MB. Choose a shorter time range.",
                rows = crate::text::number(MOST_ROWS)
            )),
            1 => Err(tr!("Nothing was recorded in that time range.")),
            _ => Ok(self.sheet.finish()),
        }
    }
}
