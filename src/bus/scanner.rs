//! Finds the line settings and the units that answer.
//!
//! A reply names its unit, so waits are short and a late reply is still credited. One that collides
//! with a later probe arrives as noise, and the units probed just before it are asked again, slowly.

use super::transaction::Ask;
use super::{Frame, FrameKind, ScanProgress};
use crate::collections::{insert_sorted, sorted};
use crate::modbus::{LineSettings, Micros, Parity, SECOND, is_idle_noise, ms};
use crate::profile::FIRST_QUESTION;
use std::collections::VecDeque;

const USUAL_UNITS: [u8; 3] = [31, 1, 255];
/// Most masters poll at least once a second.
const LISTEN: Micros = ms(1100);
/// The waits for a reply: at first, after noise, and after noise again.
const WAITS: [Micros; 3] = [ms(32), ms(110), ms(400)];
const SLOWEST: usize = WAITS.len() - 1;
/// More noise after one probe than any reply to it could make.
const NOISE_OF_A_MASTER: usize = 32;
const REOPENING: Micros = ms(15);

/// The settings that meters come with, likeliest first, after the one that was used last.
pub fn usual_settings(last_used: LineSettings) -> Vec<LineSettings> {
    let usual = [9600, 19200, 4800, 38400, 2400]
        .into_iter()
        .flat_map(|baud| Parity::ALL.map(|parity| LineSettings { baud, parity, stop_bits: 1 }));
    [last_used].into_iter().chain(usual.filter(|line| *line != last_used)).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// A unit, and an index into `WAITS`.
    Probe(u8, usize),
    /// Leaves time for late replies.
    Wait(Micros),
}

/// Some units at one setting.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Usual,
    UsualSlowly,
    Sweep,
}

pub enum ScanAction {
    Ask(Ask),
    Reopen(LineSettings),
    Wait,
    Finish,
}

pub struct Scanner {
    /// The settings to try. The first is restored when nothing is found.
    pub settings: Vec<LineSettings>,
    passes: VecDeque<(LineSettings, Pass)>,
    pass: Option<(LineSettings, Pass)>,
    steps: VecDeque<Step>,
    waits_until: Option<Micros>,
    listening: bool,
    noise: usize,
    /// The latest probes: when, the unit, and the index of the wait.
    recent: VecDeque<(Micros, u8, usize)>,
    found: Vec<u8>,
    noisy: Vec<u8>,
    began: Option<Micros>,
}

impl Scanner {
    pub fn new(settings: Vec<LineSettings>) -> Self {
        let each = |pass| settings.iter().map(move |line| (*line, pass));
        let passes = (each(Pass::Usual).chain(each(Pass::Sweep).take(1)))
            .chain(each(Pass::UsualSlowly).skip(1))
            .chain(each(Pass::Sweep).skip(1))
            .collect();
        Self {
            settings,
            passes,
            pass: None,
            steps: VecDeque::from([Step::Wait(LISTEN)]),
            waits_until: None,
            listening: true,
            noise: 0,
            recent: VecDeque::new(),
            found: Vec::new(),
            noisy: Vec::new(),
            began: None,
        }
    }

    /// After another master: listens again, at the settings in use now, and keeps what was found.
    pub fn start_over(&mut self, line: LineSettings) {
        let settings = sorted(std::mem::take(&mut self.settings), |candidate| (*candidate != line).into());
        *self = Self { found: std::mem::take(&mut self.found), ..Self::new(settings) };
    }

    /// Whether the line's settings are known, so that meters can be read between probes.
    pub fn has_found(&self) -> bool {
        !self.found.is_empty()
    }

    /// Whether the line is too noisy to be idle, which is how a master at other settings sounds.
    pub fn suspects_master(&self) -> bool {
        self.noise >= if self.listening { 4 } else { NOISE_OF_A_MASTER }
    }

    pub fn deadline(&self) -> Option<Micros> {
        self.waits_until
    }

    /// The unit that the frame proves to be there.
    pub fn hear(&mut self, frame: &Frame) -> Option<u8> {
        if frame.kind.is_sound_reply() {
            self.noisy.retain(|unit| *unit != frame.bytes[0]);
            return Some(frame.bytes[0]).filter(|unit| insert_sorted(&mut self.found, *unit));
        }
        if frame.kind == FrameKind::Request {
            self.noise = 0;
        }
        if frame.kind.is_noise() {
            // A meter's long reply may be damaged without any other master.
            self.noise += if self.has_found() { 0 } else { frame.bytes.len().max(1) };
            if frame.kind.is_port_error() || frame.bytes.len() > 2 || !is_idle_noise(&frame.bytes) {
                self.look_again(frame.at);
            }
        }
        None
    }

