//! Turns the patterns on the line into advice.

use super::{Health, MEMORY, Symptom};
use crate::text::{join, tr};
use crate::time::secs;
use meterscope_modbus::{Timestamp, UnitId};
use std::time::Duration;

const ONLY_GARBAGE_AFTER: Duration = secs(3);

#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    /// Stable, for tests and scripts.
    pub id: &'static str,
    pub title: String,
    pub remedy: String,
}

impl Health {
    /// The units whose replies are mostly damaged while another's are not: the mark of two devices talking at once.
    fn garbled_units(&self) -> Vec<UnitId> {
        let clean =
            self.units.values().any(|counts| counts.replies >= 10 && counts.crc_errors * 20 < counts.replies);
        let garbled =
            self.units.iter().filter(|(_, counts)| clean && counts.crc_errors >= 5.max(counts.replies));
        garbled.map(|(unit, _)| *unit).collect()
    }

    /// The most pressing first.
    pub fn advice(&self, now: Timestamp) -> Vec<Advice> {
        let seen = |symptom, least| {
            self.symptoms.get(&symptom).is_some_and(|(count, last)| *count >= least && now <= *last + MEMORY)
        };
        let advice = |id, title, remedy| Advice { id, title, remedy };
        if seen(Symptom::Noise, 3) && self.last_sound_frame.is_none_or(|at| now > at + ONLY_GARBAGE_AFTER) {
            return vec![advice(
                "garbage",
                tr!("Only garbage comes back"),
                tr!(
                    "The baud rate or parity is wrong, or A and B are swapped. Swap A and B at the adapter, or let Find meters try each setting."
                ),
            )];
        }
        let mut all = Vec::new();
        if seen(Symptom::SecondMaster, 1) && self.transmits {
            all.push(advice(
                "second-master",
                tr!("A second master is on the line"),
                tr!("A line can have only one. Disconnect the PLC, gateway or logger while you work, or only listen."),
            ));
        }
        let mut twins: Vec<_> = UnitId::all().filter(|unit| seen(Symptom::Twin(*unit), 1)).collect();
        if twins.is_empty() && seen(Symptom::Damage, 3) {
            twins = self.garbled_units();
        }
        if !twins.is_empty() {
            all.push(advice(
                "twins",
                tr!("Two devices seem to answer at unit {units}", units = join(twins, ", ")),
                tr!("Disconnect one of them, and give it an address of its own. Replies that disagree are not shown."),
            ));
        }
        if seen(Symptom::Damage, 3) {
            all.push(advice(
                "crc-errors",
                tr!("Replies arrive damaged (CRC errors)"),
                tr!("Check the termination: 120 Ω at each end of the line and nowhere else. Avoid stubs, and keep the cable away from power conductors."),
            ));
        }
        if seen(Symptom::PortErrors, 3) {
            all.push(advice(
                "port-errors",
                tr!("The adapter reports parity, framing or overrun errors"),
                tr!("Check that every device has the same parity and stop bits, and that the signal ground is connected."),
            ));
        }
        if seen(Symptom::StrayBytes, 3) {
            all.push(advice(
                "stray-bytes",
                tr!("Stray bytes surround the replies"),
                tr!("The line floats while nobody transmits. Switch on the bias resistors, at one place only. The bytes are ignored meanwhile."),
            ));
        }
        if seen(Symptom::Late, 3) {
            all.push(advice(
                "late-replies",
                tr!("Replies arrive after their timeout"),
                tr!("They are never used as readings. If this goes on, give the meter a longer timeout in its options."),
            ));
        }
        let odd: Vec<_> = UnitId::all().filter(|unit| seen(Symptom::Odd(*unit), 2)).collect();
        if !odd.is_empty() {
            all.push(advice(
                "odd-replies",
                tr!("Replies from unit {units} break the Modbus standard", units = join(odd, ", ")),
                tr!("Their CRC is valid, so the line is not to blame. Traffic shows their bytes, and what is odd about them."),
            ));
        }
        for (unit, pause) in &self.pauses {
            all.push(advice(
                "pause",
                tr!("Unit {unit} misses requests that come too soon", unit),
                tr!(
                    "Meterscope now leaves it a pause of {pause} ms. Any other master needs that too.",
                    pause
                ),
            ));
        }
        if seen(Symptom::Timeouts, 3) && all.is_empty() {
            all.push(advice(
                "timeouts",
                tr!("Some requests get no reply"),
                tr!("A meter may be restarting, need a pause, or ignore what it does not know. If this goes on, give it a longer pause or timeout in its options."),
            ));
        }
        if seen(Symptom::Echo, 2) {
            all.push(advice(
                "echo",
                tr!("The adapter echoes each request"),
                tr!("Meterscope ignores the echo, but other software may not. Some adapters have a switch for it."),
            ));
        }
        all
    }
}
