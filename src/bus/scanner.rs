//! Finds the line settings and the units that answer.
//!
//! A reply names its unit, so waits are short and a late reply is still credited. One that collides
//! with a later probe arrives as noise, and the units probed just before it are asked again, slowly.

use super::ScanProgress;
use crate::time::{SECOND, ms};
use meterscope_modbus::{Ask, Frame, FrameKind, LineSettings, Parity, Timestamp, UnitId};
use meterscope_profiles::unstable::FIRST_QUESTION;
use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;
use strum::VariantArray;

const USUAL_UNITS: [UnitId; 3] = [UnitId(31), UnitId(1), UnitId(255)];
/// Most masters poll at least once a second.
const LISTEN: Duration = ms(1100);
/// The waits for a reply: at first, after noise, and after noise again.
const WAITS: [Duration; 3] = [ms(32), ms(110), ms(400)];
const SLOWEST: usize = WAITS.len() - 1;
/// More noise after one probe than any reply to it could make.
const NOISE_OF_A_MASTER: usize = 32;
const REOPENING: Duration = ms(15);

/// The settings that meters come with, likeliest first, after the one that was used last.
pub fn usual_settings(last_used: LineSettings) -> Vec<LineSettings> {
    let usual = [9600, 19200, 4800, 38400, 2400].into_iter().flat_map(|baud| {
        Parity::VARIANTS.iter().map(move |&parity| LineSettings { baud, parity, stop_bits: 1 })
    });
    [last_used].into_iter().chain(usual.filter(|line| *line != last_used)).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// A unit, and an index into `WAITS`.
    Probe(UnitId, usize),
    /// Leaves time for late replies.
    Wait(Duration),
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
    waits_until: Option<Timestamp>,
    listening: bool,
    noise: usize,
    /// The latest probes: when, the unit, and the index of the wait.
    recent: VecDeque<(Timestamp, UnitId, usize)>,
    found: BTreeSet<UnitId>,
    noisy: BTreeSet<UnitId>,
    began: Option<Timestamp>,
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
            found: BTreeSet::new(),
            noisy: BTreeSet::new(),
            began: None,
        }
    }

    /// After another master: listens again, at the settings in use now, and keeps what was found.
    pub fn start_over(&mut self, line: LineSettings) {
        let mut settings = std::mem::take(&mut self.settings);
        settings.sort_by_key(|candidate| *candidate != line);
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

    pub fn deadline(&self) -> Option<Timestamp> {
        self.waits_until
    }

    /// The unit that the frame proves to be there.
    pub fn hear(&mut self, frame: &Frame) -> Option<UnitId> {
        if frame.kind.is_sound_reply() {
            let unit = frame.unit()?;
            self.noisy.remove(&unit);
            return self.found.insert(unit).then_some(unit);
        }
        if frame.kind == FrameKind::Request {
            self.noise = 0;
        }
        if frame.kind.is_noise() {
            // A meter's long reply may be damaged without any other master.
            self.noise += if self.has_found() { 0 } else { frame.bytes.len().max(1) };
            if frame.kind.is_port_error() || frame.bytes.len() > 2 || !frame.is_idle_noise() {
                self.look_again(frame.at);
            }
        }
        None
    }

    fn look_again(&mut self, noise_at: Timestamp) {
        let slowest_reply = WAITS[SLOWEST];
        for &(_, unit, wait) in self.recent.iter().filter(|(at, ..)| noise_at < *at + slowest_reply) {
            if wait == SLOWEST {
                if !self.found.contains(&unit) {
                    self.noisy.insert(unit);
                }
            } else if !self.steps.contains(&Step::Probe(unit, wait + 1)) {
                self.steps.pop_back_if(|step| matches!(step, Step::Wait(_)));
                self.steps.extend([Step::Probe(unit, wait + 1), Step::Wait(slowest_reply - WAITS[wait + 1])]);
            }
        }
    }

    pub fn next(&mut self, now: Timestamp, line: LineSettings) -> ScanAction {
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

    fn probe(&mut self, now: Timestamp, unit: UnitId, wait: usize) -> Ask {
        self.recent.retain(|(at, ..)| now < *at + SECOND);
        self.recent.push_back((now, unit, wait));
        // A meter may need a pause after another one's reply.
        Ask::new(unit, FIRST_QUESTION).with_timeout(WAITS[wait]).accepting_stale_reply().after_pause(ms(25))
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

    pub fn progress(&self, now: Timestamp, finished: bool) -> ScanProgress {
        let line = self.pass.map(|(line, _)| line).unwrap_or_default();
        let mut left = duration(line, &self.steps);
        if !self.has_found() {
            let pass_time = |(line, pass): &(LineSettings, Pass)| REOPENING + duration(*line, &steps(*pass));
            left += self.passes.iter().map(pass_time).sum::<Duration>();
        } else if self.pass.is_some_and(|(_, pass)| pass != Pass::Sweep) {
            left += duration(line, &steps(Pass::Sweep));
        }
        let spent = now - self.began.unwrap_or(now);
        ScanProgress {
            percent: if finished { 100 } else { (100.0 * spent.div_duration_f64(spent + left)) as u8 },
            seconds_left: if finished { 0 } else { left.as_secs_f64().ceil() as u32 },
            found: self.found.iter().copied().collect(),
            noisy: self.noisy.iter().copied().collect(),
            finished,
        }
    }
}

fn steps(pass: Pass) -> VecDeque<Step> {
    let others = UnitId::all().filter(|unit| pass == Pass::Sweep && !USUAL_UNITS.contains(unit));
    let last_wait = if pass == Pass::Usual { ms(15) } else { WAITS[SLOWEST] };
    USUAL_UNITS
        .into_iter()
        .chain(others)
        .map(|unit| Step::Probe(unit, 0))
        .chain([Step::Wait(last_wait)])
        .collect()
}

fn duration(line: LineSettings, steps: &VecDeque<Step>) -> Duration {
    let on_the_wire = line.wire_time(8 + 7);
    let time = |step: &Step| match *step {
        Step::Probe(_, wait) => on_the_wire + WAITS[wait],
        Step::Wait(time) => time,
    };
    steps.iter().map(time).sum()
}
