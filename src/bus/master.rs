//! The bus as its owner sees it: decides who uses the line next, and reports what happened.

use super::gate::{Gate, Outgoing};
use super::listener::Listener;
use super::poller::Poller;
use super::scanner::{ScanAction, Scanner};
use super::script::Runner;
use super::transaction::Ask;
use super::watched::{Context, Watched};
use super::wire::Wire;
use super::{Command, Event, Focus, Frame, FrameKind, Halt, MeterSpec, Pairing, Script};
use crate::modbus::{BROADCAST, LineSettings, Micros, Reply, SECOND, ms};
use crate::profile::Catalog;
use std::collections::VecDeque;
use std::sync::Arc;

/// The silence after which another master is taken to be gone. It doubles each time that was wrong.
const FIRST_YIELD: Micros = 5 * SECOND;
const LONGEST_YIELD: Micros = 160 * SECOND;
/// A request that could not be sent for this long is given up, so that no write goes out by surprise.
const LONGEST_QUEUEING: Micros = 15 * SECOND;
/// Time for a meter to act on a write, such as a new ratio, before its values are read again.
const AFTER_WRITE: Micros = SECOND;
const MAX_SCRIPTS: usize = 1024;

#[derive(Debug)]
pub enum Action {
    /// Write these bytes in one piece.
    Send(Outgoing),
    /// Open the port again with `Bus::line`, then call `Bus::opened`.
    Reopen,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Poller,
    Scanner,
    Script,
}

#[derive(Clone, Copy, PartialEq)]
enum Port {
    Closed,
    Reopening,
    Open,
}

pub struct Bus {
    catalog: Arc<Catalog>,
    gate: Gate,
    wire: Wire,
    poller: Poller,
    scanner: Option<Scanner>,
    listener: Listener,
    scripts: VecDeque<Runner>,
    pairing: Pairing,
    focus: Focus,
    line: LineSettings,
    port: Port,
    /// Whose request is on the wire, and since when.
    asked: Option<(Owner, Ask, Micros)>,
    /// During a scan, meters are not read before this time.
    polls_from: Micros,
    yields_until: Micros,
    yield_time: Micros,
    told: Told,
    events: Vec<Event>,
}

/// What the latest events have said.
#[derive(Default)]
struct Told {
    period: Micros,
    other_master: bool,
    unlocked: bool,
    scan_at: Micros,
}

impl Bus {
    /// No command can make a kiosk's bus write.
    pub fn new(catalog: Arc<Catalog>, kiosk: bool) -> Self {
        Self {
            catalog,
            gate: Gate::new(kiosk),
            wire: Wire::default(),
            poller: Poller::new(),
            scanner: None,
            listener: Listener::new(Vec::new()),
            scripts: VecDeque::new(),
            pairing: Pairing::default(),
            focus: Focus::default(),
            line: LineSettings::default(),
            port: Port::Closed,
            asked: None,
            polls_from: 0,
            yields_until: 0,
            yield_time: FIRST_YIELD,
            told: Told::default(),
            events: Vec::new(),
        }
    }

