//! What `scripts/fuzz` feeds arbitrary bytes to. Each target goes on to use what it has parsed.

use crate::energy::Study;
use crate::import::{Choices, Importer};
use crate::link::Link;
use crate::mqtt::{Fleet, Inbox, Invitation, Message};
use crate::present::energy::{HeatMap, energy_sheets, headline};
use crate::present::fleet::SiteView;
use crate::record::{Handover, Header, Player, Reader, Station, Traffic, Watched, decode_log};
use crate::time::{LocalTime, SECOND, ms, secs};
use crate::wording::{MeterWords, ReadoutWords};
use meterscope_modbus::{
    Address, Ask, Event, FrameKind, LineSettings, Master, Request, Span, Timestamp, UnitId, is_sealed,
};
use meterscope_profiles::{Catalog, Identity, Profile, Readout};
use std::sync::{Arc, LazyLock};

static CATALOG: LazyLock<Arc<Catalog>> = LazyLock::new(|| Arc::new(Catalog::built_in()));

/// Whether the bytes were understood.
pub fn run(target: &str, bytes: &[u8]) -> bool {
    match target {
        "framer" => framer(bytes),
        "link" => link(&String::from_utf8_lossy(bytes)),
        "profile" => profile(String::from_utf8_lossy(bytes).into()),
        "support-file" => support_file(bytes),
        "map" => map(bytes),
        "mqtt" => mqtt(&String::from_utf8_lossy(bytes)),
        "log" => log(&String::from_utf8_lossy(bytes)),
        _ => panic!("there is no fuzz target called {target}"),
    }
    .is_some()
}

/// The bytes come as the reply to a read, in chunks of one size.
fn framer(bytes: &[u8]) -> Option<()> {
    let (mode, stream) = bytes.split_first()?;
    let (mut master, mut now) = (Master::default(), Timestamp::EPOCH);
    master.opened(now, LineSettings::default());
    master.set_overhearing(mode & 1 == 1);
    master.ask(Ask::new(UnitId(1), Request::Read(Span::holding(Address(0), 2)))).ok()?;
    now += SECOND;
    master.handle_timeout(now);
    master.poll_transmit(now);
    now += ms(20);
    for chunk in stream.chunks(usize::from(mode / 2) + 1) {
        master.handle_bytes(now, chunk);
    }
    master.handle_timeout(now + secs(10));
    let events = std::iter::from_fn(|| master.poll_event());
    let frames = events.filter_map(|event| if let Event::Frame(frame) = event { Some(frame) } else { None });
    let received: Vec<_> = frames.filter(|frame| frame.kind != FrameKind::Request).collect();
    assert!(received.iter().flat_map(|frame| &frame.bytes).eq(stream));
    assert!(received.iter().all(|frame| !frame.kind.is_sound_reply() || is_sealed(&frame.bytes)));
    received.iter().any(|frame| frame.kind == FrameKind::Reply).then_some(())
}

fn link(query: &str) -> Option<()> {
    let (link, problems) = Link::parse(query, &CATALOG);
    assert_eq!(Link::parse(&link.query(), &CATALOG), (link, Vec::new()));
    problems.is_empty().then_some(())
}

fn profile(text: String) -> Option<()> {
    let (catalog, _) = Catalog::default().with_imported(&[text]);
    let profile = catalog.profiles().first()?;
    let meter = catalog.meter(&Identity::new(profile.id(), profile.file().models[0].id, None))?;
    let mut readout = Readout::new(meter.clone());
    for fill in [0, 1, 0x7FFF, 0x8000, 0xFFFF] {
        for span in meter.registers.iter().take(200).map(|register| register.smallest_read()) {
            readout.absorb(Timestamp::EPOCH, span, &vec![fill; span.count.into()]);
        }
        for index in 0..meter.registers.len().min(200) {
            std::hint::black_box((
                meter.label(index),
                readout.in_words(index),
                readout.reading(index, Timestamp::EPOCH, SECOND),
            ));
        }
    }
    Some(())
}

