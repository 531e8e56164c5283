//! Follows another master's traffic: finds its line settings, and the rate at which it polls.

use crate::bus::tuning::*;
use crate::time::secs;
use meterscope_modbus::{Frame, FrameKind, LineSettings, Timestamp};
use std::collections::BTreeMap;
use std::time::Duration;

pub struct Listener {
    /// The settings to try in turn.
    candidates: Vec<LineSettings>,
    noise: usize,
    noise_since: Timestamp,
    understood: bool,
    last_asked: BTreeMap<Vec<u8>, Timestamp>,
    /// How often the other master repeats its requests.
    pub period: Duration,
}

impl Listener {
    pub fn new(candidates: Vec<LineSettings>) -> Self {
        Self {
            candidates,
            noise: 0,
            noise_since: Timestamp::EPOCH,
            understood: false,
            last_asked: BTreeMap::new(),
            period: secs(2),
        }
    }

    pub fn hear(&mut self, frame: &Frame) {
        if frame.kind.is_request() || frame.kind.is_sound_reply() {
            (self.noise, self.understood) = (0, true);
        } else if frame.kind.is_noise() {
            if self.noise == 0 {
                self.noise_since = frame.at;
            }
            self.noise = self.noise.saturating_add(frame.bytes.len().max(1));
        }
        if frame.kind == FrameKind::Overheard {
            if self.last_asked.len() == MAX_REQUESTS {
                self.last_asked.clear();
            }
            if let Some(before) = self.last_asked.insert(frame.bytes.clone(), frame.at) {
                self.period = (frame.at - before).min(LONGEST_PERIOD).max(self.period - self.period / 16);
            }
        }
    }

    /// When the present setting is given up, unless a sound frame comes first.
    pub fn deadline(&self) -> Option<Timestamp> {
        let (dwell, enough) =
            if self.understood { (DWELL_ONCE_UNDERSTOOD, 64) } else { (DWELL, NOISE_OF_A_WRONG_SETTING) };
        (self.candidates.len() > 1 && self.noise >= enough).then_some(self.noise_since + dwell)
    }

    pub fn next_setting(&mut self, now: Timestamp, line: LineSettings) -> Option<LineSettings> {
        self.deadline().filter(|deadline| now >= *deadline)?;
        (self.noise, self.understood) = (0, false);
        let next =
            self.candidates.iter().position(|candidate| *candidate == line).map_or(0, |index| index + 1);
        self.candidates.get(next % self.candidates.len()).copied()
    }
}