    fn look_again(&mut self, noise_at: Micros) {
        let slowest_reply = WAITS[SLOWEST];
        for &(_, unit, wait) in self.recent.iter().filter(|(at, ..)| noise_at < at + slowest_reply) {
            if wait == SLOWEST {
                if !self.found.contains(&unit) {
                    insert_sorted(&mut self.noisy, unit);
                }
            } else if !self.steps.contains(&Step::Probe(unit, wait + 1)) {
                self.steps.pop_back_if(|step| matches!(step, Step::Wait(_)));
                self.steps.extend([Step::Probe(unit, wait + 1), Step::Wait(slowest_reply - WAITS[wait + 1])]);
            }
        }
    }

    pub fn next(&mut self, now: Micros, line: LineSettings) -> ScanAction {
        self.began.get_or_insert(now);
        loop {
            if self.waits_until.is_some_and(|end| now < end) {
                return ScanAction::Wait;
            }
            self.waits_until = None;
            let wanted = self.pass.map(|(line, _)| line).or(self.settings.first().copied()).unwrap_or(line);
            if wanted != line {
                return ScanAction::Reopen(wanted);
            }
            match self.steps.pop_front() {
                Some(Step::Wait(time)) => self.waits_until = Some(now + time),
                Some(Step::Probe(unit, _)) if self.found.contains(&unit) => {}
                Some(Step::Probe(unit, wait)) => return ScanAction::Ask(self.probe(now, unit, wait)),
                None if self.next_pass() => {}
                None => return ScanAction::Finish,
            }
        }
    }

    fn probe(&mut self, now: Micros, unit: u8, wait: usize) -> Ask {
        self.recent.retain(|(at, ..)| now < at + SECOND);
        self.recent.push_back((now, unit, wait));
        // A meter may need a pause after another one's reply.
        Ask { timeout: Some(WAITS[wait]), timeless: true, pause: ms(25), ..Ask::new(unit, FIRST_QUESTION) }
    }

    fn next_pass(&mut self) -> bool {
        self.listening = false;
        self.pass = match self.pass {
            Some((_, Pass::Sweep)) if self.has_found() => None,
            Some((line, _)) if self.has_found() => Some((line, Pass::Sweep)),
            _ => self.passes.pop_front(),
        };
        self.recent.clear();
        self.steps = self.pass.map(|(_, pass)| steps(pass)).unwrap_or_default();
        self.pass.is_some()
    }

    pub fn progress(&self, now: Micros, finished: bool) -> ScanProgress {
        let line = self.pass.map(|(line, _)| line).unwrap_or_default();
        let mut left = duration(line, &self.steps);
        if !self.has_found() {
            let pass_time = |(line, pass): &(LineSettings, Pass)| REOPENING + duration(*line, &steps(*pass));
            left += self.passes.iter().map(pass_time).sum::<Micros>();
        } else if self.pass.is_some_and(|(_, pass)| pass != Pass::Sweep) {
            left += duration(line, &steps(Pass::Sweep));
        }
        let spent = now - self.began.unwrap_or(now);
        ScanProgress {
            percent: if finished { 100 } else { (100 * spent / (spent + left).max(1)) as u8 },
            seconds_left: if finished { 0 } else { left.div_ceil(SECOND) as u32 },
            found: self.found.clone(),
            noisy: self.noisy.clone(),
            finished,
        }
    }
}

fn steps(pass: Pass) -> VecDeque<Step> {
    let others = (1..=255).filter(|unit| pass == Pass::Sweep && !USUAL_UNITS.contains(unit));
    let last_wait = if pass == Pass::Usual { ms(15) } else { WAITS[SLOWEST] };
    USUAL_UNITS
        .into_iter()
        .chain(others)
        .map(|unit| Step::Probe(unit, 0))
        .chain([Step::Wait(last_wait)])
        .collect()
}

fn duration(line: LineSettings, steps: &VecDeque<Step>) -> Micros {
    let on_the_wire = line.wire_time(8 + 7);
    let time = |step: &Step| match *step {
        Step::Probe(_, wait) => on_the_wire + WAITS[wait],
        Step::Wait(time) => time,
    };
    steps.iter().map(time).sum()
}
