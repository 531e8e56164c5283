//! Showing a recording in place of a line. No worker runs, so nothing can be transmitted.

use super::{Connection, Frames, Line, Problems, Profiles, Readings, Site, set_if_changed};
use crate::bus::{Event, MeterSpec};
use crate::link::Link;
use crate::record::{Cursor, Header, History, Player, Recording, Station, capture};
use crate::text::{shortened, tr};
use crate::web::recordings::{Listing, Reel};
use crate::web::{clock, packing};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use meterscope_modbus::Timestamp;
use meterscope_profiles::Catalog;
use std::sync::Arc;

/// The page gets a turn after each so many events of a long recording.
const EVENTS_AT_A_TIME: u32 = 20_000;

pub enum Origin {
    File {
        name: String,
    },
    Browser,
    /// It comes from a broker, and grows.
    Live,
}

pub struct Opened {
    pub origin: Origin,
    pub header: Header,
    pub recording: Arc<Recording>,
    pub is_cut_off: bool,
}

impl Opened {
    pub async fn from_file(file: &web_sys::File) -> Result<Self, String> {
        let name = shortened(&file.name(), 80);
        let (header, recording, is_cut_off) =
            packing::read_support_file(file).await.map_err(|cause| format!("{name}: {cause}"))?;
        Ok(Self { origin: Origin::File { name }, header, recording: Arc::new(recording), is_cut_off })
    }

    pub async fn from_browser(listing: Listing) -> Result<Self, String> {
        let (mut reel, recording, mut header) =
            (Reel::new(listing.id, Timestamp::EPOCH), Recording::default(), Header::default());
        while let Some(text) = reel.next().await? {
            capture::parse_chunk(&text).for_each(|(at, event)| recording.push(at, event));
        }
        header.link = listing.link;
        if listing.demo {
            header.mark_as_demo();
        }
        Ok(Self { origin: Origin::Browser, header, recording: Arc::new(recording), is_cut_off: false })
    }

    pub fn name(&self) -> String {
        match &self.origin {
            Origin::File { name } => name.clone(),
            Origin::Live => tr!("A shared line"),
            Origin::Browser => clock::local(self.recording.began()).date_and_clock(),
        }
    }

    /// The link of the page that made it.
    pub fn link(&self) -> Link {
        Link::parse(&self.header.link, &Catalog::default()).0
    }
}

#[derive(Clone, Copy)]
pub struct Replay {
    pub opened: RwSignal<Option<Arc<Opened>>>,
    pub is_playing: RwSignal<bool>,
    /// A watched line is known to be past, so none of its values is current.
    pub(super) is_over: StoredValue<bool>,
    player: StoredValue<Option<Player>>,
    connection: Connection,
    frames: Frames,
    problems: Problems,
    profiles: Profiles,
    readings: Readings,
}

impl Replay {
    pub(super) fn new() -> Self {
        let replay = Self {
            opened: RwSignal::new(None),
            is_playing: RwSignal::new(false),
            is_over: StoredValue::new(false),
            player: StoredValue::new(None),
            connection: expect_context(),
            frames: expect_context(),
            problems: expect_context(),
            profiles: expect_context(),
            readings: expect_context(),
        };
        let (line, site) = (expect_context::<Line>(), expect_context::<Site>());
        let viewers_word =
            Memo::new(move |_| (line.plan.read().meters.clone(), site.notes.read().answers.clone()));
        // It is decoded again, up to the same moment, whenever the viewer says more or a profile changes.
        Effect::new(move || {
            let Some(opened) = replay.opened.get() else { return };
            let (station, (specs, answers)) = (Station::new(replay.catalog_for(&opened)), viewers_word.get());
            let assumed =
                |spec: &MeterSpec| Some((spec.unit, spec.choice.as_ref()?.assumed(&station.catalog)?));
            let mut player = Player::new(opened.recording.clone());
            (player.assumed, player.answers) = (specs.iter().filter_map(assumed).collect(), answers);
            let before = replay.player.write_value().replace(player);
            *replay.readings.station_mut() = station;
            replay.frames.clear();
            replay.play_to(before.map_or(opened.recording.ended(), |player| player.now));
        });
        replay
    }

    pub(super) fn show(self, opened: Option<Opened>) {
        self.player.set_value(None);
        self.is_playing.set(false);
        self.is_over.set_value(false);
        self.opened.set(opened.map(Arc::new));
    }

    /// Whether the meters on screen are the demo's, be they live, recorded or watched from afar.
    pub fn shows_simulated(self) -> bool {
        self.connection.is_demo() || self.opened.get().is_some_and(|opened| opened.header.is_demo())
    }

    /// Built-in profiles win over the file's, so that a corrected profile corrects old files.
    pub fn catalog_for(self, opened: &Opened) -> Arc<Catalog> {
        let (catalog, broken) = self.profiles.catalog.read().with_imported(&opened.header.profiles);
        for cause in broken {
            self.problems.report(tr!("A profile in this file cannot be used. {cause}", cause));
        }
        Arc::new(catalog)
    }

    pub fn jump_to(self, time: Timestamp) {
        self.play_to(time);
        *self.frames.restarts.write() += 1;
    }

    pub fn play_to(self, time: Timestamp) {
        self.follow(time, None);
    }

    /// The same, and adds what it passes to a history.
    pub(super) fn follow(self, time: Timestamp, history: Option<&mut History>) {
        let Some(player) = &mut *self.player.write_value() else { return };
        let mut station = self.readings.station_mut();
        player.seek(time, &mut station, &mut self.frames.traffic.write(), history);
        if self.is_over.get_value() {
            station.expire();
        }
        set_if_changed(self.connection.settings, station.line);
        drop(station);
        self.readings.publish(time);
    }

    /// All of the recording's events, with unknown units named as the viewer has chosen.
    pub(super) async fn events(self, recording: &Recording, take: &mut dyn FnMut(&Event)) {
        let (mut cursor, mut count) = (Cursor::default(), 0);
        while let Some((_, event)) = recording.next(&mut cursor) {
            take(&match &*self.player.read_value() {
                Some(player) => player.as_assumed(event),
                None => event,
            });
            count += 1;
            if count % EVENTS_AT_A_TIME == 0 {
                TimeoutFuture::new(0).await;
            }
        }
    }
}
