//! A half-duplex line on which bytes take time, and talkers that overlap garble each other.

use super::Fault;
use crate::time::ms;
use fastrand::Rng;
use meterscope_modbus::{LineSettings, PortError, Query, Reply, Timestamp, UnitId, seal};
use std::collections::BTreeMap;
use std::time::Duration;

/// Adapters hand bytes over in batches.
const BATCH: usize = 16;

pub trait Device {
    /// `None` when the query is for another unit, or is ignored.
    fn answer(&mut self, now: Timestamp, query: &Query) -> Option<Reply>;

    fn delay(&self) -> Duration {
        ms(20)
    }

    /// The bytes of a reply, for devices that break the standard.
    fn encode(&self, query: &Query, reply: &Reply) -> Vec<u8> {
        reply.encode(query.unit, query.request.function())
    }

    /// Switches a kettle on, on one phase of what the device measures, or off.
    fn switch_kettle(&mut self, _phase: Option<usize>) {}
}

#[derive(Debug)]
pub enum Delivery {
    Bytes(Vec<u8>),
    PortError(PortError),
}

struct Burst {
    start: Timestamp,
    bytes: Vec<u8>,
    delivered: usize,
    error: Option<PortError>,
    /// It was sent with the adapter's own settings.
    echo: bool,
}

pub struct Line {
    /// What the devices are set to, and what the adapter is.
    pub settings: LineSettings,
    pub port: LineSettings,
    /// How long the adapter keeps what it has received.
    pub latency: Duration,
    /// Each with the share of requests that it strikes.
    pub faults: BTreeMap<Fault, f32>,
    /// What a second master asks, and the time between its queries.
    pub second_master: Vec<Query>,
    pub second_master_pace: Duration,
    devices: Vec<Box<dyn Device>>,
    bursts: Vec<Burst>,
    /// Replies that are late, by unit, with the time that they come unless a request shakes them loose.
    withheld: BTreeMap<UnitId, (Timestamp, Vec<u8>)>,
    last_reply_end: Timestamp,
    /// When our own master stops transmitting.
    sending_until: Timestamp,
    second_master_turn: (Timestamp, usize),
    /// Its request on the way: start, end and bytes. Devices hear it unless we talk over it.
    second_request: Option<(Timestamp, Timestamp, Vec<u8>)>,
    random: Rng,
}

impl Line {
    pub fn new(seed: u64) -> Self {
        Self {
            settings: LineSettings::default(),
            port: LineSettings::default(),
            latency: Duration::ZERO,
            faults: BTreeMap::new(),
            second_master: Vec::new(),
            second_master_pace: ms(500),
            devices: Vec::new(),
            bursts: Vec::new(),
            withheld: BTreeMap::new(),
            last_reply_end: Timestamp::EPOCH,
            sending_until: Timestamp::EPOCH,
            second_master_turn: (Timestamp::EPOCH, 0),
            second_request: None,
            random: Rng::with_seed(seed),
        }
    }

    pub fn attach(&mut self, device: impl Device + 'static) {
        self.devices.push(Box::new(device));
    }

    pub fn switch_kettle(&mut self, phase: Option<usize>) {
        self.devices.iter_mut().for_each(|device| device.switch_kettle(phase));
    }

    /// Our master starts to transmit.
    pub fn send(&mut self, now: Timestamp, bytes: &[u8]) {
        let end = now + self.port.wire_time(bytes.len());
        let collided = self.garble(now, end);
        self.sending_until = end;
        self.second_request.take_if(|(_, their_end, _)| now < *their_end);
        if self.strikes(Fault::Echo) {
            self.bursts.push(Burst {
                start: now,
                bytes: bytes.to_vec(),
                delivered: 0,
                error: None,
                echo: true,
            });
        }
        if self.strikes(Fault::SwappedWires) {
            let junk = self.junk(9);
            self.talk(end + ms(5), junk);
        } else if !collided && self.is_understood() && self.port.stop_bits >= self.settings.stop_bits {
            self.hear_request(now, end, bytes);
        }
    }

