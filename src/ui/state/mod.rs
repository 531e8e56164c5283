//! The page's state, and the few ways to change it.

mod checks;
mod connection;
mod data;
mod events;
mod line;
mod past;
mod ports;
mod profiles;
mod replay;
mod requests;
mod support;
mod upkeep;
mod window;
mod writes;

use crate::bus::{Focus, Report, ScanProgress};
use crate::change::{Order, WriteLog};
use crate::link::{Link, View};
use crate::sim::Fault;
use crate::text::Language;
use crate::time::LocalTime;
use crate::web::{AdapterId, Client, PortState, clock, files, page};
use crate::wording::{Label, built_in_catalog};
pub use data::{Data, Listed};
use futures::channel::oneshot;
use leptos::prelude::*;
use meterscope_modbus::{LineSettings, Timestamp, UnitId};
use meterscope_profiles::Catalog;
pub use profiles::ProfileTask;
pub use replay::Opened;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;
pub use support::TRAFFIC_SPANS;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    None,
    Adapter(AdapterId),
    Demo,
    /// With the time that it was opened, which tells one from the next.
    Replay(Timestamp),
}

type FileTaker = std::rc::Rc<dyn Fn(web_sys::File)>;

#[derive(Default)]
struct Worker {
    client: Option<Client>,
    last_script: u32,
    awaited: BTreeMap<u32, oneshot::Sender<Report>>,
}

#[derive(Clone, Copy)]
pub struct App {
    pub link: RwSignal<Link>,
    pub view: Memo<View>,
    pub source: RwSignal<Source>,
    pub port: RwSignal<PortState>,
    /// The settings that the port is open with now.
    pub line: RwSignal<LineSettings>,
    pub scan: RwSignal<Option<ScanProgress>>,
    pub other_master: RwSignal<bool>,
    pub unlocked: RwSignal<bool>,
    /// The change that the user is being asked about.
    pub order: RwSignal<Option<Arc<Order>>>,
    pub write_log: RwSignal<WriteLog>,
    pub demo_faults: RwSignal<Vec<Fault>>,
    pub demo_kettle: RwSignal<Option<usize>>,
    pub roster: RwSignal<Vec<Listed>>,
    /// Problems that stay on screen until they are dismissed.
    pub problems: RwSignal<Vec<String>>,
    pub catalog: RwSignal<Arc<Catalog>>,
    /// The TOML text of each profile that the user has brought.
    pub imported: RwSignal<Vec<String>>,
    pub profile_task: RwSignal<ProfileTask>,
    pub replayed: RwSignal<Option<Arc<Opened>>>,
    /// A file or recording is being read.
    pub opening: RwSignal<bool>,
    pub saves_support_file: RwSignal<bool>,
    pub note: RwSignal<String>,
    pub traffic_span: RwSignal<Duration>,
    pub language: RwSignal<Language>,
    pub has_update: RwSignal<bool>,
    /// The link asks to connect, and no adapter has been there yet. A link with a mistake in it waits
    /// for a click: the mistake may be in the very parameter that was to keep us from transmitting.
    pub auto_connects: RwSignal<bool>,
    /// A screen that takes dropped files itself.
    drop_target: StoredValue<Option<FileTaker>, LocalStorage>,
    reads_everything: RwSignal<bool>,
    /// The granted ports are being tried for one that has the meters.
    pub tries_ports: RwSignal<bool>,
    storage_failed: RwSignal<bool>,
    link_before_replay: StoredValue<Link>,
    /// Fires twice a second.
    pub tick: Trigger,
    pulses: StoredValue<Vec<ArcTrigger>>,
    data: StoredValue<Data>,
    worker: StoredValue<Worker, LocalStorage>,
}

thread_local! {
    static APP: Cell<Option<App>> = const { Cell::new(None) };
}

/// Unlike a context, it can be reached from timers and futures too.
pub fn app() -> App {
    APP.get().expect("the state is made before any view")
}

