//! What a meter makes of a site: each measure of the vocabulary, with counters, demand and peaks.

use super::site::{Channel, Site};
use crate::text::Keyword;
use meterscope_modbus::Timestamp;
use meterscope_profiles::{Measure, Phase, Quantity, Statistic};
use std::f64::consts::{SQRT_2, TAU};

const DEMAND_SECONDS: f64 = 900.0;
/// A harmonic's real part counts this much of an ampere or volt.
const AMPS_A_COUNT: f64 = 0.01;
const VOLTS_A_COUNT: f64 = 0.02;

pub struct Instrument {
    pub site: Site,
    /// The programmed ratios over the true ones: current, then voltage.
    pub gain: (f64, f64),
    /// The meter cannot tell export from import.
    pub unsigned: bool,
    channels: [Channel; 3],
    /// RMS current over its fundamental.
    form: f64,
    now: Option<Timestamp>,
    memory: Vec<(Measure, f64)>,
}

impl Instrument {
    /// `kept` are the measures that need memory.
    pub fn new(site: Site, kept: impl Iterator<Item = Measure>) -> Self {
        let remembers = |measure: &Measure| {
            measure.statistic != Statistic::Now
                || measure.quantity.is_energy()
                || measure.quantity == Quantity::RunTime
        };
        let memory = kept.filter(remembers).map(|measure| (measure, f64::NAN)).collect();
        Self {
            site,
            gain: (1.0, 1.0),
            unsigned: false,
            channels: Default::default(),
            form: 1.0,
            now: None,
            memory,
        }
    }

    pub fn advance(&mut self, now: Timestamp) {
        // A meter that has been in service for a while has something in its counters.
        let in_service = self.now.is_none();
        let seconds = self.now.map_or(4321.0 * 3600.0, |before| (now - before).as_secs_f64());
        self.now = Some(now);
        self.form = self.site.thd(true).hypot(1.0);
        self.channels = (self.site.channels(now)).map(|channel| Channel {
            amps: channel.amps * self.gain.0,
            volts: channel.volts * self.gain.1,
            ..channel
        });
        let mut memory = std::mem::take(&mut self.memory);
        for (measure, kept) in &mut memory {
            let before = if kept.is_nan() { None } else { Some(*kept) };
            let share = if in_service && measure.matches("partial") { 0.07 } else { 1.0 };
            let present = self.present(*measure).unwrap_or(0.0);
            let demand =
                before.map_or(present, |old| old + (present - old) * (seconds / DEMAND_SECONDS).min(1.0));
            let headroom = if in_service {
                1.0 + if measure.quantity == Quantity::Voltage { 0.02 } else { 0.3 }
            } else {
                1.0
            };
            *kept = match measure.statistic {
                Statistic::Demand => demand,
                Statistic::PeakDemand => before.map_or(present.abs() * headroom * 0.9, |old| old.max(demand)),
                Statistic::Max => before.unwrap_or(0.0).max(present * headroom),
                Statistic::Min => before.unwrap_or(f64::MAX).min(present / headroom),
                Statistic::Export | Statistic::PartialExport => {
                    before.unwrap_or(0.0) + (-present).max(0.0) * seconds
                }
                // Counters, whole or partial.
                _ => before.unwrap_or(0.0) + present.max(0.0) * seconds * share,
            };
        }
        self.memory = memory;
    }

    pub fn reset(&mut self, which: impl Fn(Measure) -> bool) {
        for (measure, kept) in self.memory.iter_mut().filter(|(measure, _)| which(*measure)) {
            *kept = if measure.statistic == Statistic::Min { f64::NAN } else { 0.0 };
        }
    }

    /// In V, A, W, Wh, s, % and their kin. `None` where a meter would say "not available".
    pub fn value(&self, measure: Measure) -> Option<f64> {
        self.memory
            .iter()
            .find(|(kept, _)| *kept == measure)
            .map(|(_, value)| *value)
            .or_else(|| self.present(measure))
    }

    pub fn is_capacitive(&self, phase: Phase) -> bool {
        let power = |quantity| self.sum(phase, |channel| self.power(quantity, channel));
        power(Quantity::ActivePower) * power(Quantity::ReactivePower) < 0.0
    }

    fn sum(&self, phase: Phase, of: impl Fn(Channel) -> f64) -> f64 {
        let chosen = Phase::LINES
            .iter()
            .zip(self.channels)
            .filter(|(line, _)| phase == Phase::Total || phase == **line);
        chosen.map(|(_, channel)| of(channel)).sum()
    }

