use super::*;
use crate::*;
use meterscope_modbus::{Address, Span};

fn fed(model: Model, replies: &[(u16, &[u16])]) -> Readout {
    let mut readout = Readout::new(meter(model));
    replies.iter().for_each(|(start, words)| feed(&mut readout, *start, words));
    readout
}

fn feed(readout: &mut Readout, start: u16, words: &[u16]) {
    readout.absorb(START, Span::holding(Address(start), words.len() as u16), words);
}

fn reading(readout: &Readout, address: u16) -> Reading {
    readout.reading(readout.meter().index_at(Address(address)).unwrap(), START, SECOND)
}

fn shown(readout: &Readout, address: u16) -> String {
    let unit = &readout.meter().registers[readout.meter().index_at(Address(address)).unwrap()].row.unit;
    reading(readout, address).good().map_or("none".into(), |value| format!("{value} {unit}").trim().into())
}

fn one(model: Model, address: u16, words: &[u16]) -> String {
    shown(&fed(model, &[(address, words)]), address)
}

/// 230 V in millivolts, high word first.
const VOLTAGE: (u16, &[u16]) = (0x1000, &[0x0003, 0x8270]);

#[test]
fn ducati_values_are_sign_and_magnitude_one_below_the_table_address() {
    assert_eq!(one(DUCA_LCD, 17, &[0, 0x01E0]), "4.80 A");
    assert_eq!(one(DUCA_LCD, 17, &[0, 0]), "0.00 A");
    assert_eq!(one(DUCA_LCD, 33, &[0x8000, 7]), "-7 W");
    assert_eq!(one(DUCA_LCD, 33, &[0x8000, 0]), "0 W");
    assert_eq!(one(DUCA_LCD, 105, &[0xFFFF, 0xFFFE]), "42949672.94 kWh");
    assert_eq!(one(DUCA_LCD, 1603, &[0xFFFF]), "-1");
    assert_eq!(reading(&fed(DUCA_LCD, &[(27, &[0x8000, 95])]), 27).load, Some(Load::Capacitive));
}

#[test]
fn markers_never_appear_as_numbers() {
    let markers: [(Model, u16, &[u16]); 9] = [
        (DUCA_LCD, 33, &[0xFFFF, 0xFFFF]),
        (DUCA_LCD, 27, &[0, 200]),
        (DUCA_LCD, 27, &[0x8000, 200]),
        (DUCA_LCD, 211, &[0, 0xFFFF]),
        (DUCA_LCD, 1004, &[0xFFFF]),
        (DUCA_LCD, 1603, &[0x7FFF]),
        (M2M_IO, 0x1018, &[0, 2000]),
        (M2M_IO, 0x1018, &[0xFFFF, 0xF830]),
        (M2M_IO, 0x1082, &[0, 0]),
    ];
    for (model, address, words) in markers {
        assert_eq!(
            reading(&fed(model, &[(address, words)]), address).quality,
            Quality::Unavailable,
            "{address}"
        );
    }
}

#[test]
fn abb_powers_are_signed_on_the_m2m_only() {
    assert_eq!(one(M2M_IO, 0x102E, &[0xFFFF, 0xFFF9]), "-7 W");
    assert_eq!(one(DMTME, 0x102E, &[0x8000, 0]), "2147483648 W");
    assert_eq!(one(DMTME, 0x103E, &[0, 123]), "12.3 kWh");
}

#[test]
fn a_value_and_its_sign_come_from_one_reply() {
    assert_eq!(one(CONTO, 0x2004, &[0, 10023, 1]), "-100.23 W");
    assert_eq!(one(CONTO, 0x2004, &[0, 10023, 7]), "none");
    assert_eq!(shown(&fed(CONTO, &[(0x2006, &[0]), (0x2004, &[0, 10023])]), 0x2004), "none");
}

#[test]
fn mf9_units_follow_the_ratio() {
    let cases = [
        (9, "12.34 W", "12.34 kWh"),
        (10, "12.34 W", "123.4 kWh"),
        (999, "12.34 W", "1234 kWh"),
        (4999, "12.34 W", "12340 kWh"),
        (5000, "1234 W", "12340 kWh"),
    ];
    for (ratio, power, energy) in cases {
        let readout =
            fed(MF9, &[VOLTAGE, (0x100, &[ratio]), (0x1018, &[0, 1234, 0, 0, 0, 1234]), (0x1540, &[0])]);
        assert_eq!([shown(&readout, 0x1018).replace("VA", "W"), shown(&readout, 0x101C)], [power, energy]);
    }
    assert_eq!(shown(&fed(MF9, &[VOLTAGE, (0x1018, &[0, 1234])]), 0x1018), "none", "no ratio yet");
    let changed = fed(MF9, &[VOLTAGE, (0x100, &[5]), (0x1018, &[0, 1234]), (0x1200, &[5000])]);
    assert_eq!(shown(&changed, 0x1018), "none", "read under the old ratio");
}

