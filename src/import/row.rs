//! One row of a map, read as a register under the answers so far.

use super::address::{self, Address};
use super::columns::{parse_length, parse_table};
use super::data_type::{self, DataType, Kind};
use super::scale::{self, Factor};
use super::sheet::Row;
use super::{Answer, Problem, Role, Topic, mentions, words_of};
use meterscope_modbus::{MAX_READ_WORDS, Table};
use meterscope_profiles::WordOrder;
use rust_decimal::Decimal;
use std::cell::Cell;
use strum::VariantArray;

/// What holds for all rows of a sheet.
#[derive(Clone, Default)]
pub struct Conventions {
    pub roles: Vec<Role>,
    /// The answers that the file itself gives, then the user's.
    pub answers: Vec<Answer>,
    pub lengths_in_bytes: bool,
    /// 40000 occurs, so that is the first holding register.
    pub classic_from_zero: bool,
    /// In comma-separated text, the number of headings.
    pub most_cells: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub description: String,
    pub table: Table,
    pub address: u16,
    pub kind: Kind,
    pub words: u16,
    /// A range of addresses may hold several values of the type.
    pub repeats: u16,
    pub bits: Option<(u8, u8)>,
    pub order: WordOrder,
    pub scale: Decimal,
    pub offset: Decimal,
    pub unit: String,
}

impl Entry {
    pub fn is_one_number(&self) -> bool {
        self.repeats == 1 && self.bits.is_none() && !matches!(self.kind, Kind::Text | Kind::Bits)
    }
}

pub struct RowReader<'a> {
    row: &'a Row,
    conventions: &'a Conventions,
    /// A section's title says that its values are floats.
    among_floats: bool,
    /// A bit for each topic that the row depends on.
    consulted: Cell<u8>,
}

impl<'a> RowReader<'a> {
    pub fn new(row: &'a Row, conventions: &'a Conventions, among_floats: bool) -> Self {
        Self { row, conventions, among_floats, consulted: Cell::new(0) }
    }

    pub fn depends_on(&self, topic: Topic) -> bool {
        self.consulted.get() >> topic as u8 & 1 == 1
    }

    fn answer(&self, topic: Topic) -> u8 {
        self.consulted.set(self.consulted.get() | 1 << topic as u8);
        self.conventions
            .answers
            .iter()
            .find(|(answered, _)| *answered == topic)
            .map_or(0, |(_, option)| *option)
    }

