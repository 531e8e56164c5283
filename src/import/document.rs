//! The profile's TOML, with a line for each register.

use super::data_type::Kind;
use super::row::Entry;
use crate::text::Keyword;
use meterscope_modbus::Table;
use meterscope_profiles::{Measure, WordOrder};
use rust_decimal::Decimal;
use toml_edit::{Array, DocumentMut, InlineTable, Value, value};

/// Safe for nearly every meter, and the planner shortens reads that are refused.
const READ_WORDS: i64 = 60;

/// Without the keys that have no value.
fn table<const N: usize>(fields: [(&str, Option<Value>); N]) -> InlineTable {
    fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

/// Parsed from its own digits, which a float would not keep. A TOML integer holds only 63 bits.
fn exact(number: Decimal) -> Value {
    number.to_string().parse().unwrap_or_else(|_| number.to_string().into())
}

pub fn register_row(entry: &Entry, repeat: u16, measure: Option<Measure>) -> InlineTable {
    let encoding = match entry.kind {
        Kind::Text => "text".into(),
        Kind::SignAndMagnitude => "sm32".into(),
        Kind::Float => format!("f{}", 16 * entry.words),
        Kind::Signed => format!("i{}", 16 * entry.words),
        Kind::Unsigned | Kind::Bits => format!("u{}", 16 * entry.words),
    };
    let name = if entry.repeats > 1 { format!("{} {}", entry.name, repeat + 1) } else { entry.name.clone() };
    table([
        ("at", Some(i64::from(entry.address + repeat * entry.words).into())),
        ("table", (entry.table == Table::Input).then(|| "input".into())),
        ("name", Some(name.into())),
        ("is", measure.map(|measure| measure.to_string().into())),
        ("type", Some(encoding.into())),
        ("words", (entry.kind == Kind::Text).then(|| i64::from(entry.words).into())),
        ("bits", entry.bits.map(|(lowest, count)| Value::from_iter([lowest, count].map(i64::from)))),
        ("order", (entry.order != WordOrder::Abcd).then(|| entry.order.keyword().into())),
        ("scale", (entry.scale != Decimal::ONE).then(|| exact(entry.scale))),
        ("offset", (!entry.offset.is_zero()).then(|| exact(entry.offset))),
        ("unit", (!entry.unit.is_empty()).then(|| entry.unit.as_str().into())),
    ])
}

pub fn profile(id: &str, name: &str, single_phase: bool, rows: Vec<InlineTable>) -> String {
    let model = table([
        ("id", Some(1.into())),
        ("name", Some(name.into())),
        ("single_phase", single_phase.then(|| true.into())),
    ]);
    let mut registers = Array::from_iter(rows);
    registers.iter_mut().for_each(|row| row.decor_mut().set_prefix("\n  "));
    registers.set_trailing_comma(true);
    registers.set_trailing("\n");

    let mut document = DocumentMut::new();
    document["format"] = value(1);
    document["id"] = value(id);
    document["read_limits"] = value(Array::from_iter([table([("words", Some(READ_WORDS.into()))])]));
    document["models"] = value(Array::from_iter([model]));
    document["registers"] = value(registers);
    document.to_string()
}