#[test]
fn mf9_energies_add_their_high_part_and_their_wraps() {
    assert_eq!(shown(&fed(MF9, &[VOLTAGE, (0x1500, &[0x0001, 0xE240, 0, 78])]), 0x1500), "78123.456 kWh");
    // 99 999 999 counts, then the wrap.
    let mut readout = fed(MF9, &[VOLTAGE, (0x100, &[1]), (0x101C, &[0x05F5, 0xE0FF]), (0x1540, &[2])]);
    assert_eq!(shown(&readout, 0x101C), "2999999.99 kWh");
    let mut count_first = readout.clone();
    feed(&mut count_first, 0x101C, &[0, 1]);
    assert_eq!(shown(&count_first, 0x101C), "none");
    feed(&mut count_first, 0x1540, &[3]);
    assert_eq!(shown(&count_first, 0x101C), "3000000.01 kWh");
    feed(&mut readout, 0x1540, &[3]);
    assert_eq!(shown(&readout, 0x101C), "none");
}

#[test]
fn mf9_word_order_is_detected_and_follows_a_change() {
    let orders: [&[u16]; 3] = [&[0x0003, 0x8270], &[0x7082, 0x0300], &[0x8270, 0x0003]];
    let mut readout = fed(MF9, &[(0x1530, &[0, 1]), (0x1026, &[500]), (0x1000, &[0, 0])]);
    assert_eq!([0x1530, 0x1026, 0x1000].map(|at| shown(&readout, at)), ["none", "50.0 Hz", "0.000 V"]);
    for (words, power) in orders.into_iter().zip(["1 VA", "none", "none"]) {
        feed(&mut readout, 0x1000, words);
        assert_eq!([shown(&readout, 0x1000), shown(&readout, 0x1530)], ["230.000 V", power]);
    }
    assert_eq!(one(MF9, 0x1000, &[0x0003, 0x0000]), "none", "196 V or 3 mV");
}

#[test]
fn mf9_power_factor_scale_is_checked_against_the_other_block() {
    let factor = |reference, count| {
        shown(&fed(MF9, &[VOLTAGE, (0x1024, &[reference, 1]), (0x1528, &[0, count])]), 0x1528)
    };
    assert_eq!(
        [factor(95, 950), factor(95, 95), factor(9, 95), factor(40, 95)],
        ["0.950", "0.95", "0.095", "none"]
    );
}

#[test]
fn a_model_has_only_its_own_registers_and_read_size() {
    let has = |model, address| meter(model).index_at(address).is_some();
    assert!(
        has(("ducati", 20, 310), Address(123))
            && !has(("ducati", 20, 303), Address(123))
            && !has(("ducati", 20, 310), Address(125))
    );
    assert!(
        has(("ducati", 20, 303), Address(199))
            && !has(("ducati", 20, 300), Address(199))
            && !has(DUCA_LCD, Address(199))
    );
    assert!(
        has(M2M_IO, Address(0x109C))
            && !has(("abb-m2m", 57, 112), Address(0x109C))
            && !has(DMTME, Address(0x10A4))
    );
    assert_eq!(meter(M2M_IO).registers.len(), 82 + 3);
    let kvah = meter(("ducati", 22, 311));
    assert_eq!(
        kvah.registers[kvah.index_at(Address(113)).unwrap()].quantity(),
        Some(Quantity::ApparentEnergy)
    );
    let sizes = [(9, 106), (9, 107), (15, 100), (20, 300), (80, 100)]
        .map(|(id, firmware)| meter(("ducati", id, firmware)).max_words);
    assert_eq!(sizes, [2, 24, 24, 48, 48]);
}

#[test]
fn a_reading_grows_stale_after_two_missed_rounds() {
    let readout = fed(DUCA_LCD, &[(17, &[0, 1])]);
    let quality = |age| {
        readout.reading(readout.meter().index_at(Address(17)).unwrap(), START + age * SECOND, SECOND).quality
    };
    assert_eq!([quality(4), quality(5)], [Quality::Good, Quality::Stale]);
}

#[test]
fn an_impossible_voltage_withholds_every_reading_of_a_chosen_model_or_order() {
    let detected = meter(M2M_IO).identity.clone();
    let current = |identity: Identity, volts: &[u16]| {
        let mut readout = Readout::new(catalog().meter(&identity).unwrap());
        feed(&mut readout, 0x1010, &[0, 4800]);
        feed(&mut readout, 0x1002, volts);
        let misread = reading(&readout, 0x1010).value;
        feed(&mut readout, 0x1002, &[0, 0]);
        assert_eq!(reading(&readout, 0x1010).quality, Quality::Good, "it ends with its cause");
        misread
    };
    let withheld = Value::Missing(Gap::Misread);
    let chosen = Identity { assumed: true, ..detected.clone() };
    assert_eq!(current(chosen.clone(), &[230, 0]), withheld);
    assert_eq!(current(Identity { order: Some(WordOrder::Cdab), ..detected.clone() }, &[0, 230]), withheld);
    assert_eq!(current(chosen, &[0, 230]).number().unwrap().to_string(), "4.800");
    assert_eq!(current(detected, &[230, 0]).number().unwrap().to_string(), "4.800");
}
