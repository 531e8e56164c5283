//! The page's state, as small stores. Each is `Copy`, is provided as context, and holds the stores that it builds on.

mod address;
mod auto_connect;
mod brokers;
mod bus;
mod channel;
mod checks;
mod connection;
mod day_counts;
mod demo;
mod energy;
mod files;
mod followed;
mod frames;
mod intake;
mod invitation;
mod kiosk;
mod limit_words;
mod line;
mod navigation;
mod past;
mod preferences;
mod problems;
mod profiles;
mod publication;
mod readings;
mod recordings;
mod replay;
mod report;
mod session;
mod sharing;
mod site;
mod supervisor;
mod support;
mod tab;
mod watching;
mod writes;

use crate::link::Link;
use crate::web::page;
pub use address::Address;
pub use auto_connect::AutoConnect;
pub use brokers::Brokers;
pub use bus::BusWorker;
pub use channel::Channel;
pub use checks::Checks;
pub use connection::{Connection, Source};
pub use day_counts::DayCounts;
pub use demo::Demo;
pub use energy::{Energy, LogListing};
pub use files::Files;
pub use followed::{FleetTally, Followed};
pub use frames::Frames;
use intake::Intake;
pub use invitation::Invited;
pub use kiosk::Kiosk;
use leptos::prelude::*;
pub use limit_words::{LimitWords, use_limit_words};
pub use line::Line;
use meterscope_profiles::Catalog;
pub use navigation::Navigation;
pub use past::Past;
pub use preferences::Preferences;
pub use problems::Problems;
pub use profiles::{ProfileTask, Profiles};
pub use publication::Publication;
pub use readings::Readings;
pub use recordings::Recordings;
pub use replay::{Opened, Origin, Replay};
pub use report::Report;
pub use session::Session;
pub use sharing::Sharing;
pub use site::Site;
use supervisor::Supervisor;
pub use support::{DeskRequest, Support, TRAFFIC_SPANS};
pub use tab::Updates;
pub use watching::{Flow, Watching};
pub use writes::Writes;

/// The one place where the link is read. A store can use only those above it.
pub fn provide_stores() {
    // The link's own mistakes, and the profiles, are told in the language that it names.
    let Link { theme, language, .. } = Link::parse(&page::query(), &Catalog::default()).0;
    let problems = provide(Problems::new());
    provide(Preferences::new(theme, language));
    let profiles = provide(Profiles::new());
    let (mut link, mistakes) = Link::parse(&page::query(), &profiles.catalog.read_untracked());
    let follows = link.following.broker.is_some();
    if follows {
        (link.plan, link.publishing) = Default::default();
    }
    // The mistake may be in the very parameter that was to keep us from transmitting.
    let connects_by_itself = mistakes.is_empty() && !follows && (link.plan.connects() || link.kiosk);
    mistakes.into_iter().for_each(|mistake| problems.report(mistake));

    provide(Navigation::new(link.route, Link::names_a_view(&page::query())));
    provide(Connection::new(link.plan.line(), connects_by_itself));
    provide(BusWorker::new());
    provide(Readings::new());
    provide(Frames::new());
    provide(Site::new(link.notes));
    provide(Line::new(link.plan));
    provide(Demo::new());
    provide(Checks::new());
    provide(Kiosk::new(link.kiosk, link.display));
    provide(DayCounts::new());
    provide(DeskRequest::new(link.support));
    provide(Brokers::new(link.publishing, link.following));
    provide(Address::new());
    provide(Recordings::new());
    provide(Replay::new());
    provide(Past::new());
    provide(Energy::new());
    provide(Report::new());
    provide(Writes::new());
    provide(Support::new());
    provide(Publication::new());
    provide(Invited::new());
    provide(Sharing::new());
    provide(Intake::new());
    provide(Supervisor::new());
    provide(Session::new());
    provide(Watching::new());
    if follows {
        provide(Followed::new());
    } else {
        provide(AutoConnect::new());
        provide(Files::new());
    }
    provide(Updates::new());
    tab::keep_awake_and_titled();
}

fn provide<Store: Copy + Send + Sync + 'static>(store: Store) -> Store {
    provide_context(store);
    store
}

/// Leaves a signal alone unless the value differs, so that nothing is drawn again for nothing.
fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if *signal.read_untracked() != value {
        signal.set(value);
    }
}

/// How often readings age, and the worker, the adapter and updates are looked after.
const UPKEEP_MS: u64 = 500;
