//! Follows another master's traffic: finds its line settings, and the rate at which it polls.

use crate::time::{ms, secs};
use meterscope_modbus::{Frame, FrameKind, LineSettings, Timestamp};
use std::collections::BTreeMap;
use std::time::Duration;

/// Noise without one sound frame that rules a setting out, in bytes. At a rate that is far too low,
/// a whole exchange shrinks to a byte or two.
const NOISE_OF_A_WRONG_SETTING: usize = 3;
/// Time for a whole frame to follow the half of one that we opened the port on.
const DWELL: Duration = ms(250);
const DWELL_ONCE_UNDERSTOOD: Duration = secs(10);
const LONGEST_PERIOD: Duration = secs(60);
const MAX_REQUESTS: usize = 2048;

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
