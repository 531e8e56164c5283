//! Starting and stopping the worker, and taking in what it tells.

use super::{App, Data, Listed, Source, settle};
use crate::bus::{Command, Event, MeterSpec, Report, Script, Step};
use crate::collections::sorted;
use crate::modbus::LineSettings;
use crate::sim::{Fault, Scenario};
use crate::text::tr;
use crate::web::{Batch, Client, PortState, ToWorker, clock, page};
use futures::channel::oneshot;
use leptos::prelude::*;
use leptos::task::spawn_local;

impl App {
    /// Does what the link asks for without a click. A link with a mistake in it waits for one:
    /// the mistake may be in the very parameter that was to keep us from transmitting.
    pub(super) fn follow_link(self) {
        let link = self.link.get_untracked();
        if link.demo.is_some() {
            self.use_source(Source::Demo);
        } else if link.connects() && self.problems.read_untracked().is_empty() {
            spawn_local(async move {
                if let ([only], Source::None) =
                    (&page::granted_adapters().await[..], self.source.get_untracked())
                {
                    self.use_source(Source::Adapter(*only));
                }
            });
        }
    }

    pub fn connect(self) {
        spawn_local(async move {
            match page::choose_adapter().await {
                Ok(adapter) => {
                    self.problems.set(Vec::new());
                    self.use_source(Source::Adapter(adapter));
                }
                Err(problem) => self.complain(problem),
            }
        });
    }

    pub fn try_demo(self, scenario: Scenario) {
        if self.source.get_untracked() != Source::Demo {
            self.problems.set(Vec::new());
            self.link.update(|link| {
                (link.meters, link.scan, link.listen) = (Vec::new(), false, false);
                link.set_line(LineSettings { baud: 19200, ..LineSettings::default() });
            });
        }
        self.link.update(|link| link.demo = Some(scenario));
        self.use_source(Source::Demo);
    }

    pub fn disconnect(self) {
        let was_demo = self.source.get_untracked() == Source::Demo;
        self.use_source(Source::None);
        self.link.update(|link| {
            link.view = Default::default();
            if was_demo {
                link.leave_demo();
            }
        });
    }

    pub fn set_demo_faults(self, faults: Vec<Fault>) {
        self.send(&ToWorker::DemoFaults(faults.clone()));
        self.demo_faults.set(faults);
    }

    fn use_source(self, source: Source) {
        self.stop_worker();
        self.data.set_value(Data::new(self.catalog.get_untracked()));
        self.roster.set(Vec::new());
        self.source.set(source);
        if source == Source::None {
            return;
        }
        self.link.update(|link| {
            if !link.connects() && source == Source::Demo {
                let catalog = self.catalog.read_untracked();
                link.meters = catalog
                    .profiles()
                    .iter()
                    .filter_map(|profile| Some(MeterSpec::unit(profile.demo?.unit)))
                    .collect();
                link.meters = sorted(link.meters.drain(..), |spec| spec.unit.into());
            }
            link.scan |= !link.connects();
        });
        if source == Source::Demo && self.link.read_untracked().listen {
            self.demo_faults.set(vec![Fault::SecondMaster]);
        }
        self.start_worker();
    }

    fn stop_worker(self) {
        self.worker.set_value(Default::default());
        self.data.update_value(|data| _ = data.station.apply(&Event::Line(None)));
        self.port.set(PortState::Opening);
        self.scan.set(None);
        self.other_master.set(false);
        self.unlocked.set(false);
    }

