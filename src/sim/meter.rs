//! A meter that answers as its profile describes, and enforces the rules of its manual.

use super::instrument::Instrument;
use super::{Device, Site};
use meterscope_modbus::{
    Address, Exception, Query, Reply, Request, Span, Table, Timestamp, UnitId, pack_bits,
};
use meterscope_profiles::unstable::{CommandRole, Encoding, SettingKind};
use meterscope_profiles::{Measure, Meter, Quantity, Register, WordOrder};
use rust_decimal::prelude::ToPrimitive;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The ratio of the CTs that are really fitted.
const TRUE_CT_RATIO: u16 = 40;
/// Reserved words are not zero in real meters, and must survive a write.
const RESERVED: u16 = 5;

pub struct SimulatedMeter {
    pub unit: UnitId,
    pub order: WordOrder,
    pub instrument: Instrument,
    /// Outputs that an alarm holds on.
    pub alarms: [bool; 8],
    meter: Arc<Meter>,
    /// Settings by id: as they are now, and as a restart would find them.
    ram: BTreeMap<String, u16>,
    eeprom: BTreeMap<String, u16>,
    outputs: [bool; 8],
    key_given: bool,
    restarted: bool,
}

impl SimulatedMeter {
    pub fn new(unit: UnitId, meter: Arc<Meter>, site: Site) -> Self {
        let defaults = meter.settings().iter().enumerate().map(|(index, setting)| {
            let value = match (
                setting.shown_by().and_then(|index| meter.registers[index].quantity()),
                &setting.choices[..],
            ) {
                (Some(Quantity::CtRatio), _) => TRUE_CT_RATIO,
                (Some(Quantity::VtRatio), _) => 1,
                (_, []) => 15,
                (_, choices) if setting.kind == SettingKind::Slot => {
                    let slots_before = meter.settings()[..index]
                        .iter()
                        .filter(|other| other.kind == SettingKind::Slot)
                        .count();
                    choices[slots_before % choices.len()].0
                }
                (_, choices) => choices[0].0,
            };
            (setting.id.clone(), value)
        });
        let mut ram = BTreeMap::new();
        defaults.for_each(|(id, value)| _ = ram.insert(id, value));
        let mut instrument = Instrument::new(site, meter.measures().map(|(measure, _)| measure));
        let power = meter.index_of(Measure::total(Quantity::ActivePower));
        instrument.unsigned = power.is_some_and(|index| !meter.registers[index].signed);
        Self {
            unit,
            order: meter.fixed_order().unwrap_or_default(),
            instrument,
            alarms: [false; 8],
            eeprom: ram.clone(),
            ram,
            outputs: [false; 8],
            key_given: false,
            restarted: true,
            meter,
        }
    }

    fn ratio(&self, quantity: Quantity) -> Option<u16> {
        let index = self.meter.index_of(Measure::total(quantity))?;
        let setting = self.meter.settings().iter().find(|setting| setting.shown_by() == Some(index))?;
        self.ram.get(&setting.id).copied()
    }

    fn read(&self, span: Span) -> Result<Reply, Exception> {
        let meter = &self.meter;
        let starts_listed = |register: &Register| {
            register.span.table == span.table
                && [register.address(), register.smallest_read().start].contains(&span.start)
        };
        if !(1..=meter.max_words).contains(&span.count) || !meter.registers.iter().any(starts_listed) {
            return Err(Exception::ADDRESS);
        }
        let mut words = vec![meter.profile.file().demo.map_or(0, |demo| demo.fill); span.count.into()];
        let mut put = |address: u16, values: &[u16]| {
            let places = (u32::from(address)..).map(|at| at.checked_sub(span.start.0.into()));
            for (place, value) in places.zip(values) {
                place
                    .and_then(|place| words.get_mut(place as usize))
                    .into_iter()
                    .for_each(|word| *word = *value);
            }
        };
        let touched = || {
            meter.registers.iter().enumerate().filter(|(_, register)| register.smallest_read().overlaps(span))
        };
        for (start, count) in touched().filter_map(|(_, register)| register.row().block) {
            put(start, &vec![RESERVED; count.into()]);
        }
        // Sign and sector words are registers too, and are written last by the value that they belong to.
        for with_companions in [false, true] {
            for (index, register) in
                touched().filter(|(_, register)| (register.extent() != register.span) == with_companions)
            {
                self.encode(index, register.address().0, &mut put);
            }
        }
        Ok(Reply::Words(words))
    }

    fn encode(&self, index: usize, address: u16, put: &mut impl FnMut(u16, &[u16])) {
        let (meter, register) = (&self.meter, &self.meter.registers[index]);
        let (row, length) = (&register.row(), register.span.count);
        let setting = meter.settings().iter().find(|setting| setting.register == Some(index));
        let stored = setting.and_then(|setting| Some((setting.kind, *self.ram.get(&setting.id)?)));
        let mut count = match (stored, row.is) {
            (Some((SettingKind::Slot, source)), _) => {
                let source = meter.index_at(meter.profile.file().wire_address(source));
                return source.into_iter().for_each(|source| self.encode(source, address, put));
            }
            (Some((_, value)), _) => value.into(),
            (None, Some(measure)) if measure.quantity == Quantity::CtRatio => {
                self.ratio(Quantity::CtRatio).unwrap_or(1).into()
            }
            (None, Some(measure)) => match self.count(register, measure) {
                Some(count) => count,
                None => return put(address, &self.order.split(row.na.first().copied().unwrap_or(0), length)),
            },
            (None, None) if meter.probe() == Request::Read(register.span) => meter.identity.model.into(),
            (None, None) => self.wraps_at(register.address().0).unwrap_or(0),
        };
        let capacitive = row.is.is_some_and(|measure| self.instrument.is_capacitive(measure.phase));
        if row.sign_is_sector {
            count = if capacitive { -count.abs() } else { count.abs() };
        }
        if let Some(at) = row.sector {
            put(at, &[if capacitive { 2 } else { 1 }]);
        }
        if let Some(at) = row.sign {
            put(at, &[u16::from(count < 0)]);
        }
        if row.sign.is_some() || !register.signed {
            count = count.abs();
        }
        if let Some(high) = row.high {
            put(high.at, &self.order.split((count / i64::from(high.counts.max(1))) as u64, length));
        }
        if let Some(multiple) = row.high.or(row.wraps) {
            count %= i64::from(multiple.counts.max(1));
        }
        let raw = if row.encoding == Encoding::Sm32 && count < 0 {
            1 << 31 | count.unsigned_abs()
        } else {
            count as u64
        };
        put(address, &self.order.split(raw, length));
    }