    pub fn next_event(&self) -> Option<Timestamp> {
        let second_master = self.has_second_master().then_some(self.second_master_turn.0);
        let second_master = self.second_request.as_ref().map(|(_, end, _)| *end).or(second_master);
        let withheld = self.withheld.values().map(|(at, _)| *at);
        self.bursts.iter().map(|burst| self.next_batch(burst).0).chain(withheld).chain(second_master).min()
    }

    /// The next thing that the adapter has received by `now`.
    pub fn deliver(&mut self, now: Timestamp) -> Option<Delivery> {
        if self.has_second_master() && now >= self.second_master_turn.0 {
            let turn = self.second_master_turn.1;
            self.second_master_turn = (now + self.second_master_pace, turn + 1);
            let bytes = self.second_master[turn % self.second_master.len()].encode();
            let (end, collided) = self.talk(now, bytes.clone());
            self.second_request = Some((now, end, bytes)).filter(|_| !collided);
        }
        if let Some((start, end, bytes)) = self.second_request.take_if(|(_, end, _)| now >= *end) {
            self.hear_request(start, end, &bytes);
        }
        let due = self.withheld.iter().find(|(_, (at, _))| now >= *at).map(|(unit, _)| *unit);
        if let Some((_, frame)) = due.and_then(|unit| self.withheld.remove(&unit)) {
            self.talk(now, frame);
        }
        let batches = self.bursts.iter().map(|burst| self.next_batch(burst)).enumerate();
        let (index, (_, end)) = batches.filter(|(_, (at, _))| *at <= now).min_by_key(|(_, (at, _))| *at)?;
        let burst = &mut self.bursts[index];
        if let Some(error) = burst.error.take() {
            return Some(Delivery::PortError(error));
        }
        let bytes = burst.bytes[std::mem::replace(&mut burst.delivered, end)..end].to_vec();
        let echo = burst.echo;
        if end == burst.bytes.len() {
            self.bursts.remove(index);
        }
        let misread = (bytes.len() * self.port.baud as usize).div_ceil(self.settings.baud as usize);
        Some(Delivery::Bytes(if echo || self.is_understood() { bytes } else { self.junk(misread) }))
    }

    fn has_second_master(&self) -> bool {
        self.faults.contains_key(&Fault::SecondMaster) && !self.second_master.is_empty()
    }

    fn is_understood(&self) -> bool {
        (self.port.baud, self.port.parity) == (self.settings.baud, self.settings.parity)
    }

    fn next_batch(&self, burst: &Burst) -> (Timestamp, usize) {
        let end = burst.bytes.len().min(burst.delivered + BATCH);
        (burst.start + self.latency + if burst.echo { self.port } else { self.settings }.wire_time(end), end)
    }

    fn strikes(&mut self, fault: Fault) -> bool {
        self.faults.get(&fault).is_some_and(|chance| self.random.f32() < *chance)
    }