    fn start_worker(self) {
        let link = self.link.get_untracked();
        match Client::start(link.kiosk, move |batch| self.receive(batch)) {
            Ok(client) => self.worker.write_value().client = Some(client),
            Err(cause) => return self.complain(tr!("The browser could not start the bus: {cause}", cause)),
        }
        // The port comes last, so that nothing is sent before the bus knows whether it may.
        let settings = self.settings_to_try(&link);
        let searches = link.scan || link.listen;
        self.command(Command::SetLine(if searches { settings[0] } else { link.line() }));
        match (link.listen, link.scan) {
            (true, _) => self.command(Command::Listen(settings)),
            (_, true) => self.command(Command::Scan(settings)),
            _ => {}
        }
        self.command(Command::SetInterval(link.interval()));
        self.command(Command::Focus(untrack(|| self.focus())));
        link.meters.iter().for_each(|spec| self.command(Command::Watch(spec.clone())));
        match self.source.get_untracked() {
            Source::Adapter(adapter) => self.send(&ToWorker::UseAdapter(adapter)),
            _ => {
                self.send(&ToWorker::UseDemo(link.demo.unwrap_or_default(), link.line()));
                self.send(&ToWorker::DemoFaults(self.demo_faults.get_untracked()));
            }
        }
    }

    fn send(self, message: &ToWorker) {
        self.worker.read_value().client.iter().for_each(|client| client.send(message));
    }

    pub fn command(self, command: Command) {
        self.send(&ToWorker::Bus(command));
    }

    /// `None` when the worker ended first, so that nobody knows how far the script came.
    pub async fn run(self, steps: Vec<Step>) -> Option<Report> {
        let (done, report) = oneshot::channel();
        let id = self.worker.try_update_value(|worker| {
            worker.last_script += 1;
            worker.client.as_ref()?;
            worker.awaited.insert(worker.last_script, done);
            Some(worker.last_script)
        })??;
        self.command(Command::Run(Script { id, steps }));
        report.await.ok()
    }

    pub(super) fn on_tick(self) {
        if self.worker.read_value().client.as_ref().is_some_and(Client::has_stopped) {
            self.stop_worker();
            self.start_worker();
        }
        self.update_roster();
        self.tick.notify();
    }

    fn receive(self, batch: Batch) {
        let (mut news, mut updated) = (Vec::new(), Vec::new());
        self.data.update_value(|data| {
            // A batch that waited for a busy page makes the bus's clock look behind. It never is.
            let offset = batch.now as i64 - clock::now() as i64;
            data.clock_offset = if data.traffic.end() == 0 { offset } else { offset.max(data.clock_offset) };
            for event in batch.events {
                let update = data.station.apply(&event);
                updated.extend(update.values.map(|(unit, _)| unit).filter(|unit| !updated.contains(unit)));
                match event {
                    Event::Frame(frame) => data.traffic.push(data.station.row(frame, update)),
                    other => news.push(other),
                }
            }
        });
        settle(self.port, batch.port);
        if !news.is_empty() {
            news.into_iter().for_each(|event| self.hear(event));
            self.update_roster();
            self.tick.notify();
        }
        updated.into_iter().for_each(|unit| self.pulse(unit).notify());
    }

    fn hear(self, event: Event) {
        match event {
            Event::Line(Some(line)) => settle(self.line, line),
            Event::Meter(status) => self.meter_reported(&status),
            Event::Scan(progress) => self.scan_reported(progress),
            Event::OtherMaster(talking) => settle(self.other_master, talking),
            Event::Unlocked(unlocked) => settle(self.unlocked, unlocked),
            Event::Done(report) => {
                let waiting = self.worker.write_value().awaited.remove(&report.id);
                waiting.map(|done| done.send(report));
            }
            Event::Frame(_) | Event::Forgotten(_) | Event::Line(None) | Event::Period(_) => {}
        }
    }

    fn update_roster(self) {
        let before = self.roster.get_untracked();
        let roster = self.peek(|data| {
            let listed = data.station.meters.iter().map(|(unit, seen)| {
                let meter = seen.readout.as_ref().map(|readout| readout.meter().clone());
                // While the wiring setting is being read again, the layout stays as it was.
                let was = || before.iter().any(|listed| listed.unit == *unit && listed.single_phase);
                let single_phase = seen
                    .readout
                    .as_ref()
                    .is_some_and(|readout| readout.is_single_phase().unwrap_or_else(was));
                Listed { unit: *unit, presence: seen.status.presence, meter, single_phase }
            });
            listed.collect()
        });
        settle(self.roster, roster);
    }
}
