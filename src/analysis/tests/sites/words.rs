//! Readings as the registers of each family of meter, encoded from the manuals.
//!
//! The ThdF registers of the ABB and Ducati meters hold a crest factor, not a THD, and are left out.

use super::Readings;
use std::array::from_fn;

/// A start address on the wire, and the words from there on.
type Block = (u16, Vec<u16>);

/// Below half a count of the coarsest current register, a meter has no current to find an angle for.
const LEAST_AMPS: f64 = 0.005;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    M2m,
    Dmtme,
    DucaLcd,
    SmartPiu,
    Mf9,
}

impl Family {
    pub const ALL: [Family; 5] = [Family::M2m, Family::Dmtme, Family::DucaLcd, Family::SmartPiu, Family::Mf9];

    pub fn sees_direction(self) -> bool {
        !matches!(self, Family::Dmtme | Family::SmartPiu)
    }

    pub fn has_vt_ratio(self) -> bool {
        self != Family::Mf9
    }

    /// The ratios come first, because the units of other blocks may depend on them.
    pub fn words(self, readings: &Readings) -> Vec<Block> {
        let powers = Power::total_and_phases(readings, self.sees_direction());
        let signed = |value: f64| if self.sees_direction() { value } else { value.abs() };
        let watts = powers.map(|power| signed(power.watts));
        let vars = powers.map(|power| signed(power.vars));
        match self {
            Family::M2m | Family::Dmtme => abb(readings, powers, watts, vars),
            Family::SmartPiu => ducati(readings, powers, watts, vars),
            Family::DucaLcd => [ducati(readings, powers, watts, vars), vec![duca_lcd_thd(readings)]].concat(),
            Family::Mf9 => mf9(readings, powers),
        }
    }
}

#[derive(Clone, Copy)]
struct Power {
    watts: f64,
    vars: f64,
    volt_amps: f64,
}

impl Power {
    /// The total, then L1 to L3. A meter that is blind to direction takes every phase as importing.
    fn total_and_phases(readings: &Readings, sees_direction: bool) -> [Power; 4] {
        let phases: [Power; 3] = from_fn(|input| {
            let sign = if sees_direction { 1.0 } else { readings.watts[input].signum() };
            let amps = if readings.amps[input] < LEAST_AMPS { 0.0 } else { readings.amps[input] };
            Power {
                watts: sign * readings.watts[input],
                vars: sign * readings.vars[input],
                volt_amps: readings.volts[input] * amps,
            }
        });
        let total = Power {
            watts: phases.iter().map(|phase| phase.watts).sum(),
            vars: phases.iter().map(|phase| phase.vars).sum(),
            volt_amps: phases.iter().map(|phase| phase.volt_amps).sum(),
        };
        [total, phases[0], phases[1], phases[2]]
    }

    fn factor(self) -> Option<f64> {
        (self.volt_amps > 0.0).then(|| self.watts.abs() / self.volt_amps)
    }

    fn cos_phi(self) -> Option<f64> {
        (self.volt_amps > 0.0).then(|| self.vars.atan2(self.watts).cos().abs())
    }

    fn is_capacitive(self) -> bool {
        self.watts * self.vars < 0.0
    }

    /// A factor as ABB and Ducati give it: negative if capacitive, and 2 if there is none.
    fn with_sector(self, factor: Option<f64>) -> f64 {
        factor.map_or(2.0, |factor| if self.is_capacitive() { -factor } else { factor })
    }
}

fn abb(readings: &Readings, powers: [Power; 4], watts: [f64; 4], vars: [f64; 4]) -> Vec<Block> {
    let longs = |values: &[f64], counts_per_unit| encode(values, counts_per_unit, twos_complement);
    let measures = [
        longs(&[mean(readings.line_volts)], 1.0),
        longs(&readings.volts, 1.0),
        longs(&readings.line_volts, 1.0),
        longs(&[mean(readings.amps)], 1000.0),
        longs(&readings.amps, 1000.0),
        longs(&powers.map(|power| power.with_sector(power.factor())), 1000.0),
        longs(&powers.map(|power| power.with_sector(power.cos_phi())), 1000.0),
    ];
    vec![
        (0x11A0, vec![0, readings.ct_ratio, 0, readings.vt_ratio]),
        (0x1000, measures.concat()),
        (0x1026, longs(&[powers.map(|power| power.volt_amps), watts, vars].concat(), 1.0)),
        (0x1046, longs(&[readings.hertz], 1000.0)),
    ]
}