    fn count(&self, register: &Register, measure: Measure) -> Option<i64> {
        let ratio = self.ratio(Quantity::CtRatio).unwrap_or(1);
        let scale = match &register.row().ratio_scale {
            Some(name) => self.meter.profile.file().ratio_scale(name, ratio.into())?,
            None => register.row().peak_scale.unwrap_or(register.scale()),
        };
        Some((self.instrument.value(measure)? / (scale * register.unit_size()).to_f64()?).round() as i64)
    }

    fn wraps_at(&self, address: u16) -> Option<i64> {
        let counter = self
            .meter
            .registers
            .iter()
            .find(|other| other.row().wraps.is_some_and(|wraps| wraps.at == address))?;
        Some(self.count(counter, counter.measure()?)? / i64::from(counter.row().wraps?.counts.max(1)))
    }

    fn write(&mut self, request: &Request, span: Span, words: &[u16]) -> Result<(), Exception> {
        let meter = self.meter.clone();
        if let Some((at, key)) = meter.profile.file().writing.unlock {
            let is_key = span.start == meter.profile.file().wire_address(at) && words == [key];
            match (std::mem::replace(&mut self.key_given, is_key), is_key) {
                (_, true) => return Ok(()),
                (false, false) => return Err(Exception::VALUE),
                (true, false) => {}
            }
        }
        meter.vet(request).map_err(|_| Exception::VALUE)?;
        let (settings, commands) = (meter.settings_in(request), meter.commands_in(request));
        if settings.is_empty() && commands.is_empty() {
            return Err(Exception::ADDRESS);
        }
        for (setting, value) in settings {
            if setting.kind == SettingKind::UnitAddress {
                self.unit = UnitId(value as u8);
            }
            self.ram.insert(setting.id.clone(), value as u16);
        }
        for command in commands {
            match command.role {
                CommandRole::Save => self.eeprom = self.ram.clone(),
                CommandRole::Revert => self.ram = self.eeprom.clone(),
                CommandRole::Reset => self.instrument.reset(|measure| command.clears(measure)),
            }
        }
        let current_gain =
            self.ratio(Quantity::CtRatio).map_or(1.0, |ratio| f64::from(ratio) / f64::from(TRUE_CT_RATIO));
        self.instrument.gain = (current_gain, self.ratio(Quantity::VtRatio).unwrap_or(1).into());
        Ok(())
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, Exception> {
        let meter = self.meter.clone();
        let writing = &meter.profile.file().writing;
        let mut outputs =
            meter.settings().iter().filter(|setting| setting.kind == SettingKind::Output).peekable();
        match request {
            Request::Read(span) if !span.table.holds_bits() => self.read(*span),
            Request::Read(span) if span.table == Table::Coils && outputs.peek().is_some() => {
                let states: Vec<_> =
                    self.outputs.iter().zip(self.alarms).map(|(on, alarm)| *on || alarm).collect();
                if (span.start, span.count) == (Address(0), 8) {
                    Ok(Reply::Bits(pack_bits(&states)))
                } else {
                    Err(Exception::ADDRESS)
                }
            }
            Request::WriteCoil(coil, on) if outputs.any(|output| output.target.start == *coil) => {
                *self.outputs.get_mut(usize::from(coil.0)).ok_or(Exception::ADDRESS)? = *on;
                Ok(Reply::Written(*coil, if *on { 0xFF00 } else { 0 }))
            }
            Request::WriteRegister(address, word) if writing.single_register => self
                .write(request, Span::holding(*address, 1), &[*word])
                .map(|()| Reply::Written(*address, *word)),
            Request::WriteRegisters(start, words) if !writing.single_register => {
                let span = Span::holding(*start, words.len() as u16);
                self.write(request, span, words).map(|()| Reply::Written(*start, span.count))
            }
            Request::ReadStatus if !writing.status_bits.is_empty() => {
                Ok(Reply::Status(std::mem::take(&mut self.restarted).into()))
            }
            Request::ReportId if meter.probe() == Request::ReportId => {
                let [high, low] = meter.identity.firmware.map_or(0, |firmware| firmware.0).to_be_bytes();
                Ok(Reply::Id(vec![meter.identity.model as u8, high, low, 0]))
            }
            _ => Err(Exception::FUNCTION),
        }
    }
}

impl Device for SimulatedMeter {
    fn answer(&mut self, now: Timestamp, query: &Query) -> Option<Reply> {
        if ![self.unit, UnitId::BROADCAST].contains(&query.unit) {
            return None;
        }
        self.instrument.advance(now);
        Some(self.respond(&query.request).unwrap_or_else(Reply::Refused))
    }

    fn switch_kettle(&mut self, phase: Option<usize>) {
        self.instrument.site.kettle = phase;
    }
}
