//! Going from one source to another: an adapter, the demo, a recording, or none.

use super::{
    Brokers, Connection, DayCounts, Demo, DeskRequest, Energy, Frames, Kiosk, Line, Navigation, Opened, Past,
    Problems, Profiles, Readings, Recordings, Replay, Site, Source, Supervisor,
};
use crate::link::{Plan, Publishing, Route, SiteNotes, View};
use crate::record::{History, Station};
use crate::sim::{Fault, Scenario};
use crate::web::{chooser, clock};
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::UnitId;

const DEMO_BAUD: u32 = 19200;

/// All that belongs to one line, and must not be mixed with the demo's or a recording's.
#[derive(Clone, Default)]
struct LineSetup {
    plan: Plan,
    notes: SiteNotes,
    desk_asks: bool,
    publishing: Publishing,
}

#[derive(Clone, Copy)]
pub struct Session {
    /// The user's own line, while a recording is shown in its place.
    shelved: StoredValue<LineSetup>,
    is_choosing: StoredValue<bool>,
    brokers: Brokers,
    connection: Connection,
    demo: Demo,
    desk: DeskRequest,
    day_counts: DayCounts,
    energy: Energy,
    frames: Frames,
    kiosk: Kiosk,
    line: Line,
    navigation: Navigation,
    past: Past,
    problems: Problems,
    profiles: Profiles,
    readings: Readings,
    recordings: Recordings,
    replay: Replay,
    site: Site,
    supervisor: Supervisor,
}

impl Session {
    pub(super) fn new() -> Self {
        let session = Self {
            shelved: StoredValue::default(),
            is_choosing: StoredValue::new(false),
            brokers: expect_context(),
            connection: expect_context(),
            demo: expect_context(),
            desk: expect_context(),
            day_counts: expect_context(),
            energy: expect_context(),
            frames: expect_context(),
            kiosk: expect_context(),
            line: expect_context(),
            navigation: expect_context(),
            past: expect_context(),
            problems: expect_context(),
            profiles: expect_context(),
            readings: expect_context(),
            recordings: expect_context(),
            replay: expect_context(),
            site: expect_context(),
            supervisor: expect_context(),
        };
        let Self { navigation, line, .. } = session;
        // A scan may find the second meter long after the first.
        Effect::new(move || {
            if navigation.is_arriving.get() && line.plan.read().meters.len() > 1 {
                navigation.replace(View::Meters.into());
            }
        });
        if line.plan.read_untracked().demo.is_some() {
            session.switch_to(Source::Demo);
        }
        session
    }

    /// Shows the browser's chooser, so it needs a click.
    pub fn connect(self) {
        // Firefox's chooser leaves the page open to a second click.
        if std::mem::replace(&mut *self.is_choosing.write_value(), true) {
            return;
        }
        spawn_local(async move {
            let chosen = chooser::choose_adapter().await;
            self.is_choosing.set_value(false);
            match (chosen, self.connection.source.get_untracked()) {
                (Err(problem), _) => self.problems.report(problem),
                // The same line through another port: its recording and readings go on.
                (Ok(adapter), Source::Adapter(_)) => {
                    self.connection.source.set(Source::Adapter(adapter));
                    self.supervisor.restart();
                }
                (Ok(adapter), _) => self.arrive_at(Source::Adapter(adapter)),
            }
        });
    }

    pub fn try_demo(self) {
        let plan = Plan { baud: Some(DEMO_BAUD), demo: Some(Scenario::default()), ..Plan::default() };
        self.swap_setup(LineSetup { plan, ..LineSetup::default() });
        self.arrive_at(Source::Demo);
    }

    pub fn change_demo(self, scenario: Scenario) {
        self.line.plan.write().demo = Some(scenario);
        self.switch_to(Source::Demo);
    }

    pub fn disconnect(self) {
        self.leave();
        self.navigation.replace(Route::default());
    }

    pub(super) fn show_recording(self, opened: Opened) {
        self.leave();
        // Only the notes are taken from the file: nothing that could connect or scan.
        self.shelved
            .set_value(self.swap_setup(LineSetup { notes: opened.link().notes, ..LineSetup::default() }));
        self.switch_to(Source::Replay);
        let brings_energy = !opened.header.energy.is_empty();
        self.replay.show(Some(opened));
        // Otherwise it is worked out from the traffic, which takes long, and waits until it is wanted.
        if brings_energy {
            self.energy.open();
        }
        let is_on_list = self.navigation.route.get_untracked().view == View::Meters;
        self.navigation.replace(if is_on_list { View::Meters } else { View::Overview }.into());
    }

    /// By the user's click. Unless the link names a screen, several meters are shown as a list.
    fn arrive_at(self, source: Source) {
        self.problems.clear();
        self.switch_to(source);
        self.navigation.arrive();
    }

    fn leave(self) {
        let source = self.connection.source.get_untracked();
        self.switch_to(Source::None);
        match source {
            Source::Demo => _ = self.swap_setup(LineSetup::default()),
            Source::Replay => _ = self.swap_setup(self.shelved.get_value()),
            Source::Adapter(_) | Source::None => {}
        }
    }

    fn swap_setup(self, new: LineSetup) -> LineSetup {
        use std::mem::replace;
        LineSetup {
            plan: replace(&mut *self.line.plan.write(), new.plan),
            notes: replace(&mut *self.site.notes.write(), new.notes),
            publishing: replace(&mut *self.brokers.publishing.write(), new.publishing),
            desk_asks: replace(&mut *self.desk.is_open.write(), new.desk_asks),
        }
    }

    /// Nothing that the last source has shown is left.
    pub(super) fn switch_to(self, source: Source) {
        self.recordings.stop();
        self.energy.close();
        self.supervisor.stop();
        self.replay.show(None);
        self.frames.clear();
        self.past.history.set(History::default());
        let now = clock::now();
        *self.readings.station_mut() = Station::new(self.profiles.catalog.get_untracked());
        self.readings.publish(now);
        self.connection.awaits_adapter.set(false);
        self.connection.began_at.set(now);
        self.connection.source.set(source);
        if matches!(source, Source::None | Source::Replay) {
            return;
        }
        self.day_counts.load();
        if !self.kiosk.is_on {
            self.recordings.start(now);
        }
        self.complete_plan(source);
        self.supervisor.start();
    }

    /// A plan that names no meters gets the demo's, or a scan.
    fn complete_plan(self, source: Source) {
        let (mut plan, catalog) = (self.line.plan.write(), self.profiles.catalog.read_untracked());
        if source == Source::Demo && !plan.connects() {
            let mut units: Vec<_> = catalog
                .profiles()
                .iter()
                .filter_map(|profile| Some(UnitId(profile.file().demo?.unit)))
                .collect();
            units.sort_unstable();
            plan.set_units(units);
        } else if source == Source::Demo && plan.listen {
            self.demo.faults.set(vec![Fault::SecondMaster]);
        }
        plan.scan |= !plan.connects();
    }
}
