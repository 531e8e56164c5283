//! Starting and stopping the worker.

use super::{App, Data, Source};
use crate::bus::{Command, Event, MeterSpec};
use crate::link::Link;
use crate::sim::{Fault, Scenario};
use crate::text::tr;
use crate::web::recordings::Recorder;
use crate::web::{Batch, Client, PortState, ToWorker, chooser};
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::UnitId;

impl App {
    pub fn connect(self) {
        spawn_local(async move {
            match (chooser::choose_adapter().await, self.source.get_untracked()) {
                (Err(problem), _) => self.complain(problem),
                // The same line through another port: its recording and readings go on.
                (Ok(adapter), Source::Adapter(_)) => {
                    self.source.set(Source::Adapter(adapter));
                    self.restart_worker();
                }
                (Ok(adapter), _) => {
                    self.problems.set(Vec::new());
                    self.use_source(Source::Adapter(adapter));
                }
            }
        });
    }

    pub fn try_demo(self, scenario: Scenario) {
        if self.source.get_untracked() != Source::Demo {
            self.problems.set(Vec::new());
            self.link
                .update(|link| *link = Link { baud: Some(19200), view: link.view, ..link.preferences() });
        }
        self.link.update(|link| link.demo = Some(scenario));
        self.use_source(Source::Demo);
    }

    pub fn disconnect(self) {
        let source = self.source.get_untracked();
        self.use_source(Source::None);
        self.link.update(|link| {
            *link = match source {
                Source::Demo => link.preferences(),
                Source::Replay(_) => self.link_before_replay.get_value(),
                Source::Adapter(_) | Source::None => Link { view: Default::default(), ..link.clone() },
            }
        });
    }

    pub fn set_demo_faults(self, faults: Vec<Fault>) {
        self.send(&ToWorker::DemoFaults(faults.clone()));
        self.demo_faults.set(faults);
    }

    pub fn switch_kettle(self, phase: Option<usize>) {
        self.send(&ToWorker::DemoKettle(phase));
        self.demo_kettle.set(phase);
    }

    pub(super) fn use_source(self, source: Source) {
        self.auto_connects.set(false);
        self.flush_recording(true);
        self.stop_worker();
        self.replayed.set(None);
        self.storage_failed.set(false);
        self.saves_support_file.set(false);
        self.data.set_value(Data::new(self.catalog.get_untracked()));
        self.roster.set(Vec::new());
        self.source.set(source);
        if !untrack(|| self.is_live()) {
            return;
        }
        self.data.update_value(|data| match self.link.read_untracked().kiosk {
            true => data.days = self.stored_days(),
            false => data.recorder = Some(Recorder::new(data.began_at)),
        });
        self.link.update(|link| {
            if !link.connects() && source == Source::Demo {
                let catalog = self.catalog.read_untracked();
                link.meters = catalog
                    .profiles()
                    .iter()
                    .filter_map(|profile| Some(MeterSpec::unit(UnitId(profile.file().demo?.unit))))
                    .collect();
                link.meters.sort_by_key(|spec| spec.unit);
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
        self.port.set(PortState::Opening);
        self.scan.set(None);
        self.other_master.set(false);
        self.unlocked.set(false);
        self.demo_kettle.set(None);
    }

    pub(super) fn restart_worker(self) {
        self.stop_worker();
        self.receive(Batch {
            now: self.peek(Data::now),
            port: PortState::Opening,
            events: vec![Event::Line(None)],
            lost: Vec::new(),
        });
        self.data.update_value(|data| data.clock_offset = None);
        self.start_worker();
    }

    fn start_worker(self) {
        let kiosk = self.link.read_untracked().kiosk;
        let on_message = move |message| match message {
            Ok(batch) => self.receive(batch),
            Err(cause) => self.complain(lost_message(cause)),
        };
        match Client::start(kiosk, on_message) {
            Ok(client) => self.worker.write_value().client = Some(client),
            Err(cause) => return self.complain(tr!("The browser could not start the bus: {cause}", cause)),
        }
        self.opening_messages(self.source.get_untracked()).iter().for_each(|message| self.send(message));
    }

    /// All that a new worker has to be told.
    pub(super) fn opening_messages(self, source: Source) -> Vec<ToWorker> {
        let link = self.link.get_untracked();
        let settings = self.settings_to_try(&link);
        let mut commands =
            vec![Command::SetLine(if link.scan || link.listen { settings[0] } else { link.line() })];
        match (link.listen, link.scan) {
            (true, _) => commands.push(Command::Listen(settings)),
            (_, true) => commands.push(Command::Scan(settings)),
            _ => {}
        }
        commands.extend([Command::SetInterval(link.interval()), Command::Focus(untrack(|| self.focus()))]);
        commands.extend(link.meters.iter().cloned().map(Command::Watch));
        // The port comes last, so that nothing is sent before the bus knows whether it may.
        let port = match source {
            Source::Adapter(adapter) => vec![ToWorker::UseAdapter(adapter)],
            _ => vec![
                ToWorker::UseDemo(link.demo.unwrap_or_default(), link.line()),
                ToWorker::DemoFaults(self.demo_faults.get_untracked()),
            ],
        };
        let profiles = ToWorker::Profiles(self.imported.get_untracked());
        [profiles].into_iter().chain(commands.into_iter().map(ToWorker::Bus)).chain(port).collect()
    }

    fn send(self, message: &ToWorker) {
        self.worker.read_value().client.iter().for_each(|client| client.send(message));
    }

    pub fn command(self, command: Command) {
        self.send(&ToWorker::Bus(command));
    }
}

fn lost_message(cause: String) -> String {
    tr!(
        "A message between the page and the bus could not be read, so what is shown may be incomplete. Reload the page. ({cause})",
        cause
    )
}
