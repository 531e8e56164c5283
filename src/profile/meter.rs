//! A profile narrowed to one model and firmware: what this meter has, and nothing else.

use super::condition::Condition;
use super::format::RegisterRow;
use super::{
    CurrentInput, Identity, Measure, Phase, Profile, Quantity, Register, Setting, SettingKind, WordOrder,
};
use crate::collections::{Map, sorted};
use crate::modbus::{MAX_READ_WORDS, Request, Span, Table};
use crate::text::tr;
use std::sync::Arc;

#[derive(Debug)]
pub struct Meter {
    pub profile: Arc<Profile>,
    pub identity: Identity,
    pub model: String,
    pub single_phase: bool,
    pub input: Option<CurrentInput>,
    pub max_words: u16,
    /// In address order.
    pub registers: Vec<Register>,
    pub settings: Vec<Setting>,
    by_measure: Map<Measure, usize>,
}

impl Meter {
    pub(super) fn new(profile: Arc<Profile>, identity: Identity) -> Option<Self> {
        let model = profile.model(identity.model)?;
        let holds = |condition: &Condition| condition.holds(&model.tags, identity.firmware);
        let applies = |only: &Option<Condition>| only.as_ref().is_none_or(holds);
        let is_wired = |row: &RegisterRow| {
            !model.single_phase
                || row.is.is_none_or(|measure| matches!(measure.phase, Phase::L1 | Phase::Total))
        };
        let rows = profile.registers.iter().filter(|row| applies(&row.only) && is_wired(row));
        let registers =
            rows.flat_map(|row| Register::expand(&profile, row, row.unsigned_on.as_ref().is_some_and(holds)));
        let registers = sorted(registers, |register| register.span.rank());

        let mut by_measure = Map::new();
        for (index, register) in registers.iter().enumerate() {
            if let Some(measure) =
                register.row.is.filter(|is| register.row.prefer || !by_measure.contains_key(is))
            {
                by_measure.insert(measure, index);
            }
        }
        let limit = profile.read_limits.iter().find(|limit| applies(&limit.only));
        let mut meter = Self {
            profile: profile.clone(),
            identity: identity.clone(),
            model: model.name.clone(),
            single_phase: model.single_phase,
            input: model.input_amps,
            max_words: limit.map_or(MAX_READ_WORDS, |limit| limit.words.clamp(1, MAX_READ_WORDS)),
            registers,
            settings: Vec::new(),
            by_measure,
        };
        for row in profile.writing.settings.iter().filter(|row| applies(&row.only)) {
            if !meter.settings.iter().any(|setting| setting.id == row.id) {
                meter.settings.push(Setting::new(&meter, row));
            }
        }
        for &(slot, source) in &identity.slots {
            meter.fill_slot(slot, source);
        }
        Some(meter)
    }

    /// Makes the register at `slot` decode like the one that it was told to mirror.
    fn fill_slot(&mut self, slot: u16, source: u16) -> Option<()> {
        let (index, source) = (self.index_at(slot)?, &self.registers[self.index_at(source)?]);
        let setting = self
            .settings
            .iter()
            .find(|setting| setting.kind == SettingKind::Slot && setting.register == Some(index))?;
        let name = tr!("{slot}: {reading}", slot = setting.name, reading = source.label(self.single_phase));
        let row = RegisterRow { at: slot, name: Some(name), slow: false, ..source.row.clone() };
        self.registers[index] = Register::new(row, source.signed);
        Some(())
    }

    pub fn index_at(&self, address: u16) -> Option<usize> {
        self.index_in(Table::Holding, address).or_else(|| self.index_in(Table::Input, address))
    }

    pub fn index_in(&self, table: Table, address: u16) -> Option<usize> {
        let index = self
            .registers
            .partition_point(|register| (register.span.table, register.address()) < (table, address));
        self.registers
            .get(index)
            .filter(|register| (register.span.table, register.address()) == (table, address))
            .map(|_| index)
    }

    pub fn index_of(&self, measure: Measure) -> Option<usize> {
        self.by_measure.get(&measure).copied()
    }

    /// Each measure once, with the register that gives it.
    pub fn measures(&self) -> impl Iterator<Item = (Measure, usize)> {
        self.by_measure.iter().map(|(measure, index)| (*measure, *index))
    }

    /// The registers that a reply to `span` holds whole.
    pub fn within(&self, span: Span) -> impl Iterator<Item = usize> + use<'_> {
        let first = self.registers.partition_point(|register| register.span < Span { count: 0, ..span });
        (first..self.registers.len())
            .take_while(move |index| span.overlaps(self.registers[*index].span))
            .filter(move |index| span.contains(self.registers[*index].extent))
    }

    pub fn label(&self, index: usize) -> String {
        self.registers[index].label(self.single_phase)
    }

    /// The word order, unless it has to be detected.
    pub fn fixed_order(&self) -> Option<WordOrder> {
        let orders = &self.profile.word_orders;
        self.identity.order.or((orders.len() <= 1).then(|| orders.first().copied().unwrap_or_default()))
    }

    /// The other registers that must be read to make sense of this one.
    pub fn needs(&self, index: usize) -> Vec<usize> {
        let row = &self.registers[index].row;
        let ratio = row.ratio_scale.as_ref().and_then(|_| self.index_of(Measure::total(Quantity::CtRatio)));
        let helpers = [row.wraps.map(|wraps| wraps.at), row.check.map(|check| check.at)];
        helpers.into_iter().flatten().filter_map(|at| self.index_at(at)).chain(ratio).collect()
    }

    /// The registers behind the overview: each measure once, and whatever tells how the meter is set up.
    pub fn essentials(&self) -> impl Iterator<Item = usize> {
        let measures =
            self.measures().filter(|(measure, _)| !measure.quantity.is_harmonic()).map(|(_, index)| index);
        let tells_setup = |index: &usize| {
            let row = &self.registers[*index].row;
            row.single_phase.is_some()
                || self.settings.iter().any(|setting| setting.shown_by() == Some(*index))
        };
        measures.chain((0..self.registers.len()).filter(tells_setup))
    }

    /// The settings that can be read back, which leaves out the unit address: index, setting, and its register.
    pub fn readable_settings(&self) -> impl Iterator<Item = (usize, &Setting, usize)> {
        self.settings
            .iter()
            .enumerate()
            .filter_map(|(index, setting)| Some((index, setting, setting.shown_by()?)))
    }

    pub fn make_and_model(&self) -> String {
        format!("{} {}", self.profile.brand, self.model)
    }

    pub(super) fn first_read(&self) -> Option<Request> {
        self.registers.first().map(|register| Request::Read(register.smallest_read()))
    }

    /// A short request that this meter always answers.
    pub fn probe(&self) -> Request {
        let by_identifier = self.profile.identify.as_ref().map(|method| self.profile.id_request(method));
        by_identifier.or_else(|| self.first_read()).unwrap_or(Request::ReportId)
    }
}