    fn power(&self, quantity: Quantity, channel: Channel) -> f64 {
        let share = match quantity {
            Quantity::ActivePower | Quantity::ActiveEnergy => channel.lag.cos(),
            Quantity::ReactivePower | Quantity::ReactiveEnergy => channel.lag.sin(),
            _ => self.form,
        };
        channel.volts * channel.amps * share
    }

    /// The value now; for a counter, its growth in a second.
    fn present(&self, measure: Measure) -> Option<f64> {
        let Measure { quantity, phase, .. } = measure;
        let live = self.channels.iter().filter(|channel| channel.volts > 0.0).count().max(1) as f64;
        let mean =
            |of: fn(Channel) -> f64| self.sum(phase, of) / if phase == Phase::Total { live } else { 1.0 };
        let between = |a: usize, b: usize| {
            let (a, b) = (self.channels[a].volts, self.channels[b].volts);
            (a * a + b * b + a * b).sqrt()
        };
        let power = |quantity| self.sum(phase, |channel| self.power(quantity, channel));
        let metered = |quantity| {
            self.sum(phase, |channel| {
                if self.unsigned {
                    self.power(quantity, channel).abs()
                } else {
                    self.power(quantity, channel)
                }
            })
        };
        let of_current = quantity.keyword().starts_with("current");
        let fundamental = mean(if of_current { |channel| channel.amps } else { |channel| channel.volts });
        let harmonic = self.site.harmonic(of_current, measure.harmonic.unwrap_or(1));
        let size_of_count = if of_current { AMPS_A_COUNT * self.gain.0 } else { VOLTS_A_COUNT * self.gain.1 };
        let angle = f64::from(measure.harmonic.unwrap_or(1))
            * if of_current { -mean(|channel| channel.lag) } else { 0.0 };
        Some(match (quantity, phase) {
            (Quantity::Voltage, Phase::L12) => between(0, 1),
            (Quantity::Voltage, Phase::L23) => between(1, 2),
            (Quantity::Voltage, Phase::L31) => between(2, 0),
            (Quantity::Voltage, Phase::Total) if live > 1.0 => {
                (between(0, 1) + between(1, 2) + between(2, 0)) / 3.0
            }
            (Quantity::Voltage, _) => fundamental,
            (Quantity::Current, Phase::Neutral) => {
                let angles = (0..3).map(|index| {
                    (self.channels[index].amps, self.channels[index].lag + index as f64 * TAU / 3.0)
                });
                let (x, y) = angles.fold((0.0, 0.0), |(x, y), (amps, angle)| {
                    (x + amps * angle.cos(), y + amps * angle.sin())
                });
                f64::hypot(x, y)
            }
            (Quantity::Current, _) => fundamental * self.form,
            (Quantity::Frequency, _) => self.site.hertz(self.now?),
            (Quantity::RunTime | Quantity::Rotation, _) => 1.0,
            (Quantity::CtRatio | Quantity::VtRatio, _) => return None,
            _ if quantity.is_power() => metered(quantity),
            _ if quantity.is_energy() => metered(quantity) / 3600.0,
            (Quantity::PowerFactor | Quantity::CosPhi, _) => {
                let fundamental = power(Quantity::ActivePower).hypot(power(Quantity::ReactivePower));
                let apparent =
                    if quantity == Quantity::CosPhi { fundamental } else { power(Quantity::ApparentPower) };
                Some(metered(Quantity::ActivePower) / apparent)
                    .filter(|factor| factor.is_finite())?
                    .clamp(-1.0, 1.0)
            }
            (Quantity::CurrentFactor | Quantity::VoltageFactor, _) => size_of_count * SQRT_2,
            _ if fundamental == 0.0 => return None,
            (Quantity::VoltageThd | Quantity::CurrentThd, _) => 100.0 * self.site.thd(of_current),
            (Quantity::VoltageCrest | Quantity::CurrentCrest, _) => 1.0 + self.site.thd(of_current) / 2.0,
            (Quantity::VoltageReal | Quantity::CurrentReal, _) => {
                fundamental * harmonic * angle.cos() / size_of_count
            }
            (Quantity::VoltageImaginary | Quantity::CurrentImaginary, _) => {
                fundamental * harmonic * angle.sin() / size_of_count
            }
            _ => 100.0 * harmonic,
        })
    }
}
