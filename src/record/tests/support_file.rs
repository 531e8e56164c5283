use crate::bus::Point;
use crate::record::*;
use crate::sim::{Fault, Line, Scenario, SimulatedMeter, Site};
use crate::testing::*;
use crate::time::{SECOND, secs};
use meterscope_modbus::{Table, Timestamp, UnitId};
use meterscope_profiles::Quality;
use proptest::prelude::*;
use std::sync::Arc;

const SAMPLE: &str = include_str!("../../../tests/samples/support-v1.jsonl");

fn open(bytes: &[u8]) -> Result<(Header, Recording, bool), FileError> {
    let mut reader = Reader::default();
    bytes.chunks(1000).try_for_each(|chunk| reader.push(chunk))?;
    reader.finish()
}

fn readings(station: &Station, now: Timestamp) -> Vec<(Option<String>, Quality)> {
    let readouts = station.meters.values().filter_map(|seen| seen.readout.as_ref());
    let each = |readout: &meterscope_profiles::Readout| {
        (0..readout.meter().registers.len())
            .map(|index| (readout.exact(index), readout.reading(index, now, station.period).quality))
            .collect::<Vec<_>>()
    };
    readouts.flat_map(each).collect()
}

#[test]
fn a_version_1_file_opens_whole() {
    let (header, recording, cut_off) = open(SAMPLE.as_bytes()).unwrap();
    assert_eq!(
        (&*header.note, &*header.adapter, header.line.baud, cut_off),
        ("L2 looks low", "0403:6001", 19200, false)
    );
    let (end, station) = (recording.ended(), Player::final_state(Arc::new(recording), catalog()));
    let current = reading(&station, 3, 17, end).unwrap();
    assert_eq!(current.good().unwrap().to_string(), "4.80");
    assert_eq!((station.meters.len(), station.health.counts(UnitId(3)).crc_errors), (1, 1));
}

#[test]
fn a_version_2_file_gives_the_reason_for_each_unused_reply_and_no_value_from_it() {
    let sample = include_str!("../../../tests/samples/support-v2.jsonl");
    assert_eq!([SAMPLE, sample].map(capture::version_needed), [1, 2]);
    let recording = Arc::new(open(sample.as_bytes()).unwrap().1);
    let (mut station, mut traffic) = (Station::new(catalog()), Traffic::default());
    Player::new(recording.clone()).seek(recording.ended(), &mut station, &mut traffic, None);
    let meanings: Vec<_> =
        (0..traffic.end()).filter_map(|number| Some(traffic.get(number)?.meaning())).collect();
    for reason in ["amid bytes", "after several damaged", "shorter than asked"] {
        assert!(meanings.iter().any(|meaning| meaning.contains(reason)), "{reason}");
    }
    assert_eq!(reading(&station, 3, 17, recording.ended()).unwrap().good(), None);
}

#[test]
fn a_replay_shows_at_any_moment_what_was_shown_live() {
    let mut rig = Rig::new(Line::new(4));
    rig.line.attach(SimulatedMeter::new(
        UnitId(3),
        meter(DUCA_LCD),
        Site::new(Scenario::ReversedCt, 3, false),
    ));
    rig.line.attach(simulated(255, MF9));
    rig.line.faults.extend([(Fault::FlippedBit, 0.02), (Fault::Late, 0.005)]);
    [3, 9, 255].into_iter().for_each(|unit| rig.watch(unit));
    let mut moments = Vec::new();
    for _ in 0..6 {
        // The moment of the latest frame, which may have been held back for a few milliseconds.
        rig.run(secs(250));
        let logged = rig.events.len();
        rig.run_until(SECOND, |rig| rig.events.len() > logged && matches!(&rig.events.last().unwrap().1, crate::bus::Event::Frame(frame) if frame.kind.is_request()));
        moments.push((rig.now, readings(&rig.station, rig.now), rig.station.health.counts(UnitId(3))));
    }
    let mut text = Header::of(&rig.station, rig.now).first_line() + &super::recorded(&rig);
    capture::write_end(&mut text, rig.now);
    let mut player = Player::new(Arc::new(open(text.as_bytes()).unwrap().1));
    let (mut station, mut traffic) = (Station::new(catalog()), Traffic::default());
    for (now, live, counts) in [5, 0, 1, 4, 2, 3].map(|index| &moments[index]) {
        player.seek(*now, &mut station, &mut traffic, None);
        assert!(readings(&station, *now) == *live && station.health.counts(UnitId(3)) == *counts);
        assert!(
            station.meters[&UnitId(3)]
                .inspector
                .checks()
                .any(|check| check.finding().is_some_and(|found| found.title.contains("L2")))
        );
    }
}

#[test]
fn a_file_cut_anywhere_opens_up_to_the_cut_or_says_why_not() {
    let header_length = SAMPLE.find('\n').unwrap();
    for cut in 40..SAMPLE.trim_end().len() {
        match open(&SAMPLE.as_bytes()[..cut]) {
            Ok((_, _, cut_off)) => assert!(cut_off && cut >= header_length),
            Err(cause) => assert!(cause == FileError::CutOffEarly && cut < header_length),
        }
    }
}

#[test]
fn a_foreign_damaged_newer_or_endless_file_is_named_as_such() {
    let cause = |text: &str| open(text.as_bytes()).err().unwrap();
    assert_eq!(
        [cause(""), cause("time,value\n1,2\n"), cause(&"\0".repeat(5000))],
        [FileError::Foreign, FileError::Foreign, FileError::Foreign]
    );
    assert!(cause(&SAMPLE.replace("\"version\":1", "\"version\":3")).to_string().contains("newer"));
    assert_eq!(cause(&SAMPLE.replace("95EC", "95EG")), FileError::DamagedLine(7));
    let mut reader = Reader::default();
    reader.push(SAMPLE.as_bytes()).unwrap();
    assert_eq!((0..5).try_for_each(|_| reader.push(&[b'\n'; 1_000_001])), Err(FileError::TooLarge));
}

#[test]
fn a_reply_that_was_altered_in_the_file_gives_no_reading() {
    let (_, recording, _) = open(SAMPLE.replace("01E0D9EB", "01E1D9EB").as_bytes()).unwrap();
    assert!(
        readings(&Player::final_state(Arc::new(recording), catalog()), Timestamp::EPOCH)
            .iter()
            .all(|(value, _)| value.is_none())
    );
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn an_edited_file_is_refused_or_plays_to_its_end(edits in prop::collection::vec((any::<prop::sample::Index>(), "[0-9A-F,\"\\]\n]{0,4}"), 1..4)) {
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for (place, text) in edits {
            let place = place.index(bytes.len());
            bytes.splice(place..=place, text.bytes());
        }
        match open(&bytes) {
            Ok((_, recording, _)) => prop_assert!(Player::final_state(Arc::new(recording), catalog()).meters.len() <= 3),
            Err(cause) => prop_assert!(cause.to_string().contains("file")),
        }
    }
}
