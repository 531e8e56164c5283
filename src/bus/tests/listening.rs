use super::devices::{stamp, stamping};
use crate::bus::*;
use crate::sim::{Fault, Line};
use crate::testing::*;
use crate::time::{SECOND, secs};
use meterscope_modbus::{Address, LineSettings, Query, Request, Span, UnitId};

fn listening(line: LineSettings, requests: &[Request]) -> Rig {
    let mut rig = Rig::new(Line::new(1));
    rig.line.settings = line;
    rig.line.second_master =
        requests.iter().map(|request| Query { unit: UnitId(31), request: request.clone() }).collect();
    rig.line.faults.insert(Fault::SecondMaster, 1.0);
    rig.command(Command::Listen(usual_settings(LineSettings::default())));
    rig
}

fn read(start: u16, count: u16) -> Request {
    Request::Read(Span::holding(Address(start), count))
}

fn choose_abb(rig: &mut Rig) {
    rig.watch_as(31, "abb-m2m", None, None);
}

#[test]
fn the_settings_are_found_and_readings_follow_the_users_choice() {
    for line in usual_settings(LineSettings::default()) {
        let mut rig = listening(line, &[read(0x1000, 8)]);
        rig.line.attach(simulated(31, M2M_IO));
        rig.run_until(secs(20), |rig| rig.presence(31) == Some(Presence::Unknown));
        assert_eq!(rig.bus.line(), line);
        choose_abb(&mut rig);
        rig.run_until(secs(2), |rig| rig.is_good(31, 0x1002));
        rig.line.faults.clear();
        rig.run_until(secs(7), |rig| !rig.is_good(31, 0x1002));
        rig.run(secs(200));
        assert_eq!(rig.sent(), []);
    }
}

#[test]
fn a_meter_is_named_by_what_the_other_master_asks() {
    let mut rig = listening(LineSettings::default(), &[Request::ReportId, read(1, 24)]);
    rig.line.attach(simulated(31, DUCA_LCD));
    rig.run_until(secs(4), |rig| rig.is_good(31, 17));
    assert_eq!(rig.model(31).unwrap(), "DUCA-LCD 485");
}

#[test]
fn lost_and_damaged_frames_never_pair_a_reply_with_the_wrong_request() {
    let mut rig = listening(LineSettings::default(), &[read(0x1000, 8), read(0x1008, 8), read(0x1010, 8)]);
    rig.line.attach(stamping(31));
    choose_abb(&mut rig);
    rig.line.faults.extend([
        (Fault::Lost, 0.02),
        (Fault::Late, 0.02),
        (Fault::FlippedBit, 0.02),
        (Fault::StrayBytes, 0.5),
    ]);
    let mut checked = 0;
    rig.run_observing(secs(3600), |station, event, update| {
        if let (Event::Frame(frame), Some((_, span)), Some(readout)) =
            (event, update.values, station.readout(UnitId(31)))
        {
            let word = readout.raw_words(readout.meter().index_at(span.start).unwrap())[0];
            assert!(stamp(31, span.start.0, frame.at).wrapping_sub(word) < 50);
            checked += 1;
        }
    });
    assert!(checked > 1500, "{checked}");
}

#[test]
fn a_meter_that_nobody_asks_any_more_stops_being_online_until_it_is_asked_again() {
    let mut rig = listening(LineSettings::default(), &[Request::ReportId, read(1, 24)]);
    rig.line.attach(simulated(31, DUCA_LCD));
    rig.run_until(secs(4), |rig| rig.is_good(31, 17));
    rig.run_observing(secs(120), |station, _, _| assert!(station.is_online(UnitId(31))));

    rig.line.faults.clear();
    rig.events.clear();
    let stopped_at = rig.now;
    rig.run(secs(60));
    assert_eq!(rig.presence(31), Some(Presence::Searching));
    let told = rig.events.iter().find(|(_, event)| matches!(event, Event::Meter(_))).unwrap().0;
    assert!((secs(15)..22 * SECOND).contains(&(told - stopped_at)));

    rig.line.second_master.remove(0);
    rig.line.faults.insert(Fault::SecondMaster, 1.0);
    rig.run_until(secs(4), |rig| rig.station.is_online(UnitId(31)) && rig.is_good(31, 17));
    assert_eq!(rig.sent(), []);

    rig.line.faults.clear();
    rig.run(secs(60));
    rig.command(Command::StopListening);
    rig.run_until(secs(2), |rig| rig.is_good(31, 17));
}