    /// The settings to open the port with.
    pub fn line(&self) -> LineSettings {
        self.line
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    pub fn opened(&mut self, now: Micros, line: LineSettings) {
        self.wire.opened(now, line);
        self.port = Port::Open;
        self.events.push(Event::Line(Some(line)));
        self.poller.all().for_each(Watched::call_again);
    }

    pub fn closed(&mut self, now: Micros) {
        self.wire.closed(now);
        self.digest(now);
        self.port = Port::Closed;
        self.gate.lock();
        self.halt_scripts(Halt::Disconnected);
        self.poller.all().for_each(Watched::fall_silent);
        self.events.push(Event::Line(None));
        self.report_all();
    }

    pub fn receive(&mut self, now: Micros, bytes: &[u8]) {
        self.wire.receive(now, bytes);
    }

    pub fn port_error(&mut self, now: Micros, kind: FrameKind) {
        self.wire.port_error(now, kind);
    }

    pub fn command(&mut self, now: Micros, command: Command) {
        match command {
            Command::SetLine(line) => {
                self.end_scan(now);
                self.line = line;
            }
            Command::SetInterval(interval) => {
                self.poller.interval = interval;
                self.poller.all().for_each(|meter| meter.due = meter.due.min(now + interval));
            }
            Command::Watch(spec) => self.watch(spec),
            Command::Forget(unit) => {
                self.poller.forget(unit);
                self.events.push(Event::Forgotten(unit));
            }
            Command::Focus(focus) => {
                self.poller.all().for_each(|meter| meter.focus(&focus));
                self.focus = focus;
            }
            Command::Refresh => self.poller.all().for_each(|meter| meter.restart(now)),
            Command::Scan(settings) if self.gate.listening => self.listener = Listener::new(settings),
            Command::Scan(settings) => {
                self.listener = Listener::new(settings.clone());
                (self.scanner, self.told.scan_at) = (Some(Scanner::new(settings)), 0);
                self.polls_from = now;
            }
            Command::StopScan => self.end_scan(now),
            Command::Listen(settings) => {
                self.end_scan(now);
                self.gate.listening = true;
                self.gate.lock();
                self.listener = Listener::new(settings);
            }
            Command::StopListening => {
                self.gate.listening = false;
                self.listener = Listener::new(Vec::new());
            }
            Command::Unlock if self.port != Port::Closed => self.gate.unlock(now),
            Command::Unlock | Command::Lock => self.gate.lock(),
            Command::Run(script) => self.queue(now, script),
            Command::SlotSet(unit, slot, source) => {
                let context = Context { now, line: self.line, catalog: &self.catalog, focus: &self.focus };
                self.poller.get(unit).into_iter().for_each(|meter| meter.set_slot(&context, slot, source));
                self.report(unit);
            }
        }
    }

    /// Call until it gives `None`: after anything that the bus is told, and at its deadline.
    pub fn poll(&mut self, now: Micros) -> Option<Action> {
        let action = self.act(now);
        self.tell(now);
        action
    }

    pub fn deadline(&self, now: Micros) -> Option<Micros> {
        let open = self.port == Port::Open;
        let own_work = match (&self.asked, &self.scanner) {
            _ if !open => None,
            (Some((_, _, since)), _) => Some(since + LONGEST_QUEUEING).filter(|at| *at > now),
            _ if self.is_overhearing(now) => self.listener.deadline(),
            (None, Some(scanner)) => scanner.deadline(),
            (None, None) => self.poller.deadline(),
        };
        let yield_end = Some(self.yields_until).filter(|at| *at > now);
        [own_work, self.wire.deadline().filter(|_| open), yield_end, self.gate.locks_at(now)]
            .into_iter()
            .flatten()
            .min()
    }

    fn is_overhearing(&self, now: Micros) -> bool {
        self.gate.listening || now < self.yields_until
    }

    fn act(&mut self, now: Micros) -> Option<Action> {
        if self.port != Port::Open {
            return None;
        }
        self.wire.advance(now);
        let stuck = self.asked.as_ref().is_some_and(|(_, _, since)| now >= since + LONGEST_QUEUEING);
        if stuck || self.is_overhearing(now) || self.line != self.wire.line {
            self.wire.withdraw();
        }
        self.digest(now);
        self.wire.overhearing = self.is_overhearing(now);
        if self.asked.is_none() {
            if self.wire.overhearing {
                self.halt_scripts(Halt::OtherMaster);
                self.line = self.listener.next_setting(now, self.line).unwrap_or(self.line);
            } else if self.line == self.wire.line {
                self.ask_next(now);
            }
            if self.asked.is_none() && self.line != self.wire.line {
                self.wire.closed(now);
                self.port = Port::Reopening;
                return Some(Action::Reopen);
            }
        }
        let outgoing = self.wire.send(now, &mut self.gate);
        self.digest(now);
        outgoing.map(Action::Send)
    }

    fn ask_next(&mut self, now: Micros) {
        while let Some(runner) = self.scripts.front_mut() {
            match runner.next() {
                Some(ask) => return self.ask(now, Owner::Script, ask),
                None => self
                    .events
                    .extend(self.scripts.pop_front().map(|done| Event::Done(done.into_report(None)))),
            }
        }
        if self.scanner.as_ref().is_none_or(Scanner::has_found) {
            let only_new = self.scanner.is_some() && now < self.polls_from;
            for _ in 0..=u8::MAX {
                let context = Context { now, line: self.line, catalog: &self.catalog, focus: &self.focus };
                let ask = self.poller.next(&context, &mut self.wire, only_new);
                let changed = self.report(self.poller.turn());
                match ask {
                    Some(ask) => return self.ask(now, Owner::Poller, ask),
                    None if !changed => break,
                    None => {}
                }
            }
        }
        match self.scanner.as_mut().map(|scanner| scanner.next(now, self.line)) {
            Some(ScanAction::Ask(ask)) => self.ask(now, Owner::Scanner, ask),
            Some(ScanAction::Reopen(line)) => self.line = line,
            Some(ScanAction::Finish) => self.end_scan(now),
            Some(ScanAction::Wait) | None => {}
        }
    }

    fn ask(&mut self, now: Micros, owner: Owner, ask: Ask) {
        self.wire.ask(ask.clone());
        self.asked = Some((owner, ask, now));
    }

    /// Hands what the wire has seen to those who learn from it.
    fn digest(&mut self, now: Micros) {
        for frame in self.wire.take_frames() {
            let reply = self.pairing.follow(&frame);
            self.hear(now, &frame, reply);
            self.events.push(Event::Frame(frame));
        }
        let Some(outcome) = self.wire.take_outcome() else { return };
        let Some((owner, ask, since)) = self.asked.take() else { return };
        match owner {
            Owner::Script => {
                self.scripts.front_mut().into_iter().for_each(|runner| runner.finished(outcome.clone()))
            }
            Owner::Scanner => {}
            Owner::Poller => {
                // Meters get a sixth of the line while a scan runs.
                self.polls_from = self.polls_from.max(now) + 5 * (now - since);
                let context = Context { now, line: self.line, catalog: &self.catalog, focus: &self.focus };
                self.poller.finished(&context, &ask, &outcome);
                self.report(ask.query.unit);
            }
        }
    }

    fn hear(&mut self, now: Micros, frame: &Frame, reply: Option<Reply>) {
        self.listener.hear(frame);
        self.poller.hear(frame);
        let found = self.scanner.as_mut().and_then(|scanner| scanner.hear(frame));
        let heard = Some(frame).filter(|frame| self.gate.listening && frame.kind == FrameKind::Reply);
        if let Some(unit) = found.or(heard.map(|frame| frame.bytes[0])) {
            self.poller.discover(unit);
            self.report(unit);
        }
        let still_talking = self.is_overhearing(now) && self.scanner.is_some() && frame.kind.is_noise();
        if frame.kind == FrameKind::Overheard
            || still_talking
            || self.scanner.as_ref().is_some_and(Scanner::suspects_master)
        {
            self.yield_line(now);
        }
        let Some(query) = self.pairing.query().cloned() else { return };
        if frame.kind.is_request() && query.request.is_write() {
            let reached = |meter: &&mut Watched| [meter.spec.unit, BROADCAST].contains(&query.unit);
            self.poller.all().filter(reached).for_each(|meter| meter.restart(now + AFTER_WRITE));
        }
        if self.is_overhearing(now)
            && self.asked.is_none()
            && (reply.is_some() || frame.kind == FrameKind::NoReply)
        {
            let context = Context { now, line: self.line, catalog: &self.catalog, focus: &self.focus };
            self.poller
                .get(query.unit)
                .into_iter()
                .for_each(|meter| meter.overhear(&context, &query.request, reply.clone()));
            self.report(query.unit);
        }
    }

    fn yield_line(&mut self, now: Micros) {
        if now >= self.yields_until {
            let came_back = self.yields_until > 0 && now < self.yields_until + LONGEST_YIELD;
            self.yield_time = if came_back { (2 * self.yield_time).min(LONGEST_YIELD) } else { FIRST_YIELD };
        }
        self.yields_until = now + self.yield_time;
        if let Some(scanner) = &mut self.scanner {
            scanner.start_over(self.line);
        }
    }

    fn watch(&mut self, spec: MeterSpec) {
        let unit = spec.unit;
        if unit != BROADCAST {
            let peer = self.wire.peer(unit);
            peer.timeout_override = spec.timeout_ms.map(|time| ms(time.into()));
            peer.pause_override = spec.pause_ms.map(|time| ms(time.into()));
            self.poller.watch(spec);
            self.report(unit);
        }
    }

    /// A script is checked whole, so that a procedure is never cut short by the gate.
    fn queue(&mut self, now: Micros, script: Script) {
        let refusal = script.steps.iter().find_map(|step| self.gate.check(now, &step.query).err());
        let halt = match refusal {
            _ if self.port == Port::Closed => Some(Halt::Disconnected),
            Some(refusal) => Some(Halt::Blocked(refusal)),
            None if self.is_overhearing(now) => Some(Halt::OtherMaster),
            None if self.scanner.as_ref().is_some_and(|scanner| !scanner.has_found()) => Some(Halt::Busy),
            None => (self.scripts.len() >= MAX_SCRIPTS).then_some(Halt::Busy),
        };
        match halt {
            Some(_) => self.events.push(Event::Done(Runner::new(script).into_report(halt))),
            None => self.scripts.push_back(Runner::new(script)),
        }
    }

    fn halt_scripts(&mut self, halt: Halt) {
        self.events.extend(self.scripts.drain(..).map(|runner| Event::Done(runner.into_report(Some(halt)))));
    }

    fn end_scan(&mut self, now: Micros) {
        let Some(scanner) = self.scanner.take() else { return };
        if !scanner.has_found() {
            self.line = scanner.settings.first().copied().unwrap_or(self.line);
        }
        self.listener = Listener::new(Vec::new());
        self.events.push(Event::Scan(scanner.progress(now, true)));
    }

    /// Tells a meter's status if it has changed, and says whether it has.
    fn report(&mut self, unit: u8) -> bool {
        let Some(watched) = self.poller.get(unit) else { return false };
        let peer = self.wire.peer(unit);
        let status = watched.status(peer);
        if watched.reported.as_ref() == Some(&status) {
            return false;
        }
        if let Some(meter) = watched.meter() {
            peer.least_pause = ms(meter.profile.pause_ms.into());
            self.gate.know(unit, meter);
        }
        watched.reported = Some(status.clone());
        self.events.push(Event::Meter(status));
        true
    }

    fn report_all(&mut self) {
        (1..=u8::MAX).for_each(|unit| _ = self.report(unit));
    }

    fn tell(&mut self, now: Micros) {
        let other_master = now < self.yields_until;
        if std::mem::replace(&mut self.told.other_master, other_master) != other_master {
            self.events.push(Event::OtherMaster(other_master));
        }
        let unlocked = self.gate.locks_at(now).is_some();
        if std::mem::replace(&mut self.told.unlocked, unlocked) != unlocked {
            self.events.push(Event::Unlocked(unlocked));
        }
        if let Some(scanner) = self.scanner.as_ref().filter(|_| now >= self.told.scan_at + ms(250)) {
            self.told.scan_at = now;
            self.events.push(Event::Scan(scanner.progress(now, false)));
        }
        if !self.events.is_empty() {
            let period = if self.is_overhearing(now) { self.listener.period } else { self.poller.period() };
            if period.abs_diff(self.told.period) > self.told.period / 4 {
                self.told.period = period;
                self.events.push(Event::Period(period));
            }
        }
    }
}
