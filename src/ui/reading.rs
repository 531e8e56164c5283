//! One reading on screen, marked with the page attributes of docs/links.md.

use super::controls::{IntoNode, Node};
use super::state::app;
use crate::text::{Keyword, number, tr};
use crate::wording::Label;
use leptos::prelude::*;
use meterscope_modbus::{Timestamp, UnitId};
use meterscope_profiles::{Gap, Load, Meter, Quality, Quantity, Reading, Register, Value};
use rust_decimal::Decimal;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// Every digit that the meter gives.
    Exact,
    /// Rounded for the eye, with powers in kW. The attributes stay exact.
    Glance,
}

/// One register of one meter.
#[derive(Clone)]
pub struct Slot {
    pub unit: UnitId,
    pub meter: Arc<Meter>,
    pub index: usize,
}

impl Slot {
    pub fn register(&self) -> &Register {
        &self.meter.registers[self.index]
    }

    /// Looks at the readout whenever it changes, unless the unit has become another meter.
    pub fn with<T>(&self, look: impl FnOnce(&meterscope_profiles::Readout, Reading) -> T) -> Option<T> {
        app().pulse(self.unit).track();
        app().live(|data| {
            let readout = data
                .station
                .readout(self.unit)
                .filter(|readout| Arc::ptr_eq(readout.meter(), &self.meter))?;
            Some(look(readout, readout.reading(self.index, data.now(), data.station.period)))
        })
    }
}

#[derive(Clone, PartialEq)]
struct Shown {
    exact: String,
    quality: Quality,
    figure: String,
    suffix: String,
    explanation: Option<String>,
}

pub fn reading(slot: Slot, precision: Precision) -> Node {
    let (address, unit) = (slot.register().address(), slot.register().unit().to_owned());
    let shown = Memo::new(move |_| {
        let unread = Reading {
            value: Value::Missing(Gap::NotRead),
            quality: Quality::Unavailable,
            at: Timestamp::EPOCH,
            load: None,
        };
        let (reading, exact) =
            slot.with(|readout, reading| (reading, readout.exact(slot.index))).unwrap_or((unread, None));
        show(slot.register(), reading, exact.unwrap_or_default(), precision)
    });
    view! {
        <data
            data-register=address.0
            value=move || shown.read().exact.clone()
            data-unit=unit
            data-quality=move || shown.read().quality.keyword()
            title=move || shown.read().explanation.clone()
        >
            {move || shown.read().figure.clone()}
            <small>{move || shown.read().suffix.clone()}</small>
        </data>
    }
    .node()
}

fn show(register: &Register, reading: Reading, exact: String, precision: Precision) -> Shown {
    let quality = reading.quality;
    let (figure, unit) = match (reading.value, precision) {
        (Value::Missing(gap), _) => {
            let figure = if gap == Gap::NotRead { "…" } else { "—" }.into();
            return Shown { exact, quality, figure, suffix: String::new(), explanation: Some(gap.label()) };
        }
        (Value::Text, _) => (exact.clone(), String::new()),
        (Value::Number(value), _) if let Some(choice) = register.choice(value) => {
            (choice.into(), String::new())
        }
        (Value::Number(value), Precision::Exact) => (number(value), register.unit().into()),
        (Value::Number(value), Precision::Glance) => glance(register, value),
    };
    let suffix = match reading.load {
        Some(Load::Inductive) => tr!("ind"),
        Some(Load::Capacitive) => tr!("cap"),
        None => unit,
    };
    let explanation = (quality == Quality::Stale)
        .then(|| tr!("Stale: last read at {time}", time = super::state::local(reading.at).clock()));
    Shown {
        exact,
        quality,
        figure,
        suffix: if suffix.is_empty() { suffix } else { format!(" {suffix}") },
        explanation,
    }
}

fn glance(register: &Register, value: Decimal) -> (String, String) {
    let unit = register.unit();
    let rounded = |value: Decimal, most: u32| {
        let mut value =
            value.round_dp_with_strategy(most, rust_decimal::RoundingStrategy::MidpointAwayFromZero);
        // A float's trailing zeros come and go, and the figure must not change width with them.
        if register.row().encoding.is_float() {
            value.rescale(most);
        }
        number(value)
    };
    match (register.quantity(), unit) {
        (Some(quantity), "W" | "var" | "VA") if quantity.is_power() => {
            let mut kilo = value * Decimal::new(1, 3);
            kilo.rescale(
                1 + u32::from(kilo.abs() < Decimal::ONE_HUNDRED) + u32::from(kilo.abs() < Decimal::ONE),
            );
            (number(kilo), format!("k{unit}"))
        }
        (Some(Quantity::RunTime), "s") => (rounded(value / Decimal::from(3600), 1), "h".into()),
        (Some(Quantity::Voltage), "V") | (_, "%") => (rounded(value, 1), unit.into()),
        (Some(Quantity::Current | Quantity::Frequency | Quantity::PowerFactor), _) => {
            (rounded(value, 2), unit.into())
        }
        _ => (rounded(value, 3), unit.into()),
    }
}
