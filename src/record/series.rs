//! One reading over time, and its thinning for a chart.

use crate::time::secs;
use meterscope_modbus::Timestamp;
use std::time::Duration;

/// A day at one sample a second fits three times over.
const MOST_SAMPLES: usize = 300_000;
const KEPT: Duration = secs(25 * 3600);

/// In `Thinned::values`: no sample here, but the line goes on.
pub const NO_SAMPLE: f64 = f64::NAN;
/// In samples and in `Thinned::values`: the line is broken here.
pub const GAP: f64 = f64::INFINITY;
/// Each column of a chart has two extremes, and room for a gap after them.
pub const SLOTS: usize = 3;

#[derive(Clone, Default)]
pub struct Series {
    samples: Vec<(Timestamp, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    pub min: f64,
    pub mean: f64,
    pub max: f64,
}

pub struct Thinned {
    pub values: Vec<f64>,
    pub summary: Option<Summary>,
}

impl Series {
    pub fn push(&mut self, at: Timestamp, value: f64) {
        if self.samples.last().is_some_and(|(last, _)| at < *last) {
            return;
        }
        self.samples.push((at, value));
        let expired = self.samples.partition_point(|(time, _)| *time + KEPT < at);
        if self.samples.len() >= MOST_SAMPLES || expired > 1000 {
            self.samples.drain(..expired.max(self.samples.len().saturating_sub(MOST_SAMPLES * 9 / 10)));
        }
    }

    pub fn break_line(&mut self) {
        if let Some(&(at, _)) = self.samples.last().filter(|(_, value)| *value != GAP) {
            self.samples.push((at, GAP));
        }
    }

    pub fn began(&self) -> Option<Timestamp> {
        self.samples.first().map(|(at, _)| *at)
    }

    /// The sample nearest to a time, unless that time lies in a gap wider than `reach`.
    pub fn at(&self, time: Timestamp, reach: Duration) -> Option<f64> {
        let next = self.samples.partition_point(|(at, _)| *at <= time);
        let unbroken = next > 0 && next < self.samples.len() && self.samples[next - 1].1 != GAP;
        let near = self.samples[next.saturating_sub(2)..self.samples.len().min(next + 1)]
            .iter()
            .filter(|(_, value)| *value != GAP);
        near.min_by_key(|(at, _)| at.abs_diff(time))
            .filter(|(at, _)| unbroken || at.abs_diff(time) <= reach)
            .map(|(_, value)| *value)
    }

    /// Keeps each column's lowest and highest sample, in the order that they came, so no spike is lost.
    pub fn thin(&self, from: Timestamp, to: Timestamp, columns: usize) -> Thinned {
        let mut values = vec![NO_SAMPLE; columns * SLOTS];
        let mut rest = &self.samples[self.samples.partition_point(|(at, _)| *at < from)..];
        let (mut min, mut max, mut sum, mut count) = (f64::MAX, f64::MIN, 0.0, 0u32);
        for (column, slots) in values.chunks_exact_mut(SLOTS).enumerate() {
            let end = from + (to - from) * (column + 1) as u32 / columns as u32;
            let (own, later) = rest.split_at(rest.partition_point(|(at, _)| *at <= end));
            rest = later;
            let (mut low, mut high, mut rises) = (f64::MAX, f64::MIN, true);
            for &(_, value) in own {
                if value == GAP {
                    slots[2] = GAP;
                    continue;
                }
                if value < low {
                    (low, rises) = (value, false);
                }
                if value > high {
                    (high, rises) = (value, true);
                }
                (sum, count) = (sum + value, count + 1);
            }
            if low <= high {
                (slots[0], slots[1]) = if rises { (low, high) } else { (high, low) };
                (min, max) = (min.min(low), max.max(high));
            }
        }
        Thinned { values, summary: (count > 0).then(|| Summary { min, mean: sum / f64::from(count), max }) }
    }
}
