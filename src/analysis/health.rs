//! Counts what goes wrong on the line, and turns the patterns into advice.

use crate::bus::{Frame, FrameKind};
use crate::collections::Map;
use crate::modbus::{LineSettings, Micros, SECOND, is_idle_noise};
use crate::text::{join, tr};

/// A symptom that has not been seen for this long is taken to be cured.
const MEMORY: Micros = 60 * SECOND;
const ONLY_GARBAGE_AFTER: Micros = 3 * SECOND;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counts {
    pub replies: u64,
    pub timeouts: u64,
    pub crc_errors: u64,
    pub exceptions: u64,
    pub late: u64,
    delay_sum: Micros,
    pub longest_delay: Micros,
}

impl Counts {
    pub fn mean_delay(&self) -> Option<Micros> {
        self.delay_sum.checked_div(self.replies)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symptom {
    SecondMaster,
    Twin(u8),
    Noise,
    Damage,
    PortErrors,
    StrayBytes,
    Late,
    Echo,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    /// Stable, for tests and scripts.
    pub id: &'static str,
    pub title: String,
    pub remedy: String,
}

#[derive(Clone, Default)]
pub struct Health {
    units: Map<u8, Counts>,
    /// How often each has been seen, and when last.
    symptoms: Map<Symptom, (u32, Micros)>,
    /// The unit that was asked last, when its request had left the wire, and whether only a damaged reply came.
    asked: Option<(u8, Micros, bool)>,
    last_sound_frame: Option<Micros>,
    transmits: bool,
}

impl Health {
    pub fn counts(&self, unit: u8) -> Counts {
        self.units.get(&unit).copied().unwrap_or_default()
    }

    /// Drops what a scan's probes have counted against a unit before it was found.
    pub fn start_afresh(&mut self, unit: u8) {
        self.units.remove(&unit);
    }

    /// For an answer, gives the time from the end of the request to the start of the reply.
    pub fn observe(&mut self, frame: &Frame, line: LineSettings) -> Option<Micros> {
        let (unit, wire_time) =
            (frame.bytes.first().copied().unwrap_or_default(), line.wire_time(frame.bytes.len()));
        if frame.kind.is_sound_reply() || frame.kind == FrameKind::Overheard {
            self.last_sound_frame = Some(frame.at);
            self.symptoms.remove(&Symptom::Noise);
        } else if frame.kind.is_noise() {
            self.note(Symptom::Noise, frame.at);
        }
        match frame.kind {
            FrameKind::Request => {
                (self.asked, self.transmits) = (Some((unit, frame.at + wire_time, false)), true)
            }
            FrameKind::Overheard => {
                self.asked = Some((unit, frame.at, false));
                self.note(Symptom::SecondMaster, frame.at);
            }
            FrameKind::Reply => {
                let (_, asked_at, _) = self.asked.take()?;
                let (counts, delay) =
                    (self.units.entry(unit).or_default(), frame.at.saturating_sub(asked_at + wire_time));
                counts.replies += 1;
                counts.exceptions += u64::from(frame.bytes.get(1).is_some_and(|function| *function >= 0x80));
                counts.delay_sum = counts.delay_sum.saturating_add(delay);
                counts.longest_delay = counts.longest_delay.max(delay);
                return Some(delay);
            }
            FrameKind::NoReply => {
                let (unit, _, damaged) = self.asked.take()?;
                let counts = self.units.entry(unit).or_default();
                *(if damaged { &mut counts.crc_errors } else { &mut counts.timeouts }) += 1;
            }
            FrameKind::Damaged => {
                self.asked.iter_mut().for_each(|(_, _, damaged)| *damaged = true);
                self.note(Symptom::Damage, frame.at);
            }
            FrameKind::Late => {
                self.units.entry(unit).or_default().late += 1;
                self.note(Symptom::Late, frame.at);
            }
            FrameKind::Rival => self.note(Symptom::Twin(unit), frame.at),
            FrameKind::Echo => self.note(Symptom::Echo, frame.at),
            FrameKind::Stray if is_idle_noise(&frame.bytes) || frame.bytes.len() < 5 => {
                self.note(Symptom::StrayBytes, frame.at)
            }
            FrameKind::Stray => self.note(Symptom::Damage, frame.at),
            FrameKind::Unasked => {}
            FrameKind::ParityError | FrameKind::FramingError | FrameKind::Break | FrameKind::Overrun => {
                self.note(Symptom::PortErrors, frame.at);
            }
        }
        None
    }

    fn note(&mut self, symptom: Symptom, at: Micros) {
        let (count, last) = self.symptoms.entry(symptom).or_default();
        (*count, *last) = (if at > last.saturating_add(MEMORY) { 1 } else { count.saturating_add(1) }, at);
    }

    /// The units whose replies are mostly damaged while another's are not: the mark of two devices talking at once.
    fn garbled_units(&self) -> Vec<u8> {
        let clean =
            self.units.values().any(|counts| counts.replies >= 10 && counts.crc_errors * 20 < counts.replies);
        let garbled =
            self.units.iter().filter(|(_, counts)| clean && counts.crc_errors >= 5.max(counts.replies));
        garbled.map(|(unit, _)| *unit).collect()
    }

    /// The most pressing first.
    pub fn advice(&self, now: Micros) -> Vec<Advice> {
        let seen = |symptom, least| {
            self.symptoms
                .get(&symptom)
                .is_some_and(|(count, last)| *count >= least && now <= last.saturating_add(MEMORY))
        };
        let advice = |id, title, remedy| Advice { id, title, remedy };
        if seen(Symptom::Noise, 3)
            && self.last_sound_frame.is_none_or(|at| now > at.saturating_add(ONLY_GARBAGE_AFTER))
        {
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
        let mut twins: Vec<_> = (1..=u8::MAX).filter(|unit| seen(Symptom::Twin(*unit), 1)).collect();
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
