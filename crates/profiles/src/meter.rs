//! A profile narrowed to one model and firmware: what this meter has, and nothing else.

use super::condition::Condition;
use super::format::RegisterRow;
use super::{CurrentInput, Identity, Measure, Phase, Profile, Quantity, Register, WordOrder};
use crate::format::SettingKind;
use crate::setting::Setting;
use meterscope_modbus::{Address, MAX_READ_WORDS, Request, Span, Table};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Short enough for any meter, also where a manual overstates its limit.
const CAUTIOUS_WORDS: u16 = 24;

/// One model with one firmware. A register is known by its index in [`registers`](Self::registers), and methods panic on any other index.
#[derive(Debug)]
pub struct Meter {
    /// Its family.
    pub profile: Arc<Profile>,
    /// What it was made for.
    pub identity: Identity,
    /// The model's name.
    pub model: String,
    /// Whether the model has one phase only.
    pub single_phase: bool,
    /// Where the profile gives it.
    pub input: Option<CurrentInput>,
    /// The most that it answers in one read.
    pub max_words: u16,
    /// In address order.
    pub registers: Vec<Register>,
    pub(crate) settings: Vec<Setting>,
    by_measure: BTreeMap<Measure, usize>,
}

impl Meter {
    pub(crate) fn new(profile: Arc<Profile>, identity: Identity) -> Option<Self> {
        let model = profile.file.model(identity.model)?;
        let holds = |condition: &Condition| condition.holds(&model.tags, identity.firmware);
        let applies = |only: &Option<Condition>| only.as_ref().is_none_or(holds);
        let is_wired = |row: &RegisterRow| {
            !model.single_phase
                || row.is.is_none_or(|measure| matches!(measure.phase, Phase::L1 | Phase::Total))
        };
        let rows = profile.file.registers.iter().filter(|row| applies(&row.only) && is_wired(row));
        let registers = rows.flat_map(|row| {
            Register::expand(&profile.file, row, row.unsigned_on.as_ref().is_some_and(holds))
        });
        let mut registers: Vec<_> = registers.collect();
        registers.sort_by_key(|register| register.span);

        let mut by_measure = BTreeMap::new();
        for (index, register) in registers.iter().enumerate() {
            if let Some(measure) =
                register.row.is.filter(|is| register.row.prefer || !by_measure.contains_key(is))
            {
                by_measure.insert(measure, index);
            }
        }
        let limit = profile.file.read_limits.iter().find(|limit| applies(&limit.only));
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
        for row in profile.file.writing.settings.iter().filter(|row| applies(&row.only)) {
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
    fn fill_slot(&mut self, slot: Address, source: Address) -> Option<()> {
        let (index, source) = (self.index_at(slot)?, &self.registers[self.index_at(source)?]);
        let setting = self
            .settings
            .iter()
            .find(|setting| setting.kind == SettingKind::Slot && setting.register == Some(index))?;
        let row = RegisterRow { at: slot.0, slow: false, ..source.row.clone() };
        self.registers[index] = Register { slot: setting.name.clone(), ..Register::new(row, source.signed) };
        Some(())
    }

    /// The holding register that starts at an address, else the input register.
    #[instability::unstable(feature = "app")]
    pub fn index_at(&self, address: Address) -> Option<usize> {
        self.index_in(Table::Holding, address).or_else(|| self.index_in(Table::Input, address))
    }

    /// The register that starts at an address.
    pub fn index_in(&self, table: Table, address: Address) -> Option<usize> {
        let index = self
            .registers
            .partition_point(|register| (register.span.table, register.address()) < (table, address));
        self.registers
            .get(index)
            .filter(|register| (register.span.table, register.address()) == (table, address))
            .map(|_| index)
    }

    /// The register that gives a measure.
    pub fn index_of(&self, measure: Measure) -> Option<usize> {
        self.by_measure.get(&measure).copied()
    }

    /// Each measure once, with the register that gives it.
    pub fn measures(&self) -> impl Iterator<Item = (Measure, usize)> {
        self.by_measure.iter().map(|(measure, index)| (*measure, *index))
    }

    /// The registers that a reply to `span` holds whole.
    #[instability::unstable(feature = "app")]
    pub fn within(&self, span: Span) -> impl Iterator<Item = usize> + use<'_> {
        let first = self.registers.partition_point(|register| register.span < Span { count: 0, ..span });
        (first..self.registers.len())
            .take_while(move |index| span.overlaps(self.registers[*index].span))
            .filter(move |index| span.contains(self.registers[*index].extent))
    }

    /// The word order, unless it has to be detected.
    #[instability::unstable(feature = "app")]
    pub fn fixed_order(&self) -> Option<WordOrder> {
        let orders = &self.profile.file.word_orders;
        self.identity.order.or((orders.len() <= 1).then(|| orders.first().copied().unwrap_or_default()))
    }

    /// The other registers that must be read to make sense of this one.
    #[instability::unstable(feature = "app")]
    pub fn needs(&self, index: usize) -> Vec<usize> {
        let row = &self.registers[index].row;
        let ratio = row.ratio_scale.as_ref().and_then(|_| self.index_of(Measure::total(Quantity::CtRatio)));
        let helpers = [row.wraps.map(|wraps| wraps.at), row.check.map(|check| check.at)];
        helpers.into_iter().flatten().filter_map(|at| self.index_at(Address(at))).chain(ratio).collect()
    }

    /// Reads that bring these registers and all that they depend on. No meter has a reason to refuse them:
    /// they are short, and cross no unlisted address.
    pub fn reads(&self, indexes: impl IntoIterator<Item = usize>) -> Vec<Span> {
        let wanted = indexes.into_iter().flat_map(|index| self.needs(index).into_iter().chain([index]));
        let mut reads = indivisible(wanted.map(|index| self.registers[index].smallest_read()).collect());
        reads.dedup_by(|next, kept| {
            let is_adjacent = kept.table == next.table && kept.end() == next.start.into();
            let joins = is_adjacent && kept.union(*next).count <= self.max_words.min(CAUTIOUS_WORDS);
            if joins {
                *kept = kept.union(*next);
            }
            joins
        });
        reads
    }

    /// What a master may change in it.
    #[instability::unstable(feature = "app")]
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// The registers behind the overview: each measure once, and whatever tells how the meter is set up.
    #[instability::unstable(feature = "app")]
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
    #[instability::unstable(feature = "app")]
    pub fn readable_settings(&self) -> impl Iterator<Item = (usize, &Setting, usize)> {
        self.settings
            .iter()
            .enumerate()
            .filter_map(|(index, setting)| Some((index, setting, setting.shown_by()?)))
    }

    /// Such as `ABB M2M I/O`.
    pub fn make_and_model(&self) -> String {
        format!("{} {}", self.profile.brand(), self.model)
    }

    pub(crate) fn first_read(&self) -> Option<Request> {
        self.registers.first().map(|register| Request::Read(register.smallest_read()))
    }

    /// A short request that this meter always answers.
    #[instability::unstable(feature = "app")]
    pub fn probe(&self) -> Request {
        let by_identifier = self.profile.file.identify.as_ref().map(|method| self.profile.id_request(method));
        by_identifier.or_else(|| self.first_read()).unwrap_or(Request::ReportId)
    }
}

/// Sorts spans, and joins those that overlap: no read may end inside one of the results.
pub fn indivisible(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort();
    spans.dedup_by(|next, kept| {
        let overlaps = kept.overlaps(*next);
        if overlaps {
            *kept = kept.union(*next);
        }
        overlaps
    });
    spans
}