fn support_file(bytes: &[u8]) -> Option<()> {
    let mut reader = Reader::default();
    reader.push(bytes).ok()?;
    let (header, recording, _) = reader.finish().ok()?;
    let mut station = Station::new(Arc::new(CATALOG.with_imported(&header.profiles).0));
    std::hint::black_box((recording.outages(), recording.settings_tried()));
    std::hint::black_box(Handover::parse(&header.report).is_ok());
    for log in header.energy_logs().flatten() {
        let (zone, until) = (|at| LocalTime { at, offset: 60 }, log.head.ended);
        let study = Study::new(log, 3, until, zone);
        std::hint::black_box((
            headline(&study, zone),
            HeatMap::of(&study, zone),
            energy_sheets(&[study], zone).is_ok(),
        ));
    }
    let (end, mut traffic) = (recording.ended(), Traffic::default());
    Player::new(Arc::new(recording)).seek(end, &mut station, &mut traffic, None);
    for row in (0..traffic.end()).filter_map(|number| traffic.get(number)) {
        std::hint::black_box((row.meaning(), row.fields()));
    }
    std::hint::black_box(Header::of(&station, end));
    Some(())
}

fn map(bytes: &[u8]) -> Option<()> {
    let choices = Choices { id: "x".into(), name: "X".into(), ..Choices::default() };
    let study = Importer::load(bytes).ok()?.study(&choices).ok()?;
    let heard =
        study.sound(&Vec::new()).wanted.into_iter().map(|span| (span, Ok(vec![2300; span.count.into()])));
    std::hint::black_box(study.sound(&heard.collect()));
    (!study.draft.registers.is_empty()).then(|| _ = Profile::parse(&study.draft.profile).unwrap())
}

fn log(text: &str) -> Option<()> {
    let traffic = decode_log(&crate::log::read(text, None).ok()?, &CATALOG, None).traffic;
    for row in (0..traffic.end()).filter_map(|number| traffic.get(number)) {
        std::hint::black_box((row.meaning(), row.fields()));
    }
    Some(())
}

/// Each line is a topic and a payload. It is read as a followed site's message, and as a piece of a shared line.
fn mqtt(text: &str) -> Option<()> {
    let (mut fleet, mut inbox, mut watched, now) =
        (Fleet::default(), Inbox::default(), Watched::default(), Timestamp::EPOCH + secs(1 << 30));
    for (index, (topic, payload)) in text.lines().filter_map(|line| line.split_once(' ')).enumerate() {
        let message = Message { topic: topic.into(), payload: payload.into(), retain: index % 3 == 2 };
        std::hint::black_box((
            fleet.take(&message, now).is_ok(),
            inbox.take(&message, now),
            Invitation::parse(payload),
        ));
    }
    for meter in fleet.sites.values().flat_map(|site| SiteView::of(site, now).meters) {
        std::hint::black_box((
            meter.trouble(),
            ["active_power", "current_l1", "frequency"].map(|key| meter.figure(key)),
        ));
    }
    inbox.drain(Timestamp::MAX).iter().for_each(|(text, follows_gap)| watched.add(text, *follows_gap));
    let station = Player::final_state(watched.recording, CATALOG.clone());
    (!fleet.sites.is_empty() && !station.meters.is_empty()).then_some(())
}

#[test]
fn each_target_gets_to_the_end_of_a_sound_input() {
    assert!(run("framer", &[0, 0x01, 0x03, 0x04, 0x00, 0x00, 0x00, 0x00, 0xFA, 0x33]));
    assert!(run("link", b"meters=3,31:abb-m2m&limits=3:17:above:80"));
    assert!(run("profile", include_bytes!("../crates/profiles/meters/schrack-mf9.toml")));
    assert!(run("support-file", include_bytes!("../tests/samples/support-v1.jsonl")));
    assert!(run("log", include_bytes!("../tests/field/logs/log-pymodbus.txt")));
    assert!(run("mqtt", include_bytes!("../tests/samples/mqtt-messages.txt")));
    assert!(run("map", b"Address;Name;Type\n12;Voltage L1;U32\n"));
}