fn ducati(readings: &Readings, powers: [Power; 4], watts: [f64; 4], vars: [f64; 4]) -> Vec<Block> {
    let longs = |values: &[f64], counts_per_unit| encode(values, counts_per_unit, sign_and_magnitude);
    let measures = [
        longs(&[readings.hertz], 10.0),
        longs(&[mean(readings.line_volts)], 1.0),
        longs(&readings.line_volts, 1.0),
        longs(&readings.volts, 1.0),
        longs(&[mean(readings.amps)], 100.0),
        longs(&readings.amps, 100.0),
        longs(&powers.map(|power| power.with_sector(power.factor())), 100.0),
    ];
    let mut blocks = vec![
        ducati_block(150, vec![0, readings.vt_ratio, 0, readings.ct_ratio]),
        ducati_block(2, measures.concat()),
    ];
    // An average and a maximum stand between each total and its phases.
    for (total_address, values) in [(34, watts), (58, powers.map(|power| power.volt_amps)), (82, vars)] {
        blocks.push(ducati_block(total_address, longs(&values[..1], 1.0)));
        blocks.push(ducati_block(total_address + 6, longs(&values[1..], 1.0)));
    }
    blocks
}

fn duca_lcd_thd(readings: &Readings) -> Block {
    let words = (0..3).flat_map(|input| {
        if readings.amps[input] < LEAST_AMPS { [0xFFFF; 2] } else { magnitude(readings.thd[input] * 10.0) }
    });
    ducati_block(212, words.collect())
}

fn ducati_block(table_address: u16, words: Vec<u16>) -> Block {
    (table_address - 1, words)
}

fn mf9(readings: &Readings, powers: [Power; 4]) -> Vec<Block> {
    const IDENTIFIER: u16 = 0x1114;
    // With no VT ratio to set, this meter shows what is on the secondary side.
    let vt_ratio = f64::from(readings.vt_ratio);
    let counts_per_watt = if readings.ct_ratio < 5000 { 100.0 } else { 1.0 };
    let millivolts = |values: &[f64]| encode(values, 1000.0 / vt_ratio, magnitude);
    let sizes = |values: &[f64]| encode(values, counts_per_watt / vt_ratio, magnitude);
    let signs = |values: &[f64]| values.iter().map(|&value| u16::from(value < 0.0)).collect();

    let [total, phases @ ..] = powers;
    let totals = [
        millivolts(&readings.line_volts),
        sizes(&[total.watts, total.vars, total.volt_amps]),
        signs(&[total.watts, total.vars]),
        vec![0; 8], // Four energy counters
        vec![mf9_factor(total), mf9_sector(total), word(readings.hertz * 10.0)],
    ];
    let watts = phases.map(|phase| phase.watts);
    let vars = phases.map(|phase| phase.vars);
    let by_phase = [
        sizes(&watts),
        signs(&watts),
        sizes(&vars),
        signs(&vars),
        sizes(&phases.map(|phase| phase.volt_amps)),
        phases.map(mf9_factor).to_vec(),
        phases.map(mf9_sector).to_vec(),
    ];
    let sequence = if readings.is_backward { 2 } else { 1 };
    vec![
        (0x0100, vec![readings.ct_ratio]),
        (0x1200, vec![readings.ct_ratio, 0, 0, 0, IDENTIFIER, sequence]),
        // Zero at 0x200B means three phases with neutral.
        (0x2000, vec![0; 16]),
        (0x1000, [millivolts(&readings.volts), encode(&readings.amps, 1000.0, magnitude)].concat()),
        (0x100E, totals.concat()),
        (0x102C, by_phase.concat()),
        (0x104D, readings.thd.map(|percent| word(percent * 10.0)).to_vec()),
    ]
}

/// The manual has no marker for a power factor with no current, so it reads as unity.
fn mf9_factor(power: Power) -> u16 {
    word(100.0 * power.factor().unwrap_or(1.0))
}

fn mf9_sector(power: Power) -> u16 {
    match mf9_factor(power) {
        100 => 0,
        _ if power.is_capacitive() => 2,
        _ => 1,
    }
}

fn mean(values: [f64; 3]) -> f64 {
    values.iter().sum::<f64>() / 3.0
}

fn encode(values: &[f64], counts_per_unit: f64, format: fn(f64) -> [u16; 2]) -> Vec<u16> {
    values.iter().flat_map(|value| format(value * counts_per_unit)).collect()
}

fn word(counts: f64) -> u16 {
    counts.round() as u16
}

fn magnitude(counts: f64) -> [u16; 2] {
    high_word_first(counts.abs().round() as u32)
}

fn twos_complement(counts: f64) -> [u16; 2] {
    high_word_first((counts.round() as i32).cast_unsigned())
}

fn sign_and_magnitude(counts: f64) -> [u16; 2] {
    let [high, low] = magnitude(counts);
    [if counts.round() < 0.0 { high | 0x8000 } else { high }, low]
}

fn high_word_first(long: u32) -> [u16; 2] {
    [(long >> 16) as u16, long as u16]
}