    pub fn cell(&self, role: Role) -> &'a str {
        let cell = self
            .conventions
            .roles
            .iter()
            .position(|own| *own == role)
            .map_or("", |column| self.row.cell(column));
        if scale::is_blank(cell) { "" } else { cell }
    }

    pub fn entry(&self) -> Result<Entry, Problem> {
        let is_lone = self.row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
        let spelt = self.address().ok_or(if is_lone { Problem::Heading } else { Problem::NoAddress })?;
        if self.conventions.most_cells.is_some_and(|most| self.row.cells.len() > most) {
            return Err(Problem::ExtraCells);
        }
        let access = words_of(self.cell(Role::Access));
        if mentions(&access, "w wo write schreib* scrittura") && !mentions(&access, "r rw read les* lettura")
        {
            return Err(Problem::WriteOnly);
        }
        if !["", "x"].contains(&self.cell(Role::Formula)) {
            return Err(Problem::Formula);
        }
        let (table, address) = self.place(spelt)?;
        let (data_type, words, repeats) = self.layout(spelt)?;
        if u32::from(address) + u32::from(words) * u32::from(repeats) > 0x1_0000 {
            return Err(Problem::AddressRange);
        }
        let bits = match (spelt.bit, data_type.bits) {
            (bit, Some(8)) if data_type.kind != Kind::Text => Some((bit.unwrap_or(0), 8)),
            (bit, _) => bit.map(|bit| (bit, 1)),
        };
        if bits.is_some_and(|(lowest, count)| {
            u16::from(lowest + count) > 16 * words || !matches!(data_type.kind, Kind::Unsigned | Kind::Bits)
        }) {
            return Err(Problem::UnknownType);
        }
        let (scale, unit) = self.scale_and_unit()?;
        let offset = match self.cell(Role::Offset) {
            "" => Decimal::ZERO,
            cell => self.size_of(scale::parse_number(cell).ok_or(Problem::Offset)?),
        };
        let (unit, size) =
            scale::known_unit(unit).unwrap_or_else(|| (unit.chars().take(20).collect(), Decimal::ONE));
        let name = [self.cell(Role::Name), self.cell(Role::Description), self.cell(Role::Address)]
            .into_iter()
            .find(|name| !name.is_empty());
        Ok(Entry {
            name: name.unwrap_or_default().chars().take(120).collect(),
            description: self.cell(Role::Description).into(),
            table,
            address,
            kind: data_type.kind,
            words,
            repeats,
            bits,
            order: self.order(data_type, words)?,
            scale: scale
                .checked_mul(size)
                .filter(|scale| !scale.is_zero())
                .ok_or(Problem::Scale)?
                .normalize(),
            offset: offset.checked_mul(size).ok_or(Problem::Offset)?.normalize(),
            unit,
        })
    }

    pub fn address(&self) -> Option<Address> {
        let [decimal, hex] = [false, true].map(|hex| address::parse(self.cell(Role::Address), hex));
        let has_digit = self.cell(Role::Address).contains(|letter: char| letter.is_ascii_digit());
        if decimal != hex && has_digit && self.answer(Topic::Hex) == 1 { hex } else { decimal }
    }

    fn place(&self, Address { number, hex, .. }: Address) -> Result<(Table, u16), Problem> {
        let said = match self.cell(Role::Table) {
            "" => None,
            cell => Some(parse_table(cell).flatten().ok_or(Problem::NotARegister)?),
        };
        let classic = match number {
            _ if hex => None,
            30_000..50_000 => {
                (self.answer(Topic::Classic) == 0).then_some((number / 10_000, number % 10_000))
            }
            300_000..500_000 => Some((number / 100_000, number % 100_000)),
            _ => None,
        };
        let (table, wire) = match classic {
            Some((prefix, number)) => (
                said.unwrap_or(if prefix == 3 { Table::Input } else { Table::Holding }),
                number.checked_sub((!self.conventions.classic_from_zero).into()),
            ),
            None => {
                let asked = || if self.answer(Topic::Table) == 0 { Table::Holding } else { Table::Input };
                (said.unwrap_or_else(asked), number.checked_sub(self.answer(Topic::Base).into()))
            }
        };
        Ok((table, wire.and_then(|wire| wire.try_into().ok()).ok_or(Problem::AddressRange)?))
    }

    /// The type, its words, and how many values of it the row holds.
    fn layout(&self, spelt: Address) -> Result<(DataType, u16, u16), Problem> {
        let in_words = |(length, in_bytes): (u32, Option<bool>)| {
            if in_bytes.unwrap_or(self.conventions.lengths_in_bytes) { length.div_ceil(2) } else { length }
        };
        let length =
            spelt.words.or(parse_length(self.cell(Role::Length)).map(in_words)).filter(|words| *words > 0);
        let data_type = match self.cell(Role::Type) {
            "" if self.among_floats && length == Some(2) => {
                DataType { kind: Kind::Float, bits: None, order: None }
            }
            "" => {
                let kind = [
                    Kind::Unsigned,
                    Kind::Signed,
                    if length == Some(1) { Kind::Unsigned } else { Kind::Float },
                ];
                DataType {
                    kind: kind[usize::from(self.answer(Topic::Untyped)).min(2)],
                    bits: None,
                    order: None,
                }
            }
            cell => data_type::parse(cell).ok_or(Problem::UnknownType)?,
        };
        let own_words = data_type.bits.map(|bits| bits.div_ceil(16));
        let words = match data_type.kind {
            Kind::Text => length.or(own_words).filter(|words| (1..=MAX_READ_WORDS.into()).contains(words)),
            Kind::Float => own_words.or(length).or(Some(2)).filter(|words| [2, 4].contains(words)),
            Kind::SignAndMagnitude => own_words.or(length).filter(|words| *words == 2),
            _ => own_words.or(length).or(Some(1)).filter(|words| [1, 2, 4].contains(words)),
        };
        let words = words.ok_or(Problem::Length)?;
        // A length column may give the size of a whole block in its first row. It is never less than the type.
        match spelt.words.unwrap_or(words) {
            all if all % words == 0 && all / words <= 1000 && length.is_none_or(|length| length >= words) => {
                Ok((data_type, words as u16, (all / words) as u16))
            }
            _ => Err(Problem::Length),
        }
    }

    fn order(&self, data_type: DataType, words: u16) -> Result<WordOrder, Problem> {
        let said = match self.cell(Role::Order) {
            "" => data_type.order,
            cell => Some(data_type::parse_order(cell).ok_or(Problem::Order)?),
        };
        match said {
            _ if data_type.kind == Kind::Text => Ok(said.unwrap_or_default()),
            // Profiles have no order for one word.
            Some(WordOrder::Dcba | WordOrder::Badc) if words == 1 && data_type.order.is_some() => {
                Err(Problem::Order)
            }
            _ if words == 1 => Ok(WordOrder::Abcd),
            _ => {
                Ok(said.unwrap_or_else(|| WordOrder::VARIANTS[usize::from(self.answer(Topic::Order)).min(3)]))
            }
        }
    }

    fn size_of(&self, factor: Factor) -> Decimal {
        if factor.may_be_thousands && self.answer(Topic::Thousands) == 1 {
            factor.value * Decimal::ONE_THOUSAND
        } else {
            factor.value
        }
    }

    fn scale_and_unit(&self) -> Result<(Decimal, &'a str), Problem> {
        let (in_unit, unit) = scale::split_unit(self.cell(Role::Unit));
        let (own, unit) = match (self.cell(Role::Scale), scale::split_unit(self.cell(Role::Scale))) {
            ("", _) => (None, unit),
            // A "resolution" column may repeat the unit: 0.1 V.
            (_, (Some(factor), its_unit))
                if !its_unit.is_empty() && (unit.is_empty() || unit == its_unit) =>
            {
                (Some(factor), its_unit)
            }
            (cell, _) => (Some(scale::parse_factor(cell).ok_or(Problem::Scale)?), unit),
        };
        let resolved = |factor: Option<Factor>| {
            let Some(factor) = factor else { return Ok(Decimal::ONE) };
            let size = self.size_of(factor);
            let divides = factor.is_bare && size.abs() != Decimal::ONE && self.answer(Topic::Factor) == 1;
            if divides { scale::reciprocal(size).ok_or(Problem::Scale) } else { Ok(size) }
        };
        match (resolved(own)?, resolved(in_unit)?) {
            (own, in_unit) if own == in_unit => Ok((own, unit)),
            (own, in_unit) => Ok((own.checked_mul(in_unit).ok_or(Problem::Scale)?, unit)),
        }
    }
}