    fn junk(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| self.random.u8(..)).collect()
    }

    /// Spoils the bytes that are on the line between two times, and says whether there were any.
    fn garble(&mut self, from: Timestamp, to: Timestamp) -> bool {
        let (character, mut collided) = (self.settings.wire_time(1).as_micros(), false);
        for burst in self.bursts.iter_mut().filter(|burst| burst.start < to && !burst.echo) {
            let first = ((from - burst.start).as_micros() / character) as usize;
            let last = ((to - burst.start).as_micros().div_ceil(character) as usize).min(burst.bytes.len());
            for byte in burst.bytes.get_mut(first..last).unwrap_or_default() {
                (*byte, collided) = (*byte ^ self.random.u8(1..), true);
            }
        }
        collided
    }

    /// Puts bytes on the line. Gives the time that they end, and whether they met others.
    fn talk(&mut self, start: Timestamp, bytes: Vec<u8>) -> (Timestamp, bool) {
        let end = start + self.settings.wire_time(1) * bytes.len() as u32;
        let collided = self.garble(start, end) || start < self.sending_until;
        let bytes = if collided { self.junk(bytes.len()) } else { bytes };
        if !bytes.is_empty() {
            self.bursts.push(Burst { start, bytes, delivered: 0, error: None, echo: false });
        }
        (end, collided)
    }

    fn hear_request(&mut self, start: Timestamp, end: Timestamp, bytes: &[u8]) {
        let Some(query) = Query::decode(bytes) else { return };
        if start < self.last_reply_end + ms(20) && self.strikes(Fault::NeedsPause) {
            return;
        }
        let mut earliest = end;
        // A device that is late either stays busy, or catches up when it is asked again.
        if self.withheld.contains_key(&query.unit) && self.random.bool() {
            return;
        }
        if let Some((_, frame)) = self.withheld.remove(&query.unit) {
            earliest = self.talk(end + ms(20), frame).0;
            if self.random.bool() {
                return;
            }
        }
        for index in 0..self.devices.len() {
            let reply = self.devices[index].answer(end, &query);
            if let Some(reply) = reply.filter(|_| query.unit != UnitId::BROADCAST) {
                let delay = if self.strikes(Fault::Slow) { ms(600) } else { self.devices[index].delay() };
                self.reply(earliest, earliest + delay, self.devices[index].encode(&query, &reply));
            }
        }
    }

    fn reply(&mut self, asked_at: Timestamp, start: Timestamp, mut frame: Vec<u8>) {
        if self.strikes(Fault::Lost) {
            return;
        }
        if self.strikes(Fault::Late) {
            self.withheld.insert(
                UnitId(frame[0]),
                (start + Duration::from_micros(self.random.u64(450_000..4_000_000)), frame),
            );
            return;
        }
        if self.strikes(Fault::Junk) {
            let length = self.random.usize(1..5);
            let junk = self.junk(length);
            self.talk(asked_at + ms(1), junk);
        }
        let other_values = |frame: &[u8], unit| {
            let data = frame[3..frame.len() - 2].iter().map(|byte| byte ^ 0x15);
            seal([unit, frame[1], frame[2]].into_iter().chain(data).collect())
        };
        if self.strikes(Fault::Twin) {
            // No other fault hides either reply: a master that hears only one cannot know whose it is.
            let twin = other_values(&frame, frame[0]);
            let (end, _) = self.talk(start, frame);
            let twin_start = if self.random.bool() {
                start + ms(1)
            } else {
                end + Duration::from_micros(self.random.u64(..8000))
            };
            self.last_reply_end = self.talk(twin_start, twin).0;
            return;
        }
        if self.strikes(Fault::OtherUnit) {
            frame = other_values(&frame, frame[0] % 200 + 50);
        }
        if self.strikes(Fault::WrongCount) {
            frame[2] ^= 0x40;
        }
        let port_error = self.strikes(Fault::PortErrors);
        if port_error || self.strikes(Fault::FlippedBit) {
            let index = self.random.usize(..frame.len());
            frame[index] ^= 1 << self.random.u8(..8);
        }
        if self.strikes(Fault::CutOff) {
            frame.truncate(self.random.usize(1..frame.len()));
        }
        if self.strikes(Fault::StrayBytes) {
            let mut stray = || if self.random.bool() { vec![0x00] } else { vec![0xFF] };
            frame = [stray(), frame, stray()].concat();
        }
        let piece_size = if self.strikes(Fault::Pieces) { 32 } else { usize::MAX };
        let mut next_start = start;
        for piece in frame.chunks(piece_size) {
            self.last_reply_end = self.talk(next_start, piece.to_vec()).0;
            next_start = self.last_reply_end + ms(16);
        }
        if port_error && let Some(burst) = self.bursts.last_mut() {
            let errors = [PortError::Parity, PortError::Framing, PortError::Break, PortError::Overrun];
            burst.error = self.random.choice(errors);
        }
    }
}