pub fn start() {
    // The link names the language that its own mistakes, and the profiles, are to be told in.
    upkeep::use_language(Link::parse(&page::query(), &Catalog::default()).0.language);
    let imported = profiles::stored();
    let (catalog, broken) = built_in_catalog().with_imported(imported.as_deref().unwrap_or_default());
    let catalog = Arc::new(catalog);
    let (parsed, problems) = Link::parse(&page::query(), &catalog);
    let auto_connects = problems.is_empty() && (parsed.connects() || parsed.kiosk);
    let write_log = writes::stored_log();
    let unreadable = imported.clone().err().into_iter().chain(write_log.clone().err()).collect();
    let problems = [problems, broken.iter().map(Label::label).collect(), unreadable].concat();
    let (line, link) = (RwSignal::new(parsed.line()), RwSignal::new(parsed));
    let app = App {
        link,
        view: Memo::new(move |_| link.read().view),
        source: RwSignal::new(Source::None),
        port: RwSignal::new(PortState::Opening),
        line,
        scan: RwSignal::new(None),
        other_master: RwSignal::new(false),
        unlocked: RwSignal::new(false),
        order: RwSignal::new(None),
        write_log: RwSignal::new(write_log.unwrap_or_default()),
        demo_faults: RwSignal::new(Vec::new()),
        demo_kettle: RwSignal::new(None),
        roster: RwSignal::new(Vec::new()),
        problems: RwSignal::new(problems),
        catalog: RwSignal::new(catalog.clone()),
        imported: RwSignal::new(imported.unwrap_or_default()),
        language: RwSignal::new(crate::text::language()),
        has_update: RwSignal::new(false),
        auto_connects: RwSignal::new(auto_connects),
        drop_target: StoredValue::new_local(None),
        profile_task: RwSignal::new(ProfileTask::None),
        replayed: RwSignal::new(None),
        opening: RwSignal::new(false),
        saves_support_file: RwSignal::new(false),
        note: RwSignal::new(String::new()),
        traffic_span: RwSignal::new(TRAFFIC_SPANS[1]),
        reads_everything: RwSignal::new(false),
        tries_ports: RwSignal::new(false),
        storage_failed: RwSignal::new(false),
        link_before_replay: StoredValue::new(Link::default()),
        tick: Trigger::new(),
        pulses: StoredValue::new((0..=u8::MAX).map(|_| ArcTrigger::new()).collect()),
        data: StoredValue::new(Data::new(catalog)),
        worker: StoredValue::new_local(Worker::default()),
    };
    APP.set(Some(app));
    app.keep_address_bar();
    app.keep_history();
    files::on_file_dropped(move |file| app.file_dropped(file));
    let focus = Memo::new(move |_| app.focus());
    Effect::new(move || app.command(crate::bus::Command::Focus(focus.get())));
    app.start_upkeep();
}

/// Leaves a signal alone unless the value differs, so that nothing is drawn again for nothing.
pub fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if *signal.read_untracked() != value {
        signal.set(value);
    }
}

pub fn local(at: Timestamp) -> LocalTime {
    LocalTime { at, offset: clock::utc_offset(at) }
}

pub fn wall_clock() -> LocalTime {
    local(clock::wall())
}

impl App {
    /// Looks at the data, and again on every tick.
    pub fn live<T>(self, look: impl FnOnce(&Data) -> T) -> T {
        self.tick.track();
        self.peek(look)
    }

    pub fn peek<T>(self, look: impl FnOnce(&Data) -> T) -> T {
        look(&self.data.read_value())
    }

    /// Fires as soon as a unit has new values.
    pub fn pulse(self, unit: UnitId) -> ArcTrigger {
        self.pulses.read_value()[usize::from(unit.0)].clone()
    }

    pub fn complain(self, problem: String) {
        self.problems.update(|problems| {
            problems.retain(|known| *known != problem);
            problems.push(problem);
        });
    }

    pub fn units(self) -> Vec<UnitId> {
        self.roster.read().iter().map(|listed| listed.unit).collect()
    }

    /// The user's name for a meter, else its model, else its unit.
    pub fn meter_name(self, unit: UnitId) -> String {
        let model = || {
            self.roster
                .read()
                .iter()
                .find(|listed| listed.unit == unit)?
                .meter
                .as_ref()
                .map(|meter| meter.model.clone())
        };
        self.link
            .read()
            .names
            .get(&unit)
            .cloned()
            .or_else(model)
            .unwrap_or_else(|| crate::text::tr!("Unit {unit}", unit))
    }

    fn focus(self) -> Focus {
        let (link, view) = (self.link.read(), self.view.get());
        Focus {
            everything: view == View::Registers || self.reads_everything.get(),
            harmonics: view == View::Harmonics,
            points: link.trends.iter().copied().chain(link.limits.iter().map(|limit| limit.point)).collect(),
        }
    }
}
