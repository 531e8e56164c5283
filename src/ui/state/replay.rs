//! Showing a recording in place of a line. No worker runs, so nothing can be transmitted.

use super::{App, Source};
use crate::bus::MeterSpec;
use crate::link::{Link, View};
use crate::record::{Header, Player, Recording, Station, capture};
use crate::text::tr;
use crate::web::packing;
use crate::web::recordings::{Listing, Reel};
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::{Timestamp, UnitId};
use meterscope_profiles::{Catalog, Choice};
use std::sync::Arc;

pub struct Opened {
    pub name: String,
    pub header: Header,
    pub recording: Arc<Recording>,
    pub cut_off: bool,
}

impl Opened {
    pub async fn from_file(file: &web_sys::File) -> Result<Self, String> {
        let name = crate::text::shortened(&file.name(), 80);
        let (header, recording, cut_off) =
            packing::read_support_file(file).await.map_err(|cause| format!("{name}: {cause}"))?;
        Ok(Self { name, header, recording: Arc::new(recording), cut_off })
    }

    pub fn was_listening(&self) -> bool {
        Link::parse(&self.header.link, &Catalog::default()).0.listen
    }

    /// Built-in profiles win over the file's, so that a corrected profile corrects old files.
    pub fn station(&self) -> Station {
        let (catalog, problems) = super::app().catalog.read_untracked().with_imported(&self.header.profiles);
        problems.into_iter().for_each(|cause| {
            super::app().complain(tr!("A profile in this file cannot be used. {cause}", cause))
        });
        Station::new(Arc::new(catalog))
    }
}

impl App {
    pub fn open_file(self, file: web_sys::File) {
        self.open(async move { Opened::from_file(&file).await });
    }

    pub fn open_recording(self, listing: Listing) {
        self.open(async move {
            let (mut reel, mut recording, mut header) =
                (Reel::new(listing.id, Timestamp::EPOCH), Recording::default(), Header::default());
            while let Some(text) = reel.next().await? {
                capture::parse_chunk(&text).for_each(|(at, event)| recording.push(at, event));
            }
            (header.link, header.profiles) = (listing.link, self.imported.get_untracked());
            Ok(Opened {
                name: super::local(listing.began).date_and_clock(),
                header,
                recording: Arc::new(recording),
                cut_off: false,
            })
        });
    }

    fn open(self, opening: impl Future<Output = Result<Opened, String>> + 'static) {
        self.opening.set(true);
        spawn_local(async move {
            self.problems.set(Vec::new());
            match opening.await {
                // A write under review must not lose its line.
                Ok(_) if self.order.read_untracked().is_some() => {}
                Ok(opened) => self.replay(opened),
                Err(cause) => self.complain(cause),
            }
            self.opening.set(false);
        });
    }

    fn replay(self, opened: Opened) {
        let (theirs, _) = Link::parse(&opened.header.link, &opened.station().catalog);
        self.disconnect();
        self.link_before_replay.set_value(self.link.get_untracked());
        // Only what changes the looks is taken from the file: nothing that could connect or scan.
        self.link.update(|link| {
            *link = Link {
                names: theirs.names,
                answers: theirs.answers,
                trends: theirs.trends,
                limits: theirs.limits,
                view: View::Overview,
                ..link.preferences()
            }
        });
        self.use_source(Source::Replay(crate::web::clock::now()));
        self.rewind(&opened, opened.recording.ended());
        self.replayed.set(Some(Arc::new(opened)));
    }

    pub(super) fn rewind(self, opened: &Opened, time: Timestamp) {
        let (station, mut player) = (opened.station(), Player::new(opened.recording.clone()));
        let chosen = |spec: &MeterSpec| Some((spec.unit, spec.choice.as_ref()?.assumed(&station.catalog)?));
        player.assumed = self.link.read_untracked().meters.iter().filter_map(chosen).collect();
        player.answers = self.link.read_untracked().answers.clone();
        self.data.update_value(|data| {
            (data.station, data.traffic, data.player) = (station, Default::default(), Some(player))
        });
        self.seek(time);
    }

    /// Decodes an unknown unit's traffic as a model of the viewer's choice.
    pub fn assume(self, unit: UnitId, choice: Option<Choice>) {
        self.link.update(|link| link.set_meter(MeterSpec { choice, ..MeterSpec::unit(unit) }));
        self.replay_again();
    }

    /// Up to the same moment, with what the viewer has said since.
    pub(super) fn replay_again(self) {
        if let Some(opened) = self.replayed.get_untracked() {
            self.rewind(&opened, self.peek(|data| data.now()));
        }
    }

    pub fn seek(self, time: Timestamp) {
        self.data.update_value(|data| {
            let super::Data { player: Some(player), station, traffic, .. } = data else { return };
            player.seek(time, station, traffic);
        });
        super::set_if_changed(self.line, self.peek(|data| data.station.line));
        self.update_roster();
        self.tick.notify();
    }
}
